"""Pockets are drawn out into the waste and the cuts beside them that are as deep or deeper.

The pocket's own walls stay exact. Only the patch that is added to it is a polygon.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.drawing.model import Features
from cam_round.geometry.arrays import Shapes
from cam_round.geometry.boolean.winding import wound_region
from cam_round.geometry.path import Loop, loop_from_vertices
from cam_round.geometry.region import components
from cam_round.geometry.tolerances import CHORD_SHARE
from cam_round.job.operations import Pocket
from cam_round.target.places import THINNEST_WALL, Opening
from cam_round.toolpath.model import MillingToolpath, Pass
from cam_round.toolpath.walls.relief import relieved_point, sharp_corners

_SPARE = 1.03  # of the corner radius, so that the tool's turn is no tie in the patch
_PATCH_ERROR = 0.1  # of the tolerance; the polygon is fitted with arcs like any other
_SHORTEST_MOUTH = 20  # tolerances
_LEAST_CORNER = math.radians(10)  # a wall that turns by less is a curve in chords
_AT_A_CORNER = 0.15  # clearances from a corner, within which the point of its relief lies
_EVERYWHERE = 1e9  # mm


@dataclass(frozen=True)
class OpenPockets(Features):
    """These are pockets of which some adjoin waste or another cut."""

    parts: BaseGeometry = field(default_factory=shapely.Polygon)  # where a corner may be relieved


def opened(pocket: Pocket, features: Features, opening: Opening, tolerance: float) -> Features:
    """Return a pocket's features, extended beyond their mouths so that each tool can turn there."""
    corners = [_SPARE * (step.clearance + step.turn_radius) for step in pocket.steps]
    patches = _Patches(opening, tolerance)
    added = [loop for shape in opening.outgoing.values() for loop in patches.of(shape, corners)]
    if added:
        # Patches may overlap each other, or a pocket near by.
        drawn = [loop for face in features.faces for loop in face.loops]
        features = replace(features, faces=tuple(components(wound_region([*drawn, *added]))))
    if pocket.relief == "none":
        return features
    return OpenPockets(**vars(features), parts=_relievable(pocket, opening, tolerance))


class _Patches:
    """Finds the room that a tool needs in front of the mouths of one operation's pockets."""

    def __init__(self, opening: Opening, tolerance: float) -> None:
        self._tolerance, self._error = tolerance, CHORD_SHARE * tolerance
        self._rooms = shapely.STRtree(shapely.get_parts(opening.room))
        self._edges = shapely.STRtree(shapely.get_rings(shapely.get_parts(opening.deeper)))
        self._level = shapely.STRtree(shapely.get_parts(opening.level))

    def of(self, shape: BaseGeometry, corners: Sequence[float]) -> list[Loop]:
        """Return the loops to add to a pocket, for tools that take corners of these radii."""
        room = shapely.union_all(_meeting(self._rooms, shape))
        near = shape.buffer(THINNEST_WALL * self._tolerance, join_style="mitre")
        if near.covers(room) or (mouths := self._mouths(shape, near)).is_empty:
            return []
        patch: BaseGeometry = shapely.Polygon()
        for corner in dict.fromkeys(corners):
            # A finer tool needs a patch of its own only where the larger ones have no room.
            finer = self._patch(mouths, room, corner)
            if not shape.union(patch).buffer(self._tolerance).covers(finer):
                patch = patch.union(finer)
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(patch)))
        return [loop_from_vertices(ring.coords[:-1]) for ring in rings]

    def _mouths(self, shape: BaseGeometry, near: BaseGeometry) -> BaseGeometry:
        """Return where a pocket's floor ends at a deeper cut, or goes on in one that is level."""
        gap = THINNEST_WALL * self._tolerance
        level = shapely.buffer(_meeting(self._level, near), gap, join_style="mitre")
        drops = shapely.intersection(_meeting(self._edges, near), near)
        pieces = shapely.get_parts([*drops, *shapely.intersection(level, shape.boundary)])
        lines = shapely.MultiLineString(list(pieces[shapely.length(pieces) > 0]))
        merged = shapely.get_parts(shapely.line_merge(lines))
        is_long = shapely.length(merged) > _SHORTEST_MOUTH * self._tolerance
        return shapely.MultiLineString(list(merged[is_long]))

    def _patch(self, mouths: BaseGeometry, room: BaseGeometry, corner: float) -> BaseGeometry:
        """Return the room in front of a pocket's mouths, with corners that the tool can take."""
        chords = int((corner / (_PATCH_ERROR * self._tolerance)) ** 0.5 * 0.56) + 1
        before = mouths.buffer(2 * corner, quad_segs=chords)
        # Walls grow by their chords' error, so that the patch never lies along a pocket's own.
        solid = before.buffer(corner, quad_segs=2).difference(room)
        solid = solid.buffer(2 * self._error, join_style="mitre")
        centres = before.difference(solid).buffer(-corner, quad_segs=chords)
        pieces = shapely.get_parts(centres.buffer(corner, quad_segs=chords).difference(solid))
        patch = shapely.union_all(pieces[shapely.intersects(pieces, mouths)])
        return patch.simplify(self._error / 10)


def _meeting(tree: shapely.STRtree, shape: BaseGeometry) -> Shapes:
    return np.asarray(tree.geometries[np.sort(tree.query(shape, "intersects"))], object)


def _relievable(pocket: Pocket, opening: Opening, tolerance: float) -> BaseGeometry:
    """Return where a pocket's corner is a corner of the finished part, or lies in a wider cut."""
    gap, near = THINNEST_WALL * tolerance, _AT_A_CORNER * pocket.steps[-1].clearance
    everywhere = shapely.box(-_EVERYWHERE, -_EVERYWHERE, _EVERYWHERE, _EVERYWHERE)
    found = [everywhere.difference(opening.deeper.union(opening.level).buffer(near))]
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(opening.space))):
        points = shapely.get_coordinates(ring)
        sides = np.diff(points @ np.array([1, 1j]))
        is_corner = np.angle(sides * np.roll(sides, 1).conj()) > _LEAST_CORNER
        found += list(shapely.buffer(shapely.points(points[:-1][is_corner]), near, quad_segs=2))
    spaces = shapely.get_parts(opening.space)
    without_a_mouth = spaces[shapely.covers(opening.pockets.buffer(gap), spaces)]
    found += list(shapely.buffer(without_a_mouth, near))
    enclosed = opening.pockets.difference(shapely.union_all(list(opening.outgoing.values())))
    roomy = opening.space.buffer(-2 * pocket.steps[-1].tool.radius)
    return shapely.union_all([*found, enclosed.buffer(gap).intersection(roomy)])


def on_parts_only(
    toolpath: MillingToolpath, parts: BaseGeometry, tolerance: float
) -> MillingToolpath:
    """Drop the reliefs of corners that lie in another cut, where they may harm a part."""
    loops = tuple(x for face in toolpath.faces for x in face.loops)
    corners = sharp_corners(loops if toolpath.step.operation.relief != "none" else (), tolerance)

    def on_a_part(at: complex | None) -> bool:
        return at is None or bool(shapely.intersects_xy(parts, at.real, at.imag))

    def is_wanted(pass_: Pass) -> bool:
        return pass_.role != "relief" or on_a_part(relieved_point(pass_.path, corners))

    sites = (site for site in toolpath.sites if all(map(is_wanted, site.passes)))
    return replace(toolpath, sites=tuple(sites))
