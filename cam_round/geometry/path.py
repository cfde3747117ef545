"""Chains of segments: open paths and closed loops. A loop keeps its region on its left."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence

from cam_round.geometry.segment import Box, Segment, angle_between
from cam_round.geometry.tolerances import DOUBLING_BACK, SAME_DIRECTION

Path = tuple[Segment, ...]
Loop = Path  # ends where it starts
Vertex = tuple[float, float, float]  # x, y and the bulge of the edge that leaves it

_CUSP = math.pi - SAME_DIRECTION


def loop_from_vertices(vertices: Iterable[Sequence[float]]) -> Loop:
    """Return the loop through (x, y) or (x, y, bulge) vertices, without edges of no length."""
    corners = [(complex(v[0], v[1]), v[2] if len(v) > 2 else 0.0) for v in vertices]
    edges = zip(corners, corners[1:] + corners[:1], strict=True)
    return tuple(Segment.from_bulge(p, q, bulge) for (p, bulge), (q, _) in edges if p != q)


def vertices_of(loop: Loop) -> list[Vertex]:
    """Return the (x, y, bulge) at the start of each segment, as in a DXF polyline."""
    return [(segment.start.real, segment.start.imag, segment.bulge) for segment in loop]


def circle(centre: complex, radius: float) -> Loop:
    """Return a counter-clockwise circle made of two half turns. The radius must be positive."""
    east, west = centre + radius, centre - radius
    curvature, length = 1 / radius, math.pi * radius
    return Segment(east, west, 1j, curvature, length), Segment(west, east, -1j, curvature, length)


def joints(loop: Sequence[Segment]) -> Iterator[tuple[Segment, Segment]]:
    """Pair each segment of a loop with the next, and the last with the first."""
    return zip(loop, [*loop[1:], *loop[:1]], strict=True)


def turn_between(before: Segment, after: Segment) -> float:
    """Return the angle in radians by which a path turns left from one segment into the next.

    At a cusp, where the path turns right back, the curvatures decide between left and right.
    """
    turn = cmath.phase(after.tangent * before.end_tangent.conjugate())
    if abs(turn) > _CUSP and (bend := before.curvature + after.curvature):
        return math.copysign(math.pi, -bend)
    return turn


def may_be_a_spike(before: Segment, after: Segment) -> bool:
    """Return whether a joint could be a cusp whose sides just cross before they curve apart."""
    curve_apart = before.curvature + after.curvature > 0
    return curve_apart and abs(turn_between(before, after)) > DOUBLING_BACK


def sub_path(loop: Loop, first: int, begin: float, last: int, finish: float) -> list[Segment]:
    """Return the part of a loop from `begin` along segment `first` to `finish` along `last`.

    `last` must not be less than `first`. An index beyond the loop's end carries on round the loop.
    """
    path = [loop[index % len(loop)] for index in range(first, last + 1)]
    if first == last:
        return [path[0].part(begin, max(begin, finish))]
    path[0] = path[0].part(min(begin, path[0].length), path[0].length)
    path[-1] = path[-1].part(0.0, finish)
    return path


def is_closed(path: Path) -> bool:
    """Return whether a path has two or more segments and ends exactly where it starts."""
    return len(path) > 1 and path[0].start == path[-1].end


def reversed_path(path: Sequence[Segment]) -> Path:
    """Return the same path, run the other way."""
    return tuple(segment.reversed() for segment in reversed(path))


def moved_path(path: Iterable[Segment], by: complex) -> Path:
    """Return the path moved by a vector."""
    return tuple(segment.moved(by) for segment in path)


def path_length(path: Iterable[Segment]) -> float:
    """Return the sum of the segments' lengths."""
    return math.fsum(segment.length for segment in path)


def path_box(path: Iterable[Segment]) -> Box:
    """Return the exact bounding box of a path, which must not be empty."""
    left, bottom, right, top = zip(*(segment.box() for segment in path), strict=True)
    return min(left), min(bottom), max(right), max(top)


def signed_area(loop: Sequence[Segment]) -> float:
    """Return the area inside a loop, which is negative if the loop runs clockwise."""
    origin, twice = loop[0].start, 0.0
    for start, end, _, curvature, length in loop:
        twice += ((start - origin).conjugate() * (end - origin)).imag
        if not curvature:
            continue
        sweep = curvature * length
        if abs(sweep) > 1e-2:
            twice += (sweep - math.sin(sweep)) / curvature**2
        else:  # the series, where the subtraction above would cancel
            twice += length**2 * sweep * (1 / 6 - sweep**2 / 120)
    return twice / 2


def winding_number(loop: Iterable[Segment], point: complex) -> int:
    """Return how often a loop runs counter-clockwise round a point, which must not be on it."""
    total = 0.0
    for start, end, tangent, curvature, _ in loop:
        angle = angle_between(start - point, end - point)
        local = (point - start) * tangent.conjugate()
        inside_circle = curvature * (local.imag - curvature * abs(local) ** 2 / 2) > 0
        if inside_circle and angle * curvature < 0:  # between the arc and its chord
            angle += math.copysign(math.tau, curvature)
        total += angle
    return round(total / math.tau)
