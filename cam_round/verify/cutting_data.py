"""Feeds, descents and depths of bite, checked on the moves against the stock that they meet."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import assert_never

import numpy as np

from cam_round.geometry.arrays import Flags, Floats, Indices, expand
from cam_round.job.operations import (
    Carving,
    Chamfering,
    Drilling,
    Engraving,
    Facing,
    Finish,
    MillingStep,
    Rest,
    Rough,
    Step,
)
from cam_round.stock.cuts import Cuts
from cam_round.stock.program import Program, group_equal_rows
from cam_round.stock.rims import Rims
from cam_round.verify.moves import failure

FEED_ROUNDING = 0.02  # mm/min; a feed is printed to a thousandth of an inch a minute
_SPACING = 0.8  # tool radii between probes, so that the front of the tool meets any wall it crosses
_LEAD_OUT = 0.12  # tool radii by which a lead-out may bite stock that stands at full height
_CORNER_STOCK = 2  # times the finishing allowance, which is what roughing leaves in a corner
_LEAST_ANGLE = math.radians(1)  # of the rim in stock; less is the error of printed numbers
_MOST_LAPS = 40  # for each level; a ramp that would take more may be steeper than was asked
_SHORTEST_LAP = 0.38  # mm; on a shorter pass the tool may plunge
_BRUSH = 0.25  # tool radii; stock under no more of the rim than this makes no descent a plunge
_SLOPE_ERROR = 1.05  # A move that stands for a curve is shorter than the curve, and so steeper.


def check_feeds(cuts: Cuts, steps: Sequence[Step], slack: float, resolution: float) -> None:
    """Refuse a move that meets stock too fast, or that sinks into it too fast or too steeply."""
    program = cuts.program
    data = [(x.cutting.fastest_feed, x.cutting.plunge_feed, x.cutting.link_feed) for x in steps]
    feed, plunge_feed, link_feed = np.array(data)[program.step].T
    length, drop = program.plan.length, program.start_z - program.end_z
    cutting, least = program.cutting, program.feed - FEED_ROUNDING
    fastest = np.maximum.reduce([feed, plunge_feed, link_feed])
    # Rounding can steepen a short ramp, so the least slope that its numbers allow is taken.
    fall, run = np.maximum(drop - resolution, 0), np.where(length > 0, length + 2 * resolution, 0)
    sinking = least * fall / np.maximum(np.hypot(run, fall), 1e-12)
    feed = feed * _edge_share(program, steps, resolution)
    checks = (
        ("feed", least, feed, cutting & (length > 0)),
        ("plunge feed", sinking, plunge_feed, cutting),
    )
    for name, rate, limit, moves in checks:
        fast = np.flatnonzero(moves & (rate > limit))
        rise, inset = np.full((2, len(length)), 2 * slack)
        if met := _first_in_stock(cuts, fast, rise, inset, np.arange(len(length))):
            move, at = met
            given = f"{rate[move] + FEED_ROUNDING:.0f} mm/min"
            fault = f"a cut at {given}, over the {name} of {limit[move]:.0f},"
            raise failure(fault, at, program.source_of(move))
    for move in np.flatnonzero(cutting & (least > fastest)).tolist():
        fault = f"a move at {program.feed[move]:.0f} mm/min, over the link feed of "
        at = program.plan.end[move]
        raise failure(f"{fault}{link_feed[move]:.0f},", at, program.source_of(move))
    _check_entries(cuts, steps, fall, run, slack)


def _check_entries(
    cuts: Cuts, steps: Sequence[Step], fall: Floats, run: Floats, slack: float
) -> None:
    """Refuse a move that goes down into stock more steeply than its step's ramp angle.

    `fall` and `run` give each move's least slope. Steeper moves are allowed on the flank of a tab,
    where they take as little as one lap of a tight helix, and on passes too small to ramp on.
    """
    program = cuts.program
    angle, step_down = np.array([_ramp_limits(step) for step in steps])[program.step].T
    steep = (angle < 90) & (fall > _SLOPE_ERROR * np.tan(np.radians(angle)) * run)
    on_a_flank = (program.start_z <= _highest_tab(steps) + slack) & (fall <= _SLOPE_ERROR * run)
    excused = np.where(run > 0, on_a_flank, _may_plunge(program, steps, slack))
    moves = np.flatnonzero(program.cutting & steep & ~excused)
    rise = step_down * _SLOPE_ERROR / _MOST_LAPS + 2 * slack
    inset = np.where(run > 0, 0, _BRUSH * program.radius) + 2 * slack
    if met := _first_in_stock(cuts, moves, rise, inset, np.arange(len(run))):
        move, at = met
        drop = program.start_z[move] - program.end_z[move]
        found = math.degrees(math.atan2(drop, program.plan.length[move]))
        entry = f"a ramp of {found:.3g} degrees" if run[move] else "a straight plunge"
        fault = f"{entry}, steeper than the ramp angle of {angle[move]:g} degrees,"
        raise failure(fault, at, program.source_of(move))


def _ramp_limits(step: Step) -> tuple[float, float]:
    """Return the steepest entry that a step asks for, in degrees, and the depth of its levels."""
    if isinstance(step, MillingStep | Engraving) and step.cutting.ramp_angle:
        return step.cutting.ramp_angle, min(step.cutting.step_down, step.depth)
    return 90.0, 0.0


def _highest_tab(steps: Sequence[Step]) -> float:
    """Return the top of the highest tab that the job may have."""
    operations = (step.operation for step in steps if isinstance(step, MillingStep))
    return max(
        (
            operation.tabs.top
            for operation in operations
            if operation.tabs.count or (operation.through and operation.slugs in ("tab", "auto"))
        ),
        default=-math.inf,
    )


def _may_plunge(program: Program, steps: Sequence[Step], slack: float) -> Flags:
    """Return whether each move may lead into a pass that is too small to ramp on."""
    length = program.plan.length
    # A stretch is a run of vertical moves and rapids, with the sideways feeds that follow it.
    between_cuts = program.rapid | (length == 0)
    rises = (length == 0) & (program.end_z > program.start_z)  # A link may follow, but no cut.
    stretch = np.cumsum((between_cuts & ~np.roll(between_cuts, 1)) | rises)
    is_short = np.bincount(stretch, length * ~program.rapid)[stretch] < _SHORTEST_LAP + slack
    alone, linked = np.array([_tiny_passes(step) for step in steps])[program.step].T
    allowed: Flags = (alone & is_short) | linked
    return allowed


def _tiny_passes(step: Step) -> tuple[bool, bool]:
    """Return whether a step may have tiny passes, and whether one may lead on to a longer one."""
    if not isinstance(step, MillingStep):
        return True, False  # An engraved dot is one.
    operation, has_tiny_loops = step.operation, math.tau * step.turn_radius < _SHORTEST_LAP
    clears = operation.clear or operation.slugs in ("clear", "auto") or isinstance(step, Rest)
    has_tiny_spots = step.wall.cuts_tight_spots or operation.relief != "none"
    return has_tiny_loops or has_tiny_spots, has_tiny_loops and clears


def _edge_share(program: Program, steps: Sequence[Step], resolution: float) -> Floats:
    """Return the share of the feed that `--edge-feed` allows on each move."""
    sides = np.array([_inside_turn(step) * step.cutting.edge_feed for step in steps])
    bend = np.maximum(sides[program.step] * program.plan.curvature, 0)
    share: Floats = 1 / (1 + program.radius * bend / (1 + 3 * resolution * bend))
    return share


def _inside_turn(step: Step) -> int:
    """Return the sign of the curvature at which the tool's edge outruns its centre."""
    if isinstance(step, Rough | Finish | Rest):
        return -1 if step.wall.conventional else 1
    return 0


