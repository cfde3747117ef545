"""How much stock a flat-ended tool is taking at any place along its moves.

The stretches of its rim that are in stock are found exactly. The height of the stock is then
sampled along each stretch, and under the tool's face if it is going down.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
import shapely

from cam_round.geometry.arrays import (
    Floats,
    Indices,
    Points,
    SegmentArrays,
    along_circle,
    expand,
)
from cam_round.geometry.distance import Curves
from cam_round.stock.cuts import Cuts
from cam_round.stock.program import parts_of, whole_curves
from cam_round.stock.rims import Rims, Sweeps, unswept_spans, within_reach

_OWN_RIM = 1e-7  # mm: where the tool stands, it does not cover its own rim
_ACROSS = 6  # heights are sampled at this many places across each stretch of the rim
_UNDER = 12  # and at this many under the face, spread as the seeds of a sunflower are
_FACE = np.sqrt((np.arange(_UNDER) + 0.5) / _UNDER) * np.exp(2.399963j * np.arange(_UNDER))
_PAIRS_AT_ONCE = 60_000  # This keeps memory bounded.
_LONGEST_BOX = 12  # tool radii


class Bites(NamedTuple):
    """Holds what the tool takes at each of some places, for each millimetre that it travels."""

    section: Floats  # mm³ of stock
    chip_share: Floats  # the thickest chip, as a share of a tooth's advance


class _EarlierCuts(NamedTuple):
    """Holds cuts that have been made, each paired with one of the places that are asked about."""

    place: Indices
    plan: SegmentArrays
    start_z: Floats
    end_z: Floats
    radius: Floats

    def take(self, which: Indices) -> _EarlierCuts:
        place, plan, start_z, end_z, radius = self
        return _EarlierCuts(
            place[which], plan.take(which), start_z[which], end_z[which], radius[which]
        )

    def joined(self, other: _EarlierCuts) -> _EarlierCuts:
        plan = SegmentArrays._make(map(np.append, self.plan, other.plan))
        start_z, end_z, radius = map(np.append, self[2:], other[2:])
        return _EarlierCuts(np.append(self.place, other.place), plan, start_z, end_z, radius)


class BiteGauge:
    """Measures bites. Stock thinner than `film` or shallower than `shallowest` is no load.

    Rounding tilts and turns a short move. With a `resolution`, the lightest reading that the
    move's numbers allow is taken.
    """

    def __init__(self, cuts: Cuts, film: float, shallowest: float, resolution: float = 0.0) -> None:
        self._resolution = resolution
        self._cuts, self._program = cuts, cuts.program
        self._film, self._shallowest = film, shallowest
        self._cutting = cuts.program.cutting
        self._travel = np.append(0, np.cumsum(cuts.program.plan.length * self._cutting))
        self._moments = len(self._travel)
        self._visit_keys = cuts.track * self._moments + cuts.visits
        longest = max(_LONGEST_BOX * cuts.radius.max(initial=0), 1e-9)
        pieces, self._track_of = Curves.of(cuts.plan, longest)
        grown = np.array([[-1], [-1], [1], [1]]) * (cuts.radius[self._track_of] + film)
        self._tree = shapely.STRtree(shapely.box(*(pieces.bounds() + grown)))

    def at(self, move: Indices, along: Floats) -> Bites:
        """Return the bite at a distance along each of some sideways moves."""
        bites, done, size = Bites(np.zeros(len(move)), np.zeros(len(move))), 0, 256
        while done < len(move):
            batch = slice(done, done + size)
            found, pairs = self._measure(move[batch], along[batch])
            bites.section[batch], bites.chip_share[batch] = found
            done += size
            size = min(size * _PAIRS_AT_ONCE // (pairs + 1), 2 * size) + 1
        return bites

    def _measure(self, move: Indices, along: Floats) -> tuple[Bites, int]:
        """Return some bites, and the number of earlier cuts that had to be looked at."""
        program, count = self._program, len(move)
        length, drop = program.plan.length[move], program.start_z[move] - program.end_z[move]
        along = np.minimum(along, length)
        z, radius = program.start_z[move] - drop * along / length, program.radius[move]
        centre, heading = program.plan.points_at(move, along), program.plan.tangents_at(move, along)
        # The film is allowed for only on older cuts; on the latest it would hide all stock.
        recent = np.searchsorted(self._travel, self._travel[move] + along - radius, "right") - 1
        recent = np.clip(recent, 0, move)
        rims = Rims(centre, heading, radius, z + self._shallowest, recent, np.zeros(count))
        older, pairs = self._older_cuts(rims)
        earlier = older.joined(self._latest_cuts(rims, move, along))

        rim, begin, finish = unswept_spans(rims, within_reach(rims, _sweeps(earlier, rims.height)))
        deep = rims.height[rim] < 0
        rim, begin, finish = rim[deep], begin[deep], finish[deep]
        doubt = np.copysign(self._resolution / length[rim], begin + finish)
        turned = np.clip([begin + doubt, finish + doubt], -math.pi / 2, math.pi / 2)
        chip_share = np.zeros(count)
        np.maximum.at(chip_share, rim, np.cos(np.clip(0, *turned)))
        right, width = np.sin(begin), np.sin(finish) - np.sin(begin)
        across = right[:, None] + width[:, None] * (np.arange(_ACROSS) + 0.5) / _ACROSS
        ahead = np.sqrt(1 - across**2) + 1j * across
        points = centre[rim, None] + (heading * radius)[rim, None] * ahead
        higher = np.maximum(earlier.start_z, earlier.end_z) > rims.height[earlier.place]
        tops = _tops(points, rim, earlier.take(np.flatnonzero(higher)), count)
        depth = np.maximum(tops - z[rim, None], 0).mean(axis=1)
        front = np.bincount(rim, depth * np.ptp(np.sin(turned), axis=0) * radius[rim], count)

        face, sinking = np.zeros(count), np.flatnonzero((drop > 0) & (z < 0))
        points = centre[sinking, None] + (heading * radius)[sinking, None] * _FACE
        touches = _tops(points, sinking, earlier, count) > z[sinking, None] - 1e-9
        face[sinking] = touches.mean(axis=1) * math.pi * radius[sinking] ** 2
        travel = np.hypot(length, drop)
        least_drop = np.maximum(drop - self._resolution, 0)
        return Bites(
            (front * length + face * least_drop) / travel, chip_share * length / travel
        ), pairs

    def _older_cuts(self, rims: Rims) -> tuple[_EarlierCuts, int]:
        """Return the cuts near each rim from before its moment, and how many were looked at."""
        cuts, program, at, reach = self._cuts, self._program, rims.centre, rims.radius
        boxes = shapely.box(at.real - reach, at.imag - reach, at.real + reach, at.imag + reach)
        place, piece = self._tree.query(boxes)
        pairs, track = len(place), self._track_of[piece]
        kept = cuts.first_move[track] < rims.before[place]
        place, track = place[kept], track[kept]
        kept = cuts.curves.take(track).distance_to(at[place]) < reach[place] + cuts.radius[track]
        place, track = place[kept], track[kept]
        last = np.searchsorted(self._visit_keys, track * self._moments + rims.before[place]) - 1
        lowest, first, sloping = (
            cuts.lowest_so_far[last],
            cuts.first_move[track],
            cuts.sloping[track],
        )
        # A pointed tool counts only from its shoulder up.
        start_z = np.where(sloping, program.start_z[first], lowest) + cuts.tip[track]
        end_z = np.where(sloping, program.end_z[first], lowest) + cuts.tip[track]
        radius = cuts.radius[track] + self._film
        return _EarlierCuts(place, cuts.plan.take(track), start_z, end_z, radius), pairs

    def _latest_cuts(self, rims: Rims, move: Indices, along: Floats) -> _EarlierCuts:
        """Return the cuts from each rim's moment up to where the tool now is."""
        program = self._program
        place, number = expand(move + 1 - rims.before)
        moves = rims.before[place] + number
        place, moves = place[self._cutting[moves]], moves[self._cutting[moves]]
        length, top, bottom = (
            program.plan.length[moves],
            program.start_z[moves],
            program.end_z[moves],
        )
        finish = np.where(moves == move[place], along[place], length)
        end_z = top + (bottom - top) * np.divide(
            finish, length, out=np.ones(len(moves)), where=length > 0
        )
        start_z = np.where(length > 0, top, np.minimum(top, bottom))
        end_z = np.where(length > 0, end_z, start_z)
        plan = parts_of(program.plan, moves, np.zeros(len(moves)), finish)
        # The film grows with a cut's age, or a return to a short slot's end looks buried.
        age = np.maximum((self._travel[move] + along)[place] - self._travel[moves + 1], 0)
        radius, tip = program.radius[moves], program.tip[moves]
        radius = radius + self._film * np.minimum(age / radius, 1) - _OWN_RIM
        return _EarlierCuts(place, plan, start_z + tip, end_z + tip, radius)


