"""How much of the tool's rim is in solid stock, and how much of the time none is."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cam_round.geometry.arrays import Flags, Floats, Indices, expand
from cam_round.geometry.distance import Curves
from cam_round.job.operations import Step, level_count
from cam_round.stock.cuts import Cuts
from cam_round.stock.program import evenly_spaced, group_equal_rows, parts_of, whole_curves
from cam_round.stock.rims import Rims, Sweeps, angle_in_stock

MEASURING_ERROR = 2.0  # degrees, mostly from the rounding of printed numbers

_FILM = 0.005  # mm: stock thinner than this is no load
_SHALLOWEST = 0.02  # mm: stock less deep than this is no load
_ONE_LEVEL = 0.002  # mm, or the program's resolution: heights this close are the same
_OWN_RIM = 1e-7  # mm: where the tool stands, it does not cover its own rim
_MIN_DEPTH_SHARE = 0.25  # of a level, in a step that has no engagement limit
_SPACING = 0.4  # tool radii between probes
_MOST_PROBES = 20_000  # between the ends of moves, where no limit is to be checked
_SHORT = 0.1  # tool radii: of shorter moves, only some are probed
_JUST_AFTER = 1 / 30  # tool radii past a corner
_CORNER = 0.2  # radians
_REFINED = 48  # This many of the highest probes get more probes round them.
_FINER = 6  # Those extra probes are this many times closer together.
_AIR_SAMPLES = 200


@dataclass(frozen=True, eq=False)
class Engagement:
    """Holds engagement in degrees, ignoring stock shallower than each step's `min_depth_of`."""

    by_move: Floats  # the highest on each move of the program
    worst: Sequence[tuple[float, complex]]  # for each step, the peak and its place
    shallow_length: float | None  # mm cut beyond a limit, in stock that is too shallow to count

    @property
    def peak(self) -> tuple[float, complex]:
        """The highest engagement of the job, and where it is."""
        return max(self.worst, key=lambda worst: round(worst[0], 1))


def min_depth_of(step: Step) -> float:
    """Return the depth of stock that does not count, as a helix or shallow slot cuts little."""
    step_down, limit = step.cutting.step_down, step.engagement_limit
    if limit is None:
        return min(step_down, step.depth) * _MIN_DEPTH_SHARE
    level_depth = step.depth / level_count(step.depth, step_down)
    return level_depth * (1 - math.cos(math.radians(limit))) / 2


def measure_engagement(cuts: Cuts, steps: Sequence[Step], resolution: float) -> Engagement:
    """Measure along every sideways cut. `resolution` is the distance between printed numbers."""
    program, probe = cuts.program, _Probe(cuts)
    one_level = max(_ONE_LEVEL, 1.01 * resolution)
    min_depth = (np.array([min_depth_of(step) for step in steps]) + one_level)[program.step]
    radius, length = program.radius, program.plan.length
    measured, stands_for = _distinct_moves(cuts, probe.corner)
    limits = np.array([step.engagement_limit or math.inf for step in steps])[program.step]
    widest = np.where(np.isinf(limits), length[measured].sum() / _MOST_PROBES, 0)
    move, along = _probes(measured, length, np.maximum(_SPACING * radius, widest))
    corners = measured[probe.corner[measured]]
    move = np.append(move, corners)
    along = np.append(along, np.minimum(length, _JUST_AFTER * radius)[corners])
    degrees = probe.degrees(move, along, min_depth[move])

    # The true peak may lie between two probes, so the highest ones get closer neighbours.
    highest = np.argsort(-degrees, kind="stable")[: _REFINED * (degrees.max(initial=0) < 179.5)]
    shifts = np.arange(1 - _FINER, _FINER) * _SPACING / _FINER
    again = np.repeat(move[highest], len(shifts))
    finer = (along[highest, None] + shifts * radius[move[highest], None]).ravel()
    within = (finer > 0) & (finer < length[again])
    again, finer = again[within], finer[within]
    degrees = np.append(degrees, probe.degrees(again, finer, min_depth[again]))
    move, along = np.append(move, again), np.append(along, finer)

    by_move, points = np.zeros(len(length) + 1), program.plan.points_at(move, along)
    np.maximum.at(by_move, move, degrees)
    worst = []
    for index in range(len(steps)):
        own = np.flatnonzero(program.step[move] == index)
        top = own[degrees[own].round(1).argmax()] if len(own) else None
        worst.append((0.0, 0j) if top is None else (float(degrees[top]), complex(points[top])))
    shallow = None
    if np.isfinite(limits).any():
        shallow = _shallow_length(probe, measured, stands_for, limits, by_move)
    return Engagement(by_move[stands_for], worst, shallow)


