"""A whole job's moves as arrays, for finding out what they do to the stock."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cam_round.geometry.arrays import Flags, Floats, Indices, Points, SegmentArrays
from cam_round.geometry.distance import Curves

ROW = 1 << 24  # between the keys of cells that lie side by side


class Program(NamedTuple):
    """One entry for each move between known places, through all files, in millimetres."""

    plan: SegmentArrays
    start_z: Floats
    end_z: Floats
    rapid: Flags
    feed: Floats  # mm/min; 0 for a rapid
    step: Indices  # counted from 0 in cutting order
    file: Indices  # counted from 0
    line: Indices  # of that file, from 1; 0 where the moves were never written
    radius: Floats  # of the tool
    tip: Floats  # the length of a drill's point

    @property
    def cutting(self) -> Flags:
        """The moves at a feed that go below the stock top."""
        return ~self.rapid & (np.minimum(self.start_z, self.end_z) < 0)

    def below(self, moves: Indices, height: Floats | float) -> SegmentArrays:
        """In plan, the part of each move that is no higher than a height which it reaches."""
        return parts_of(self.plan, moves, *self.span_below(moves, height))

    def span_below(self, moves: Indices, height: Floats | float) -> tuple[Floats, Floats]:
        """The distances along each move between which that part lies."""
        top, length = self.start_z[moves], self.plan.length[moves]
        drop = top - self.end_z[moves]
        meeting = length * np.clip((top - height) / np.where(drop == 0, 1, drop), 0, 1)
        return np.where(drop > 0, meeting, 0.0), np.where(drop < 0, meeting, length)


def parts_of(plan: SegmentArrays, which: Indices, begin: Floats, finish: Floats) -> SegmentArrays:
    """Each chosen segment between two distances along it."""
    start, end, tangent, curvature, length = plan.take(which)
    late, early = np.flatnonzero(begin > 0), np.flatnonzero(finish < length)
    start[late] = plan.points_at(which[late], begin[late])
    tangent[late] = plan.tangents_at(which[late], begin[late])
    end[early] = plan.points_at(which[early], finish[early])
    return SegmentArrays(start, end, tangent, curvature, finish - begin)


def whole_curves(plan: SegmentArrays) -> Curves:
    """One curve for each segment."""
    quarter = plan.curvature * plan.length / 4
    turn = np.exp(1j * quarter)
    tip = plan.length / 2 * np.sinc(quarter / np.pi) * turn
    return Curves(plan.start + plan.tangent * tip, plan.tangent * turn**2, plan.curvature, tip)


def alike(*columns: Floats | Indices) -> tuple[Indices, Indices]:
    """An order in which equal rows stand together as they came, and each one's group in it."""
    mixed = sum(column * np.sqrt(number + 1.7) for number, column in enumerate(columns))
    order = np.argsort(mixed, kind="stable")
    differs = np.zeros(len(order), bool)
    for column in columns:
        ordered = column[order]
        differs[1:] |= ordered[1:] != ordered[:-1]
    return order, np.cumsum(differs)


def spaced(lengths: Floats, spacing: Floats | float) -> Flags:
    """All items at least a spacing long, and of a run of shorter ones, one to each spacing."""
    chosen: Flags = np.diff(np.floor(np.cumsum(lengths / spacing)), prepend=-1) > 0
    return chosen


def cell_keys(points: Points, size: float) -> Indices:
    """A number for the square of a grid that each point is in, which far squares may share."""
    cells = points / size + (0.37 + 0.41j)  # off the round numbers that drawings are full of
    return np.floor(cells.real).astype(np.intp) * ROW + np.floor(cells.imag).astype(np.intp)
