"""Whether a relief has room: it may bite into its own corner's walls, and into no others."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.geometry.arrays import Flags, Floats, Indices, Points, SegmentArrays, as_xy, expand
from cam_round.geometry.region import Region
from cam_round.target.corners import TightCorner

_SAMPLES = 10  # points of wall to a tool radius
_FAR_SIDE = 2.0  # radians; a wall that has turned away by this much is the far side of a finger
_BEHIND_A_TIP = 0.25  # tool radii of stock, behind which two reliefs would cut a tip off


class Relief(NamedTuple):
    """The straight way of a tool's centre into a corner."""

    corner: TightCorner
    start: complex
    tip: complex
    radius: float

    def distances(self, points: Points) -> Floats:
        """Return how far each point lies from the way."""
        length = abs(self.tip - self.start)
        local = (points - self.start) * ((self.tip - self.start).conjugate() / length)
        return np.asarray(np.abs(local - np.clip(local.real, 0, length)))


class ReliefRoom:
    """The walls round one operation's reliefs, as closely spaced points.

    All loops have the waste on their left. `own` are the operation's, `neighbours` are those of
    parts beside its own, and `others` are those of all other cuts. No wall stands in `open_space`.
    """

    def __init__(
        self,
        own: Region,
        neighbours: Region,
        others: Region,
        open_space: BaseGeometry | None,
        radius: float,
        tolerance: float,
    ) -> None:
        self._radius, self._tolerance, self._spacing = radius, tolerance, radius / _SAMPLES
        self._own_loops, self._solid_loops = len(own), len(own) + len(neighbours)
        segments, owner = SegmentArrays.of_paths([*own, *neighbours, *others])
        counts = np.maximum(np.ceil(segments.length / self._spacing), 1).astype(np.intp)
        which, number = expand(counts)
        along = segments.length[which] * number / counts[which]
        self._points = segments.points_at(which, along)
        self._tangents, self._loop = segments.tangents_at(which, along), owner[which]
        self._by_x = np.argsort(self._points.real, kind="stable")
        self._xs = self._points.real[self._by_x]
        self._stands = np.ones(len(which), bool)
        if open_space is not None:
            ours = self._points[self._loop < len(own)]
            self._stands[: len(ours)] = ~shapely.contains_xy(open_space, ours.real, ours.imag)

    def admits(self, relief: Relief, web: float) -> bool:
        """Return whether a relief spares other walls, and leaves a web to any waste behind them.

        A web that is drawn thinner than that may stay as thin as it is.
        """
        window = abs(relief.tip - relief.start) + self._radius + web + self._spacing
        near = self._near(relief.start, window)
        own = self._own_stretch(relief.corner, near)
        near = np.setdiff1d(near[self._stands[near]], own)
        # Another cut that meets the corner's own walls has no wall between itself and them.
        foreign = near[self._loop[near] >= self._solid_loops]
        if len(foreign) and len(own):
            apart = np.abs(self._points[foreign, None] - self._points[own]).min(axis=1)
            near = near[~np.isin(self._loop[near], self._loop[foreign[apart < self._spacing]])]
        gaps = relief.distances(self._points[near]) - self._radius
        behind = self._faces_away(near, relief.start)
        if (gaps[~behind & (self._loop[near] < self._solid_loops)] < -self._tolerance).any():
            return False
        if not behind.any():
            return True
        drawn = np.abs(self._points[near[behind]] - relief.start).min() - self._radius
        return bool(gaps[behind].min() >= min(web, drawn - self._spacing / 4))

    def stands_between(self, one: Relief, other: Relief) -> bool:
        """Return whether a web or a tip of this operation's walls lies between two reliefs."""
        middle, half = (one.start + other.start) / 2, abs(other.start - one.start) / 2
        near = self._near_own(middle, half)
        if half > self._radius and len(near):
            line = one._replace(tip=other.start)
            if (line.distances(self._points[near]) < self._spacing).any():
                return True
        middle = (one.tip + other.tip) / 2
        if not len(near := self._near_own(middle, self._radius)):
            return False
        nearest = near[[np.abs(self._points[near] - middle).argmin()]]
        depth = -((middle - self._points[nearest]) * self._tangents[nearest].conj()).imag
        return bool(depth[0] > _BEHIND_A_TIP * self._radius)

    def _near(self, point: complex, distance: float) -> Indices:
        low, high = np.searchsorted(self._xs, [point.real - distance, point.real + distance])
        band = self._by_x[low:high]
        return np.sort(band[np.abs(self._points[band] - point) < distance])

    def _near_own(self, point: complex, distance: float) -> Indices:
        near = self._near(point, distance)
        return np.asarray(near[(self._loop[near] < self._own_loops) & self._stands[near]])

    def _faces_away(self, which: Indices, point: complex) -> Flags:
        return np.asarray(((point - self._points[which]) * self._tangents[which].conj()).imag < 0)

    def _own_stretch(self, corner: TightCorner, near: Indices) -> Indices:
        """Return the points that follow on from a corner both ways, until the wall turns away."""
        ours = near[self._loop[near] < self._own_loops]
        if not len(ours):
            return np.asarray(ours)
        start = ours[np.abs(self._points[ours] - corner.after.start).argmin()]
        first, stop = np.searchsorted(self._loop, self._loop[start] + np.arange(2))
        stretches = []
        for way in (1, -1):
            walk = first + (start - first + way * np.arange(len(ours) + 1)) % (stop - first)
            tangents = self._tangents[walk]
            turned = np.append(0.0, np.cumsum(way * np.angle(tangents[1:] / tangents[:-1])))
            goes_on = np.isin(walk, ours) & (np.maximum.accumulate(turned) - turned < _FAR_SIDE)
            stretches.append(walk[np.logical_and.accumulate(goes_on)])
        return np.concatenate(stretches)


def clashes(
    reliefs: Sequence[Relief], rooms: Sequence[ReliefRoom], web: float
) -> Iterator[tuple[int, int]]:
    """Yield the pairs of reliefs that leave less than a web between them. Each has its room."""
    if not reliefs:
        return
    ways = np.asarray(shapely.linestrings(as_xy(np.array([(x.start, x.tip) for x in reliefs]))))
    reach = 2 * max(relief.radius for relief in reliefs) + web
    for first, second in sorted(shapely.STRtree(ways).query(ways, "dwithin", reach).T.tolist()):
        one, other = reliefs[first], reliefs[second]
        if first >= second:
            continue
        apart = ways[first].distance(ways[second])
        narrows = apart < min(one.radius + other.radius + web, 0.999 * abs(one.start - other.start))
        if (
            narrows
            and rooms[first].stands_between(one, other)
            and rooms[second].stands_between(other, one)
        ):
            yield first, second