def _shallow_length(
    probe: _Probe, measured: Indices, stands_for: Indices, limits: Floats, by_move: Floats
) -> float:
    """Return the length of cuts that pass their limit only in stock too shallow to count."""
    radius, length = probe.program.radius, probe.program.plan.length
    total = np.bincount(stands_for, length, len(length) + 1)
    bounded = measured[np.isfinite(limits[measured])]
    # There is one probe for each tool diameter of the way, however the moves divide it.
    ends = np.cumsum(length[bounded] / (2 * radius[bounded]))
    count = math.ceil(ends[-1]) if len(ends) else 0
    pitch = ends.max(initial=0) / max(count, 1)
    marks = (np.arange(count) + 0.5) * pitch
    at = np.searchsorted(ends, marks)
    move = bounded[at]
    along = length[move] - (ends[at] - marks) * 2 * radius[move]
    degrees, allowed = probe.degrees(move, along, _SHALLOWEST), limits[move] + MEASURING_ERROR
    stood_for = pitch * 2 * radius[move] * total[move] / length[move]
    return float(stood_for[(degrees > allowed) & (by_move[move] <= allowed)].sum())


def air_share(cuts: Cuts, seconds: Floats) -> float:
    """Return the share of feed time in which no stock is cut, from evenly spread moments."""
    program = cuts.program
    total = seconds[~program.rapid].sum()
    moves = np.flatnonzero(program.cutting)
    if not len(moves) or not total:
        return 1.0
    clock = np.cumsum(seconds[moves])
    # Each moment has its own place in its interval, or they could keep step with the levels.
    slots = np.arange(_AIR_SAMPLES)
    moments = (slots + (0.5 + slots * (5**0.5 - 1) / 2) % 1) / _AIR_SAMPLES * clock[-1]
    at = np.searchsorted(clock, moments)
    move = moves[at]
    done = 1 - (clock[at] - moments) / seconds[move]
    length, drop = program.plan.length[move], (program.start_z - program.end_z)[move]
    sideways, down = length > 0, (length == 0) & (drop > 0)
    degrees = _Probe(cuts).degrees(move[sideways], (done * length)[sideways], _SHALLOWEST)
    height = program.start_z[move] - done * drop + _SHALLOWEST
    down &= height < 0
    centre, radius = program.plan.end[move], program.radius[move] - _FILM
    rims = Rims(centre, np.ones_like(centre), radius, height, move, program.tip[move])
    rims = rims.take(np.flatnonzero(down))
    cutting = np.count_nonzero(degrees > MEASURING_ERROR)
    for batch, sweeps in cuts.near(rims, rims.radius):
        front = rims.take(batch)
        angle = angle_in_stock(front, sweeps)
        angle += angle_in_stock(front._replace(heading=-front.heading), sweeps)
        cutting += np.count_nonzero(np.degrees(angle) > MEASURING_ERROR)
    return max(float(1 - cutting / _AIR_SAMPLES * clock[-1] / total), 0.0)


def _probes(moves: Indices, length: Floats, spacing: Floats) -> tuple[Indices, Floats]:
    """Divide moves into equal pieces, and return the move and distance at which each ends."""
    counts = np.ceil(length[moves] / spacing[moves]).astype(np.intp)
    which, number = expand(counts)
    return moves[which], (number + 1) / counts[which] * length[moves[which]]


