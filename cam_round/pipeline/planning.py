"""From a drawing to toolpaths, and what is measured on them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from cam_round.drawing.model import Drawing
from cam_round.gcode.warnings import program_warnings
from cam_round.geometry.fitting import fit_faces
from cam_round.geometry.region import Face
from cam_round.geometry.tolerances import DRAWING_SHARE
from cam_round.job.operations import Milling, Selection
from cam_round.job.spec import JobSpec
from cam_round.result import PartResult
from cam_round.simulation.leftover import find_leftover
from cam_round.simulation.wall_layer import measure_load
from cam_round.toolpath.model import Toolpath
from cam_round.toolpath.planner import plan_moves, plan_passes
from cam_round.toolpath.workload import check_work, estimated_work, planned_work

Faces = Mapping[Selection, tuple[Face, ...]]


def planned(
    result: PartResult, drawing: Drawing, job: JobSpec, begin: Callable[[str], None]
) -> PartResult:
    """The result with its toolpaths and figures. `begin` is told each stage as it starts."""
    begin("fitting")
    faces = {
        selection: fit_faces(features.faces, job.tolerance * DRAWING_SHARE)
        for selection, features in drawing.features.items()
    }
    check_work(estimated_work(job.operations, faces), job.operations, drawing.box)
    begin("offset and rounding")
    toolpaths, warnings = plan_passes(job.operations, faces, job.tolerance, job.machine.units)
    check_work(planned_work(toolpaths), job.operations, drawing.box)
    begin("motion")
    toolpaths, motion_warnings = plan_moves(toolpaths, job.machine)
    warnings += motion_warnings
    begin("leftover")
    leftover = find_leftover(toolpaths, job.tolerance)
    begin("load")
    load, load_warnings = measure_load(toolpaths, partial(_unrounded, job, faces))
    warnings += [*load_warnings, *program_warnings(job.machine, toolpaths, job.tolerance)]
    return replace(
        result,
        drawing=drawing,
        operations=job.operations,
        toolpaths=tuple(toolpaths),
        leftover=leftover,
        load=load,
        warnings=(*drawing.warnings, *warnings),
    )


def _unrounded(job: JobSpec, faces: Faces) -> Sequence[Toolpath]:
    """The plain offset, entered by the same leads, so that only the rounding differs."""
    plain: dict[Milling | None, Milling] = {}
    for each in job.operations:
        wall = replace(each.wall, turn=each.wall.turn._replace(value=0.0), cuts_tight_spots=False)
        plain[each] = replace(each, wall=wall, clear=False, rest_of=plain.get(each.rest_of))
    original = dict(zip(plain.values(), job.operations, strict=True))
    toolpaths = plan_passes(list(plain.values()), faces, job.tolerance, job.machine.units)[0]
    toolpaths = [replace(each, operation=original[each.operation]) for each in toolpaths]
    return plan_moves(toolpaths, job.machine)[0]
