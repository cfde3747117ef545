"""The stages in order: drawing, offset, rounding, toolpath, output."""

from __future__ import annotations

from collections.abc import Callable

from cam_round.drawing.model import Drawing
from cam_round.geometry.fitting import fit_pockets
from cam_round.geometry.tolerances import DRAWING_SHARE
from cam_round.job import Job
from cam_round.output.posts import post_warnings
from cam_round.settings import Settings
from cam_round.toolpath.engagement import measure_load
from cam_round.toolpath.leftover import find_leftover
from cam_round.toolpath.motion import plan_motion
from cam_round.toolpath.operations import plan_operations

STAGES = ("fitting", "offset and rounding", "motion", "leftover", "load")


def plan_job(
    name: str, drawing: Drawing, settings: Settings, begin: Callable[[str], None] = lambda _: None
) -> Job:
    """Plan one part. `begin` is told the name of each stage as it starts."""
    begin("fitting")
    pockets = fit_pockets(drawing.pockets, settings.tolerance * DRAWING_SHARE)
    begin("offset and rounding")
    plan = plan_operations(pockets, settings)
    begin("motion")
    programs, motion_warnings = plan_motion(plan.operations, settings)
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
        ),
    )
