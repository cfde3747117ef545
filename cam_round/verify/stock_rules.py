"""What a whole job's moves must do to the stock, which carries from one file to the next."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from cam_round.geometry.arrays import Flags
from cam_round.job.operations import Drilling, Step
from cam_round.stock.cuts import Cuts
from cam_round.stock.margins import TOOL_CHANGE_MARGIN, side_room
from cam_round.stock.program import Program
from cam_round.stock.rims import Rims
from cam_round.stock.tool_shapes import ToolShapes
from cam_round.verify.moves import CheckError, ParsedMoves, failure

_HIGHEST = 1e9  # mm: a retract to the machine's own top is parsed as higher than this


def as_program(moves: ParsedMoves, steps: Sequence[Step]) -> Program:
    """Return the moves between known places.

    A move from an unknown place becomes a stop at its end, and one to such a place is left out.
    """
    lost = moves.rapid & ~(moves.end_z > 0) & np.isnan(moves.end + moves.end_z)
    moves.refuse(np.flatnonzero(lost), "a rapid into the stock")
    known = np.flatnonzero(~np.isnan(moves.end) & (moves.end_z < _HIGHEST))
    plan = moves._replace(start=np.where(np.isnan(moves.start), moves.end, moves.start))
    return Program(
        plan.segments(known),
        np.where(moves.start_z < _HIGHEST, moves.start_z, moves.end_z)[known],
        moves.end_z[known],
        moves.rapid[known],
        moves.feed[known],
        moves.step[known],
        moves.file[known],
        moves.line[known],
        ToolShapes.of([step.tool for step in steps]).take(moves.step[known]),
    )


def check_rapids(cuts: Cuts, slack: float, resolution: float) -> None:
    """Refuse a rapid that sinks into stock. A film thinner than `slack` counts as none."""
    program = cuts.program
    moves = np.flatnonzero(program.rapid & (program.end_z <= np.minimum(program.start_z, 0)))
    centre, radius = program.plan.end[moves], program.radius[moves]
    height = np.minimum(program.end_z[moves] + resolution, -resolution / 2)
    radius = np.maximum(radius - slack, radius / 2)
    disks = Rims(centre, np.ones_like(centre), radius, height, moves, program.tip[moves])
    for faulty in cuts.meets_stock(disks):
        raise failure(
            "a rapid into the stock", centre[faulty[0]], program.source_of(moves[faulty[0]])
        )


def close_rapids(
    cuts: Cuts, steps: Sequence[Step], slack: float, resolution: float
) -> Iterator[CheckError]:
    """Yield the first rapid of each tool that meets no stock, but comes too close to it.

    Below the stock top a rapid needs room on all sides, and a margin above any floor that was cut
    before the last tool change. A drill may rapid back into its own hole between pecks.
    """
    program = cuts.program
    sinks = program.rapid & (program.end_z < np.minimum(program.start_z, -2 * resolution))
    sinks &= ~_returns_to_a_peck(program, steps)
    tool = np.array([step.tool.number for step in steps])[program.step]
    loading = np.cumsum(np.diff(tool, prepend=tool[:1]) != 0)
    room = np.array([side_room(step.tool.radius) for step in steps])[program.step]
    for number in np.unique(loading[sinks]).tolist():
        moves = np.flatnonzero(sinks & (loading == number))
        centre, height = program.plan.end[moves], program.end_z[moves] + 2 * resolution
        radius = program.radius[moves] + room[moves] - slack
        disks = Rims(centre, np.ones_like(centre), radius, height, moves, program.tip[moves])
        raised = TOOL_CHANGE_MARGIN * (loading < number)
        doubted = program._replace(start_z=program.start_z + raised, end_z=program.end_z + raised)
        for faulty in (Cuts(doubted) if number else cuts).meets_stock(disks):
            fault = (
                f"a rapid to less than {TOOL_CHANGE_MARGIN:g} mm above a floor that was cut before "
                "the last tool change"
            )
            if any(map(len, cuts.meets_stock(disks.take(faulty[:1])))):
                fault = "a rapid below the stock top without room on all sides of the tool"
            yield failure(fault, centre[faulty[0]], program.source_of(moves[faulty[0]]))
            break


def _returns_to_a_peck(program: Program, steps: Sequence[Step]) -> Flags:
    """Return whether each move is a drill's, in the hole and above the place where it last fed."""
    drills = np.array([isinstance(step, Drilling) for step in steps])[program.step]
    last_feed = np.maximum.accumulate(np.where(program.rapid, 0, np.arange(len(drills))))
    same_hole = program.plan.end[last_feed] == program.plan.end
    same_hole &= program.step[last_feed] == program.step
    returns: Flags = drills & same_hole & (program.end_z >= program.end_z[last_feed])
    return returns
