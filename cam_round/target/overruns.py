"""A pocket that is drawn a little too far may nick the next part, and is not meant to cut it."""

from __future__ import annotations

from collections.abc import Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.errors import Notice, place
from cam_round.geometry.boolean.winding import wound_region
from cam_round.geometry.region import Face, as_valid_polygons, complement, components
from cam_round.geometry.tolerances import CHORD_SHARE

_LEAST_SHARE = 0.6  # of its widest overlap with a part, for a pocket to belong to another too
_LEAST_NICK = 2  # tolerances; a narrower overlap is one edge that was drawn twice


class Overruns:
    """Trims pockets back to the parts that they belong to."""

    def __init__(self, parts: Sequence[Face], tolerance: float) -> None:
        self._parts, self._tolerance = parts, tolerance
        self._error = CHORD_SHARE * tolerance
        self._index = shapely.STRtree([as_valid_polygons(x.loops, self._error) for x in parts])
        self.warnings: list[Notice] = []

    def trimmed(self, pocket: Face, tool_radius: float) -> list[Face]:
        """Return a pocket without what it overlaps of the parts that it only nicks."""
        shape = as_valid_polygons(pocket.loops, self._error)
        near = sorted(self._index.query(shape, "intersects").tolist())
        if len(near) < 2:
            return [pocket]
        overlaps = {index: self._index.geometries[index].intersection(shape) for index in near}
        enough = 2 * tool_radius / _LEAST_SHARE
        widths = {
            index: _width(overlap, enough) for index, overlap in overlaps.items() if overlap.area
        }
        widest = max(widths.values(), default=0.0)
        least = min(_LEAST_SHARE * widest, 2 * tool_radius - 10 * self._tolerance)
        nicked = [index for index, width in widths.items() if width < least]
        if not nicked:
            return [pocket]
        for index in nicked:
            if widths[index] > _LEAST_NICK * self._tolerance:
                self._warn(overlaps[index], widths[index])
        loops = tuple(loop for index in nicked for loop in self._parts[index].loops)
        return components(wound_region([*pocket.loops, *complement(loops)]))

    def _warn(self, overlap: BaseGeometry, width: float) -> None:
        at = complex(*overlap.point_on_surface().coords[0])
        message = (
            f"a pocket runs {width:.3g} mm into the next part at {place(at)}, and that part is "
            "left whole. End the pocket short of it, or draw it a pocket of its own."
        )
        self.warnings.append(Notice("feature-not-cut", message, at))


def _width(shape: BaseGeometry, enough: float) -> float:
    """Return the diameter of the largest circle in a shape, or `enough` if that is less."""
    if not shape.buffer(-enough / 2).is_empty:
        return enough
    areas = [piece for piece in shapely.get_parts(shape) if piece.area > 0]
    radii = shapely.length(shapely.maximum_inscribed_circle(areas, enough / 500))
    return 2 * float(radii.max())
