"""What a program has removed at any moment, asked of many places at once and without polygons.

Levels repeat their paths, so moves that are the same in plan are one stroke with many visits.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from cam_round.geometry.arrays import Flags, Floats, Indices, Points, expand
from cam_round.geometry.distance import Curves
from cam_round.stock.program import ROW, Program, alike, cell_keys, whole_curves

_FEW_PLACES = 20  # strokes to each place asked about, from which on only near ones are indexed
_PAIRS_AT_ONCE = 40_000  # keeps the arrays in the processor's cache, and memory bounded
_FIRST_BATCH = 256
_LONGEST_BOX = 12  # tool radii, or the mean stroke: longer strokes are indexed in pieces
_CIRCLES = 5  # on which a tool's face is tested, where no one stroke covers it
_NEAREST = 6  # sweeps that are tried first on each rim
_NO_ANGLE = 1e-6  # radians


class Rims(NamedTuple):
    """The front halves of circles, each at a height and a moment."""

    centre: Points
    heading: Points
    radius: Floats
    height: Floats
    before: Indices  # only earlier moves count
    tip: Floats  # a drill fits the point of its own hole; other tools only reach the shoulder

    def take(self, which: Indices) -> Rims:
        """The chosen ones."""
        return Rims._make(column[which] for column in self)


class Sweeps(NamedTuple):
    """Paths of tools, each paired with a rim."""

    rim: Indices
    path: Curves
    radius: Floats

    def take(self, which: Indices) -> Sweeps:
        """The chosen ones."""
        return Sweeps(self.rim[which], self.path.take(which), self.radius[which])


class Cuts:
    """The strokes of a program. Each has the arrays' entry of its `first` move."""

    def __init__(self, program: Program) -> None:
        self.program, moves = program, np.flatnonzero(program.cutting)
        start, end, _, curvature, length = program.plan.take(moves)
        top, bottom = program.start_z[moves], program.end_z[moves]
        sloping, radius = (top != bottom) & (length > 0), program.radius[moves]
        place = (start.real, start.imag, end.real, end.imag, curvature)
        order, stroke = alike(*place, radius, program.tip[moves], top * sloping, bottom * sloping)
        self.visits, self.stroke = moves[order], stroke  # by stroke, then in time
        heads = np.flatnonzero(np.diff(stroke, prepend=-1))
        self.first, self.sloping = self.visits[heads], sloping[order][heads]
        self.plan, self.radius = program.plan.take(self.first), program.radius[self.first]
        self.tip, self.curves = program.tip[self.first], whole_curves(self.plan)
        low = np.minimum(top, bottom)[order]
        apart = stroke * (1 - low.min(initial=0))
        self.lowest = np.minimum.accumulate(low - apart) + apart  # up to each visit
        self.floor = self.lowest[np.flatnonzero(np.diff(stroke, append=-1))]  # at the end
        self._moments = len(program.rapid) + 1
        self._keys = stroke * self._moments + self.visits

    def level_down_to(self, height: float, tip: float = 0.0) -> Indices:
        """The strokes that end up no higher than a height all along, in the order of cutting."""
        high = np.maximum(self.program.start_z[self.first], self.program.end_z[self.first])
        floor = np.where(self.sloping, high, self.floor) + np.where(self.tip == tip, 0, self.tip)
        strokes = np.flatnonzero(floor <= height)
        return strokes[np.argsort(self.first[strokes])]

    def around(self, points: Points, reach: float) -> Flags:
        """For each stroke, whether it may sweep within a reach of any point. It needs no index."""
        extent = np.abs(self.curves.tip) + self.radius
        usual = min(2 * float(extent.mean()), float(extent.max()))
        size, block = usual + max(reach, 0), np.array([-1, 0, 1])
        cells = np.unique(cell_keys(points, size))[:, None, None] + block[:, None] * ROW + block
        near: Flags = np.isin(cell_keys(self.curves.middle, size), cells) | (extent > usual)
        return near

    def near(self, rims: Rims, reach: Floats) -> Iterator[tuple[Indices, Sweeps]]:
        """Batches of rims, with what is swept down to each within a reach of its centre.

        A negative reach asks for sweeps that cover a disk of that size round the centre.
        """
        if not len(reach):
            return
        if len(reach) * _FEW_PLACES < len(self.first):
            tree, stroke_of = self._index(np.flatnonzero(self.around(rims.centre, reach.max())))
        else:
            tree, stroke_of = self._whole_index
        done, size = 0, _FIRST_BATCH
        while done < len(reach):
            batch = np.arange(done, min(done + size, len(reach)))
            at, margin = rims.centre[batch], np.maximum(reach[batch], 0)
            boxes = (at.real - margin, at.imag - margin, at.real + margin, at.imag + margin)
            rim, stroke = tree.query(shapely.box(*boxes))
            yield batch, self._sweeps(rims.take(batch), reach[batch], rim, stroke_of[stroke])
            done += size
            size = min(size * _PAIRS_AT_ONCE // (len(rim) + 1), 2 * size) + 1

    def meets_stock(self, disks: Rims) -> Iterator[Indices]:
        """The disks that are not clear, in batches. A negative radius allows a point that gap."""
        unsure = np.ones(len(disks.centre), bool)
        for batch, sweeps in self.near(disks, -disks.radius):
            unsure[batch[sweeps.rim]] = False
        if (points := unsure & (disks.radius <= 0)).any():
            yield np.flatnonzero(points)
        left = np.flatnonzero(unsure & ~points)
        for batch, sweeps in self.near(disks.take(left), disks.radius[left]):
            own = disks.take(left[batch])
            met: Flags = np.bincount(sweeps.rim, minlength=len(batch)) == 0
            for circle in range(_CIRCLES):
                radius = own.radius * (1 - circle / (_CIRCLES - 0.8))
                for heading in (own.heading, -own.heading):
                    rims = own._replace(radius=radius, heading=heading)
                    met |= angle_in_stock(rims, sweeps) > 0
            if met.any():
                yield left[batch[met]]

    def _sweeps(self, rims: Rims, reach: Floats, rim: Indices, stroke: Indices) -> Sweeps:
        kept = self.first[stroke] < rims.before[rim]
        rim, stroke = rim[kept], stroke[kept]
        gap = self.curves.take(stroke).distance_to(rims.centre[rim]) - self.radius[stroke]
        kept = gap < reach[rim]
        rim, stroke = rim[kept], stroke[kept]
        visit = np.searchsorted(self._keys, stroke * self._moments + rims.before[rim]) - 1
        tip = self.tip[stroke]
        height = rims.height[rim] - np.where(tip == rims.tip[rim], 0, tip)
        kept = self.lowest[visit] <= height
        rim, stroke, height = rim[kept], stroke[kept], height[kept]
        path, ramps = self.curves.take(stroke), np.flatnonzero(self.sloping[stroke])
        if not len(ramps):
            return Sweeps(rim, path, self.radius[stroke])
        low = whole_curves(self.program.below(self.first[stroke[ramps]], height[ramps]))
        for column, values in zip(path, low, strict=True):
            column[ramps] = values
        gap = low.distance_to(rims.centre[rim[ramps]]) - self.radius[stroke[ramps]]
        left = np.delete(np.arange(len(rim)), ramps[gap >= reach[rim[ramps]]])
        return Sweeps(rim[left], path.take(left), self.radius[stroke[left]])

    @cached_property
    def _whole_index(self) -> tuple[shapely.STRtree, Indices]:
        return self._index(np.arange(len(self.first)))

    def _index(self, strokes: Indices) -> tuple[shapely.STRtree, Indices]:
        plan, radius = self.plan.take(strokes), self.radius[strokes]
        mean = plan.length.sum() / max(len(strokes), 1)
        pieces, which = Curves.of(plan, max(_LONGEST_BOX * radius.max(initial=0), mean, 1e-9))
        grown = pieces.bounds() + np.array([[-1], [-1], [1], [1]]) * radius[which]
        return shapely.STRtree(shapely.box(*grown)), strokes[which]


def angle_in_stock(rims: Rims, sweeps: Sweeps) -> Floats:
    """The radians of each rim that lie in none of its sweeps. It is exact.

    The few nearest sweeps cover most of what is covered, so the others are tried only where they
    come near what those leave.
    """
    (rim, path, reach), count = sweeps, len(rims.centre)
    if len(rim) > 2 * _NEAREST * count:
        gap = path.distance_to((rims.centre + rims.heading * rims.radius / 2)[rim]) - reach
        order = np.argsort(rim + (gap - gap.min()) / (np.ptp(gap) + 1))
        chosen = np.zeros(len(rim), bool)
        chosen[order[expand(np.bincount(rim))[1] < _NEAREST]] = True
        owner, begin, finish = _bare(rims, sweeps.take(np.flatnonzero(chosen)))
        low, high = np.full(count, math.pi), np.full(count, -math.pi)
        np.minimum.at(low, owner, begin)
        np.maximum.at(high, owner, finish)
        half = (high - low) / 2
        middle = rims.centre + rims.heading * rims.radius * np.cos(half) * np.exp(1j * (low + half))
        tried = np.flatnonzero(half[rim] > 0)
        gap = path.take(tried).distance_to(middle[rim[tried]]) - reach[tried]
        near = tried[chosen[tried] | (gap < (rims.radius * np.sin(half))[rim[tried]])]
        owner, begin, finish = _bare(rims, sweeps.take(near))
        finish = np.where(half[owner] > 0, finish, begin)
    else:
        owner, begin, finish = _bare(rims, sweeps)
    return np.asarray(np.bincount(owner, finish - begin, count), float)


def _bare(rims: Rims, sweeps: Sweeps) -> tuple[Indices, Floats, Floats]:
    """The stretches that no sweep covers: the rim of each, and its angles from the heading."""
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
    # All rims lie along one line, 4 apart, and what is between them counts as covered.
    every = np.arange(len(rims.centre) + 1)
    owner = np.append(rim[pair[swept]], every - 1)
    begin = np.append(begin[swept], every * 0 + math.pi / 2) + 4 * owner
    finish = np.append(finish[swept], every * 0 + 4 - math.pi / 2) + 4 * owner
    order = np.argsort(begin)
    reached, later = np.maximum.accumulate(finish[order])[:-1], order[1:]
    bare = begin[later] - reached > _NO_ANGLE
    owner = owner[later[bare]]
    return owner, reached[bare] - 4 * owner, begin[later[bare]] - 4 * owner


def _crossings(path: Curves, reach: Floats, radius: Floats) -> Floats:
    """The angles at which a half rim round the origin may enter or leave each sweep."""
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
