"""Regions of the plane, as the loops that bound them, and which loops lie in which."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.geometry.arrays import loop_polygons
from cam_round.geometry.fault import GeometryError
from cam_round.geometry.path import Loop, reversed_path, signed_area
from cam_round.geometry.tolerances import NO_AREA, PROBE_ERROR

Region = tuple[Loop, ...]  # outer loops run counter-clockwise, holes clockwise


@dataclass(frozen=True)
class Face:
    """A face is one connected region: an outer wall and the islands inside it."""

    wall: Loop  # counter-clockwise
    islands: tuple[Loop, ...] = ()  # clockwise

    @property
    def loops(self) -> Region:
        """Return the wall, followed by the islands."""
        return (self.wall, *self.islands)


def region_area(loops: Iterable[Loop]) -> float:
    """Return the area of the outer loops less the holes. It is negative for an unbounded region."""
    return math.fsum(signed_area(loop) for loop in loops)


def complement(region: Region) -> Region:
    """Return all that lies outside a region, by reversing its loops."""
    return tuple(reversed_path(loop) for loop in region)


def components(region: Region) -> list[Face]:
    """Return the connected parts of a region, which must be bounded."""
    outers: list[Loop] = []
    holes: list[Loop] = []
    for loop in region:
        (holes if signed_area(loop) < -NO_AREA else outers).append(loop)
    return list(map(Face, outers, loops_within(holes, outers)))


def loops_within(loops: Sequence[Loop], outers: Sequence[Loop]) -> list[Region]:
    """Group loops by the innermost outer loop round them. Every loop must lie in one."""
    if len(outers) == 1:
        return [tuple(loops)]
    groups: list[list[Loop]] = [[] for _ in outers]
    for loop, owner in zip(loops, innermost_around(loops, outers), strict=True):
        if owner is None:
            raise GeometryError("a loop lies in no region", loop[0].start)
        groups[owner].append(loop)
    return list(map(tuple, groups))


def innermost_around(
    loops: Sequence[Loop], candidates: Sequence[Loop], strictly: bool = False
) -> list[int | None]:
    """Return the index of the smallest candidate that encloses each loop, or None if none does.

    Loops may touch but must not cross. A candidate that coincides with the loop counts, unless
    `strictly` is set.
    """
    owners: list[int | None] = [None] * len(loops)
    if not loops or not candidates:
        return owners
    sizes = [abs(signed_area(loop)) for loop in loops]
    areas = [abs(signed_area(loop)) for loop in candidates]
    probes = shapely.point_on_surface(loop_polygons(loops, PROBE_ERROR))
    pairs = shapely.STRtree(probes).query(loop_polygons(candidates, PROBE_ERROR), "contains")
    for candidate, loop in sorted(pairs.T.tolist(), key=lambda pair: -areas[pair[0]]):
        if areas[candidate] >= sizes[loop] * (1 + 1e-12 if strictly else 1 - 1e-6):
            owners[loop] = candidate
    return owners


def as_polygons(region: Region, error: float) -> shapely.MultiPolygon:
    """Return a bounded region as polygons whose chords stay within `error` of it."""
    found = []
    for component in components(region):
        shell, *holes = shapely.get_exterior_ring(loop_polygons(component.loops, error))
        found.append(shapely.Polygon(shell, holes))
    return shapely.MultiPolygon(found)


def as_valid_polygons(region: Region, error: float) -> BaseGeometry:
    """Return `as_polygons` of a region, repaired where a very narrow corridor's chords cross."""
    return shapely.make_valid(as_polygons(region, error), method="structure", keep_collapsed=False)


def inner_point(loop: Loop) -> complex:
    """Return a point inside a loop for messages to name: the centroid, if that lies inside."""
    polygon = loop_polygons([loop], PROBE_ERROR)[0]
    point = polygon.centroid
    if polygon.area > NO_AREA and not shapely.contains_xy(polygon, point.x, point.y):
        point = polygon.point_on_surface()
    return complex(point.x, point.y)
