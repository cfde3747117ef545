"""From a drawing to toolpaths, and what is measured on them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from cam_round.drawing.model import Drawing, Features
from cam_round.errors import Notice
from cam_round.gcode.warnings import program_warnings
from cam_round.job.operations import Milling, MillingStep, Operation
from cam_round.job.spec import JobSpec
from cam_round.pipeline.simulating import planned_program
from cam_round.pipeline.workholding import target_on_stock
from cam_round.result import PartResult
from cam_round.simulation.wall_layer import measure_load
from cam_round.target.covered import covered_warnings
from cam_round.target.edges import broken_edges
from cam_round.target.model import Target
from cam_round.target.overcuts import overcut_warnings
from cam_round.target.reliefs import reliefs_of
from cam_round.toolpath.features import features_to_cut
from cam_round.toolpath.model import MillingToolpath, milled
from cam_round.toolpath.planner import plan_moves, plan_passes
from cam_round.toolpath.workload import check_work, estimated_work, planned_work
from cam_round.units import MM_PER_UNIT


def planned(
    result: PartResult, drawing: Drawing, job: JobSpec, begin: Callable[[str], None]
) -> PartResult:
    """Return the result with its toolpaths and their figures added.

    `begin` is called with the name of each stage as it starts. During a long stage it is called
    again, with the name, a colon and how far the stage has come.
    """
    begin("fitting")
    target = target_on_stock(drawing, job)
    features = features_to_cut(target)
    check_work(estimated_work(features), job.steps, drawing.box)
    begin("offset and rounding")
    target.find_reaches()
    toolpaths, warnings = plan_passes(
        features,
        job.tolerance,
        job.machine.units,
        lambda share: begin(f"offset and rounding: {share:.0%} cleared"),
        {operation: own.chosen for operation, own in reliefs_of(target).items()},
        {chamfer: edges.paths for chamfer, edges in broken_edges(target).items()},
    )
    check_work(planned_work(toolpaths), job.steps, drawing.box)
    begin("motion")
    toolpaths, motion_warnings = plan_moves(toolpaths, job.machine, target.hollows)
    warnings += motion_warnings
    begin("load")
    load, load_warnings = measure_load(milled(toolpaths), partial(_unrounded, job, features))
    warnings += [*load_warnings, *program_warnings(job.machine, toolpaths, job.tolerance)]
    if any(limits := [toolpath.step.cutting.limits for toolpath in toolpaths]):
        from cam_round.feeds.retime import retimed  # Most jobs need not wait for this.

        unit = MM_PER_UNIT[job.machine.units]
        toolpaths = retimed(toolpaths, planned_program(toolpaths), limits, unit)
    return replace(
        result,
        drawing=drawing,
        operations=job.operations,
        machine=job.machine,
        setup=job.setup,
        target=target,
        toolpaths=tuple(toolpaths),
        load=load,
        warnings=(*result.warnings, *target_warnings(target), *warnings),
    )


def target_warnings(target: Target) -> list[Notice]:
    """Return the warnings that follow from the drawing and the job alone, with no plan."""
    unbroken = (warning for edges in broken_edges(target).values() for warning in edges.warnings)
    return [*target.warnings, *covered_warnings(target), *overcut_warnings(target), *unbroken]


def _unrounded(job: JobSpec, features: Mapping[Operation, Features]) -> Sequence[MillingToolpath]:
    """Plan the plain offset, entered by the same leads, so that only the rounding differs."""
    walls: dict[Operation, Features] = {}
    original: dict[MillingStep, MillingStep] = {}
    for operation, found in features.items():
        if isinstance(operation, Milling):
            steps = tuple(map(_without_rounding, operation.steps))
            plain = replace(operation, steps=steps, clear=False, engagement_limit=None)
            walls[plain] = found
            original.update(zip(plain.steps, operation.steps, strict=True))
    toolpaths = milled(plan_passes(walls, job.tolerance, job.machine.units)[0])
    toolpaths = [replace(toolpath, step=original[toolpath.step]) for toolpath in toolpaths]
    return milled(plan_moves(toolpaths, job.machine)[0])


def _without_rounding(step: MillingStep) -> MillingStep:
    turn = step.wall.turn._replace(value=0.0)
    return replace(step, wall=replace(step.wall, turn=turn, cuts_tight_spots=False))
