"""Where each operation removes stock, as polygons, for asking how operations meet."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, assert_never

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.drawing.model import Features
from cam_round.geometry.arrays import Flags, Shapes, path_line
from cam_round.geometry.path import circle, loop_from_vertices
from cam_round.geometry.region import Face, Region, as_valid_polygons
from cam_round.geometry.tolerances import CHORD_SHARE, NO_AREA
from cam_round.job.operations import (
    Carve,
    Chamfer,
    Drill,
    Engrave,
    FaceTop,
    Milling,
    Operation,
    Pocket,
    Profile,
)

THINNEST_WALL = 2.4  # tolerances; a thinner wall is one edge that was drawn twice
_RUN_OUT = 5  # corner radii by which a tool may run out of a pocket, with its own width
_WIDEST_POKE = 1.5  # tool radii across a corner where it crosses the edge of a part
_BEYOND_THE_STOCK = 1e9  # mm; all cuts that go through count as equally deep


class Opening(NamedTuple):
    """The pockets of one operation that adjoin other cuts, and the space that they share."""

    pockets: BaseGeometry  # those pockets, as drawn
    space: BaseGeometry  # those pockets together with the places beside them
    walls: Region  # round that space, and round the operation's other pockets
    deeper: BaseGeometry  # the waste near them, and what is cut deeper there
    level: BaseGeometry  # what other operations cut near them to the same depth
    outgoing: Mapping[int, BaseGeometry]  # by index, the pockets that the tool must run out of
    room: BaseGeometry  # the space, less the stock that other pockets keep on their walls

    def mouths(self, tolerance: float) -> BaseGeometry:
        """Return the stretches of the pockets' outlines at which no wall stands."""
        inside = self.space.buffer(-THINNEST_WALL * tolerance, join_style="mitre")
        return self.pockets.boundary.intersection(inside)


