"""The planner's model of the stock knows, for each height, what is cleared down to there.

Regions are built only where they are asked about, from the cuts near by, since most of a program
never needs one.
"""

from __future__ import annotations

import bisect
import itertools
import math
from collections.abc import Container, Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple, Protocol

import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.geometry.arrays import path_line
from cam_round.geometry.grid import Cell, cell_at, cells_in_box
from cam_round.geometry.segment import Segment
from cam_round.geometry.tolerances import STOCK_CHORD_ERROR, STOCK_FILM
from cam_round.job.tools import Tool

_CELL = 3  # tool radii across a cell of the index
_FEW_SEGMENTS = 8  # for more, one union of all the cuts near by is quicker
_MOST_SHAPES = 5000  # kept for the next question, which is mostly about the same place
_MOST_STEPS = 40  # along a path, before polygons are quicker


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


class Sweep(NamedTuple):
    """One cut: everything within a radius of a segment is gone above a floor."""

    floor: float
    segment: Segment
    radius: float


class Stock:
    """A solid below Z0, less the cuts that it is told of. It never shows too little stock."""

    def __init__(self) -> None:
        self._cuts: dict[Hashable, _SweepIndex] = {}
        self._shapes: dict[tuple[Segment, float], BaseGeometry] = {}

    def remove(self, moves: Sequence[Motion], tool: Tool, source: Hashable) -> None:
        """Take away what a tool sweeps. All the moves of one source must use the same tool."""
        self._cuts.setdefault(source, _SweepIndex(tool)).unindexed.append(moves)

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
        near = sorted(self._near(path, radius, ignoring), key=lambda sweep: sweep.floor)
        floors = sorted({sweep.floor for sweep in near})
        first = bisect.bisect_left(
            floors, True, key=lambda z: self._covers(_down_to(near, z), path, radius)
        )
        return floors[first] if first < len(floors) else 0.0

    def top_at(self, point: complex, radius: float, ignoring: Container[Hashable] = ()) -> float:
        """Return the height of the highest stock under a tool at one place."""
        return self.top_along((Segment.line(point, point),), radius, ignoring)

    def is_clear(self, path: Sequence[Segment], radius: float, z: float) -> bool:
        """Return whether a tool whose tip is at a height meets no stock on some segments."""
        return z >= 0 or self._covers(_down_to(self._near(path, radius, ()), z), path, radius)

    def cleared_stretches(
        self, line: Segment, radius: float, z: float
    ) -> list[tuple[float, float]]:
        """Return the ranges of distance along a line that earlier cuts cleared to a height."""
        found: list[tuple[float, float]] = []
        for _, segment, reach in _down_to(self._near((line,), STOCK_FILM, ()), z):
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
    ) -> Iterator[Sweep]:
        for source, cuts in self._cuts.items():
            if source not in ignoring:
                yield from cuts.near(path, reach)

    def _covers(self, sweeps: list[Sweep], path: Sequence[Segment], radius: float) -> bool:
        if not sweeps:
            return False
        radius = max(radius - STOCK_FILM, radius / 2)
        if len(path) <= _FEW_SEGMENTS:
            return all(_runs_in(sweeps, x, radius) or self._cover(sweeps, x, radius) for x in path)
        cleared = self._union(sweeps)
        shapely.prepare(cleared)
        return all(cleared.covers(swept_shape(segment, radius)) for segment in path)

    def _cover(self, sweeps: list[Sweep], segment: Segment, radius: float) -> bool:
        """Return whether the sweeps cover a tool's way along a segment.

        Each round picks a point that is not yet covered, and subtracts the sweep that holds it
        deepest.
        """
        middle = segment.midpoint
        for probe in (middle + radius * 1j**quarter for quarter in range(4)):
            if all(sweep.segment.distance_to(probe) >= sweep.radius for sweep in sweeps):
                return False
        unused, left, point = list(sweeps), swept_shape(segment, radius), middle
        while unused:
            depths = [sweep.radius - sweep.segment.distance_to(point) for sweep in unused]
            if max(depths) <= 0:
                break
            left = left.difference(self._shape(unused.pop(depths.index(max(depths)))))
            if left.is_empty:
                return True
            point = complex(*shapely.get_coordinates(left.point_on_surface())[0])
        return False

    def _union(self, sweeps: list[Sweep]) -> BaseGeometry:
        return shapely.union_all([self._shape(sweep) for sweep in sweeps])

    def _shape(self, sweep: Sweep) -> BaseGeometry:
        if sweep[1:] not in self._shapes:
            if len(self._shapes) == _MOST_SHAPES:
                self._shapes.clear()
            self._shapes[sweep[1:]] = swept_shape(*sweep[1:])
        return self._shapes[sweep[1:]]


