"""The stock, the clamps, the travel, holders, restarts, the other side and drawn sheets."""

import re
from pathlib import Path

import ezdxf
import pytest
from pytest import approx

from cam_round import Settings, SettingsError, make_toolpath
from cam_round.job.posts import POSTS
from tests.support.drawings import box, files_in
from tools.fuzz.clamps import FAIR_OUTCOMES, contacts, outcome_of
from tools.gcode_reader import read

pytestmark = pytest.mark.usefixtures("shop")

JOB = "part.dxf --by-layer --tool-diameter 6 --thickness 6"
PLATE = {"POCKET_2MM": [box(20, 20, 20, 20)], "CUT_OUTSIDE": [box(10, 10, 80, 50)]}
POCKETS = {"POCKET_2MM": [box(10, 10, 20, 20), box(110, 10, 20, 20)]}
CLAMP = {"box": [60, 0, 80, 50], "height": 20}
CLAMP_CONFIG = "clamps = [{ box = [60, 0, 80, 50], height = 20 }]"


def draw(layers):
    document = ezdxf.new(units=4)
    for layer, loops in layers.items():
        for loop in loops:
            attributes = {"layer": layer}
            document.modelspace().add_lwpolyline(loop, close=len(loop) > 2, dxfattribs=attributes)
    document.saveas("part.dxf")


def configure(*lines):
    Path("camround.toml").write_text("\n".join(lines))


def program(name="part.nc"):
    return read(Path(name).read_bytes())


def cut_box(name="part.nc"):
    points = [move.end for move in program(name).cuts]
    across, up = [at.real for at in points], [at.imag for at in points]
    return min(across), min(up), max(across), max(up)


def codes(messages):
    return [message["code"] for message in messages]


@pytest.mark.parametrize("post", ["marlin", "fanuc"])
def test_zero_on_the_table_raises_every_height_and_nothing_else(camround, post):
    draw(PLATE)
    job = f"{JOB} --tabs 3 --post {post}"
    assert camround(f"{job} -o top.nc").status == camround(f"{job} --z-zero bottom").status == 0
    for high, low in zip(program().moves, program("top.nc").moves, strict=True):
        assert high.end_z == approx(low.end_z + 6 * (low.end_z < 1000))
    assert camround(f"{job} --z-zero bottom --verify part.nc").status == 0
    assert camround(f"{job} --z-zero bottom --verify top.nc").status == 3
    assert camround(f"{job} --verify part.nc").status == 3


def test_breakthrough_deepens_only_through_cuts_and_keeps_the_tabs_height(camround, reported):
    draw(PLATE)
    [part] = reported(f"{JOB} --tabs 3 --breakthrough 0.3")
    assert [operation["depth"] for operation in part["operations"]] == [2, 6.3]
    assert any(move.start_z == move.end_z == -4 for move in program().cuts)
    assert part["simulation"]["loose_pieces"] == []
    camround(f"{JOB} --tabs 3")
    assert camround(f"{JOB} --tabs 3 --breakthrough 0.3 --verify part.nc").status == 3


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--z-zero bottom", "needs --thickness"),
        ("--breakthrough 1", "needs --thickness"),
        ("--side bottom", "needs --stock"),
        ("--stock-corner 1,1", "without --stock"),
        ("--stock 100", "600x400"),
        ("--clamp-layer A", "needs --clamp-height"),
        ("--clamp-height 9", "without --clamp-layer"),
        ("--sheet 1 --origin center", "Leave out --origin"),
        ("--sheet 0", "from 1"),
        ("--sheet all -o -", "each sheet gets its own file"),
        ("--start-at 3 --stop-after 2", "Swap them"),
        ("--machine desktp", "Did you mean 'desktop'"),
    ],
)
def test_options_that_do_not_fit_are_wrong_usage(camround, flags, words):
    result = camround(f"part.dxf --tool-diameter 6 {flags}")
    assert (result.status, words in " ".join(result.err.split())) == (2, True)


