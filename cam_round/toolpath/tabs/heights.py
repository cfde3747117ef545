"""A tool may go down to the top of a tab that it overlaps, and at 45 degrees from there.

The limit depends on the tool's place alone, so every pass of every tool keeps every tab.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence

import shapely

from cam_round.geometry.arrays import loop_polygons
from cam_round.geometry.grid import cell_at, cells_in_box
from cam_round.geometry.segment import Segment
from cam_round.geometry.tolerances import ROUND_OFF, TAB_EDGE
from cam_round.stock.tab import Tab

_STEPS_PER_RADIUS = 16  # between steps this close, a pass can graze radius / 2000 of a tab

Knot = tuple[float, float]  # a distance along a segment, and a height


class TabHeights:
    """The limits on a tool's height from the tabs that stand above one step's floor."""

    def __init__(self, tabs: Sequence[Tab], radius: float, floor: float) -> None:
        self.tabs = [tab for tab in tabs if tab.top > floor]
        self.highest = max((tab.top for tab in self.tabs), default=-math.inf)
        self._radius, self._floor = radius, floor
        self._reach = radius + self.highest - floor
        self._index = shapely.STRtree(loop_polygons([tab.outline for tab in self.tabs], 1.0))
        self._knots: dict[Segment, list[Knot]] = {}
        # A segment that is shorter than the reach and starts outside these cells is near no tab.
        margin, bounds = 2 * self._reach * (1 + 1j), shapely.bounds(self._index.geometries)
        self._cells = {
            cell
            for low, high in bounds.view(complex).tolist()
            for cell in cells_in_box(low - margin, high + margin, self._reach)
        }

    def lowest_at(self, point: complex) -> float:
        """Return the lowest height allowed at a point: the step's floor, or more beside a tab."""
        return self._lowest(point, self._near(Segment.line(point, point)))

    def meet(self, path: Sequence[Segment]) -> bool:
        """Return whether a path has to rise over a tab anywhere."""
        return bool(self.tabs) and any(map(self._limit, path))

    def over(self, segment: Segment, start_z: float, end_z: float) -> list[Knot]:
        """Return the knots of an even slope along a segment, lifted wherever a tab is near."""
        knots = [(0.0, start_z), (segment.length, end_z)]
        if min(start_z, end_z) >= self.highest or not (limit := self._limit(segment)):
            return knots
        slope = (end_z - start_z) / segment.length
        rises = [round(z - start_z - slope * along, 9) for along, z in limit]
        inner = []
        for ((before, _), (stop, z)), (was, rise) in zip(
            itertools.pairwise(limit), itertools.pairwise(rises), strict=True
        ):
            if was * rise < 0:
                meeting = before + (stop - before) * was / (was - rise)
                inner.append((meeting, start_z + slope * meeting))
            if rise >= 0 and stop < segment.length:
                inner.append((stop, z))
        ends = [(at, z if rises[n] > 0 else knots[n][1]) for n in (0, -1) for at, z in [limit[n]]]
        return [ends[0], *inner, ends[1]]

    def _limit(self, segment: Segment) -> list[Knot]:
        """Return the lowest heights allowed along a segment, or nothing if no tab is near."""
        if segment not in self._knots:
            near = self._near(segment)
            edges = {along for tab in near for along in self._crossings(segment, tab)}
            stops = sorted(edges | {0.0, segment.length}) if near else []
            knots = [(at, self._lowest(segment.point_at(at), near)) for at in stops]
            self._knots[segment] = knots if any(z > self._floor for _, z in knots) else []
        return self._knots[segment]

    def _near(self, segment: Segment) -> list[Tab]:
        if not self.tabs:
            return []
        if segment.length < self._reach and cell_at(segment.start, self._reach) not in self._cells:
            return []
        (left, bottom, right, top), reach = segment.box(), self._reach
        box = shapely.box(left - reach, bottom - reach, right + reach, top + reach)
        return [self.tabs[index] for index in sorted(self._index.query(box).tolist())]

    def _lowest(self, point: complex, tabs: Sequence[Tab]) -> float:
        lowest = self._floor
        for tab in tabs:
            gap = tab.distance_to(point) - self._radius
            z = tab.top if gap < TAB_EDGE else tab.top - gap
            lowest = z if z > lowest + TAB_EDGE else lowest
        return lowest

    def _crossings(self, segment: Segment, tab: Tab) -> Iterator[float]:
        """Yield the distances at which a tab's top, or the foot of its flank, begins or ends."""
        for distance in (self._radius, self._radius + tab.top - self._floor):
            at, gap = 0.0, tab.distance_to(segment.start) - distance
            while at < segment.length:
                # The gap changes no faster than the tool moves, so no crossing is stepped over.
                stop = min(at + max(abs(gap), self._radius / _STEPS_PER_RADIUS), segment.length)
                then = tab.distance_to(segment.point_at(stop)) - distance
                if (gap < 0) != (then < 0):
                    yield _crossing(segment, tab, distance, (at, gap), (stop, then))
                at, gap = stop, then


def _crossing(segment: Segment, tab: Tab, distance: float, low: Knot, high: Knot) -> float:
    """Find one crossing by secants, which are exact on a line, and by halving in between."""
    for step in range(60):
        share = 0.5 if step % 2 else low[1] / (low[1] - high[1])
        at = low[0] + (high[0] - low[0]) * share
        gap = tab.distance_to(segment.point_at(at)) - distance
        if abs(gap) < max(TAB_EDGE / 100, ROUND_OFF):
            break
        low, high = ((at, gap), high) if (gap < 0) == (low[1] < 0) else (low, (at, gap))
    return at
