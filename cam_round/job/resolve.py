"""From settings to a job, with an operation for each cut."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import assert_never

from cam_round.errors import bad_setting
from cam_round.job.building import build_drill, build_engrave, build_face, build_milling
from cam_round.job.building_pointed import (
    as_inlay,
    build_carve,
    build_chamfer,
    build_marked_chamfer,
)
from cam_round.job.labels import default_name
from cam_round.job.machines import machine_named
from cam_round.job.operations import Drill, FaceTop, Milling, Operation, Pocket, Profile
from cam_round.job.options.declaration import Values, plain
from cam_round.job.options.job_options import JOB_OPTIONS, JobOptions
from cam_round.job.options.merge import (
    MergedCut,
    OperationTable,
    blamed_on,
    job_wide_options,
    merge_cuts,
    reported_run,
)
from cam_round.job.read_options import read_options_of
from cam_round.job.settings import Settings
from cam_round.job.setup import Clamp, WorkSetup, corners_of
from cam_round.job.spec import JobSpec, Machine
from cam_round.job.tools import Tool

_HOLE_VERBS = {"spot": "Spot", "tap": "Tap", "reamer": "Ream"}


def to_job(settings: Settings, by_layer: Sequence[OperationTable] | None = None) -> JobSpec:
    """Return the job that the settings stand for. Raises SettingsError if a limit cannot be kept.

    `by_layer` holds the operations that the drawing's layers call for. Without it, a job that is
    cut by layer gets one stand-in of each kind.
    """
    job, cuts = job_wide_options(settings), merge_cuts(settings, by_layer)
    milling_tools = {cut.tool for cut in cuts if cut.options.cut != "drill"}
    names_used: Counter[str] = Counter()
    operations: list[Operation] = []
    turned_over: list[Operation] = []
    for cut in sorted(cuts, key=lambda cut: cut.marks_edges):
        own_side = operations if cut.options.side == job.side else turned_over
        with blamed_on(cut.label):
            if cut.marks_edges:
                name = _take_name(cut, "Chamfer", names_used)
                own_side.append(build_marked_chamfer(cut, name, own_side))
                continue
            own_side += _operations(cut, names_used, milling_tools)
            if cut.chamfer and isinstance(own_side[-1], Milling | Drill):
                own_side.append(build_chamfer(cut.chamfer, own_side[-1]))
    if not operations:
        raise bad_setting(
            f"no operation is for the {job.side} side. Give the other --side, or write "
            f'side = "{job.side}" in the operations that are.'
        )
    machine = machine_named(job.machine, job.machines)
    operations = _facing_first(operations, job)
    allowance = operations[0].allowance if isinstance(operations[0], FaceTop) else 0.0
    return JobSpec(
        read=read_options_of(job, operations),
        machine=Machine(
            post_name=plain(job.post),
            units=job.units,
            safe_z=job.safe_z + allowance,
            acceleration=job.max_accel or machine.limits.accel,
            rapid_feed=machine.limits.max_feed,
            work_offset=job.work_offset,
            optional_stop=job.optional_stop,
            program_number=job.program_number,
            name=plain(job.machine),
            travel=machine.travel,
            stock_top=job.underside if job.z_zero == "bottom" else 0.0,
        ),
        tolerance=job.tolerance,
        operations=tuple(operations),
        thickness=job.thickness,
        lists_operations=job.lists_operations,
        setup=_setup(job),
        turned_over=tuple(turned_over),
    )


def _facing_first(operations: list[Operation], job: JobOptions) -> list[Operation]:
    """Return one side's operations with its facing first, since all others count from Z0."""
    faces = [operation for operation in operations if isinstance(operation, FaceTop)]
    others = [operation for operation in operations if operation not in faces]
    if len(faces) > 1:
        raise bad_setting("two operations face the same side. Keep one, and give it a step-down.")
    if faces and others and faces[0].selection.chosen == job.layers:
        # Reading every layer for it would hide the layers that no operation cuts.
        faces = [replace(faces[0], selection=others[0].selection, borrows_layers=True)]
    return [*faces, *others]


def _setup(job: JobOptions) -> WorkSetup:
    left, bottom = job.stock_corner or (0.0, 0.0)
    return WorkSetup(
        stock=job.stock and (left, bottom, left + job.stock[0], bottom + job.stock[1]),
        clamps=tuple(
            Clamp(f"clamp {number}", corners_of(clamp["box"]), clamp["height"])
            for number, clamp in enumerate(job.clamps, 1)
        ),
        side=job.side,
    )


def values_in_force(settings: Settings) -> Values:
    """Return every option for the report, with the defaults that follow from others filled in."""
    run = reported_run(settings)
    values = vars(run.options) | vars(run)
    values |= {"tool": run.options.tool, "turn_radius": run.turn.value}
    return {key: values[key] for key in JOB_OPTIONS} | {"turn_radius_source": run.turn.source}


def _operations(
    cut: MergedCut, names_used: Counter[str], milling_tools: Collection[Tool]
) -> Sequence[Operation]:
    match cut.options.cut:
        case "pocket":
            return [
                as_inlay(build_milling(Pocket, cut, _take_name(cut, "Pocket", names_used)), cut)
            ]
        case "part":
            return [build_milling(Profile, cut, _take_name(cut, "Cut out", names_used))]
        case "drill":
            verb = _HOLE_VERBS.get(cut.tool.kind, "Drill")
            only_drills = cut.tool not in milling_tools and not cut.options.by_layer
            return [build_drill(cut, _take_name(cut, verb, names_used), only_drills)]
        case "engrave":
            return [build_engrave(cut, _take_name(cut, "Engrave", names_used))]
        case "vcarve":
            return build_carve(cut, _take_name(cut, "V-carve", names_used))
        case "face":
            return [build_face(cut, _take_name(cut, "Face", names_used))]
        case unknown:
            assert_never(unknown)


def _take_name(cut: MergedCut, verb: str, names_used: Counter[str]) -> str:
    """Return a name for the cut, with a number after it if an earlier cut has the same one.

    A job of one cut needs no name, unless it has a finishing pass or a chamfer.
    """
    if not (cut.options.lists_operations or cut.options.finish or cut.chamfer):
        return ""
    name = (cut.name or default_name(verb, cut.options.layers)).strip()
    names_used[name] += 1
    return f"{name} {names_used[name]}" if names_used[name] > 1 else name