@pytest.mark.parametrize(
    "fields",
    [
        {"clamps": [{"box": [5, 0, 0, 5], "height": 1}]},
        {"clamps": [{"box": [0, 0, 5, 5]}]},
        {"machines": {"a": {"like": "b"}, "b": {"like": "a"}}},
        {"machines": {"a": {"travel": [1, 2]}}},
        {"tools": {"a": {"diameter": 6, "holder-diameter": 20}}},
    ],
)
def test_tables_that_make_no_sense_are_refused(fields):
    with pytest.raises(SettingsError):
        Settings(tool_radius=3, **fields)


def test_a_part_off_the_stock_is_refused_with_the_amount(reported):
    draw(PLATE)
    [part] = reported(f"{JOB} --stock 85x70", 1)
    assert "5 mm past the right edge" in part["error"]["message"]
    [part] = reported(f"{JOB} --stock 4x3in --stock-corner 1,2")
    assert part["setup"]["stock_box_mm"] == approx([1, 2, 102.6, 78.2])


def tab_places(name="part.nc"):
    return [move.end for move in program(name).cuts if move.start_z == move.end_z == -4]


def test_tabs_keep_off_an_edge_that_has_no_stock_beyond_it(reported):
    draw(PLATE)
    [part] = reported(f"{JOB} --tabs 4 --stock 130x60 --stock-corner -10,0")
    assert tab_places()
    assert max(at.imag for at in tab_places()) < 63  # The back edge is cut along Y63.
    assert part["simulation"]["loose_pieces"] == []


def test_a_part_with_no_stock_round_it_for_tabs_is_never_called_held(reported):
    draw(PLATE)
    [part] = reported(f"{JOB} --tabs 4 --stock 84x54 --stock-corner 8,8", 1)
    assert part["error"]["code"] == "no-stock-for-tabs"


def test_a_machine_brings_its_post_and_its_travel(camround, reported):
    draw(POCKETS)
    tables = "machines.a = { post = 'grbl', travel = [100, 80, 40] }", "machines.b.like = 'a'"
    configure("machine = 'b'", *tables)
    [part] = reported(JOB, 1)
    assert part["settings"]["post"] == "grbl"
    assert "114 mm in X, which is 14 mm more" in part["error"]["message"]
    assert reported(f"{JOB} --post haas", 1)[0]["settings"]["post"] == "haas"
    assert camround(f"{JOB} --machine desktop --post grbl").status == 0
    assert camround(f"{JOB} --verify part.nc").status == 3


@pytest.mark.parametrize("post", ["generic", "fanuc"])
def test_rapids_clear_a_clamp_and_verify_refuses_those_that_do_not(camround, post):
    draw(POCKETS)
    job = f"{JOB} --post {post}"
    camround(f"{job} -o bare.nc")
    configure(CLAMP_CONFIG)
    assert camround(job).status == camround(f"{job} --verify part.nc").status == 0
    assert not list(contacts(program().moves, {"diameter": 6}, [CLAMP]))
    assert list(contacts(program("bare.nc").moves, {"diameter": 6}, [CLAMP]))
    result = camround(f"{job} --verify bare.nc")
    assert (result.status, "clamp 1" in result.err) == (3, True)


def test_clamps_come_from_a_layer_which_is_not_cut(reported):
    flags = f"{JOB} --clamp-layer hold* --clamp-height 12 --strict"
    draw(POCKETS | {"HOLD": [box(60, 0, 20, 50)]})
    assert reported(flags)[0]["setup"]["safe_z_mm"] == 15
    draw(POCKETS | {"HOLD": [box(28, 15, 20, 5)]})
    error = reported(flags, 1)[0]["error"]
    assert (error["code"], error["position_mm"][0]) == ("hits-clamp", approx(28, abs=0.1))
    draw(POCKETS | {"HOLD": [[(60, 0), (60, 50)]]})
    assert reported(flags, 1)[0]["error"]["code"] == "clamp-not-closed"
    draw(POCKETS)
    assert reported(flags, 1)[0]["error"]["code"] == "no-such-layer"


