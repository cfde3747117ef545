"""Segments as arrays and polygons: for indexing, areas and checks, never for the toolpath."""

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
    """The fields of many segments, one array each."""

    start: Points
    end: Points
    tangent: Points
    curvature: Floats
    length: Floats

    @staticmethod
    def of(segments: Sequence[Segment]) -> SegmentArrays:
        """The arrays of segments, in their order."""
        fields = itertools.chain.from_iterable(segments)
        table = np.fromiter(fields, np.complex128, 5 * len(segments)).reshape(-1, 5).T
        return SegmentArrays(table[0], table[1], table[2], table[3].real, table[4].real)

    @staticmethod
    def of_paths(paths: Sequence[Sequence[Segment]]) -> tuple[SegmentArrays, Indices]:
        """The segments of all paths in order, and the path that each belongs to."""
        arrays = SegmentArrays.of([segment for path in paths for segment in path])
        return arrays, owners(paths)

    def take(self, which: Indices | Flags) -> SegmentArrays:
        """The chosen segments."""
        return SegmentArrays._make(column[which] for column in self)

    def segment(self, index: int) -> Segment:
        """One of the segments, in plain numbers."""
        return Segment._make(column[index].item() for column in self)

    def end_tangents(self) -> Points:
        """The unit direction at the end of each segment."""
        return self.tangent * np.exp(1j * self.curvature * self.length)

    def tangents_at(self, which: Indices, distance: Floats) -> Points:
        """The unit direction at a distance along each chosen segment."""
        return self.tangent[which] * np.exp(1j * self.curvature[which] * distance)

    def points_at(self, which: Indices, distance: Floats) -> Points:
        """The point at a distance along each chosen segment, or along its extension."""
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

    def chord_tree(self, error: float) -> tuple[shapely.STRtree, Indices]:
        """An index of chords within an error of the segments, and the segment of each chord."""
        starts, which = self.divided(self.chord_counts(error))
        ends = np.where(np.diff(which, append=-1) == 0, np.roll(starts, -1), self.end[which])
        return line_tree(starts, ends), which


def along_circle(local: Points, bend: Floats) -> Floats:
    """How far along a line or circle that leaves the origin along +x each point's foot lies."""
    angle = np.arctan2(bend * local.real, 1 - bend * local.imag)
    return np.divide(angle, bend, out=local.real.copy(), where=bend != 0)


def owners(groups: Sequence[Sized]) -> Indices:
    """For each item of the groups laid end to end, the index of its group."""
    return np.repeat(np.arange(len(groups)), [len(group) for group in groups])


def expand(counts: Indices) -> tuple[Indices, Indices]:
    """Every pair (i, j) with j < counts[i], as two arrays."""
    which = np.repeat(np.arange(len(counts)), counts)
    return which, np.arange(len(which)) - (np.cumsum(counts) - counts)[which]


def as_xy(points: Points) -> Floats:
    """The same points with x and y along a new last axis."""
    return np.stack([points.real, points.imag], axis=-1)


def as_shapes(points: Points) -> Shapes:
    """A shapely point for each."""
    return np.asarray(shapely.points(as_xy(points)))


def line_tree(starts: Points, ends: Points) -> shapely.STRtree:
    """An index of the straight lines from each start to its end."""
    return shapely.STRtree(np.asarray(shapely.linestrings(as_xy(np.stack([starts, ends], axis=1)))))


def path_line(path: Sequence[Segment], error: float) -> shapely.LineString:
    """A path as chords that stay within an error of it."""
    return shapely.LineString(as_xy(path_points(path, error)))


def path_points(path: Sequence[Segment], error: float) -> Points:
    """Points on a path, both ends included, whose chords stay within an error of it."""
    arrays = SegmentArrays.of(path)
    return np.append(arrays.divided(arrays.chord_counts(error))[0], path[-1].end)


def loop_polygons(loops: Sequence[Sequence[Segment]], error: float) -> Shapes:
    """One shapely polygon for each loop, whatever its direction."""
    if not loops:
        return np.empty(0, object)
    arrays, owner = SegmentArrays.of_paths(loops)
    least = np.where(np.bincount(owner)[owner] < 3, 3, 1)  # a ring needs three points
    points, which = arrays.divided(np.maximum(arrays.chord_counts(error), least))
    return np.asarray(shapely.polygons(shapely.linearrings(as_xy(points), indices=owner[which])))
