"""Holding tabs: where they stand on an outline, and the heights that ride over them."""

from __future__ import annotations

import bisect
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from cam_round.errors import Notice, place
from cam_round.geometry.arrays import Floats, Points, SegmentArrays
from cam_round.geometry.distance import CurveTree
from cam_round.geometry.measured_path import MeasuredPath
from cam_round.geometry.path import Loop
from cam_round.job.operations import Tabs
from cam_round.toolpath.model import Toolpath

_CORNER = math.radians(25)  # a tab that bends this much more in one place is on a corner
_PHASES = 24  # ways of turning the even pattern round the outline that are compared
_SHIFT_COST = 16  # radians of bend for a squared share of the spacing: a quarter costs 1
_NEARBY_COST = 0.1  # small: it only chooses among straight places, for the middle of a side
_WASTE = 1.25  # tool radii from the pass, where a tab needs uncut waste to hold on to
_CUT_AWAY_COST = 100  # radians: any corner is better than a tab that holds on to nothing

Knot = tuple[float, float]  # a distance along the track, and a height


@dataclass(frozen=True)
class TabHeights:
    """Each has a flat top, and flanks of 45 degrees down to the floor."""

    centres: tuple[float, ...]  # ascending, and within one lap of each other
    lap: float
    flat: float  # the length over which the tool stays at the top
    top: float
    height: float

    @property
    def span(self) -> float:
        """The length of a tab with both its flanks."""
        return self.flat + 2 * self.height

    def gaps(self) -> list[float]:
        """The distances midway between the tabs, except between two that run together."""
        pairs = list(itertools.pairwise([*self.centres, self.centres[0] + self.lap]))
        least = min(self.span, max(other - one for one, other in pairs))
        return [(one + other) / 2 for one, other in pairs if other - one >= least]

    def over(self, begin: Knot, finish: Knot) -> Iterator[Knot]:
        """The knots after `begin` of a straight run to `finish`, lifted where a tab is higher."""
        slope = (finish[1] - begin[1]) / (finish[0] - begin[0])

        def planned(distance: float) -> float:
            return finish[1] + slope * (distance - finish[0])

        stops = [begin[0], *self._corners(begin[0], finish[0]), finish[0]]
        rises = [self._floor(stop) - planned(stop) for stop in stops]
        for (before, stop), (was, rise) in zip(
            itertools.pairwise(stops), itertools.pairwise(rises), strict=True
        ):
            was, rise = round(was, 9), round(rise, 9)
            if was * rise < 0:
                meeting = before + (stop - before) * was / (was - rise)
                yield meeting, planned(meeting)
            if rise > 0:
                yield stop, self._floor(stop)
            elif rise == 0 or stop == finish[0]:
                yield stop, planned(stop)

    def _corners(self, begin: float, finish: float) -> list[float]:
        laps = range(math.floor(begin / self.lap) - 2, math.floor(finish / self.lap) + 2)
        sides = (-self.span / 2, -self.flat / 2, self.flat / 2, self.span / 2)
        found = (n * self.lap + at + side for n in laps for at in self.centres for side in sides)
        return sorted(stop for stop in found if begin < stop < finish)

    def _floor(self, distance: float) -> float:
        first = self.centres[0]
        after = bisect.bisect(self.centres, first + (distance - first) % self.lap)
        near = self.centres[after - 1], self.centres[after % len(self.centres)]
        away = min(abs(math.remainder(distance - centre, self.lap)) for centre in near)
        return self.top - min(max(round(away - self.flat / 2, 10), 0.0), self.height)


