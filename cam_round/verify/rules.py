"""What each move must satisfy, whatever stock is left by then."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import assert_never

import numpy as np

from cam_round.geometry.arrays import Flags
from cam_round.job.operations import (
    Carving,
    Chamfering,
    Drilling,
    Engraving,
    Facing,
    Finish,
    Operation,
    Rest,
    Rough,
    Step,
)
from cam_round.target.edges import broken_edges
from cam_round.target.model import (
    CarvedTarget,
    ChamferedTarget,
    DrilledTarget,
    EngravedTarget,
    FacedTarget,
    MilledTarget,
    OperationTarget,
    Target,
)
from cam_round.verify.centre_lines import check_holes, check_lines
from cam_round.verify.facing import check_facing
from cam_round.verify.moves import ParsedMoves, Precision, failure
from cam_round.verify.pointed import check_carving, check_chamfering
from cam_round.verify.walls import check_milling

_MOST_SWEEP = 1.1 * math.pi  # No arc is planned beyond a half turn; more is one that has flipped.
_MISMATCH_STEPS = 3  # Rounding can part an arc's two radii by this many steps of the numbers.


def check_motion(
    parsed: ParsedMoves, steps: Sequence[Step], safe_z: float, precision: Precision
) -> None:
    """Check depths, spindle speeds, pecks, rapids and arcs. An unknown position is a fault."""
    resolution = precision.resolution
    depth, rpm = np.array([(step.depth, max(step.cutting.rpm, 1)) for step in steps])[parsed.step].T
    unknown = np.isnan(parsed.start) & np.isnan(parsed.end)
    sideways = ~unknown & (parsed.start != parsed.end)
    lowest = np.minimum(parsed.start_z, parsed.end_z)
    high = (lowest >= safe_z - resolution) & (lowest > 0)
    off_speed = ~parsed.rapid & (np.abs(parsed.rpm - rpm) > 0.5)
    for faulty, fault in (
        (parsed.rapid & sideways & ~high, "a sideways rapid below the safe height"),
        (parsed.end_z < -depth - resolution, "a move below the depth"),
        (~parsed.rapid & np.isnan(parsed.start + lowest), "a cut from an unknown position"),
        (off_speed, "a cut at another speed than its operation's"),
        (_long_pecks(parsed, steps, resolution), "a peck that is deeper than asked"),
        (parsed.mismatch > _MISMATCH_STEPS * resolution, "an arc whose ends do not fit its centre"),
        (np.abs(parsed.sweep) > _MOST_SWEEP, "an arc that runs the long way round"),
    ):
        parsed.refuse(np.flatnonzero(faulty), fault)


def _long_pecks(parsed: ParsedMoves, steps: Sequence[Step], resolution: float) -> Flags:
    """Return the feeds that go more than a peck below their start, or below the last one's end."""
    pecks = np.array([(isinstance(step, Drilling) and step.peck) or math.inf for step in steps])
    faulty, feeds = np.zeros(len(parsed.rapid), bool), np.flatnonzero(~parsed.rapid)
    top, bottom = parsed.start_z[feeds], parsed.end_z[feeds]
    same_hole = np.diff(parsed.end[feeds]) == 0
    top[1:] = np.where(same_hole, np.minimum(top[1:], bottom[:-1]), top[1:])
    faulty[feeds] = top - bottom > pecks[parsed.step[feeds]] + 2 * resolution
    return faulty


def check_cuts(
    parsed: ParsedMoves,
    steps: Sequence[Step],
    target: Target,
    precision: Precision,
    stored: bool = False,
) -> float:
    """Check that each step cuts only its own walls, holes or lines, with its own tool.

    Return the least distance from a tool's edge to a wall. Reliefs do not count towards it, and it
    is infinite if no step follows a wall. `stored` is as for `check_program`.
    """
    cutting = np.flatnonzero(np.minimum(parsed.start_z, parsed.end_z) < 0)
    numbers = np.array([step.tool.number for step in steps])
    wrong_tool = parsed.tool[cutting] != numbers[parsed.step[cutting]]
    parsed.refuse(cutting[wrong_tool], "a tool that is not the job's for that operation")
    cutting = cutting[np.argsort(parsed.step[cutting], kind="stable")]
    by_step = np.split(cutting, np.searchsorted(parsed.step[cutting], np.arange(1, len(steps))))
    least, tolerance = math.inf, precision.tolerance
    for index, (step, moves) in enumerate(zip(steps, by_step, strict=True)):
        features = target.features[step.operation]
        if isinstance(step, Facing):
            check_facing(parsed, index, step, target, precision)
            continue
        if not len(moves):
            raise failure(f"no cut by tool {step.tool.number}")
        match step:
            case Rough() | Finish() | Rest():
                least = min(least, check_milling(parsed, moves, step, target, precision))
            case Drilling():
                every = not (stored and _shares_its_tool(step.operation, target))
                check_holes(parsed, moves, features.holes, every, tolerance)
            case Engraving():
                check_lines(parsed, parsed.distinct(moves), features.paths, tolerance)
            case Carving():
                own = target.of[step.operation]
                assert isinstance(own, CarvedTarget)
                check_carving(parsed, moves, own, precision)
            case Chamfering():
                check_chamfering(parsed, moves, step.operation, target, precision)
            case _:
                assert_never(step)
    return least


def check_operations(steps: Sequence[Step], target: Target, stored: bool) -> None:
    """Refuse a program that leaves out an operation which has something to cut."""
    done = {step.operation for step in steps}
    for operation, own in target.of.items():
        may_be_hidden = stored and not isinstance(own, FacedTarget)
        if operation in done or (may_be_hidden and _shares_its_tool(operation, target)):
            continue
        if (start := _first_cut(own, target)) is not None:
            raise failure(f"that {operation.label} is left out", start)


def _first_cut(own: OperationTarget, target: Target) -> complex | None:
    """Return a place where an operation must cut, or None if its tools can do nothing."""
    match own:
        case FacedTarget():
            return complex(*own.box[:2])
        case DrilledTarget():
            return next((hole.centre for hole in own.holes), None)
        case EngravedTarget():
            paths = list(own.paths)
        case CarvedTarget():
            return None  # The finished stock has been held to its whole surface.
        case ChamferedTarget():
            paths = [edge.path for edge in broken_edges(target)[own.operation].paths]
        case MilledTarget():
            paths = [loop for step in own.operation.steps for loop in own.centre_region(step)]
            if own.operation.steps[-1].wall.cuts_tight_spots:
                paths += [path for reached in own.last_reaches for path in reached.tight]
        case _:
            assert_never(own)
    return paths[0][0].start if paths else None


def _shares_its_tool(operation: Operation, target: Target) -> bool:
    """Return whether a stored program's moves for an operation may pass for another's."""
    tools = {step.tool.number for step in operation.steps}
    others = (step for other in target.of if other is not operation for step in other.steps)
    return any(step.tool.number in tools for step in others)
