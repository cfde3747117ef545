"""Arcs in place of short lines: fewer moves, within tolerance, and nothing else touched."""

import cmath
import math

import numpy as np
import pytest
import shapely

from cam_round.geometry.arrays import as_xy, path_points
from cam_round.geometry.fitting import fit_faces
from cam_round.geometry.path import (
    circle,
    joints,
    loop_from_vertices,
    reversed_path,
    signed_area,
    turn_between,
)
from cam_round.geometry.region import Face
from cam_round.geometry.tolerances import KINK
from tools import bench_shapes

TOLERANCE = 0.0075
SAMPLING = 1e-5


def polygon(points):
    return loop_from_vertices((z.real, z.imag) for z in np.asarray(points, complex).tolist())


def fitted(loop):
    return fit_faces([Face(loop)], TOLERANCE)[0].wall


def around(count, begin=0.0, sweep=None):
    if sweep is None:
        return np.exp(1j * np.arange(count) * math.tau / count)
    return np.exp(1j * np.linspace(begin, begin + sweep, count + 1))


def ellipse(a, b, count=1000):
    return a * around(count).real + 1j * b * around(count).imag


def slot(count=40):
    ends = 50 + 4 * around(count, -math.pi / 2, math.pi), 4 * around(count, math.pi / 2, math.pi)
    return np.concatenate(ends)


def wavy(seed):
    rng = np.random.default_rng(seed)
    spokes = around(int(rng.choice([300, 900, 4000])))
    angles = np.angle(spokes)
    radii = 12 + sum(
        rng.uniform(0, 4 / k) * np.sin(k * angles + rng.uniform(0, 6)) for k in (2, 3, 7)
    )
    if seed % 2:
        radii = radii + 2 * np.abs(np.sin(1.5 * angles))
    noise = rng.choice([0, 0.001, 0.004, 0.008, 0.03])
    return (radii + rng.uniform(-noise, noise, len(spokes))) * spokes


def distance_apart(one, other):
    """Return the Hausdorff distance between two loops, from dense samples of both."""
    lines = [shapely.LineString(as_xy(path_points(loop, SAMPLING))) for loop in (one, other)]
    worst = 0.0
    for source, target in (lines, lines[::-1]):
        corners = shapely.get_coordinates(target)
        tree = shapely.STRtree(shapely.linestrings(np.stack([corners[:-1], corners[1:]], axis=1)))
        samples = shapely.get_coordinates(source.segmentize(source.length / 4000))
        worst = max(
            worst, tree.query_nearest(shapely.points(samples), return_distance=True)[1].max()
        )
    return worst


def assert_sound(drawn, fit):
    assert all(before.end == after.start for before, after in joints(fit))
    assert all(abs(segment.point_at(segment.length) - segment.end) < 1e-9 for segment in fit)
    assert all(abs(segment.sweep) <= math.pi + 1e-8 for segment in fit)
    assert len(fit) <= len(drawn)
    assert distance_apart(drawn, fit) <= TOLERANCE + SAMPLING


def kinks(loop):
    return [
        after.start for before, after in joints(loop) if abs(turn_between(before, after)) > KINK
    ]


@pytest.mark.parametrize("radius", [0.5, 4, 50, 190])
def test_a_circle_of_360_lines_is_the_circle_that_was_drawn(radius):
    fit = fitted(polygon(7 + 3j + radius * around(360)))
    assert [segment.radius for segment in fit] == pytest.approx([radius] * 2, abs=1e-9)
    assert fit[0].centre == pytest.approx(7 + 3j, abs=1e-9)


def test_a_coarse_circle_is_fitted_between_its_vertices_and_its_chords():
    drawn = polygon(350 * around(360))
    assert len(fitted(drawn)) == 2
    assert_sound(drawn, fitted(drawn))


def test_an_island_stays_clockwise_and_pockets_keep_their_order():
    square = polygon([0, 40, 40 + 40j, 40j])
    island = reversed_path(polygon(20 + 20j + 5 * around(200)))
    faces = fit_faces([Face(circle(-20, 5)), Face(square, (island,))], TOLERANCE)
    assert [face.wall for face in faces] == [circle(-20, 5), square]
    assert signed_area(faces[1].islands[0]) == pytest.approx(-25 * math.pi)


