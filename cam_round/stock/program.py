"""A whole job's moves as arrays, for finding out what they do to the stock."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cam_round.geometry.arrays import Flags, Floats, Indices, SegmentArrays
from cam_round.geometry.distance import Curves
from cam_round.stock.tool_shapes import ToolShapes


class Program(NamedTuple):
    """Holds an entry for each move between known places, through all files, in millimetres."""

    plan: SegmentArrays
    start_z: Floats
    end_z: Floats
    rapid: Flags
    feed: Floats  # mm/min; 0 for a rapid
    step: Indices  # counted from 0 in cutting order
    file: Indices  # counted from 0
    line: Indices  # of that file, from 1; 0 where the moves were never written
    tool: ToolShapes

    @property
    def radius(self) -> Floats:
        """The full radius of each move's tool."""
        return self.tool.radius

    @property
    def tip(self) -> Floats:
        """The length of the point of each move's tool, which is 0 for an end mill."""
        return self.tool.tip

    @property
    def cutting(self) -> Flags:
        """Whether each move is at a feed and goes below the stock top."""
        return ~self.rapid & (np.minimum(self.start_z, self.end_z) < 0)

    def source_of(self, move: int) -> tuple[int, int]:
        """Return the file and the line that a move comes from."""
        return int(self.file[move]), int(self.line[move])

    def below(self, moves: Indices, height: Floats | float) -> SegmentArrays:
        """Return the part of each move that is at or below a height, which it must reach."""
        return parts_of(self.plan, moves, *self.span_below(moves, height))

    def span_below(self, moves: Indices, height: Floats | float) -> tuple[Floats, Floats]:
        """Return the distances along each move between which it is at or below a height."""
        top, length = self.start_z[moves], self.plan.length[moves]
        drop = top - self.end_z[moves]
        meeting = length * np.clip((top - height) / np.where(drop == 0, 1, drop), 0, 1)
        return np.where(drop > 0, meeting, 0.0), np.where(drop < 0, meeting, length)


def parts_of(plan: SegmentArrays, which: Indices, begin: Floats, finish: Floats) -> SegmentArrays:
    """Return the part of each chosen segment between two distances along it."""
    start, end, tangent, curvature, length = plan.take(which)
    late, early = np.flatnonzero(begin > 0), np.flatnonzero(finish < length)
    start[late] = plan.points_at(which[late], begin[late])
    tangent[late] = plan.tangents_at(which[late], begin[late])
    end[early] = plan.points_at(which[early], finish[early])
    return SegmentArrays(start, end, tangent, curvature, finish - begin)


def whole_curves(plan: SegmentArrays) -> Curves:
    """Return each segment as one curve, without splitting it."""
    quarter = plan.curvature * plan.length / 4
    turn = np.exp(1j * quarter)
    tip = plan.length / 2 * np.sinc(quarter / np.pi) * turn
    return Curves(plan.start + plan.tangent * tip, plan.tangent * turn**2, plan.curvature, tip)


def group_equal_rows(*columns: Floats | Indices) -> tuple[Indices, Indices]:
    """Return an order that brings equal rows together, and the group of each row in that order.

    The rows of a group keep their original order. Sorting by one weighted sum of the columns is
    much quicker than sorting by each, and a chance tie can only split a group, never merge two.
    """
    mixed = sum(column * np.sqrt(number + 1.7) for number, column in enumerate(columns))
    order = np.argsort(mixed, kind="stable")
    differs = np.zeros(len(order), bool)
    for column in columns:
        ordered = column[order]
        differs[1:] |= ordered[1:] != ordered[:-1]
    return order, np.cumsum(differs)


def evenly_spaced(lengths: Floats, spacing: Floats | float) -> Flags:
    """Choose every item that is a spacing long, and one for each spacing among shorter ones."""
    chosen: Flags = np.diff(np.floor(np.cumsum(lengths / spacing)), prepend=-1) > 0
    return chosen
