"""This module closes a loop exactly, and removes the parts of it that have no width."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterable, Sequence

from cam_round.drawing.limits import COINCIDENT, LEAST_SAGITTA, SEAM
from cam_round.geometry.path import Loop
from cam_round.geometry.segment import Segment, cross, dot
from cam_round.geometry.tolerances import SAME_POINT, SHORTEST_SEGMENT

_CORNER_REACH = 4.0  # gaps: how far two segments may be drawn out to meet in a corner
_WIDE_GAP_REACH = 1.5  # the same for a gap wider than the tolerance
_MISSED_CORNER = 1.1  # if both segments must grow by more to meet, a side is missing between them
_SAME_HEADING = 1.9  # two unit directions add up to this when they are 36 degrees apart
_NEWTON_STEPS = 8
_WIDE_SWEEP = 2.0  # radians: past this, keeping an arc's radius would throw its centre far off
_FOLD = -0.999  # cosine of a turn that may be doubling back


def clean_loop(path: Sequence[Segment], tolerance: float) -> Loop:
    """Return a path as a closed loop without spikes, or an empty one if it encloses nothing."""
    loop = without_gaps(_one_lap(path), tolerance)
    unfolded = _without_spikes(loop)
    if len(unfolded) != len(loop):
        loop = without_gaps(unfolded, tolerance)
    return plain_path(loop) if len(loop) > 1 or any(segment.curvature for segment in loop) else ()


def plain_path(loop: Iterable[Segment]) -> Loop:
    """Split arcs of over half a turn, and replace nearly straight arcs with lines."""
    plain = []
    for segment in loop:
        sweep = abs(segment.curvature) * segment.length
        if sweep > math.pi:
            plain += segment.split(math.pi)
        elif sweep and sweep * segment.length < 8 * LEAST_SAGITTA:
            plain.append(Segment.line(segment.start, segment.end))
        else:
            plain.append(segment)
    return tuple(plain)


def without_gaps(path: Sequence[Segment], tolerance: float, closed: bool = True) -> Loop:
    """Make each segment end exactly where the next starts.

    If `closed`, the last meets the first.
    """
    segments = [segment for segment in path if segment.length >= SHORTEST_SEGMENT]
    if closed and len(segments) == 1 and segments[0].curvature:
        segments = segments[0].split(abs(segments[0].sweep) / 2)
    if closed and len(segments) < 2:
        return ()
    bridges = {}
    for index in range(0 if closed else 1, len(segments)):
        before, after = segments[index - 1], segments[index]
        if before.end != after.start:
            before, after = segments[index - 1], segments[index] = _meet(before, after, tolerance)
            if before.end != after.start:
                bridges[index] = Segment.line(before.end, after.start)
    for index in sorted(bridges, reverse=True):
        segments.insert(index, bridges[index])
    return tuple(segment for segment in segments if segment.start != segment.end)


def _meet(before: Segment, after: Segment, tolerance: float) -> tuple[Segment, Segment]:
    """Change two segments as little as possible so that they meet. A wide gap may be left open."""
    gap = abs(after.start - before.end)
    if gap <= SAME_POINT:
        if before.curvature or (not after.curvature and before.length > after.length):
            return before._replace(end=after.start), after
        return before, after._replace(start=before.end)
    reach = min(_CORNER_REACH * gap, max(_WIDE_GAP_REACH * gap, tolerance))
    if met := _in_line(before, after, reach):
        return met
    if met := _at_corner(before, after, reach):
        growth = min(met[0].length / before.length, met[1].length / after.length)
        if gap <= tolerance or growth <= _MISSED_CORNER:
            return met
    heading = before.end_tangent + after.tangent
    overlaps = abs(heading) > _SAME_HEADING and dot(after.start - before.end, heading) < 0
    if gap > tolerance and not overlaps:
        return before, after
    # A line's direction matters most: it may be one side of a slot as wide as the tool.
    if bool(before.curvature) != bool(after.curvature):
        joint = after.start if before.curvature else before.end
    else:
        share = before.length / (before.length + after.length)
        joint = before.end + (after.start - before.end) * share
    return _between(before, before.start, joint), _between(after, joint, after.end)


def _in_line(before: Segment, after: Segment, reach: float) -> tuple[Segment, Segment] | None:
    """Close a gap by changing one segment's length along its own line or circle, if it can."""
    options = []
    for mover, other, is_after in (
        (before, after.start, False),
        (after.reversed(), before.end, True),
    ):
        tip = mover.part(mover.length, mover.length)
        length = mover.length + tip.locate(other)
        fits = abs(mover.point_at(length) - other) <= SAME_POINT
        if fits and length > SHORTEST_SEGMENT and abs(length - mover.length) <= reach:
            slid = mover._replace(end=other, length=length)
            options.append((before, slid.reversed()) if is_after else (slid, after))
    return options[0] if options else None


