"""The edges that a chamfer breaks, at the heights where the job's other cuts leave them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.carving.chamfers import (
    ChamferBit,
    ChamferPath,
    EdgeSurroundings,
    Walls,
    chamfer_paths,
)
from cam_round.carving.surface import Cone
from cam_round.errors import Notice, place
from cam_round.geometry.arrays import path_line
from cam_round.geometry.path import Loop, circle, loop_from_vertices, path_box
from cam_round.geometry.region import as_valid_polygons, components
from cam_round.job.operations import Chamfer, Drill, Milling, Operation
from cam_round.offset.inward import inward_offset
from cam_round.reach.centre_region import reach
from cam_round.target.model import MilledTarget, Target

_CHORD_ERROR = 0.004  # mm, of the polygons that tell heights and obstacles
_ON_A_LINE = 0.1  # mm from a line that marks an edge, beyond what the tool's radius changes
_MOST_WARNINGS = 10  # for one chamfer


class BrokenEdges(NamedTuple):
    """The paths that a chamfer's V-bit must follow, and the warnings of edges that it leaves."""

    paths: tuple[ChamferPath, ...]
    warnings: tuple[Notice, ...]


_FOUND: WeakKeyDictionary[Target, dict[Chamfer, BrokenEdges]] = WeakKeyDictionary()


def broken_edges(target: Target) -> dict[Chamfer, BrokenEdges]:
    """Return what each chamfer of a job must cut."""
    if target not in _FOUND:
        hollows, chamfers = _Hollows(target), (x for x in target.of if isinstance(x, Chamfer))
        _FOUND[target] = {chamfer: _edges(chamfer, hollows, target) for chamfer in chamfers}
    return _FOUND[target]


def _edges(chamfer: Chamfer, hollows: _Hollows, target: Target) -> BrokenEdges:
    tool = chamfer.steps[0].tool
    bit = ChamferBit(Cone(tool.rise, tool.tip_radius), tool.radius, chamfer.width)
    paths, missed = list[ChamferPath](), list[complex]()
    marks = target.features[chamfer].paths
    lines = shapely.MultiLineString([path_line(path, _CHORD_ERROR) for path in marks])
    for operation in chamfer.edges_of:
        wanted, beside = None, _ON_A_LINE + _corner_gap(operation)
        if chamfer.is_marked:
            wanted = _along(lines, operation, target, beside)
        if opening := target.openings.get(operation):
            own = shapely.union_all([opening.pockets, *target.places.shapes_of(operation)])
            wanted = own.buffer(_ON_A_LINE) if wanted is None else wanted & own.buffer(_ON_A_LINE)
        neighbours = hollows.neighbours(operation)
        around = EdgeSurroundings(hollows.levels, neighbours, hollows.empty, wanted)
        for walls in hollows.walls[operation]:
            found, left = chamfer_paths(walls, bit, around)
            paths += found
            missed += left
    warnings = [_no_room(chamfer, at) for at in missed[:_MOST_WARNINGS]]
    if len(missed) > _MOST_WARNINGS:
        more = f" The same holds at {len(missed) - _MOST_WARNINGS} more places."
        warnings[-1] = _no_room(chamfer, missed[_MOST_WARNINGS - 1], more)
    if chamfer.is_marked:
        warnings += _unused_marks(chamfer, target, paths, missed)
    return BrokenEdges(tuple(paths), tuple(warnings))


def _corner_gap(operation: Milling | Drill) -> float:
    """Return how far the finished wall may be from the drawn one, in a square corner."""
    if isinstance(operation, Drill):
        return 0.0
    last = operation.steps[-1]
    return 0.3 * (last.tool.radius + last.turn_radius) + abs(last.wall.leave)


def _along(
    lines: BaseGeometry, operation: Operation, target: Target, beside: float
) -> BaseGeometry:
    """Return a band round the lines that run along an operation's drawn edges."""
    edges = shapely.union_all(shapely.boundary(target.places.shapes_of(operation)))
    shared = shapely.line_merge(lines.intersection(edges.buffer(_ON_A_LINE)))
    # A line that only crosses an edge shares almost none of its length with it.
    parts = [part for part in shapely.get_parts(shared) if part.length > 5 * _ON_A_LINE]
    return shapely.union_all(shapely.buffer(parts, beside, cap_style="flat"))


def _no_room(chamfer: Chamfer, at: complex, more: str = "") -> Notice:
    message = (
        f"the edge at {place(at)} gets no chamfer of {chamfer.width:g} mm, as "
        f"{chamfer.steps[0].tool.label} would touch a floor, a tab or another wall there. Use a "
        f"smaller chamfer or a narrower V-bit.{more}"
    )
    return Notice("chamfer-not-cut", message, at)


def _unused_marks(
    chamfer: Chamfer, target: Target, paths: list[ChamferPath], missed: list[complex]
) -> Iterator[Notice]:
    """Warn of each line on a chamfer's layer that runs along no edge."""
    known = [path_line(own.path, _CHORD_ERROR) for own in paths]
    tree = shapely.STRtree([*known, *(shapely.Point(at.real, at.imag) for at in missed)])
    near = chamfer.steps[0].tool.radius + max(map(_corner_gap, chamfer.edges_of), default=0.0)
    for mark in target.features[chamfer].paths:
        if not len(tree.query(path_line(mark, _CHORD_ERROR), "dwithin", near)):
            at = mark[0].midpoint
            message = (
                f"the line through {place(at)} marks a chamfer, but runs along no edge that "
                "another layer cuts. Draw it on the outline of a pocket, a part or a hole."
            )
            yield Notice("chamfer-not-cut", message, at)


