"""A closed loop measured by distance along it."""

from __future__ import annotations

import bisect
import itertools

import numpy as np

from cam_round.geometry.arrays import Floats, Points, SegmentArrays, expand
from cam_round.geometry.path import Loop, Path
from cam_round.geometry.tolerances import SHORTEST_SEGMENT


class MeasuredPath:
    """Distances may run past the end of the loop, or be negative."""

    def __init__(self, loop: Loop) -> None:
        self.loop = loop
        self._stops = [0.0, *itertools.accumulate(segment.length for segment in loop)]
        self.length = self._stops[-1]

    def pose(self, distance: float) -> tuple[complex, complex]:
        """The point and the direction."""
        index, along = self._place(distance)
        segment = self.loop[index % len(self.loop)]
        return segment.point_at(along), segment.tangent_at(along)

    def between(self, begin: float, finish: float) -> Path:
        (first, start), (last, end) = self._place(begin), self._place(finish)
        path = []
        for index in range(first, last + 1):
            segment = self.loop[index % len(self.loop)]
            low, high = start if index == first else 0.0, end if index == last else segment.length
            if high > low:
                path.append(segment.part(low, high))
        return tuple(path)

    def samples(self, spacing: float) -> tuple[Points, Floats]:
        """Every vertex and points no further apart than a spacing, with their distances."""
        arrays = SegmentArrays.of(self.loop)
        counts = np.maximum(np.ceil(arrays.length / spacing), 1).astype(np.intp)
        which, step = expand(counts)
        along = arrays.length[which] * step / counts[which]
        return arrays.points_at(which, along), np.array(self._stops)[which] + along

    def _place(self, distance: float) -> tuple[int, float]:
        """A segment, counted on through the laps, and the distance along it; never a speck."""
        laps, rest = divmod(distance + SHORTEST_SEGMENT, self.length)
        index = min(bisect.bisect_right(self._stops, rest), len(self.loop)) - 1
        along = rest - self._stops[index] - SHORTEST_SEGMENT
        return int(laps) * len(self.loop) + index, along if along > SHORTEST_SEGMENT else 0.0
