"""Deciding which step of the job each move of a program belongs to, from the moves alone.

A *visit* is all that a tool does between two rapids that go sideways or to the safe height. It
goes to the step of that tool whose place, depth and cutting data it fits best, and among equals to
the one that allows most.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import assert_never

import numpy as np
import shapely

from cam_round.geometry.arrays import Flags, Floats, Indices, Points, as_shapes
from cam_round.geometry.distance import CurveTree
from cam_round.geometry.path import Path
from cam_round.job.operations import Drilling, Facing, MillingStep, Rest, Step
from cam_round.target.edges import broken_edges
from cam_round.target.model import (
    CarvedTarget,
    ChamferedTarget,
    DrilledTarget,
    EngravedTarget,
    FacedTarget,
    MilledTarget,
    Target,
)
from cam_round.verify.cutting_data import FEED_ROUNDING
from cam_round.verify.cycles import BACK_OFF
from cam_round.verify.facing import facing_moves
from cam_round.verify.moves import COOLANT_FLAGS, ParsedMoves, as_spots
from cam_round.verify.pointed import outside_carving
from cam_round.verify.walls import inside_loops, is_slow, walls_of

# A visit goes to the step with the least sum of these, so a graver misfit outweighs all lesser.
_ELSEWHERE, _TOO_DEEP, _GOUGES, _OTHER_SPEED, _TOO_FAST = 16, 8, 4, 2, 1
_WRONG_HAND = 0.5


def attributed(
    moves: ParsedMoves, target: Target, resolution: float, safe_z: float
) -> tuple[ParsedMoves, list[Step]]:
    """Return the moves with their steps, and those steps in the order in which they first cut."""
    every = [step for operation in target.of for step in operation.steps]
    if not isinstance(facing := every[0], Facing):
        return _attributed(moves, every, target, resolution, safe_z)
    count = facing_moves(moves, facing)
    if not (every[1:] and (moves.end_z < 0).any()):
        return moves._replace(step=moves.step * 0), [facing]
    moves, steps = _attributed(moves, every[1:], target, resolution, safe_z)
    step = np.where(np.arange(len(moves.step)) < count, 0, moves.step + 1)
    return moves._replace(step=step), [facing, *steps]


def _attributed(
    moves: ParsedMoves, candidates: list[Step], target: Target, resolution: float, safe_z: float
) -> tuple[ParsedMoves, list[Step]]:
    steps = sorted(candidates, key=_strictness)
    cutting = np.flatnonzero(~moves.rapid & (np.minimum(moves.start_z, moves.end_z) < 0))
    known = np.isin(moves.tool[cutting], [step.tool.number for step in steps])
    moves.refuse(cutting[~known], "a tool that is not the job's")
    moves.refuse(cutting[np.isnan(moves.start[cutting])], "a cut from an unknown position")
    crossing = moves.rapid & (moves.start != moves.end)
    leaving = moves.rapid & (moves.end_z >= safe_z - resolution)
    visit = np.cumsum(crossing | np.roll(leaving, 1) | (np.diff(moves.tool, prepend=-1) != 0))
    count = int(visit.max(initial=0)) + 1
    misfits = np.full((len(steps), count), np.inf)
    for index, step in enumerate(steps):
        own = cutting[moves.tool[cutting] == step.tool.number]
        if len(own):
            misfits[index] = _misfit(moves, own, visit[own], count, step, target, resolution)
    best, least = misfits.argmin(axis=0), misfits.min(axis=0)
    is_drill = np.array([isinstance(step, Drilling) for step in steps])
    if is_drill.sum() > 1:
        strokes = cutting[is_drill[best[visit[cutting]]]]
        _share_out_holes(moves, strokes, visit, (misfits == least) & is_drill[:, None], best)
    cuts = np.flatnonzero(least < np.inf)
    if not len(cuts):
        return moves._replace(step=visit * 0), steps[:1]
    # A move through the air belongs to the cut that it leads to.
    chosen = best[cuts[np.minimum(np.searchsorted(cuts, visit), len(cuts) - 1)]]
    order = list(dict.fromkeys(chosen.tolist()))
    number = np.zeros(len(steps), np.intp)
    number[order] = np.arange(len(order))
    tight, relief = np.array([_exceptions(step) for step in steps])[chosen].T
    labelled = moves._replace(step=number[chosen], tight=tight, relief=relief)
    return labelled, [steps[index] for index in order]


def _share_out_holes(
    moves: ParsedMoves, strokes: Indices, visit: Indices, fits: Flags, best: Indices
) -> None:
    """Change `best` so that a hole drilled again goes to another step that `fits` its visit."""
    drilled: set[tuple[int, complex]] = set()
    last = None
    for stroke in strokes.tolist():
        hole, own = complex(moves.end[stroke]), visit[stroke]
        if last is None or own != visit[last]:
            # A peck that comes out to the safe height opens a visit, but goes on with its hole.
            if (
                last is not None
                and hole == moves.end[last]
                and moves.start_z[stroke] - moves.end_z[last] < 2 * BACK_OFF
                and fits[best[visit[last]], own]
            ):
                best[own] = best[visit[last]]
            else:
                choices = np.flatnonzero(fits[:, own]).tolist()
                best[own] = next((i for i in choices if (i, hole) not in drilled), best[own])
            drilled.add((int(best[own]), hole))
        last = stroke


def _strictness(step: Step) -> tuple[float, ...]:
    """Sort holes first, since each must be drilled, and then the steps that allow most."""
    limit = step.engagement_limit or 180
    depth, angle = step.cutting.step_down, step.cutting.ramp_angle or 90
    return not isinstance(step, Drilling), -limit, -depth, -angle, step.turn_radius


def _exceptions(step: Step) -> tuple[bool, bool]:
    """Return whether a step's slow moves may be in tight spots, and whether in reliefs."""
    if not isinstance(step, MillingStep):
        return False, False
    # Beside a tab, a rest tool zig-zags down as it does in a tight spot. So does a compensated
    # tool turn, to reach the wall of a small bore.
    tight = step.wall.cuts_tight_spots or isinstance(step, Rest) or bool(step.wall.wear)
    return tight, step.is_last and step.operation.relief != "none"


