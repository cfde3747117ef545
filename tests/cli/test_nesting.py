"""The command with --nest."""

import json
import sys
from pathlib import Path

import ezdxf
import pytest
import shapely

from cam_round import Settings, SettingsError, make_toolpath
from cam_round.cli.terminal import console
from cam_round.nesting import layout, search
from tests.support.drawings import box, draw, draw_broken, files_in
from tests.support.nests import ANGLE
from tools.gcode_reader import read

CUT = "--cut part --tool-radius 1 --thickness 2 --step-down 2 --tabs 3"
NEST = f"parts --nest --stock 200x120 --jobs 1 {CUT}"
LAYERED = "parts --nest --stock 200x120 --by-layer --tool-radius 1 --thickness 2 --tabs 3"


@pytest.fixture(autouse=True)
def parts(shop, monkeypatch):
    monkeypatch.setattr(layout, "_NODES", 8000)
    for name in ("_EFFORT", "_LAST_SHEET_EFFORT", "_EFFORT_TO_SAVE_A_SHEET"):
        monkeypatch.setattr(search, name, 1000)
    draw("parts/angle.dxf", ANGLE)
    draw("parts/plate.dxf", box(500, 500, 70, 40), circles=[(520, 520, 5)])


def layered(name, **layers):
    document = ezdxf.new(units=4)
    for layer, points in layers.items():
        document.modelspace().add_lwpolyline(points, close=True, dxfattribs={"layer": layer})
    document.saveas(name)


def names_on(sheet):
    return sorted(part["name"] for part in sheet["nest"]["parts"])


def cut_points(program, depth):
    cuts = read(Path(program).read_bytes()).cuts
    return shapely.MultiPoint([(cut.end.real, cut.end.imag) for cut in cuts if cut.end_z == -depth])


def test_a_folder_becomes_one_program_that_holds_every_part(reported):
    (sheet,) = reported(NEST)
    assert sheet["outputs"] == ["parts-sheet1.nc"]
    assert names_on(sheet) == ["angle.dxf", "plate.dxf"]
    nest = sheet["nest"]
    assert (nest["spacing_mm"], nest["margin_mm"]) == (8, 8)
    assert nest["used_share"] == pytest.approx((1056 + 2800 - 78.54) / 24000, abs=1e-4)
    assert [operation["tabs"] for operation in sheet["operations"]] == [3]
    assert "part" not in [piece["kind"] for piece in sheet["simulation"]["loose_pieces"]]
    boxes = shapely.union_all([shapely.box(*part["box_mm"]) for part in nest["parts"]])
    expected = boxes.buffer(1).bounds
    assert cut_points("parts-sheet1.nc", 2).bounds == pytest.approx(expected, abs=1.01)


def test_the_summary_and_the_previews_name_the_parts(camround):
    Path("parts/angle.dxf").rename("parts/a&b.dxf")
    told = camround(f"{NEST} --preview nest.svg").err
    assert "sheet 1 of 1" in told and " a&b.dxf " in told and "2 parts on 1 sheet" in told
    assert "a&amp;b.dxf, copy 1" in Path("nest-sheet1.svg").read_text()
    assert camround(f"{NEST} --preview nest.html").status == 0
    assert "Parts on this sheet" in Path("nest.html").read_text()


def test_copies_fill_several_sheets_and_a_smaller_nest_tells_of_the_older(camround, reported):
    Path("camround.toml").write_text('[parts."parts/plate.dxf"]\ncopies = 5\n')
    sheets = reported(f"{NEST} --post fanuc -o out/")
    assert sum(names_on(sheet).count("plate.dxf") for sheet in sheets) == 5
    assert [sheet["output"] for sheet in sheets] == ["out/parts-sheet1.nc", "out/parts-sheet2.nc"]
    assert [sheet["settings"]["program_number"] for sheet in sheets] == [1001, 1002]
    assert camround(f"{NEST} --post fanuc -o out/ --check").status == 0
    assert camround(f"{NEST} --post fanuc --sheet 2 --verify out/parts-sheet2.nc").status == 0
    assert camround(f"{NEST} --post fanuc --sheet 1 --verify out/parts-sheet2.nc").status == 3
    assert "out/parts-sheet2.nc is from an earlier" in camround(f"{NEST} --copies 1 -o out/").err


def test_a_part_keeps_its_overrides_and_another_tool_gets_another_number(reported):
    Path("camround.toml").write_text(
        'tool-radius = 1\n[parts."parts/plate.dxf"]\ntool-radius = 1.5\nfeed = 333\n'
    )
    (sheet,) = reported(NEST.replace("--tool-radius 1", "--post linuxcnc"))
    assert [
        (cut["tool"]["number"], cut["tool"]["radius_mm"], cut["feeds"]["feed"], cut["tabs"])
        for cut in sheet["operations"]
    ] in ([(1, 1, 600, 3), (2, 1.5, 333, 3)], [(2, 1.5, 333, 3), (1, 1, 600, 3)])
    assert "tool-renumbered" in [warning["code"] for warning in sheet["warnings"]]