class Places:
    """An index of the parts of a job, and of what its other operations remove."""

    def __init__(self, features: Mapping[Operation, Features], tolerance: float) -> None:
        self._features, self._tolerance = features, tolerance
        self._error = CHORD_SHARE * tolerance

    def shapes_of(self, operation: Operation) -> Shapes:
        """Return the polygons of an operation's pockets, parts, holes or engraved grooves."""
        return self._shapes[operation]

    def neighbours_of(self, profile: Operation) -> list[Face]:
        """Return the parts that other operations cut out beside a profile's own.

        A part that overlaps one of the profile's own is that part again, or a step on it.
        """
        others = [other for other in self._features if other.cuts_out and other is not profile]
        if not others:
            return []
        faces = [face for other in others for face in self._features[other].faces]
        theirs = np.concatenate([self._shapes[other] for other in others])
        ours = self._shapes[profile]
        their, our = shapely.STRtree(ours).query(theirs, "intersects")
        shared = shapely.area(shapely.intersection(theirs[their], ours[our])) > NO_AREA
        same = set(their[shared].tolist())
        return [face for index, face in enumerate(faces) if index not in same]

    def deepest_near(self, point: complex, distance: float, other_than: Operation) -> float:
        """Return the depth of the deepest pocket, hole or groove near a point, or else 0."""
        tree, owners = self._cuts
        near = tree.query(shapely.Point(point.real, point.imag), "dwithin", distance)
        found = (owners[index] for index in near.tolist())
        return max((owner.depth for owner in found if owner is not other_than), default=0.0)

    def deeper_than(self, operation: Operation, window: BaseGeometry) -> BaseGeometry:
        """Return what lies in a window and is waste, or is cut deeper than an operation."""
        deeper = self._cut_to(math.nextafter(_open_depth(operation), math.inf), window, operation)
        return deeper if operation.cuts_out else deeper.union(self._waste(window))

    def opening(self, pocket: Milling) -> Opening | None:
        """Return where an operation's pockets open into other cuts, or None if none does."""
        shapes, gap = self._shapes[pocket], THINNEST_WALL * self._tolerance
        tree, owners = self._cuts
        face, cut = tree.query(shapes, "dwithin", gap)
        depth = _open_depth(pocket)
        as_deep = np.array([x is not pocket and _open_depth(x) >= depth for x in owners], bool)
        face, cut = face[as_deep[cut]], cut[as_deep[cut]]
        at_an_edge = self._at_an_edge(pocket, gap)
        is_open = at_an_edge.copy()
        is_open[face] = True
        if not is_open.any():
            return None
        is_outgoing = is_open.copy()
        is_outgoing[face[_lie_within(shapes[face], tree.geometries[cut], gap)]] = False
        outgoing = {i: shapes[i] for i in np.flatnonzero(is_outgoing | at_an_edge).tolist()}
        pockets = shapely.union_all(shapes[is_open])
        reach = _RUN_OUT * max(step.clearance + step.turn_radius for step in pocket.steps)
        window = _widened(pockets, reach)
        waste = self._waste(_widened(shapely.union_all(shapes[at_an_edge]), reach))
        deeper = self._cut_to(math.nextafter(depth, math.inf), window, pocket).union(waste)
        level = self._cut_to(depth, window, pocket, at_most=depth)
        joined = shapely.union_all([pockets, deeper, level]).buffer(gap / 2, join_style="mitre")
        pieces = shapely.get_parts(joined.buffer(-gap / 2, join_style="mitre"))
        space = shapely.union_all(pieces[shapely.intersects(pieces, pockets)])
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(space)))
        walls = [loop_from_vertices(ring.coords[:-1]) for ring in rings]
        faces = self._features[pocket].faces
        for index in np.flatnonzero(~is_open).tolist():
            if not space.contains(shapes[index].point_on_surface()):
                walls += faces[index].loops
        room = space
        for index in sorted(tree.query(space, "intersects").tolist()):
            other = owners[index]
            if as_deep[index] and isinstance(other, Pocket):
                more = other.steps[-1].wall.leave - pocket.steps[-1].wall.leave
                if more > 0:
                    theirs = tree.geometries[index].buffer(gap).difference(pockets)
                    walls_near = space.boundary.intersection(theirs.buffer(more))
                    room = room.difference(walls_near.buffer(more).intersection(theirs))
        return Opening(pockets, space, tuple(walls), deeper, level, outgoing, room)

    def _at_an_edge(self, pocket: Milling, gap: float) -> Flags:
        """Return which pockets reach the edge of a part that is cut out at least as deep."""
        shapes = self._shapes[pocket]
        deep_enough = [
            _open_depth(profile) >= pocket.depth
            for profile, parts in self._shapes.items()
            if profile.cuts_out
            for _ in parts
        ]
        face, part = self._parts.query(shapes, "intersects")
        reaches = np.array(shapely.dwithin(self._part_edges[part], shapes[face], gap))
        if pocket.relief != "none":
            # The tool cannot pass where only a corner pokes out, so that corner keeps its relief.
            widest = _WIDEST_POKE * pocket.steps[-1].tool.radius
            for pair in np.flatnonzero(reaches).tolist():
                shape, whole = shapes[face[pair]], self._parts.geometries[part[pair]]
                reaches[pair] = not _only_a_corner_pokes_out(shape, whole, widest, gap)
        return np.isin(np.arange(len(shapes)), face[reaches & np.array(deep_enough, bool)[part]])

    def _cut_to(
        self, depth: float, window: BaseGeometry, other_than: Operation, at_most: float = math.inf
    ) -> BaseGeometry:
        tree, owners = self._cuts
        found = [
            tree.geometries[index]
            for index in sorted(tree.query(window, "intersects").tolist())
            if owners[index] is not other_than and depth <= _open_depth(owners[index]) <= at_most
        ]
        return shapely.union_all(found).intersection(window)

    def _waste(self, window: BaseGeometry) -> BaseGeometry:
        """Return what lies in no part, in each piece of a window that touches one."""
        pieces = shapely.get_parts(window)
        piece, part = self._parts.query(pieces, "intersects")
        parts = shapely.union_all(self._parts.geometries[np.unique(part)])
        return shapely.union_all(pieces[np.unique(piece)]).difference(parts)

    @cached_property
    def _shapes(self) -> Mapping[Operation, Shapes]:
        return {
            operation: np.array(self._polygons(operation, found), object)
            for operation, found in self._features.items()
        }

    def _polygons(self, operation: Operation, found: Features) -> Sequence[BaseGeometry]:
        radius = operation.steps[0].tool.radius
        match operation:
            case Pocket() | Profile() | Carve():
                return [as_valid_polygons(face.loops, self._error) for face in found.faces]
            case Drill():
                circles = (circle(hole.centre, operation.radius) for hole in found.holes)
                return [as_valid_polygons((loop,), self._error) for loop in circles]
            case Engrave():
                radius = operation.steps[0].tool.radius_at(operation.depth)
                return [path_line(path, radius / 100).buffer(radius) for path in found.paths]
            case Chamfer() | FaceTop():
                return []
            case _:
                assert_never(operation)

    @cached_property
    def _cuts(self) -> tuple[shapely.STRtree, list[Operation]]:
        owned = [
            (shape, operation)
            for operation, shapes in self._shapes.items()
            if not operation.cuts_out
            for shape in shapes
        ]
        return shapely.STRtree([shape for shape, _ in owned]), [owner for _, owner in owned]

    @cached_property
    def _parts(self) -> shapely.STRtree:
        profiles = (shapes for operation, shapes in self._shapes.items() if operation.cuts_out)
        return shapely.STRtree([shape for shapes in profiles for shape in shapes])

    @cached_property
    def _part_edges(self) -> Shapes:
        edges = np.asarray(shapely.boundary(self._parts.geometries))
        shapely.prepare(edges)
        return edges


def _widened(shape: BaseGeometry, reach: float) -> BaseGeometry:
    return shape.buffer(reach, quad_segs=2).simplify(reach / 50)


def _only_a_corner_pokes_out(
    pocket: BaseGeometry, part: BaseGeometry, widest: float, gap: float
) -> bool:
    """Return whether a pocket leaves a part with one corner alone, through a narrow mouth."""
    if part.boundary.intersection(pocket.buffer(gap)).length > widest:
        return False
    corners = shapely.get_parts(shapely.extract_unique_points(pocket))
    outside = ~shapely.contains(part, corners) | shapely.dwithin(part.boundary, corners, gap)
    return int(outside.sum()) == 1


def _lie_within(inner: Shapes, outer: Shapes, gap: float) -> Flags:
    """Return whether each shape lies wholly in its partner, and is not the same shape again."""
    within = np.asarray(shapely.area(inner) < shapely.area(outer))
    for index in np.flatnonzero(within).tolist():
        one, other = inner[index], outer[index]
        within[index] = other.buffer(gap).covers(one) and not one.buffer(gap).covers(other)
    return within


def _open_depth(operation: Operation) -> float:
    """Return how deep another tool may go in what an operation removes."""
    match operation:
        case Pocket() | Profile():
            return _BEYOND_THE_STOCK if operation.through else operation.depth
        case Drill():
            shoulder = operation.depth - operation.steps[0].tool.tip
            return _BEYOND_THE_STOCK if operation.through else shoulder
        case Engrave() | Carve() | Chamfer() | FaceTop():
            return 0.0  # A groove is a mark, and no pocket opens into it.
        case _:
            assert_never(operation)
