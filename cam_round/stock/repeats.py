"""Which cuts only repeat others at another level, so that the load is measured once for all."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cam_round.geometry.arrays import Flags, Floats, Indices
from cam_round.stock.program import Program, group_equal_rows

_SAME_PLACE = 1e-6  # mm
_SAME_DEPTH = 0.004  # mm; levels that were equal differ by less than this once they are printed
_JOINED = 0.001  # mm
_CORNER = 0.2  # radians


class Runs(NamedTuple):
    """Holds some sideways moves laid end to end. A run of them is one smooth, unbroken cut."""

    moves: Indices
    ends: Floats  # the distance at the end of each move, counted through all of them
    begin: Floats  # the distance at the start of each run
    finish: Floats
    first: Indices  # the position in `moves` of each run's first move

    @staticmethod
    def of(program: Program, moves: Indices) -> Runs:
        """Return the runs of some moves, which must be in order and have a length in plan."""
        plan = program.plan.take(moves)
        turn = np.abs(np.angle(plan.tangent * np.roll(plan.end_tangents(), 1).conj()))
        slope = (program.end_z - program.start_z)[moves] / plan.length
        dip = np.abs(np.arctan(slope) - np.roll(np.arctan(slope), 1))
        apart = np.abs(plan.start - np.roll(plan.end, 1)) > _JOINED
        apart |= np.diff(moves, prepend=-2) > 1
        first = np.flatnonzero(apart | (np.maximum(turn, dip) > _CORNER))
        ends = np.cumsum(plan.length)
        begin = np.append(0.0, ends)[first]
        return Runs(moves, ends, begin, np.append(begin[1:], ends[-1:]), first)

    def locate(self, distance: Floats) -> tuple[Indices, Floats]:
        """Return the move at each distance, and how far along that move the place is."""
        at = np.minimum(np.searchsorted(self.ends, distance), len(self.ends) - 1)
        return self.moves[at], distance - np.append(0.0, self.ends)[at]


def standing_for(program: Program, wanted: Flags, *also_equal: Floats) -> Indices:
    """Return, for each wanted move, the move whose load is at least its own. Others get -1.

    Two moves are repeats if they are the same in plan, go equally far below the last such move,
    and have had the same cuts made since that one. The later stands for both, because the stock
    can only be wider further down. They must also agree in each of `also_equal`.
    """
    cuts = np.flatnonzero(program.cutting)
    start, end, _, curvature, _ = program.plan.take(cuts)
    top, bottom = program.start_z[cuts], program.end_z[cuts]
    place = (start.real, start.imag, end.real, end.imag, curvature, program.radius[cuts])
    rounded = [np.round(column / _SAME_PLACE + 0.13) for column in place]
    order, group = group_equal_rows(*rounded, np.sign(top - bottom))
    shape = np.empty(len(cuts), np.intp)
    shape[order] = group
    previous = np.full(len(cuts), -1)
    previous[order[1:]] = np.where(np.diff(group) == 0, order[:-1], -1)

    # Each shape has a random weight, so equal sums mean equal sets of cuts.
    weights = np.random.default_rng(0).integers(1, 2**31, len(cuts) + 1)[shape]
    total = np.cumsum(weights)
    since = np.where(previous < 0, -1, total - total[previous])
    drops = [np.where(previous < 0, 0.0, z[previous] - z) for z in (top, bottom)]
    since = np.where(np.minimum(*drops) > _SAME_DEPTH, since, -1 - np.arange(len(cuts)))

    own = np.flatnonzero(wanted[cuts])
    keys = [shape, since, program.step[cuts], *(np.round(d / _SAME_DEPTH + 0.13) for d in drops)]
    keys += [column[cuts] for column in also_equal]
    order, group = group_equal_rows(*(column[own] for column in keys))
    lasts = order[np.flatnonzero(np.diff(group, append=-1))]
    stands_for = np.full(len(wanted), -1)
    stands_for[cuts[own[order]]] = cuts[own[lasts]][group]
    return stands_for
