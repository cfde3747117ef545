"""Polygons tell a wrong outline from a right one, and give the right one as lines and arcs."""

import math

import pytest

from cam_round.drawing.regions.polygon_painting import PolygonPainting
from cam_round.geometry.path import circle, loop_from_vertices, signed_area

SQUARE = loop_from_vertices([(0, 0), (20, 0), (20, 20), (0, 20)])


@pytest.mark.parametrize("is_painted", [True, False])
def test_a_square_with_a_round_bite(is_painted):
    def is_in_square_only(turns):
        return bool(turns.get(0)) and not turns.get(1)

    painting = PolygonPainting([SQUARE, circle(20 + 10j, 5)], is_in_square_only, 0.01)
    ((loop, sources),) = painting.boundary(is_painted)
    area = 400 - 12.5 * math.pi
    assert signed_area(loop) == pytest.approx(area if is_painted else -area, abs=0.01)
    assert {round(segment.radius, 6) for segment in loop if segment.curvature} == {5}
    assert sorted(sources) == [0, 1]
    assert painting.agrees_with([loop])
    assert not painting.agrees_with([SQUARE])
    assert not painting.agrees_with([])
