"""Segments as arrays and polygons: for indexing, areas and checks, never for the toolpath."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from cam_round.geometry.segment import Segment

Points = NDArray[np.complex128]
Floats = NDArray[np.float64]
Indices = NDArray[np.intp]


class SegmentArrays(NamedTuple):
    """The fields of many segments, one array each."""

    start: Points
    end: Points
    tangent: Points
    curvature: Floats
    length: Floats

    @staticmethod
    def of(segments: Sequence[Segment]) -> SegmentArrays:
        fields = itertools.chain.from_iterable(segments)
        table = np.fromiter(fields, np.complex128, 5 * len(segments)).reshape(-1, 5).T
        return SegmentArrays(table[0], table[1], table[2], table[3].real, table[4].real)

    def points_at(self, which: Indices, distance: Floats) -> Points:
        half = self.curvature[which] * distance / 2
        chord = distance * np.sinc(half / np.pi) * np.exp(1j * half)
        points: Points = self.start[which] + self.tangent[which] * chord
        return points

    def chord_counts(self, error: float) -> Indices:
        """How many chords keep each segment within an error, with at most 45 degrees to each."""
        bend = np.abs(self.curvature)
        needed = self.length * np.maximum(np.sqrt(bend / (8 * error)), bend * 4 / np.pi)
        counts: Indices = np.maximum(np.ceil(needed), 1).astype(np.intp)
        return counts

    def divided(self, counts: Indices) -> tuple[Points, Indices]:
        """The start of every equal piece, and the segment that it belongs to."""
        which, step = expand(counts)
        return self.points_at(which, self.length[which] * step / counts[which]), which


def expand(counts: Indices) -> tuple[Indices, Indices]:
    """Every pair (i, j) with j < counts[i], as two arrays."""
    which = np.repeat(np.arange(len(counts)), counts)
    return which, np.arange(len(which)) - (np.cumsum(counts) - counts)[which]


def as_xy(points: Points) -> Floats:
    return np.stack([points.real, points.imag], axis=-1)


def path_points(path: Sequence[Segment], error: float) -> Points:
    """Points on a path, both ends included, whose chords stay within an error of it."""
    arrays = SegmentArrays.of(path)
    return np.append(arrays.divided(arrays.chord_counts(error))[0], path[-1].end)


def loop_polygons(loops: Sequence[Sequence[Segment]], error: float) -> NDArray[np.object_]:
    """One shapely polygon for each loop, whatever its direction."""
    if not loops:
        return np.empty(0, object)
    arrays = SegmentArrays.of([segment for loop in loops for segment in loop])
    sizes = np.array([len(loop) for loop in loops])
    owner = np.repeat(np.arange(len(loops)), sizes)
    least = np.where(sizes[owner] < 3, 3, 1)  # a ring needs three points
    points, which = arrays.divided(np.maximum(arrays.chord_counts(error), least))
    return np.asarray(shapely.polygons(shapely.linearrings(as_xy(points), indices=owner[which])))
