"""Finding where stock still stands along a tool's closed paths, and how long and high it is."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from cam_round.geometry.arrays import Flags, Floats, Indices, Points, SegmentArrays, expand
from cam_round.geometry.path import Loop
from cam_round.stock.cuts import Cuts

_HALVINGS = 10  # of the distance between two probes, or of the stock's height


class PathRun(NamedTuple):
    """A stretch of one loop along which stock stands."""

    loop: int
    begin: float  # the distance along the loop, which may be negative
    length: float


class PathProbes:
    """Probes the finished stock above a floor, at points up to `spacing` apart round some loops."""

    def __init__(
        self, cuts: Cuts, loops: Sequence[Loop], floor: float, spacing: float, slack: float
    ) -> None:
        self.cuts, self.floor = cuts, floor
        self.segments, owner = SegmentArrays.of_paths(loops)
        self.ends = np.cumsum(self.segments.length)
        self.laps = np.bincount(owner, self.segments.length)
        self.lap_starts = np.cumsum(self.laps) - self.laps
        self.counts = np.maximum(np.ceil(self.laps / spacing), 4).astype(np.intp)
        self.spacing = self.laps / self.counts
        self.loop_of, number = expand(self.counts)
        self.points = self.poses(self.loop_of, number * self.spacing[self.loop_of])[0]
        self.standing = cuts.stands_at(self.points, floor + slack)

    def stands_beyond(self, run: PathRun) -> bool:
        """Return whether stock also stands at the next probe past each end of one of `runs`."""
        ends = np.array([run.begin, run.begin + run.length]) / self.spacing[run.loop]
        beyond = np.rint(ends + np.array([-1, 1])).astype(np.intp)
        return bool(self.standing[self.loop_of == run.loop].take(beyond, mode="wrap").all())

    def runs(self, flags: Flags) -> Iterator[PathRun]:
        """Yield each stretch from its first probe in stock to its last. A whole loop is none."""
        firsts = np.cumsum(self.counts) - self.counts
        for loop in np.unique(self.loop_of[flags]).tolist():
            ring, spacing = flags[firsts[loop] :][: self.counts[loop]], float(self.spacing[loop])
            begins = np.flatnonzero(ring & ~np.roll(ring, 1))
            ends = np.flatnonzero(ring & ~np.roll(ring, -1))
            if len(ends) and ends[0] < begins[0]:
                begins = np.append(begins[-1] - len(ring), begins[:-1])
            for begin, end in zip(begins.tolist(), ends.tolist(), strict=True):
                yield PathRun(loop, begin * spacing, (end - begin) * spacing)

    def exact(self, runs: Sequence[PathRun], height: float) -> list[PathRun]:
        """Return the runs with their ends moved out to where the stock ends."""
        if not runs:
            return []
        loop, begin, length = (np.array(column) for column in zip(*runs, strict=True))
        inside, both = np.append(begin, begin + length), np.tile(loop, 2)
        outside = inside + self.spacing[both] * np.repeat([-1, 1], len(runs))
        for _ in range(_HALVINGS):
            middle = (inside + outside) / 2
            stands = self.cuts.stands_at(self.poses(both, middle)[0], height)
            inside, outside = np.where(stands, middle, inside), np.where(stands, outside, middle)
        begin, end = np.split(outside, 2)
        return list(map(PathRun, loop.tolist(), begin.tolist(), (end - begin).tolist()))

    def heights(self, runs: Sequence[PathRun]) -> list[float]:
        """Return the height of the stock at the highest probe of each run."""
        if not runs:
            return []
        loop, begin, length = (np.array(column) for column in zip(*runs, strict=True))
        run, number = expand(np.rint(length / self.spacing[loop]).astype(np.intp) + 1)
        points = self.poses(loop[run], begin[run] + number * self.spacing[loop[run]])[0]
        low, high = np.full(len(points), self.floor), np.zeros(len(points))
        for _ in range(2 * _HALVINGS):
            middle = (low + high) / 2
            stands = self.cuts.stands_at(points, middle)
            low, high = np.where(stands, middle, low), np.where(stands, high, middle)
        heights = np.full(len(runs), self.floor)
        np.maximum.at(heights, run, high)
        return list(heights.tolist())

    def poses(self, loop: Indices, along: Floats) -> tuple[Points, Points]:
        """Return the point and the heading at a distance round each of some loops."""
        distance = self.lap_starts[loop] + along % self.laps[loop]
        which = np.minimum(np.searchsorted(self.ends, distance + 1e-9), len(self.ends) - 1)
        distance -= self.ends[which] - self.segments.length[which]
        return self.segments.points_at(which, distance), self.segments.tangents_at(which, distance)