def check_bites(cuts: Cuts, steps: Sequence[Step], slack: float) -> None:
    """Refuse a move that takes a greater depth of stock than its step allows."""
    program = cuts.program
    limits = np.array([_bite_limits(step) for step in steps])
    for column in range(limits.shape[1]):
        depth, width = limits[program.step, column].T
        moves = np.flatnonzero(program.cutting & (depth < math.inf))
        moves = moves[np.minimum(program.start_z, program.end_z)[moves] + depth[moves] < -slack]
        if not len(moves):
            continue
        rise, inset = depth + slack, width + slack
        moves = moves[~_is_next_level(program, rise)[moves]]
        if met := _first_in_stock(cuts, moves, rise, inset, _before_the_latest(program)):
            move, at = met
            fault = f"a cut that is deeper than the step-down of {depth[move]:g} mm"
            raise failure(fault, at, program.source_of(move))


def check_tip_bites(cuts: Cuts, steps: Sequence[Step], slack: float) -> None:
    """Refuse a V-bit whose tip is more than a step-down under the stock that it comes to.

    A cut that slopes would hide its own depth, so only those before the last plunge count.
    """
    program = cuts.program
    limits = [x.cutting.step_down if isinstance(x, Carving) else math.inf for x in steps]
    rise = np.array(limits)[program.step] + slack * (1 + program.tip / program.radius)
    moves = np.flatnonzero(program.cutting & (program.end_z + rise < 0))
    index = np.arange(len(rise))
    entry = np.maximum.accumulate(np.where(program.plan.length == 0, index, 0))
    centre, zero = program.plan.end[moves], np.zeros(len(moves))
    tips = Rims(
        centre, np.ones_like(centre), zero, (program.end_z + rise)[moves], entry[moves], zero
    )
    for move in moves[~cuts.one_cut_covers(tips._replace(radius=zero - slack))][:1].tolist():
        fault = f"a cut that is deeper than the step-down of {limits[program.step[move]]:g} mm"
        raise failure(fault, program.plan.end[move], program.source_of(move))


