"""Holding the tabs in the finished stock to the size and the number that were asked for.

A tab is a short stretch of a wall's path at which stock still stands above the floor. Its width is
measured along that path, just under the top that it should have.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from cam_round.errors import CamroundError, Notice, place
from cam_round.geometry.path import Loop, signed_area, winding_number
from cam_round.job.operations import Tabs
from cam_round.stock.cuts import Cuts
from cam_round.stock.tab import Tab
from cam_round.target.model import MilledTarget, Target
from cam_round.verify.finished.path_probes import PathProbes, PathRun
from cam_round.verify.finished.tab_zones import (
    Surroundings,
    firm_waste,
    in_closed_gaps,
    overhanging,
    run_on,
)
from cam_round.verify.moves import failure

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
        gauge.add_low_tabs(whole, beside, tabs)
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
        # No tab, and no cut between two tabs, is short enough to lie between two probes.
        spacing = 0.9 * min(self.width, 2 * own.operation.steps[0].tool.radius)
        self.probes = PathProbes(cuts, loops, self.floor, spacing, slack)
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
        self.narrow: list[PathRun] = []

    def whole_tabs(self, zones: list[Tab]) -> list[Tab]:
        """Return the tabs that have their full height and width, and add their zones."""
        high, height = self.probes.standing.copy(), self.top - self.slack
        high[high] = self.cuts.stands_at(self.probes.points[high], height)
        runs = self.probes.exact(list(self.probes.runs(high)), height)
        least = self.width - self.slack - _GRAZE * self.radius
        self.narrow = [run for run in runs if run.length < least and not self._overhangs(run)]
        whole = [run for run in runs if run not in self.narrow and run.length <= self.longest]
        for run in whole:
            self.tab_counts[run.loop] += max(math.floor(run.length / self.width + 0.25), 1)
        found = self._as_tabs(whole, [self.highest] * len(whole))
        zones += self._zones(whole, found)
        return found

    def add_low_tabs(self, whole: Sequence[Tab], zones: Sequence[Tab], tabs: MeasuredTabs) -> None:
        """Add the tabs that stand under a deeper floor, and refuse any other small one."""
        beside = Surroundings(zones, self.width / 2 + self.highest - self.floor + 2 * self.radius)
        narrow = self._as_tabs(self.narrow, [self.top] * len(self.narrow))
        for run, tab in zip(self.narrow, narrow, strict=True):
            if not (beside.hold(np.array([tab.start]))[0] or self._is_under_a_floor(tab, self.top)):
                fault = f"a tab that is {run.length:.3g} mm wide, not {self.width:g},"
                raise failure(fault, tab.start)
        low = self.probes.standing.copy()
        low[low] = ~Surroundings(whole, self.highest - self.floor).hold(self.probes.points[low])
        longest = self.longest + 2 * (self.highest - self.floor)
        runs = [run for run in self.probes.runs(low) if run.length <= longest]
        found = self._as_tabs(
            self.probes.exact(runs, self.floor + self.slack), self.probes.heights(runs)
        )
        for run, tab in zip(runs, found, strict=True):
            if tab.top > self.highest + 2 * self.slack:
                continue  # This is a wall that is not cut, and is refused as that.
            height = tab.top - self.operation.tabs.top + self.operation.tabs.height
            if not self._is_under_a_floor(tab, tab.top):
                if beside.hold(np.array([tab.start]))[0]:
                    continue  # The pass rose here for a tab on another wall.
                if tab.top > self.top - 2 * self.slack:
                    continue  # It is too long for a tab.
                if self.probes.stands_beyond(run):
                    continue  # The wall is short of its depth from one tab to the next.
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
            points = self.probes.points[self.probes.loop_of == index].tolist()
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

    def _zones(self, runs: Sequence[PathRun], tabs: Sequence[Tab]) -> list[Tab]:
        zones = [*tabs, *run_on(tabs, self.cuts, self.target, self.radius)]
        for run, tab in zip(runs, tabs, strict=True):
            if tab.width > self.widest + self.radius:  # Merged tabs may go round a corner.
                count = math.ceil(run.length / self.widest)
                begins = run.begin + np.linspace(0, run.length - self.widest, count)
                pieces = [PathRun(run.loop, begin, self.widest) for begin in begins.tolist()]
                zones += self._zones(pieces, self._as_tabs(pieces, [tab.top] * count))
                continue
            along = run.begin + np.linspace(0, run.length, _POSES)
            headings = self.probes.poses(np.full(_POSES, run.loop), along)[1]
            if np.abs(np.angle(headings / headings[0])).max() > _BEND:
                zones.append(overhanging(tab, self.widest, self.radius))
        return zones

    def _overhangs(self, run: PathRun) -> bool:
        """Return whether a tab is short only because the wall curves away behind its ends."""
        along = run.begin + np.linspace(0, run.length, _POSES)
        points, headings = self.probes.poses(np.full(_POSES, run.loop), along)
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
        points = self.probes.points[self.probes.loop_of == loop]
        outer = points[~shapely.contains_xy(enclosed, points.real, points.imag)]
        free = [at for at in outer.tolist() if -self._deepest_near(at) >= self.top]
        return len(free) * float(self.probes.spacing[loop])

    def _is_under_a_floor(self, tab: Tab, top: float) -> bool:
        return -self._deepest_near(tab.start) < min(self.top, top + 2 * self.slack)

    def _deepest_near(self, point: complex) -> float:
        reach = self.span + self.width + self.highest - self.floor
        return self.target.places.deepest_near(point, reach, self.operation)

    def _as_tabs(self, runs: Sequence[PathRun], tops: Sequence[float]) -> list[Tab]:
        if not runs:
            return []
        loop, begin, length = (np.array(column) for column in zip(*runs, strict=True))
        middle, heading = self.probes.poses(loop, begin + length / 2)
        wall = middle - 1j * heading * self.operation.steps[-1].clearance
        waste = wall + 1j * heading * self.span
        return list(map(Tab, wall.tolist(), waste.tolist(), length.tolist(), tops))
