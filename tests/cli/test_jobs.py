"""Test whole parts from one command, with a config file's operations or with --by-layer."""

import re
from pathlib import Path

import pytest
from pytest import approx

from tests.end_to_end.drawings import box, circle, draw, line
from tools.gcode_reader import read

CONFIG = """
thickness = 6
feed = 100
tools.big = { number = 1, diameter = 6, feed = 200, flute-length = 8 }
tools.drill = { number = 3, kind = "drill", diameter = 4 }
operations = [
  { layer = "EDGE", cut = "part", tool = "big" },
  { layer = "HOLES", cut = "drill", tool = "drill" },
  { layer = "TRAY", tool = "big", depth = 2, feed = 500 },
]
"""
PART = (box(0, 0, 80, 50, layer="EDGE"), circle(10, 10, 2, "HOLES"))
TRAY = box(30, 10, 20, 20, layer="TRAY")
BY_LAYER = "part.dxf --by-layer --tool-diameter 6 --thickness 6 --post linuxcnc"


def point(x, y, layer):
    return [0, "POINT", 8, layer, 10, x, 20, y]


def codes(entries):
    return [entry["code"] for entry in entries]


def depth_at(x, y, name="part.nc"):
    """Return how deep a 6 mm tool has cut at a point."""
    lowest = 0.0
    for move in read(Path(name).read_bytes()).moves:
        if move.feed:
            places, heights = move.points(0.2)
            lowest = min([lowest, *heights[abs(places - complex(x, y)) < 2.95]])
    return -lowest


@pytest.fixture
def config():
    draw("part.dxf", *PART, TRAY)
    Path("camround.toml").write_text(CONFIG)


def test_files_sort_in_cutting_order_and_old_ones_are_noticed(config, reported):
    [part] = reported("part.dxf --strict")
    assert part["outputs"] == ["part-01-T3.nc", "part-02-T1.nc"]
    reported("part.dxf --check --strict")
    Path("part-07-T9.nc").write_text("")
    Path("part-02-T1.nc").write_text("")
    [part] = reported("part.dxf --check", status=3)
    assert codes(part["warnings"]) == ["stale-output"]
    assert codes(part["failed_gates"]) == ["output-differs"]


def test_a_numbered_file_is_not_replaced_by_another_part(config, camround):
    draw("part-01-T3.dxf", *PART)
    result = camround("part.dxf part-01-T3.dxf")
    assert (result.status, "would both be written" in result.err) == (2, True)


@pytest.mark.parametrize(
    ("override", "flags", "feed"),
    [("", "", 200), ("feed = 300", "", 300), ("feed = 300", "--feed 400", 400)],
)
def test_precedence(config, camround, override, flags, feed):
    Path("camround.toml").write_text(f"{CONFIG}[parts.'part.dxf']\n{override}")
    assert camround(f"part.dxf {flags}").status == 0
    moves = [
        move
        for move in read(Path("part-02-T1.nc").read_bytes()).moves
        if move.feed and move.length > 9
    ]
    level = [move for move in moves if move.start_z == move.end_z]
    assert {move.feed for move in level if move.end_z == -6} == {feed}
    assert {move.feed for move in level if move.end_z == -2} == {500}


@pytest.mark.parametrize("flag", ["--tool-diameter 5", "--layer EDGE", "--cut drill --tool big"])
def test_a_flag_that_every_operation_overrides_is_wrong_usage(config, camround, flag):
    result = camround(f"part.dxf {flag}")
    assert (result.status, "every operation" in result.err) == (2, True)


def test_an_override_brings_its_own_operations_in_its_own_units(config, reported):
    own = "[parts.'part.dxf']\nunits = 'in'\nskip-layer = ['EDGE', 'HOLES']\n"
    own += "[[parts.'part.dxf'.operations]]\nlayer = 'TRAY'\ntool = 'big'\ndepth = 0.1"
    Path("camround.toml").write_text(CONFIG + own)
    reported("part.dxf --strict")
    assert depth_at(33, 20) == approx(2.54)