@pytest.mark.parametrize("seed", range(3))
def test_random_clamps_and_holders_make_no_contact(seed, tmp_path):
    assert outcome_of(seed, tmp_path) in FAIR_OUTCOMES


@pytest.mark.parametrize(
    ("inset", "flutes", "stick_out"), [(20, 6, 6.5), (5, 6, 12.5), (0, 12, 12.5)]
)
def test_reach_is_judged_by_the_stock_that_is_really_there(reported, inset, flutes, stick_out):
    draw({"POCKET_6MM": [box(0, 0, 60, 60)], "POCKET_12MM": [box(inset, 20, 20, 20)]})
    configure("tools.t = { diameter = 6, flute-length = 8, stick-out = 20, holder-diameter = 20 }")
    [part] = reported("part.dxf --by-layer --tool t")
    assert ("deeper-than-flutes" in codes(part["warnings"])) == (flutes > 8)
    [tool] = part["setup"]["tools"]
    assert (tool["least_flute_length_mm"], tool["least_stick_out_mm"]) == (flutes, stick_out)
    configure("tools.t = { diameter = 6, stick-out = 10, holder-diameter = 20 }")
    fits = stick_out < 10
    reported("part.dxf --by-layer --tool t --verify part.nc", 0 if fits else 3)
    [part] = reported("part.dxf --by-layer --tool t", 0 if fits else 1)
    assert fits or part["error"]["code"] == "holder-hits-stock"


def strokes(name):
    return [move[:7] for move in program(name).cuts]


@pytest.mark.parametrize("post", ["grbl", "haas"])
def test_a_restart_is_a_share_of_the_very_same_plan(camround, reported, post):
    draw(PLATE)
    job = f"{JOB} --tabs 3 --origin center --post {post}"
    camround(job)
    camround(f"{job} --stop-after 1 -o first.nc")
    [part] = reported(f"{job} --start-at 2 -o rest.nc --preview rest.html")
    assert [operation["written"] for operation in part["operations"]] == [False, True]
    assert strokes("first.nc") + strokes("rest.nc") == strokes("part.nc")
    assert re.search(r"(?i)cut before\W+No. 1,", Path("rest.nc").read_text())
    assert camround(f"{job} --start-at 2 --verify rest.nc").status == 0
    assert camround(f"{job} --stop-after 1 --verify first.nc").status == 0
    assert camround(f"{job} --start-at 2 --verify first.nc").status == 3
    assert camround(f"{job} --verify rest.nc").status == 3


@pytest.mark.parametrize("post", POSTS)
def test_a_control_can_start_at_any_operation(camround, post):
    draw(PLATE)
    camround(f"{JOB} --post {post} --coolant flood")
    text = Path("part.nc").read_bytes()
    restart = read(text[re.search(rb"(?im)^.{1,2}Operation 2,", text).start() :])
    assert restart.cuts
    assert [x[:7] for x in restart.cuts] == strokes("part.nc")[-len(restart.cuts) :]
    assert {(move.rpm, move.coolant) for move in restart.cuts} == {(10000, frozenset([8]))}


def test_a_restart_keeps_the_names_of_the_tools_files_and_refuses_a_missing_number(reported):
    draw(PLATE)
    whole = reported(f"{JOB} --rest-tool-diameter 2 --tabs 3")[0]["outputs"]
    [part] = reported(f"{JOB} --rest-tool-diameter 2 --tabs 3 --start-at 2 --strict")
    assert part["outputs"] == whole[1:]
    assert reported(f"{JOB} --start-at 3", 1)[0]["error"]["code"] == "no-such-operation"


def test_the_bottom_is_mirrored_and_shares_the_tops_origin(reported):
    draw(PLATE | {"BOTTOM_POCKET_2MM": [box(20, 30, 20, 10)]})
    flags = f"{JOB} --origin lower-left --stock 120x70 --stock-corner -10,-10"
    assert "--side bottom" in reported(flags)[0]["warnings"][0]["message"]
    [part] = reported(f"{flags} --side bottom --strict --preview bottom.html")
    assert part["notes"][-1]["message"] == "layer 'BOTTOM_POCKET_2MM': pockets, 2 mm deep."
    assert "Turn over about this line" in Path("bottom.html").read_text()
    assert cut_box() == approx((73, 23, 87, 27))
    reported(f"{flags} --side bottom --verify part.nc")


