import math

import jsonschema
import pytest

from cam_round.geometry.tolerances import TOOL_FITS
from tests.support.drawings import CORNERS, RECTANGLE, box, draw, draw_broken

JOB = "part.dxf --tool-radius 3"
# Leftover is found with the tool grown by 7 TOOL_FITS, along 8 pi mm of corner arcs.
SLIVER = 8 * TOOL_FITS * 8 * math.pi


def test_the_schema_is_valid_and_names_every_key(schema, reported):
    jsonschema.Draft202012Validator.check_schema(schema)

    def closed(node):
        if not isinstance(node, dict):
            return node
        extra = {"additionalProperties": False} if "required" in node else {}
        return {key: closed(value) for key, value in node.items()} | extra

    draw("part.dxf", RECTANGLE, circles=[(70, 10, 1.1)])
    parts = reported(f"{JOB} --rest-tool-radius 1 --tight-spots slow --radial-depth 0.5")
    assert parts[0]["toolpath"]["tight_spots"] == [{"position_mm": pytest.approx([70, 10])}]
    jsonschema.validate({"schema": 1, "camround": "", "parts": parts}, closed(schema))


def test_the_figures_of_a_rectangle(reported):
    [part] = reported(f"{JOB} --leave 0 --entry plunge")
    assert (part["input"], part["output"], part["status"]) == ("part.dxf", "part.nc", "ok")
    assert part["pocket_area_mm2"] == 2400
    assert part["leftover_area_mm2"] == pytest.approx(CORNERS, abs=SLIVER)
    assert part["drawing"]["box_mm"] == [0, 0, 60, 40]
    assert part["entities"]["used"] == [{"type": "POLYLINE", "layer": "0", "count": 1}]
    spots = part["leftover_spots"]
    assert [spot["area_mm2"] for spot in spots] == pytest.approx([CORNERS / 4] * 4, abs=SLIVER)
    assert all(min(math.dist(s["position_mm"], c) for s in spots) < 4 for c in RECTANGLE)
    toolpath, lap = part["toolpath"], 2 * (52 + 32) + 2 * math.pi
    assert lap < toolpath["cut_length_mm"] < lap + 15  # the plunge and two leads
    assert toolpath["rapid_length_mm"] == pytest.approx(4 + 6)
    seconds = (toolpath["cut_length_mm"] - 2) / 10 + 2 / (10 / 3) + 10 / (5000 / 60)
    assert toolpath["estimated_time_s"] == pytest.approx(seconds, abs=0.06)
    assert abs(toolpath["least_clearance_mm"]) < 0.01


@pytest.mark.parametrize(
    ("flags", "radius"),
    [
        ("", 1),
        ("--conventional", 1),
        ("--turn-radius 5", 5),
        ("--turn-radius 0", 0),
        ("--turn-radius 0 --conventional", 0),
        ("--cut part", None),
    ],
)
def test_the_tightest_convex_radius(reported, flags, radius):
    assert reported(f"{JOB} {flags}")[0]["toolpath"]["tightest_convex_radius_mm"] == radius


def test_each_pocket_has_its_place_and_areas(reported):
    draw("part.dxf", RECTANGLE, box(70, 0, 2, 4), circles=[(30, 20, 5)])
    [part] = reported(JOB)
    large, small = sorted(part["pockets"], key=lambda pocket: -pocket["area_mm2"])
    assert large["area_mm2"] == pytest.approx(2400 - 25 * math.pi)
    assert (large["position_mm"], large["island_count"]) == ([30, 20], 1)
    assert (small["position_mm"], small["leftover_area_mm2"]) == ([71, 2], 8)
    assert [warning["code"] for warning in part["warnings"]] == ["pocket-not-cut"]


def test_the_area_is_set_when_planning_fails(reported):
    [part] = reported("part.dxf --tool-radius 30", status=1)
    assert (part["status"], part["error"]["code"]) == ("failed", "nothing-to-cut")
    assert (part["pocket_area_mm2"], part["leftover_area_mm2"]) == (2400, None)


def test_a_refused_drawing_has_a_code_and_a_place(reported):
    draw_broken("part.dxf")
    [part] = reported(JOB, status=1)
    assert part["error"]["code"] == "open-loop"
    assert part["error"]["position_mm"] == pytest.approx([20, 10.1], abs=0.1)
    assert part["pocket_area_mm2"] is None
