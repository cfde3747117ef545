"""The stock of one level is kept as polygons in tiles, so a cut costs the same in any pocket."""

from __future__ import annotations

import cmath
import copy
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.geometry.arrays import Flags, Points, Shapes, as_shapes
from cam_round.geometry.segment import Segment
from cam_round.toolpath.adaptive.cutter import Cutter

_TILE = 9.13  # tool radii; not round, so that no wall runs along a tile's edge
_REPORT_EVERY = 200  # cuts
_NO_POINTS: Points = np.empty(0, complex)

Key = tuple[int, int]


class Uncut:
    """This is the stock that is left of a region. It never shows less than there is.

    `report` is called now and then with the share of the region that is gone.
    """

    def __init__(
        self, region: BaseGeometry, cutter: Cutter, report: Callable[[float], None]
    ) -> None:
        self._report, self._whole, self._removals = report, region.area, 0
        self._cutter, self._size = cutter, _TILE * cutter.full_radius
        self._origin = complex(*region.bounds[:2]) - 1 - 1j if not region.is_empty else 0j
        self._tiles = dict(self._tiled(region))
        self._points: dict[Key, Points] = {}

    @property
    def area(self) -> float:
        """Return the area of all the stock that is left."""
        return float(shapely.area(list(self._tiles.values())).sum())

    def pieces(self) -> Shapes:
        """Return the polygons that make up the stock, split at the borders of the tiles."""
        return np.asarray(shapely.get_parts(np.array(list(self._tiles.values()), object)))

    def edge_near(self, point: complex, reach: float) -> Points:
        """Return closely spaced points along the edges of the stock within `reach` of a point."""
        corner = reach * (1 + 1j)
        found = [self._edge(key) for key in self._keys(point - corner, point + corner)]
        points = np.concatenate(found) if found else _NO_POINTS
        return points[np.abs(points - point) < reach]

    def within(self, points: Points, reach: float) -> Flags:
        """Return a flag for each point that says whether there is stock within `reach` of it."""
        flags = np.zeros(len(points), bool)
        flags[shapely.STRtree(as_shapes(points)).query(self.pieces(), "dwithin", reach)[1]] = True
        return flags

    def touches(self, point: complex, reach: float) -> bool:
        """Return whether there is stock within `reach` of a point."""
        corner, spot = reach * (1 + 1j), shapely.Point(point.real, point.imag)
        keys = self._keys(point - corner, point + corner)
        return any(shapely.dwithin(self._tiles[key], spot, reach) for key in keys)

    def remove(self, path: Sequence[Segment]) -> None:
        """Take away what the tool sweeps along a path without kinks."""
        cutter = self._cutter
        outline = _outline(path, cutter.full_radius - 0.4 * cutter.error, cutter.error)
        # The outline winds round all that is swept, however it crosses itself.
        swept = np.asarray(shapely.polygons(outline.view(float).reshape(-1, 2))).item().buffer(0)
        left, bottom, right, top = swept.bounds
        for key in self._keys(complex(left, bottom), complex(right, top)):
            self._points.pop(key, None)
            self._tiles[key] = rest = shapely.difference(self._tiles[key], swept)
            if rest.is_empty:
                del self._tiles[key]
        self._removals += 1
        if not self._removals % max(_REPORT_EVERY, len(self._tiles) // 10):
            self._report(1 - self.area / self._whole)

    def copy(self) -> Uncut:
        """Return a copy in which a cut can be tried without changing this stock."""
        other = copy.copy(self)
        other._tiles, other._points = dict(self._tiles), dict(self._points)
        return other

    def _edge(self, key: Key) -> Points:
        if key not in self._points:
            dense = shapely.segmentize(self._tiles[key], self._cutter.spacing)
            self._points[key] = shapely.get_coordinates(dense).view(complex).ravel()
        return self._points[key]

    def _keys(self, low: complex, high: complex) -> list[Key]:
        low, high = (low - self._origin) / self._size, (high - self._origin) / self._size
        columns = range(math.floor(low.real), math.floor(high.real) + 1)
        rows = range(math.floor(low.imag), math.floor(high.imag) + 1)
        return [key for key in itertools.product(columns, rows) if key in self._tiles]

    def _tiled(self, region: BaseGeometry) -> Iterator[tuple[Key, BaseGeometry]]:
        if region.is_empty:
            return
        x, y, size = self._origin.real, self._origin.imag, self._size
        far = (complex(*region.bounds[2:]) - self._origin) / size
        pending = [(region, 0, 0, math.floor(far.real) + 1, math.floor(far.imag) + 1)]
        while pending:
            shape, left, bottom, right, top = pending.pop()
            box = shapely.box(x + left * size, y + bottom * size, x + right * size, y + top * size)
            shape = polygonal(shapely.intersection(shape, box))
            if shape.is_empty:
                continue
            if right - left > top - bottom:
                half = (left + right) // 2
                pending += [(shape, left, bottom, half, top), (shape, half, bottom, right, top)]
            elif top - bottom > 1:
                half = (bottom + top) // 2
                pending += [(shape, left, bottom, right, half), (shape, left, half, right, top)]
            else:
                yield (left, bottom), shape


def polygonal(shape: BaseGeometry) -> BaseGeometry:
    """Return a shape without its lines and points."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.MultiPolygon([part for part in parts if part.area > 0])


def _outline(path: Sequence[Segment], radius: float, error: float) -> Points:
    """Return the outline of what a disk sweeps along a path.

    It runs out along the right side, round the end, back along the left and round the start.
    """
    points, spokes = [path[0].start], [-1j * radius * path[0].tangent]
    for segment in path:
        sweep, count = segment.sweep, 1
        if sweep:
            count = math.ceil(abs(sweep) * math.sqrt((segment.radius + radius) / (8 * error)))
        point, spoke = segment.start, -1j * radius * segment.tangent
        step, turn = segment.point_at(segment.length / count) - point, cmath.rect(1, sweep / count)
        for _ in range(count):
            point, spoke, step = point + step, spoke * turn, step * turn
            points.append(point)
            spokes.append(spoke)
    cap = _half_turn(math.ceil(math.pi * math.sqrt(radius / (8 * error))))
    centres, offsets = np.array(points), np.array(spokes)
    # numpy's complex product rounds differently on some processors, so real products are summed.
    front, back = (spoke.real * cap + spoke.imag * (1j * cap) for spoke in (spokes[-1], spokes[0]))
    return np.concatenate(
        [centres + offsets, points[-1] + front, (centres - offsets)[::-1], points[0] - back]
    )


@lru_cache(maxsize=8)
def _half_turn(count: int) -> Points:
    """Return the rotations between the ends of a half turn that is made in so many steps."""
    return np.array([cmath.rect(1, math.pi * n / count) for n in range(1, count)], complex)
