"""What each control can take. The rules are written out here, apart from the posts' own data."""

import re

import pytest

from cam_round.errors import SettingsError
from cam_round.gcode.warnings import program_warnings
from cam_round.job.posts import POSTS, check_post
from cam_round.job.resolve import to_job
from tests.support import operations
from tests.support.control import assert_follows, parse
from tests.support.jobs import ISLANDS, RECTANGLE, box, codes_of, job_for, moves_of, pocket, text_of

KINDS = {
    "wall": {},
    "clearing": {"clear": True, "depth": 3, "step_down": 2},
    "tabs": {"cut": "part", "tabs": 3, "entry": "plunge"},
    "cuts at the rapids' feeds": {"feed": 2100, "plunge_feed": 480},
}
every_kind = pytest.mark.parametrize("kind", KINDS)
POINTED = r"-?\d+\.\d*"
# Commands and their parameters, from Marlin's G-code reference.
MARLIN = {"G0": "XYZF", "G1": "XYZF", "G2": "XYZIJF", "G3": "XYZIJF", "G4": "S"}
MARLIN |= {"M3": "S", "M106": "S"} | dict.fromkeys(["G17", "G21", "G90", "M5", "M107"], "")


def checked(post, **changes):
    usual = {"tool_numbers": [1], "program_number": None, "units": "mm"}
    check_post(post, **(usual | changes))


def warnings_of(job):
    return list(
        program_warnings(to_job(job.settings).machine, job.toolpaths, job.settings.tolerance)
    )


@every_kind
@pytest.mark.parametrize("units", ["mm", "in"])
def test_generic_holds_only_lines_that_harm_no_control(kind, units):
    lines = text_of(job_for(ISLANDS, units=units, coolant="flood", **KINDS[kind])).splitlines()
    harmless = (
        r"\([A-Z][A-Z0-9 .,_-]{,77}\)",  # a semicolon ends a block on Fanuc
        r"G(17|20|21|40|54|90|94)|M[2589]",  # one to a line, as Marlin reads only the first
        r"M3 S\d+",
        r"G4 P3",  # 3000 would be 50 minutes on Grbl, and Fanuc refuses a point here
        rf"G0( [XYZ]{POINTED})+",  # an F would become Smoothieware's rapid rate
        rf"G[123]( [XYZIJF]{POINTED})+",
    )
    assert [line for line in lines if not re.fullmatch("|".join(harmless), line)] == []
    first_move = next(n for n, line in enumerate(lines) if line.startswith("G0 "))
    assert {"G90", "G17", "G40", "G94", "G54"} <= set(lines[:first_move])
    assert lines[-1] == "M2"


@every_kind
def test_marlin_knows_every_line(kind):
    job = job_for(ISLANDS, post="marlin", **KINDS[kind])
    text = text_of(job)
    assert all(len(line) < 96 for line in text.splitlines())
    commands = [line.split() for line in text.splitlines() if not line.startswith("; ")]
    for command, *words in commands:
        assert all(word[0] in MARLIN[command] for word in words), (command, words)
        assert all(re.fullmatch(r".-?\d+(\.\d+)?", word) for word in words)
    assert commands[:2] == [["G21"], ["G90"]]
    assert commands[-2:] == [["M5"], ["M107"]]
    assert_follows(parse(text), moves_of(job), 0.001)


@every_kind
def test_marlin_gets_a_feed_on_each_rapid_and_on_the_cut_after_it(kind):
    text = text_of(job_for(ISLANDS, post="marlin", **KINDS[kind]))
    moves = re.findall(r"^G[0-3] .*", text, re.M)
    for before, move in zip(["", *moves], moves, strict=False):
        assert " F" in move or not (move.startswith("G0") or before.startswith("G0")), move
    steps = parse(text)
    assert all(step.feed <= 60 * (50 if step.length else 15) for step in steps if not step.code)
    on_grbl = parse(text_of(job_for(ISLANDS, post="grbl", **KINDS[kind])))
    assert [step for step in steps if step.code] == [step for step in on_grbl if step.code]


@pytest.mark.parametrize("kind", operations.KINDS)
def test_marlin_knows_every_line_of_each_operation(kind):
    _, result = operations.made(kind, "marlin")
    lines = b"".join(result.files.values()).decode().splitlines()
    assert all(len(line) < 96 for line in lines)
    for command, *words in (line.split() for line in lines if not line.startswith("; ")):
        assert all(word[0] in MARLIN[command] for word in words), (command, words)
    moves = [move for move in moves_of(result) if move.feed]
    assert_follows(parse("\n".join(lines)), moves, 0.001)


def test_marlin_starts_a_spindle_or_a_relay_and_waits_in_seconds():
    text = text_of(job_for(RECTANGLE, post="marlin", rpm=9000))
    assert "\nG0 Z5 F480\nM3 S9000\nM106 S255\nG4 S3\n" in text


def test_marlin_warns_of_negative_coordinates():
    (warning,) = warnings_of(job_for(RECTANGLE, post="marlin", cut="part", entry="plunge"))
    assert warning.code == "negative-coordinates"
    (warning,) = warnings_of(job_for(pocket(box(60, 40, 0, -10)), post="marlin"))
    assert "reaches Y-7.000 mm" in warning.message
    assert not warnings_of(job_for(pocket(box(60, 40, -3, -3)), post="marlin"))
    assert not warnings_of(job_for(RECTANGLE, post="grbl", cut="part"))


@pytest.mark.parametrize("post", POSTS)
@pytest.mark.parametrize("offset", ["G54", "G59"])
def test_the_work_offset_is_selected_before_any_move(post, offset):
    text = text_of(job_for(RECTANGLE, post=post, work_offset=offset))
    expected = [] if (post, offset) == ("marlin", "G54") else [offset]  # it would drop a G92 zero
    assert re.findall("G5[4-9]", text) == re.findall("G5[4-9]", text.split("\nG0 ")[0]) == expected


@pytest.mark.parametrize(
    ("post", "number", "line", "warned"),
    [
        ("fanuc", None, "O1001", False),
        ("fanuc", 7, "O0007", False),
        ("fanuc", 8000, "O8000", True),
        ("haas", 8000, "O08000", False),
        ("haas", 9001, "O09001", True),
        ("haas", 99999, "O99999", False),
    ],
)
def test_the_program_number_opens_the_program(post, number, line, warned):
    job = job_for(RECTANGLE, post=post, program_number=number)
    assert text_of(job).startswith(f"%\n{line}\n")
    assert codes_of(warnings_of(job)) == ["reserved-program-number"] * warned


@pytest.mark.parametrize(
    ("post", "name", "last_taken", "refused", "remedy"),
    [
        ("haas", "tool_numbers", [199, 200], [200, 201], "tool 201"),
        ("mach", "tool_numbers", [255], [256], "--tool-number"),
        ("fanuc", "program_number", 9999, 10000, "1 to 9999"),
        ("haas", "program_number", 99999, 100000, "1 to 99999"),
        ("grbl", "program_number", None, 1, "--post fanuc or haas"),
        ("marlin", "units", "mm", "in", "only millimetres"),
    ],
)
def test_what_a_control_cannot_take_is_refused(post, name, last_taken, refused, remedy):
    checked(post, **{name: last_taken})
    with pytest.raises(SettingsError, match=remedy):
        checked(post, **{name: refused})


@pytest.mark.parametrize("post", ["generic", "grbl", "marlin"])
def test_a_post_without_a_changer_writes_no_tool_word(post):
    assert not re.search(r"\b[TH]\d|M6", text_of(job_for(RECTANGLE, post=post, tool_number=300)))
