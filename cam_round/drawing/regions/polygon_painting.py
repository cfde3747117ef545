"""This module paints with fine polygons, to check the painting of exact edges and to mend it.

Where curves run within a few microns of each other, the order of their exact edges is uncertain.
Polygons are robust there, and their outline can be laid back onto the lines and arcs it came from.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

import numpy as np
import shapely

from cam_round.drawing.chaining.snap_ends import clean_loop
from cam_round.drawing.model import DrawnPath
from cam_round.geometry.arrays import (
    Indices,
    Points,
    as_shapes,
    as_xy,
    line_tree,
    loop_polygons,
    path_points,
)
from cam_round.geometry.path import Loop, reversed_path
from cam_round.geometry.segment import Segment, dot

_CHORD_SHARE = 0.05  # of the tolerance
_GRID = 1e-7  # mm: rounding to this makes the polygon arithmetic robust


class PolygonPainting:
    """This is the area within some loops that differs from the ground round them.

    `differs` is given each loop's winding number at a place, by the loop's index.
    """

    def __init__(
        self, loops: Sequence[Loop], differs: Callable[[dict[int, int]], bool], tolerance: float
    ) -> None:
        self._loops, self._tolerance = loops, tolerance
        rings = [path_points(loop, tolerance * _CHORD_SHARE) for loop in loops]
        lines = shapely.union_all(
            [shapely.LineString(as_xy(ring)) for ring in rings], grid_size=_GRID
        )
        cells = shapely.get_parts(shapely.polygonize(shapely.get_parts(lines)))
        inner = shapely.get_coordinates(shapely.point_on_surface(cells)) @ np.array([1, 1j])
        windings: list[dict[int, int]] = [{} for _ in cells]
        tree = shapely.STRtree(as_shapes(inner))
        for index, ring in enumerate(rings):
            for cell in tree.query(shapely.LineString(as_xy(ring))).tolist():
                windings[cell][index] = _winding(ring, inner[cell])
        chosen = cells[np.array(list(map(differs, windings)), bool)]
        self._area = _only_areas(shapely.union_all(chosen, grid_size=_GRID))

    def agrees_with(self, boundary: Sequence[Loop]) -> bool:
        """Return whether loops bound the same area, but for slivers within the tolerance."""
        polygons = shapely.make_valid(
            loop_polygons(boundary, self._tolerance * _CHORD_SHARE),
            method="structure",
            keep_collapsed=False,
        )
        difference = self._area
        for polygon in polygons:
            difference = _only_areas(
                shapely.symmetric_difference(difference, polygon, grid_size=_GRID)
            )
        return bool(shapely.is_empty(shapely.buffer(difference, -self._tolerance / 2)))

    def boundary(self, is_painted: bool) -> Iterator[DrawnPath]:
        """Yield the area's loops as lines and arcs, with the paint on their left.

        Their sources are the indices of the loops that they follow.
        """
        owned = [(index, segment) for index, loop in enumerate(self._loops) for segment in loop]
        chords = [path_points([segment], self._tolerance * _CHORD_SHARE) for _, segment in owned]
        owner: Indices = np.repeat(np.arange(len(owned)), [len(points) - 1 for points in chords])
        tree = line_tree(
            np.concatenate([points[:-1] for points in chords]),
            np.concatenate([points[1:] for points in chords]),
        )
        for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(self._area))):
            points = shapely.get_coordinates(ring) @ np.array([1, 1j])
            followed = owner[tree.nearest(as_shapes((points[:-1] + points[1:]) / 2))].tolist()
            path: list[Segment] = []
            start = 0
            for index, run in groupby(followed):
                stop = start + len(list(run))
                path += _along(owned[index][1], points[start : stop + 1].tolist())
                start = stop
            if len(loop := clean_loop(path, self._tolerance)) > 1:
                sources = tuple(dict.fromkeys(owned[index][0] for index in followed))
                yield DrawnPath(loop if is_painted else reversed_path(loop), sources)


def _only_areas(shape: shapely.Geometry) -> shapely.MultiPolygon:
    """Return a shape without the lines and points to which rounding has collapsed slivers."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.MultiPolygon([part for part in parts if part.area])


def _winding(ring: Points, point: complex) -> int:
    around = ring - point
    return round(float(np.angle(around[1:] * around[:-1].conj()).sum()) / math.tau)


def _along(segment: Segment, points: list[complex]) -> list[Segment]:
    """Return a stretch of a polygon as pieces of the line or arc that it was made from."""
    start, end = points[0], points[-1]
    if not segment.curvature:
        return [Segment.line(start, end)]
    if len(points) > 2 and abs(end - start) > segment.radius:  # Long chords fix an arc poorly.
        middle = len(points) // 2
        return _along(segment, points[: middle + 1]) + _along(segment, points[middle:])
    heading = segment.tangent_at(segment.locate(start))
    curvature = math.copysign(1, dot(heading, end - start)) * segment.curvature
    half_sweep = math.asin(min(max(curvature * abs(end - start) / 2, -1.0), 1.0))
    return [Segment.from_bulge(start, end, math.tan(half_sweep / 2))]
