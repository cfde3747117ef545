"""The same loop in fewer segments."""

from __future__ import annotations

import math
from collections.abc import Sequence

from cam_round.geometry.path import Loop
from cam_round.geometry.segment import Segment
from cam_round.geometry.tolerances import KINK, SAME_POINT, SHORTEST_SEGMENT, U_TURN


def tidy_loop(loop: Sequence[Segment], turn_radius: float = 0.0) -> Loop:
    """Drop tiny segments and join the pieces of one line or circle. Empty when nothing is left.

    With a turn radius, a tiny fillet stays, because a corner would take its place.
    """
    is_kept = [
        segment.length >= SHORTEST_SEGMENT or bool(turn_radius and segment.sweep > KINK)
        for segment in loop
    ]
    kept = loop if all(is_kept) else _without_tiny(loop, is_kept)
    joined: list[Segment] = []
    for segment in kept:
        if joined and (whole := _joined(joined[-1], segment)):
            joined[-1] = whole
        else:
            joined.append(segment)
    if len(joined) > 2 and (whole := _joined(joined[-1], joined[0])):
        joined[0] = whole
        joined.pop()
    return welded(joined) if len(joined) > 1 else ()


def welded(loop: Sequence[Segment]) -> Loop:
    """Each segment ending exactly where the next starts. The longer one gives way."""
    closed = list(loop)
    for index in range(len(closed)):
        before, after = closed[index - 1], closed[index]
        if before.end == after.start:
            continue
        if before.length >= after.length:
            closed[index - 1] = Segment(before.start, after.start, *before[2:])
        else:
            closed[index] = Segment(before.end, *after[1:])
    return tuple(closed)


def unbroken(path: list[Segment]) -> tuple[Segment, ...]:
    """An open path whose every segment starts exactly where the one before it ends."""
    for index in range(1, len(path)):
        if path[index].start != path[index - 1].end:
            path[index] = path[index]._replace(start=path[index - 1].end)
    return tuple(path)


def true_to_ends(loop: Loop) -> Loop:
    """With each segment that misses its own end drawn afresh between its ends, of equal sweep."""
    return tuple(
        Segment.from_bulge(each.start, each.end, math.tan(each.sweep / 4))
        if abs(each.point_at(each.length) - each.end) > 2 * SHORTEST_SEGMENT
        else each
        for each in loop
    )


def _without_tiny(loop: Sequence[Segment], is_kept: list[bool]) -> list[Segment]:
    """The end of a slot of no width stays: without it, a left U-turn could pass for a right one."""
    stays = [index for index, flag in enumerate(is_kept) if flag]
    kept: list[Segment] = []
    for before, after in zip(stays[-1:] + stays, stays, strict=False):
        if abs(loop[before].end_tangent + loop[after].tangent) < U_TURN:
            kept += (loop[i] for i in range(before + 1 - len(loop) * (before >= after), after))
        kept.append(loop[after])
    return kept


def _joined(one: Segment, other: Segment) -> Segment | None:
    length = one.length + other.length
    lever = length if length > 1.0 else 1.0
    if (
        abs(one.curvature - other.curvature) * length * lever > SAME_POINT
        or abs(one.end_tangent - other.tangent) * lever > SAME_POINT
        or abs(one.curvature) * length > math.pi + KINK
    ):
        return None
    return Segment(one.start, other.end, one.tangent, one.curvature, length)
