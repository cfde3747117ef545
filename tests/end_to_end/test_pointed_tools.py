"""Carvings, inlays and chamfers, from the command line to the height of the cut stock."""

import math
import re
from dataclasses import replace
from pathlib import Path

import ezdxf
import numpy as np
import pytest

from cam_round.toolpath.operations import carve
from tests.end_to_end.drawings import box, circle, draw, line, polyline
from tools.gcode_reader import read

CARVE = "--post linuxcnc --cut vcarve --tool-diameter 12 --tool-angle 90"
ELL = polyline([(0, 0), (30, 0), (30, 12), (12, 12), (12, 30), (0, 30)])
TOOLS = """
post = "linuxcnc"
tools.v = { number = 1, kind = "vbit", diameter = 8, angle = 90 }
tools.mill = { number = 2, diameter = 4 }
"""
MILL = "--config tools.toml --tool mill"


@pytest.fixture(autouse=True)
def drawings(shop):
    draw("bar.dxf", box(0, 0, 20, 4))
    draw("ell.dxf", ELL)
    Path("tools.toml").write_text(TOOLS)


def cuts(name):
    return [move for move in read(Path(name).read_bytes()).cuts if move.lowest < 0]


def heights(name, *places, mill_radius=2.0, v_bit=1):
    """Return the finished height at each place. The V-bit has 90 degrees."""
    lowest = np.zeros(len(places))
    for move in cuts(name):
        points, z = move.points(0.01)
        away = np.abs(np.array(places)[:, None] - points)
        under = z + away if move.tool == v_bit else np.where(away <= mill_radius, z, 0)
        lowest = np.minimum(lowest, under.min(axis=1))
    return lowest.tolist()


def codes(part):
    return [warning["code"] for warning in part["warnings"]]


def test_walls_slope_to_the_outline_and_meet_in_sharp_corners(reported):
    (part,) = reported(f"bar.dxf {CARVE} --step-down 0.8 --strict --preview bar.svg")
    found = heights("bar.nc", 10 + 2j, 10 + 0.5j, 0.1 + 0.1j, 10 - 0.02j)
    assert found == pytest.approx([-2, -0.5, -0.1, 0], abs=0.015)
    (operation,) = part["operations"]
    assert (operation["cut"], operation["tool"]["angle_deg"]) == ("vcarve", 90)
    assert operation["depth"] == pytest.approx(2, abs=0.05)
    spine = {move.end_z for move in cuts("bar.nc") if move.length > 15}
    assert sorted(spine) == pytest.approx([-2, -4 / 3, -2 / 3], abs=0.01)


@pytest.mark.parametrize("floor_tool", ["", "--floor-tool-diameter 4"])
def test_a_flat_floor_has_no_ridge_over_a_tenth(reported, floor_tool):
    reported(f"ell.dxf {CARVE} --depth 2 {floor_tool} --strict")
    floor = heights("ell.nc", *(complex(2 + step / 13, 2 + step / 17) for step in range(60)))
    assert -2.001 < min(floor) <= max(floor) < -1.9
    assert {move.tool for move in cuts("ell.nc")} == ({1, 2} if floor_tool else {1})


def test_a_shape_wider_than_the_bit_gets_a_floor_at_the_cones_height(reported):
    (part,) = reported("ell.dxf --cut vcarve --tool-diameter 6 --tool-angle 90")
    assert part["operations"][0]["depth"] == pytest.approx(3)
    assert "floor-cut-by-v-bit" in [note["code"] for note in part["notes"]]


@pytest.mark.parametrize(
    "flags", ["--thickness 5", "--depth 7", "--inlay plug --depth 5 --saw-gap 2"]
)
def test_a_carving_too_deep_for_the_stock_or_the_cone_is_refused(reported, flags):
    (part,) = reported(f"ell.dxf {CARVE} {flags}", status=1)
    assert part["error"]["code"] == "carving-too-deep"


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--cut vcarve --tool-diameter 6", "needs a V-bit"),
        ("--tool-diameter 6 --tool-angle 90", "cannot cut upright walls"),
        ("--tool-diameter 6 --chamfer 1", "--chamfer needs a V-bit"),
        ("--tool-diameter 6 --floor-tool-diameter 3", "without --cut vcarve"),
        ("--tool-diameter 6 --inlay plug", "needs --depth"),
        (f"{CARVE} --tip-diameter 12", "must be narrower"),
        (f"{MILL} --chamfer 5", "wider than the cone"),
    ],
)
def test_options_that_do_not_fit_are_refused(camround, flags, words):
    run = camround(f"ell.dxf {flags}")
    assert run.status == 2
    assert words in " ".join(run.err.split())


