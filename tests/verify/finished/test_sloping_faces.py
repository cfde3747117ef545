"""The check of carved surfaces refuses wrong passes."""

import pytest
import shapely

from cam_round.carving.surface import CarvedSurface, Cone
from cam_round.carving.walls import TipPath
from cam_round.geometry.path import loop_from_vertices
from cam_round.geometry.region import Face
from cam_round.geometry.segment import Segment
from cam_round.verify.finished.outline_distance import OutlineDistance
from cam_round.verify.finished.sloping_faces import first_gouge, uncut_floor, uncut_wall
from tools.fuzz.carving import passes_for, tip_moves

BAR = (Face(loop_from_vertices([(0, 0), (20, 0), (20, 4), (0, 4)])),)
SURFACE, OUTLINE = CarvedSurface(BAR, Cone(1.0), 9.0), OutlineDistance(BAR, 5e-4)


def line(start, end, start_z, end_z):
    return TipPath((Segment.line(start, end),), (start_z, end_z))


def exact(spine_z=-2.0):
    corners = [(0j, 2 + 2j), (4j, 2 + 2j), (20 + 0j, 18 + 2j), (20 + 4j, 18 + 2j)]
    return [line(2 + 2j, 18 + 2j, spine_z, spine_z), *(line(*ends, 0, -2) for ends in corners)]


def test_the_exact_axis_passes():
    assert first_gouge(tip_moves(exact()), OUTLINE, SURFACE, 0.003) is None
    assert uncut_wall(tip_moves(exact()), OUTLINE, SURFACE, 0.003) is None


def test_a_groove_that_is_too_deep_gouges():
    assert first_gouge(tip_moves(exact(-2.015)), OUTLINE, SURFACE, 0.01) == (0, 2 + 2j)


def test_a_groove_that_is_too_shallow_leaves_a_wall():
    place = uncut_wall(tip_moves(exact(-1.97)), OUTLINE, SURFACE, 0.02)
    assert place.imag == pytest.approx(2, abs=0.01)


def test_a_fillet_in_a_corner_is_found():
    passes = [*exact()[:4], line(19.8 + 3.8j, 18 + 2j, -0.2, -2)]
    assert uncut_wall(tip_moves(passes), OUTLINE, SURFACE, 0.02) == pytest.approx(20 + 4j, abs=0.2)


def test_a_gouge_in_the_middle_of_a_move_is_found():
    notch = [(0, 0), (20, 0), (20, 4), (7.1, 4), (7, 2.95), (6.9, 4), (0, 4)]
    outline = OutlineDistance([Face(loop_from_vertices(notch))], 5e-4)
    _, place = first_gouge(tip_moves([line(2 + 2j, 18 + 2j, -1, -1)]), outline, SURFACE, 0.01)
    assert place == pytest.approx(7 + 2j, abs=0.3)


def test_a_cut_outside_the_outline_gouges():
    assert first_gouge(tip_moves([line(30 + 0j, 31 + 0j, -0.1, -0.1)]), OUTLINE, SURFACE, 0.01)


def test_one_missing_row_leaves_a_ridge():
    flat = CarvedSurface(BAR, Cone(1.0), 1.0)
    passes, nothing = passes_for(flat), shapely.Polygon()
    assert uncut_floor(tip_moves(passes), flat, nothing, 0.0) is None
    *others, (rows, heights) = passes
    fewer = [*others, TipPath(rows[:8] + rows[9:], heights[1:])]
    assert uncut_floor(tip_moves(fewer), flat, nothing, 0.0) is not None