def test_operations_are_cut_only_on_their_own_side(reported):
    draw({"A": [box(10, 10, 20, 20)], "B": [box(10, 40, 20, 20)]})
    configure(
        "operations = [{ layer = 'A', depth = 1 }, { layer = 'B', depth = 1, side = 'bottom' }]"
    )
    reported("part.dxf --tool-diameter 6 --strict")
    assert cut_box() == approx((13, 13, 27, 27))
    reported("part.dxf --tool-diameter 6 --strict --side bottom --stock 100x70")
    assert cut_box() == approx((73, 43, 87, 57))


def test_tabs_keep_off_what_the_other_side_removes(camround):
    layers = PLATE | {"BOTTOM_POCKET_3MM": [box(0, 0, 100, 25), box(0, 45, 100, 25)]}
    draw(layers)
    camround(f"{JOB} --tabs 2 --skip-layer bottom* -o blind.nc")
    assert not all(20 < at.imag < 50 for at in tab_places("blind.nc"))
    assert camround(f"{JOB} --tabs 2").status == 0
    assert tab_places()
    assert all(20 < at.imag < 50 for at in tab_places())
    assert camround(f"{JOB} --tabs 2 --verify blind.nc").status == 3


def test_an_outline_cut_halfway_from_each_side_comes_loose(reported):
    outline = [box(10, 10, 80, 50)]
    draw({"CUT_OUTSIDE_3.5MM": outline, "BOTTOM_CUT_OUTSIDE_3MM": outline})
    [part] = reported(f"{JOB} --side bottom --stock 110x70")
    assert [piece["kind"] for piece in part["simulation"]["loose_pieces"]] == ["part"]


SHEETS = {
    "SHEET": [box(x, y, 200, 100) for x, y in ((300, 0), (0, 150), (0, 0))],
    "CUT_OUTSIDE": [box(20, 20, 40, 30), box(30, 180, 40, 30)],
    "POCKET_2MM": [box(30, 25, 20, 20)],
}


def test_each_drawn_sheet_gets_its_own_program_and_origin(camround, reported):
    draw(SHEETS)
    assert "several-sheets" in codes(reported(f"{JOB} -o whole.nc")[0]["warnings"])
    parts = reported(f"{JOB} --sheet all --post fanuc --strict --preview p.svg")
    assert [part["outputs"] for part in parts] == [["part-sheet1.nc"], ["part-sheet3.nc"]]
    assert [part["settings"]["program_number"] for part in parts] == [1001, 1003]
    assert {"p-sheet1.svg", "p-sheet3.svg"} <= set(files_in())
    assert "sheet-empty" in codes(parts[0]["notes"])
    assert parts[1]["drawing"]["box_mm"] == [30, 30, 70, 60]
    assert parts[1]["setup"]["stock_box_mm"] == [0, 0, 200, 100]
    reported(f"{JOB} --sheet all --post fanuc --check")
    reported(f"{JOB} --sheet 3 --post fanuc --verify part-sheet3.nc")
    reported(f"{JOB} --sheet 1 --post fanuc --verify part-sheet3.nc", 3)
    assert reported(f"{JOB} --sheet 4", 1)[0]["error"]["code"] == "no-such-sheet"


def test_the_api_gives_every_sheet_and_warns_of_what_lies_on_none():
    draw(SHEETS | {"POCKET_1MM": [box(600, 0, 20, 20)]})
    settings = Settings(tool_radius=3, thickness=6, by_layer=True, sheet="all")
    result = make_toolpath("part.dxf", settings)
    assert list(result.files) == ["-sheet1", "-sheet3"]
    assert result.sheets[3].data == result.files["-sheet3"]
    assert [warning.code for warning in result.warnings] == ["on-no-sheet"]