class TabPlacer:
    """Chooses the tabs of an operation's outlines.

    `finishing` is the same operation with no stock left on the walls. If it is given, the places
    are chosen on its outlines, so that roughing and finishing runs ride over the same tabs.
    """

    def __init__(self, operation: Toolpath, tabs: Tabs, finishing: Toolpath | None = None) -> None:
        tool = operation.operation.tool
        self._radius, self._tabs, self._operation = tool.radius, tabs, operation.operation
        self._kerfs = CurveTree([s for each in operation.passes for s in each.path], tool.radius)
        self._height = tabs.height
        self._flat = tabs.width + 2 * tool.radius
        self._span = self._flat + 2 * self._height
        self._pitch = self._span + tool.radius  # between two tabs the tool reaches the floor
        self.warnings: list[Notice] = []
        self._carried = self._carry_over(finishing, operation) if finishing else None

    def tabs_on(self, track: MeasuredPath) -> TabHeights | None:
        """The tabs of one of the operation's outlines, or None if it has no room for any."""
        centres = self._choose(track) if self._carried is None else self._carried[id(track.loop)]
        if not centres:
            return None
        top = self._height - self._operation.depth
        return TabHeights(tuple(sorted(centres)), track.length, self._flat, top, self._height)

    def _carry_over(self, finishing: Toolpath, roughing: Toolpath) -> dict[int, list[float]]:
        """The distances abreast of the finishing tabs, by the identity of each roughing outline."""
        chooser = TabPlacer(finishing, self._tabs)
        tracks = map(MeasuredPath, _outlines(finishing))
        places = [track.pose(at)[0] for track in tracks for at in chooser._choose(track)]
        # Whether a tab holds is judged again below, among the wider kerfs of this run.
        self.warnings += [each for each in chooser.warnings if each.code != "tab-cut-away"]
        outlines = [MeasuredPath(loop) for loop in _outlines(roughing)]
        lines = [outline.polyline(self._radius / 4) for outline in outlines]
        index = shapely.STRtree(lines)
        carried: dict[int, list[float]] = {id(outline.loop): [] for outline in outlines}
        poses = []
        for point in places:
            spot = shapely.Point(point.real, point.imag)
            nearest = int(index.nearest(spot))
            line, outline = lines[nearest], outlines[nearest]
            if line.distance(spot) > 2 * self._operation.wall.leave + self._radius / 4:
                self._warn_out_of_reach(point)
                continue
            at = line.interpolate(line.project(spot)).z % outline.length
            carried[id(outline.loop)].append(at)
            poses.append(outline.pose(at))
        if poses:
            points, headings = np.array(poses).T
            for point in points[self._cut_away(points, headings) > 0]:
                self._warn_cut_away(complex(point))
        return carried

    def _choose(self, track: MeasuredPath) -> list[float]:
        wanted = self._tabs.count
        count = min(wanted, int(track.length / self._pitch))
        if count < wanted:
            start = track.loop[0].start
            message = (
                f"the outline at {place(start)} has room for {count} of {wanted} tabs"
                f"{'' if count else ', so the part comes loose'}. Lower --tabs or --tab-width."
            )
            self.warnings.append(Notice("tabs-do-not-fit", message, start))
        return list(self._centres(track, count)) if count else []

    def _centres(self, track: MeasuredPath, count: int) -> Iterator[float]:
        """Evenly spread, each moved to the straightest place near by that stays attached."""
        period = math.ceil(2 * track.length / count / self._radius)
        step = track.length / (period * count)
        points = track.evenly(period * count)
        chords = np.roll(points, -1) - points
        turns = np.abs(np.angle(chords * np.roll(chords, 1).conj()))
        material = max(round((self._span / 2 - self._radius) / step), 1)
        under = _around(turns, material)
        near = _around(turns, math.ceil(self._span / 2 / step) + 1)
        cut_away = _around(self._cut_away(points, chords), material).mean(axis=1)
        costs = under.sum(axis=1) + near.sum(axis=1) + _CUT_AWAY_COST * cut_away
        costs += _NEARBY_COST * _fading_sum(turns, period / 2)
        slack = min(int((track.length / count - self._pitch) / 2 / step), period // 4)
        for spot in _cheapest_pattern(costs, count, slack):
            index = spot % len(points)
            if cut_away[index] > 0.5:
                self._warn_cut_away(complex(points[index]))
            elif np.ptp(under[index]) > _CORNER * step / self._radius:
                self._warn_on_corner(complex(points[index]))
            yield spot * step

    def _cut_away(self, points: Points, chords: Points) -> Floats:
        """1 where some pass removes the waste beside a point, else 0."""
        outward = -1j if self._operation.wall.conventional else 1j
        headings, nothing = np.exp(1j * np.angle(chords)), np.zeros(len(points))
        waste = np.asarray(points + outward * headings * self._radius * _WASTE, np.complex128)
        gaps = self._kerfs.gaps(SegmentArrays(waste, waste, waste * 0 + 1, nothing, nothing))
        return np.where(gaps < self._radius, 1.0, 0.0)

    def _warn_cut_away(self, point: complex) -> None:
        message = (
            f"another pass cuts into the tab at {place(point)}, so it may not hold. "
            "Leave more than two tool diameters between parts, or change --tabs."
        )
        self.warnings.append(Notice("tab-cut-away", message, point))

    def _warn_out_of_reach(self, point: complex) -> None:
        message = (
            f"with --leave the outline passes by the recess that holds the tab at {place(point)}, "
            "and cuts off the waste that the tab holds on to. Lower --leave, or change --tabs."
        )
        self.warnings.append(Notice("tab-cut-away", message, point))

    def _warn_on_corner(self, point: complex) -> None:
        message = (
            f"the tab at {place(point)} stands on a corner, as no straight place is near. "
            "Change --tabs or lower --tab-width."
        )
        self.warnings.append(Notice("tab-on-corner", message, point))


def _outlines(operation: Toolpath) -> list[Loop]:
    return [each.path for each in operation.passes if each.role == "outline"]


def _cheapest_pattern(costs: Floats, count: int, slack: int) -> list[int]:
    """Evenly spaced places in a ring of costs, each shifted by no more than the slack."""
    period, shifts = len(costs) // count, np.arange(-slack, slack + 1)
    phases = np.unique(np.arange(_PHASES) * period // _PHASES)
    spots = phases[:, None, None] + period * np.arange(count)[:, None] + shifts
    # Rounded, so that noise in the last digits does not choose among equal places.
    priced = (costs[spots % len(costs)] + _SHIFT_COST * (shifts / period) ** 2).round(6)
    phase = priced.min(axis=2).sum(axis=1).round(5).argmin()
    return [int(spot) for spot in spots[phase, np.arange(count), priced[phase].argmin(axis=1)]]


def _around(values: Floats, reach: int) -> Floats:
    """A row for each value of a ring, holding it and its neighbours on both sides."""
    return np.lib.stride_tricks.sliding_window_view(np.pad(values, reach, "wrap"), 2 * reach + 1)


def _fading_sum(values: Floats, reach: float) -> Floats:
    """For each value of a ring, the sum of those within a reach, the nearer counting more."""
    steps = np.arange(len(values))
    weights = np.maximum(1 - np.minimum(steps, len(values) - steps) / reach, 0) ** 2
    return np.fft.irfft(np.fft.rfft(values) * np.fft.rfft(weights), len(values))
