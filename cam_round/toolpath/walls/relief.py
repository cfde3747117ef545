"""Dogbones and T-bones: overcuts that take a sharp inside corner, so that a square tenon seats."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence

from cam_round.geometry.distance import Nearby
from cam_round.geometry.path import Path, joints, turn_between
from cam_round.geometry.region import Region
from cam_round.geometry.segment import Segment, cross
from cam_round.geometry.tidy import unbroken
from cam_round.geometry.tolerances import NEAR_FIT_SHARE, SHORTEST_SEGMENT
from cam_round.job.operations import MillingStep

_LEAST_TURN, _MOST_TURN = math.radians(44), math.radians(136)  # of a corner that gets one
_SQUARE = math.radians(91)  # in a sharper corner, a T-bone would cut into both walls
_LEAST_WALL = 10  # tolerances; a smaller step is noise in the drawing
_OVERLAP = 0.05  # tool radii along the wall pass


def relief_paths(
    walls: Region, passes: Sequence[Path], step: MillingStep, tolerance: float
) -> Iterator[Path]:
    """Yield a path for each corner that the passes come to: in along one wall, out the other."""
    corners = sharp_corners(walls, tolerance)
    if not corners:
        return
    near_walls, near_passes = Nearby(walls), Nearby(passes)
    least = step.clearance - NEAR_FIT_SHARE * tolerance
    for before, after in corners:
        turn = turn_between(before, after)
        centre = _wedged(before, after, step.clearance)
        fillet = step.turn_radius / math.cos(turn / 2) + _OVERLAP * step.tool.radius
        if (
            centre is None
            or near_walls.within(centre, least)
            or not near_passes.within(centre, fillet)
        ):
            continue
        length = step.turn_radius * math.tan(turn / 2) + _OVERLAP * step.tool.radius
        arriving = _along(before, centre, -length, near_walls, least)
        leaving = _along(after, centre, length, near_walls, least)
        overcut = Segment.line(centre, _deepest(before, after, centre, step))
        yield unbroken([*(x.reversed() for x in arriving), overcut, overcut.reversed(), *leaving])


def sharp_corners(walls: Region, tolerance: float) -> list[tuple[Segment, Segment]]:
    """Return the joints that get a relief if the tool comes to them."""
    return [
        pair
        for loop in walls
        for pair in joints(loop)
        if _LEAST_TURN < turn_between(*pair) < _MOST_TURN
        and min(segment.length for segment in pair) > _LEAST_WALL * tolerance
    ]


def relieved_point(relief: Path, corners: Sequence[tuple[Segment, Segment]]) -> complex:
    """Return a point just inside the corner that a relief takes, on the side that is cut away."""
    overcut = max(itertools.pairwise(relief), key=lambda pair: abs(turn_between(*pair)))[0]
    corner = min((after.start for _, after in corners), key=lambda at: abs(at - overcut.end))
    return corner + (overcut.start - corner) * _OVERLAP


def _wedged(before: Segment, after: Segment, clearance: float) -> complex | None:
    """Return the point at a clearance from both walls, or None if Newton's method finds none."""
    point = after.start
    for _ in range(8):
        feet = [(wall, wall.locate(point)) for wall in (before, after)]
        (a, u), (b, v) = ((wall.point_at(at), wall.tangent_at(at)) for wall, at in feet)
        if abs(cross(u, v)) < 0.3:
            return None
        a, b = a + 1j * clearance * u, b + 1j * clearance * v
        point, previous = a + u * cross(b - a, v) / cross(u, v), point
        if abs(point - previous) < SHORTEST_SEGMENT:
            return point
    return None


def _along(wall: Segment, start: complex, length: float, walls: Nearby, least: float) -> Path:
    """Return a path beside a wall, as far as other walls allow. A negative length runs backward."""
    at, way = wall.locate(start), math.copysign(1, length)
    inside = 1 - wall.curvature * abs(start - wall.point_at(at))
    for share in (1, 0.5, 0.25) if inside > 0.1 else ():
        leg = Segment.leaving(
            start, way * wall.tangent_at(at), way * wall.curvature / inside, abs(length) * share
        )
        if not any(walls.within(leg.point_at(leg.length * n / 8), least) for n in range(1, 9)):
            return (leg,)
    return ()


def _deepest(before: Segment, after: Segment, wedged: complex, step: MillingStep) -> complex:
    """Return the tool's centre when its edge is at the corner. A T-bone enters the longer wall."""
    radius = step.tool.radius
    corner = after.start + (wedged - after.start) * step.wall.leave / step.clearance
    if step.operation.relief == "tbone" and turn_between(before, after) < _SQUARE:
        longer_before = round(before.length - after.length, 6) >= 0
        return corner + radius * (-before.end_tangent if longer_before else after.tangent)
    return corner + radius * (wedged - corner) / abs(wedged - corner)
