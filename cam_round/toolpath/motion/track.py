"""What cutting needs to know of a path, by the distance along it."""

from __future__ import annotations

import math

import numpy as np
import shapely

from cam_round.geometry.arrays import Points, SegmentArrays
from cam_round.geometry.measured_path import MeasuredPath
from cam_round.geometry.segment import Segment

_LEAST_PIECE = 0.05  # a split closer to a joint leaves a move so short that a control stutters
_STARTS = 8  # places offered as the start of a loop


class CutTrack(MeasuredPath):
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

    def calm_places(self) -> list[float]:
        """The middles of the longest segments, spread round the loop."""
        lengths = [segment.length for segment in self.loop]
        size = math.ceil(len(lengths) / _STARTS)
        longest = [
            max(range(first, min(first + size, len(lengths))), key=lengths.__getitem__)
            for first in range(0, len(lengths), size)
        ]
        worthwhile = max(lengths) / 8
        return [self._stops[i] + lengths[i] / 2 for i in longest if lengths[i] >= worthwhile]

    def evenly(self, count: int) -> Points:
        """Points at equal distances round the loop."""
        distances, stops = np.arange(count) * self.length / count, np.array(self._stops[:-1])
        which = np.searchsorted(stops, distances, side="right") - 1
        return SegmentArrays.of(self.loop).points_at(which, distances - stops[which])

    def polyline(self, spacing: float) -> shapely.LineString:
        """The closed loop as chords no longer than a spacing, with the distance along it as z."""
        points, distances = self.samples(spacing)
        points, distances = np.append(points, points[0]), np.append(distances, self.length)
        return shapely.LineString(np.column_stack([points.real, points.imag, distances]))

    def _segment_at(self, distance: float) -> tuple[Segment, float]:
        index, along = self._place(distance)
        return self.loop[index % len(self.loop)], along