def _before_the_latest(program: Program) -> Indices:
    """Return for each move the first of the latest moves at its height, within a tool radius.

    Those are left out of the stock, or each of a run of tiny moves would take almost nothing.
    """
    every, travel = np.arange(len(program.rapid)), np.cumsum(program.plan.length / program.radius)
    level_since = np.maximum.accumulate(np.where(program.start_z == program.end_z, 0, every + 1))
    latest = np.maximum(np.searchsorted(travel, travel - 1) + 1, level_since)
    return np.minimum(latest, every)


def _bite_limits(step: Step) -> list[tuple[float, float]]:
    """Return two limits, each a depth of stock and the width within which more is allowed."""
    lead_out, no_limit = _LEAD_OUT * step.tool.radius, (math.inf, 0.0)
    match step:
        case Rough() | Rest() | Engraving():
            return [(step.cutting.step_down, lead_out), no_limit]
        case Carving() | Chamfering():
            return [(step.cutting.step_down, lead_out), no_limit]
        case Finish():
            allowance = step.operation.steps[0].wall.leave - step.wall.leave
            thin = _CORNER_STOCK * allowance + 2 * lead_out
            deepest = max(step.pass_depth, step.cutting.step_down)
            return [(step.cutting.step_down, thin), (deepest, lead_out)]
        case Drilling() | Facing():
            return [no_limit, no_limit]  # Its pecks or levels are checked as they are written.
        case _:
            assert_never(step)


def _is_next_level(program: Program, rise: Floats) -> Flags:
    """Return whether each move repeats an earlier one that was no more than `rise` above it."""
    moves = np.flatnonzero(program.cutting)
    start, end, _, curvature, _ = program.plan.take(moves)
    plan = (start.real, start.imag, end.real, end.imag, curvature, program.radius[moves])
    order, group = group_equal_rows(*plan)
    earlier, later = moves[order[:-1]], moves[order[1:]]
    proved = (np.diff(group) == 0) & (program.end_z[earlier] <= (program.end_z + rise)[later])
    sideways = program.plan.length[later] > 0
    proved &= ~sideways | (program.start_z[earlier] <= (program.start_z + rise)[later])
    flags = np.zeros(len(rise), bool)
    flags[later[proved]] = True
    return flags


def _first_in_stock(
    cuts: Cuts, moves: Indices, rise: Floats, inset: Floats, before: Indices
) -> tuple[int, complex] | None:
    """Return a move, and a place on it, at which a smaller and higher tool would meet stock.

    That tool is `rise` higher, and its radius is `inset` less. Only the moves before `before` have
    been made. All three have an entry for each move of the program.
    """
    program = cuts.program
    moves = moves[program.radius[moves] > inset[moves]]
    length = program.plan.length[moves]
    counts = np.maximum(np.ceil(length / (_SPACING * program.radius[moves])), 1).astype(np.intp)
    which, number = expand(counts)
    move, share = moves[which], (number + 1) / counts[which]
    height = program.start_z[move] + (program.end_z - program.start_z)[move] * share + rise[move]
    move, share, height = move[height < 0], share[height < 0], height[height < 0]
    along = program.plan.length[move] * share
    centre, heading = program.plan.points_at(move, along), program.plan.tangents_at(move, along)
    radius = (program.radius - inset)[move]
    rims = Rims(centre, heading, radius, height, before[move], program.tip[move])
    plunges, sideways = np.flatnonzero(along == 0), np.flatnonzero(along > 0)
    met = [plunges[found[0]] for found in cuts.meets_stock(rims.take(plunges))][:1]
    if (found := next(cuts.angles_over(rims.take(sideways), _LEAST_ANGLE), None)) is not None:
        met.append(sideways[found[0]])
    return (int(move[min(met)]), complex(centre[min(met)])) if met else None