class _Hollows:
    """The walls that the job's end mills and drills leave, and what they remove, as polygons."""

    def __init__(self, target: Target) -> None:
        self._target = target

    @cached_property
    def walls(self) -> dict[Milling | Drill, list[Walls]]:
        """The finished walls of each operation that cuts upright ones."""
        found: dict[Milling | Drill, list[Walls]] = {}
        for operation, features in self._target.features.items():
            if isinstance(operation, Drill):
                radius = operation.steps[0].tool.radius
                holes = (
                    circle(hole.centre, radius)
                    for hole in features.holes
                    if operation.tool.kind != "spot"
                )
                floor = self._floor_depth(operation)
                found[operation] = [Walls((hole,), 0.0, False, floor, radius) for hole in holes]
            elif isinstance(own := self._target.of[operation], MilledTarget):
                found[own.operation] = list(self._milled_walls(own)) if own.faces else []
        return found

    @cached_property
    def levels(self) -> list[tuple[float, BaseGeometry]]:
        """Each floor's depth, from shallow to deep, with all that is cut at least so deep."""
        shapes: dict[float, list[BaseGeometry]] = {}
        for operation, walls in self.walls.items():
            depth = math.inf if operation.through else self._floor_depth(operation, tabs=False)
            if depth > 0:
                shapes.setdefault(depth, []).append(self._removed(operation, walls))
        levels: list[tuple[float, BaseGeometry]] = []
        for depth in sorted(shapes, reverse=True):
            deeper = [shape for _, shape in levels[:1]]
            # A film between two cuts that share a drawn edge is no wall.
            joined = shapely.union_all([*shapes[depth], *deeper]).buffer(4 * _CHORD_ERROR, 1)
            levels.insert(0, (depth, joined.buffer(-4 * _CHORD_ERROR, 1)))
        return levels

    @cached_property
    def empty(self) -> BaseGeometry:
        """Where pockets and holes have surely removed the top of the stock before any chamfer."""
        inner = (operation for operation in self.walls if not operation.cuts_out)
        return shapely.union_all([self._removed(x, self.walls[x]) for x in inner])

    def neighbours(self, operation: Operation) -> BaseGeometry:
        """Return the parts that other operations cut out beside an operation's own."""
        faces = self._target.places.neighbours_of(operation) if operation.cuts_out else []
        return shapely.union_all([as_valid_polygons(face.loops, _CHORD_ERROR) for face in faces])

    def _floor_depth(self, operation: Milling | Drill, tabs: bool = True) -> float:
        if isinstance(operation, Drill):
            depth = operation.depth - operation.steps[0].tool.tip
        elif tabs and (operation.tabs.count or operation.slugs in ("tab", "auto")):
            depth = min(operation.depth, -operation.tabs.top)
        else:
            depth = operation.depth
        return min(depth, self._target.thickness or math.inf)

    def _milled_walls(self, own: MilledTarget) -> Iterator[Walls]:
        last, floor = own.operation.steps[-1], self._floor_depth(own.operation)
        radius, ease = last.tool.radius, self._target.tolerance
        if opening := self._target.openings.get(own.operation):
            centres = reach(opening.walls, last.clearance, last.turn_radius).rounded
            yield Walls(centres, radius, False, floor, radius)
            return
        for area, reached in zip(own.areas, own.last_reaches, strict=True):
            unbounded = bool(area.outlines) and not area.nesting
            if reached.tight and last.wall.cuts_tight_spots:
                centres = inward_offset(area.region, last.clearance - ease, unbounded)
                yield Walls(centres, radius - ease, unbounded, floor, radius)
            elif reached.rounded:
                yield Walls(reached.rounded, radius, unbounded, floor, radius)

    def _removed(self, operation: Milling | Drill, all_walls: list[Walls]) -> BaseGeometry:
        """Return what an operation cuts to its depth. All the waste round parts counts as cut."""
        shapes = []
        for walls in (walls for walls in all_walls if walls.region):
            loops = (self._frame, *walls.region) if walls.unbounded else walls.region
            centres: BaseGeometry = shapely.union_all(
                [as_valid_polygons(face.loops, _CHORD_ERROR) for face in components(loops)]
            )
            if not (isinstance(operation, Drill) or operation.clear or operation.through):
                centres = centres if operation.cuts_out else centres.boundary
            chords = math.ceil(math.sqrt(walls.beyond / _CHORD_ERROR)) + 1
            shapes.append(centres.buffer(walls.beyond, chords))
        removed = shapely.union_all(shapes).difference(self.neighbours(operation))
        if opening := self._target.openings.get(operation):
            own = shapely.union_all(self._target.places.shapes_of(operation))
            return removed.intersection(own.union(opening.deeper))
        return removed

    @cached_property
    def _frame(self) -> Loop:
        """A loop that lies far outside all parts."""
        faces = (face for own in self._target.milled for face in own.faces)
        left, bottom, right, top = path_box(segment for face in faces for segment in face.wall)
        far = 20 * max(
            step.clearance for own in self._target.milled for step in own.operation.steps
        )
        left, bottom, right, top = left - far, bottom - far, right + far, top + far
        return loop_from_vertices([(left, bottom), (right, bottom), (right, top), (left, top)])