@pytest.mark.parametrize(("a", "b"), [(10, 6), (50, 30), (60, 10), (150, 75)])
def test_an_ellipse_of_1000_lines_takes_under_60_tangent_arcs(a, b):
    drawn = polygon(ellipse(a, b))
    fit = fitted(drawn)
    assert len(fit) < 60
    assert not kinks(fit)
    assert_sound(drawn, fit)


@pytest.mark.parametrize(
    "points",
    [
        [0, 60, 60 + 40j, 40j],
        20 * around(6),
        20 * around(24),
        0.3 * around(8),
        [0, 30, 30.5 + 0.1j, 30.9 + 0.5j, 31 + 1j, 31 + 20j, 20j],
    ],
)
def test_an_ordinary_polygon_is_untouched(points):
    assert fitted(polygon(points)) == polygon(points)


def test_drawn_arcs_are_untouched():
    drawn = loop_from_vertices((z.real, z.imag, 0.001) for z in 10 * around(300))
    assert fitted(drawn) == drawn


def test_collinear_vertices_are_merged():
    corners = np.array([0, 60, 60 + 40j, 40j, 0]) * cmath.rect(1, 0.3)
    points = np.concatenate(
        [np.linspace(*corners[k : k + 2], 50, endpoint=False) for k in range(4)]
    )
    assert {segment.start for segment in fitted(polygon(np.roll(points, 7)))} == set(corners)


def test_a_slot_keeps_its_sides_and_gets_its_half_circles_back():
    fit = fitted(polygon(slot()))
    assert sorted(segment.length for segment in fit) == pytest.approx([4 * math.pi] * 2 + [50] * 2)
    assert not kinks(fit)


def test_rounded_coordinates_leave_no_kink_beside_long_lines():
    drawn = polygon(np.round(slot() * cmath.rect(1, 0.7), 4))
    fit = fitted(drawn)
    assert {segment for segment in drawn if segment.length > 40} <= set(fit)
    assert len(fit) <= 6
    assert not kinks(fit)


@pytest.mark.parametrize("degrees", [5, 20, 90])
def test_the_corners_between_two_curves_stay(degrees):
    half = math.radians(180 - degrees) / 2
    side = 20 * (around(300, -half, 2 * half)[:-1] - math.cos(half))
    fit = fitted(polygon(np.concatenate([side, -side])))
    assert set(kinks(fit)) == {side[0], -side[0]}
    assert len(fit) == 2


@pytest.mark.parametrize("spoil", ["noise", "rounding"])
def test_dense_points_with_errors_under_the_tolerance_are_fitted(spoil):
    points = ellipse(15, 9, 12000)
    noise = np.random.default_rng(1).uniform(-0.002, 0.002, (2, len(points)))
    drawn = polygon(points + noise[0] + 1j * noise[1] if spoil == "noise" else points.round(3))
    fit = fitted(drawn)
    assert len(fit) < 60
    assert_sound(drawn, fit)


def test_noise_over_the_tolerance_is_kept():
    drawn = loop_from_vertices(bench_shapes.blob(2000, 0.2)[0])
    assert len(set(fitted(drawn)) & set(drawn)) > 0.95 * len(drawn)


@pytest.mark.parametrize("spike", [0.5, 0.5j + 0.004])
def test_a_very_thin_spike_is_not_jumped(spike):
    points = 40 * around(2000)
    drawn = polygon([points[0], points[0] + spike, points[0] + 0.001j, *points[1:]])
    fit = fitted(drawn)
    assert points[0] + spike in [segment.start for segment in fit]
    assert len(fit) < 30
    assert_sound(drawn, fit)


@pytest.mark.parametrize("seed", range(14))
def test_any_curve_stays_within_tolerance(seed):
    drawn = polygon(wavy(seed))
    assert_sound(drawn, fitted(drawn))


@pytest.mark.parametrize(
    "points", [ellipse(50, 30, 999), ellipse(50, 30), slot(), *map(wavy, range(6))]
)
def test_the_fit_does_not_depend_on_start_direction_or_place(points):
    expected = fitted(polygon(points))
    turn, move = cmath.rect(1, 1.234), 1e5 - 3e4j
    fit = fitted(polygon(np.roll(points.conj()[::-1], 37) * turn + move))
    found = np.conj((np.array([segment.midpoint for segment in fit]) - move) / turn)
    assert len(fit) == len(expected)
    assert max(np.abs(found - segment.midpoint).min() for segment in expected) < 1e-6
