"""The segments near one point at a time."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import shapely

from cam_round.geometry.arrays import SegmentArrays
from cam_round.geometry.distance import Curves
from cam_round.geometry.segment import Segment

_FEW = 16  # up to here, trying every segment is quicker than building an index


class Nearby:
    def __init__(self, paths: Iterable[Sequence[Segment]]) -> None:
        self._segments = [segment for path in paths for segment in path]
        self._index = None
        if len(self._segments) > _FEW:
            curves, owners = Curves.of(SegmentArrays.of(self._segments))
            self._segments = [self._segments[owner] for owner in owners.tolist()]
            self._index = shapely.STRtree(curves.boxes())

    def within(self, point: complex, distance: float) -> list[Segment]:
        found = self._segments
        if self._index is not None:
            x, y = point.real, point.imag
            diagonal = shapely.linestrings(
                ((x - distance, y - distance), (x + distance, y + distance))
            )
            found = [found[index] for index in self._index.query(diagonal).tolist()]
        return [segment for segment in found if segment.distance_to(point) < distance]
