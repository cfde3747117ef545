"""Exact answers to which parts of a tool's rim lie inside the areas that other tools have swept.

Every measurement of engagement and every test for clear stock is built on this one derivation.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from cam_round.geometry.arrays import Floats, Indices, Points, expand
from cam_round.geometry.distance import Curves

_NEAREST = 6  # This many sweeps are tried first on each rim.
_NO_ANGLE = 1e-6  # radians; a narrower gap between two sweeps is rounding error
_RIM_PITCH = 4  # radians; more than a half turn, so that rims laid end to end stay apart


class Rims(NamedTuple):
    """Holds the front halves of many circles, each at a height and at a moment of the program."""

    centre: Points
    heading: Points
    radius: Floats
    height: Floats
    before: Indices  # Only the moves before this one have been made.
    tip: Floats  # The length of the tool's point, which fits the cuts of an equal point.

    def take(self, which: Indices) -> Rims:
        """Return the rims at some indices."""
        return Rims._make(column[which] for column in self)


class Sweeps(NamedTuple):
    """Holds the areas that disks cover as they move along curves, each paired with one rim."""

    rim: Indices
    path: Curves
    radius: Floats

    def take(self, which: Indices) -> Sweeps:
        """Return the sweeps at some indices."""
        return Sweeps(self.rim[which], self.path.take(which), self.radius[which])


class RimSpans(NamedTuple):
    """Holds stretches of rims, as radians counter-clockwise from each rim's heading."""

    rim: Indices
    begin: Floats
    finish: Floats

    def joined(self, other: RimSpans) -> RimSpans:
        """Return these spans followed by some others."""
        return RimSpans._make(map(np.append, self, other))

    def gaps(self, rim_count: int) -> RimSpans:
        """Return the stretches that none of these spans covers, in order along each rim."""
        # All rims are laid along one line, and what lies between them counts as covered.
        between = np.arange(-1, rim_count)
        rim = np.append(self.rim, between)
        begin = np.append(self.begin, np.full(len(between), math.pi / 2))
        finish = np.append(self.finish, np.full(len(between), _RIM_PITCH - math.pi / 2))
        begin, finish = begin + _RIM_PITCH * rim, finish + _RIM_PITCH * rim
        order = np.argsort(begin)
        reached, later = np.maximum.accumulate(finish[order])[:-1], order[1:]
        is_gap = begin[later] - reached > _NO_ANGLE
        rim = rim[later[is_gap]]
        shift = _RIM_PITCH * rim
        return RimSpans(rim, reached[is_gap] - shift, begin[later[is_gap]] - shift)


def angle_in_stock(rims: Rims, sweeps: Sweeps) -> Floats:
    """Return the radians of each rim that lie in none of its sweeps."""
    rim, begin, finish = unswept_spans(rims, sweeps)
    return np.asarray(np.bincount(rim, finish - begin, len(rims.centre)), float)


def unswept_spans(rims: Rims, sweeps: Sweeps) -> RimSpans:
    """Return the stretches of the rims that lie in none of their sweeps.

    A rim's few nearest sweeps usually cover most of it. When there are many, the others are
    therefore tried only if they come near the part that those leave, which gives the same answer.
    """
    (rim, path, reach), count = sweeps, len(rims.centre)
    if len(rim) <= 2 * _NEAREST * count:
        return swept_spans(rims, sweeps).gaps(count)
    gap = path.distance_to((rims.centre + rims.heading * rims.radius / 2)[rim]) - reach
    order = np.argsort(rim + (gap - gap.min()) / (np.ptp(gap) + 1))
    nearest = np.zeros(len(rim), bool)
    nearest[order[expand(np.bincount(rim))[1] < _NEAREST]] = True
    left = swept_spans(rims, sweeps.take(np.flatnonzero(nearest))).gaps(count)
    low, high = np.full(count, math.pi), np.full(count, -math.pi)
    np.minimum.at(low, left.rim, left.begin)
    np.maximum.at(high, left.rim, left.finish)
    # What is left of a rim lies in the disk whose diameter is the chord from `low` to `high`.
    half = (high - low) / 2
    middle = rims.centre + rims.heading * rims.radius * np.cos(half) * np.exp(1j * (low + half))
    tried = np.flatnonzero(half[rim] > 0)
    gap = path.take(tried).distance_to(middle[rim[tried]]) - reach[tried]
    near = tried[nearest[tried] | (gap < (rims.radius * np.sin(half))[rim[tried]])]
    left = swept_spans(rims, sweeps.take(near)).gaps(count)
    return RimSpans._make(column[half[left.rim] > 0] for column in left)


