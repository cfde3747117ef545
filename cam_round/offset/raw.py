"""The raw offset of one loop: a closed curve that may cross itself.

Its winding number is that of the loop less one for each piece of wall within reach, so the
true offset is where the winding number is still positive.
"""

from __future__ import annotations

import math

from cam_round.geometry.path import Loop, turn_between
from cam_round.geometry.segment import Segment
from cam_round.geometry.tangent_disks import Arm, touching_disk
from cam_round.geometry.tidy import welded
from cam_round.geometry.tolerances import DOUBLING_BACK, KINK

Trim = tuple[float, float]  # what a joint takes off the wall before it and the wall after it


def raw_offset(wall: list[Segment], distance: float) -> Loop:
    """Return the closed curve at a distance to the left of a wall. It may cross itself.

    The wall must have no convex arc tighter than the distance, which `bridged` ensures.
    """
    turns = [turn_between(wall[i - 1], after) for i, after in enumerate(wall)]
    trims = [_trim(wall[i - 1], after, turns[i], distance) for i, after in enumerate(wall)]
    _drop_clashing(trims, wall)
    raw: list[Segment] = []
    for index, segment in enumerate(wall):
        trim, following = trims[index], trims[index + 1 - len(wall)]
        if trim is None:
            raw += _round_the_joint(wall[index - 1], segment, turns[index], distance)
        if segment.curvature == 1 / distance:
            continue
        begin, cut_off = trim[1] if trim else 0.0, following[0] if following else 0.0
        if begin or cut_off:
            segment = segment.part(begin, segment.length - cut_off)
        raw.append(segment.shifted(distance))
    return welded(raw)


def _trim(before: Segment, after: Segment, turn: float, distance: float) -> Trim | None:
    """Return what to trim from two walls so that their offsets meet, or None if no trim does."""
    gap = turn * distance
    if abs(gap) < 1e-13:
        return 0.0, 0.0
    if abs(turn) <= KINK / 2:  # tangent: the straighter offset grows or shrinks by the gap
        scales = 1 - before.curvature * distance, 1 - after.curvature * distance
        side = 0 if abs(before.curvature) <= abs(after.curvature) else 1
        length = (before, after)[side].length
        if scales[side] > 0.5 and length > 8 * abs(gap):
            return (gap / scales[0], 0.0) if side == 0 else (0.0, gap / scales[1])
    if turn < 0 or 1 / distance in (before.curvature, after.curvature):
        return None
    if before.curvature or after.curvature:
        trim = touching_disk(Arm.behind(before), Arm.ahead(after), distance)
    else:
        trim = (distance * math.tan(turn / 2),) * 2
    return trim if trim and 0 <= trim[0] < before.length and 0 <= trim[1] < after.length else None


def _drop_clashing(trims: list[Trim | None], wall: list[Segment]) -> None:
    """Undo both trims of a segment that is too short for them."""
    for index, segment in enumerate(wall):
        following = index + 1 - len(wall)
        at_start, at_end = trims[index], trims[following]
        if at_start and at_end and at_start[1] + at_end[0] >= segment.length:
            for joint, taken in ((index, at_start[1]), (following, at_end[0])):
                if taken > segment.length / 4:
                    trims[joint] = None


def _round_the_joint(
    before: Segment, after: Segment, turn: float, distance: float
) -> list[Segment]:
    """Return the segments that join the offsets of two walls that were not trimmed.

    At a concave corner that is an arc round it, and at a convex one a detour through the corner.
    """
    corner, tangent = after.start, before.end_tangent
    start, end = corner + 1j * distance * tangent, corner + 1j * distance * after.tangent
    if turn < 0:
        return [Segment(start, end, tangent, -1 / distance, -turn * distance)]
    if turn > DOUBLING_BACK:
        # If it is a spike's tip, it needs the roll. If not, all that the roll takes is in reach.
        roll = Segment(start, end, tangent, -1 / distance, (math.tau - turn) * distance)
        return roll.split(math.pi)
    return [
        Segment(start, corner, -1j * tangent, 0.0, distance),
        Segment(corner, end, 1j * after.tangent, 0.0, distance),
    ]
