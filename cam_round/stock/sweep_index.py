"""The planner's stock keeps each tool's cuts in a grid, and asks about many of them at once."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from cam_round.geometry.arrays import Flags, Floats, Indices, Points, SegmentArrays
from cam_round.geometry.distance import Curves
from cam_round.geometry.grid import Cell, cell_at, cells_in_box
from cam_round.geometry.segment import Segment
from cam_round.job.tools import Tool
from cam_round.stock.program import whole_curves

_CELL = 3  # tool radii across a cell of the index
_SAME_FLOOR = 1e-9  # mm


class Motion(Protocol):
    """A tool's tip on its way along a segment."""

    @property
    def segment(self) -> Segment:
        """Return its path in plan."""

    @property
    def start_z(self) -> float:
        """Return its height at the start."""

    @property
    def end_z(self) -> float:
        """Return its height at the end."""


class NearCuts(NamedTuple):
    """Holds some cuts. Everything within a cut's radius of its segment is gone above its floor."""

    floor: Floats
    radius: Floats
    curves: Curves
    segments: list[Segment]  # the same as `curves`

    @staticmethod
    def joined(parts: Sequence[NearCuts]) -> NearCuts:
        """Return the cuts of one or more sets together."""
        if len(parts) == 1:
            return parts[0]
        floors, radii, curves, segments = zip(*parts, strict=True)
        return NearCuts(
            np.concatenate(floors),
            np.concatenate(radii),
            Curves._make(map(np.concatenate, zip(*curves, strict=True))),
            list(itertools.chain.from_iterable(segments)),
        )

    def down_to(self, z: float) -> NearCuts:
        """Return the cuts whose floors are at or below a height."""
        kept: Flags = self.floor <= z + _SAME_FLOOR
        if kept.all():
            return self
        segments = list(itertools.compress(self.segments, kept.tolist()))
        which = kept.nonzero()[0]
        return NearCuts(self.floor[which], self.radius[which], self.curves.take(which), segments)

    def depths_at(self, points: Points | complex) -> Floats:
        """Return how far inside each cut a point lies, or a row of that for a column of points."""
        return self.radius - self.curves.distance_to(np.asarray(points))


class SweepIndex:
    """The cuts of one tool, in a grid. Of a segment cut at several levels, the lowest is kept."""

    def __init__(self, tool: Tool) -> None:
        # The cone under a pointed tool is not counted as cut, which errs on the safe side.
        self.tip, self.tool_number = tool.tip, tool.number
        self.radius = tool.radius_at(self.tip)
        self.cell = _CELL * self.radius
        self.unindexed: list[Sequence[Motion]] = []
        self._numbers: dict[Segment, int] = {}
        self._segments: list[Segment] = []
        self._floors: list[float] = []
        self._grid: dict[Cell, list[int]] = {}
        self._first, self._extent = 0j, 0.0  # All segments lie within the extent of this point.
        # The first `_tabled` rows hold the curves of that many segments. The rest is room to grow.
        self._table, self._tabled = np.empty((0, len(Curves._fields)), complex), 0

    def near(self, path: Sequence[Segment], reach: float) -> NearCuts | None:
        """Return the cuts that may come within reach of some segments, or None if none does."""
        self._index()
        reach += self.radius
        spacing = max(self.cell, reach)
        cells: dict[Cell, None] = {}
        for segment in path:
            margin = (reach + (self.cell + min(spacing, segment.length)) / 2) * (1 + 1j)
            for point in _points_on(segment, spacing):
                cells.update(dict.fromkeys(cells_in_box(point - margin, point + margin, self.cell)))
        found = set[int]().union(*(self._grid.get(cell, ()) for cell in cells))
        if not found:
            return None
        numbers = np.sort(np.fromiter(found, np.intp, len(found)))
        curves = self._curves(numbers)
        if len(path) == 1:
            distance = curves.distance_to(np.asarray(path[0].midpoint))
            kept = (distance < reach + path[0].length / 2).nonzero()[0]
            numbers, curves = numbers[kept], curves.take(kept)
        if not (listed := numbers.tolist()):
            return None
        floors = np.array([self._floors[number] for number in listed])
        segments = [self._segments[number] for number in listed]
        return NearCuts(floors, np.full(len(listed), self.radius), curves, segments)

    def may_reach(self, centre: complex, reach: float) -> bool:
        """Return False if no cut comes within reach of a point. True proves nothing."""
        if self.unindexed:
            self._index()
        return abs(centre - self._first) <= self._extent + self.radius + reach

    def _curves(self, numbers: Indices) -> Curves:
        """Return the curves of the segments with some numbers, which must be in rising order."""
        if numbers[-1] >= self._tabled:
            count = len(self._segments)
            if count > len(self._table):
                self._table = np.resize(self._table, (2 * count, len(Curves._fields)))
            new = whole_curves(SegmentArrays.of(self._segments[self._tabled :]))
            self._table[self._tabled : count], self._tabled = np.transpose(new), count
        middle, heading, curvature, tip = self._table[numbers].T
        return Curves(middle, heading, curvature.real, tip)

    def _index(self) -> None:
        for move in itertools.chain.from_iterable(self.unindexed):
            segment = move.segment
            # A ramp counts at its high end, and a plunge at its low one.
            floor = (max if segment.length else min)(move.start_z, move.end_z) + self.tip
            if floor >= 0:
                continue
            number = self._numbers.setdefault(segment, len(self._segments))
            if number == len(self._segments):
                self._first = self._first if number else segment.start
                self._extent = max(self._extent, abs(segment.start - self._first) + segment.length)
                self._segments.append(segment)
                self._floors.append(floor)
                for point in _points_on(segment, self.cell):
                    self._grid.setdefault(cell_at(point, self.cell), []).append(number)
            elif floor < self._floors[number]:
                self._floors[number] = floor
        self.unindexed.clear()


def _points_on(segment: Segment, spacing: float) -> list[complex]:
    """Return points such that all of the segment is within half the spacing of one of them."""
    count = math.floor(segment.length / spacing) + 1
    return [segment.point_at(segment.length * (n + 0.5) / count) for n in range(count)]
