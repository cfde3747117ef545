"""A short piece of a tab's flank joins the neighbour that keeps the tool above the tab."""

import itertools

import pytest

from cam_round.geometry.segment import Segment
from cam_round.toolpath.model import Move
from cam_round.toolpath.motion.long_stretches import long_stretches
from cam_round.toolpath.walls.long_moves import MoveLimits


def test_a_short_flank_is_spread_over_the_floor_and_not_over_the_tab():
    knots = [(0, -2.0), (3, -2.0), (3.03, -2.03), (7, -2.03)]
    moves = [
        Move("cut", Segment.line(complex(x0), complex(x1)), z0, z1, 600, "outline")
        for (x0, z0), (x1, z1) in itertools.pairwise(knots)
    ]
    stretches = long_stretches(moves, MoveLimits(0.1, 1, 0.2, 0.002))
    assert [(path[-1].end, own[-1].end_z) for own, path in stretches] == [
        (3, -2),
        (pytest.approx(7), -2.03),
    ]
    assert min(segment.length for _, path in stretches for segment in path) >= 0.1
