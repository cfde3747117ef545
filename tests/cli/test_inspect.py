import json
import tomllib
import xml.etree.ElementTree as ET
from pathlib import Path

import pytest

from cam_round.cli.command import run_command
from cam_round.geometry.path import circle, loop_from_vertices, reversed_path
from cam_round.geometry.region import Face
from cam_round.inspection.reach import reach_of
from tests.support.sheets import Sheet, bare_file, box

NOTCHED = [(0, 0), (60, 0), (60, 40), (32, 40), (32, 20), (28, 20), (28, 40), (0, 40)]


@pytest.fixture
def shelf():
    sheet = Sheet(Path())
    sheet.loop(box(0, 0, 80, 50), layer="CUT")
    sheet.loop(box(30, -4, 12, 58), layer="POCKET_2MM")
    sheet.loop(box(-20, -20, 120, 90), layer="NOTES")
    sheet.lines([((5, 5), (15, 5))], layer="misc")
    sheet.space.add_point((10, 40), {"layer": "misc"})
    for x, radius in ((10, 4), (60, 4), (70, 3.5)):
        sheet.space.add_circle((x, 25), radius, {"layer": "CUT"})
    return str(sheet.save())


def test_a_drawing_that_a_cut_would_refuse_is_described(shelf, capfd):
    assert run_command([shelf, "--inspect"]) == 0
    text = capfd.readouterr().out
    for fact in (
        "120 x 90 mm",
        "4 loops, 0 open lines, 0 points",
        "0 loops, 1 open line, 1 point",
        "1 x 7 mm, 2 x 8 mm",
        "as parts: 7 mm diameter",
        "as pockets: 12 mm diameter, but for 4 sharp inside corners",
        "pockets, 2 mm deep",
        "[loops-cross]",
    ):
        assert fact in text
    assert [path.name for path in Path().iterdir()] == [shelf]
    assert run_command([shelf, "--inspect", "--strict"]) == 3


def test_the_config_runs_as_written_and_is_never_replaced(shelf):
    assert run_command([shelf, "--inspect", "--thickness", "4", "-o", "job.toml"]) == 0
    assert run_command([shelf, "--config", "job.toml", "--report", "cut.json"]) == 0
    (part,) = json.loads(Path("cut.json").read_text())["parts"]
    assert [each["layers"] for each in part["operations"]] == [["POCKET_2MM"], ["CUT"]]
    before = Path("job.toml").read_text()
    for flag in ("-o", "--report"):
        assert run_command([shelf, "--inspect", flag, "job.toml"]) == 2
    assert Path("job.toml").read_text() == before


def test_names_stay_text():
    name = "<b>&\"'\\\x1b[31m\x7f"
    path = str(bare_file(Path(), f"0 CIRCLE 8 {name} 10 0 20 0 40 30"))
    flags = ["-o", "job.toml", "--preview", "layers.svg", "--report", "layers.json"]
    assert run_command([path, "--inspect", *flags]) == 0
    assert tomllib.loads(Path("job.toml").read_text())["operations"][0]["layer"] == [name]
    assert "<b>&" in "".join(ET.parse("layers.svg").getroot().itertext())
    assert json.loads(Path("layers.json").read_text())["drawings"][0]["layers"][0]["name"] == name


def test_a_damaged_layer_hides_no_other(capfd):
    path = bare_file(Path(), "0 CIRCLE 8 A 10 0 20 0 40 30 0 CIRCLE 8 B 10 0 20 0 40 nan")
    assert run_command([str(path), "--inspect"]) == 0
    text = capfd.readouterr().out
    assert "1 x 60 mm" in text
    assert "problem" in text.partition("layer 'B'")[2]


def test_what_cannot_be_done(shelf):
    assert run_command([shelf, "--inspect", "-o", "part.nc"]) == 2
    assert run_command([shelf, "missing.dxf", "--inspect", "--preview", "all.html"]) == 1
    assert "POCKET_2MM" in Path("all.html").read_text()


@pytest.mark.parametrize(
    ("faces", "outside", "expected"),
    [
        ([Face(loop_from_vertices(NOTCHED))], True, (4, 2)),
        ([Face(loop_from_vertices(NOTCHED))], False, (20, 6)),
        ([Face(circle(0j, 20)), Face(circle(45 + 0j, 20))], True, (5, 0)),
        ([Face(circle(0j, 20), (reversed_path(circle(3 + 0j, 10)),))], False, (7, 0)),
        ([Face(circle(0j, 20), (reversed_path(circle(0j, 3.175)),))], True, (6.35, 0)),
        ([Face(circle(0j, 20))], True, (25.4, 0)),
    ],
)
def test_the_largest_tool(faces, outside, expected):
    assert reach_of(faces, outside) == expected
