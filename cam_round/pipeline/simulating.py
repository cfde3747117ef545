"""Running a job's moves in the stock: the checks on what they remove, and the figures."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cam_round.geometry.arrays import SegmentArrays, owners
from cam_round.job.spec import JobSpec
from cam_round.pipeline.goals import goals_of
from cam_round.result import PartResult
from cam_round.simulation.engagement import MEASURING_ERROR
from cam_round.simulation.loose import loose_notes, loose_pieces, loose_warnings
from cam_round.simulation.machine_time import move_seconds
from cam_round.simulation.run import Simulation
from cam_round.stock.cuts import Cuts
from cam_round.stock.program import Program
from cam_round.stock.tool_shapes import ToolShapes
from cam_round.toolpath.model import Toolpath
from cam_round.verify.completeness import check_goal
from cam_round.verify.moves import failure
from cam_round.verify.stock_rules import check_rapids, check_tabs

_LEAST_SLACK = 0.01  # mm: planning itself takes a film of a few microns for no stock


def with_simulation(result: PartResult, simulation: Simulation) -> PartResult:
    """Return the result with its simulation, and with warnings and notes on loose pieces."""
    return replace(
        result,
        simulation=simulation,
        warnings=(*result.warnings, *loose_warnings(simulation.loose_pieces)),
        notes=(*result.notes, *loose_notes(simulation.loose_pieces)),
    )


def simulate(
    program: Program, toolpaths: Sequence[Toolpath], job: JobSpec, resolution: float
) -> Simulation:
    """Run a program that is meant to hold these toolpaths, and refuse it if it cuts wrongly.

    `resolution` is the distance between neighbouring numbers of the program.
    """
    cuts, slack = Cuts(program), max(job.tolerance, _LEAST_SLACK) + 2 * resolution
    check_rapids(cuts, _LEAST_SLACK + 3 * resolution, resolution)
    check_tabs(cuts, toolpaths[0].tabs, slack)
    for goal in goals_of(toolpaths):
        check_goal(cuts, goal, slack)
    simulation = Simulation(
        cuts,
        tuple(toolpath.step for toolpath in toolpaths),
        move_seconds(program, job.machine.acceleration, job.machine.rapid_feed),
        loose_pieces(cuts, toolpaths, job.thickness),
        resolution,
    )
    check_engagement(simulation)
    return simulation


def check_engagement(simulation: Simulation) -> None:
    """Refuse a step that passes its engagement limit. A job without one is not measured."""
    for index, step in enumerate(simulation.steps):
        if (limit := step.engagement_limit) is not None:
            degrees, position = simulation.engagement.worst[index]
            if degrees > limit + MEASURING_ERROR:
                fault = f"an engagement of {degrees:.1f} degrees, over the limit of {limit:g},"
                raise failure(fault, position)


def planned_program(toolpaths: Sequence[Toolpath]) -> Program:
    """Return the moves as they were planned, for an output format that has no depths."""
    moves = [move for toolpath in toolpaths for move in toolpath.moves]
    step = owners([toolpath.moves for toolpath in toolpaths])
    top, bottom, feed = np.array([move[2:5] for move in moves]).T
    shapes = ToolShapes.of([toolpath.step.tool for toolpath in toolpaths])
    plan, unwritten = SegmentArrays.of([move.segment for move in moves]), step * 0
    return Program(
        plan, top, bottom, feed == 0, feed, step, unwritten, unwritten, shapes.take(step)
    )