def _sweeps(earlier: _EarlierCuts, height: Floats) -> Sweeps:
    """Return the parts of the cuts that are at or below the height of their places."""
    low = np.minimum(earlier.start_z, earlier.end_z) <= height[earlier.place]
    place, plan, start_z, end_z, radius = earlier.take(np.flatnonzero(low))
    drop = start_z - end_z
    meeting = plan.length * np.clip((start_z - height[place]) / np.where(drop == 0, 1, drop), 0, 1)
    begin, finish = np.where(drop > 0, meeting, 0.0), np.where(drop < 0, meeting, plan.length)
    return Sweeps(place, whole_curves(parts_of(plan, np.arange(len(place)), begin, finish)), radius)


def _tops(points: Points, place: Indices, earlier: _EarlierCuts, count: int) -> Floats:
    """Return the height of the stock at each point. Each row of points belongs to one place.

    The rows must be in the order of their places, of which there are `count`.
    """
    tops, rows = np.zeros(points.shape), np.bincount(place, minlength=count)
    cut, number = expand(rows[earlier.place])
    row = (np.cumsum(rows) - rows)[earlier.place[cut]] + number
    curves = whole_curves(earlier.plan.take(cut))
    covers = Curves._make(column[:, None] for column in curves).distance_to(points[row])
    pair, column = np.nonzero(covers < earlier.radius[cut, None])
    cut, row = cut[pair], row[pair]
    height = earlier.end_z[cut]
    ramps = np.flatnonzero(earlier.start_z[cut] != height)
    on_ramps = points[row[ramps], column[ramps]]
    height[ramps] = _lowest_over(on_ramps, earlier.take(cut[ramps]), curves.take(pair[ramps]))
    np.minimum.at(tops, (row, column), height)
    return tops


