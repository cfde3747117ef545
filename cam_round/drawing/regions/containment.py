"""This module finds which loops hold, touch, cross or repeat each other.

Polygons stand in for the loops here. They only answer these questions; the loops stay exact.
"""

from __future__ import annotations

from collections.abc import Container, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.drawing.limits import FINEST_FEATURE
from cam_round.drawing.model import DrawnPath
from cam_round.geometry.arrays import Flags, Floats, Indices, Shapes, as_shapes, loop_polygons
from cam_round.geometry.path import Loop, signed_area

_LEAST_ALLOWANCE = 2e-3  # mm: a finer polygon would cost much and tell nothing about a real part
_CHORD_SHARE = 1 / 8  # of the allowance
_CORNER_DRIFT = 25  # a corner of 5 degrees moves this many times as far as its sides do
_OCTAGON_ERROR = 0.077  # radii
_KINK_SHARE = 0.01  # of its loop's area
_GRID = 2.0**-20  # mm: with no grid, GEOS can take a neighbour along a slanted edge for inside


class LoopCrossing(NamedTuple):
    """This gives two loops, by index with the larger first, and a place where they cross."""

    one: int
    other: int  # the same as `one` for a loop that crosses itself
    position: complex


class Layout:
    """A layout records how loops lie.

    Those that overlap by no more than the tolerance only touch.
    """

    def __init__(self, loops: Sequence[DrawnPath], tolerance: float, kink: float = 0.0) -> None:
        """Compare the loops with themselves and each other.

        A loop does not count as crossing itself where the curl is thinner than the tolerance, or at
        most `kink` across.
        """
        self.loops, self._kink = loops, kink
        self.signed_areas = [signed_area(loop.path) for loop in loops]
        self.crossings: list[LoopCrossing] = []
        self.curled: list[int] = []  # loops that cross themselves by less than the tolerance
        self.duplicates: set[int] = set()
        self.touching: set[int] = set()
        self._allowance = max(tolerance, _LEAST_ALLOWANCE)
        self._copy_distance = min(self._allowance, FINEST_FEATURE)
        self._error = self._copy_distance * _CHORD_SHARE
        self._overlapping: set[frozenset[int]] = set()  # by more than loops that are alike
        self._holds: list[tuple[int, int]] = []
        self._contacts: list[tuple[int, int]] = []
        self._draw_polygons()
        for index in np.flatnonzero(~shapely.is_simple(self._rings)).tolist():
            self._untangle(index)
        self._order = np.argsort(-np.abs(self.signed_areas), kind="stable")
        if not self.crossings:
            self._compare_pairs()

    def parents(self, groups: Sequence[int] | None = None) -> dict[int, int | None]:
        """Map each loop to the loop directly round it, with the outermost loops first.

        With `groups`, only a loop of the same group can be a parent.
        """
        order = [index for index in self._order.tolist() if index not in self.duplicates]
        parents: dict[int, int | None] = dict.fromkeys(order)
        rank = np.argsort(self._order).tolist()
        for outer, inner in sorted(self._holds, key=lambda pair: rank[pair[0]]):
            is_wanted = outer in parents and inner in parents
            if is_wanted and (groups is None or groups[outer] == groups[inner]):
                parents[inner] = outer
        return parents

    def held_by(self, outer: Container[int]) -> set[int]:
        """Return the loops that lie wholly inside any of the loops in `outer`."""
        return {inner for index, inner in self._holds if index in outer}

    def is_inside(self, points: Sequence[complex]) -> list[bool]:
        """Return, for each point, whether an odd number of the loops surround it."""
        loop, point = shapely.STRtree(as_shapes(np.array(points))).query(self.polygons, "contains")
        counted = ~np.isin(loop, list(self.duplicates))
        inside: list[bool] = (np.bincount(point[counted], minlength=len(points)) % 2 == 1).tolist()
        return inside

    @property
    def widest_sliver(self) -> float:
        """Return the greatest `sliver_width` of any two loops."""
        return (self._allowance if self._overlapping else self._copy_distance) + self._error

    def sliver_width(self, one: int, other: int) -> float:
        """Return how far apart two loops may draw an edge that they share.

        A coarse tolerance allows a wider overlap, but never removes a thin wall that was drawn.
        """
        overlap = frozenset((one, other)) in self._overlapping
        return self.widest_sliver if overlap else self._copy_distance + self._error

    def _draw_polygons(self) -> None:
        """Make each loop's polygon.

        A circle starts as an octagon, as most are near nothing else.
        """
        radii = np.array([_circle_radius(loop.path) for loop in self.loops])
        self._errors = np.where(radii > 0, radii * _OCTAGON_ERROR, self._error)
        self.polygons = np.empty(len(radii), object)
        self._rings = np.empty(len(radii), object)
        self._draw(np.flatnonzero(radii > 0), np.inf)
        self._draw(np.flatnonzero(radii == 0), self._error)

    def _draw(self, which: Indices, error: float) -> None:
        self.polygons[which] = loop_polygons([self.loops[i].path for i in which.tolist()], error)
        self._rings[which] = shapely.get_exterior_ring(self.polygons[which])

    def _untangle(self, index: int) -> None:
        """Record whether a loop that meets itself crosses, curls or only touches itself.

        A loop that only touches itself winds once, and the same way, round all that it encloses.
        """
        self.touching.add(index)
        pieces = shapely.get_parts(shapely.union_all(self._rings[index], grid_size=_GRID))
        faces = shapely.get_parts(shapely.polygonize(pieces))
        ring = shapely.get_coordinates(self._rings[index])
        way = 1 if self.signed_areas[index] >= 0 else -1
        enclosed, is_curled = [], False
        for face in faces[np.argsort(-shapely.area(faces))]:
            winding = _winding(ring, np.array(face.representative_point().coords[0]))
            if winding not in (0, way):
                if (core := self._thick_parts(face)) and not self._is_kink(face, index):
                    self.crossings.append(
                        LoopCrossing(index, index, _nearest(_forks(pieces), core))
                    )
                    return
                is_curled = True
            if winding:
                enclosed.append(face)
        if is_curled:
            self.curled.append(index)
        self.polygons[index] = shapely.union_all(enclosed, grid_size=_GRID)

    def _is_kink(self, face: BaseGeometry, index: int) -> bool:
        is_small = 2 * shapely.minimum_bounding_radius(face) <= self._kink
        return bool(is_small and face.area <= _KINK_SHARE * abs(self.signed_areas[index]))

    def _compare_pairs(self) -> None:
        outer, inner = self._neighbours()
        close = self._are_close(outer, inner)
        rough = np.unique(np.concatenate([outer[close], inner[close]]))
        rough = rough[self._errors[rough] > self._error]
        self._draw(rough, self._error)
        self._errors[rough] = self._error
        close[close] = self._are_close(outer[close], inner[close])
        starts = np.array([loop.path[0].start for loop in self.loops])[inner]
        shapely.prepare(self.polygons[np.unique(outer)])
        holds = ~close & shapely.contains_xy(self.polygons[outer], starts.real, starts.imag)
        self._holds = list(zip(outer[holds].tolist(), inner[holds].tolist(), strict=True))
        for larger, smaller in zip(outer[close].tolist(), inner[close].tolist(), strict=True):
            if larger not in self.duplicates and smaller not in self.duplicates:
                self._compare(larger, smaller)
        self.crossings = [
            crossing for crossing in self.crossings if self.duplicates.isdisjoint(crossing[:2])
        ]
        self.touching.update(*filter(self.duplicates.isdisjoint, self._contacts))

    def _neighbours(self) -> tuple[Indices, Indices]:
        """Return the pairs of loops whose boxes meet, with the larger loop first."""
        rank = np.argsort(self._order)
        bounds = shapely.bounds(self._rings)
        bounds += (self._errors + self._allowance)[:, None] * np.array([-1, -1, 1, 1])
        boxes = np.asarray(shapely.box(*bounds.T))
        outer, inner = shapely.STRtree(boxes).query(boxes)
        ordered = rank[outer] < rank[inner]
        return outer[ordered], inner[ordered]

    def _are_close(self, outer: Indices, inner: Indices) -> Flags:
        shapely.prepare(self._rings[np.unique(outer)])
        reach: Any = self._errors[outer] + self._errors[inner] + self._allowance  # stubs say float
        return np.asarray(shapely.dwithin(self._rings[outer], self._rings[inner], reach))

    def _compare(self, larger: int, smaller: int) -> None:
        big, small = self.polygons[larger], self.polygons[smaller]
        self._contacts.append((larger, smaller))
        is_covered = big.covers(small)
        shared = small if is_covered else small.intersection(big, grid_size=_GRID)
        is_mostly_inside = shared.area > small.area / 2
        if self._allowance > self._copy_distance and not is_covered:
            overlap = small.difference(big, grid_size=_GRID) if is_mostly_inside else shared
            if self._thick_parts(overlap, self._copy_distance):
                self._overlapping.add(frozenset((larger, smaller)))
        if not is_mostly_inside and not self._thick_parts(shared):
            return
        if not is_covered and self._thick_parts(small.difference(big, grid_size=_GRID)):
            meetings = self._rings[larger].intersection(self._rings[smaller])
            position = _nearest(
                meetings or self._rings[smaller], self._thick_parts(shared) or shared
            )
            self.crossings.append(LoopCrossing(larger, smaller, position))
        elif self._is_same(larger, smaller):
            sizes = len(self.loops[larger].path), len(self.loops[smaller].path)
            self.duplicates.add(larger if sizes[0] > sizes[1] else smaller)
        else:
            self._holds.append((larger, smaller))

    def _is_same(self, larger: int, smaller: int) -> bool:
        big, small = self.polygons[larger], self.polygons[smaller]
        near = big.area - small.area < 2 * self._copy_distance * big.length
        if not near or self._thick_parts(
            big.difference(small, grid_size=_GRID), self._copy_distance
        ):
            return False
        # A fin has no area to speak of, yet the loop that has one is no copy of the other.
        corners = shapely.points(shapely.get_coordinates(self._rings[larger]))
        shapely.prepare(self._rings[smaller])
        return bool(
            shapely.dwithin(
                self._rings[smaller], corners, _CORNER_DRIFT * self._copy_distance
            ).all()
        )

    def _thick_parts(self, region: BaseGeometry, width: float = 0.0) -> BaseGeometry | None:
        """Return the parts of a region that are thicker than a width, by default the allowance."""
        depth = ((width or self._allowance) + self._error) / 2
        if region.area < 3 * depth**2:
            return None
        return region.buffer(-depth, quad_segs=2) or None