def swept_spans(rims: Rims, sweeps: Sweeps) -> RimSpans:
    """Return the stretches of the rims that lie inside their sweeps. The stretches may overlap."""
    rim, path, reach = sweeps
    turn, radius = rims.heading[rim].conj(), rims.radius[rim]
    # From here on each pair is seen from its rim's centre, heading along +x.
    path = path._replace(middle=(path.middle - rims.centre[rim]) * turn)
    path = path._replace(heading=path.heading * turn)
    stops = np.sort(_crossings(path, reach, radius), axis=1)
    pair, column = np.nonzero(stops[:, 1:] > stops[:, :-1])
    begin, finish = stops[pair, column], stops[pair, column + 1]
    between = radius[pair] * np.exp(0.5j * (begin + finish))
    swept = path.take(pair).distance_to(between) < reach[pair]
    return RimSpans(rim[pair[swept]], begin[swept], finish[swept])


def within_reach(rims: Rims, sweeps: Sweeps) -> Sweeps:
    """Return the sweeps that may touch their rims, dropping short ones that lie well clear."""
    rim, path, reach = sweeps
    local, radius = (path.middle - rims.centre[rim]) * rims.heading[rim].conj(), rims.radius[rim]
    to_an_end = np.hypot(local.real, np.abs(local.imag) - radius)
    distance = np.where(local.real < 0, to_an_end, np.abs(np.abs(local) - radius))
    return sweeps.take(np.flatnonzero(distance < reach + np.abs(path.tip)))


def _crossings(path: Curves, reach: Floats, radius: Floats) -> Floats:
    """Return the angles at which a half rim round the origin may enter or leave each sweep.

    A sweep is bounded by its two sides and by a circle round each end, and the rim crosses each of
    those at most twice. The two ends of the half rim complete each row.
    """
    bend, local = path.curvature, -path.middle * path.heading.conj()
    normal = 1j * path.heading + bend * path.middle
    scale = np.maximum(np.abs(normal), 1e-12)
    offset = (2 * local.imag - bend * np.abs(local) ** 2) / (1 + scale)
    spread, towards = bend * (radius**2 + offset**2 - reach**2) - 2 * offset, np.angle(normal)
    axes = [towards, towards]
    cosines = [(spread + side * reach) / (2 * radius * scale) for side in (2, -2)]
    for end in path.ends():
        distance = np.maximum(np.abs(end), 1e-12)
        axes.append(np.angle(end))
        cosines.append((distance**2 + radius**2 - reach**2) / (2 * distance * radius))
    cosine = np.array(cosines)
    crosses = np.abs(cosine) < 1
    axis, half = np.array(axes)[crosses], np.arccos(cosine[crosses])
    stops = np.full((2, *cosine.shape), -math.pi / 2)
    for side, angles in enumerate((axis - half, axis + half)):
        stops[side][crosses] = angles - math.tau * np.rint(angles / math.tau)
    stops = stops.reshape(8, -1)
    ends = np.broadcast_to([[-math.pi / 2], [math.pi / 2]], (2, len(reach)))
    return np.asarray(np.concatenate([np.clip(stops, -math.pi / 2, math.pi / 2), ends]).T)
