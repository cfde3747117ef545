"""The stretches of a rim that sweeps cover, against closed forms."""

import numpy as np
import pytest

from cam_round.geometry.arrays import SegmentArrays
from cam_round.geometry.segment import Segment
from cam_round.stock.program import whole_curves
from cam_round.stock.rims import Rims, Sweeps, angle_in_stock, unswept_spans, within_reach

# The rim has a radius of 2 round the origin, and heads along +x.
RIM = Rims._make(np.array([field]) for field in (0j, 1 + 0j, 2.0, -1.0, 0, 0.0))


def bands(*heights, radius=1.0):
    """Return the sweeps of lines that run along x at some values of y."""
    lines = SegmentArrays.of([Segment.line(-9 + y * 1j, 9 + y * 1j) for y in heights])
    count = len(heights)
    return Sweeps(np.zeros(count, np.intp), whole_curves(lines), np.full(count, radius))


@pytest.mark.parametrize(
    ("heights", "spans"),
    [
        ((5,), [-90, 90]),
        ((2,), [-90, 30]),
        ((0,), [-90, -30, 30, 90]),
        ((2, -2), [-30, 30]),
        ((1.5, 0, -1.5), []),
        (np.linspace(2, 2.9, 40), [-90, 30]),  # So many are tried nearest first.
    ],
)
def test_the_stretches_that_bands_leave(heights, spans):
    _, begin, finish = unswept_spans(RIM, bands(*heights))
    assert np.degrees(np.column_stack([begin, finish]).ravel()) == pytest.approx(spans)
    total = sum(spans[1::2]) - sum(spans[::2])
    assert np.degrees(angle_in_stock(RIM, bands(*heights))) == pytest.approx([total])


def test_short_sweeps_are_dropped_only_if_they_are_clear_of_the_front_half():
    starts = [-2.5 + 0j, -0.9 + 2j, 2.5 + 0j, 0j, 3.5 + 0j]
    lines = SegmentArrays.of([Segment.line(start, start + 0.2) for start in starts])
    kept = within_reach(RIM, Sweeps(np.zeros(5, np.intp), whole_curves(lines), np.ones(5)))
    assert kept.path.middle == pytest.approx([-0.8 + 2j, 2.6])


def test_each_rim_meets_only_its_own_sweeps():
    rims = RIM.take(np.zeros(3, np.intp))
    sweeps = bands(2, 0)._replace(rim=np.array([0, 2]))
    assert np.degrees(angle_in_stock(rims, sweeps)) == pytest.approx([120, 180, 120])
