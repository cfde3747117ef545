"""The paper's aggressive algorithm: the maximum subset of bounded convex curvature."""

from __future__ import annotations

import math
from collections import Counter

from cam_round.geometry.fault import GeometryError
from cam_round.geometry.local_frame import local_frame, moved_region
from cam_round.geometry.path import Loop, joints, turn_between
from cam_round.geometry.region import Region
from cam_round.geometry.segment import Segment
from cam_round.geometry.tidy import tidy_loop
from cam_round.geometry.tolerances import KINK, SHORTEST_SEGMENT, TURN_FITS
from cam_round.rounding.boundary import Boundary
from cam_round.rounding.perform import perform_cut
from cam_round.rounding.rules import cut_active_arc, cut_convex_vertex, cut_tight_arc
from cam_round.rounding.verify import verify_rounded

# The paper proves a linear bound. No case seen comes near this one; it turns a hang into an error.
CUTS_PER_SEGMENT = 40


def round_region(region: Region, radius: float, tally: Counter[str] | None = None) -> Region:
    """Return the largest part of a region whose boundary turns left no tighter than a radius.

    Loops may come as close as they like but must not touch. `tally` counts the cuts by rule.
    """
    if not radius or not region or _is_rounded(region, radius):
        return region
    with local_frame(region) as origin:
        boundary = Boundary(moved_region(region, -origin), radius - min(TURN_FITS, radius / 2))
        _cut_until_rounded(boundary, Counter() if tally is None else tally)
        full = (_at_full_radius(loop, boundary.radius, radius) for loop in boundary.loops())
        loops = (tidy_loop(loop, radius) for loop in full)
        rounded = tuple(loop for loop in loops if loop)
        verify_rounded(rounded, radius)
    return moved_region(rounded, origin)


def _cut_until_rounded(boundary: Boundary, tally: Counter[str]) -> None:
    """Cut the boundary until no convex vertex or tight arc is left.

    New cut arcs are active, and are dealt with before any other edge.
    """
    radius = boundary.radius
    unchecked = boundary.edges[::-1]
    cuts_left = CUTS_PER_SEGMENT * len(unchecked)
    active = unchecked[:0]
    while active or unchecked:
        is_active = bool(active)
        edge = active.pop() if is_active else unchecked.pop()
        if not edge.alive:
            continue
        if is_active:
            cut = cut_active_arc(edge, radius)
        elif edge.segment.curvature > 1 / radius:
            cut = cut_tight_arc(edge, radius)
        elif edge.turn_at_start() > KINK:
            cut = cut_convex_vertex(edge, radius)
        else:
            continue
        if cut is None:
            continue
        if not cuts_left:
            raise GeometryError("the cuts do not come to an end", edge.segment.start)
        cuts_left -= 1
        tally[cut.rule] += 1
        arcs, split = perform_cut(boundary, cut)
        active += arcs
        unchecked += split
        unchecked += [arc.after for arc in arcs]
        unchecked.append(edge)


def _is_rounded(region: Region, radius: float) -> bool:
    """Return whether a region needs no cut.

    The test is lenient enough to accept an earlier result, in which dropping tiny segments has
    added the turns of several joints together.
    """
    return all(
        before.curvature * radius <= 1 + 1e-13 and turn_between(before, after) <= 4 * KINK
        for loop in region
        for before, after in joints(loop)
    )


def _at_full_radius(loop: Loop, eased: float, radius: float) -> list[Segment]:
    """Return the loop with its cut arcs at the full radius.

    They were cut at the slightly smaller radius `eased`, in order to decide ties.
    """
    segments = list(loop)
    for index, arc in enumerate(loop):
        if not 1 / radius < arc.curvature <= 1 / eased:
            continue
        following = index + 1 - len(loop)
        before, arc, after = segments[index - 1], segments[index], segments[following]
        sweep, start, end = arc.sweep, arc.start, arc.end
        # A fillet between two lines slides along them, and is then exact to the last digit.
        slide = (radius - eased) * math.tan(sweep / 2)
        straight = not (before.curvature or after.curvature)
        if straight and sweep < 3 and min(before.length, after.length) > SHORTEST_SEGMENT + slide:
            segments[index - 1] = before = before.part(0.0, before.length - slide)
            segments[following] = after = after.part(slide, after.length)
            start, end = before.end, after.start
        segments[index] = Segment(start, end, arc.tangent, 1 / radius, sweep * radius)
    return segments
