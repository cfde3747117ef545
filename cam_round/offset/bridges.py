"""Bridging the dents that the tool cannot enter, which leaves the offset as it is.

A noisy outline's raw offset crosses itself quadratically often. Where a disk resting on two
vertices misses all the wall between them, that wall can give way to an arc of the disk, whose
offset is a single point.
"""

from __future__ import annotations

import math

from cam_round.geometry.path import Loop, may_be_a_spike
from cam_round.geometry.segment import Segment, angle_between, arc_along, cross

# In units of the offset. A dent whose three sides are this short cannot hold half a disk.
_LONGEST_SIDE = 1.5


def bridged(loop: Loop, distance: float) -> list[Segment]:
    """Return the loop with its narrow dents and its convex arcs tighter than `distance` bridged.

    Each bridge is an arc whose curvature is exactly 1 / distance.
    """
    kept: list[Segment] = []
    for segment in loop:
        if segment.curvature * distance > 1 - 1e-12:
            for piece in segment.split(math.pi / 2):
                _append_bridging(kept, _bridge(piece.start, piece.end, distance), distance)
        elif segment.length > 2 * distance:
            kept.append(segment)
        else:
            _append_bridging(kept, segment, distance)
    first = 0  # the seam gets the same treatment as every other vertex
    while len(kept) - first > 3:
        if bridge := _bridge_over(kept[-1], kept[first], distance):
            kept.pop()
            first += 1
        elif bridge := _bridge_over(kept[-2], kept[-1], distance):
            del kept[-2:]
        else:
            break
        kept.append(bridge)
    return kept[first:]


def _append_bridging(kept: list[Segment], segment: Segment, distance: float) -> None:
    """Append a segment, bridging it together with those before it for as long as that works."""
    while kept and (bridge := _bridge_over(kept[-1], segment, distance)):
        kept.pop()
        segment = bridge
    kept.append(segment)


def _bridge_over(before: Segment, after: Segment, distance: float) -> Segment | None:
    """Return one arc that can replace two segments without changing the offset, or None."""
    start, corner, end = before.start, before.end, after.end
    one, other, longest = corner - start, end - corner, _LONGEST_SIDE * distance
    if cross(one, other) <= 0 or not 1e-6 < abs(end - start) <= longest:
        return None
    if max(abs(one), abs(other)) > longest or max(abs(before.sweep), abs(after.sweep)) > 1.7:
        return None
    if 1 / distance not in (before.curvature, after.curvature) and may_be_a_spike(before, after):
        return None
    bridge = _bridge(start, end, distance)
    hidden = (
        angle_between(before.tangent, bridge.tangent) > 0
        and angle_between(bridge.end_tangent, after.end_tangent) > 0
        and abs(corner - bridge.centre) > distance
    )
    return bridge if hidden else None


def _bridge(start: complex, end: complex, distance: float) -> Segment:
    tangent, sweep = arc_along(end - start, distance)
    return Segment(start, end, tangent, 1 / distance, sweep * distance)