def _misfit(
    moves: ParsedMoves,
    own: Indices,
    visit: Indices,
    count: int,
    step: Step,
    target: Target,
    resolution: float,
) -> Floats:
    """Return how badly each visit fits a step. It is infinite for the visits of other tools."""

    def any_of(flags: Flags) -> Flags:
        return np.bincount(visit[flags], minlength=count) > 0

    elsewhere, gouges = _out_of_place(moves, own, np.diff(visit, prepend=-1) > 0, step, target)
    level = (moves.start_z == moves.end_z)[own]
    within_feed = level & (moves.feed[own] <= step.cutting.fastest_feed + FEED_ROUNDING)
    other_speed = np.abs(moves.rpm[own] - step.cutting.rpm) > 0.5
    other_coolant = moves.coolant[own] != COOLANT_FLAGS[step.cutting.coolant]
    misfit = (
        _ELSEWHERE * any_of(elsewhere)
        + _TOO_DEEP * any_of(moves.end_z[own] < -step.depth - resolution)
        + _GOUGES * any_of(gouges)
        + _OTHER_SPEED * any_of(other_speed | other_coolant)
        + _TOO_FAST * (any_of(level) & ~any_of(within_feed))
    )
    if isinstance(step, MillingStep) and step.operation in target.openings:
        # Pockets that open into each other share their walls, so only the direction tells.
        hand = np.bincount(visit, _wall_hands(moves, own, step, target), count)
        turn = np.bincount(visit, moves.sweep[own], count) * (-1 if step.wall.conventional else 1)
        misfit = misfit + _WRONG_HAND * (np.where(hand == 0, turn, hand) < 0)
    return np.where(any_of(np.ones(len(own), bool)), misfit, np.inf)


def _wall_hands(moves: ParsedMoves, own: Indices, step: MillingStep, target: Target) -> Floats:
    """Return the length of each move along a wall, which is negative in the wrong direction."""
    segments, near = moves.segments(own), 2 * target.tolerance
    walls = CurveTree([part for loop in walls_of(step, target) for part in loop], step.clearance)
    every, half = np.arange(len(own)), segments.length / 2
    side = (1j if step.wall.conventional else -1j) * step.clearance
    middle, to_wall = segments.points_at(every, half), side * segments.tangents_at(every, half)
    right, wrong = (walls.gaps(as_spots(middle + way)) < near for way in (to_wall, -to_wall))
    return np.asarray(segments.length * (right.astype(float) - wrong))


def _out_of_place(
    moves: ParsedMoves, own: Indices, opens_visit: Flags, step: Step, target: Target
) -> tuple[Flags, Flags]:
    """Return which moves lie outside a step's place, and which come too near its walls."""
    tolerance, of_step = target.tolerance, target.of[step.operation]
    ends, none = moves.end[own], np.zeros(len(own), bool)
    match of_step:
        case MilledTarget():
            assert isinstance(step, MillingStep)
            if not (loops := walls_of(step, target)):
                return ~none, none
            elsewhere = inside_loops(ends, loops, step.tool.radius / 100) == step.operation.cuts_out
            may_be_relief = is_slow(moves, step)[own] & _exceptions(step)[1]
            checked = ~elsewhere & ~may_be_relief
            # A relief may end on a wall, but its visit starts where the tool has room.
            entries = moves.start[own[opens_visit]]
            elsewhere &= ~may_be_relief
            is_inside = inside_loops(entries, loops, step.tool.radius / 100)
            elsewhere[opens_visit] |= is_inside == step.operation.cuts_out
            walls = CurveTree([segment for loop in loops for segment in loop], step.clearance)
            gouges = none.copy()
            gouges[checked] = walls.gaps(moves.segments(own[checked])) < step.clearance - tolerance
            return elsewhere, gouges
        case FacedTarget():
            return ~none, none  # It never cuts below Z0.
        case DrilledTarget():
            holes = as_shapes(np.array([hole.centre for hole in of_step.holes], complex))
            at_a_hole = shapely.STRtree(holes).query(as_shapes(ends), "dwithin", tolerance)[0]
            return ~np.isin(np.arange(len(own)), at_a_hole) | (moves.start[own] != ends), none
        case EngravedTarget():
            return _off_the_lines(ends, of_step.paths, tolerance), none
        case CarvedTarget():
            return outside_carving(moves, own, of_step), none
        case ChamferedTarget():
            paths = [edge.path for edge in broken_edges(target)[of_step.operation].paths]
            return _off_the_lines(ends, paths, tolerance), none
        case _:
            assert_never(of_step)


def _off_the_lines(points: Points, paths: Sequence[Path], tolerance: float) -> Flags:
    if not paths:
        return np.ones(len(points), bool)
    lines = CurveTree([segment for path in paths for segment in path], 2 * tolerance)
    return lines.gaps(as_spots(points)) > tolerance
