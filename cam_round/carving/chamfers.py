"""The paths of a V-bit that breaks the top edges of upright walls."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.carving.surface import Cone
from cam_round.geometry.arrays import (
    Flags,
    Floats,
    Indices,
    Points,
    SegmentArrays,
    as_shapes,
    expand,
)
from cam_round.geometry.measured_path import MeasuredPath
from cam_round.geometry.path import Loop, Path
from cam_round.geometry.region import Region
from cam_round.offset.inward import inward_offset, outward_offset

# The tip runs this far beyond the chamfer's lower edge if it can, since it cuts poorly itself.
_OVERHANG = 0.5  # mm
_ROOM = 0.1  # mm that the bit keeps from a floor or a wall that it must not touch
_SPACING = 0.1  # mm between the places on a path that are looked at
_BEHIND = 0.06  # mm into the wall, where the height of its top is taken


class ChamferBit(NamedTuple):
    """A V-bit, and the width in plan of the chamfer that it cuts."""

    cone: Cone
    radius: float
    width: float


class Walls(NamedTuple):
    """Upright walls, which stand `beyond` a region's loops and have the waste on their left."""

    region: Region
    beyond: float  # the radius of the end mill whose centre kept to the region, or 0
    unbounded: bool
    floor_depth: float
    widest: float  # The bit's axis has room at this distance from all of them.


class EdgeSurroundings(NamedTuple):
    """What else is cut in the stock."""

    # From shallow to deep: the depth of a floor, and all that is cut at least so deep.
    levels: Sequence[tuple[float, BaseGeometry]]
    neighbours: BaseGeometry  # parts whose edges must stay as they are
    empty: BaseGeometry  # where no stock stands at the top, not even waste
    wanted: BaseGeometry | None = None  # Only the edges in here are broken.


class ChamferPath(NamedTuple):
    """A level path of the bit's tip, with the wall on its right."""

    path: Path
    depth: float
    edge_depth: float  # of the top of the wall


def chamfer_paths(
    walls: Walls, bit: ChamferBit, around: EdgeSurroundings
) -> tuple[list[ChamferPath], list[complex]]:
    """Return the paths that break the walls' edges, and a place on each edge that has no room."""
    paths, missed = list[ChamferPath](), list[complex]()
    rise, tip_radius = bit.cone
    tops = [0.0, *(depth for depth, _ in around.levels if depth < walls.floor_depth)]
    for level, top in enumerate(tops):
        overhang = min(
            _OVERHANG,
            bit.radius - tip_radius - bit.width,
            walls.widest - tip_radius - _ROOM,
            (walls.floor_depth - _ROOM - top) / rise - bit.width,
        )
        # Where the bit has no room at all, a path is needed only to find the edges.
        fits = overhang > -1e-9
        clearance = max(tip_radius + overhang, _ROOM / 100) if fits else walls.widest / 2
        depth = top + (bit.width + clearance - tip_radius) * rise
        for loop in _beside(walls, clearance):
            along, points, normals = _samples(loop)
            touched = points - normals * clearance
            is_edge = _level_at(touched - normals * _BEHIND, around) == level
            if around.wanted is not None:
                is_edge &= _within(around.wanted, touched)
            is_free = is_edge & fits
            is_free[is_free] = _has_room(points[is_free], depth, tops[:level], bit, around)
            track = MeasuredPath(loop)
            for first, last in _runs(is_free):
                length = (along[last] - along[first]) % track.length
                path = loop if is_free.all() else track.between(along[first], along[first] + length)
                paths += [ChamferPath(tuple(path), depth, top)] * bool(path and first != last)
            missed += [complex(touched[first]) for first, _ in _runs(is_edge & ~is_free)]
    return paths, missed


def _beside(walls: Walls, clearance: float) -> Region:
    if clearance < walls.beyond:
        return outward_offset(walls.region, walls.beyond - clearance, walls.unbounded)
    return inward_offset(walls.region, clearance - walls.beyond, walls.unbounded)


def _samples(loop: Loop) -> tuple[Floats, Points, Points]:
    """Return distances along a loop, the points there, and the directions away from the wall."""
    arrays = SegmentArrays.of(loop)
    counts = np.maximum(np.ceil(arrays.length / _SPACING), 2).astype(np.intp)
    which, step = expand(counts)
    along = arrays.length[which] * (step + 0.5) / counts[which]
    before = np.cumsum(arrays.length) - arrays.length
    normals = 1j * arrays.tangents_at(which, along)
    return before[which] + along, arrays.points_at(which, along), normals


def _within(shape: BaseGeometry, points: Points) -> Flags:
    shapely.prepare(shape)
    return np.asarray(shapely.contains_xy(shape, points.real, points.imag))


def _level_at(points: Points, around: EdgeSurroundings) -> Indices:
    """Return how many floors lie at or above the finished surface at each point."""
    counts = np.zeros(len(points), np.intp)
    for _, shape in around.levels:
        counts += _within(shape, points)
    return counts


def _has_room(
    points: Points, depth: float, higher: Sequence[float], bit: ChamferBit, around: EdgeSurroundings
) -> Flags:
    """Return whether the bit, with its tip at a depth, clears all that it must not cut."""

    def reach(top: float) -> float:
        return min(bit.cone.tip_radius + (depth - top) / bit.cone.rise, bit.radius) + _ROOM

    hollows = [(around.levels[level][1], reach(top)) for level, top in enumerate(higher)]
    if depth > (bit.radius - bit.cone.tip_radius) * bit.cone.rise + 1e-6:
        hollows.append((around.empty, reach(-math.inf)))  # Its shank cannot even cut waste.
    has_room = np.ones(len(points), bool)
    for hollow, distance in hollows:
        has_room &= _within(hollow, points) & ~_near(hollow.boundary, points, distance)
    return has_room & ~_near(around.neighbours, points, reach(0.0))


def _near(shape: BaseGeometry | None, points: Points, distance: float) -> Flags:
    if shape is None or shape.is_empty:
        return np.zeros(len(points), bool)
    shapely.prepare(shape)
    return np.asarray(shapely.dwithin(shape, as_shapes(points), distance))


def _runs(flags: Flags) -> Iterator[tuple[int, int]]:
    """Yield the first and last index of each run of set flags round a loop."""
    if flags.all():
        yield 0, len(flags) - 1
        return
    firsts = np.flatnonzero(flags & ~np.roll(flags, 1)).tolist()
    lasts = np.flatnonzero(flags & ~np.roll(flags, -1)).tolist()
    if lasts and lasts[0] < firsts[0]:
        lasts = [*lasts[1:], lasts[0]]
    yield from zip(firsts, lasts, strict=True)
