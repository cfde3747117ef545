"""Distances to a drawn outline, for the check of sloping faces."""

from __future__ import annotations

import numpy as np
import shapely

from cam_round.geometry.arrays import Floats, Points, SegmentArrays, as_shapes, line_tree
from cam_round.geometry.region import Region


class OutlineDistance:
    """Holds an outline as chords within `error` of it, and finds the nearest to many points."""

    def __init__(self, outline: Region, error: float) -> None:
        arrays, loop_of = SegmentArrays.of_paths(outline)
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
        self._following = np.argsort(self.previous)
        self._tree: shapely.STRtree = line_tree(self.starts, self.ends)

    def nearest(self, points: Points) -> tuple[Points, Floats]:
        """Return the outline's nearest point to each, and the distance: negative on its right."""
        chord = self._tree.nearest(as_shapes(points))
        start, heading = self.starts[chord], self.headings[chord]
        length = np.abs(self.ends[chord] - start)
        along = ((points - start) * heading.conj()).real
        foot = start + heading * np.clip(along, 0, length)
        # At a vertex, the mean direction of its two chords tells the side.
        beside = np.where(along <= 0, self.previous[chord], chord)
        beside = np.where(along >= length, self._following[chord], beside)
        side = ((points - foot) * (heading + self.headings[beside]).conj()).imag
        return foot, np.copysign(np.abs(points - foot), side)
