"""The exact distances, against shapely's on finely flattened curves."""

import cmath

import numpy as np
import pytest
import shapely

from cam_round.geometry.arrays import SegmentArrays
from cam_round.geometry.distance import Curves, CurveTree
from cam_round.geometry.path import circle
from cam_round.geometry.segment import Segment
from tests.support.jobs import lines_of, noisy


def scattered(seed, count):
    rng, segments = np.random.default_rng(seed), []
    for _ in range(count):
        length, heading = rng.choice([0, 0.01, 3, 12]), cmath.rect(1, rng.uniform(0, 7))
        sweep = rng.choice([0, 1e-9, 1, np.pi]) * rng.choice([-1, 1]) if length else 0
        start = complex(*rng.uniform(0, 10, 2))
        segments.append(Segment.leaving(start, heading, sweep / (length or 1), length))
    return segments


def curves(segments):
    return Curves.of(SegmentArrays.of(segments))[0]


def flattened(segments):
    return shapely.get_parts(lines_of([segment] for segment in segments))


def test_gaps_between_any_two_curves():
    one, other = scattered(1, 2500), scattered(2, 2500)
    expected = shapely.distance(flattened(one), flattened(other))
    assert (expected == 0).sum() > 50
    assert curves(one).gap_to(curves(other)) == pytest.approx(expected, abs=3e-4)


def test_parallel_and_concentric_curves():
    one = [Segment.line(0j, 9 + 0j), circle(0j, 5)[0]]
    other = [Segment.line(3 + 2j, 5 + 2j), circle(0j, 3)[0]]
    assert curves(one).gap_to(curves(other)) == pytest.approx([2, 2])


def test_bounds_are_exact():
    segments = scattered(3, 300)
    assert pytest.approx(np.array([s.box() for s in segments])) == curves(segments).bounds().T


@pytest.mark.parametrize("count", [3, 17, 3000])
def test_the_tree_misses_nothing_within_its_reach(count):
    wall, asked = noisy(0, count).wall, [segment.moved(9 + 4j) for segment in scattered(4, 200)]
    expected = np.minimum(shapely.distance(flattened(asked), lines_of([wall])), 3)
    assert CurveTree(wall, 3).gaps(SegmentArrays.of(asked)) == pytest.approx(expected, abs=3e-4)