def swept_shape(segment: Segment, radius: float) -> BaseGeometry:
    """Return the shape that a tool covers along a segment, to within STOCK_CHORD_ERROR."""
    chords = math.ceil(math.pi / 2 * math.sqrt(radius / (8 * STOCK_CHORD_ERROR)))
    return path_line((segment,), STOCK_CHORD_ERROR).buffer(radius, quad_segs=chords)


class _SweepIndex:
    """The cuts of one tool, in a grid. Of a segment cut at several levels, the lowest is kept."""

    def __init__(self, tool: Tool) -> None:
        # The cone under a pointed tool is not counted as cut, which errs on the safe side.
        self.tip, self.tool_number = tool.tip, tool.number
        self.radius = tool.radius_at(self.tip)
        self.cell = _CELL * self.radius
        self.unindexed: list[Sequence[Motion]] = []
        self._floors: dict[Segment, float] = {}
        self._grid: dict[Cell, list[Segment]] = {}

    def near(self, path: Sequence[Segment], reach: float) -> Iterator[Sweep]:
        self._index()
        reach += self.radius
        spacing = max(self.cell, reach)
        cells: dict[Cell, None] = {}
        for segment in path:
            margin = (reach + (self.cell + min(spacing, segment.length)) / 2) * (1 + 1j)
            for point in _points_on(segment, spacing):
                cells.update(dict.fromkeys(cells_in_box(point - margin, point + margin, self.cell)))
        found = dict.fromkeys(segment for cell in cells for segment in self._grid.get(cell, ()))
        middle, reach = path[0].midpoint, reach + path[0].length / 2
        for segment in found:
            if len(path) > 1 or segment.distance_to(middle) < reach:
                yield Sweep(self._floors[segment], segment, self.radius)

    def _index(self) -> None:
        for move in itertools.chain.from_iterable(self.unindexed):
            segment = move.segment
            # A ramp counts at its high end, and a plunge at its low one.
            floor = (max if segment.length else min)(move.start_z, move.end_z) + self.tip
            if floor < self._floors.get(segment, 0.0):
                if segment not in self._floors:
                    points = _points_on(segment, self.cell)
                    for cell in dict.fromkeys(cell_at(point, self.cell) for point in points):
                        self._grid.setdefault(cell, []).append(segment)
                self._floors[segment] = floor
        self.unindexed.clear()


def _points_on(segment: Segment, spacing: float) -> list[complex]:
    """Return points such that all of the segment is within half the spacing of one of them."""
    count = math.floor(segment.length / spacing) + 1
    return [segment.point_at(segment.length * (n + 0.5) / count) for n in range(count)]


def _down_to(sweeps: Iterable[Sweep], z: float) -> list[Sweep]:
    return [sweep for sweep in sweeps if sweep.floor <= z + 1e-9]


def _runs_in(sweeps: list[Sweep], segment: Segment, radius: float) -> bool:
    """Return True if every step along a segment stays within some sweep. False proves nothing."""
    along = 0.0
    for _ in range(_MOST_STEPS):
        point = segment.point_at(along)
        spare = max(sweep.radius - sweep.segment.distance_to(point) for sweep in sweeps) - radius
        along += spare
        if spare >= 0 and along >= segment.length:
            return True
        if spare < segment.length / _MOST_STEPS:
            break
    return False
