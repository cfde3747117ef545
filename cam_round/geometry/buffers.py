"""Shrinking polygons and widening lines, with a guard against the faults of shapely's buffer.

Where a curve is tighter than the distance, a buffer can gain a speck or a pinhole that is far too
near the curve. A second buffer then grows it to full size. Such a fault shows as a vertex at the
wrong distance, and the result is then made again by a slower method that is free of it.
"""

from __future__ import annotations

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

_BUFFER_ERROR = 0.02  # of the distance; a sound buffer first simplifies its input by half of this


def eroded(area: BaseGeometry, distance: float, quad_segs: int = 16) -> BaseGeometry:
    """Return the points of an area that lie at least a distance inside its outline."""
    inner = area.buffer(-distance, quad_segs=quad_segs)
    if inner.is_empty or distance <= 0:
        return inner
    outline = shapely.MultiLineString(list(shapely.get_rings(shapely.get_parts(area))))
    if _keeps_its_distance(inner, outline, distance):
        return inner
    return area.difference(_round_each_edge(outline, distance, quad_segs))


def band_round(lines: BaseGeometry, distance: float, quad_segs: int = 16) -> BaseGeometry:
    """Return the points within a distance of some lines."""
    band = lines.buffer(distance, quad_segs=quad_segs)
    if _keeps_its_distance(band, lines, distance):
        return band
    return _round_each_edge(lines, distance, quad_segs)


def _keeps_its_distance(result: BaseGeometry, lines: BaseGeometry, distance: float) -> bool:
    shapely.prepare(lines)
    vertices = shapely.points(shapely.get_coordinates(result))
    too_near = shapely.dwithin(lines, vertices, distance * (1 - _BUFFER_ERROR))
    near_enough = shapely.dwithin(lines, vertices, distance * (1 + _BUFFER_ERROR))
    return bool(near_enough.all() and not too_near.any())


def _round_each_edge(lines: BaseGeometry, distance: float, quad_segs: int) -> BaseGeometry:
    points, line = shapely.get_coordinates(shapely.get_parts(lines), return_index=True)
    edges = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1)[np.diff(line) == 0])
    return shapely.union_all(shapely.buffer(edges, distance, quad_segs=quad_segs))
