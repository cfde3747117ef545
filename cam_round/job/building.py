"""How each kind of operation, with its steps, is built from the merged options of one cut."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Literal

from cam_round.job.hole_tools import lead_length
from cam_round.job.operations import (
    Drill,
    Drilling,
    Engrave,
    Engraving,
    FaceTop,
    Facing,
    Finish,
    Milling,
    MillingStep,
    Rest,
    Rough,
    Selection,
    Tabs,
    WallOptions,
)
from cam_round.job.options.checks import engagement_limit
from cam_round.job.options.defaults import TAB_SHARE, ToolRun
from cam_round.job.options.job_options import JobOptions
from cam_round.job.options.merge import MergedCut
from cam_round.job.tools import CuttingData
from cam_round.job.wear import largest_wear

_THICKEST_SKIN = 1.0  # mm


def build_engrave(cut: MergedCut, name: str) -> Engrave:
    """Return the operation that runs the tool's centre along the cut's lines."""
    run = cut.first_run()
    return Engrave(
        name=name,
        selection=selection_of(run.options, "lines"),
        depth=run.options.depth_of_cut,
        through=run.options.goes_through,
        steps=(Engraving(name=name, tool=run.tool, cutting=cutting_data(run)),),
    )


def build_face(cut: MergedCut, name: str) -> FaceTop:
    """Return the operation that takes off the stock above Z0."""
    run = cut.first_run()
    assert run.options.top_allowance
    step = Facing(name=name, tool=run.tool, cutting=cutting_data(run), stepover=run.stepover)
    return FaceTop(
        name=name,
        selection=selection_of(run.options, "lines"),
        depth=0.0,
        steps=(step,),
        allowance=run.options.top_allowance,
    )


def build_drill(cut: MergedCut, name: str, only_drills: bool) -> Drill:
    """Return the operation that plunges at the cut's holes.

    A tool that has no name and `only_drills` may be a drill or an end mill. So it pecks as an end
    mill must, and goes through as deep as a drill must.
    """
    run = cut.first_run()
    options, tool, depth = run.options, run.tool, run.options.depth
    if options.goes_through:
        may_be_a_drill = only_drills and not tool.name and tool.kind == "endmill"
        tip = lead_length(replace(tool, kind="drill") if may_be_a_drill else tool)
        depth = max(depth, options.underside + options.breakthrough + tip)
    peck = options.peck or (run.step_down if tool.kind == "endmill" else None)
    peck = peck if peck and peck < depth and not tool.follows_a_hole else None
    cutting = cutting_data(run)
    if tool.pitch:  # The speed is written as a whole number, and the feed must match that.
        rpm = max(round(cutting.rpm), 1)
        cutting = replace(cutting, rpm=rpm, plunge_feed=tool.pitch * rpm)
    return Drill(
        name=name,
        selection=selection_of(options, "holes"),
        depth=depth,
        through=options.goes_through,
        steps=(Drilling(name=name, tool=tool, cutting=cutting, peck=peck),),
        underside=options.thickness or math.inf,
    )


def build_milling(kind: type[Milling], cut: MergedCut, name: str) -> Milling:
    """Return a pocket or a profile, with the first tool, its finishing pass and each rest tool."""
    run = cut.first_run()
    options = run.options
    steps = (*_first_tool_steps(run, name), *(_rest_step(rest, name) for rest in cut.rest_runs()))
    step_downs = (step.cutting.step_down for step in steps)
    skin = min(_THICKEST_SKIN, TAB_SHARE * options.underside, *step_downs)
    held_by_skin = kind.cuts_out and options.goes_through and not options.tabs and len(steps) > 1
    return kind(
        name=name,
        selection=selection_of(options, "loops"),
        depth=options.depth_of_cut,
        through=options.goes_through,
        steps=steps,
        tabs=Tabs(options.tabs, run.tab_width, run.tab_height, run.tab_height - options.underside),
        engagement_limit=engagement_limit(options, run.tool),
        slugs=options.slugs,
        skin_top=skin - options.underside if held_by_skin else None,
        relief=options.relief,
        clear=options.clear,
    )


def _first_tool_steps(run: ToolRun, name: str) -> tuple[MillingStep, ...]:
    tool, cutting, wall = run.tool, cutting_data(run), _wall_options(run)
    if not run.options.finish:
        return (Rough(name=name, tool=tool, cutting=cutting, wall=wall, stepover=run.stepover),)
    rough = Rough(
        name=f"{name}, rough",
        tool=tool,
        cutting=cutting,
        wall=replace(wall, leave=wall.leave + run.options.finish, wear=0.0),
        stepover=run.stepover,
    )
    if feed := run.options.finish_feed:
        limits = cutting.limits and replace(cutting.limits, pacing="given")
        cutting = replace(cutting, feed=feed, edge_feed=True, limits=limits)
    finish = Finish(
        name=f"{name}, finish",
        tool=tool,
        cutting=cutting,
        wall=wall,
        stepover=run.stepover,
        spring_passes=run.options.spring_passes,
        pass_depth=tool.flute_length or run.options.depth_of_cut,
    )
    return rough, finish


def _rest_step(run: ToolRun, name: str) -> Rest:
    return Rest(
        name=name and f"{name}, rest with {run.tool.name or f'T{run.tool.number}'}",
        tool=run.tool,
        cutting=cutting_data(run),
        wall=_wall_options(run),
        stepover=run.stepover,
    )


def selection_of(options: JobOptions, takes: Literal["loops", "lines", "holes"]) -> Selection:
    """Return the part of a drawing that a cut takes."""
    skipped = (*options.skip_layers, *options.clamp_layers)
    return Selection(options.layers, skipped, takes, optional=options.lists_operations)


def cutting_data(run: ToolRun) -> CuttingData:
    """Return the feeds and speeds of one tool in one cut."""
    options = run.options
    return CuttingData(
        feed=options.feed,
        plunge_feed=run.plunge_feed,
        link_feed=run.link_feed,
        rpm=options.rpm,
        step_down=run.step_down,
        coolant=options.coolant,
        edge_feed=options.edge_feed,
        ramp_angle=options.ramp_angle if options.entry == "ramp" else None,
        flutes=options.flutes,
        limits=run.limits,
    )


def _wall_options(run: ToolRun) -> WallOptions:
    options = run.options
    return WallOptions(
        turn=run.turn,
        leave=options.leave,
        miter_limit=run.miter_limit if options.miter else None,
        conventional=options.conventional,
        cuts_tight_spots=options.tight_spots == "slow",
        radial_depth=options.radial_depth,
        max_engagement=options.max_engagement,
        wear=largest_wear(run),
    )