def test_parts_of_another_thickness_get_a_sheet_of_their_own(reported):
    Path("camround.toml").write_text('thickness = 2\n[parts."parts/plate.dxf"]\nthickness = 3\n')
    sheets = reported(NEST.replace("--thickness 2", ""))
    assert [(names_on(sheet), sheet["operations"][0]["depth"]) for sheet in sheets] == [
        (["angle.dxf"], 2),
        (["plate.dxf"], 3),
    ]


def test_clamps_are_kept_clear(reported):
    Path("camround.toml").write_text("clamps = [{ box = [0, 0, 30, 30], height = 10 }]\n")
    reported(NEST)
    assert cut_points("parts-sheet1.nc", 2).distance(shapely.box(0, 0, 30, 30)) > 5


def test_both_sides_share_a_layout_and_pockets_go_with_their_part(reported):
    Path("parts/angle.dxf").unlink()
    pocket = box(505, 505, 12, 8)
    layered(
        "parts/plate.dxf",
        CUT_OUTSIDE=box(500, 500, 70, 40),
        POCKET_1MM=pocket,
        **{"BOTTOM_POCKET_0.5MM": pocket},
    )
    (top,) = reported(f"{LAYERED} --copies 2 -o top.nc")
    reported(f"{LAYERED} --copies 2 -o bottom.nc --side bottom")
    below = shapely.transform(
        cut_points("bottom-sheet1.nc", 0.5), lambda xy: (200, 0) + xy * (-1, 1)
    )
    for part in top["nest"]["parts"]:
        middle = (511 + 509j) * 1j ** (part["turn_deg"] / 90) + complex(*part["shift_mm"])
        near = shapely.Point(middle.real, middle.imag).buffer(7.3)
        for points in (cut_points("top-sheet1.nc", 1), below):
            centre = points.intersection(near).envelope.centroid
            assert complex(centre.x, centre.y) == pytest.approx(middle, abs=0.01)


def test_a_part_that_fits_no_sheet_is_named_and_nothing_is_written(camround):
    draw("parts/beam.dxf", box(0, 0, 190, 20))
    before, run = files_in(), camround(NEST)
    assert (run.status, files_in()) == (1, before)
    assert "no sheet has room for beam.dxf (190 x 20 mm)" in run.err


def test_a_drawing_that_cannot_be_read_stops_the_nest(reported):
    draw_broken("parts/broken.dxf")
    (failure,) = reported(NEST, status=1)
    assert failure["input"] == "parts/broken.dxf"
    assert not list(Path().glob("*.nc"))


def test_no_sheet_is_written_if_one_fails(reported):
    Path("camround.toml").write_text(
        "thickness = 2\n[machines.tiny]\ntravel = [10, 10, 50]\n"
        '[parts."parts/plate.dxf"]\nmachine = "tiny"\n'
    )
    sheets = reported(NEST, status=1)
    assert [sheet["error"]["code"] for sheet in sheets] == ["nest-incomplete", "beyond-travel"]
    assert not list(Path().glob("*.nc"))


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        (f"parts --nest {CUT}", 2, "Give --stock"),
        ("parts --nest --stock 99x99 --tool-radius 1", 2, "Give --cut part"),
        (f"parts --copies 2 {CUT}", 2, "--copies does nothing without --nest"),
        (f"{NEST} --origin center", 2, "takes no --origin"),
        (f"{NEST} -o -", 2, "each sheet gets its own file"),
        (f"{NEST} --report parts-sheet1.nc", 2, "output-collision"),
        (f"{NEST} --spacing 1.5", 1, "the cut round these parts is 2 mm wide"),
        (f"{NEST} --sheet 3", 1, "the nest has 1 sheet"),
    ],
)
def test_what_cannot_be_done_is_refused(camround, line, status, words):
    run = camround(line)
    assert (run.status, words in run.err) == (status, True), run.err


def test_without_the_engine_the_message_gives_the_command(camround, monkeypatch):
    monkeypatch.setitem(sys.modules, "spyrrow", None)
    run = camround(f"{NEST} --report report.json")
    assert run.status == 1 and "pip install" in run.err
    assert json.loads(Path("report.json").read_text())["parts"][0]["status"] == "failed"


def test_a_long_search_shows_progress_in_a_plain_log(camround, monkeypatch):
    monkeypatch.setattr(console, "_SECONDS_BETWEEN_LINES", 0.0)
    assert "working: 2 of 2 parts placed" in camround(NEST).err


def test_the_api_nests_the_parts_of_one_drawing():
    options = {"cut": "part", "tool_radius": 1, "thickness": 2, "tabs": 3, "copies": 2}
    result = make_toolpath("parts/plate.dxf", Settings(nest=True, stock=(90, 60), **options))
    assert list(result.files) == ["-sheet1", "-sheet2"]
    assert result.sheets[2].report["nest"]["parts"][0]["copy"] == 2
    with pytest.raises(SettingsError, match="without --nest"):
        Settings(**options)