def depths(parents: dict[int, int | None]) -> dict[int, int]:
    """Return how many loops surround each loop, given the parents with the outermost first."""
    found: dict[int, int] = {}
    for index, parent in parents.items():
        found[index] = 0 if parent is None else found[parent] + 1
    return found


def _circle_radius(loop: Loop) -> float:
    """Return the radius of a circle that is drawn as two arcs, or 0 for any other loop."""
    one, other = loop[0], loop[-1]
    is_circle = len(loop) == 2 and abs(one.end_tangent - other.tangent) < 1e-9
    return one.radius if is_circle and one.curvature else 0.0


def _winding(ring: Floats, point: Floats) -> int:
    above = ring[:, 1] > point[1]
    edges = np.flatnonzero(above[:-1] != above[1:])
    start, end = ring[edges] - point, ring[edges + 1] - point
    is_left = start[:, 0] * end[:, 1] > start[:, 1] * end[:, 0]
    rising = above[edges + 1]
    return int((rising & is_left).sum() - (~rising & ~is_left).sum())


def _forks(pieces: Shapes) -> BaseGeometry:
    """Return the points at which more than two of the lines end."""
    ends = shapely.get_coordinates(shapely.get_point(pieces, [[0], [-1]]).ravel())
    nodes, lines = np.unique(ends, axis=0, return_counts=True)
    return shapely.MultiPoint(nodes[lines > 2] if lines.max() > 2 else nodes)


def _nearest(places: BaseGeometry, to: BaseGeometry) -> complex:
    x, y = shapely.get_coordinates(shapely.shortest_line(places, to))[0]
    return complex(x, y)
