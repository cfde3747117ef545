"""From a drawing to toolpaths, and what is measured on them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from cam_round.drawing.model import Drawing, Features
from cam_round.gcode.warnings import program_warnings
from cam_round.geometry.fitting import fit_faces
from cam_round.geometry.tolerances import DRAWING_SHARE
from cam_round.job.operations import Milling, Operation
from cam_round.job.spec import JobSpec
from cam_round.result import PartResult
from cam_round.simulation.leftover import find_leftover
from cam_round.simulation.wall_layer import measure_load
from cam_round.toolpath.features import features_to_cut
from cam_round.toolpath.model import MillingToolpath, milled
from cam_round.toolpath.planner import plan_moves, plan_passes
from cam_round.toolpath.workload import check_work, estimated_work, planned_work


def planned(
    result: PartResult, drawing: Drawing, job: JobSpec, begin: Callable[[str], None]
) -> PartResult:
    """The result with its toolpaths and figures. `begin` is told each stage as it starts.

    A long stage is told again, with a colon and how far it has come.
    """
    begin("fitting")
    drawn, feature_warnings = features_to_cut(job.operations, drawing.features, job.tolerance)
    fitted = {
        first: replace(
            drawn[first], faces=fit_faces(drawn[first].faces, job.tolerance * DRAWING_SHARE)
        )
        for first in dict.fromkeys(each.chain[0] for each in job.operations)
    }
    features = {each: fitted[each.chain[0]] for each in job.operations}
    check_work(estimated_work(features), job.operations, drawing.box)
    begin("offset and rounding")
    toolpaths, warnings = plan_passes(
        features,
        job.tolerance,
        job.machine.units,
        lambda share: begin(f"offset and rounding: {share:.0%} cleared"),
    )
    check_work(planned_work(toolpaths), job.operations, drawing.box)
    begin("motion")
    toolpaths, motion_warnings = plan_moves(toolpaths, job.machine)
    warnings += motion_warnings
    begin("leftover")
    leftover = find_leftover(milled(toolpaths), job.tolerance)
    begin("load")
    load, load_warnings = measure_load(milled(toolpaths), partial(_unrounded, job, features))
    warnings += [*load_warnings, *program_warnings(job.machine, toolpaths, job.tolerance)]
    return replace(
        result,
        drawing=drawing,
        operations=job.operations,
        features=drawn,
        toolpaths=tuple(toolpaths),
        leftover=leftover,
        load=load,
        warnings=(*result.warnings, *feature_warnings, *warnings),
    )


def _unrounded(job: JobSpec, features: Mapping[Operation, Features]) -> Sequence[MillingToolpath]:
    """The plain offset, entered by the same leads, so that only the rounding differs."""
    plain: dict[Milling | None, Milling] = {}
    original: dict[Operation, Milling] = {}
    for each in (each for each in job.operations if isinstance(each, Milling)):
        wall = replace(each.wall, turn=each.wall.turn._replace(value=0.0), cuts_tight_spots=False)
        plain[each] = replace(
            each, wall=wall, clear=False, engagement_limit=None, rest_of=plain.get(each.rest_of)
        )
        original[plain[each]] = each
    walls = {each: features[original[each]] for each in original}
    toolpaths = milled(plan_passes(walls, job.tolerance, job.machine.units)[0])
    toolpaths = [replace(each, operation=original[each.operation]) for each in toolpaths]
    return milled(plan_moves(toolpaths, job.machine)[0])
