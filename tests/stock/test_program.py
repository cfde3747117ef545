"""The arrays of a program's moves, and the helpers that cut and group them."""

import math

import numpy as np
import pytest

from cam_round.geometry.arrays import SegmentArrays
from cam_round.geometry.segment import Segment
from cam_round.stock.program import evenly_spaced, group_equal_rows, parts_of, whole_curves
from tests.support.programs import program_of

HALF_CIRCLE = SegmentArrays.of([Segment.from_bulge(2 + 0j, -2 + 0j, 1)])


def test_only_feeds_below_the_stock_top_cut():
    program = program_of((0, 5, 0, 0), (5, 5, 1, -1), (5, 5, -1, 2), (5, 5, 2, -1))
    program = program._replace(rapid=np.array([False, False, False, True]))
    assert program.cutting.tolist() == [False, True, True, False]


def test_the_part_of_a_move_below_a_height():
    program = program_of((0, 20, 0, -4), (0, 20, -4, 0), (0, 20, -2, -2))
    parts = program.below(np.arange(3), -1.0)
    assert parts.start == pytest.approx([5, 0, 0])
    assert parts.end == pytest.approx([20, 15, 20])
    assert parts.length == pytest.approx([15, 15, 20])


def test_a_part_of_an_arc_stays_on_it():
    part = parts_of(HALF_CIRCLE, np.array([0]), np.array([math.pi]), np.array([1.5 * math.pi]))
    assert part.segment(0) == pytest.approx((2j, math.sqrt(2) * (1j - 1), -1, 0.5, math.pi / 2))


def test_a_segment_as_a_curve_keeps_its_ends():
    curves = whole_curves(HALF_CIRCLE)
    assert np.concatenate([curves.middle, *curves.ends()]) == pytest.approx([2j, 2, -2])


def test_equal_rows_are_grouped_in_their_original_order():
    order, group = group_equal_rows(np.array([1, 2, 1, 1, 2]), np.array([5.0, 5, 6, 5, 5]))
    groups = [order[group == number].tolist() for number in range(group.max() + 1)]
    assert sorted(groups) == [[0, 3], [1, 4], [2]]


def test_long_items_are_all_chosen_and_short_ones_thinned():
    lengths = np.array([1, 0.25, 0.25, 0.25, 0.25, 0.25, 3, 1])
    assert np.flatnonzero(evenly_spaced(lengths, 1.0)).tolist() == [0, 4, 6, 7]
