"""Jobs that are valid and are written, but get a warning because they look like slips."""

import json
import pickle
from pathlib import Path

import pytest

from cam_round import Settings, make_toolpath
from tests.end_to_end.drawings import box, circle, draw, line, point

POCKET = "--tool-diameter 6 --layer POCKET_3MM --depth 1"
DRILL = "--tool-diameter 5 --cut drill --layer DRILL --depth 4"
LAYERS = "--tool-diameter 6 --by-layer"
OPERATION = "[[operations]]\ntool-diameter = 5\ndepth = 1\n"
FIVE = "tool = 'five'\n[tools.five]\nkind = 'drill'\ndiameter = 5\n"
WITH_FIVE = "--cut drill --layer DRILL --depth 4"


@pytest.fixture
def warned(camround):
    def run(flags, config="", *entities):
        draw("job.dxf", *entities or [box(0, 0, 30, 20, layer="POCKET_3MM"), point(40, 5, "DRILL")])
        Path("camround.toml").write_text(config)
        status, _, err = camround(f"job.dxf {flags} --report report.json")
        assert status == 0, err
        [part] = json.loads(Path("report.json").read_text())["parts"]
        return {warning["code"]: warning["message"] for warning in part["warnings"]}

    return run


@pytest.mark.parametrize(
    ("flags", "config", "code", "words"),
    [
        ("--tool-diameter 1/8 --depth 0.1", "", "bare-fraction", "Write 1/8in or 1/8mm"),
        (f"{POCKET} --rest-tool-diameter 3/2", "", "bare-fraction", "rest-tool-diameter is 3/2"),
        (POCKET, "leave = '1/16'", "bare-fraction", "leave is 1/16"),
        (WITH_FIVE, f"{FIVE}peck = '1 1/2'", "bare-fraction", "peck of the tool 'five' is 1 1/2"),
        ("", f"{OPERATION}leave = '1/4'", "bare-fraction", "leave of operation 1"),
        ("", f"{OPERATION}layer = []", "empty-layer-list", "operation 1"),
        ("--tool-diameter 6", "layer = []", "empty-layer-list", "the config file"),
        (f"{POCKET} --plunge-feed 900", "", "fast-plunge", "900 mm/min"),
        (f"{DRILL} --depth 2000 --peck 500", "", "unlikely-depth", "2000 mm"),
        (WITH_FIVE, f"{FIVE}feed = 150", "drill-feed", "plunge feed of 50 "),
        (f"{DRILL} --feed 150", "", "drill-feed", "plunge feed of 50 "),
        ("", f"{OPERATION}cut = 'drill'\nfeed = 90", "drill-feed", "plunge feed of 30 "),
        (f"{DRILL} --link-feed 900", "", "option-ignored", "--link-feed"),
        (f"{DRILL} --peck 1 --step-down 2", "", "option-ignored", "--step-down"),
        ("", f"{OPERATION}cut = 'drill'\nentry = 'ramp'", "option-ignored", "operation 1: entry"),
        ("", f"{OPERATION}cut = 'drill'\ntight-spots = 'slow'", "option-ignored", "tight-spots"),
        ("", f"{OPERATION}entry = 'plunge'\nramp-angle = 9", "option-ignored", "ramp-angle"),
        (
            "--tool mill --ramp-angle 9",
            "[tools.mill]\ndiameter = 6\nentry = 'plunge'",
            "option-ignored",
            "--ramp-angle",
        ),
        (f"{POCKET} --cut part --thickness 9 --tabs 3", "", "option-ignored", "--tabs"),
        (f"{LAYERS} --layer POCKET_3MM --depth 1", "", "option-ignored", "--depth"),
        (f"{LAYERS} --layer POCKET_3MM --clear", "", "option-ignored", "--clear"),
    ],
)
def test_a_likely_slip_is_named(warned, flags, config, code, words):
    assert words in warned(flags, config)[code]


@pytest.mark.parametrize(
    ("flags", "config"),
    [
        ("--tool-diameter 1/4 --units in --layer POCKET_3MM", ""),
        (f"{POCKET} --leave 1/4mm", "leave = '1/16'"),
        (POCKET, "[tools.spare]\ndiameter = '1/8'"),
        (f"{DRILL} --plunge-feed 900", "feed = 300\nlink-feed = 900\nentry = 'plunge'"),
        (WITH_FIVE, f"{FIVE}plunge-feed = 150"),
        (f"{LAYERS} --depth 2", ""),
        (f"{LAYERS} --layer POCKET_3MM", "depth = 2\nclear = true"),
    ],
)
def test_what_is_meant_or_is_a_default_is_not_questioned(warned, flags, config):
    assert warned(flags, config) == {}


def test_a_bare_fraction_keeps_its_value_and_reaches_a_worker_process():
    settings = Settings(operations=[{"tool-diameter": "13/2", "depth": 1}])
    draw("job.dxf", box(0, 0, 30, 20))
    result = make_toolpath("job.dxf", pickle.loads(pickle.dumps(settings)))
    assert [warning.code for warning in result.warnings] == ["bare-fraction"]
    assert result.report["operations"][0]["tool"]["radius_mm"] == 3.25


@pytest.mark.parametrize(("thickness", "is_short"), [(3, False), (3.4, True), (12, False)])
def test_an_outline_that_is_named_for_a_thinner_sheet(warned, thickness, is_short):
    outline = box(0, 0, 30, 20, layer="CUT_OUTSIDE_3MM")
    assert ("not-through" in warned(f"{LAYERS} --thickness {thickness}", "", outline)) == is_short


@pytest.mark.parametrize(
    ("flags", "config", "code"),
    [
        (LAYERS, "", "layer-not-cut"),
        ("", f"{OPERATION}layer = 'POCKET*'", "layer-not-cut"),
        ("--tool-diameter 6", "", "other-face"),
    ],
)
def test_a_layer_for_the_other_face_needs_the_stock_turned_over(warned, flags, config, code):
    faces = box(0, 0, 20, 20, layer="POCKET_1MM"), box(30, 0, 20, 20, layer="BOTTOM_POCKET_1MM")
    message = warned(flags, config, *faces)[code]
    assert "turned over" in message
    assert "Rename" not in message


@pytest.mark.parametrize(
    ("inner", "is_removed"),
    [
        (line(10, 10, 20, 10, "ENGRAVE_1MM"), True),
        (line(10, 10, 20, 10, "ENGRAVE_4MM"), False),
        (line(10, 10, 50, 10, "ENGRAVE_1MM"), False),
        (point(15, 10, "HOLE_2MM_DEEP"), True),
        (point(15, 10, "HOLE_5MM_DEEP"), False),
        (circle(15, 10, 6, "POCKET_2MM"), True),
        (circle(15, 10, 6, "POCKET_4MM"), False),
    ],
)
def test_a_cut_that_a_deeper_pocket_removes(warned, inner, is_removed):
    found = warned(LAYERS, "", box(0, 0, 30, 20, layer="POCKET_3MM"), inner)
    assert ("cut-removed" in found) == is_removed


def test_a_flag_is_still_questioned_in_a_batch_that_numbers_its_programs(camround):
    for name in ("a.dxf", "b.dxf"):
        draw(name, point(40, 5, "DRILL"))
    status, _, err = camround(f"a.dxf b.dxf {DRILL} --link-feed 900 --post haas --jobs 1 --strict")
    assert status == 3
    assert "option-ignored" in err
