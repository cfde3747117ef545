"""All crossings among closed curves, in bulk."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import shapely

from cam_round.geometry.arrays import Flags, Floats, Indices, Points, along_circle
from cam_round.geometry.boolean.monotone import Pieces
from cam_round.geometry.tolerances import LEAST_OVERLAP, ROUND_OFF, SAME_DIRECTION

_BATCH = 4096  # pieces asked about at once, which bounds the memory for candidate pairs
_BOTH_WAYS = np.array([[1], [-1]])


class Crossings(NamedTuple):
    """Holds, for each crossing, the two pieces that cross and the distance along each."""

    one: Indices
    on_one: Floats
    other: Indices
    on_other: Floats
    rise: Indices  # +1 where `one` passes to the left of `other`, else -1


def find_crossings(pieces: Pieces) -> Crossings:
    """Return every place where two pieces cross. Pieces that only touch do not count."""
    boxes = pieces.boxes()
    tree, found = shapely.STRtree(boxes), []
    for first in range(0, len(boxes), _BATCH):
        one, other = tree.query(boxes[first : first + _BATCH])
        one = one + first
        low = np.maximum(pieces.low[one], pieces.low[other])
        keep = (one < other) & (low < np.minimum(pieces.high[one], pieces.high[other]))
        found.append(_crossings_of(pieces, one[keep], other[keep]))
    if len(found) == 1:
        return found[0]
    return Crossings(*(np.concatenate(column) for column in zip(*found, strict=True)))


def end_orders(pieces: Pieces, one: Indices, other: Indices) -> tuple[Flags, Flags, Flags]:
    """Compare pairs of pieces at both ends of the range of x that they share.

    Return whether `one` is above `other` at the left end, whether it is above at the right end, and
    whether the two meet in a vertex at either end.
    """
    low = np.maximum(pieces.low[one], pieces.low[other])
    high = np.minimum(pieces.high[one], pieces.high[other])
    ranks = np.array([low, high])
    (at_low, at_high), (joined_low, joined_high) = pieces.order_at(ranks, one, other)
    for order, rank, joined, far, side in (
        (at_low, low, joined_low, at_high, 1),
        (at_high, high, joined_high, at_low, -1),
    ):
        if not joined.any():
            continue
        vertex = pieces.by_rank[rank[joined]]
        away = _direction_from(pieces, one[joined], vertex) * np.conj(
            _direction_from(pieces, other[joined], vertex)
        )
        order[joined] = np.where(
            np.abs(away.imag) > SAME_DIRECTION, side * away.imag > 0, far[joined]
        )
    return at_low, at_high, joined_low | joined_high


def _direction_from(pieces: Pieces, piece: Indices, vertex: Indices) -> Points:
    """Return the direction in which each piece leads away from a vertex at one of its ends."""
    return np.where(piece == vertex, pieces.tangent[piece], pieces.backward[piece])


def _crossings_of(pieces: Pieces, one: Indices, other: Indices) -> Crossings:
    at_low, at_high, joined = end_orders(pieces, one, other)
    once = at_low != at_high
    same_way = pieces.rightward[one] == pieces.rightward[other]
    curved = (pieces.curvature[one] != 0) | (pieces.curvature[other] != 0)
    maybe = np.flatnonzero(~once & ~joined & curved)
    twice = maybe
    if len(maybe):
        twice = maybe[_dips_through(pieces, one[maybe], other[maybe], at_low[maybe])]
    pair = np.concatenate([np.flatnonzero(once), twice, twice])
    signs = np.ones(len(twice), np.intp)
    rise = np.concatenate([np.where(at_high == same_way, 1, -1)[once], signs, -signs])
    return _located(pieces, one[pair], other[pair], rise)


def _dips_through(pieces: Pieces, one: Indices, other: Indices, above: Flags) -> Flags:
    """Return whether each piece passes to the far side of the other and comes back."""
    rising, falling = _crossing_distance(pieces, one, other, _BOTH_WAYS)
    middle = (rising + falling) / 2
    inside: Flags = (middle > 0) & (middle < pieces.length[one])
    if not inside.any():
        return inside
    point = pieces.arrays.points_at(one, np.where(inside, middle, 0))
    x = pieces.start.real[pieces.by_rank[[pieces.low[other], pieces.high[other]]]]
    inside &= (x[0] < point.real) & (point.real < x[1])
    inside &= np.abs(pieces.leftness(point, other)) > LEAST_OVERLAP
    dips: Flags = inside & (pieces.above(point, other) != above)
    return dips


def _located(pieces: Pieces, one: Indices, other: Indices, rise: Indices) -> Crossings:
    """Find the distances along both pieces of crossings that are already known to exist."""
    if not len(one):
        return Crossings(one, np.zeros(0), other, np.zeros(0), rise)
    on_one = np.clip(
        np.nan_to_num(_crossing_distance(pieces, one, other, rise)), 0, pieces.length[one]
    )
    point = pieces.arrays.points_at(one, on_one)
    local = (point - pieces.start[other]) * np.conj(pieces.tangent[other])
    on_other = np.clip(along_circle(local, pieces.curvature[other]), 0, pieces.length[other])
    miss = np.abs(pieces.arrays.points_at(other, on_other) - point)
    for i in np.flatnonzero(miss > ROUND_OFF).tolist():
        # The curves run together or cross at a vertex, so an end of one lies on the other.
        a, b = pieces.arrays.segment(one[i]), pieces.arrays.segment(other[i])
        places = [(on_one[i], on_other[i])]
        places += [(at, b.nearest(a.point_at(at))) for at in (0, a.length)]
        places += [(a.nearest(b.point_at(at)), at) for at in (0, b.length)]
        gaps = [abs(a.point_at(u) - b.point_at(v)) for u, v in places]
        on_one[i], on_other[i] = places[gaps.index(min(gaps))]
    return Crossings(one, on_one, other, on_other, rise)


def _crossing_distance(pieces: Pieces, one: Indices, other: Indices, rise: Indices) -> Floats:
    """Return how far along `one` its circle crosses the circle of `other`, or NaN if nowhere.

    `rise` chooses the crossing to the left (+1) or to the right (-1). This is the array form of
    `tangent_disks.rising_root`.
    """
    curvature, bend = pieces.curvature[one], pieces.curvature[other]
    value = pieces.leftness(pieces.start[one], other)
    gradient = 1j * pieces.tangent[other] - bend * (pieces.start[one] - pieces.start[other])
    gradient = gradient * np.conj(pieces.tangent[one])
    a = rise * (value * curvature**2 / 4 + (curvature * gradient.imag - bend) / 2)
    b, c = rise * gradient.real, rise * value
    with np.errstate(all="ignore"):
        root = np.sqrt(b * b - 4 * a * c)
        half_angle = np.where(b > 0, -2 * c / (b + root), (root - b) / (2 * a))
        along_arc = 2 * np.arctan(curvature * half_angle / 2) / curvature
    distance = np.where(curvature == 0, half_angle, along_arc)
    return np.where(np.isfinite(distance), distance, np.nan)
