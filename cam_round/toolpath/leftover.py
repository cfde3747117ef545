"""What the tools cannot reach. The uncleared middle of a floor and --leave do not count."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from cam_round.geometry.fault import faults_moved
from cam_round.geometry.flatten import Floats, SegmentArrays, as_xy, loop_polygons, path_points
from cam_round.geometry.frame import local_origin, moved_region
from cam_round.geometry.loop import signed_area
from cam_round.geometry.region import Pocket, Region, region_area
from cam_round.offset.inward import complement, inward_offset
from cam_round.settings import Settings
from cam_round.toolpath.leftover_outline import unreached
from cam_round.toolpath.model import Operation, Plan

# Both in units of --tolerance. A corner's crescent is three times as deep as it is thick on
# average, so a thinner one is within tolerance of the wall.
_THINNEST = 0.25
_SHAPE_ERROR = 0.2

Shapes = NDArray[np.object_]


@dataclass(frozen=True)
class Spot:
    position: complex  # a point inside it
    area: float
    shape: BaseGeometry


class _FirstCut(NamedTuple):
    reached: float  # area; negative round parts, where it is that of an unbounded region
    rounded: Region
    settings: Settings


@dataclass(frozen=True)
class Leftover:
    area: float
    spots: tuple[Spot, ...]  # largest first
    stock_area: float  # of the pockets, or of the parts
    by_pocket: tuple[float, ...]
    after_tool: tuple[float, ...]  # the area that each tool leaves
    _first_cut: _FirstCut | None = field(default=None, repr=False)

    @cached_property
    def removed_by_tool(self) -> tuple[float, ...]:
        """The area that each tool cuts. It can cost an offset, so it waits until asked for."""
        if self._first_cut is None:
            return ()
        reached, rounded, settings = self._first_cut
        later = (max(before - after, 0.0) for before, after in itertools.pairwise(self.after_tool))
        return (reached - _uncleared_area(rounded, settings), *later)


def find_leftover(pockets: Sequence[Pocket], plan: Plan, settings: Settings) -> Leftover:
    """A finer tool reaches all that a coarser one does, so the last tool decides what is left."""
    walls = finished_walls(pockets, settings)
    origin = local_origin(walls)
    local_walls = moved_region(walls, -origin)
    shapes, areas, after_tool = np.empty(0, object), np.empty(0), []
    for count, rounded in enumerate(plan.rounded, 1):
        tools = plan.operations[:count]
        with faults_moved(origin):
            outline = unreached(local_walls, moved_region(rounded, -origin), tools[-1].tool.radius)
        shapes, areas = _pieces(moved_region(outline, origin), settings.tolerance)
        shapes, areas = _less_tight_spots(shapes, areas, tools, settings.tolerance)
        after_tool.append(math.fsum(areas))
    spots = _spots(shapes, areas)
    drawn = region_area(loop for pocket in pockets for loop in pocket.loops)
    room = region_area(walls) if settings.leave else -drawn if settings.cut == "part" else drawn
    return Leftover(
        math.fsum(areas),
        spots,
        drawn,
        _by_pocket(pockets, spots, settings.tolerance),
        tuple(after_tool),
        _FirstCut(room - after_tool[0], plan.rounded[0], settings) if after_tool else None,
    )


def finished_walls(pockets: Sequence[Pocket], settings: Settings) -> Region:
    """The surface that the job aims at, with the waste on its left."""
    walls = tuple(loop for pocket in pockets for loop in pocket.loops)
    if settings.cut == "part":
        walls = complement(walls)
    if settings.leave:
        return inward_offset(walls, settings.leave, unbounded=settings.cut == "part")
    return walls


def _pieces(outline: Region, tolerance: float) -> tuple[Shapes, Floats]:
    """Each connected piece that is thick enough to count, and its exact area."""
    areas = np.array([signed_area(loop) for loop in outline])
    lengths = np.array([sum(segment.length for segment in loop) for loop in outline])
    kept = np.flatnonzero((areas < 0) | _is_thick(areas, lengths, tolerance))
    rings = loop_polygons([outline[index] for index in kept], tolerance * _SHAPE_ERROR)
    areas, lengths = areas[kept], lengths[kept]
    shells, holes = np.flatnonzero(areas > 0), np.flatnonzero(areas < 0)
    if len(holes) and len(shells):
        tree = shapely.STRtree(shapely.point_on_surface(rings[holes]))
        shell, hole = tree.query(rings[shells], "contains")
        shell, hole = shells[shell], holes[hole]
        around = np.flatnonzero(areas[shell] > -areas[hole])
        around = around[np.argsort(areas[shell[around]], kind="stable")]
        around = around[np.unique(hole[around], return_index=True)[1]]
        shell, hole = shell[around], hole[around]
        np.add.at(areas, shell, areas[hole])
        np.add.at(lengths, shell, lengths[hole])
        owner = np.concatenate([np.arange(len(shells)), np.searchsorted(shells, shell)])
        order = np.argsort(owner, kind="stable")
        borders = shapely.get_exterior_ring(rings[np.concatenate([shells, hole])[order]])
        rings[shells] = shapely.polygons(borders, indices=owner[order])
    shells = shells[_is_thick(areas[shells], lengths[shells], tolerance)]
    shapes = rings[shells]
    crossed = ~shapely.is_valid(shapes)  # chords can cross in the tip of a crescent
    shapes[crossed] = shapely.make_valid(shapes[crossed], method="structure", keep_collapsed=False)
    solid = ~shapely.is_empty(shapes)
    return shapes[solid], areas[shells][solid]


def _is_thick(area: Floats, perimeter: Floats, tolerance: float) -> NDArray[np.bool_]:
    return 2 * area > perimeter * tolerance * _THINNEST


def _less_tight_spots(
    shapes: Shapes, areas: Floats, operations: Sequence[Operation], tolerance: float
) -> tuple[Shapes, Floats]:
    error = tolerance * _SHAPE_ERROR
    swept = [
        _swept(as_xy(path_points(each.path, error / 4)), operation.tool.radius, error)
        for operation in operations
        for each in operation.passes
        if each.role == "tight"
    ]
    if not swept or not len(shapes):
        return shapes, areas
    tree = shapely.STRtree(swept)
    hit = np.zeros(len(shapes), bool)
    hit[tree.query(shapes)[0]] = True
    cut = [
        shape.difference(shapely.union_all(tree.geometries[np.sort(tree.query(shape))]))
        for shape in shapes[hit]
    ]
    parts = shapely.get_parts(np.array(cut, object))
    parts = parts[_is_thick(shapely.area(parts), shapely.length(parts), tolerance)]
    return np.append(shapes[~hit], parts), np.append(areas[~hit], shapely.area(parts))


def _swept(centres: Floats, radius: float, error: float) -> BaseGeometry:
    """Large by as much as chords can fall short, so that it leaves no thread along a wall."""
    chords = math.ceil(math.pi / 2 * math.sqrt(radius / (2 * error)))
    return shapely.LineString(centres).buffer(radius + error, quad_segs=chords)


def _spots(shapes: Shapes, areas: Floats) -> tuple[Spot, ...]:
    x, y = shapely.get_coordinates(shapely.point_on_surface(shapes)).T
    order = np.lexsort((y.round(6), x.round(6), -areas.round(6)))
    return tuple(map(Spot, (x + 1j * y)[order].tolist(), areas[order].tolist(), shapes[order]))


def _by_pocket(pockets: Sequence[Pocket], spots: Sequence[Spot], error: float) -> tuple[float, ...]:
    """Each spot counts for the pocket or part whose wall is nearest."""
    areas = [spot.area for spot in spots]
    if len(pockets) == 1 or not spots:
        return (math.fsum(areas),) * len(pockets)
    walls = SegmentArrays.of([s for pocket in pockets for loop in pocket.loops for s in loop])
    owner = np.repeat(np.arange(len(pockets)), [sum(map(len, each.loops)) for each in pockets])
    starts, which = walls.divided(walls.chord_counts(error))
    ends = np.where(np.diff(which, append=-1) == 0, np.roll(starts, -1), walls.end[which])
    tree = shapely.STRtree(np.asarray(shapely.linestrings(as_xy(np.stack([starts, ends], axis=1)))))
    places = np.asarray(shapely.points(as_xy(np.array([spot.position for spot in spots]))))
    nearest = owner[which[tree.nearest(places)]]
    return tuple(np.bincount(nearest, areas, len(pockets)).tolist())


def _uncleared_area(rounded: Region, settings: Settings) -> float:
    """The floor inside the wall pass. With --clear that is only the sheet round the parts."""
    around_parts = settings.cut == "part"
    if settings.clear and not around_parts:
        return 0.0
    if settings.clear:
        rings = loop_polygons(rounded, settings.tolerance)
        outer, inner = shapely.STRtree(shapely.point_on_surface(rings)).query(rings, "contains")
        nested = set(inner[shapely.area(rings)[outer] > shapely.area(rings)[inner]].tolist())
        rounded = tuple(loop for index, loop in enumerate(rounded) if index not in nested)
    return region_area(inward_offset(rounded, settings.tool_radius, unbounded=around_parts))
