"""Removing needless segments and tiny gaps from loops and paths."""

from __future__ import annotations

import math
from collections.abc import Sequence

from cam_round.geometry.path import Loop
from cam_round.geometry.segment import Segment
from cam_round.geometry.tolerances import KINK, SAME_POINT, SHORTEST_SEGMENT, U_TURN


def tidy_loop(loop: Sequence[Segment], turn_radius: float = 0.0) -> Loop:
    """Return the loop without tiny segments, and with the pieces of one line or circle joined.

    The result is empty when no loop is left. With a turn radius, a tiny fillet stays, because a
    corner would take its place.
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
    """Return the loop with each segment ending exactly where the next starts.

    At each gap, the end of the longer segment is the one that moves.
    """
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
    """Move each segment's start onto the end before it, in place, and return the open path."""
    for index in range(1, len(path)):
        if path[index].start != path[index - 1].end:
            path[index] = path[index]._replace(start=path[index - 1].end)
    return tuple(path)


def true_to_ends(loop: Loop) -> Loop:
    """Redraw each segment whose course misses its stored end, keeping its ends and its sweep."""
    return tuple(
        Segment.from_bulge(segment.start, segment.end, math.tan(segment.sweep / 4))
        if abs(segment.point_at(segment.length) - segment.end) > 2 * SHORTEST_SEGMENT
        else segment
        for segment in loop
    )


def _without_tiny(loop: Sequence[Segment], is_kept: list[bool]) -> list[Segment]:
    """Return the segments that are marked as kept, and the tiny ones inside a U-turn.

    Those form the end of a slot of no width. Without them, a left U-turn could pass for a right
    one.
    """
    stays = [index for index, flag in enumerate(is_kept) if flag]
    kept: list[Segment] = []
    for before, after in zip(stays[-1:] + stays, stays, strict=False):
        if abs(loop[before].end_tangent + loop[after].tangent) < U_TURN:
            kept += (loop[i] for i in range(before + 1 - len(loop) * (before >= after), after))
        kept.append(loop[after])
    return kept


def _joined(one: Segment, other: Segment) -> Segment | None:
    """Return two segments as one if they follow one line or circle for at most half a turn."""
    length = one.length + other.length
    lever = length if length > 1.0 else 1.0
    if (
        abs(one.curvature - other.curvature) * length * lever > SAME_POINT
        or abs(one.end_tangent - other.tangent) * lever > SAME_POINT
        or abs(one.curvature) * length > math.pi + KINK
    ):
        return None
    return Segment(one.start, other.end, one.tangent, one.curvature, length)
