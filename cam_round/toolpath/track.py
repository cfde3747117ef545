"""A path addressed by the distance along it."""

from __future__ import annotations

import bisect
import itertools

from cam_round.geometry.loop import Path
from cam_round.geometry.segment import Segment
from cam_round.geometry.tolerances import SAME_POINT

# A split this close to a joint would leave a move so short that a control stutters on it.
_LEAST_PIECE = 0.05


class Track:
    """Distances below zero or beyond the length go on round the loop."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.stops = [0.0, *itertools.accumulate(segment.length for segment in path)]
        self.length = self.stops[-1]

    def between(self, begin: float, finish: float) -> list[Segment]:
        (first, skipped), (last, kept) = self._find(begin), self._find(finish)
        path, count = self.path, len(self.path)
        if first == last:
            return [path[first % count].part(skipped, kept)] if kept > skipped else []
        pieces = [path[index % count] for index in range(first, last)]
        if skipped:
            pieces[0] = pieces[0].part(skipped, pieces[0].length)
        if kept:
            pieces.append(path[last % count].part(0, kept))
        return pieces

    def pose(self, distance: float) -> Segment:
        """The position, heading and curvature at a distance, as a segment of length 0."""
        index, along = self._find(distance)
        segment = self.path[index % len(self.path)]
        point = segment.point_at(along)
        return Segment(point, point, segment.tangent_at(along), segment.curvature, 0.0)

    def clean_split(self, distance: float) -> float:
        """The first distance from here on at which a split leaves no sliver."""
        index, along = self._find(distance)
        length = self.path[index % len(self.path)].length
        if not along:
            return distance
        stop = max(along, _LEAST_PIECE)
        return distance - along + (stop if stop <= length - _LEAST_PIECE else length)

    def _find(self, distance: float) -> tuple[int, float]:
        """The segment, counted on over the laps, and how far into it."""
        lap, along = divmod(distance + SAME_POINT, self.length)
        index = min(bisect.bisect_right(self.stops, along), len(self.path)) - 1
        into = along - SAME_POINT - self.stops[index]
        return int(lap) * len(self.path) + index, into if into > SAME_POINT else 0.0
