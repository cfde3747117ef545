"""Programs of several operations, and drilling on every post."""

import re

import pytest

from cam_round.job.operations import Drill
from cam_round.job.posts import POSTS
from tests.gcode.test_gcode import GRBL_WORDS, code_lines
from tests.support.operations import DRILL, made, milling, other, program, run
from tools.gcode_reader import read

WITH_CYCLES = ("linuxcnc", "fanuc", "haas", "mach")


def between(post, first, second):
    """The lines from the end of one operation's cuts to the heading of the next, less comments."""
    operations = [milling("recess", "a", **first), milling("plate", "b", cut="part", **second)]
    (data,) = run(operations, post=post)[1].files.values()
    lines = re.search(r"OPERATION 2,.*?\n(.*)OUTLINE", data.decode().upper(), re.S)[1].splitlines()
    return [line for line in lines if line[0] not in "(;"]


HAAS_MODES = ["N2", "G21", "G17 G40 G80 G90 G94", "G54", "G53 G0 Z0."]
GRBL_START = ["G21", "G17 G90 G94", "G54", "G0 Z5", "S10000 M3", "G4 P3"]


@pytest.mark.parametrize(
    ("post", "first", "second", "lines"),
    [
        ("haas", {"coolant": "flood"}, {"coolant": "flood"}, [*HAAS_MODES, "S10000 M3", "M8"]),
        ("haas", {}, {"rpm": 8000}, [*HAAS_MODES, "S8000 M3"]),
        ("grbl", {}, {}, GRBL_START),
        ("grbl", {}, {"coolant": "flood"}, [*GRBL_START, "M8"]),
        ("grbl", {"coolant": "flood"}, {}, [*GRBL_START, "M9"]),
        ("grbl", {"coolant": "flood"}, {"coolant": "mist"}, [*GRBL_START, "M9", "M7"]),
    ],
)
def test_each_operation_states_all_that_a_restart_needs(post, first, second, lines):
    assert between(post, first, second) == lines


@pytest.mark.parametrize("post", WITH_CYCLES)
def test_a_tool_is_changed_only_where_it_changes(post):
    text = program("whole", post)
    assert re.findall(r"T(\d+) M6", text) == ["1", "3", "1"]
    ran = read(text.encode())
    states = dict.fromkeys((cut.tool, cut.rpm, *cut.coolant) for cut in ran.cuts)
    assert list(states) == [(1, 10000, 8), (1, 12000, 8), (3, 2000), (1, 10000)]
    assert (ran.direction, ran.coolant) == (0, frozenset())


@pytest.mark.parametrize("post", ["generic", "grbl"])
def test_grbl_knows_every_word(post):
    lines = code_lines(b"".join(made("whole", post)[1].files.values()).decode())
    assert all(GRBL_WORDS.fullmatch(word) for line in lines for word in line.split())


def test_the_header_lists_each_tool_once_and_every_operation():
    header = program("whole").partition("G21")[0].splitlines()
    assert header[3:10] == [
        "(Tool 1, end mill, diameter 6, rough)",
        "(Tool 3, drill, diameter 5, five)",
        "(Operations)",
        "(No. 1, tool 1, depth 3, Recess)",
        "(No. 2, tool 1, depth 0.5, MSG__e___M3)",
        "(No. 3, tool 3, depth 8 at the tip, Holes)",
        "(No. 4, tool 1, depth 6, Outline)",
    ]


def test_each_file_says_where_it_stands_and_operations_keep_their_numbers():
    texts = [data.decode() for data in made("whole", "grbl")[1].files.values()]
    assert [re.search(r"\(File (.*)\)", text)[1] for text in texts] == [
        "1 of 3. Run it first",
        "2 of 3. It relies on the earlier files having run",
        "3 of 3. It relies on the earlier files having run",
    ]
    assert [re.findall(r"\(Operation (\d)", text) for text in texts] == [["1", "2"], ["3"], ["4"]]
    assert "File" not in program("finish", "grbl") + program("whole")


@pytest.mark.parametrize("name", ["Relief", "Tight spot", "Operation 2, depth 1", "x" * 300])
def test_no_name_is_taken_for_a_heading_or_a_marker(name):
    (data,) = run([milling("recess", name, depth=2)], post="haas")[1].files.values()
    assert data.count(b"(OPERATION 1, DEPTH 2, ") == 1
    assert max(map(len, data.splitlines())) <= 80


@pytest.mark.parametrize("post", POSTS)
@pytest.mark.parametrize(
    ("kind", "word", "bottoms"), [("drill", "G81", [-6]), ("peck", "G83", [-1.5, -4, -6])]
)
def test_cycles_and_plain_moves_drill_alike(kind, word, bottoms, post):
    text = program(kind, post)
    assert text.count(f"G98 {word} ") == (3 if post in WITH_CYCLES else 0)
    holes = (5 + 5j, 25 + 20j, 60 + 33j)
    strokes = [(cut.end, cut.end_z, cut.feed) for cut in read(text.encode()).cuts]
    assert strokes == [(hole, z, 200) for hole in holes for z in bottoms]


def test_a_hole_in_a_pocket_starts_just_above_its_floor():
    assert "\nG98 G83 X25. Y20. Z-8. R-2. Q3. F200.\n" in program("whole", "fanuc")


@pytest.mark.parametrize(("peck", "word"), [(7, "G81"), (50, "G81"), (3.5, "G83")])
@pytest.mark.parametrize("units", ["mm", "in"])
def test_rounding_adds_no_peck(peck, word, units):
    drilling = other(Drill, "holes", DRILL, 6, changes={"peck": peck})
    (data,) = run([drilling], post="fanuc", units=units)[1].files.values()
    assert word in data.decode()
    assert len(read(data).cuts) == (6 if word == "G83" else 3)


@pytest.mark.parametrize("kind", ["drill", "engrave"])
def test_without_walls_there_is_no_clearance(kind):
    assert made(kind)[1].least_clearance is None
