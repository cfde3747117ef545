"""Miters: tangent lines in place of the arcs that roll round a wall's sharp corners."""

from __future__ import annotations

import cmath
import itertools
import math
from typing import NamedTuple

import numpy as np
import shapely

from cam_round.geometry.arrays import SegmentArrays, Shapes, as_shapes, as_xy, owners
from cam_round.geometry.distance import CurveTree
from cam_round.geometry.region import Region
from cam_round.geometry.segment import Segment
from cam_round.geometry.tolerances import MITER_TIE, SAME_DIRECTION

_LEAST_POINT = 1e-3  # a miter that stands out less from its arc is not worth two moves
_MOST_POINTS = 8  # with more, a miter is its arc in all but name


class _Miter(NamedTuple):
    roll: Segment
    points: int  # how many sharp turns it makes

    @property
    def reach(self) -> float:
        """Return how far the miter's points lie from the corner."""
        half = abs(self.roll.sweep) / (2 * self.points)
        return (
            self.roll.radius / math.cos(half) if half < math.pi / 2 - SAME_DIRECTION else math.inf
        )

    def vertices(self) -> list[complex]:
        roll, centre = self.roll, self.roll.centre
        first, step = 1j * roll.tangent * self.reach, roll.sweep / self.points
        tips = [centre + first * cmath.rect(1, (i + 0.5) * step) for i in range(self.points)]
        return [roll.start, *tips, roll.end]

    def lines(self) -> list[Segment]:
        return list(itertools.starmap(Segment.line, itertools.pairwise(self.vertices())))


def miter_loops(loops: Region, walls: Region, clearance: float, limit: float) -> Region:
    """Return the loops with their corner arcs mitered, as far as the limit and neighbours allow."""
    rolls = [segment for loop in loops for segment in loop if _is_roll(segment, clearance)]
    pending = [miter for roll in rolls if (miter := _within_limit(roll, 1, limit))]
    if not pending:
        return loops
    obstacles = _Obstacles(loops, walls, clearance)
    placed: list[_Miter] = []
    while pending:
        # A miter's next form can stand out where this one does not, so all are compared again.
        blocked = obstacles.block(pending, placed)
        placed += [miter for miter, stuck in zip(pending, blocked, strict=True) if not stuck]
        retried = itertools.compress(pending, blocked)
        shorter = (_within_limit(miter.roll, miter.points + 1, limit) for miter in retried)
        pending = [miter for miter in shorter if miter]
    lines = {miter.roll: miter.lines() for miter in placed}
    return tuple(tuple(new for old in loop for new in lines.get(old, (old,))) for loop in loops)


def _is_roll(segment: Segment, clearance: float) -> bool:
    """Return whether an arc rolls round a corner. One beside a drawn curve would be wider."""
    return segment.curvature < 0 and abs(segment.radius - clearance) < MITER_TIE


def _within_limit(roll: Segment, fewest: int, limit: float) -> _Miter | None:
    for points in range(fewest, _MOST_POINTS + 1):
        miter = _Miter(roll, points)
        if miter.reach <= limit + MITER_TIE:
            return miter if miter.reach - roll.radius >= _LEAST_POINT else None
    return None


class _Obstacles:
    def __init__(self, loops: Region, walls: Region, clearance: float) -> None:
        self._walls = CurveTree([segment for wall in walls for segment in wall], clearance)
        self._clearance = clearance
        # Whatever else bounds the loops lies at the clearance from a wall.
        turns = [segment for loop in loops for segment in loop if segment.curvature > 0]
        self._turns = CurveTree(turns, MITER_TIE) if turns else None
        starts = np.array([loop[0].start for loop in loops])
        self._loops = shapely.STRtree(as_shapes(starts))

    def block(self, miters: list[_Miter], placed: list[_Miter]) -> list[bool]:
        """Return which miters come too near a wall, a turn, an island or another miter."""
        lines, owner = SegmentArrays.of_paths([miter.lines() for miter in miters])
        blocked = np.zeros(len(miters), bool)
        blocked[owner[self._walls.gaps(lines) < self._clearance - MITER_TIE]] = True
        if self._turns:  # moved slightly right, a line misses the turns that it only joins
            beside = lines._replace(start=lines.start - 1j * MITER_TIE * lines.tangent)
            blocked[owner[self._turns.gaps(beside) < MITER_TIE / 8]] = True
        caps = _caps(miters + placed)
        blocked[self._loops.query(caps[: len(miters)], "intersects")[0]] = True
        rivals = np.flatnonzero(np.append(~blocked, np.ones(len(placed), bool)))
        free = np.flatnonzero(~blocked)
        one, other = shapely.STRtree(caps[rivals]).query(caps[free], "intersects")
        blocked[free[one[free[one] != rivals[other]]]] = True
        return [bool(flag) for flag in blocked]


def _caps(miters: list[_Miter]) -> Shapes:
    """Return the polygon under each miter, shrunk so that miters that only touch do not meet."""
    rings = []
    for miter in miters:
        vertices = miter.vertices()
        inside = (miter.roll.start + miter.roll.end + 2 * miter.roll.midpoint) / 4
        centre, shrink = miter.roll.centre, 1 - MITER_TIE / miter.roll.radius
        rings.append(
            [centre + (inside + (v - inside) * shrink - centre) * shrink for v in vertices]
        )
    points = as_xy(np.array([point for ring in rings for point in ring]))
    return np.asarray(shapely.polygons(shapely.linearrings(points, indices=owners(rings))))
