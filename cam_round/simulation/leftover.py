"""What the tools cannot reach. The uncleared middle of a floor and --leave do not count."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.geometry.arrays import (
    Flags,
    Floats,
    SegmentArrays,
    Shapes,
    as_shapes,
    loop_polygons,
    path_line,
)
from cam_round.geometry.local_frame import local_frame, moved_region
from cam_round.geometry.path import Path, signed_area
from cam_round.geometry.region import Face, Region, complement, region_area
from cam_round.geometry.tolerances import LEFTOVER_SHARE, THINNEST_SHARE
from cam_round.job.operations import Finish, Milling
from cam_round.job.tools import Tool
from cam_round.offset.inward import inward_offset
from cam_round.simulation.unreachable import unreached
from cam_round.toolpath.model import SLOW_ROLES, MillingToolpath


@dataclass(frozen=True)
class Spot:
    """A spot is one connected piece of leftover stock."""

    position: complex  # a point inside it
    area: float
    shape: BaseGeometry


@dataclass(frozen=True)
class Leftover:
    """Holds the stock that no tool reaches. Areas are square millimetres."""

    area: float
    spots: tuple[Spot, ...]  # largest first
    by_face: Mapping[Milling, Sequence[float]]
    _counts: Sequence[Callable[[], Iterable[tuple[Tool, float]]]] = field(repr=False, compare=False)

    @cached_property
    def removed_by_tool(self) -> Mapping[Tool, float]:
        """The area that each tool mills is found only when asked for, as it can cost an offset."""
        removed: dict[Tool, float] = defaultdict(float)
        for tool, area in (pair for count in self._counts for pair in count()):
            removed[tool] += area
        return dict(removed)


def find_leftover(toolpaths: Sequence[MillingToolpath], tolerance: float) -> Leftover:
    """Return the stock that the toolpaths leave on their walls.

    A finer tool reaches all that a coarser one does, so each operation's last step decides.
    """
    by_operation: dict[Milling, list[MillingToolpath]] = defaultdict(list)
    for toolpath in toolpaths:
        operation = toolpath.step.operation
        # A finishing pass goes wherever the roughing that it follows went.
        earlier = [] if isinstance(toolpath.step, Finish) else by_operation[operation]
        by_operation[operation] = [*earlier, toolpath]
    spots, by_face, counts = list[Spot](), {}, []
    for operation, own_toolpaths in by_operation.items():
        walls = finished_walls(own_toolpaths[0])
        shapes, areas = _left_after(walls, own_toolpaths, tolerance)
        own = tuple(spot for spot in _spots(shapes, areas) if _on_a_part(spot, own_toolpaths[0]))
        spots += own
        by_face[operation] = _by_face(own_toolpaths[0].faces, own, tolerance)
        counts.append(partial(_removed_by_tool, walls, own_toolpaths, tolerance, math.fsum(areas)))
    return Leftover(
        math.fsum(spot.area for spot in spots),
        tuple(sorted(spots, key=lambda spot: -round(spot.area, 6))),
        by_face,
        tuple(counts),
    )


def _on_a_part(spot: Spot, toolpath: MillingToolpath) -> bool:
    return toolpath.parts is None or toolpath.parts.intersection(spot.shape).area > spot.area / 100


def finished_walls(toolpath: MillingToolpath) -> Region:
    """Return the surface that the job aims at, with the waste on its left."""
    walls = tuple(loop for face in toolpath.faces for loop in face.loops)
    around_parts, leave = toolpath.step.operation.cuts_out, toolpath.step.wall.leave
    return _less_leave(complement(walls) if around_parts else walls, leave, around_parts)


def _less_leave(walls: Region, leave: float, unbounded: bool) -> Region:
    return inward_offset(walls, leave, unbounded) if leave else walls


def _left_after(
    walls: Region, toolpaths: Sequence[MillingToolpath], tolerance: float
) -> tuple[Shapes, Floats]:
    rounded, radius = toolpaths[-1].centre_region, toolpaths[-1].step.tool.radius
    with local_frame(walls) as origin:
        outline = unreached(moved_region(walls, -origin), moved_region(rounded, -origin), radius)
    shapes, areas = _pieces(moved_region(outline, origin), tolerance)
    return _less_tight_spots(shapes, areas, toolpaths, tolerance)


def _pieces(outline: Region, tolerance: float) -> tuple[Shapes, Floats]:
    """Return each connected piece that is thick enough to count, and its exact area."""
    areas = np.array([signed_area(loop) for loop in outline])
    lengths = np.array([sum(segment.length for segment in loop) for loop in outline])
    kept = np.flatnonzero((areas < 0) | _is_thick(areas, lengths, tolerance))
    rings = loop_polygons([outline[index] for index in kept], tolerance * LEFTOVER_SHARE)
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
    crossed = ~shapely.is_valid(shapes)  # Chords can cross in a crescent's tip.
    shapes[crossed] = shapely.make_valid(shapes[crossed], method="structure", keep_collapsed=False)
    solid = ~shapely.is_empty(shapes)
    return shapes[solid], areas[shells][solid]


def _is_thick(area: Floats, perimeter: Floats, tolerance: float) -> Flags:
    return 2 * area > perimeter * tolerance * THINNEST_SHARE


def _less_tight_spots(
    shapes: Shapes, areas: Floats, toolpaths: Sequence[MillingToolpath], tolerance: float
) -> tuple[Shapes, Floats]:
    error = tolerance * LEFTOVER_SHARE
    swept = [
        _swept(tool_pass.path, toolpath.step.tool.radius, error)
        for toolpath in toolpaths
        for tool_pass in toolpath.passes
        if tool_pass.role in SLOW_ROLES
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


def _swept(path: Path, radius: float, error: float) -> BaseGeometry:
    """Return the area that a tool sweeps, grown so that its chords leave no sliver at a wall."""
    chords = math.ceil(math.pi / 2 * math.sqrt(radius / (2 * error)))
    return path_line(path, error / 4).buffer(radius + error, quad_segs=chords)


def _spots(shapes: Shapes, areas: Floats) -> tuple[Spot, ...]:
    x, y = shapely.get_coordinates(shapely.point_on_surface(shapes)).T
    order = np.lexsort((y.round(6), x.round(6), -areas.round(6)))
    return tuple(map(Spot, (x + 1j * y)[order].tolist(), areas[order].tolist(), shapes[order]))


def _by_face(faces: Sequence[Face], spots: Sequence[Spot], error: float) -> tuple[float, ...]:
    """Return each face's leftover area. A spot counts for the face whose wall is nearest."""
    areas = [spot.area for spot in spots]
    if len(faces) == 1 or not spots:
        return (math.fsum(areas),) * len(faces)
    walls, owner = SegmentArrays.of_paths([[*itertools.chain(*face.loops)] for face in faces])
    tree, which = walls.chord_tree(error)
    nearest = owner[which[tree.nearest(as_shapes(np.array([spot.position for spot in spots])))]]
    return tuple(np.bincount(nearest, areas, len(faces)).tolist())


def _removed_by_tool(
    walls: Region, toolpaths: Sequence[MillingToolpath], tolerance: float, left: float
) -> list[tuple[Tool, float]]:
    """Return the area that each tool reaches beyond the one before, less any uncleared floor.

    Outside a part, both regions in a difference are unbounded, but the difference is finite.
    """
    reached = [region_area(walls) - left]
    for count in range(len(toolpaths) - 1, 0, -1):
        left = math.fsum(_left_after(walls, toolpaths[:count], tolerance)[1])
        reached.insert(0, region_area(walls) - left)
    removed = [after - before for before, after in itertools.pairwise([0.0, *reached])]
    first = toolpaths[0]
    cleared = set(map(id, first.floors))
    for centre_region in (
        centre_region for centre_region in first.rounded if id(centre_region) not in cleared
    ):
        removed[0] -= region_area(inward_offset(centre_region, first.step.tool.radius))
    tools = [toolpath.step.tool for toolpath in toolpaths]
    return [(tool, max(area, 0.0)) for tool, area in zip(tools, removed, strict=True)]
