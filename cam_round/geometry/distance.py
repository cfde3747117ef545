"""Exact distances between many lines and arcs, in bulk."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from cam_round.geometry.arrays import Floats, Indices, Points, SegmentArrays, Shapes, expand
from cam_round.geometry.segment import Segment

_BRANCHES = 4
_FEW_SEGMENTS = 16  # up to here, trying every segment is quicker than building an index
_BATCH = 512  # curves asked about at once, which keeps their pairs in the processor's cache
_PIECES_PER_CURVE = 2  # long curves are cut up to tighten their boxes, into this many on average


class Curves(NamedTuple):
    """Holds lines and arcs of up to half a turn, each described from its midpoint."""

    middle: Points
    heading: Points
    curvature: Floats
    tip: Points  # the end, with the midpoint as origin and the heading along +x

    @staticmethod
    def of(arrays: SegmentArrays, longest: float = math.inf) -> tuple[Curves, Indices]:
        """Split segments into curves, and return them with the index of each one's segment.

        No curve is longer than `longest` or turns by more than half a turn.
        """
        half_turns = np.abs(arrays.curvature) * arrays.length / math.pi
        counts = np.ceil(np.maximum(half_turns - 1e-9, arrays.length / longest)).astype(np.intp)
        counts = np.maximum(counts, 1)
        which, step = expand(counts)
        length, curvature = (arrays.length / counts)[which], arrays.curvature[which]
        along = (step + 0.5) * length
        heading = arrays.tangents_at(which, along)
        quarter = curvature * length / 4
        tip = length / 2 * np.sinc(quarter / np.pi) * np.exp(1j * quarter)
        return Curves(arrays.points_at(which, along), heading, curvature, tip), which

    def take(self, which: Indices) -> Curves:
        """Return the curves at some indices."""
        return Curves._make(column[which] for column in self)

    def ends(self) -> tuple[Points, Points]:
        """Return the start and the end of each curve."""
        return self.middle - self.heading * self.tip.conj(), self.middle + self.heading * self.tip

    def bounds(self) -> Floats:
        """Return the curves' bounding boxes as four rows: left, bottom, right and top."""
        start, end = self.ends()
        bend, rows = np.abs(self.curvature), []
        outward = -1j * self.heading * np.sign(self.curvature)
        for axis in (-1, -1j, 1, 1j):
            facing = (outward / axis).real
            bulges = (bend > 0) & (facing > 1 - self.curvature * self.tip.imag)
            crest = (self.middle / axis).real + (1 - facing) / np.where(bulges, bend, 1)
            far = np.maximum((start / axis).real, (end / axis).real)
            rows.append(np.where(bulges, np.maximum(crest, far), far) * (axis.real + axis.imag))
        return np.array(rows)

    def boxes(self, margin: float = 0.0) -> Shapes:
        """Return the bounding box of each curve as a polygon, grown by a margin."""
        left, bottom, right, top = self.bounds()
        return np.asarray(shapely.box(left - margin, bottom - margin, right + margin, top + margin))

    def distance_to(self, points: Points) -> Floats:
        """Return the distance from each curve to the point at the same index."""
        local = (points - self.middle) * self.heading.conj()
        x, y, bend = np.abs(local.real), local.imag, self.curvature
        inward = 1 - bend * y
        abreast = x * (1 - bend * self.tip.imag) < self.tip.real * inward
        across = np.abs(2 * y - bend * (x * x + y * y)) / (1 + np.sqrt((bend * x) ** 2 + inward**2))
        return np.where(
            abreast, across, np.sqrt((x - self.tip.real) ** 2 + (y - self.tip.imag) ** 2)
        )

    def gap_to(self, other: Curves) -> Floats:
        """Return the least distance from each curve to the other curve at the same index.

        That distance is found at an end, on a common normal or at a crossing.
        """
        gaps = [self.distance_to(end) for end in other.ends()]
        gaps += [other.distance_to(point) for point in (*self.ends(), *self._approaches(other))]
        least: Floats = np.minimum.reduce(gaps)
        return least

    def _approaches(self, other: Curves) -> list[Points]:
        """Return the points at which each curve faces or crosses the other's whole circle.

        Where there is no such point, some other point of the curve takes its place. The points are
        found as u = 2 tan(turn / 2) / curvature, which stays finite on a line.
        """
        own, bend, apart = self.curvature, other.curvature, self.middle - other.middle
        height = (apart * other.heading.conj()).imag - bend * np.abs(apart) ** 2 / 2
        slope = (1j * other.heading - bend * apart) * self.heading.conj()
        square = height * own**2 / 4 + (own * slope.imag - bend) / 2
        last = 2 * self.tip.real / (2 - own * self.tip.imag)
        points = []
        with np.errstate(all="ignore"):
            level = slope.real / (bend - own * slope.imag)
            spread = np.sqrt(slope.real**2 - 4 * square * height)
            root = -(slope.real + np.copysign(spread, slope.real)) / 2
            facing = 2 * level / (1 + np.sqrt(1 + (own * level) ** 2))
            for stop in (facing, root / square, height / root):
                u = np.fmin(np.fmax(stop, -last), last)
                points.append(self.middle + self.heading * u / (1 - 0.5j * own * u))
        return points


