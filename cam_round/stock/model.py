"""The planner's model of the stock knows, for each height, what is cleared down to there.

Regions are built only where they are asked about, from the cuts near by, since most of a program
never needs one.
"""

from __future__ import annotations

import bisect
import math
from collections.abc import Container, Hashable, Iterable, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.geometry.arrays import path_line
from cam_round.geometry.segment import Segment
from cam_round.geometry.tolerances import STOCK_CHORD_ERROR, STOCK_FILM
from cam_round.job.tools import Tool
from cam_round.stock.sweep_index import Motion, NearCuts, SweepIndex

_FEW_SEGMENTS = 8  # for more, one union of all the cuts near by is quicker
_FEW_SOURCES = 16  # of more, most are far from any one place
_MOST_SHAPES = 5000  # kept for the next question, which is mostly about the same place
_MOST_STEPS = 40  # along a path, before polygons are quicker
_COMPASS = np.array([[1], [1j], [-1], [-1j]])


class Stock:
    """A solid below Z0, less the cuts that it is told of. It never shows too little stock."""

    def __init__(self) -> None:
        self._cuts: dict[Hashable, SweepIndex] = {}
        self._shapes: dict[tuple[Segment, float], BaseGeometry] = {}

    def remove(self, moves: Sequence[Motion], tool: Tool, source: Hashable) -> None:
        """Take away what a tool sweeps. All the moves of one source must use the same tool."""
        self._cuts.setdefault(source, SweepIndex(tool)).unindexed.append(moves)

    def has_cuts_of(self, sources: Iterable[Hashable]) -> bool:
        """Return whether any of some sources has made a move."""
        return any(source in self._cuts for source in sources)

    def sources_before_loading(self, tool: Tool) -> frozenset[Hashable]:
        """Return the sources that came before the last tool change, if this tool cuts next."""
        sources = list(self._cuts)
        while sources and self._cuts[sources[-1]].tool_number == tool.number:
            sources.pop()
        return frozenset(sources)

    def top_along(
        self, path: Sequence[Segment], radius: float, ignoring: Container[Hashable] = ()
    ) -> float:
        """Return the highest stock under a tool on some segments, which need not be joined."""
        if not (near := self._near(path, radius, ignoring)):
            return 0.0
        floors: list[float] = sorted(set(near.floor.tolist()))
        first = bisect.bisect_left(
            floors, True, key=lambda z: self._covers(near.down_to(z), path, radius)
        )
        return floors[first] if first < len(floors) else 0.0

    def top_at(self, point: complex, radius: float, ignoring: Container[Hashable] = ()) -> float:
        """Return the height of the highest stock under a tool at one place."""
        return self.top_along((Segment.line(point, point),), radius, ignoring)

    def is_clear(self, path: Sequence[Segment], radius: float, z: float) -> bool:
        """Return whether a tool whose tip is at a height meets no stock on some segments."""
        if z >= 0:
            return True
        near = self._near(path, radius, ())
        return near is not None and self._covers(near.down_to(z), path, radius)

    def cleared_stretches(
        self, line: Segment, radius: float, z: float
    ) -> list[tuple[float, float]]:
        """Return the ranges of distance along a line that earlier cuts cleared to a height."""
        if not (near := self._near((line,), STOCK_FILM, ())):
            return []
        found: list[tuple[float, float]] = []
        near = near.down_to(z)
        for segment, reach in zip(near.segments, near.radius.tolist(), strict=True):
            ends = [(at - line.start) / line.tangent for at in (segment.start, segment.end)]
            if not segment.curvature and all(
                abs(x.imag) + radius < reach + STOCK_FILM for x in ends
            ):
                begin, finish = sorted(min(max(x.real, 0.0), line.length) for x in ends)
                found.append((begin, finish))
        merged: list[tuple[float, float]] = []
        for begin, finish in sorted(found):
            if merged and begin <= merged[-1][1] + STOCK_FILM:
                begin, finish = merged[-1][0], max(merged.pop()[1], finish)
            merged.append((begin, finish))
        return merged

    def _near(
        self, path: Sequence[Segment], reach: float, ignoring: Container[Hashable]
    ) -> NearCuts | None:
        indexes = [index for source, index in self._cuts.items() if source not in ignoring]
        if path and len(indexes) > _FEW_SOURCES:
            centre = path[0].start
            around = reach + max(abs(segment.start - centre) + segment.length for segment in path)
            indexes = [index for index in indexes if index.may_reach(centre, around)]
        parts = [near for index in indexes if (near := index.near(path, reach))]
        return NearCuts.joined(parts) if parts else None

    def _covers(self, cuts: NearCuts, path: Sequence[Segment], radius: float) -> bool:
        if not cuts.segments:
            return False
        radius = max(radius - STOCK_FILM, radius / 2)
        if len(path) <= _FEW_SEGMENTS:
            return all(
                _runs_in(cuts, segment, radius) or self._cover(cuts, segment, radius)
                for segment in path
            )
        cleared = shapely.union_all(list(map(self._shape, cuts.segments, cuts.radius.tolist())))
        shapely.prepare(cleared)
        return all(cleared.covers(swept_shape(segment, radius)) for segment in path)

    def _cover(self, cuts: NearCuts, segment: Segment, radius: float) -> bool:
        """Return whether the cuts cover a tool's way along a segment.

        Each round picks a point that is not yet covered, and subtracts the cut that holds it
        deepest.
        """
        point = segment.midpoint
        if cuts.depths_at(point + radius * _COMPASS).max(axis=1).min() <= 0:
            return False
        used: list[int] = []
        left = swept_shape(segment, radius)
        while True:
            depths = cuts.depths_at(point)
            depths[used] = 0
            if depths[deepest := int(depths.argmax())] <= 0:
                return False
            used.append(deepest)
            left = left.difference(self._shape(cuts.segments[deepest], float(cuts.radius[deepest])))
            if left.is_empty:
                return True
            point = complex(*shapely.get_coordinates(left.point_on_surface())[0])

    def _shape(self, segment: Segment, radius: float) -> BaseGeometry:
        if (segment, radius) not in self._shapes:
            if len(self._shapes) == _MOST_SHAPES:
                self._shapes.clear()
            self._shapes[segment, radius] = swept_shape(segment, radius)
        return self._shapes[segment, radius]


def swept_shape(segment: Segment, radius: float) -> BaseGeometry:
    """Return the shape that a tool covers along a segment, to within STOCK_CHORD_ERROR."""
    chords = math.ceil(math.pi / 2 * math.sqrt(radius / (8 * STOCK_CHORD_ERROR)))
    return path_line((segment,), STOCK_CHORD_ERROR).buffer(radius, quad_segs=chords)


def _runs_in(cuts: NearCuts, segment: Segment, radius: float) -> bool:
    """Return True if every step along a segment stays within some cut. False proves nothing."""
    along = 0.0
    for _ in range(_MOST_STEPS):
        spare = float(cuts.depths_at(segment.point_at(along)).max()) - radius
        along += spare
        if spare >= 0 and along >= segment.length:
            return True
        if spare < segment.length / _MOST_STEPS:
            break
    return False
