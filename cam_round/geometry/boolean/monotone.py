"""Closed curves cut into pieces that run one way in x and in y, and which lies above which.

All topology comes from one question: is this vertex above that piece? Its answer may be wrong
by a rounding error, but it is the same each time it is asked, so crossings and winding numbers
always agree with each other, however degenerate the input.
"""

from __future__ import annotations

import cmath
from collections.abc import Sequence

import numpy as np
import shapely

from cam_round.geometry.arrays import Flags, Floats, Indices, Points, SegmentArrays, Shapes, expand
from cam_round.geometry.segment import Segment

_SKEW = cmath.rect(1, 0.4183)  # pieces live in a turned frame, where no drawn line is vertical
_QUARTER = np.pi / 2


class Pieces:
    """Holds closed curves as pieces that each run one way in x and in y.

    Piece i starts at vertex i and ends at vertex `following[i]`. A vertex's rank is its place in
    the order of x, and `low` and `high` are the ranks of each piece's left and right ends.
    """

    def __init__(self, segments: Sequence[Segment], sizes: Indices) -> None:
        whole = SegmentArrays.of(segments)
        whole = whole._replace(start=whole.start * _SKEW, tangent=whole.tangent * _SKEW)
        self.segment, self.begin, self.length = _monotone_pieces(whole)
        self.curvature: Floats = whole.curvature[self.segment]
        self.start: Points = whole.points_at(self.segment, self.begin)
        self.tangent: Points = whole.tangents_at(self.segment, self.begin)
        # This is the direction from each piece's end back into it.
        self.backward: Points = self.tangent * -np.exp(1j * self.curvature * self.length)
        self.loop: Indices = np.repeat(np.arange(len(sizes)), sizes)[self.segment]
        counts = np.bincount(self.loop)
        self.first: Indices = np.cumsum(counts) - counts
        self.following: Indices = np.arange(1, len(self.loop) + 1)
        self.following[self.first + counts - 1] = self.first
        self.end: Points = self.start[self.following]
        self.arrays = SegmentArrays(self.start, self.end, self.tangent, self.curvature, self.length)
        self.by_rank: Indices = np.argsort(self.start.real, kind="stable")
        self.rank: Indices = np.argsort(self.by_rank)
        self.rightward: Flags = self.rank < self.rank[self.following]
        self.low: Indices = np.minimum(self.rank, self.rank[self.following])
        self.high: Indices = np.maximum(self.rank, self.rank[self.following])
        self.bottom: Floats = np.minimum(self.start.imag, self.end.imag)
        self.top: Floats = np.maximum(self.start.imag, self.end.imag)

    def boxes(self) -> Shapes:
        """Return the bounding box of each piece, in the turned frame."""
        x = self.start.real[self.by_rank]
        return np.asarray(shapely.box(x[self.low], self.bottom, x[self.high], self.top))

    def leftness(self, point: Points, piece: Indices) -> Floats:
        """Return roughly how far each point lies to the left of its piece's line or circle."""
        # Real arithmetic only: numpy's complex product may round differently along an array.
        offset, tangent = point - self.start[piece], self.tangent[piece]
        x, y = offset.real, offset.imag
        side: Floats = tangent.real * y - tangent.imag * x
        side -= self.curvature[piece] * (x * x + y * y) / 2
        return side

    def above(self, point: Points, piece: Indices) -> Flags:
        """Return whether each point is above its piece. It must lie in the piece's range of x."""
        beside = (self.leftness(point, piece) > 0) == self.rightward[piece]
        above: Flags = (point.imag > self.top[piece]) | (
            beside & (point.imag >= self.bottom[piece])
        )
        return above

    def order_at(self, rank: Indices, one: Indices, other: Indices) -> tuple[Flags, Flags]:
        """Return whether `one` is above `other` at a vertex, and whether both end there.

        The vertex is given by its rank, and must be an end of at least one of the two pieces.
        """
        vertex = self.by_rank[rank]
        of_one = (vertex == one) | (vertex == self.following[one])
        of_other = (vertex == other) | (vertex == self.following[other])
        above = self.above(self.start[vertex], np.where(of_one, other, one))
        return above == of_one, of_one & of_other


def _monotone_pieces(whole: SegmentArrays) -> tuple[Indices, Floats, Floats]:
    """Split segments into pieces, and return each one's segment, distance along it and length."""
    rate = np.abs(whole.curvature)
    lead = _QUARTER - (np.angle(whole.tangent) * np.sign(whole.curvature)) % _QUARTER
    quadrants = 1 + np.maximum(np.ceil((rate * whole.length - lead) / _QUARTER), 0).astype(np.intp)
    segment, step = expand(quadrants)
    per_radian = 1 / np.where(rate > 0, rate, 1)[segment]
    stop = (lead[segment] + step * _QUARTER) * per_radian
    begin = np.where(step > 0, (lead[segment] + (step - 1) * _QUARTER) * per_radian, 0)
    length = np.where(step + 1 < quadrants[segment], stop, whole.length[segment]) - begin
    # A long slanted piece's box would meet the boxes of very many others.
    longest = 2 * length.mean() + 1e-3
    counts = np.maximum(np.ceil(length / longest), 1).astype(np.intp)
    if counts.max() == 1:
        return segment, begin, length
    piece, step = expand(counts)
    length = (length / counts)[piece]
    return segment[piece], begin[piece] + step * length, length