@pytest.mark.parametrize("tool", [f"{CARVE} --floor-tool-diameter 4", MILL])
def test_the_halves_of_an_inlay_fit(reported, tool):
    for half in ("pocket", "plug"):
        reported(f"ell.dxf {tool} --inlay {half} --depth 2 -o {half}.nc --strict")
    # These lines cross an outside and an inside corner. The plug is turned over into the pocket.
    places = [start + step * 0.1013 * (1 + 1j) for start in (0, 10 + 10j) for step in range(45)]
    pocket = np.array(heights("pocket.nc", *places))
    plug = -2 - np.array(heights("plug.nc", *(30 - at.conjugate() for at in places)))
    gaps = plug - pocket
    assert gaps.min() > -0.03
    is_wall = (pocket < -0.05) & (pocket > -1.95)
    assert np.abs(gaps[is_wall]).max(initial=0) < 0.03
    assert gaps[44] == pytest.approx(0.5, abs=0.1)
    assert gaps[-1] == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize(("tabs", "order"), [(3, [2, 1]), (0, [1, 2])])
def test_a_part_is_chamfered_while_it_is_held(reported, tabs, order):
    reported(f"ell.dxf {MILL} --cut part --thickness 6 --tabs {tabs} --chamfer 1 --strict")
    assert list(dict.fromkeys(move.tool for move in cuts("ell.nc"))) == order
    found = heights("ell.nc", 20 + 0.25j, 20 + 1.02j, 0.5 + 0.5j)
    assert found == pytest.approx([-0.75, 0, -0.5], abs=0.01)


def test_an_edge_on_a_floor_is_chamfered_there_and_spares_the_wall_beside_it(reported):
    outer, inner = box(0, 0, 40, 30, layer="POCKET_4MM"), box(1, 8, 20, 14, layer="POCKET_8MM")
    draw("steps.dxf", outer, inner)
    (part,) = reported(f"steps.dxf {MILL} --by-layer --chamfer 0.5")
    found = heights("steps.nc", 21.2 + 15j, 40.2 + 15j, -0.6 + 15j, 10 + 15j)
    assert found == pytest.approx([-4.3, -0.3, 0, -8], abs=0.01)
    (warning,) = part["warnings"]
    assert warning["code"] == "chamfer-not-cut"
    assert warning["position_mm"][0] < 5


def test_a_pocket_too_shallow_for_its_chamfer_is_warned_of(reported):
    (part,) = reported(f"ell.dxf {MILL} --depth 0.5 --clear --chamfer 1")
    assert "chamfer-not-cut" in codes(part)
    assert {move.tool for move in cuts("ell.nc")} == {2}


def test_a_drilled_hole_is_chamfered(reported):
    draw("hole.dxf", circle(0, 0, 2))
    reported(f"hole.dxf {MILL} --cut drill --depth 5 --chamfer 0.5 --strict")
    assert heights("hole.nc", 2.1, 2.1j, -2.52) == pytest.approx([-0.4, -0.4, 0], abs=0.01)


def test_layers_name_carvings_and_the_edges_to_chamfer(reported):
    marks = line(0, 0, 60, 0, "CHAMFER_1MM"), line(20, 30, 30, 30, "CHAMFER_1MM")
    draw("sign.dxf", box(0, 0, 60, 40, layer="OUTLINE"), box(9, 9, 20, 4, layer="VCARVE"), *marks)
    (part,) = reported(f"sign.dxf {MILL} --by-layer --thickness 6 --tabs 3")
    found = heights("sign.nc", 20 + 11j, 30 + 0.25j, 30 + 39.75j)
    assert found == pytest.approx([-2, -0.75, 0], abs=0.01)
    assert codes(part) == ["chamfer-not-cut"]
    (part,) = reported("sign.dxf --tool-diameter 4 --by-layer --thickness 6 --tabs 3 -o plain.nc")
    assert "needs a V-bit" in part["warnings"][0]["message"]


def test_a_v_bit_engraves(reported):
    reported("bar.dxf --post linuxcnc --cut engrave --tool-diameter 6 --tool-angle 90 --depth 1")
    assert heights("bar.nc", 10, 10 + 0.6j, 10 + 2j) == pytest.approx([-1, -0.4, 0], abs=0.01)


