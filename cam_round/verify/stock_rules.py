"""What a whole job's moves must do to the stock, which carries from one file to the next."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from cam_round.geometry.arrays import SegmentArrays, loop_polygons
from cam_round.job.tools import Tool
from cam_round.stock.cuts import Cuts
from cam_round.stock.program import Program, whole_curves
from cam_round.stock.rims import Rims
from cam_round.stock.tab import Tab
from cam_round.stock.tool_shapes import ToolShapes
from cam_round.verify.moves import ParsedMoves, failure, refuse_any

_HIGHEST = 1e9  # mm: a retract to the machine's own top is parsed as higher than this
_GRAZE = 0.001  # tool radii by which a pass may be planned to overlap a tab's corner


def as_program(files: Sequence[ParsedMoves], tools: Sequence[Sequence[Tool]]) -> Program:
    """The moves of files in cutting order. `tools` has those of each file's operations.

    A move from an unknown place becomes a stop at its end, and one to such a place is left out.
    """
    moves = ParsedMoves._make(map(np.concatenate, zip(*files, strict=True)))
    lost = moves.rapid & ~(moves.end_z > 0) & np.isnan(moves.end + moves.end_z)
    refuse_any(lost, moves.end, "a rapid into the stock")
    file = np.repeat(np.arange(len(files)), [len(each.rapid) for each in files])
    step = moves.step + np.cumsum([0, *map(len, tools)])[file]
    known = np.flatnonzero(~np.isnan(moves.end) & (moves.end_z < _HIGHEST))
    plan = moves._replace(start=np.where(np.isnan(moves.start), moves.end, moves.start))
    shapes = ToolShapes.of([tool for file_tools in tools for tool in file_tools])
    return Program(
        plan.segments(known),
        np.where(moves.start_z < _HIGHEST, moves.start_z, moves.end_z)[known],
        moves.end_z[known],
        moves.rapid[known],
        moves.feed[known],
        step[known],
        file[known],
        moves.line[known],
        shapes.take(step[known]),
    )


def check_rapids(cuts: Cuts, slack: float, step: float) -> None:
    """No rapid sinks into what remains. Stock thinner than `slack` beside the tool is none."""
    program = cuts.program
    moves = np.flatnonzero(program.rapid & (program.end_z <= np.minimum(program.start_z, 0)))
    centre, radius = program.plan.end[moves], program.radius[moves]
    height = np.minimum(program.end_z[moves] + step, -step / 2)
    radius = np.maximum(radius - slack, radius / 2)
    disks = Rims(centre, np.ones_like(centre), radius, height, moves, program.tip[moves])
    for faulty in cuts.meets_stock(disks):
        raise failure("a rapid into the stock", centre[faulty[0]])


def check_tabs(cuts: Cuts, tabs: Sequence[Tab], slack: float) -> None:
    """No end mill goes into a tab. A drilled hole is where the drawing puts it."""
    for top in {tab.top for tab in tabs}:
        level = [tab for tab in tabs if tab.top == top]
        tracks = np.flatnonzero((cuts.floor < top - slack) & (cuts.tip == 0))
        if not len(tracks):
            continue
        plan = cuts.program.below(cuts.first_move[tracks], top - slack)
        curves, reach = whole_curves(plan), cuts.radius[tracks] * (1 - _GRAZE) - slack
        outlines = [tab.outline for tab in level]
        shapes = loop_polygons(outlines, 1.0)
        track, tab = shapely.STRtree(shapes).query(curves.boxes(float(reach.max())))
        sides = whole_curves(SegmentArrays.of_paths(outlines)[0])
        near = curves.take(track)
        faulty = shapely.contains_xy(shapes[tab], near.middle.real, near.middle.imag)
        for side in range(4):
            faulty |= near.gap_to(sides.take(4 * tab + side)) < reach[track]
        middles = np.array([(each.start + each.end) / 2 for each in level])
        refuse_any(faulty, middles[tab], "a cut into the tab")