def _lowest_over(points: Points, ramps: _EarlierCuts, curves: Curves) -> Floats:
    """Return how low each ramp's tool came while it was over a point, which it must pass over."""
    _, plan, start_z, end_z, radius = ramps
    downhill = np.where(start_z > end_z, 1, -1)
    local, bend = (points - curves.middle) * curves.heading.conj(), curves.curvature
    # `scale` is the point's distance from an arc's centre, in radii of the arc.
    scale = np.maximum(np.abs(1 + 1j * bend * local), 1e-9)
    aside = (2 * local.imag - bend * np.abs(local) ** 2) / (1 + scale)
    chord = np.sqrt(np.maximum(radius**2 - aside**2, 0) / scale)
    sine = np.minimum(np.abs(bend) * chord / 2, 1)
    beyond = np.divide(2 * np.arcsin(sine), np.abs(bend), out=chord, where=bend != 0)
    last = along_circle(local, bend) * downhill + beyond
    lower_end = np.where(downhill > 0, plan.end, plan.start)
    share = np.where(np.abs(points - lower_end) < radius, 1, last / plan.length + 0.5)
    high, low = np.maximum(start_z, end_z), np.minimum(start_z, end_z)
    lowest: Floats = high + (low - high) * np.clip(share, 0, 1)
    return lowest
