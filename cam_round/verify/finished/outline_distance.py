"""Distances to a drawn outline, for the check of sloping faces."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from cam_round.geometry.arrays import Floats, Points, SegmentArrays, as_shapes, line_tree
from cam_round.geometry.region import Face, as_polygons


class OutlineDistance:
    """Holds an outline as chords within `error` of it, and finds the nearest to many points."""

    def __init__(self, faces: Sequence[Face], error: float) -> None:
        arrays, loop_of = SegmentArrays.of_paths([loop for face in faces for loop in face.loops])
        starts, segment = arrays.divided(arrays.chord_counts(error))
        ends = np.where(np.diff(segment, append=-1) == 0, np.roll(starts, -1), arrays.end[segment])
        # A chord of almost no length has no direction that can be trusted.
        real = np.abs(ends - starts) > error * 1e-3
        self.starts, self.ends = starts[real], ends[real]
        self.headings = (self.ends - self.starts) / np.abs(self.ends - self.starts)
        loops = loop_of[segment][real]
        firsts = np.flatnonzero(np.diff(loops, prepend=-1))
        self.previous = np.arange(len(loops)) - 1
        self.previous[firsts] = np.append(firsts[1:], len(loops)) - 1
        polygons = [as_polygons(face.loops, error) for face in faces]
        self._inside = shapely.multipolygons(shapely.get_parts(polygons))
        shapely.prepare(self._inside)
        self._tree: shapely.STRtree = line_tree(self.starts, self.ends)

    def nearest(self, points: Points) -> tuple[Points, Floats]:
        """Return the outline's nearest point to each, and the distance: negative outside."""
        chord = self._tree.nearest(as_shapes(points))
        start, heading = self.starts[chord], self.headings[chord]
        length = np.abs(self.ends[chord] - start)
        along = ((points - start) * heading.conj()).real
        foot = start + heading * np.clip(along, 0, length)
        inside = shapely.contains_xy(self._inside, points.real, points.imag)
        return foot, np.abs(points - foot) * np.where(inside, 1, -1)
