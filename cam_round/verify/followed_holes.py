"""The rules for taps and reamers, which follow a hole that another tool has made."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from cam_round.job.hole_tools import hole_diameters
from cam_round.job.operations import Drilling, Step
from cam_round.stock.cuts import Cuts
from cam_round.stock.rims import Rims
from cam_round.verify.moves import failure

_NARROWER = 0.005  # mm by which a hole's radius may fall short, from printed numbers


def check_followed_holes(cuts: Cuts, steps: Sequence[Step], resolution: float) -> None:
    """Refuse a tap or a reamer that finds no fitting hole, or that leaves it at a rapid."""
    program = cuts.program
    for index, step in enumerate(steps):
        if not (isinstance(step, Drilling) and step.tool.follows_a_hole):
            continue
        own, kind = program.step == index, step.tool.kind
        strokes = np.flatnonzero(own & program.cutting & (program.end_z < program.start_z))
        centre, zero = program.plan.end[strokes], np.zeros(len(strokes))
        height = np.maximum(program.end_z[strokes], -step.operation.underside) + 2 * resolution
        radius = zero + hole_diameters(step.tool)[0] / 2 - _NARROWER - resolution
        disks = Rims(centre, np.ones_like(centre), radius, height, strokes, zero)
        for faulty in cuts.meets_stock(disks):
            fault = f"a {kind} whose hole is missing, too small or not deep enough,"
            raise failure(fault, centre[faulty[0]], program.source_of(strokes[faulty[0]]))
        after = np.minimum(strokes + 1, len(own) - 1)
        for move in after[program.rapid[after]][:1].tolist():
            fault = f"a {kind} that leaves its hole at a rapid"
            raise failure(fault, program.plan.end[move], program.source_of(move))
