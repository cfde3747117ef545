"""Running a job's moves in the stock: the checks on what they remove, and the figures."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from cam_round.errors import Notice
from cam_round.geometry.arrays import SegmentArrays, owners
from cam_round.job.spec import JobSpec
from cam_round.pipeline.workholding import check_room
from cam_round.result import PartResult
from cam_round.simulation.cutting_load import cutting_load
from cam_round.simulation.engagement import MEASURING_ERROR
from cam_round.simulation.machine_time import move_seconds
from cam_round.simulation.run import Simulation
from cam_round.stock.program import Program
from cam_round.stock.tool_shapes import ToolShapes
from cam_round.toolpath.model import Toolpath
from cam_round.verify.check import Findings
from cam_round.verify.moves import failure

_MOSTLY = 0.5


def with_findings(result: PartResult, findings: Findings, job: JobSpec) -> PartResult:
    """Return the result with what the check found, and refuse a program over its limit on load."""
    stock, simulation = findings.stock, simulation_of(findings, job)
    return replace(
        result,
        simulation=simulation,
        leftover=stock.leftover,
        least_clearance=findings.least_clearance,
        warnings=(
            *result.warnings,
            *stock.warnings,
            *findings.overloads,
            *check_room(findings, job),
        ),
        notes=(*result.notes, *stock.notes, *_rubbing_notes(simulation)),
    )


def simulation_of(findings: Findings, job: JobSpec) -> Simulation:
    """Return the figures of a program that has passed the check, once its engagement has too."""
    cuts, machine = findings.cuts, job.machine
    seconds = move_seconds(cuts.program, machine.acceleration, machine.rapid_feed)
    loose = findings.stock.loose_pieces
    limits = [step.cutting.limits for step in findings.steps]
    load = cutting_load(cuts.program, limits, findings.loads) if findings.loads else None
    simulation = Simulation(cuts, findings.steps, seconds, loose, findings.resolution, load)
    check_engagement(simulation)
    return simulation


def _rubbing_notes(simulation: Simulation) -> Iterator[Notice]:
    loads = simulation.load.by_step if simulation.load else ()
    for step, load in zip(simulation.steps, loads, strict=False):
        if load and load.rubbing_share > _MOSTLY:
            remedy = "Raise --feed" if load.limits.pacing == "given" else "Lower --step-down"
            yield Notice(
                "rubbing",
                f"{step.tool.label} takes under a quarter of its chip of {load.limits.chip:.3f} mm "
                f"on {load.rubbing_share:.0%} of the path of {step.label}, so it may rub and run "
                f"hot. {remedy}, lower --rpm, or use a tool with fewer flutes.",
            )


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
