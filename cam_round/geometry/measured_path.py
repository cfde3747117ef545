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
_START_CANDIDATES = 8  # places offered as the start of a loop


class MeasuredPath:
    """Finds places on a loop by their distance along it.

    A distance that is negative or beyond the loop's length carries on round the loop.
    """

    def __init__(self, loop: Loop, least_piece: float = _LEAST_PIECE) -> None:
        self.loop, self._least_piece = loop, max(least_piece, _LEAST_PIECE)
        self._stops = [0.0, *itertools.accumulate(segment.length for segment in loop)]
        self.length = self._stops[-1]

    def pose(self, distance: float) -> tuple[complex, complex]:
        """Return the point and the unit direction at a distance along the loop."""
        segment, along = self._segment_at(distance)
        return segment.point_at(along), segment.tangent_at(along)

    def between(self, begin: float, finish: float) -> Path:
        """Return the path from `begin` forward to `finish`, which may take several laps.

        The path is empty unless `finish` lies beyond `begin`.
        """
        (first, start), (last, end) = self._index_at(begin), self._index_at(finish)
        parts = sub_path(self.loop, first, start, last, end) if first <= last else []
        return tuple(part for part in parts if part.length > 0)

    def samples(self, spacing: float) -> tuple[Points, Floats]:
        """Return points at most `spacing` apart, every vertex among them, and their distances."""
        arrays = SegmentArrays.of(self.loop)
        counts = np.maximum(np.ceil(arrays.length / spacing), 1).astype(np.intp)
        which, step = expand(counts)
        along = arrays.length[which] * step / counts[which]
        return arrays.points_at(which, along), np.array(self._stops)[which] + along

    def spot(self, distance: float) -> Segment:
        """Return the position, direction and curvature at a distance, as a segment of length 0."""
        segment, along = self._segment_at(distance)
        point = segment.point_at(along)
        return Segment(point, point, segment.tangent_at(along), segment.curvature, 0.0)

    def clean_split(self, distance: float) -> float:
        """Return the first distance, from this one on, where a split leaves no tiny segment."""
        segment, along = self._segment_at(distance)
        if not along:
            return distance
        stop, last = max(along, self._least_piece), segment.length - self._least_piece
        return distance - along + (stop if stop <= last else segment.length)

    def start_candidates(self) -> list[float]:
        """Return distances at which to start: the middles of long segments all round the loop."""
        lengths = [segment.length for segment in self.loop]
        size = math.ceil(len(lengths) / _START_CANDIDATES)
        longest = [
            max(range(first, min(first + size, len(lengths))), key=lengths.__getitem__)
            for first in range(0, len(lengths), size)
        ]
        worthwhile = max(lengths) / 8
        return [self._stops[i] + lengths[i] / 2 for i in longest if lengths[i] >= worthwhile]

    def evenly(self, count: int) -> tuple[Points, Points]:
        """Return `count` points at equal distances round the loop, and its directions there."""
        distances, stops = np.arange(count) * self.length / count, np.array(self._stops[:-1])
        which = np.searchsorted(stops, distances, side="right") - 1
        arrays, along = SegmentArrays.of(self.loop), distances - stops[which]
        return arrays.points_at(which, along), arrays.tangents_at(which, along)

    def _segment_at(self, distance: float) -> tuple[Segment, float]:
        index, along = self._index_at(distance)
        return self.loop[index % len(self.loop)], along

    def _index_at(self, distance: float) -> tuple[int, float]:
        """Return the index of the segment at a distance, and the distance along that segment.

        The index keeps counting through later laps. A place very near a joint is moved to the start
        of the segment after the joint.
        """
        laps, rest = divmod(distance + SHORTEST_SEGMENT, self.length)
        index = min(bisect.bisect_right(self._stops, rest), len(self.loop)) - 1
        along = rest - self._stops[index] - SHORTEST_SEGMENT
        return int(laps) * len(self.loop) + index, along if along > SHORTEST_SEGMENT else 0.0