def test_the_dxf_output_holds_the_tips_heights(reported):
    reported(f"bar.dxf {CARVE} -o path.dxf")
    polylines = ezdxf.readfile("path.dxf").query("POLYLINE[layer=='VCARVE']")
    for x, y, z in (point for path in polylines for point in path.points()):
        assert z == pytest.approx(-min(x, 20 - x, y, 4 - y), abs=0.01)
    assert min(z for path in polylines for _, _, z in path.points()) < -1.99


@pytest.mark.parametrize(
    "job", [f"{CARVE} --depth 2 --floor-tool-diameter 4", f"{MILL} --depth 3 --chamfer 1"]
)
def test_verify_passes_the_program_and_refuses_one_that_is_moved(camround, job):
    assert camround(f"ell.dxf {job}").status == 0
    assert camround(f"ell.dxf {job} --verify ell.nc --preview ell.html").status == 0
    before, after = re.split(r"(?=T1 M6)", Path("ell.nc").read_text())
    moved = re.sub(r"X(-?[\d.]+)", lambda found: f"X{float(found[1]) + 0.03:.4f}", after)
    Path("moved.nc").write_text(before + moved)
    assert camround(f"ell.dxf {job} --verify moved.nc").status == 3


def without_last(role):
    def spoil(toolpath):
        last = [site for site in toolpath.sites if site.passes[0].role == role][-1]
        return replace(toolpath, sites=tuple(site for site in toolpath.sites if site is not last))

    return spoil


def with_heights(change):
    def spoil(toolpath):
        passes = (replace(x, heights=tuple(map(change, x.heights))) for x in toolpath.passes)
        sites = (replace(site, passes=(x,)) for site, x in zip(toolpath.sites, passes, strict=True))
        return replace(toolpath, sites=tuple(sites))

    return spoil


FLAT, CHAMFER = f"ell.dxf {CARVE} --depth 1 --floor-tool-diameter 4", f"ell.dxf {MILL} --depth 3"


@pytest.mark.parametrize(
    ("job", "stage", "spoil", "fault"),
    [
        (f"bar.dxf {CARVE}", "plan_carving", with_heights(lambda z: z * 1.01), "a gouge"),
        (f"bar.dxf {CARVE}", "plan_carving", with_heights(lambda z: z * 0.98), "is not cut"),
        (FLAT, "plan_carving", without_last("carve"), "is not cut"),
        (FLAT, "plan_carving", without_last("clearing"), "a ridge"),
        (f"{CHAMFER} --chamfer 1", "plan_chamfering", with_heights(lambda z: z + 0.1), "a chamfer"),
    ],
)
def test_the_self_check_refuses_wrong_passes(reported, monkeypatch, job, stage, spoil, fault):
    plan = getattr(carve, stage)
    monkeypatch.setattr(carve, stage, lambda *arguments: spoil(plan(*arguments)))
    (part,) = reported(job, status=1)
    assert part["error"]["code"] == "self-check-failed"
    assert fault in part["error"]["message"]


def test_a_plug_is_not_cut_to_its_start_depth_in_one_pass(camround):
    job = f"bar.dxf {CARVE} --inlay plug --depth 3 --saw-gap 1"
    assert camround(f"{job} --step-down 4").status == 0
    run = camround(f"{job} --step-down 2 --verify bar.nc")
    assert run.status == 3
    assert "step-down" in run.err
    assert camround(f"{job} --step-down 2 -o steps.nc").status == 0
    assert math.isclose(cuts("steps.nc")[0].end_z, -2, abs_tol=0.5)


def test_a_nest_keeps_floors_and_chamfers(reported):
    pytest.importorskip("spyrrow")
    for name in ("one", "two"):
        shapes = box(0, 0, 40, 30, layer="OUTLINE"), box(8, 8, 20, 12, layer="VCARVE_1MM")
        draw(f"signs/{name}.dxf", *shapes)
    job = "--by-layer --thickness 6 --tabs 3 --chamfer 1 --floor-tool mill"
    (sheet,) = reported(f"signs {MILL} {job} --nest --stock 150x100 -o signs.nc")
    done = [entry["cut"] for entry in sheet["operations"] if not entry["skipped"]]
    assert done == ["pocket", "vcarve", "part", "chamfer"]
