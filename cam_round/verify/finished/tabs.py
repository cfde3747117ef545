"""Finding tabs in the finished stock, and measuring them against those that were asked for.

A tab is a short stretch of a wall's path at which stock still stands above the floor. Its width is
measured along that path, just under the top that it should have.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from cam_round.errors import CamroundError, Notice, place
from cam_round.geometry.arrays import (
    Flags,
    Floats,
    Indices,
    Points,
    SegmentArrays,
    expand,
)
from cam_round.geometry.path import Loop, signed_area, winding_number
from cam_round.job.operations import Tabs
from cam_round.stock.cuts import Cuts
from cam_round.stock.tab import Tab
from cam_round.target.model import MilledTarget, Target
from cam_round.verify.finished.tab_zones import (
    Surroundings,
    firm_waste,
    in_closed_gaps,
    overhanging,
    run_on,
)
from cam_round.verify.moves import failure

_HALVINGS = 10  # of the distance between two probes, or of a tab's height
_GRAZE = 0.002  # tool radii by which a pass may be planned to overlap a tab's corners
_SIDE_BY_SIDE = 2  # tabs that may merge even if fewer are asked for, as on a slug
_BEND = 0.3  # radians; a tab on a stretch that turns more may not point as its middle does
_POSES = 17  # along a tab, at which it may stand square to its wall
_BEHIND = 0.8  # tool radii behind a tab's foot, where the path has all but left the tab
_SPARE_ROOM = 2  # An outline owes a tab for this many times the length that one takes up.


class MeasuredTabs(NamedTuple):
    """The tabs that stand in the stock, and how they fall short of those that were asked for."""

    found: list[Tab]
    missing: list[CamroundError]  # for outlines that had room for more tabs than they have
    warnings: list[Notice]  # for outlines that may not have had the room
    zones: list[Tab]  # All that the tabs may take up, which is more than the stock shows.


class _Run(NamedTuple):
    """A stretch of one loop along which stock stands."""

    loop: int
    begin: float  # the distance along the loop, which may be negative
    length: float


def find_tabs(cuts: Cuts, target: Target, slack: float) -> MeasuredTabs:
    """Measure the tabs on every wall that may have them. A tab that is too small is refused."""
    tabs = MeasuredTabs([], [], [], [])
    sheet = [own.operation.tabs for own in target.milled if own.operation.tabs.count]
    gauges = []
    for own in target.milled:
        operation = own.operation
        holds_slugs = operation.through and operation.slugs in ("tab", "auto")
        loops = [
            loop
            for area, reached in zip(own.areas, own.last_reaches, strict=True)
            if (sheet if area.outlines else holds_slugs and not own.is_cleared(area))
            for loop in reached.rounded
        ]
        # A tab that crosses to a neighbour has the size that either part asked for.
        sizes = [operation.tabs, *(sheet if operation.cuts_out else ())]
        if loops and min(size.top for size in sizes) > 2 * slack - operation.depth:
            gauges.append(_TabGauge(cuts, target, own, loops, sizes, slack))
            tabs.zones.extend(x for size in set(sizes) for x in in_closed_gaps(own, size))
    whole = [tab for gauge in gauges for tab in gauge.whole_tabs(tabs.zones)]
    tabs.found.extend(whole)
    beside = list(tabs.zones)
    for gauge in gauges:
        gauge.add_low_tabs(beside, tabs)
        gauge.count(tabs)
    return tabs


class _TabGauge:
    """Measures the stock along the last tool's paths in one operation."""

    def __init__(
        self,
        cuts: Cuts,
        target: Target,
        own: MilledTarget,
        loops: Sequence[Loop],
        sizes: Sequence[Tabs],
        slack: float,
    ) -> None:
        self.cuts, self.target, self.operation = cuts, target, own.operation
        self.loops, self.slack, self.floor = loops, slack, -own.operation.depth
        self.width, self.top = min(x.width for x in sizes), min(x.top for x in sizes)
        self.highest = max(size.top for size in sizes)
        self.radius = max(step.tool.radius for other in target.of for step in other.steps)
        # Crowded tabs merge where the largest tool cannot get down between them. On a corner, a
        # tab may lie aslant across the path.
        self.widest = max(size.width for size in sizes)
        most = max(_SIDE_BY_SIDE, *(size.count for size in sizes)) + 1  # One is a neighbour's.
        aslant = math.hypot(self.widest, firm_waste(self.radius))
        self.longest = most * (aslant + 2 * self.radius) - 2 * self.radius
        self.span = 2 * firm_waste(self.radius)  # from the wall to well inside waste that holds
        self.segments, owner = SegmentArrays.of_paths(loops)
        self.ends = np.cumsum(self.segments.length)
        self.laps = np.bincount(owner, self.segments.length)
        self.lap_starts = np.cumsum(self.laps) - self.laps
        # No tab, and no cut between two tabs, is short enough to lie between two probes.
        spacing = 0.9 * min(self.width, 2 * own.operation.steps[0].tool.radius)
        self.counts = np.maximum(np.ceil(self.laps / spacing), 4).astype(np.intp)
        self.spacing = self.laps / self.counts
        self.loop_of, number = expand(self.counts)
        self.along = number * self.spacing[self.loop_of]
        self.points = self._poses(self.loop_of, self.along)[0]
        self.standing = self.cuts.stands_at(self.points, self.floor + slack)
        self.tab_counts = np.zeros(len(loops))
        outer = {
            id(loop)
            for area, reached in zip(own.areas, own.last_reaches, strict=True)
            if area.outlines
            for loop in reached.rounded
        }
        self.round_parts = np.array([id(loop) in outer for loop in loops])
        whole_holes = {
            id(reached.rounded[0])
            for area, reached in zip(own.areas, own.last_reaches, strict=True)
            if not area.outlines and len(reached.rounded) == 1
        }
        self.round_slugs = np.array([id(loop) in whole_holes for loop in loops])
        self.narrow: list[_Run] = []

    def whole_tabs(self, zones: list[Tab]) -> list[Tab]:
        """Return the tabs that have their full height and width, and add their zones."""
        high, height = self.standing.copy(), self.top - self.slack
        high[high] = self.cuts.stands_at(self.points[high], height)
        runs = self._exact(list(self._runs(high)), height)
        least = self.width - self.slack - _GRAZE * self.radius
        self.narrow = [run for run in runs if run.length < least and not self._overhangs(run)]
        whole = [run for run in runs if run not in self.narrow and run.length <= self.longest]
        for run in whole:
            self.tab_counts[run.loop] += max(math.floor(run.length / self.width + 0.25), 1)
        found = self._as_tabs(whole, [self.highest] * len(whole))
        zones += self._zones(whole, found)
        return found

    def add_low_tabs(self, whole: Sequence[Tab], tabs: MeasuredTabs) -> None:
        """Add the tabs that stand under a deeper floor, and refuse any other small one."""
        beside = Surroundings(whole, self.width / 2 + self.highest - self.floor + 2 * self.radius)
        narrow = self._as_tabs(self.narrow, [self.top] * len(self.narrow))
        for run, tab in zip(self.narrow, narrow, strict=True):
            if not (beside.hold(np.array([tab.start]))[0] or self._is_under_a_floor(tab, self.top)):
                fault = f"a tab that is {run.length:.3g} mm wide, not {self.width:g},"
                raise failure(fault, tab.start)
        low = self.standing.copy()
        low[low] = ~Surroundings(whole, self.highest - self.floor).hold(self.points[low])
        longest = self.longest + 2 * (self.highest - self.floor)
        runs = [run for run in self._runs(low) if run.length <= longest]
        found = self._as_tabs(self._exact(runs, self.floor + self.slack), self._heights(runs))
        for run, tab in zip(runs, found, strict=True):
            if tab.top > self.highest + 2 * self.slack:
                continue  # This is a wall that is not cut, and is refused as that.
            height = tab.top - self.operation.tabs.top + self.operation.tabs.height
            if not self._is_under_a_floor(tab, tab.top):
                if beside.hold(np.array([tab.start]))[0]:
                    continue  # The pass rose here for a tab on another wall.
                if tab.top > self.top - 2 * self.slack:
                    continue  # It is too long for a tab.
                asked = self.operation.tabs.height
                raise failure(f"a tab that is {height:.2g} mm high, not {asked:.3g},", tab.start)
            tabs.found.append(tab)
            tabs.zones.extend(self._zones([run], [tab]))
            self.tab_counts[run.loop] += 1
            message = f"the tab at {place(tab.start)} is only {height:.2g} mm high."
            tabs.warnings.append(Notice("tabs-do-not-fit", message, tab.start))

    def count(self, tabs: MeasuredTabs) -> None:
        """Note each outline that has fewer tabs than were asked for, and each slug on one tab."""
        asked = self.operation.tabs
        for index in np.flatnonzero(self.round_slugs & (self.tab_counts == 1)).tolist():
            points = self.points[self.loop_of == index].tolist()
            if all(-self._deepest_near(at) >= self.top for at in points):
                tabs.missing.append(failure("a slug that hangs on one tab", points[0]))
            message = f"the slug in the hole at {place(points[0])} has only one tab."
            tabs.warnings.append(Notice("tabs-do-not-fit", message, points[0]))
        for index in np.flatnonzero(self.tab_counts < asked.count).tolist():
            if signed_area(self.loops[index]) >= 0:
                continue
            count, at = self._count_within(index), self.loops[index][0].start
            if count >= asked.count:
                continue
            pitch = asked.width + 2 * asked.height + 3 * self.radius
            if count < self._free_length(index) // (_SPARE_ROOM * pitch):
                tabs.missing.append(failure(f"an outline with {count} of {asked.count} tabs", at))
            message = f"the outline at {place(at)} has {count} of {asked.count} tabs."
            tabs.warnings.append(Notice("tabs-do-not-fit", message, at))

    def _zones(self, runs: Sequence[_Run], tabs: Sequence[Tab]) -> list[Tab]:
        zones = [*tabs, *run_on(tabs, self.cuts, self.target, self.radius)]
        for run, tab in zip(runs, tabs, strict=True):
            if tab.width > self.widest + self.radius:  # Merged tabs may go round a corner.
                count = math.ceil(run.length / self.widest)
                begins = run.begin + np.linspace(0, run.length - self.widest, count)
                pieces = [_Run(run.loop, begin, self.widest) for begin in begins.tolist()]
                zones += self._zones(pieces, self._as_tabs(pieces, [tab.top] * count))
                continue
            along = run.begin + np.linspace(0, run.length, _POSES)
            headings = self._poses(np.full(_POSES, run.loop), along)[1]
            if np.abs(np.angle(headings / headings[0])).max() > _BEND:
                zones.append(overhanging(tab, self.widest, self.radius))
        return zones

    def _overhangs(self, run: _Run) -> bool:
        """Return whether a tab is short only because the wall curves away behind its ends."""
        along = run.begin + np.linspace(0, run.length, _POSES)
        points, headings = self._poses(np.full(_POSES, run.loop), along)
        behind = -((points[[0, -1], None] - points) * headings.conj()).imag
        clears = behind > _BEHIND * self.operation.steps[-1].tool.radius
        return bool(clears.all(axis=0).any() or (clears.any() and run.length > self.width / 2))

    def _count_within(self, outline: int) -> int:
        """Return the tabs of an outline, with those in bays that `--leave` has closed off."""
        count = self.tab_counts[outline]
        if self.operation.steps[-1].wall.leave:
            for loop in np.flatnonzero(self.tab_counts * self.round_parts).tolist():
                is_inside = winding_number(self.loops[outline], self.loops[loop][0].start)
                count += self.tab_counts[loop] if loop != outline and is_inside else 0
        return int(count)

    def _free_length(self, loop: int) -> float:
        """Return how much of a loop faces the clamped stock, away from any deeper cut."""
        profiles = (other for other in self.target.of if other.cuts_out)
        parts = np.concatenate([self.target.places.shapes_of(other) for other in profiles])
        enclosed = shapely.GeometryCollection(list(parts)).convex_hull
        points = self.points[self.loop_of == loop]
        outer = points[~shapely.contains_xy(enclosed, points.real, points.imag)]
        free = [at for at in outer.tolist() if -self._deepest_near(at) >= self.top]
        return len(free) * float(self.spacing[loop])

    def _is_under_a_floor(self, tab: Tab, top: float) -> bool:
        return -self._deepest_near(tab.start) < min(self.top, top + 2 * self.slack)

    def _deepest_near(self, point: complex) -> float:
        reach = self.span + self.width + self.highest - self.floor
        return self.target.places.deepest_near(point, reach, self.operation)

    def _runs(self, flags: Flags) -> Iterator[_Run]:
        """Yield each stretch from its first probe in stock to its last. A whole loop is none."""
        firsts = np.cumsum(self.counts) - self.counts
        for loop in np.unique(self.loop_of[flags]).tolist():
            ring, spacing = flags[firsts[loop] :][: self.counts[loop]], float(self.spacing[loop])
            begins = np.flatnonzero(ring & ~np.roll(ring, 1))
            ends = np.flatnonzero(ring & ~np.roll(ring, -1))
            if len(ends) and ends[0] < begins[0]:
                begins = np.append(begins[-1] - len(ring), begins[:-1])
            for begin, end in zip(begins.tolist(), ends.tolist(), strict=True):
                yield _Run(loop, begin * spacing, (end - begin) * spacing)

    def _exact(self, runs: Sequence[_Run], height: float) -> list[_Run]:
        """Return the runs with their ends moved out to where the stock ends."""
        if not runs:
            return []
        loop, begin, length = (np.array(column) for column in zip(*runs, strict=True))
        inside, both = np.append(begin, begin + length), np.tile(loop, 2)
        outside = inside + self.spacing[both] * np.repeat([-1, 1], len(runs))
        for _ in range(_HALVINGS):
            middle = (inside + outside) / 2
            stands = self.cuts.stands_at(self._poses(both, middle)[0], height)
            inside, outside = np.where(stands, middle, inside), np.where(stands, outside, middle)
        begin, end = np.split(outside, 2)
        return list(map(_Run, loop.tolist(), begin.tolist(), (end - begin).tolist()))

    def _heights(self, runs: Sequence[_Run]) -> list[float]:
        """Return the height of the stock at the highest probe of each run."""
        if not runs:
            return []
        loop, begin, length = (np.array(column) for column in zip(*runs, strict=True))
        run, number = expand(np.rint(length / self.spacing[loop]).astype(np.intp) + 1)
        points = self._poses(loop[run], begin[run] + number * self.spacing[loop[run]])[0]
        low, high = np.full(len(points), self.floor), np.zeros(len(points))
        for _ in range(2 * _HALVINGS):
            middle = (low + high) / 2
            stands = self.cuts.stands_at(points, middle)
            low, high = np.where(stands, middle, low), np.where(stands, high, middle)
        heights = np.full(len(runs), self.floor)
        np.maximum.at(heights, run, high)
        return list(heights.tolist())

    def _as_tabs(self, runs: Sequence[_Run], tops: Sequence[float]) -> list[Tab]:
        if not runs:
            return []
        loop, begin, length = (np.array(column) for column in zip(*runs, strict=True))
        middle, heading = self._poses(loop, begin + length / 2)
        wall = middle - 1j * heading * self.operation.steps[-1].clearance
        waste = wall + 1j * heading * self.span
        return list(map(Tab, wall.tolist(), waste.tolist(), length.tolist(), tops))

    def _poses(self, loop: Indices, along: Floats) -> tuple[Points, Points]:
        """Return the point and the heading at a distance round each of some loops."""
        distance = self.lap_starts[loop] + along % self.laps[loop]
        which = np.minimum(np.searchsorted(self.ends, distance + 1e-9), len(self.ends) - 1)
        distance -= self.ends[which] - self.segments.length[which]
        return self.segments.points_at(which, distance), self.segments.tangents_at(which, distance)
