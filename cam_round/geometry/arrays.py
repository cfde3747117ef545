"""Segments as arrays and polygons. These serve indexes, areas and checks, never the toolpath."""

from __future__ import annotations

import itertools
from collections.abc import Sequence, Sized
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from cam_round.geometry.segment import Segment

Points = NDArray[np.complex128]
Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]
Shapes = NDArray[np.object_]  # of shapely geometries


class SegmentArrays(NamedTuple):
    """Holds many segments, with one array for each field of `Segment`."""

    start: Points
    end: Points
    tangent: Points
    curvature: Floats
    length: Floats

    @staticmethod
    def of(segments: Sequence[Segment]) -> SegmentArrays:
        """Return the segments as arrays, in the same order."""
        fields = itertools.chain.from_iterable(segments)
        table = np.fromiter(fields, np.complex128, 5 * len(segments)).reshape(-1, 5).T
        return SegmentArrays(table[0], table[1], table[2], table[3].real, table[4].real)

    @staticmethod
    def of_paths(paths: Sequence[Sequence[Segment]]) -> tuple[SegmentArrays, Indices]:
        """Return the segments of all the paths in order, and the index of each one's path."""
        arrays = SegmentArrays.of([segment for path in paths for segment in path])
        return arrays, owners(paths)

    def take(self, which: Indices | Flags) -> SegmentArrays:
        """Return the segments that some indices or a mask choose."""
        return SegmentArrays._make(column[which] for column in self)

    def segment(self, index: int) -> Segment:
        """Return one of the segments, with Python numbers as its fields."""
        return Segment._make(column[index].item() for column in self)

    def end_tangents(self) -> Points:
        """Return the unit direction at the end of each segment."""
        return self.tangent * np.exp(1j * self.curvature * self.length)

    def tangents_at(self, which: Indices, distance: Floats) -> Points:
        """Return the unit direction at a distance along each chosen segment."""
        return self.tangent[which] * np.exp(1j * self.curvature[which] * distance)

    def points_at(self, which: Indices, distance: Floats) -> Points:
        """Return the point at a distance along each chosen segment, or along its extension."""
        half = self.curvature[which] * distance / 2
        chord = distance * np.sinc(half / np.pi) * np.exp(1j * half) if half.any() else distance
        points: Points = self.start[which] + self.tangent[which] * chord
        return points

    def chord_counts(self, error: float) -> Indices:
        """Return how many chords each segment needs to stay within `error` of it.

        No chord spans more than 45 degrees of an arc.
        """
        bend = np.abs(self.curvature)
        needed = self.length * np.maximum(np.sqrt(bend / (8 * error)), bend * 4 / np.pi)
        counts: Indices = np.maximum(np.ceil(needed), 1).astype(np.intp)
        return counts

    def divided(self, counts: Indices) -> tuple[Points, Indices]:
        """Divide each segment into equal pieces, and return each piece's start and segment."""
        which, step = expand(counts)
        return self.points_at(which, self.length[which] * step / counts[which]), which

    def chord_tree(self, error: float) -> tuple[shapely.STRtree, Indices]:
        """Return an index of chords within `error` of the segments, and each chord's segment."""
        starts, which = self.divided(self.chord_counts(error))
        ends = np.where(np.diff(which, append=-1) == 0, np.roll(starts, -1), self.end[which])
        return line_tree(starts, ends), which


def along_circle(local: Points, bend: Floats) -> Floats:
    """Return how far along a line or circle the nearest point to each given point lies.

    The line or circle leaves the origin along +x, and `bend` is its curvature.
    """
    angle = np.arctan2(bend * local.real, 1 - bend * local.imag)
    return np.divide(angle, bend, out=local.real.copy(), where=bend != 0)


def owners(groups: Sequence[Sized]) -> Indices:
    """Return the index of each item's group, with the items of all the groups in one row."""
    return np.repeat(np.arange(len(groups)), [len(group) for group in groups])


def expand(counts: Indices) -> tuple[Indices, Indices]:
    """Return every pair (i, j) with 0 <= j < counts[i], as an array of i and an array of j."""
    which = np.arange(len(counts)).repeat(counts)
    return which, np.arange(len(which)) - (counts.cumsum() - counts)[which]


def as_xy(points: Points) -> Floats:
    """Return the points as real numbers, with x and y along a new last axis."""
    xy = np.empty((*points.shape, 2))
    xy[..., 0], xy[..., 1] = points.real, points.imag
    return xy


def as_shapes(points: Points) -> Shapes:
    """Return the points as shapely points."""
    return np.asarray(shapely.points(as_xy(points)))


def line_tree(starts: Points, ends: Points) -> shapely.STRtree:
    """Return a spatial index of the straight lines from each start to its end."""
    return shapely.STRtree(np.asarray(shapely.linestrings(as_xy(np.stack([starts, ends], axis=1)))))


def path_line(path: Sequence[Segment], error: float) -> shapely.LineString:
    """Return a path as a line string whose chords stay within `error` of it."""
    return shapely.LineString(as_xy(path_points(path, error)))


def path_points(path: Sequence[Segment], error: float) -> Points:
    """Return points on a path, both ends included, whose chords stay within `error` of it."""
    arrays = SegmentArrays.of(path)
    return np.append(arrays.divided(arrays.chord_counts(error))[0], path[-1].end)


def loop_polygons(loops: Sequence[Sequence[Segment]], error: float) -> Shapes:
    """Return a shapely polygon within `error` of each loop, whichever way the loop runs."""
    if not loops:
        return np.empty(0, object)
    arrays, owner = SegmentArrays.of_paths(loops)
    least = np.where(np.bincount(owner)[owner] < 3, 3, 1)  # a ring needs three points
    points, which = arrays.divided(np.maximum(arrays.chord_counts(error), least))
    return np.asarray(shapely.polygons(shapely.linearrings(as_xy(points), indices=owner[which])))
