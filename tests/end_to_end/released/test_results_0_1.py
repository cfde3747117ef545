"""Test the file names and report keys of release 0.1, on which users' scripts depend."""

import json
import math
from pathlib import Path
from xml.etree import ElementTree

import ezdxf
import pytest
from pytest import approx

import cam_round
from cam_round import Settings, make_toolpath
from tests.end_to_end.drawings import RECTANGLE, box, circle, corners, draw, line, polyline
from tests.end_to_end.released.checks import RELEASE_0_1, assert_holds, files_written, typed_keys
from tools.gcode_reader import read

JOB = "part.dxf --tool-radius 3"
CORNERS = 4**2 * (4 - math.pi)  # what that job leaves of the rectangle
BROKEN = polyline([*corners(20, 10, 20, 20), (20, 10.2)], closed=False)
NOTE = line(70, 0, 90, 5, layer="notes")

# Files

NAMES = {
    "": {"part.nc"},
    "--format dxf": {"part.toolpath.dxf"},
    "-o out": {"out/part.nc"},
    "--output out/ --format nc": {"out/part.nc"},
    **{f"-o a.{ending}": {f"a.{ending}"} for ending in ("nc", "ngc", "gcode", "tap", "dxf")},
    "--rest-tool-radius 1": {"part-T1.nc", "part-T2.nc"},
    "--rest-tool-radius 1 --post grbl --tool-number 4 -o a.tap": {"a-T4.tap", "a-T5.tap"},
    "--rest-tool-radius 1 --format dxf": {"part.toolpath.dxf"},
    **{
        f"--rest-tool-radius 1 --post {post}": {"part.nc"}
        for post in ("linuxcnc", "fanuc", "haas", "mach")
    },
    "--preview a.svg": {"part.nc", "a.svg"},
    "--preview pictures/": {"part.nc", "pictures/part.svg"},
    "--preview review/a.html --report review/a.json": {"part.nc", "review/a.html", "review/a.json"},
}


@pytest.mark.parametrize("flags", NAMES)
def test_names_of_the_outputs(camround, flags):
    assert camround(f"{JOB} {flags}")[:2] == (0, "")
    assert files_written() == NAMES[flags]


def test_a_folder_is_mirrored(camround):
    draw("parts/a.DXF", RECTANGLE)
    draw("parts/lids/b.dxf", RECTANGLE)
    draw("parts/.hidden.dxf", RECTANGLE)
    assert camround("parts --tool-radius 3 -o out/ --jobs 1").status == 0
    assert {path for path in files_written() if "parts/" not in path} == {
        "out/a.nc",
        "out/lids/b.nc",
    }


def test_a_dash_is_standard_output(camround):
    status, out, _ = camround(f"{JOB} -o -")
    assert (status, files_written()) == (0, set())
    assert out.encode() == make_toolpath("part.dxf", Settings(tool_radius=3)).data
    assert json.loads(camround(f"{JOB} --report -").out)["schema"] == 1
    assert ElementTree.fromstring(camround(f"{JOB} --preview -").out).tag.endswith("svg")


@pytest.mark.parametrize(
    ("flags", "layers"),
    [
        ("", {"TOOLPATH"}),
        ("--clear --tight-spots slow", {"TOOLPATH", "CLEARING", "TIGHT"}),
        ("--rest-tool-radius 1 --tool-number 4", {"TOOLPATH", "REST_T5"}),
        ("--rest-tool-radius 1 --cut part", {"TOOLPATH"}),
        ("--rest-tool-radius 1 --cut part", {"TOOLPATH", "REST_T2", "TOOLPATH_T2"}),
    ],
)
def test_layers_of_the_toolpath_dxf(camround, flags, layers):
    window = [box(10, 10, 20, 20)] if "REST_T2" in layers else []
    draw("part.dxf", RECTANGLE, circle(80, 20, 3.5), *window)
    assert camround(f"{JOB} {flags} -o path.dxf").status == 0
    found = {entity.dxf.layer for entity in ezdxf.readfile("path.dxf").modelspace()}
    assert found - {"LEFTOVER"} == {"POCKET", *layers}


@pytest.mark.parametrize(("units", "code", "size"), [("mm", 4, 1), ("in", 1, 25.4)])
def test_the_toolpath_dxf_holds_the_exact_pass(camround, units, code, size):
    assert camround(f"part.dxf --tool-radius 3mm --units {units} -o path.dxf").status == 0
    document = ezdxf.readfile("path.dxf")
    assert (document.dxfversion, document.header["$INSUNITS"]) == ("AC1015", code)
    assert len(document.modelspace().query("*[layer=='LEFTOVER']")) == 4
    [wall] = document.modelspace().query("LWPOLYLINE[layer=='TOOLPATH']")
    xs, ys, bulges = zip(*wall.get_points("xyb"), strict=True)
    assert wall.closed
    assert [size * edge for edge in (min(xs), min(ys), max(xs), max(ys))] == approx([3, 3, 57, 37])
    assert sum(4 * math.atan(bulge) for bulge in bulges) == approx(math.tau)  # climb milling


