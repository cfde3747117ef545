"""--verify tells right programs from wrong ones, and says where a wrong one fails."""

import re
from pathlib import Path

import pytest

from tests.end_to_end import drawings
from tests.support.drawings import box, draw

JOB = "part.dxf --tool-diameter 6 --cut part --thickness 4 --step-down 2 --tabs 2 --post linuxcnc"
TWO_TOOLS = "part.dxf --tool-diameter 6 --rest-tool-diameter 2 --post grbl"


def edit(name, pattern, replacement, count=0):
    text, changes = re.subn(pattern, replacement, Path(name).read_text(), count=count)
    assert changes
    Path(name).write_text(text)


def test_a_right_program_passes_and_nothing_is_written(camround, reported):
    camround(f"{JOB} -o kept.nc")
    (part,) = reported(f"{JOB} --verify kept.nc --strict")
    assert part["verification"] == {"programs": ["kept.nc"], "passed": True, "line": None}
    assert "part.dxf is made by kept.nc" in camround(f"{JOB} --verify kept.nc").err
    assert {path.name for path in Path().iterdir()} == {"part.dxf", "kept.nc", "report.json"}


@pytest.mark.parametrize(
    ("flags", "fault"),
    [
        ("--step-down 4", "deeper than the step-down"),
        ("--feed 2000", "over the"),
        ("--tabs 0", "tab"),
        ("--tool-diameter 5.8", "gouge"),
        ("--work-offset G55", "G55, not the job's G54"),
        ("--coolant flood", "coolant flood, where the job has off"),
        ("--rpm 5000", "another speed"),
    ],
)
def test_a_program_for_another_job_fails_with_its_line_and_place(camround, reported, flags, fault):
    camround(f"{JOB} {flags}")
    (part,) = reported(f"{JOB} --verify part.nc", status=3)
    error, line = part["error"], part["verification"]["line"]
    assert part["failed_gates"] == [error]
    assert error["code"] == "wrong-program"
    assert fault in error["message"]
    assert f"part.nc, line {line['number']} " in error["message"]
    assert "camround" not in error["message"]
    assert error["position_mm"]
    assert Path("part.nc").read_text().splitlines()[line["number"] - 1] == line["text"]


def test_a_fault_in_the_second_file_names_that_file(camround, reported):
    camround(TWO_TOOLS)
    edit("part-T2.nc", "^", "G18\n")
    (part,) = reported(f"{TWO_TOOLS} --verify part-T1.nc --verify part-T2.nc", status=3)
    expected = {"file": "part-T2.nc", "number": 1, "text": "G18", "is_nearest": False}
    assert part["verification"]["line"] == expected


def test_files_must_be_complete_and_in_order(camround):
    camround(TWO_TOOLS)
    assert camround(f"{TWO_TOOLS} --verify part-T1.nc --verify part-T2.nc").status == 0
    missing = camround(f"{TWO_TOOLS} --verify part-T1.nc")
    assert missing.status == 3
    assert "The nearest cut is in part-T1.nc, line" in missing.err
    assert camround(f"{TWO_TOOLS} --verify part-T2.nc").status == 3


@pytest.mark.parametrize("name", ["rough.nc", "rough-T7.nc", "rough-T1x.nc"])
def test_the_tool_of_a_file_is_never_guessed(camround, name):
    camround(TWO_TOOLS)
    Path("part-T1.nc").rename(name)
    result = camround(f"{TWO_TOOLS} --verify {name} --verify part-T2.nc")
    assert result.status == 1
    assert "-T1 or -T2. [program-tool-unknown]" in result.err


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (None, "no such file"),
        (b" \n", "is empty"),
        (b"\x89PNG\0", "not plain text"),
        ("G21".encode("utf-16"), "UTF-16"),
        (b"  0\nSECTION\n", "is a DXF"),
    ],
)
def test_a_file_that_is_no_program(reported, data, cause):
    if data is not None:
        Path("a.nc").write_bytes(data)
    (part,) = reported(f"{JOB} --verify a.nc", status=1)
    assert part["error"]["code"] == "program-unreadable"
    assert cause in part["error"]["message"]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("-o b.nc", "no -o"),
        ("--format dxf", "no --format"),
        ("--check", "Give one of them"),
        ("--inspect", "no --verify"),
        ("other.dxf", "one drawing"),
        ("--verify ./a.nc", "twice"),
        ("--report a.nc", "would replace the program"),
    ],
)
def test_senseless_mixes_are_wrong_usage(camround, flags, cause):
    draw("other.dxf")
    result = camround(f"{JOB} --verify a.nc {flags}")
    assert result.status == 2
    assert cause in result.err


def test_the_config_key_is_read_beside_its_file_and_can_be_undone(camround):
    Path("job").mkdir()
    Path("job/a.toml").write_text('verify = ["kept.nc"]\noutput = "kept.nc"\n')
    assert camround(f"{JOB} --config job/a.toml").status == 1
    assert camround(f"{JOB} --config job/a.toml --verify ''").status == 0
    assert "is made by" in camround(f"{JOB} --config job/a.toml").err


