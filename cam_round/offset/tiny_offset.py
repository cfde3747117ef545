"""Moving a boundary by a tiny distance without changing what is connected to what.

Ties are decided on an offset that is slightly too small, where a slot exactly as wide as the tool
is a real corridor. This makes up the difference, and the corridor's two sides come to lie together.
"""

from __future__ import annotations

from cam_round.geometry.path import Loop, turn_between
from cam_round.geometry.region import Region
from cam_round.geometry.segment import Segment, cross, dot
from cam_round.geometry.tangent_disks import Arm, touching_disk
from cam_round.geometry.tidy import tidy_loop
from cam_round.geometry.tolerances import DOUBLING_BACK, KINK, ROUND_OFF, SHALLOW_CORNER

_SHORT = 8  # times the distance: a corner's shorter segment may vanish in the move


def tiny_offset(region: Region, distance: float, turn_radius: float = 0.0) -> Region:
    """Move each loop to its left by a tiny distance, and drop any that shrinks to a point."""
    loops = (tidy_loop(_shifted(loop, distance, bool(turn_radius)), turn_radius) for loop in region)
    return tuple(loop for loop in loops if loop)


def _shifted(loop: Loop, distance: float, rounded: bool) -> list[Segment]:
    moved = [
        segment.shifted(distance)
        for index, segment in enumerate(loop if rounded else _cut_back_at_cusps(loop, distance))
        if segment.length > _SHORT * abs(distance) or not _vanishes(loop, index, distance, rounded)
    ]
    for index in range(len(moved) if len(moved) > 1 else 0):
        before, after = moved[index - 1], moved[index]
        if abs(after.start - before.end) > ROUND_OFF:
            moved[index - 1], moved[index] = _meeting(before, after)
    return moved


def _cut_back_at_cusps(loop: Loop, distance: float) -> list[Segment]:
    """Return the loop without the tips that are too narrow for the move, so that their sides meet.

    The moved sides of a curved cusp cross as much as a thousand times the distance back from its
    tip, and the tangents at the tip do not show where.
    """
    segments = list(loop)
    for index, after in enumerate(loop):
        before = loop[index - 1]
        if not (before.curvature or after.curvature):
            continue
        if distance > 0 and turn_between(before, after) > DOUBLING_BACK:
            tip = touching_disk(Arm.behind(before), Arm.ahead(after), distance)
            if tip and 0 < tip[0] < before.length / 3 and 0 < tip[1] < after.length / 3:
                before, after = segments[index - 1], segments[index]
                segments[index - 1] = before.part(0.0, before.length - tip[0])
                segments[index] = after.part(tip[1], after.length)
    return segments


def _vanishes(loop: Loop, index: int, distance: float, rounded: bool) -> bool:
    """Return whether the move leaves nothing of a very short segment."""
    segment = loop[index]
    if segment.curvature * distance > 0.5:
        return True
    turns = (
        turn_between(loop[index - 1], segment),
        turn_between(segment, loop[index + 1 - len(loop)]),
    )
    return not rounded and max(turn if distance > 0 else -turn for turn in turns) > 10 * KINK


def _meeting(before: Segment, after: Segment) -> tuple[Segment, Segment]:
    """Return two segments, each shortened or lengthened to the point where they meet."""
    gap, arriving, leaving = after.start - before.end, before.end_tangent, after.tangent
    corner, sine = before.end + gap / 2, cross(arriving, leaving)
    if abs(sine) > SHALLOW_CORNER:
        crossing = before.end + arriving * cross(gap, leaving) / sine
        if abs(crossing - corner) < min(before.length, after.length) / 3:
            corner = crossing
    longer, later = dot(corner - before.end, arriving), dot(corner - after.start, leaving)
    return (
        Segment(before.start, corner, before.tangent, before.curvature, before.length + longer),
        Segment(corner, after.end, after.tangent_at(later), after.curvature, after.length - later),
    )
