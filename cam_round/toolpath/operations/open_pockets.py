"""Pockets that reach or cross a part's outline are drawn out into the waste beside it.

The pocket's own walls stay exact. Only the patch of waste that is added to it is a polygon.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.drawing.model import Features
from cam_round.geometry.boolean.winding import wound_region
from cam_round.geometry.path import loop_from_vertices
from cam_round.geometry.region import Face, Region, as_valid_polygons, complement, components
from cam_round.geometry.tolerances import CHORD_SHARE
from cam_round.toolpath.model import MillingToolpath, Pass
from cam_round.toolpath.walls.relief import relieved_point, sharp_corners

_SPARE = 1.03  # of the corner radius, so that the tool's turn is no tie in the patch
_LEAST_SHARE = 0.6  # of its widest overlap with a part, for a pocket to belong to another too
_PATCH_ERROR = 0.1  # of the tolerance; the polygon is fitted with arcs like any other


@dataclass(frozen=True)
class OpenPockets(Features):
    """Pockets of which some run out into waste, where stock left standing is no loss."""

    parts: BaseGeometry = field(default_factory=shapely.Polygon)


class Parts:
    """The parts of a job, which pockets may open out of and must not harm."""

    def __init__(self, faces: Sequence[Face], tolerance: float) -> None:
        self._faces, self._tolerance = faces, tolerance
        self._error = CHORD_SHARE * tolerance
        self._shapes = [as_valid_polygons(face.loops, self._error) for face in faces]
        self._index = shapely.STRtree(self._shapes)

    @cached_property
    def solid(self) -> BaseGeometry:
        """Return all the parts as one shape."""
        return shapely.union_all(self._shapes)

    def opened(
        self, pockets: Sequence[Face], tool_radius: float, corners: Sequence[float]
    ) -> tuple[Face, ...]:
        """Return the pockets, extended beyond their mouths so that each tool can turn there."""
        changed: list[Region] = []
        kept: list[Face] = []
        for pocket in pockets:
            region = self._opened(pocket, tool_radius, [corner * _SPARE for corner in corners])
            changed += [region] * bool(region)
            kept += [pocket] * (not region)
        if not changed:
            return tuple(pockets)
        # Patches may overlap each other, or a pocket near by.
        return tuple(
            components(
                wound_region(
                    [loop for loops in (*changed, *(face.loops for face in kept)) for loop in loops]
                )
            )
        )

    def _opened(self, pocket: Face, tool_radius: float, corners: Sequence[float]) -> Region:
        """Return a pocket's new region, or an empty one if the pocket stays as it is."""
        shape, reach = as_valid_polygons(pocket.loops, self._error), 2 * corners[0]
        near = sorted(self._index.query(shape, "dwithin", reach).tolist())
        overlaps = {index: self._shapes[index].intersection(shape) for index in near}
        enough = 2 * tool_radius / _LEAST_SHARE
        widths = {index: _width(x, enough) for index, x in overlaps.items() if x.area > 0}
        if not widths:
            return ()
        # A line drawn a little too far may nick the next part, and is not meant to cut it.
        least = min(_LEAST_SHARE * max(widths.values()), 2 * tool_radius - 10 * self._tolerance)
        own = [index for index, width in widths.items() if width >= least]
        nicked = [index for index in widths if index not in own]
        region = pocket.loops
        if nicked:
            region = wound_region(
                [*region, *complement(tuple(x for i in nicked for x in self._faces[i].loops))]
            )
            shape = as_valid_polygons(region, self._error)
        patch = self._patch(shape, own, near, corners[0])
        for corner in corners[1:]:  # where a neighbour leaves no room for the larger tools
            finer = self._patch(shape, own, near, corner)
            if not shape.union(patch).buffer(self._tolerance).covers(finer):
                patch = patch.union(finer)
        if patch.difference(shape.buffer(self._tolerance)).is_empty:
            return region if nicked else ()
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(patch)))
        return wound_region([*region, *(loop_from_vertices(ring.coords[:-1]) for ring in rings)])

    def _patch(
        self, shape: BaseGeometry, own: list[int], near: list[int], corner: float
    ) -> BaseGeometry:
        """Return the waste in front of a pocket's mouths, with corners that the tool can take."""
        tolerance, reach = self._tolerance, 2 * corner
        edges = shapely.union_all([self._shapes[index].boundary for index in own])
        mouths = edges.intersection(shape.buffer(tolerance, join_style="mitre"))
        lines = [
            line
            for line in shapely.get_parts(shapely.line_merge(mouths))
            if line.length > 20 * tolerance
        ]
        if not lines:
            return shapely.Polygon()
        chords = int((corner / (_PATCH_ERROR * tolerance)) ** 0.5 * 0.56) + 1
        mouths = shapely.MultiLineString(lines)
        before = mouths.buffer(reach, quad_segs=chords)
        solid = shapely.union_all([self._shapes[index] for index in near])
        solid = solid.intersection(before.buffer(corner)).difference(shape)
        # A wall thinner than the tolerance is an edge drawn twice. Others grow by their chords'
        # error, so that the patch never lies along one of the pocket's own walls.
        thick = solid.buffer(-tolerance, join_style="mitre")
        solid = thick.buffer(tolerance + 2 * self._error, join_style="mitre").intersection(
            solid.buffer(2 * self._error, join_style="mitre")
        )
        centres = before.difference(solid).buffer(-corner, quad_segs=chords)
        pieces = shapely.get_parts(centres.buffer(corner, quad_segs=chords).difference(solid))
        return shapely.union_all(pieces[shapely.intersects(pieces, mouths)]).simplify(
            self._error / 10
        )


def on_parts_only(
    toolpath: MillingToolpath, parts: BaseGeometry, tolerance: float
) -> MillingToolpath:
    """Drop the warnings and reliefs of corners in the waste, where a relief may harm a part."""
    loops = tuple(x for face in toolpath.faces for x in face.loops)
    corners = sharp_corners(loops if toolpath.step.operation.relief != "none" else (), tolerance)

    def on_a_part(at: complex | None) -> bool:
        return at is None or bool(shapely.intersects_xy(parts, at.real, at.imag))

    def is_wanted(pass_: Pass) -> bool:
        return pass_.role != "relief" or on_a_part(relieved_point(pass_.path, corners))

    sites = (site for site in toolpath.sites if all(map(is_wanted, site.passes)))
    return replace(toolpath, parts=parts, sites=tuple(sites))


def _width(shape: BaseGeometry, enough: float) -> float:
    """Return the diameter of the largest circle in a shape, or `enough` if that is less."""
    if not shape.buffer(-enough / 2).is_empty:
        return enough
    areas = [part for part in shapely.get_parts(shape) if part.area > 0]
    radii = shapely.length(shapely.maximum_inscribed_circle(areas, enough / 500))
    return 2 * float(radii.max())
