"""The whole check, of a program that camround has just written or of one that it is given."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from cam_round.errors import Notice
from cam_round.job.operations import Step
from cam_round.stock.cuts import Cuts
from cam_round.stock.program import Program
from cam_round.target.model import Target
from cam_round.verify.cutting_data import check_bites, check_feeds, check_tip_bites
from cam_round.verify.finished.compare import FinishedStock, compare
from cam_round.verify.finishing import check_finishing
from cam_round.verify.followed_holes import check_followed_holes
from cam_round.verify.loads import LoadSamples, check_loads, measure_loads
from cam_round.verify.moves import CheckError, ParsedMoves, Precision
from cam_round.verify.rules import check_cuts, check_motion, check_operations
from cam_round.verify.stock_rules import as_program, check_rapids, close_rapids

_LEAST_SLACK = 0.01  # mm; planning itself takes a film of a few microns for no stock


class Findings(NamedTuple):
    """What the check has learned of a program that makes the part."""

    cuts: Cuts
    steps: tuple[Step, ...]  # in the order in which the program counts them
    resolution: float  # between the program's numbers
    stock: FinishedStock
    least_clearance: float | None = None  # from a tool's edge to a wall, if a tool follows one
    # Rapids that come too close to the stock. Only a stored program passes with any.
    cautions: tuple[CheckError, ...] = ()
    loads: LoadSamples | None = None  # None in a job that names no material
    overloads: tuple[Notice, ...] = ()  # where a feed that the user gave passes a limit


def check_program(
    moves: ParsedMoves,
    steps: Sequence[Step],
    target: Target,
    safe_z: float,
    precision: Precision,
    stored: bool = False,
) -> Findings:
    """Check the moves of all of a job's files, or raise CamroundError at the first fault.

    `stored` says that the program was not written just now. Its steps were then told apart by
    their moves alone, and a rapid that comes close to the stock is a caution and no refusal.
    """
    check_motion(moves, steps, safe_z, precision)
    least = check_cuts(moves, steps, target, precision, stored)
    check_finishing(moves, steps, target, precision)
    program = as_program(moves, steps)
    findings = check_in_stock(program, steps, target, precision.resolution, stored)
    return findings._replace(least_clearance=least if math.isfinite(least) else None)


def check_in_stock(
    program: Program, steps: Sequence[Step], target: Target, resolution: float, stored: bool = False
) -> Findings:
    """Run a program in the stock, checking each move there and then the finished part."""
    cuts, slack = Cuts(program), max(target.tolerance, _LEAST_SLACK) + 2 * resolution
    film = _LEAST_SLACK + 3 * resolution
    check_rapids(cuts, film, resolution)
    check_followed_holes(cuts, steps, resolution)
    stock = compare(cuts, steps, target, slack)
    check_operations(steps, target, stored)
    # A cut that was left out makes a later move meet stock, so the omission is refused first.
    check_feeds(cuts, steps, slack, resolution)
    check_bites(cuts, steps, slack)
    check_tip_bites(cuts, steps, slack)
    cautions = tuple(close_rapids(cuts, steps, film, resolution))
    if cautions and not stored:
        raise cautions[0]
    findings = Findings(cuts, tuple(steps), resolution, stock, cautions=cautions)
    if not any(limits := [step.cutting.limits for step in steps]):
        return findings
    loads = measure_loads(cuts, limits, resolution)
    overloads = check_loads(cuts, limits, [_label(step) for step in steps], loads)
    return findings._replace(loads=loads, overloads=tuple(overloads))


def _label(step: Step) -> str:
    return step.label if step.name else step.tool.label