def test_what_is_skipped_and_what_is_left_out(config, camround, reported):
    draw("part.dxf", *PART, box(30, 10, 20, 20, layer="TRYA"), point(0, 0, "0"))
    [part] = reported("part.dxf --thickness 9")
    assert codes(part["warnings"]) == ["layer-not-cut", "deeper-than-flutes"]
    assert "layer 'TRYA'" in part["warnings"][0]["message"]
    result = camround("part.dxf --skip-layer trya --strict")
    assert (result.status, "'Pocket TRAY' is skipped" in result.err) == (0, True)


def test_each_layer_is_cut_to_its_own_depth(reported):
    draw(
        "part.dxf",
        box(0, 0, 120, 60, layer="CUT_OUTSIDE"),
        box(10, 10, 30, 30, layer="POCKET_2MM"),
        box(15, 15, 15, 15, layer="POCKET_4MM"),
        box(50, 10, 12, 12, layer="inside cuts"),
        circle(80, 20, 3, "HOLE_6MM_DIAM_5MM_DEEP"),
        circle(100, 20, 5, "HOLE_10MM_DIAM_3MM_DEEP"),
        point(100, 20, "HOLE_10MM_DIAM_3MM_DEEP"),
        point(80, 40, "DRILL"),
        line(10, 50, 50, 50, "ENGRAVE_0.5MM"),
        box(95, 35, 15, 15, layer="POCKET"),
        box(-20, -20, 160, 100, layer="000_NOTES"),
    )
    [part] = reported(BY_LAYER)
    wanted = {(35, 35): 2, (22, 22): 4, (56, 16): 6, (80, 20): 5, (100, 20): 3, (80, 40): 6}
    wanted |= {(30, 50): 0.5, (-3, 30): 6, (96, 42): 0, (70, 30): 0, (-20, 30): 0}
    assert {at: depth_at(*at) for at in wanted} == approx(wanted)
    assert codes(part["warnings"]) == ["layer-not-cut"] * 2
    assert "Mill HOLE_6MM_DIAM_5MM_DEEP" not in [
        operation["name"] for operation in part["operations"]
    ]
    assert not reported(f"{BY_LAYER} --skip-layer pocket --skip-layer *notes")[0]["warnings"]


def test_a_part_in_the_waste_of_another_is_not_taken_for_a_hole(reported):
    outlines = (box(0, 0, 100, 100, layer="outer"), box(35, 35, 30, 30, layer="outer"))
    draw("part.dxf", *outlines, box(15, 15, 70, 70, layer="inner"))
    reported(BY_LAYER)
    assert [depth_at(x, 42) for x in (-2, 13, 17, 33, 37)] == [6, 0, 6, 6, 0]


@pytest.mark.parametrize(
    ("layer", "flags", "code"),
    [
        ("CUT_THRU", "", "missing-depth"),
        ("CUT_OUTSIDE_18MM", "--thickness 12", "bad-setting"),
        ("CUT_THRU", "--thickness 12 --layer cut* --layer typo", "no-such-layer"),
        ("0", "--thickness 12", "nothing-to-cut"),
    ],
)
def test_by_layer_never_guesses(reported, layer, flags, code):
    draw("part.dxf", box(0, 0, 50, 50, layer=layer))
    [part] = reported(f"part.dxf --by-layer --tool-radius 3 {flags}", status=1)
    assert (part["error"]["code"], layer in part["error"]["message"]) == (code, True)


def test_a_depth_that_does_not_go_through_is_pointed_out(camround):
    draw("part.dxf", box(0, 0, 50, 50, layer="CUT_THRU"))
    assert "leaves 2 mm of the stock" in camround(f"{BY_LAYER} --depth 4").err


