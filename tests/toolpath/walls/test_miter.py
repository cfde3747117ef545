import math

import numpy as np
import pytest
import shapely

from cam_round.geometry.arrays import loop_polygons
from cam_round.geometry.path import circle, joints, loop_from_vertices, turn_between
from cam_round.geometry.region import region_area
from cam_round.reach.centre_region import reach
from cam_round.toolpath.walls.miter import miter_loops
from tests.support.jobs import ELL, box, lines_of, pocket


def mitered(shape, limit=6.0, clearance=3.0):
    plain = reach(shape.loops, clearance, 1).rounded
    return plain, miter_loops(plain, shape.loops, clearance, limit)


def rolls(loops):
    return [segment for loop in loops for segment in loop if segment.curvature < 0]


def points(loops):
    return [a.end for loop in loops for a, b in joints(loop) if turn_between(a, b) < -1e-6]


def test_a_square_corner_becomes_two_tangent_lines():
    plain, loops = mitered(ELL)
    assert points(loops) == [pytest.approx(27 + 17j)]
    assert len(loops[0]) == len(plain[0]) + 1
    assert region_area(plain) - region_area(loops) == pytest.approx(9 * (1 - math.pi / 4))


@pytest.mark.parametrize(("limit", "count"), [(3 * math.sqrt(2), 1), (4, 2), (3.2, 3), (3, 0)])
def test_the_limit_shortens_a_miter(limit, count):
    _, loops = mitered(ELL, limit)
    assert len(points(loops)) == count
    assert all(abs(point - (30 + 20j)) <= limit + 1e-9 for point in points(loops))
    assert bool(rolls(loops)) == (not count)


@pytest.mark.parametrize("radius", [0.001, 3, 10])
def test_an_arc_that_follows_a_drawn_curve_stays(radius):
    plain, loops = mitered(pocket(box(60, 60), circle(30 + 30j, radius)))
    assert loops == plain


def test_a_barely_bent_joint_keeps_its_roll():
    plain, loops = mitered(pocket(loop_from_vertices([(0, 0), (30, 0.1), (60, 0), (30, 50)])))
    assert rolls(plain)
    assert loops == plain


@pytest.mark.parametrize(("gap", "count"), [(7.3, 4), (6.5, 5), (6, 5)])
def test_a_miter_gives_way_to_a_wall(gap, count):
    diamond = loop_from_vertices([(30, gap), (40, gap + 10), (30, gap + 20), (20, gap + 10)])
    shape = pocket(box(60, 50), diamond)
    _, loops = mitered(shape)
    assert lines_of(loops).distance(lines_of(shape.loops)) > 3 - 1e-4
    assert len(points(loops)) == count


def test_miters_may_share_the_centre_line_of_an_exact_slot():
    _, loops = mitered(pocket(box(66, 40), box(10, 10, 20, 15), box(10, 10, 36, 15)))
    assert len(points(loops)) == 8
    assert not rolls(loops)


def test_a_long_miter_swallows_no_island():
    spike = loop_from_vertices([(10, 49.5), (50, 50), (10, 50.5)])
    _, loops = mitered(pocket(box(400, 100), spike, circle(62 + 50j, 0.1)), limit=1000, clearance=1)
    assert max(point.real for point in points(loops)) < 61


@pytest.mark.parametrize("seed", range(12))
def test_crowded_miters_keep_clear_of_walls_and_each_other(seed):
    rng, islands = np.random.default_rng(seed), []
    for cell in range(16):
        turns = rng.uniform(0, math.tau) + np.arange(3) * math.tau / 3 + rng.uniform(0, 1, 3)
        corners = complex(cell % 4 + 1, cell // 4 + 1) * 9 + 3.2 * np.exp(1j * turns)
        islands.append(loop_from_vertices([(p.real, p.imag) for p in corners.tolist()]))
    shape = pocket(box(45, 45), *islands)
    plain, loops = mitered(shape, limit=5, clearance=1.5)
    assert len(points(loops)) > 10
    assert max(turn_between(a, b) for loop in loops for a, b in joints(loop)) < 1e-5
    assert lines_of(loops).distance(lines_of(shape.loops)) > 1.5 - 2e-4
    assert shapely.is_simple(lines_of(loops))
    assert shapely.is_valid(loop_polygons(loops, 1e-4)).all()
    assert region_area(loops) < region_area(plain)
