"""The walls bound the centre region. This module finds exactly where a path would cross one."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cam_round.geometry.distance import Nearby
from cam_round.geometry.region import Region
from cam_round.geometry.segment import Segment
from cam_round.geometry.tolerances import BOUNDARY_ALLOWANCE, BOUNDARY_OVERLAP, TOUCHING
from cam_round.toolpath.adaptive.cutter import Cutter, arc_length

_WIDEST_SWEEP = 0.9  # radians in a piece
_ON_BOUNDARY = 1e-4  # mm: a path that starts this little beyond a boundary is on it


class Pose(NamedTuple):
    """A pose is the tool's position and heading.

    On a wall it also holds the index of the wall's piece and the distance along that piece.
    """

    point: complex
    heading: complex
    piece: int = -1
    along: float = 0.0

    def pivot(self, turn: float) -> complex:
        """Return the centre of a turn of radius `turn`, which is to the left if it is positive."""
        return self.point + 1j * turn * self.heading


class BoundaryExit(NamedTuple):
    """This is the place where a path crosses a boundary to its forbidden side."""

    share: float  # of the path, before it
    piece: int
    point: complex


class BoundaryCurves:
    """These lines and arcs have the allowed side on their left.

    A path that passes one by less than `allowance` only touches it.
    """

    def __init__(
        self, curves: dict[int, Segment], size: float, allowance: float = BOUNDARY_ALLOWANCE
    ) -> None:
        self._size, self._allowance = size, allowance
        self._cells: dict[tuple[int, int], list[tuple[complex, float, int, Segment]]] = {}
        for index, whole in curves.items():
            for curve in short_pieces(whole, size):
                middle, half = curve.midpoint, curve.length / 2 + BOUNDARY_OVERLAP
                corner = (half + size / 2) * (1 + 1j)
                (left, bottom), (right, top) = map(self._cell, (middle - corner, middle + corner))
                for cell in itertools.product(range(left, right + 1), range(bottom, top + 1)):
                    self._cells.setdefault(cell, []).append((middle, half, index, curve))

    def crossing(self, path: Segment) -> BoundaryExit | None:
        """Return the first place where a segment passes to the forbidden side, if it does."""
        parts = short_pieces(path, self._size)
        for number, part in enumerate(parts):
            least, own_half, piece = part.length, part.length / 2, -1
            middle = part.point_at(own_half)
            for centre, half, index, curve in self._cells.get(self._cell(middle), ()):
                if abs(centre - middle) < half + own_half:
                    along = _leaves_at(part, curve, self._allowance)
                    if along <= least:
                        foot = curve.locate(part.point_at(along))
                        if -BOUNDARY_OVERLAP < foot < curve.length + BOUNDARY_OVERLAP:
                            least, piece = along, index
            if piece >= 0:
                share = (number + least / part.length) / len(parts)
                return BoundaryExit(share, piece, part.point_at(least))
        return None

    def _cell(self, point: complex) -> tuple[int, int]:
        return math.floor(point.real / self._size), math.floor(point.imag / self._size)


class WallPieces:
    """These are the loops of a centre region, cut into short pieces.

    The tool's centre must stay within `centre_boundary`. Its pivot must stay within
    `pivot_boundary`, one loop radius further in, so that the tool can always turn before a wall.
    """

    def __init__(self, loops: Region, cutter: Cutter) -> None:
        self.turn, size = cutter.turn, 2 * cutter.full_radius
        self.pieces: list[Segment] = []
        self.after: list[int] = []
        self.loops: list[range] = []
        for loop in loops:
            first = len(self.pieces)
            self.pieces += [
                part for whole in loop if whole.length for part in short_pieces(whole, size)
            ]
            self.after += [*range(first + 1, len(self.pieces)), first]
            self.loops.append(range(first, len(self.pieces)))
        self._before = {later: index for index, later in enumerate(self.after)}
        self._nearby = Nearby(loops)
        # A turn about a pivot that has used up its own allowance must still pass.
        self.centre_boundary = BoundaryCurves(
            dict(enumerate(self.pieces)), size, 4 * BOUNDARY_ALLOWANCE
        )
        pivot_curves = {
            index: piece.shifted(self.turn)
            for index, piece in enumerate(self.pieces)
            if piece.curvature * self.turn < 1 - 1e-6
        }
        self.pivot_boundary = BoundaryCurves(pivot_curves, size)

    def pose(self, piece: int, along: float) -> Pose:
        """Return the pose at a distance along a piece. Its end counts as the start of the next."""
        segment = self.pieces[piece]
        if along > segment.length - 1e-9:
            piece, along = self.after[piece], 0.0
            segment = self.pieces[piece]
        return Pose(segment.point_at(along), segment.tangent_at(along), piece, along)

    def tangent_pose(self, crossing: BoundaryExit) -> Pose:
        """Return where the turn about a pivot that has met its boundary touches the wall."""
        piece = crossing.piece
        along = self.pieces[piece].locate(crossing.point)
        if not 0 <= along <= self.pieces[piece].length:
            other = self._before[piece] if along < 0 else self.after[piece]
            if self.pieces[other].curvature * self.turn < 1 - 1e-6:
                piece = other
        return self.pose(piece, self.pieces[piece].nearest(crossing.point))

    def tangent_arc(self, start: Segment, piece: int) -> tuple[Segment, Pose] | None:
        """Return the arc that starts as `start` does and meets a wall on a tangent, and its end.

        It must meet the given piece or the next one. If no arc does, return None.
        """
        for index in (piece, self.after[piece]):
            wall = self.pieces[index]
            height, slope = _height_over(start, wall)
            if height < _ON_BOUNDARY / 100 or slope.real >= 0:
                continue
            bend, u = (1 + slope.imag) / height, -2 * height / slope.real
            arc = Segment.leaving(start.start, start.tangent, bend, arc_length(bend, u))
            if 0 <= (along := wall.locate(arc.end)) <= wall.length:
                return arc, self.pose(index, along)
        return None

    def are_neighbours(self, one: int, other: int) -> bool:
        """Return whether two pieces are the same or join each other."""
        return other in (one, self.after[one], self._before[one])

    def clearance(self, point: complex, most: float) -> float:
        """Return the distance to the nearest wall, or `most` if that is less."""
        return min(
            (wall.distance_to(point) for wall in self._nearby.within(point, most)), default=most
        )

    def can_turn(self, pose: Pose) -> bool:
        """Return whether the tool can turn a whole loop to its left without crossing a wall."""
        return not self._nearby.within(pose.pivot(self.turn), self.turn - TOUCHING)

    def poses(self, loop: range, spacing: float) -> Iterator[Pose]:
        """Yield poses round one loop, no further apart than `spacing`."""
        for index in loop:
            length = self.pieces[index].length
            count = math.ceil(length / spacing)
            yield from (self.pose(index, length * n / count) for n in range(count))


def short_pieces(segment: Segment, longest: float) -> Sequence[Segment]:
    """Split a segment into equal parts that are no longer than `longest` and do not turn far."""
    count = math.ceil(max(segment.length / longest, abs(segment.sweep) / _WIDEST_SWEEP))
    if count <= 1:
        return (segment,)
    stops = [segment.length * n / count for n in range(count)] + [segment.length]
    return list(itertools.starmap(segment.part, itertools.pairwise(stops)))


def _height_over(path: Segment, curve: Segment) -> tuple[float, complex]:
    """Return how far to the left of a curve's circle a path starts, and its heading there.

    The real part of the heading is the rate at which that distance grows.
    """
    frame, bend = curve.tangent.conjugate(), curve.curvature
    start = (path.start - curve.start) * frame
    height = start.imag - bend * (start.real**2 + start.imag**2) / 2
    return height, (1j - bend * start).conjugate() * path.tangent * frame


def _leaves_at(path: Segment, curve: Segment, allowance: float) -> float:
    """Return how far along its whole circle a path crosses to the right of a curve's circle.

    It is infinite if the path never does. In u = 2 tan(turn / 2) / curvature, the height over the
    curve is a quadratic.
    """
    (height, slope), own, bend = _height_over(path, curve), path.curvature, curve.curvature
    height = allowance + (0.0 if -_ON_BOUNDARY < height < 0 else height)
    square = height * own * own / 4 - (own * slope.imag + bend) / 2
    spread = slope.real**2 - 4 * square * height
    if spread < 0:
        return math.inf
    spread = math.sqrt(spread)
    if slope.real < 0:
        u = 2 * height / (spread - slope.real)
    else:
        u = -(slope.real + spread) / (2 * square) if square else -1.0
    if u < 0:
        return math.inf
    return arc_length(own, u)
