"""A closed loop measured by distance along it."""

from __future__ import annotations

import bisect
import itertools
import math

import numpy as np

from cam_round.geometry.arrays import Floats, Points, SegmentArrays, expand
from cam_round.geometry.path import Loop, Path, sub_path
from cam_round.geometry.segment import Segment
from cam_round.geometry.tolerances import SHORTEST_SEGMENT

_LEAST_PIECE = 0.05  # mm: a split closer to a joint leaves a move on which a control stutters
_STARTS = 8  # places offered as the start of a loop


class MeasuredPath:
    """A loop and its length. Distances may run past its end, or be negative."""

    def __init__(self, loop: Loop) -> None:
        self.loop = loop
        self._stops = [0.0, *itertools.accumulate(segment.length for segment in loop)]
        self.length = self._stops[-1]

    def pose(self, distance: float) -> tuple[complex, complex]:
        """The point and the unit direction at a distance."""
        segment, along = self._segment_at(distance)
        return segment.point_at(along), segment.tangent_at(along)

    def between(self, begin: float, finish: float) -> Path:
        """The path forward from one distance to another, lap after lap; empty if none."""
        (first, start), (last, end) = self._place(begin), self._place(finish)
        parts = sub_path(self.loop, first, start, last, end) if first <= last else []
        return tuple(part for part in parts if part.length > 0)

    def samples(self, spacing: float) -> tuple[Points, Floats]:
        """Every vertex and points no further apart than a spacing, with their distances."""
        arrays = SegmentArrays.of(self.loop)
        counts = np.maximum(np.ceil(arrays.length / spacing), 1).astype(np.intp)
        which, step = expand(counts)
        along = arrays.length[which] * step / counts[which]
        return arrays.points_at(which, along), np.array(self._stops)[which] + along

    def spot(self, distance: float) -> Segment:
        """The position, heading and curvature at a distance, as a segment of length 0."""
        segment, along = self._segment_at(distance)
        point = segment.point_at(along)
        return Segment(point, point, segment.tangent_at(along), segment.curvature, 0.0)

    def clean_split(self, distance: float) -> float:
        """The first distance from here on at which a split leaves no sliver."""
        segment, along = self._segment_at(distance)
        if not along:
            return distance
        stop = max(along, _LEAST_PIECE)
        return (
            distance - along + (stop if stop <= segment.length - _LEAST_PIECE else segment.length)
        )

    def start_candidates(self) -> list[float]:
        """The middles of the longest segments, spread round the loop."""
        lengths = [segment.length for segment in self.loop]
        size = math.ceil(len(lengths) / _STARTS)
        longest = [
            max(range(first, min(first + size, len(lengths))), key=lengths.__getitem__)
            for first in range(0, len(lengths), size)
        ]
        worthwhile = max(lengths) / 8
        return [self._stops[i] + lengths[i] / 2 for i in longest if lengths[i] >= worthwhile]

    def evenly(self, count: int) -> tuple[Points, Points]:
        """Points at equal distances round the loop, and its directions there."""
        distances, stops = np.arange(count) * self.length / count, np.array(self._stops[:-1])
        which = np.searchsorted(stops, distances, side="right") - 1
        arrays, along = SegmentArrays.of(self.loop), distances - stops[which]
        return arrays.points_at(which, along), arrays.tangents_at(which, along)

    def _segment_at(self, distance: float) -> tuple[Segment, float]:
        index, along = self._place(distance)
        return self.loop[index % len(self.loop)], along

    def _place(self, distance: float) -> tuple[int, float]:
        """A segment, counted on through the laps, and the distance along it, off its very ends."""
        laps, rest = divmod(distance + SHORTEST_SEGMENT, self.length)
        index = min(bisect.bisect_right(self._stops, rest), len(self.loop)) - 1
        along = rest - self._stops[index] - SHORTEST_SEGMENT
        return int(laps) * len(self.loop) + index, along if along > SHORTEST_SEGMENT else 0.0
