"""Pockets are drawn out into the waste and the cuts beside them that are as deep or deeper.

The pocket's own walls stay exact. Only the patch that is added to it is a polygon.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.drawing.model import Features
from cam_round.geometry.arrays import Shapes
from cam_round.geometry.boolean.winding import wound_region
from cam_round.geometry.buffers import band_round, eroded
from cam_round.geometry.path import Loop, loop_from_vertices, signed_area
from cam_round.geometry.region import components
from cam_round.geometry.tolerances import CHORD_SHARE, NO_AREA
from cam_round.job.operations import Pocket
from cam_round.target.places import THINNEST_WALL, Opening

_SPARE = 1.03  # of the corner radius, so that the tool's turn is no tie in the patch
_PATCH_ERROR = 0.1  # of the tolerance; the polygon is fitted with arcs like any other
_SHORTEST_MOUTH = 20  # tolerances


def opened(pocket: Pocket, features: Features, opening: Opening, tolerance: float) -> Features:
    """Return a pocket's features, extended beyond their mouths so that each tool can turn there."""
    corners = [_SPARE * (step.clearance + step.turn_radius) for step in pocket.steps]
    patches = _Patches(opening, tolerance)
    added = [loop for shape in opening.outgoing.values() for loop in patches.of(shape, corners)]
    if added:
        # Patches may overlap each other, or a pocket near by.
        drawn = [loop for face in features.faces for loop in face.loops]
        faces = components(wound_region([*drawn, *added]))
        # Where two edges all but coincide, the union can leave a speck that is no pocket.
        features = replace(features, faces=tuple(x for x in faces if signed_area(x.wall) > NO_AREA))
    return features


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
        before = band_round(mouths, 2 * corner, chords)
        # Walls grow by their chords' error, so that the patch never lies along a pocket's own.
        solid = before.buffer(corner, quad_segs=2).difference(room)
        solid = solid.buffer(2 * self._error, join_style="mitre")
        centres = eroded(before.difference(solid), corner, chords)
        pieces = shapely.get_parts(centres.buffer(corner, quad_segs=chords).difference(solid))
        patch = shapely.union_all(pieces[shapely.intersects(pieces, mouths)])
        return patch.simplify(self._error / 10)


def _meeting(tree: shapely.STRtree, shape: BaseGeometry) -> Shapes:
    return np.asarray(tree.geometries[np.sort(tree.query(shape, "intersects"))], object)
