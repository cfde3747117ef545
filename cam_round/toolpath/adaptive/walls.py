"""The boundary of the rounded region, and exactly where a path would leave it."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cam_round.geometry.distance import Nearby
from cam_round.geometry.region import Region
from cam_round.geometry.segment import Segment
from cam_round.geometry.tolerances import FENCE_END, FENCE_GIVE, TOUCHING
from cam_round.toolpath.adaptive.cutter import Cutter, arc_length

_WIDEST_SWEEP = 0.9  # radians in a piece
_ON_FENCE = 1e-4  # mm: a path that starts this little beyond a fence is on it


class Pose(NamedTuple):
    """Where the tool is and how it heads. On a wall, also the piece and the way along it."""

    point: complex
    heading: complex
    piece: int = -1
    along: float = 0.0

    def pivot(self, turn: float) -> complex:
        """The centre of a turn of a radius: to the left if that is positive."""
        return self.point + 1j * turn * self.heading


class Crossing(NamedTuple):
    """Where a path leaves a fence."""

    share: float  # of the path, before it
    piece: int
    point: complex


class Fence:
    """Lines and arcs with the allowed side on their left. A path may pass them by `give`."""

    def __init__(self, curves: dict[int, Segment], size: float, give: float = FENCE_GIVE) -> None:
        self._size, self._give = size, give
        self._cells: dict[tuple[int, int], list[tuple[complex, float, int, Segment]]] = {}
        for index, whole in curves.items():
            for curve in short_pieces(whole, size):
                middle, half = curve.midpoint, curve.length / 2 + FENCE_END
                corner = (half + size / 2) * (1 + 1j)
                (left, bottom), (right, top) = map(self._cell, (middle - corner, middle + corner))
                for cell in itertools.product(range(left, right + 1), range(bottom, top + 1)):
                    self._cells.setdefault(cell, []).append((middle, half, index, curve))

    def crossing(self, path: Segment) -> Crossing | None:
        """The first place where a segment passes to the wrong side. Touching is no crossing."""
        parts = short_pieces(path, self._size)
        for number, part in enumerate(parts):
            middle, least, piece = part.midpoint, part.length, -1
            for centre, half, index, curve in self._cells.get(self._cell(middle), ()):
                if abs(centre - middle) < half + part.length / 2:
                    along = _leaves_at(part, curve, self._give)
                    if along <= least:
                        foot = curve.locate(part.point_at(along))
                        if -FENCE_END < foot < curve.length + FENCE_END:
                            least, piece = along, index
            if piece >= 0:
                share = (number + least / part.length) / len(parts)
                return Crossing(share, piece, part.point_at(least))
        return None

    def _cell(self, point: complex) -> tuple[int, int]:
        return math.floor(point.real / self._size), math.floor(point.imag / self._size)


class Walls:
    """The loops of a region in short pieces, with fences for the tool and for its left pivot."""

    def __init__(self, loops: Region, cutter: Cutter) -> None:
        self.turn, size = cutter.turn, 2 * cutter.full_radius
        self.pieces: list[Segment] = []
        self.after: list[int] = []
        self.loops: list[range] = []
        for loop in loops:
            first = len(self.pieces)
            self.pieces += [x for each in loop if each.length for x in short_pieces(each, size)]
            self.after += [*range(first + 1, len(self.pieces)), first]
            self.loops.append(range(first, len(self.pieces)))
        self._before = {later: index for index, later in enumerate(self.after)}
        self._nearby = Nearby(loops)
        # A turn about a pivot that has used up its own give must still pass.
        self.fence = Fence(dict(enumerate(self.pieces)), size, 4 * FENCE_GIVE)
        wide = (x for x in enumerate(self.pieces) if x[1].curvature * self.turn < 1 - 1e-6)
        self.pivot_fence = Fence({index: x.shifted(self.turn) for index, x in wide}, size)

    def pose(self, piece: int, along: float) -> Pose:
        """On a piece, or at the start of the next if nothing is left of it."""
        segment = self.pieces[piece]
        if along > segment.length - 1e-9:
            piece, along = self.after[piece], 0.0
            segment = self.pieces[piece]
        return Pose(segment.point_at(along), segment.tangent_at(along), piece, along)

    def landing(self, crossing: Crossing) -> Pose:
        """Where the turn about a pivot that has met its fence touches the wall."""
        piece = crossing.piece
        along = self.pieces[piece].locate(crossing.point)
        if not 0 <= along <= self.pieces[piece].length:
            other = self._before[piece] if along < 0 else self.after[piece]
            if self.pieces[other].curvature * self.turn < 1 - 1e-6:
                piece = other
        return self.pose(piece, self.pieces[piece].nearest(crossing.point))

    def glide(self, start: Segment, piece: int) -> tuple[Segment, Pose] | None:
        """The one arc that leaves as another does and meets a piece, or the next, on a tangent."""
        for index in (piece, self.after[piece]):
            wall = self.pieces[index]
            height, slope = _height_over(start, wall)
            if height < _ON_FENCE / 100 or slope.real >= 0:
                continue
            bend, u = (1 + slope.imag) / height, -2 * height / slope.real
            arc = Segment.leaving(start.start, start.tangent, bend, arc_length(bend, u))
            if 0 <= (along := wall.locate(arc.end)) <= wall.length:
                return arc, self.pose(index, along)
        return None

    def are_neighbours(self, one: int, other: int) -> bool:
        """Whether two pieces are the same or join."""
        return other in (one, self.after[one], self._before[one])

    def clearance(self, point: complex, most: float) -> float:
        """The distance to the nearest wall, or `most` if that is less."""
        return min((x.distance_to(point) for x in self._nearby.within(point, most)), default=most)

    def can_turn(self, pose: Pose) -> bool:
        """Whether a whole loop to the left of a pose crosses no wall."""
        return not self._nearby.within(pose.pivot(self.turn), self.turn - TOUCHING)

    def poses(self, loop: range, spacing: float) -> Iterator[Pose]:
        """Round one loop, no further apart than a spacing."""
        for index in loop:
            length = self.pieces[index].length
            count = math.ceil(length / spacing)
            yield from (self.pose(index, length * n / count) for n in range(count))


def short_pieces(segment: Segment, longest: float) -> Sequence[Segment]:
    """Equal parts that are no longer than a length, and do not turn far."""
    count = math.ceil(max(segment.length / longest, abs(segment.sweep) / _WIDEST_SWEEP))
    if count <= 1:
        return (segment,)
    stops = [segment.length * n / count for n in range(count)] + [segment.length]
    return list(itertools.starmap(segment.part, itertools.pairwise(stops)))


def _height_over(path: Segment, curve: Segment) -> tuple[float, complex]:
    """How far to the left of a curve's circle a path starts, and as a real part how that grows."""
    frame, bend = curve.tangent.conjugate(), curve.curvature
    start = (path.start - curve.start) * frame
    height = start.imag - bend * (start.real**2 + start.imag**2) / 2
    return height, (1j - bend * start).conjugate() * path.tangent * frame


def _leaves_at(path: Segment, curve: Segment, give: float) -> float:
    """How far along a path's whole circle it passes to the right of a curve's, or infinity.

    In u = 2 tan(turn / 2) / curvature, the height over the curve is a quadratic.
    """
    (height, slope), own, bend = _height_over(path, curve), path.curvature, curve.curvature
    height = give + (0.0 if -_ON_FENCE < height < 0 else height)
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
