"""The Voronoi diagram of points on a face's outline, which approximates its medial axis.

Each vertex of the diagram is the centre of an empty circle through three of the points. Such a
circle pokes through the outline between two points, and points are added until none pokes further
than a given error. The diagram is read from its dual, the Delaunay triangles, which need no
clipping and in which exact ties only give several vertices at one place.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import shapely

from cam_round.geometry.arrays import Flags, Floats, Indices, Points, SegmentArrays, as_xy, expand
from cam_round.geometry.fault import GeometryError
from cam_round.geometry.region import Face

_MOST_ROUNDS = 40  # Each at least halves the gaps that are too wide, so few are ever needed.
_MOST_PIECES = 24  # into which one round divides a gap
_FIRST_GAPS = 24  # round a face, at the least
_FIRST_CHORD_ERROR = 8  # times the error
_SPARE = 1.3  # times as many points as seem to be needed, which saves a round
_SHAKE = 1e-3  # of the error. Points are moved this far, so that no four lie on a circle.


class Diagram(NamedTuple):
    """The part of a Voronoi diagram that lies inside a face."""

    vertices: Points
    edges: Indices  # a row of two vertices for each
    sites: Points  # for each edge, one of the two outline points that are nearest to it


class _Gaps(NamedTuple):
    """The stretches of outline from each point to the next, loop after loop."""

    segment: Indices
    begin: Floats  # along the segment
    length: Floats

    def divided(self, counts: Indices) -> _Gaps:
        which, step = expand(counts)
        length = (self.length / counts)[which]
        return _Gaps(self.segment[which], self.begin[which] + step * length, length)


def inner_diagram(face: Face, error: float) -> Diagram:
    """Return a face's diagram, whose circles poke through the outline by `error` at most."""
    outline, loop_of = SegmentArrays.of_paths(face.loops)
    gaps = _first_gaps(outline, error)
    origin = outline.start[0]
    for _ in range(_MOST_ROUNDS):
        gaps = _without_near_duplicates(gaps, loop_of, error / 8)
        points = outline.points_at(gaps.segment, gaps.begin) - origin
        points += _SHAKE * error * np.exp(1j * np.arange(len(points)) ** 2.0)
        following = _following(loop_of[gaps.segment])
        corners = _triangles(points, origin)
        centres = _circumcentres(points[corners])
        tails, heads = corners.ravel(), np.roll(corners, -1, axis=1).ravel()
        on_outline = following[tails] == heads
        inner_centre = np.full(len(points), np.nan, complex)
        inner_centre[tails[on_outline]] = centres[np.flatnonzero(on_outline) // 3]
        chords, bend = points[following] - points, outline.curvature[gaps.segment]
        counts = _pieces_needed(chords, inner_centre - points, bend, error)
        counts[gaps.length < error] = 1
        if (counts == 1).all():
            break
        gaps = gaps.divided(counts)
    else:
        raise GeometryError("the medial axis does not settle", complex(origin))

    # The centre of a triangle in a thin wall may lie inside the face, so both are tested.
    probes = np.stack([centres, points[corners].mean(axis=1)])
    inside = _are_inside(probes, points, following).all(axis=0)
    sides = np.flatnonzero(~on_outline & (following[heads] != tails) & np.repeat(inside, 3))
    keys = np.minimum(tails, heads)[sides] * len(points) + np.maximum(tails, heads)[sides]
    order = np.argsort(keys, kind="stable")
    shared = np.flatnonzero(np.diff(keys[order]) == 0)
    one, other = sides[order[shared]], sides[order[shared + 1]]
    edges = (np.cumsum(inside) - 1)[np.stack([one // 3, other // 3], axis=1)]
    return Diagram(centres[inside] + origin, edges, points[tails[one]] + origin)


def _first_gaps(outline: SegmentArrays, error: float) -> _Gaps:
    even = np.ceil(outline.length * _FIRST_GAPS / outline.length.sum()).astype(np.intp)
    whole = _Gaps(np.arange(len(even)), np.zeros(len(even)), outline.length)
    return whole.divided(np.maximum(outline.chord_counts(_FIRST_CHORD_ERROR * error), even))


def _without_near_duplicates(gaps: _Gaps, loop_of: Indices, nearest: float) -> _Gaps:
    """Drop the points that are crowded together along the outline, but keep one of each crowd."""
    kept = np.diff(np.floor(np.cumsum(gaps.length) / nearest), prepend=-1) > 0
    kept &= gaps.length > nearest / 64
    kept |= np.bincount(loop_of[gaps.segment], kept)[loop_of[gaps.segment]] == 0
    return _Gaps._make(column[kept] for column in gaps)


def _following(loop_of: Indices) -> Indices:
    """Return the index of the next point round each point's loop."""
    following = np.arange(1, len(loop_of) + 1)
    firsts = np.flatnonzero(np.diff(loop_of, prepend=-1))
    following[np.append(firsts[1:], len(loop_of)) - 1] = firsts
    return following


def _triangles(points: Points, origin: complex) -> Indices:
    """Return the points of each Delaunay triangle, counter-clockwise."""
    # Four far points keep the outline off the hull, where triangles may be left out.
    frame = 4 * (np.abs(points).max() + 1) * np.array([1, 1.1j, -1.2, -1.3j])
    every = np.append(points, frame)
    # Each point's index travels through the triangulation as its Z.
    cloud = shapely.linestrings(np.column_stack([as_xy(every), np.arange(len(every))]))
    try:
        found = shapely.delaunay_triangles(cloud)
    except shapely.errors.GEOSException as error:
        raise GeometryError("the outline cannot be triangulated", complex(origin)) from error
    corners = shapely.get_coordinates(found, include_z=True)[:, 2].astype(np.intp)
    corners = corners.reshape(-1, 4)[:, :3]
    corners = corners[corners.max(axis=1) < len(points)]
    first, second, third = points[corners].T
    area = ((second - first).conj() * (third - first)).imag
    ordered: Indices = np.where((area < 0)[:, None], corners[:, ::-1], corners)[area != 0]
    return ordered


def _circumcentres(triangles: Points) -> Points:
    first = triangles[:, 0]
    one, other = triangles[:, 1] - first, triangles[:, 2] - first
    twice_area = (one.conj() * other).imag
    centres: Points = first + (abs(one) ** 2 * other - abs(other) ** 2 * one) / (2j * twice_area)
    return centres


def _pieces_needed(chords: Points, centres: Points, bend: Floats, error: float) -> Indices:
    """Return into how many pieces to divide each gap, so that its circle pokes through no more.

    `centres` are measured from each gap's start, and are NaN where the gap is no triangle's side.
    """
    width = np.maximum(np.abs(chords), error * _SHAKE)
    radius, inward = np.abs(centres), (centres * chords.conj()).imag / width
    poke = np.nan_to_num(np.minimum(radius - inward, width) - bend * width**2 / 8, nan=0.0)
    counts = np.where(poke > error, np.ceil(_SPARE * np.sqrt(np.abs(poke) / error)), 1)
    needed: Indices = np.where(np.isnan(radius), 3, np.minimum(counts, _MOST_PIECES)).astype(
        np.intp
    )
    return needed


def _are_inside(centres: Points, points: Points, following: Indices) -> Flags:
    """Return whether each centre is inside the first loop of points, and outside the others."""
    ends = np.flatnonzero(following <= np.arange(len(points))) + 1
    wall, *islands = np.split(as_xy(points), ends[:-1])
    if len(wall) < 3:
        return np.zeros(centres.shape, bool)
    polygon = shapely.Polygon(wall, [island for island in islands if len(island) > 2])
    shapely.prepare(polygon)
    return np.asarray(shapely.contains_xy(polygon, centres.real, centres.imag))