@pytest.mark.parametrize("post", ["linuxcnc", "fanuc", "haas", "mach"])
def test_a_program_without_restated_modes_is_a_warning(camround, reported, post):
    job = f"{TWO_TOOLS} --post {post}"
    camround(job)
    assert Path("part.nc").read_text().count("M6\nG17 G90 G94\n") == 2
    edit("part.nc", "M6\nG17 G90 G94\n", "M6\n")
    (part,) = reported(f"{job} --verify part.nc")
    assert [warning["code"] for warning in part["warnings"]] == ["modes-not-restated"]
    assert camround(f"{job} --verify part.nc --strict").status == 3


def test_a_rapid_down_a_narrow_slot_is_a_warning(camround, reported):
    job = "part.dxf --tool-diameter 6 --depth 2 --entry plunge"
    camround(job)
    place = re.search(r"G0 X.*\n", Path("part.nc").read_text())[0]
    edit("part.nc", "M5\n", f"{place}G0 Z-1\nG0 Z5\nM5\n")
    (part,) = reported(f"{job} --verify part.nc")
    assert [warning["code"] for warning in part["warnings"]] == ["rapid-close-to-stock"]


def test_max_leftover_is_a_gate(camround):
    job = "part.dxf --tool-radius 3"
    camround(job)
    assert camround(f"{job} --verify part.nc --max-leftover 13.8").status == 0
    assert "too-much-leftover" in camround(f"{job} --verify part.nc --max-leftover 13.7").err


def test_the_engagement_limit_is_checked(camround):
    draw("small.dxf", box(0, 0, 24, 20))
    job = "small.dxf --tool-diameter 6 --adaptive --depth 4 --step-down 4 --max-engagement"
    assert camround(f"{job} 90").status == 0
    assert camround(f"{job} 90 --verify small.nc").status == 0
    result = camround(f"{job} 70 --verify small.nc")
    assert result.status == 3
    assert "over the limit of 70" in result.err


def test_previews_show_a_right_program_and_the_fault_of_a_wrong_one(camround):
    camround(JOB)
    assert camround(f"{JOB} --verify part.nc --preview a.html").status == 0
    assert "Setup sheet" in Path("a.html").read_text()
    for name in ("a.html", "a.svg"):
        assert camround(f"{JOB} --tool-diameter 6.2 --verify part.nc --preview {name}").status == 3
    page, picture = Path("a.html").read_text(), Path("a.svg").read_text()
    assert re.search(r'gouge.*data-move="\d+">Show', page)
    assert '<div class="setup">' not in page
    assert "the fault" in picture
    assert "wall pass" in picture


def test_the_summary_gives_the_depth_of_a_drills_tip(camround):
    draw("hole.dxf", circles=[(10, 10, 2.5)])
    result = camround("hole.dxf --cut drill --tool-diameter 5 --thickness 10")
    assert "the drill's tip goes to 11.502 mm" in result.err


def test_cutting_on_a_loose_part_fails(camround):
    entities = drawings.box(0, 0, 60, 40, layer="CUT_OUTSIDE"), drawings.point(30, 20, "HOLES")
    drawings.draw("plate.dxf", *entities)
    Path("camround.toml").write_text(
        'thickness = 2\npost = "grbl"\n'
        '[tools.mill]\nnumber = 1\ndiameter = 6\n[tools.bit]\nnumber = 2\nkind = "drill"\n'
        'diameter = 3\n[[operations]]\nlayer = "HOLES"\ncut = "drill"\ntool = "bit"\n'
        '[[operations]]\nlayer = "CUT_OUTSIDE"\ncut = "part"\ntool = "mill"\n'
    )
    camround("plate.dxf")
    assert camround("plate.dxf --verify plate-01-T2.nc --verify plate-02-T1.nc").status == 0
    result = camround("plate.dxf --verify plate-02-T1.nc --verify plate-01-T2.nc")
    assert result.status == 3
    assert "a cut on a part that is loose by then" in result.err


@pytest.mark.parametrize(
    "operations",
    [
        ['cut = "drill"\ndepth = 1', 'cut = "drill"\ndepth = 5\npeck = 2'],
        ['cut = "drill"\ndepth = 5', 'cut = "drill"\ndepth = 1'],
        ['cut = "drill"\ndepth = 5'] * 2,
        ["depth = 3", "depth = 3\nfeed = 300"],
        ["depth = 3\nleave = 0.3\nclear = true", "depth = 3\nconventional = true"],
        ["depth = 3", "depth = 3\nconventional = true"],
        ["depth = 3\nconventional = true\nstep-down = 3", "depth = 5\nstep-down = 1"],
    ],
)
def test_two_operations_with_one_tool_in_one_place_are_told_apart(camround, operations):
    if "drill" in operations[0]:
        draw("part.dxf", circles=[(10, 10, 3), (30, 10, 3)])
    tables = "".join(f"[[operations]]\n{operation}\n" for operation in operations)
    Path("camround.toml").write_text(f'tool-diameter = 6\npost = "haas"\n{tables}')
    assert camround("part.dxf").status == 0
    result = camround("part.dxf --verify part.nc")
    assert result.status == 0, result.err