def _distinct_moves(cuts: Cuts, corner: Flags) -> tuple[Indices, Indices]:
    """Return the moves to measure, and for every move the measured one that stands for it.

    Visits to a track repeat each other if they come between the same two tracks and go deeper by
    the same amount. Only the last is measured, since the deepest has the most stock round it.
    A move that cuts nothing sideways is given an index one past the last move.
    """
    program, count = cuts.program, len(cuts.program.rapid)
    track, deeper = np.full(count + 1, -1), np.zeros(count)
    track[cuts.visits] = cuts.track
    earlier = np.where(np.diff(cuts.track, prepend=-1) > 0, 0, np.roll(cuts.lowest_so_far, 1))
    deeper[cuts.visits] = ((earlier - program.end_z[cuts.visits]) / _SHALLOWEST + 0.13).round()
    moves = np.flatnonzero(program.cutting & (program.plan.length > 0))
    beside = (track[moves], track[moves - 1], track[moves + 1])
    order, group = group_equal_rows(*beside, deeper[moves], program.step[moves])
    lasts = moves[order[np.flatnonzero(np.diff(group, append=-1))]]
    distinct = np.sort(lasts)
    kept = evenly_spaced(program.plan.length[distinct], _SHORT * program.radius[distinct])
    kept |= (np.diff(distinct, prepend=-2) > 1) | (corner[distinct] & np.roll(kept, 1))
    measured, stands_for = distinct[kept], np.full(count, count)
    stands_for[moves[order]] = measured[np.searchsorted(measured, lasts, "right") - 1][group]
    return measured, stands_for


class _Probe:
    """Measures the engagement at places along moves."""

    def __init__(self, cuts: Cuts) -> None:
        self.cuts, self.program = cuts, cuts.program
        plan = self.program.plan
        self.cutting = self.program.cutting
        self.travel = np.append(0, np.cumsum(plan.length * self.cutting))  # at each move's start
        turn = np.abs(np.angle(plan.tangent * np.roll(plan.end_tangents(), 1).conj()))
        self.corner = (turn > _CORNER) | (np.roll(plan.length, 1) == 0)

    def degrees(self, move: Indices, along: Floats, min_depth: Floats | float) -> Floats:
        """Return the engagement at each probe, ignoring stock shallower than `min_depth`."""
        program, degrees = self.program, np.zeros(len(move))
        top, share = program.start_z[move], along / program.plan.length[move]
        height = top + (program.end_z[move] - top) * share + min_depth
        deep = np.flatnonzero(height < 0)
        move, along, height = move[deep], along[deep], height[deep]
        # A V-bit is measured on the circle of its cone that is `min_depth` above its tip.
        tool, plan = program.tool.take(move), program.plan
        above_tip = np.broadcast_to(min_depth, len(degrees))[deep]
        radius = np.where(tool.carves, tool.radius_at(above_tip), tool.radius)
        tip = np.where(tool.carves, 0.0, tool.tip)
        # The film is allowed for only on older cuts; on the latest it would hide all stock.
        recent = np.searchsorted(self.travel, self.travel[move] + along - radius, "right") - 1
        centre, heading = plan.points_at(move, along), plan.tangents_at(move, along)
        rims = Rims(centre, heading, radius, height, np.maximum(recent, 0), tip)
        for batch, old in self.cuts.near(rims, radius):
            own = rims.take(batch)
            new = self._latest(own, move[batch], along[batch])
            sweeps = Sweeps(
                np.append(old.rim, new.rim),
                Curves._make(map(np.append, old.path, new.path)),
                np.append(old.radius + _FILM, new.radius - _OWN_RIM),
            )
            degrees[deep[batch]] = np.degrees(angle_in_stock(own, sweeps))
        return degrees

    def _latest(self, rims: Rims, move: Indices, along: Floats) -> Sweeps:
        """Return the sweeps of the moves from each rim's moment up to where the tool now is."""
        program = self.program
        rim, number = expand(move + 1 - rims.before)
        moves = rims.before[rim] + number
        tool = program.tool.take(moves)
        height = rims.height[rim] - np.where(tool.carves, 0.0, tool.tip)
        begin, finish = program.span_below(moves, height)
        finish = np.where(moves == move[rim], np.minimum(finish, along[rim]), finish)
        low = np.minimum(program.start_z[moves], program.end_z[moves]) <= height
        kept = self.cutting[moves] & low & (begin <= finish)
        path = whole_curves(parts_of(program.plan, moves[kept], begin[kept], finish[kept]))
        # The film grows with a cut's age, or a return to a short slot's end looks buried.
        age = np.maximum((self.travel[move] + along)[rim] - self.travel[moves + 1], 0)
        radius = tool.radius
        if tool.carves.any():
            rate = (program.end_z - program.start_z)[moves] / np.maximum(
                program.plan.length[moves], 1e-12
            )
            highest = program.start_z[moves] + np.maximum(rate * begin, rate * finish)
            radius = np.where(tool.carves, tool.radius_at(height - highest), radius)
        return Sweeps(rim[kept], path, (radius + _FILM * age / tool.radius)[kept])