# The report


def report_batch(camround):
    """Repeat the run that wrote 0.1/report.json. Every key has a value in one part or another."""
    text = [0, "TEXT", 8, "notes", 10, 0, 20, 0, 40, 2, 1, "lid"]
    draw("full.dxf", RECTANGLE, box(20, 15, 20, 10), circle(80, 20, 1.2), NOTE, text)
    draw("broken.dxf", RECTANGLE, BROKEN)
    flags = "--rest-tool-radius 1 --radial-depth 1 --tight-spots slow --strict --jobs 1"
    flags += " --layer '*' --skip-layer nothing --report report.json"
    assert camround(f"full.dxf broken.dxf --tool-radius 3 {flags}").status == 1
    return json.loads(Path("report.json").read_text())


def test_the_stored_report_is_still_valid(schema):
    schema.validate(json.loads((RELEASE_0_1 / "report.json").read_text()))


def test_the_report_keeps_every_key_with_its_type(camround, schema):
    report = report_batch(camround)
    schema.validate(report)
    assert (report["schema"], report["camround"]) == (1, cam_round.__version__)
    assert [part["input"] for part in report["parts"]] == ["full.dxf", "broken.dxf"]
    assert (
        typed_keys(json.loads((RELEASE_0_1 / "report.json").read_text())) - typed_keys(report)
        == set()
    )
    full, broken = report["parts"]
    assert full["outputs"] == ["full-T1.nc", "full-T2.nc"]
    assert_holds(full["drawing"], {"pocket_count": 2, "island_count": 1})
    assert full["toolpath"]["tight_spots"][0]["position_mm"] == approx([80, 20], abs=0.3)
    assert broken["error"]["position_mm"] == approx([20, 10.1], abs=0.11)


def test_the_meaning_of_the_report(reported):
    part = reported("part.dxf --tool-radius 3mm --units in --leave 0 --radial-depth 1mm")
    expected = {"input": "part.dxf", "output": "part.nc", "outputs": ["part.nc"], "status": "ok"}
    assert_holds(part, {**expected, "error": None, "warnings": [], "pocket_area_mm2": 2400})
    assert part["leftover_area_mm2"] == approx(CORNERS, abs=0.05)
    assert [spot["area_mm2"] for spot in part["leftover_spots"]] == approx([CORNERS / 4] * 4, 0.01)
    assert_holds(part["drawing"], {"units": "mm", "units_source": "header", "island_count": 0})
    assert_holds(part["entities"]["used"][0], {"type": "POLYLINE", "layer": "0", "count": 1})
    [pocket], toolpath = part["pockets"], part["toolpath"]
    assert_holds(pocket, {"position_mm": [30, 20], "box_mm": [0, 0, 60, 40], "area_mm2": 2400})
    assert pocket["leftover_area_mm2"] == approx(CORNERS, abs=0.05)
    [tool] = toolpath["tools"]
    assert_holds(tool, {"number": 1, "radius_mm": 3, "turn_radius_mm": 1, "corner_radius_mm": 4})
    assert toolpath["tightest_convex_radius_mm"] == approx(1)
    assert toolpath["least_clearance_mm"] == approx(0, abs=0.01)
    load = toolpath["engagement"]
    assert load["peak_degrees"] == approx(math.degrees(math.acos(-1 / 6)), abs=1)
    assert load["unrounded_peak_degrees"] > load["peak_degrees"]


def test_lengths_and_time_are_those_of_the_program(reported):
    part = reported(f"{JOB} --clear --depth 4")
    toolpath, moves = part["toolpath"], read(Path("part.nc").read_bytes()).moves
    feeds = [
        (math.hypot(move.length, move.end_z - move.start_z), move.feed)
        for move in moves
        if move.feed
    ]
    seconds = 60 * (sum(size / feed for size, feed in feeds) + toolpath["rapid_length_mm"] / 5000)
    assert toolpath["cut_length_mm"] == approx(sum(size for size, _ in feeds), rel=1e-3)
    assert toolpath["estimated_time_s"] == approx(seconds, abs=0.2)
    assert toolpath["rapid_length_mm"] >= 4 + 5
    assert toolpath["tools"][0]["removed_area_mm2"] == approx(2400 - CORNERS, abs=0.1)