class CurveTree:
    """Indexes some segments, to measure how near others come to them, up to a given reach.

    An index of boxes finds runs of neighbouring segments that are about as large as the reach.
    Nested disks then narrow each run down. A dense, noisy wall therefore costs a few tests for each
    level of disks, rather than one test for each segment.
    """

    def __init__(self, segments: Sequence[Segment], reach: float) -> None:
        self._reach = float(reach)
        arrays = SegmentArrays.of(segments)
        self._curves = curves = Curves.of(arrays, self._longest(arrays))[0]
        self._count = len(curves.middle)
        self._centres, self._radii, self._children = _nested_disks(curves)
        roots, nodes = [], np.array([len(self._radii) - 1])
        while len(nodes):
            final = (nodes < self._count) | (self._radii[nodes] <= reach)
            roots.append(nodes[final])
            nodes = np.unique(self._children[nodes[~final]])
        self._roots = np.concatenate(roots)
        centre, radius = self._centres[self._roots], self._radii[self._roots]
        x, y = centre.real, centre.imag
        bounds = np.array([x - radius, y - radius, x + radius, y + radius])
        single = self._roots < self._count
        bounds[:, single] = curves.take(self._roots[single]).bounds()
        self._index = shapely.STRtree(shapely.box(*bounds))

    def gaps(self, arrays: SegmentArrays) -> Floats:
        """Return each segment's distance from the nearest indexed one, capped at the reach."""
        curves, owner = Curves.of(arrays, self._longest(arrays))
        boxes, least = curves.boxes(self._reach), np.full(len(arrays.length), self._reach)
        for first in range(0, len(boxes), _BATCH):
            asked, root = self._index.query(boxes[first : first + _BATCH])
            asked, own = self._narrowed(curves, asked + first, self._roots[root])
            np.minimum.at(least, owner[asked], curves.take(asked).gap_to(self._curves.take(own)))
        return least

    def _narrowed(self, curves: Curves, asked: Indices, nodes: Indices) -> tuple[Indices, Indices]:
        """Descend from the disks `nodes`, and return the pairs of curves that may be in reach."""
        found = [(asked[:0], nodes[:0])]
        while len(nodes):
            gap = curves.take(asked).distance_to(self._centres[nodes]) - self._radii[nodes]
            near, single = gap < self._reach, nodes < self._count
            found.append((asked[near & single], nodes[near & single]))
            asked = np.repeat(asked[near & ~single], _BRANCHES)
            nodes = self._children[nodes[near & ~single]].ravel()
        return np.concatenate([a for a, _ in found]), np.concatenate([b for _, b in found])

    def _longest(self, arrays: SegmentArrays) -> float:
        mean = float(arrays.length.sum()) / max(len(arrays.length), 1)
        return max(16 * self._reach, mean / _PIECES_PER_CURVE)


def _nested_disks(curves: Curves) -> tuple[Points, Floats, Indices]:
    """Return the centres, radii and children of a tree of disks that enclose the curves.

    The first disks hold one curve each. Each later disk holds the curves of a few earlier ones, and
    the last holds them all.
    """
    count = len(curves.middle)
    centres, radii = [curves.middle], [np.abs(curves.tip)]
    children, first, size = [np.zeros((count, _BRANCHES), np.intp)], 0, 1
    while (below := len(radii[-1])) > 1:
        size *= _BRANCHES
        starts = np.arange(0, count, size)
        x, y = centres[0].real, centres[0].imag
        low = np.minimum.reduceat(x, starts) + 1j * np.minimum.reduceat(y, starts)
        high = np.maximum.reduceat(x, starts) + 1j * np.maximum.reduceat(y, starts)
        centre = np.asarray((low + high) / 2, np.complex128)
        spread = np.abs(centres[0] - centre[np.arange(count) // size]) + radii[0]
        centres.append(centre)
        radii.append(np.maximum.reduceat(spread, starts))
        members = np.minimum(np.arange(len(starts) * _BRANCHES), below - 1)
        children.append(first + members.reshape(-1, _BRANCHES))
        first += below
    return np.concatenate(centres), np.concatenate(radii), np.concatenate(children)


class Nearby:
    """Indexes the segments of some paths, to find those near one point at a time."""

    def __init__(self, paths: Iterable[Sequence[Segment]]) -> None:
        self._segments = [segment for path in paths for segment in path]
        self._index = None
        if len(self._segments) > _FEW_SEGMENTS:
            curves, owners = Curves.of(SegmentArrays.of(self._segments))
            self._segments = [self._segments[owner] for owner in owners.tolist()]
            self._index = shapely.STRtree(curves.boxes())

    def within(self, point: complex, distance: float) -> list[Segment]:
        """Return the segments nearer to a point than a distance. A long arc may come twice."""
        found = self._segments
        if self._index is not None:
            x, y = point.real, point.imag
            diagonal = shapely.linestrings(
                ((x - distance, y - distance), (x + distance, y + distance))
            )
            found = [found[index] for index in self._index.query(diagonal).tolist()]
        return [segment for segment in found if segment.distance_to(point) < distance]
