"""How much of the tool's rim is in solid stock, and how much of the time none is."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cam_round.geometry.arrays import Flags, Floats, Indices, expand
from cam_round.job.operations import MillingStep, Step, level_count
from cam_round.simulation.engagement_probe import FILM, EngagementProbe, ProbeReadings
from cam_round.stock.cuts import Cuts
from cam_round.stock.program import Program, evenly_spaced, group_equal_rows
from cam_round.stock.rims import Rims, angle_in_stock

MEASURING_ERROR = 2.0  # degrees, mostly from the rounding of printed numbers

_SHALLOWEST = 0.02  # mm: stock less deep than this is no load
_ONE_LEVEL = 0.002  # mm, or the program's resolution: heights this close are the same
_MIN_DEPTH_SHARE = 0.25  # of a level, in a step that has no engagement limit
_SPACING = 0.4  # tool radii between probes
_MOST_PROBES = 20_000  # between the ends of moves, where no limit is to be checked
_SHORT = 0.1  # tool radii: of shorter moves, only some are probed
_JUST_AFTER = 1 / 30  # tool radii past a corner
_REFINED = 48  # This many of the highest probes get more probes round them.
_FINER = 6  # Those extra probes are this many times closer together.
_AIR_SAMPLES = 200


@dataclass(frozen=True, eq=False)
class Engagement:
    """Holds engagement in degrees, ignoring stock shallower than each step's `min_depth_of`."""

    readings: ProbeReadings
    stands_for: Indices  # for each move of the program, the move that is measured in its place
    worst: Sequence[tuple[float, complex]]  # for each step, the peak and its place
    shallow_length: float | None  # mm cut beyond a limit, in stock that is too shallow to count

    @cached_property
    def by_move(self) -> Floats:
        """The highest engagement on each move of the program."""
        return self.readings.highest_by_move(len(self.stands_for) + 1)[self.stands_for]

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
    program, probe = cuts.program, EngagementProbe(cuts)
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
    expected = np.array([_expected_degrees(step) for step in steps])[program.step]
    readings = ProbeReadings(probe, min_depth, expected)
    readings.add(move, along)

    # The true peak may lie between two probes, so the highest ones get closer neighbours.
    highest = readings.highest(np.arange(len(move)), _REFINED, decimals=9)
    if readings.at_most[highest].max(initial=0) < 179.5:
        shifts = np.arange(1 - _FINER, _FINER) * _SPACING / _FINER
        again = np.repeat(move[highest], len(shifts))
        finer = (along[highest, None] + shifts * radius[move[highest], None]).ravel()
        within = (finer > 0) & (finer < length[again])
        readings.add(again[within], finer[within])

    step_of_probe = program.step[readings.move]
    worst = [
        _worst(readings, program, np.flatnonzero(step_of_probe == index))
        for index in range(len(steps))
    ]
    shallow = None
    if np.isfinite(limits).any():
        readings.make_exact(np.flatnonzero(readings.at_most > limits[readings.move]))
        is_over = readings.at_most > limits[readings.move] + MEASURING_ERROR
        overloaded = readings.move[is_over]
        shallow = _shallow_length(probe, measured, stands_for, expected, overloaded)
    return Engagement(readings, stands_for, worst, shallow)


def _expected_degrees(step: Step) -> float:
    """Return a step's limit, which is infinite if it has none and negative unless it climbs."""
    is_conventional = isinstance(step, MillingStep) and step.wall.conventional
    return (step.engagement_limit or math.inf) * (-1 if is_conventional else 1)


def _worst(readings: ProbeReadings, program: Program, probes: Indices) -> tuple[float, complex]:
    """Return the highest engagement among some probes, and its place."""
    if not len(top := readings.highest(probes, 1, decimals=1)):
        return 0.0, 0j
    place = program.plan.points_at(readings.move[top], readings.along[top])
    return float(readings.at_most[top[0]]), complex(place[0])


def _shallow_length(
    probe: EngagementProbe,
    measured: Indices,
    stands_for: Indices,
    expected: Floats,
    overloaded: Indices,
) -> float:
    """Return the length of cuts that pass their limit only in stock too shallow to count."""
    radius, length = probe.program.radius, probe.program.plan.length
    total = np.bincount(stands_for, length, len(length) + 1)
    bounded = measured[np.isfinite(expected[measured])]
    # There is one probe for each tool diameter of the way, however the moves divide it.
    ends = np.cumsum(length[bounded] / (2 * radius[bounded]))
    count = math.ceil(ends[-1]) if len(ends) else 0
    pitch = ends.max(initial=0) / max(count, 1)
    marks = (np.arange(count) + 0.5) * pitch
    at = np.searchsorted(ends, marks)
    move = bounded[at]
    along = length[move] - (ends[at] - marks) * 2 * radius[move]
    allowed = np.abs(expected[move]) + MEASURING_ERROR
    readings = ProbeReadings(probe, np.full(len(length), _SHALLOWEST), expected)
    readings.add(move, along)
    readings.make_exact(np.flatnonzero(readings.at_most > allowed))
    stood_for = pitch * 2 * radius[move] * total[move] / length[move]
    return float(stood_for[(readings.at_most > allowed) & ~np.isin(move, overloaded)].sum())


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
    degrees = EngagementProbe(cuts).degrees(move[sideways], (done * length)[sideways], _SHALLOWEST)
    height = program.start_z[move] - done * drop + _SHALLOWEST
    down &= height < 0
    centre, radius = program.plan.end[move], program.radius[move] - FILM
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
