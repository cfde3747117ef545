"""The stages in order: drawing, offset, rounding, toolpath, output."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from cam_round.drawing.model import Drawing
from cam_round.geometry.fitting import fit_pockets
from cam_round.geometry.region import Pocket
from cam_round.geometry.tolerances import DRAWING_SHARE
from cam_round.job import Job
from cam_round.output.cautions import program_warnings
from cam_round.output.posts import post_warnings
from cam_round.settings import Settings
from cam_round.toolpath.engagement import measure_load
from cam_round.toolpath.leftover import find_leftover
from cam_round.toolpath.model import Operation
from cam_round.toolpath.motion import plan_motion
from cam_round.toolpath.operations import plan_operations
from cam_round.toolpath.sizing import cuts_of, estimated_work, planned_work
from cam_round.toolpath.workload import Work, check_work

STAGES = ("fitting", "offset and rounding", "motion", "leftover", "load")


def plan_job(
    name: str, drawing: Drawing, settings: Settings, begin: Callable[[str], None] = lambda _: None
) -> Job:
    """Plan one part. `begin` is told the name of each stage as it starts."""
    begin("fitting")
    pockets = fit_pockets(drawing.pockets, settings.tolerance * DRAWING_SHARE)
    _check(estimated_work(pockets, settings), drawing, settings)
    begin("offset and rounding")
    plan = plan_operations(pockets, settings)
    _check(planned_work(plan.operations, settings), drawing, settings)
    begin("motion")
    programs, motion_warnings = plan_motion(
        plan.operations, settings, _finishing(pockets, settings)
    )
    begin("leftover")
    leftover = find_leftover(pockets, plan, settings)
    begin("load")
    load, load_warnings = measure_load(pockets, plan, programs, settings)
    return Job(
        name=name,
        settings=settings,
        drawing=drawing,
        allowed=plan.allowed,
        operations=plan.operations,
        programs=programs,
        leftover=leftover,
        load=load,
        tight_spots=plan.tight_spots,
        warnings=(
            *drawing.warnings,
            *plan.warnings,
            *motion_warnings,
            *load_warnings,
            *post_warnings(settings.post, settings.coolant),
            *program_warnings(settings, programs),
        ),
    )


def _check(work: Work, drawing: Drawing, settings: Settings) -> None:
    left, bottom, right, top = drawing.box
    check_work(work, cuts_of(settings), max(right - left, top - bottom), settings.tabs)


def _finishing(pockets: Sequence[Pocket], settings: Settings) -> Operation | None:
    """What would cut the outlines without `leave`, if this run has to share its tabs with that."""
    if not (settings.tabs and settings.leave):
        return None
    walls_only = replace(settings, leave=0.0, clear=False, stepover=None)
    return plan_operations(pockets, walls_only).operations[-1]
