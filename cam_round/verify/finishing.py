"""The rules for the laps that bring a wall to size: compensation, and spring passes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from cam_round.geometry.arrays import Indices
from cam_round.geometry.distance import CurveTree
from cam_round.job.operations import Finish, MillingStep, Step
from cam_round.stock.program import whole_curves
from cam_round.target.model import Target
from cam_round.verify.moves import ParsedMoves, Precision, as_spots
from cam_round.verify.walls import is_slow, walls_of

_LAP_PROBES = 40  # places on the walls at which the laps are counted


def check_finishing(
    parsed: ParsedMoves, steps: Sequence[Step], target: Target, precision: Precision
) -> None:
    """Refuse compensation that is missing, unasked or unsafe, and missing spring passes."""
    wear = np.array([step.wall.wear if isinstance(step, MillingStep) else 0 for step in steps])
    unasked = (parsed.side != 0) & (wear[parsed.step] == 0)
    parsed.refuse(np.flatnonzero(unasked), "compensation that was not asked for")
    for index, step in enumerate(steps):
        springs = step.spring_passes if isinstance(step, Finish) else 0
        if not isinstance(step, MillingStep) or not (step.wall.wear or springs):
            continue
        own = np.flatnonzero((parsed.step == index) & ~np.isnan(parsed.start + parsed.end))
        loops = walls_of(step, target)
        reach = step.clearance + step.wall.wear + 2 * precision.tolerance
        walls = CurveTree([segment for loop in loops for segment in loop], reach)
        cuts = own[(~parsed.rapid & (parsed.end_z < 0) & (parsed.start != parsed.end))[own]]
        laps = _along_walls(parsed, cuts, step, walls, precision.tolerance)
        if step.wall.wear:
            _check_switches(parsed, own, step, walls, precision.tolerance)
            _check_room(parsed, own, step)
        if step.wall.wear and isinstance(step, Finish):
            bare = laps[parsed.side[laps] == 0]
            # Under a limit on engagement, a wall may be cut in pieces before its lap.
            if step.engagement_limit or _is_also_cut_bare(step, target):
                bare = _passed_less(parsed, bare, cuts[parsed.side[cuts] != 0], 1, precision)
            parsed.refuse(bare, "a wall that is finished without compensation")
        if springs:
            few = _passed_less(parsed, laps, cuts, springs + 1, precision)
            parsed.refuse(few, f"a wall with fewer spring passes than {springs}")


def _is_also_cut_bare(step: MillingStep, target: Target) -> bool:
    """Return whether the job has the same tool cut the same layers without compensation too."""
    return any(
        other.operation is not step.operation
        and other.operation.selection == step.operation.selection
        and other.tool.number == step.tool.number
        and not other.wall.wear
        and not other.wall.leave
        for own in target.milled
        for other in own.operation.steps
    )


def _along_walls(
    parsed: ParsedMoves, cuts: Indices, step: MillingStep, walls: CurveTree, tolerance: float
) -> Indices:
    """Return the cuts that follow a wall from end to end, apart from tight spots and reliefs."""
    is_free = (parsed.tight | parsed.relief) & is_slow(parsed, step) & (parsed.side == 0)
    cuts = cuts[~is_free[cuts]]
    segments, every = parsed.segments(cuts), np.arange(len(cuts))
    follows = np.ones(len(cuts), bool)
    for share in (0, 0.5, 1) if len(cuts) else ():
        points = segments.points_at(every, segments.length * share)
        follows &= np.abs(walls.gaps(as_spots(points)) - step.clearance) < tolerance
    along: Indices = cuts[follows]
    return along


def _passed_less(
    parsed: ParsedMoves, moves: Indices, laps: Indices, times: int, precision: Precision
) -> Indices:
    """Return those of the longest moves over whose middle too few of the laps' moves pass."""
    if not (len(moves) and len(laps)):
        return moves
    moves = parsed.distinct(moves)
    moves = moves[np.argsort(-parsed.segments(moves).length, kind="stable")[:_LAP_PROBES]]
    segments, curves = parsed.segments(moves), whole_curves(parsed.segments(laps))
    middles = segments.points_at(np.arange(len(moves)), segments.length / 2)
    counts = [
        (curves.distance_to(np.full(len(laps), middle)) < 2 * precision.tolerance).sum()
        for middle in middles
    ]
    return moves[np.array(counts) < times]


def _check_switches(
    parsed: ParsedMoves, own: Indices, step: MillingStep, walls: CurveTree, tolerance: float
) -> None:
    """Refuse compensation to the wrong side, or that is switched where it would mark the wall."""
    wrong = parsed.side[own] == (1 if step.wall.conventional else -1)
    parsed.refuse(own[wrong], "compensation to the wrong side")
    switches = own[(np.diff(parsed.side, prepend=0) != 0)[own] & (parsed.start_z[own] <= 0)]
    if len(switches):
        near = walls.gaps(parsed.segments(switches)) < step.clearance + step.wall.wear - tolerance
        parsed.refuse(switches[near], "compensation that is switched on or off at the wall")


def _check_room(parsed: ParsedMoves, own: Indices, step: MillingStep) -> None:
    """Refuse a move that a control could not shift by the largest wear, to either side."""
    wear, is_on = step.wall.wear, parsed.side != 0
    moves = own[((is_on | np.roll(is_on, 1)) & (parsed.start != parsed.end))[own]]
    if not len(moves):
        return
    _, _, tangent, curvature, length = parsed.segments(moves)
    kink = np.abs(np.angle(tangent[1:] / (tangent * np.exp(1j * curvature * length))[:-1]))
    # In a corner, each of the two moves loses this much of its length.
    lost = wear * np.tan(kink / 2) * is_on[moves[:-1]]
    needed = np.maximum(np.append(lost, 0) + np.append(0, lost), wear)
    limit = f"for the largest wear, {wear:g} mm,"
    parsed.refuse(moves[length <= needed], f"a compensated move that is too short {limit}")
    tight = np.abs(curvature) * wear >= 1
    parsed.refuse(moves[tight], f"a compensated arc that is too tight {limit}")
