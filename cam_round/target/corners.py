"""The inside corners that are too tight for a tool, whether sharp, rounded or bevelled."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from cam_round.geometry.path import Loop, Path, turn_between
from cam_round.geometry.segment import Segment, cross
from cam_round.geometry.tolerances import SHORTEST_SEGMENT

_LEAST_TURN, _MOST_TURN = math.radians(44), math.radians(136)  # of a corner that gets a relief
_HALF_TURN = math.radians(175)  # This is the end of a slot, and no corner.
_KINK = 0.3  # radians by which a fitted fillet may turn back at a joint
_LEAST_WALL = 10  # tolerances; a smaller step is noise in the drawing
_LEAST_STOCK = 3  # tolerances; with less in its corner, a fillet is as good as cut
_LONGEST_FILL = 5  # tool radii of wall that a tool misses in the sharpest corner with a relief
_MOST_FACETS = 64
_PLAINLY_TIGHT = 0.9  # tool radii, of a fillet
_ARC_POINTS = 8


class TightCorner(NamedTuple):
    """An inside corner between two walls, which have the waste on their left."""

    before: Segment
    fill: Path  # The fillet or the bevel between the walls, if there is one.
    after: Segment
    turn: float
    # The tool's centre when it touches both walls. It is None if the corner can have no relief,
    # because it is too acute or because other walls keep the tool away.
    centre: complex | None

    @property
    def points(self) -> list[complex]:
        """The corner itself, or points along its fillet or bevel."""
        points = [self.before.end]
        for segment in self.fill:
            count = _ARC_POINTS if segment.curvature else 1
            points += [segment.point_at(segment.length * (n + 1) / count) for n in range(count)]
        return points

    @property
    def position(self) -> complex:
        """The middle of the corner, on the wall."""
        points = self.points
        return (points[len(points) // 2] + points[(len(points) - 1) // 2]) / 2

    @property
    def apex(self) -> complex:
        """The point at which the walls would meet with no fillet or bevel."""
        start, arriving, leaving = self.before.end, self.before.end_tangent, self.after.tangent
        if not self.fill:
            return self.after.start
        return start + arriving * cross(self.after.start - start, leaving) / cross(
            arriving, leaving
        )

    @property
    def inward(self) -> complex:
        """The unit direction out of the corner, along its bisector."""
        bisector = self.after.tangent - self.before.end_tangent
        return bisector / abs(bisector)


def tight_corners(
    loop: Loop, radius: float, tolerance: float, fits: Callable[[complex], bool]
) -> list[TightCorner]:
    """Return a loop's corners in order. `fits` says whether the tool's centre may be at a point."""
    found: dict[int, TightCorner] = {}
    blocked: dict[int, TightCorner] = {}
    taken: set[int] = set()
    # The shortest fill comes first, so the walls of a corner are those that the tool touches.
    for first, corner in sorted(_bends(loop, radius, tolerance), key=lambda x: len(x[1].fill)):
        joints = _joints(first, corner, loop)
        if not taken.isdisjoint(joints):
            continue
        centre = _wedged(corner, radius) if corner.turn < _MOST_TURN else None
        if centre is not None and _is_wedged_in(corner, centre, radius, tolerance) and fits(centre):
            stock = max(abs(point - centre) for point in corner.points) - radius
            if not corner.fill or stock > _LEAST_STOCK * tolerance:
                found[first] = corner._replace(centre=centre)
            taken |= joints
        elif all(segment.curvature * radius * _PLAINLY_TIGHT > 1 for segment in corner.fill):
            blocked.setdefault(first, corner)
    for first, corner in blocked.items():
        if taken.isdisjoint(joints := _joints(first, corner, loop)):
            found[first] = corner
            taken |= joints
    return [found[first] for first in sorted(found)]


def _joints(first: int, corner: TightCorner, loop: Loop) -> set[int]:
    return {(first + offset) % len(loop) for offset in range(len(corner.fill) + 1)}


def _is_wedged_in(corner: TightCorner, centre: complex, radius: float, tolerance: float) -> bool:
    """Return whether a tool that touches the lines or circles of both walls is in their corner.

    Those may also meet far from the walls, as when two fillets have a short wall between them.
    """
    before, after = corner.before, corner.after
    return not corner.fill or (
        before.locate(centre) <= before.length + tolerance
        and after.locate(centre) >= -tolerance
        and cross(after.start - before.end, centre - before.end) > 0
        and max(before.distance_to(centre), after.distance_to(centre))
        <= radius / math.cos(corner.turn / 2) + tolerance
    )


def _bends(loop: Loop, radius: float, tolerance: float) -> Iterator[tuple[int, TightCorner]]:
    """Yield each pair of walls that a short turn to the left joins, with the first one's index."""
    is_wall = [x.length > _LEAST_WALL * tolerance and x.curvature * radius < 1 for x in loop]
    turns = [turn_between(x, loop[(index + 1) % len(loop)]) for index, x in enumerate(loop)]
    for first, before in enumerate(loop):
        fill: list[Segment] = []
        turn = length = 0.0
        for offset in range(min(len(loop), _MOST_FACETS) if is_wall[first] else 0):
            joint, last = turns[(first + offset) % len(loop)], (first + offset + 1) % len(loop)
            turn += joint
            if joint < -_KINK or turn > (_HALF_TURN if fill else math.pi - SHORTEST_SEGMENT):
                break
            if turn > _LEAST_TURN and is_wall[last]:
                yield first, TightCorner(before, tuple(fill), loop[last], turn, None)
            fill.append(loop[last])
            turn, length = turn + loop[last].sweep, length + loop[last].length
            if length > _LONGEST_FILL * radius or loop[last].sweep < -_KINK:
                break


def _wedged(corner: TightCorner, radius: float) -> complex | None:
    """Return the point at a radius from both walls, or None if Newton's method finds none."""
    point = corner.apex
    for _ in range(8):
        feet = [(wall, wall.locate(point)) for wall in (corner.before, corner.after)]
        (a, u), (b, v) = ((wall.point_at(at), wall.tangent_at(at)) for wall, at in feet)
        if abs(cross(u, v)) < 0.3:
            return None
        a, b = a + 1j * radius * u, b + 1j * radius * v
        point, previous = a + u * cross(b - a, v) / cross(u, v), point
        if abs(point - previous) < SHORTEST_SEGMENT:
            return point
    return None
