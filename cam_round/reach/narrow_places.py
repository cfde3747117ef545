"""Notches, arms and passages that are too narrow for a tool.

Each convex corner of the offset is a place where the tool is wedged between two walls. The wall
between its two contacts tells an ordinary corner from the mouth of something narrow.
"""

from __future__ import annotations

import bisect
import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

from cam_round.geometry.grid import nearest_cell
from cam_round.geometry.local_frame import moved_region
from cam_round.geometry.path import Path, joints, turn_between
from cam_round.geometry.region import Region, inner_point
from cam_round.geometry.segment import Segment, dot
from cam_round.geometry.tolerances import SAME_CORNER
from cam_round.reach.areas import Area
from cam_round.reach.centre_region import EasedRegions
from cam_round.reach.contacts import Contact, WallContacts
from cam_round.reach.tight_spots import left_turn

_LEAST_DEPTH = 0.1  # tool radii; a shallower dent is only leftover
_NOTCH_TURN = math.radians(100)  # where the tool rests on both lips; a square corner turns less
_ARM_TURN = math.radians(165)  # elsewhere: the sides are all but parallel
_BLUNT = math.radians(30)  # an end that turns this much besides its sharpest joint is no one corner
_LIP = 0.05  # the sine of the angle at which a wall falls away from the tool behind a lip


class _Wedge(NamedTuple):
    centre: complex
    ahead: complex  # the direction in which the tool cannot go on
    leaves: Contact
    rejoins: Contact


def narrow_places(area: Area, eased: EasedRegions, tolerance: float) -> list[complex]:
    """Return a point in each narrow place. Gaps between parts have their own warning instead."""
    region = moved_region(area.region, -eased.origin)
    corners = list(_odd_corners(region, eased, tolerance))
    if not corners:
        return []
    walls = WallContacts(region)
    wedges = [wedge for pair in corners if (wedge := _wedge(*pair, walls, eased.clearance))]
    depth = max(eased.clearance * _LEAST_DEPTH, tolerance)
    places = []
    for mouths in _gaps(wedges):
        first = mouths[0]
        if any(mouth.leaves.loop != mouth.rejoins.loop for mouth in mouths) and area.outlines:
            continue
        if len(mouths) > 1:
            places += _stock_in_passage(mouths, eased, depth)[:1]
        elif first.leaves.loop == first.rejoins.loop:
            wall = walls.between(first.leaves, first.rejoins)
            deep = _is_deep(wall, first.centre, eased.clearance + depth)
            if deep and _is_narrow_end(wall, first.centre):
                places.append(inner_point((*wall, Segment.line(wall[-1].end, wall[0].start))))
    return [place + eased.origin for place in places]


def _odd_corners(
    region: Region, eased: EasedRegions, tolerance: float
) -> Iterator[tuple[Segment, Segment]]:
    """Yield the offset's convex corners, except those made by two straight walls that meet."""
    vertices = {nearest_cell(segment.start, SAME_CORNER) for loop in region for segment in loop}
    for loop in eased.offset:
        for before, after in joints(loop):
            turn = turn_between(before, after)
            if turn * eased.clearance <= tolerance:
                continue
            apex = after.start + eased.clearance * before.end_tangent * (math.tan(turn / 2) - 1j)
            if (
                before.curvature
                or after.curvature
                or nearest_cell(apex, SAME_CORNER) not in vertices
            ):
                yield before, after


def _wedge(before: Segment, after: Segment, walls: WallContacts, clearance: float) -> _Wedge | None:
    centre, arriving, leaving = after.start, before.end_tangent, after.tangent
    leaves = walls.touched(centre, -1j * clearance * arriving)
    rejoins = walls.touched(centre, -1j * clearance * leaving)
    ahead = (arriving - leaving) / abs(arriving - leaving)
    return _Wedge(centre, ahead, leaves, rejoins) if leaves and rejoins else None


def _gaps(wedges: list[_Wedge]) -> Iterator[list[_Wedge]]:
    """Yield the wedges round each place out of reach: one for a dead end, more for a passage."""
    ends: dict[int, list[tuple[Contact, int]]] = {}
    for contact, index in sorted((wedge.rejoins, i) for i, wedge in enumerate(wedges)):
        ends.setdefault(contact.loop, []).append((contact, index))
    seen: set[int] = set()
    for index in range(len(wedges)):
        mouths = []
        while index not in seen:
            seen.add(index)
            mouths.append(wedges[index])
            leaves = wedges[index].leaves
            if later := ends.get(leaves.loop):
                index = later[bisect.bisect(later, (leaves, len(wedges))) % len(later)][1]
        if mouths:
            yield mouths


def _stock_in_passage(mouths: list[_Wedge], eased: EasedRegions, depth: float) -> list[complex]:
    """Return points just inside the mouths, unless the tool reaches them from the far side."""
    points = (mouth.centre + mouth.ahead * (eased.clearance + depth) for mouth in mouths)
    return [
        point
        for point in points
        if all(abs(point - mouth.centre) > eased.clearance for mouth in mouths)
    ]


def _is_deep(wall: Path, centre: complex, distance: float) -> bool:
    return any(
        abs(at - centre) > distance for segment in wall for at in (segment.start, segment.midpoint)
    )


def _is_narrow_end(wall: Path, centre: complex) -> bool:
    """Return whether a wall that the tool cannot touch is a notch or an arm, and not a corner."""
    wall = tuple(segment for segment in wall if segment.length > SAME_CORNER)
    if not wall:
        return False
    turn = left_turn(wall)
    ends = (wall[0].start, wall[0].tangent), (wall[-1].end, wall[-1].end_tangent)
    if all(abs(dot(at - centre, heading)) > _LIP * abs(at - centre) for at, heading in ends):
        return turn > _NOTCH_TURN
    sharpest = max(itertools.starmap(turn_between, itertools.pairwise(wall)), default=0.0)
    return turn >= _ARM_TURN and turn - sharpest > _BLUNT
