"""What a whole job's moves must do to the stock, which carries from one file to the next."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from cam_round.job.operations import Step
from cam_round.stock.cuts import Cuts
from cam_round.stock.program import Program
from cam_round.stock.rims import Rims
from cam_round.stock.tool_shapes import ToolShapes
from cam_round.verify.moves import ParsedMoves, failure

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
