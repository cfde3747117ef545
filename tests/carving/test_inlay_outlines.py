"""The outlines of inlays."""

import math

import pytest
import shapely

from cam_round.carving.inlays import box_of, round_plug, rounded_both_ways
from cam_round.geometry.path import loop_from_vertices
from cam_round.geometry.region import Face, as_polygons, components, region_area
from tools.fuzz.carving import loops_of

ELL = [Face(loop_from_vertices([(0, 0), (30, 0), (30, 10), (10, 10), (10, 30), (0, 30)]))]


def test_a_plug_is_mirrored_within_its_box():
    (waste,) = round_plug(ELL, box_of(ELL), 2.0)
    shape = as_polygons(waste.loops, 1e-4)
    assert shape.area == pytest.approx(900 + 240 + 4 * math.pi - 500, abs=0.01)
    assert shape.contains(shapely.Point(5, 25))
    assert not shape.contains(shapely.Point(25, 25))


def test_five_corners_lose_and_one_gains():
    (rounded,) = rounded_both_ways(ELL, 2.0)
    assert region_area(rounded.loops) == pytest.approx(500 - 4 * (4 - math.pi), abs=0.05)


@pytest.mark.parametrize("neck", [1.0, 3.0, 3.9])
def test_the_tool_passes_every_neck_from_both_sides(neck):
    corners = [(0, -9), (10, -neck / 2), (20, -9), (20, 9), (10, neck / 2), (0, 9)]
    faces = rounded_both_ways(components(tuple(loops_of(shapely.Polygon(corners)))), 2.0)
    shape = as_polygons(tuple(loop for face in faces for loop in face.loops), 1e-4)
    for radius in (1.98, -1.98):
        rolled = shape.buffer(-radius, 64).buffer(radius, 64)
        assert rolled.symmetric_difference(shape).buffer(-0.005).is_empty
