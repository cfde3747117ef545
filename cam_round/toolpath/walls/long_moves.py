"""Ridding a wall pass of the short moves on which a control's compensation fails."""

from __future__ import annotations

import cmath
import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cam_round.geometry.path import Path
from cam_round.geometry.segment import Segment, angle_between

_REACHES = (0.0, 1.05, 1.5, 2.2, 3.2, 4.5)  # shortest moves by which a blend may enter a neighbour
_NEIGHBOURS = 50  # segments on each side that a blend may replace, at most
_JOINTS = 12  # places that are tried for the joint of a blend's two arcs
_CURVATURE_ROUNDING = 1 + 1e-6


class MoveLimits(NamedTuple):
    """These bound the moves of a pass, and how far they may stray from it. All are millimetres."""

    shortest: float
    left_radius: float  # of the tightest turn to the left
    right_radius: float
    error: float


class ShortMoveError(Exception):
    """No longer move can take the place of a short one."""

    def __init__(self, position: complex) -> None:
        super().__init__(position)
        self.position = position


def with_long_moves(pass_path: Path, limits: MoveLimits, closed: bool) -> Path:
    """Return a path with each short segment blended into its neighbours by two tangent arcs.

    A closed path may come back with another start. An open one keeps its ends.
    """
    path, index = list(pass_path), 0
    while index < len(path):
        if path[index].length >= limits.shortest:
            index += 1
            continue
        if closed and not len(path) // 4 <= index <= 3 * len(path) // 4:
            first = (index - len(path) // 2) % len(path)
            path, index = path[first:] + path[:first], len(path) // 2
            done = 0
        else:
            done = max(index - _NEIGHBOURS, 0)
        if not _blend(path, index, limits):
            raise ShortMoveError(path[index].start)
        index = done
    return tuple(path)


def _blend(path: list[Segment], index: int, limits: MoveLimits) -> bool:
    """Put the shortest blend that keeps the limits in a segment's place, or else return False."""
    behind = [segment.reversed() for segment in path[max(index - _NEIGHBOURS, 0) : index]][::-1]
    ahead = path[index + 1 : index + _NEIGHBOURS]
    for back, forth in sorted(itertools.product(_REACHES, repeat=2), key=sum):
        before, rest_before = _take(behind, back * limits.shortest, limits.shortest)
        after, rest_after = _take(ahead, forth * limits.shortest, limits.shortest)
        old = [*(segment.reversed() for segment in reversed(before)), path[index], *after]
        for arcs in _biarcs(old):
            if _keeps_limits(arcs, old, limits):
                kept_before = [segment.reversed() for segment in rest_before]
                blended = [*kept_before, *arcs, *rest_after]
                path[index - len(before) : index + 1 + len(after)] = blended
                return True
    return False


def _take(
    path: Sequence[Segment], length: float, shortest: float
) -> tuple[list[Segment], list[Segment]]:
    """Return a path's first stretch, and what is left of the last segment that it enters.

    The stretch is made longer where it would leave a short piece.
    """
    taken: list[Segment] = []
    for segment in path:
        if length <= 0:
            break
        if segment.length >= length + shortest:
            return [*taken, segment.part(0, length)], [segment.part(length, segment.length)]
        taken.append(segment)
        length -= segment.length
    return taken, []


def _biarcs(old: Sequence[Segment]) -> Iterator[tuple[Segment, Segment]]:
    """Yield pairs of tangent arcs that start and end as a path does, the most even pair first."""
    start, end = old[0].start, old[-1].end
    turn = angle_between(old[0].tangent, old[-1].end_tangent)
    if start == end:
        return
    # The joints of all such pairs lie on the arc that joins the ends and turns as far.
    joints = Segment.reaching(
        start, (end - start) / abs(end - start) * cmath.rect(1, -turn / 2), end
    )
    for number in sorted(range(1, _JOINTS), key=lambda number: abs(2 * number - _JOINTS)):
        joint = joints.point_at(joints.length * number / _JOINTS)
        first = Segment.reaching(start, old[0].tangent, joint)
        yield first, Segment.reaching(joint, first.end_tangent, end)


def _keeps_limits(arcs: Sequence[Segment], old: Sequence[Segment], limits: MoveLimits) -> bool:
    for arc in arcs:
        radius = limits.left_radius if arc.curvature > 0 else limits.right_radius
        if arc.length < limits.shortest or abs(arc.curvature) * radius > _CURVATURE_ROUNDING:
            return False
    return all(
        min(other.distance_to(segment.point_at(segment.length * share)) for other in others)
        <= limits.error
        for path, others in ((arcs, old), (old, arcs))
        for segment in path
        for share in (0.25, 0.5, 0.75, 1.0)
    )
