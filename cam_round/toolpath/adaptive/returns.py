"""A return leads through cleared stock from the end of one cut to the next, without a kink."""

from __future__ import annotations

import cmath
import itertools
import math
from collections.abc import Iterator, Sequence

from cam_round.geometry.path import Path, path_length
from cam_round.geometry.segment import Segment, angle_between
from cam_round.toolpath.adaptive.cutter import Cutter
from cam_round.toolpath.adaptive.steering import without_cut
from cam_round.toolpath.adaptive.uncut import Uncut
from cam_round.toolpath.adaptive.walls import Pose, WallPieces, short_pieces

_NO_TURN = 1e-6  # radians
_FURTHEST = 60  # tool radii: beyond this a retract is quicker
_DETOUR = 12  # tool radii: what a retract costs
_WAYS_BACK = (0.5, 0.25, 0.75)  # shares of the last cut, beside which a return may pass


class Returns:
    """This finds the returns in one centre region."""

    def __init__(self, cutter: Cutter, walls: WallPieces, uncut: Uncut) -> None:
        self._cutter, self._walls, self._uncut = cutter, walls, uncut

    def between(self, start: Pose, end: Pose, last_cut: Sequence[Pose]) -> Path | None:
        """Return a short path that meets no wall or stock, or None if the tool had better lift."""
        distance, radius = abs(end.point - start.point), self._cutter.radius
        if distance > _FURTHEST * radius:
            return None
        longest = 1.5 * distance + _DETOUR * radius + math.tau * self._cutter.turn
        direct = [*self._turn_line_turn(start, end), *self._along_wall(start, end, longest)]
        if (found := self._shortest_open(direct, longest)) is not None:
            return found
        for via in self._ways_back(last_cut):
            if (out := self._shortest_open(list(self._turn_line_turn(start, via)), longest)) and (
                on := self._shortest_open(
                    list(self._turn_line_turn(via, end)), longest - path_length(out)
                )
            ):
                return (*out, *on)
        return None

    def lead_out(self, pose: Pose) -> Path:
        """Return an arc away from the wall or the stock before the tool lifts, if one fits."""
        turn = self._cutter.turn
        sweep = math.acos(1 - min(self._cutter.radius / 10 / turn, 1))
        arc = (Segment.leaving(pose.point, pose.heading, 1 / turn, turn * sweep),)
        return arc if self._is_open(arc) else ()

    def _shortest_open(self, paths: list[Path], longest: float) -> Path | None:
        for length, index in sorted((path_length(path), index) for index, path in enumerate(paths)):
            if length < longest and self._is_open(paths[index]):
                return paths[index]
        return None

    def _is_open(self, path: Path) -> bool:
        if any(map(self._walls.centre_boundary.crossing, path)):
            return False
        radius = self._cutter.radius
        for part in (piece for segment in path for piece in short_pieces(segment, 20 * radius)):
            points = self._uncut.edge_near(part.midpoint, part.length / 2 + radius)
            if len(points):
                local = without_cut(points - part.start, 0j, radius) * part.tangent.conjugate()
                if self._cutter.sweep(local, part.curvature, part.length)[0].any():
                    return False
        return True

    def _ways_back(self, cut: Sequence[Pose]) -> Iterator[Pose]:
        for share in _WAYS_BACK if cut else ():
            pose = cut[int(share * len(cut))]
            yield Pose(pose.pivot(self._cutter.turn), -pose.heading)

    def _along_wall(self, start: Pose, end: Pose, longest: float) -> Iterator[Path]:
        piece, along, path = start.piece, start.along, list[Segment]()
        while min(piece, end.piece) >= 0 and longest > 0:
            wall = self._walls.pieces[piece]
            if wall.curvature * self._cutter.turn > 1 + 1e-5:
                return
            if path and abs(path[-1].end_tangent - wall.tangent) > 1e-4:
                return
            if piece == end.piece and along <= end.along:
                yield tuple(
                    part for part in (*path, wall.part(along, end.along)) if part.length > 1e-7
                )
                return
            path.append(wall.part(along, wall.length))
            piece, along, longest = self._walls.after[piece], 0.0, longest - path[-1].length

    def _turn_line_turn(self, start: Pose, end: Pose) -> Iterator[Path]:
        """Yield the Dubins paths between two poses that are a turn, a line and a turn."""
        turn = self._cutter.turn
        for first, last in itertools.product((turn, -turn), repeat=2):
            apart = end.pivot(last) - start.pivot(first)
            square = abs(apart) ** 2 - (last - first) ** 2
            if square < 0:
                continue
            length, heading = math.sqrt(square), end.heading
            if abs(apart) > 1e-7:
                heading = cmath.rect(1, cmath.phase(apart / complex(length, last - first)))
            leaves = start.pivot(first) - 1j * first * heading
            arrives = end.pivot(last) - 1j * last * heading
            path = (
                _turn(start.point, start.heading, leaves, heading, first),
                Segment(leaves, arrives, heading, 0.0, length),
                _turn(arrives, heading, end.point, end.heading, last),
            )
            yield tuple(segment for segment in path if segment.length > 1e-7)


def _turn(start: complex, heading: complex, end: complex, goal: complex, radius: float) -> Segment:
    sweep = math.copysign(1, radius) * angle_between(heading, goal)
    sweep = max((sweep + _NO_TURN) % math.tau - _NO_TURN, 0.0)
    return Segment(start, end, heading, 1 / radius, sweep * abs(radius))
