"""These shapes hold an entity's geometry in its block's coordinates, before units are known."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cam_round.geometry.arrays import Floats
from cam_round.readers.dxf.coordinates import X_AXIS, Y_AXIS, Axes, Vec3

_FULL_TURN_SHORT = 1e-6  # radians: 2 pi printed with six decimals
_FULL_TURN_OVER = 2e-3  # radians: 2 pi rounded up to 6.284 or 6.2832
_QUADRANTS = (1 + 0j, 1j, -1 + 0j, -1j)


class Polyline(NamedTuple):
    """A polyline is a chain of lines and arcs. A closed one ends with its first point."""

    points: Sequence[Vec3]
    bulges: Sequence[float] = ()  # one for each edge, or none at all
    axes: tuple[Vec3, Vec3] = (X_AXIS, Y_AXIS)  # of the plane in which the bulges are circular

    @property
    def size(self) -> int:
        """Return how many segments the shape counts as, against the limit on a drawing's size."""
        return max(len(self.points) - 1, 1)

    def placed(self, matrix: Axes) -> Polyline:
        """Return the shape transformed by a matrix."""
        x, y = map(matrix.transform_direction, self.axes)
        return Polyline(list(map(matrix.transform, self.points)), self.bulges, (x, y))

    def outline_points(self) -> Sequence[Vec3]:
        """Return enough points to tell how large the shape is and whether it lies flat."""
        if not self.bulges:
            return self.points
        x, y = self.axes
        normal = x.cross(y)
        if not normal.magnitude:
            return self.points
        edges = zip(self.points, self.points[1:], self.bulges, strict=False)
        crests = [
            start + (end - start) * 0.5 + (end - start).cross(normal.normalize(bulge / 2))
            for start, end, bulge in edges
            if bulge
        ]
        return [self.points[0], *crests, *self.points[1:]]


class Curve(NamedTuple):
    """A curve is a chain of rational Bezier spans.

    The array is indexed by span, then by control point, and then holds (wx, wy, wz, w).
    """

    spans: Floats

    @property
    def size(self) -> int:
        """Return how many segments the shape counts as, against the limit on a drawing's size."""
        return len(self.spans)

    def placed(self, matrix: Axes) -> Curve:
        """Return the shape transformed by a matrix."""
        return Curve(self.spans @ np.array(matrix.rows()))

    def outline_points(self) -> Sequence[Vec3]:
        """Return the ends and the middle of each span."""
        count = self.spans.shape[1]
        halfway = np.array([math.comb(count - 1, k) for k in range(count)]) @ self.spans
        rows = np.concatenate([self.spans[:, 0], halfway, self.spans[:, -1]])
        return [Vec3(*point) for point in (rows[:, :3] / rows[:, 3:]).tolist()]


Shape = Polyline | Curve


def planar_polyline(
    points: list[Vec3], bulges: list[float], closed: bool, plane: Axes | None
) -> Polyline:
    """Return the polyline through vertices that are given in object coordinates.

    Each bulge belongs to the edge that leaves the vertex of the same index.
    """
    points, bulges = (points + points[:1], bulges) if closed else (points, bulges[:-1])
    kept = bulges if any(bulges) else ()
    if plane is None:
        return Polyline(points, kept)
    return Polyline(list(map(plane.transform_direction, points)), kept, (plane.ux, plane.uy))


def circular_arc(
    centre: Vec3, radius: float, start: float, end: float, plane: Axes | None
) -> Polyline:
    """Return the arc that runs counter-clockwise between two angles, given in degrees."""
    sweep = _sweep(math.radians(start), math.radians(end))
    if sweep == math.tau:
        points = [_on_circle(centre, radius, start), _on_circle(centre, radius, start + 180)]
        return planar_polyline(points, [1.0, 1.0], True, plane)
    angles = [start, start + math.degrees(sweep) / 2, end] if sweep > 3.2 else [start, end]
    points = [_on_circle(centre, radius, angle) for angle in angles]
    bulge = math.tan(sweep / 4 / (len(angles) - 1))
    return planar_polyline(points, [bulge] * len(points), False, plane)


def elliptical_arc(centre: Vec3, major: Vec3, minor: Vec3, start: float, end: float) -> Curve:
    """Return the arc of an ellipse between two parameters, given in radians.

    Its spans end on the axes, where the curvature is greatest or least.
    """
    sweep, quarter = _sweep(start, end), math.pi / 2
    start %= math.tau
    axes = [k * quarter for k in range(9) if start + 1e-3 < k * quarter < start + sweep - 1e-3]
    stops = np.array([start, *axes, start + sweep])
    angles = np.column_stack([stops[:-1], (stops[:-1] + stops[1:]) / 2, stops[1:]])
    weights = np.ones_like(angles)
    weights[:, 1] = np.cos(np.diff(stops) / 2)
    basis = np.array([[*major, 0.0], [*minor, 0.0], [*centre, 1.0]])
    spans = np.stack([np.cos(angles), np.sin(angles), weights], axis=-1) @ basis
    if sweep == math.tau:
        spans[-1, -1] = spans[0, 0]
    return Curve(spans)


def _sweep(start: float, end: float) -> float:
    if -_FULL_TURN_SHORT < abs(end - start) - math.tau < _FULL_TURN_OVER:
        return math.tau
    if abs(end - start) < 1e-12:  # equal but for rounding, which must not make a full turn
        return 0.0
    return (end - start) % math.tau or math.tau


def _on_circle(centre: Vec3, radius: float, degrees: float) -> Vec3:
    """Return the point at an angle. It is exact at the quadrants, so fillets meet their lines."""
    quadrant, rest = divmod(degrees, 90)
    angle = math.radians(rest)
    offset = radius * _QUADRANTS[int(quadrant) % 4] * complex(math.cos(angle), math.sin(angle))
    return Vec3(centre.x + offset.real, centre.y + offset.imag, centre.z)