def test_points_are_not_plunged_with_a_tool_of_another_size(reported):
    draw("part.dxf", box(0, 0, 50, 50, layer="outer"), point(25, 25, "HOLE_3MM_DIAM_2MM_DEEP"))
    assert "layer-not-cut" in codes(reported(BY_LAYER)[0]["warnings"])
    assert depth_at(25, 25) == 0
    Path("camround.toml").write_text("tools.d = { number = 7, kind = 'drill', diameter = 3 }")
    assert not reported(BY_LAYER)[0]["warnings"]
    assert "T7 M6" in Path("part.nc").read_text()


def test_layers_that_name_depths_are_not_cut_to_one_in_silence(reported):
    draw("part.dxf", box(0, 0, 20, 20, layer="POCKET_2MM"), box(30, 0, 20, 20, layer="POCKET_4MM"))
    assert codes(reported("part.dxf --tool-radius 3")[0]["warnings"]) == ["layers-name-depths"]
    assert not reported("part.dxf --tool-radius 3 --layer *2MM")[0]["warnings"]


def test_the_example_in_the_manual(reported):
    page = (Path(__file__).parents[2] / "docs" / "jobs.md").read_text("utf-8")
    Path("camround.toml").write_text(*re.findall(r"```toml\n(.*?)```", page, re.DOTALL))
    outline, pocket = box(0, 0, 80, 50, layer="OUTLINE"), box(30, 10, 25, 25, layer="POCKET_A")
    draw("part.dxf", outline, pocket, circle(10, 10, 2.5, "HOLES"))
    reported("part.dxf --strict")
    assert set(re.findall(r"T(\d) M6", Path("part.nc").read_text())) == {"1", "2", "3"}


@pytest.mark.parametrize(
    ("inner", "slugs"),
    [
        ([box(20, 10, 30, 20, layer="CUT_INSIDE")], "leave"),
        ([box(20, 5, 30, 30, layer="POCKET_3MM"), circle(35, 20, 5, "POCKET_3MM")], "auto"),
    ],
)
def test_waste_that_another_operation_frees_in_a_held_part_is_a_slug(reported, inner, slugs):
    draw("part.dxf", box(0, 0, 70, 40, layer="CUT_OUTSIDE"), *inner)
    [part] = reported(f"part.dxf --by-layer --tool-radius 3 --thickness 3 --tabs 2 --slugs {slugs}")
    [piece] = part["simulation"]["loose_pieces"]
    assert (piece["kind"], piece["position_mm"]) == ("slug", approx([35, 20], abs=2))
    assert "slug-comes-loose" in codes(part["notes"])


def test_a_finishing_pass_reports_its_own_step_down(reported):
    draw("part.dxf", TRAY)
    [part] = reported("part.dxf --tool-radius 3 --depth 5 --step-down 2 --finish 0.3")
    assert [operation["step_down"] for operation in part["operations"]] == [2, 5]


@pytest.mark.parametrize("cut", ["part", "drill"])
def test_a_cut_far_below_the_stock_is_a_warning(reported, cut):
    draw("part.dxf", circle(0, 0, 10, "0") if cut == "part" else point(0, 0, "0"))
    job = f"part.dxf --tool-diameter 10 --cut {cut} --thickness 3"
    for depth, expected in (("", []), ("--depth 5", []), ("--depth 9", ["cuts-into-bed"])):
        assert codes(reported(f"{job} {depth}")[0]["warnings"]) == expected


def test_a_counterbore_drawn_on_the_layer_of_holes_is_a_warning(reported):
    draw("part.dxf", circle(0, 0, 12, "HOLES"), circle(0, 0, 4, "HOLES"))
    assert codes(reported(BY_LAYER)[0]["warnings"]) == ["hole-in-hole"]


def test_only_a_layer_that_is_cut_is_noted_as_understood(reported):
    draw("part.dxf", box(0, 0, 20, 20, layer="CUT"), point(5, 5, "POCKET_3MM"))
    [part] = reported(BY_LAYER)
    [note] = (note["message"] for note in part["notes"] if note["code"] == "layer-understood")
    assert ("'CUT'" in note, codes(part["warnings"])) == (True, ["layer-not-cut"])
