"""The passes that carve sloping walls, held to shapes whose medial axis is known."""

import math

import numpy as np
import pytest

from cam_round.carving.medial_axis import medial_axis
from cam_round.carving.surface import CarvedSurface, Cone
from cam_round.carving.walls import carve_walls
from cam_round.geometry.path import circle, loop_from_vertices, path_length, reversed_path
from cam_round.geometry.region import Face, region_area
from tools.fuzz.carving import check_carving

BAR = Face(loop_from_vertices([(0, 0), (20, 0), (20, 4), (0, 4)]))
RIGHT_ANGLED = Cone(1.0)


def carved(face, cone=RIGHT_ANGLED, depth=50.0, start=0.0, longest_return=5.0):
    return carve_walls(CarvedSurface((face,), cone, depth, start), 0.01, longest_return)[0]


def length_of(grooves):
    return sum(path_length(groove.path) for groove in grooves)


def test_clearances_are_exact_distances_to_the_outline():
    for points, clearances in medial_axis(BAR, 0.002, 0.007):
        sides = [points.real, 20 - points.real, points.imag, 4 - points.imag]
        assert clearances == pytest.approx(np.min(sides, axis=0), abs=1e-9)


def test_a_bar_is_five_lines_that_reach_its_corners():
    grooves = carved(BAR, longest_return=0.0).grooves
    assert length_of(grooves) == pytest.approx(16 + 4 * math.sqrt(8), abs=0.15)
    assert sum(len(groove.path) for groove in grooves) == 5
    assert min(min(groove.heights) for groove in grooves) == pytest.approx(-2, abs=0.005)


def test_short_branches_are_cut_twice_to_save_lifts():
    (groove,) = carved(BAR).grooves
    assert path_length(groove.path) == pytest.approx(16 + 6 * math.sqrt(8), abs=0.25)
    assert groove.heights[0] > -0.03


def test_a_disk_is_one_plunge():
    (groove,) = carved(Face(circle(5 + 5j, 3)), Cone(math.sqrt(3))).grooves
    assert path_length(groove.path) == 0
    assert groove.path[0].start == pytest.approx(5 + 5j, abs=0.002)
    assert groove.heights[0] == pytest.approx(-3 * math.sqrt(3), abs=0.005)


def test_a_ring_is_a_few_arcs():
    (groove,) = carved(Face(circle(0j, 9), (reversed_path(circle(0j, 5)),))).grooves
    assert len(groove.path) <= 4
    assert path_length(groove.path) == pytest.approx(14 * math.pi, abs=0.05)


def test_a_wide_shape_has_a_floor_and_grooves_only_in_its_corners():
    grooves, floor, _ = carved(BAR, depth=1.0)
    assert region_area(floor) == pytest.approx(18 * 2, abs=1e-3)
    assert length_of(grooves) == pytest.approx(4 * math.sqrt(2), abs=0.15)


def test_a_stroke_that_is_exactly_as_wide_as_two_walls_is_not_lost():
    grooves, floor, _ = carved(BAR, depth=2.0)
    assert length_of(grooves) + sum(map(path_length, floor)) > 27


def test_a_plug_starts_at_the_outlines_depth():
    heights = [z for groove in carved(BAR, start=3.0).grooves for z in groove.heights]
    assert (min(heights), max(heights)) == pytest.approx((-5, -3), abs=0.03)


def test_a_flat_tip_cuts_less_deep_and_names_what_it_cannot_enter():
    wide = carved(BAR, Cone(1.0, 0.5))
    assert min(min(groove.heights) for groove in wide.grooves) == pytest.approx(-1.5, abs=0.005)
    assert not wide.too_narrow
    narrow = carved(BAR, Cone(1.0, 2.5))
    assert (narrow.grooves, len(narrow.too_narrow)) == ([], 1)


@pytest.mark.parametrize("family", ["near_duplicates", "ties", "cells"])
@pytest.mark.parametrize("seed", range(5))
def test_awkward_outlines_are_carved_exactly(family, seed):
    assert check_carving(family, seed)