def _at_corner(before: Segment, after: Segment, reach: float) -> tuple[Segment, Segment] | None:
    """Extend or trim both segments to where their lines or circles cross, if that is near."""
    finish, begin = before.length, 0.0
    for _ in range(_NEWTON_STEPS):
        apart = after.point_at(begin) - before.point_at(finish)
        if abs(apart) <= SAME_POINT / 2:
            if min(finish, after.length - begin) < SHORTEST_SEGMENT:
                return None
            second = after.part(begin, after.length)
            return before._replace(end=second.start, length=finish), second
        arriving, leaving = before.tangent_at(finish), after.tangent_at(begin)
        sine = cross(arriving, leaving)
        if not sine:
            return None
        finish += cross(apart, leaving) / sine
        begin += cross(apart, arriving) / sine
        if max(abs(finish - before.length), abs(begin)) > reach:
            return None
    return None


def _between(segment: Segment, start: complex, end: complex) -> Segment:
    """Return a segment with new ends. An arc keeps its radius, unless that would move it far."""
    if (start, end) == (segment.start, segment.end):
        return segment
    sine = segment.curvature * abs(end - start) / 2
    if abs(segment.sweep) > _WIDE_SWEEP or abs(sine) > math.sin(_WIDE_SWEEP / 2):
        return Segment.from_bulge(start, end, math.tan(segment.sweep / 4))
    return Segment.from_bulge(start, end, math.tan(math.asin(sine) / 2))


def _one_lap(path: Sequence[Segment]) -> Sequence[Segment]:
    """Return one lap of a path that goes round the same loop several times."""
    first = path[0].start
    lap = next((i for i in range(1, len(path)) if abs(path[i].start - first) <= COINCIDENT), 0)
    if not lap or len(path) % lap:
        return path
    pairs = zip(path, path[lap:], strict=False)
    repeats = all(abs(one.midpoint - other.midpoint) <= COINCIDENT for one, other in pairs)
    return path[:lap] if repeats else path


def _without_spikes(loop: Loop) -> list[Segment]:
    kept: deque[Segment] = deque()
    for segment in loop:
        _push(kept, segment)
    while len(kept) > 1 and _unfolded(kept[-1], kept[0]) is not None:
        _push(kept, kept.popleft())
    return list(kept)


def _push(kept: deque[Segment], segment: Segment) -> None:
    while kept and (rest := _unfolded(kept[-1], segment)) is not None:
        kept.pop()
        if not rest:
            return
        segment = rest[0]
    kept.append(segment)


def _unfolded(before: Segment, after: Segment) -> list[Segment] | None:
    """Return what is left of two segments if the second runs back along the first, or else None."""
    if (before.end_tangent * after.tangent.conjugate()).real > _FOLD:
        return None
    shared = min(before.length, after.length)
    for back in (shared, shared / 2):
        if abs(before.point_at(before.length - back) - after.point_at(back)) > SEAM:
            return None
    if abs(before.length - after.length) <= COINCIDENT:
        return []
    if before.length > after.length:
        return [before.part(0.0, before.length - shared)]
    return [after.part(shared, after.length)]
