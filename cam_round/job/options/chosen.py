"""The feeds and speeds that the material calls for, given the options of one tool in one cut."""

from __future__ import annotations

import math

from cam_round.job.cutting.choice import ChosenValues, CutFacts, GivenValues, ToolFacts, choose
from cam_round.job.machines import machine_named
from cam_round.job.materials import material_named
from cam_round.job.options.checks import engagement_limit
from cam_round.job.options.declaration import Unset
from cam_round.job.options.job_options import JobOptions
from cam_round.job.tools import Tool


def chosen_values(options: JobOptions, tool: Tool, stepover: float) -> ChosenValues | None:
    """Return the values in force for a tool, or None if the job names no material."""
    if not options.material:
        return None
    drills = options.cut == "drill" and tool.kind != "vbit"  # A V-bit may chamfer the holes.
    given = GivenValues(
        rpm=_if_given(options.rpm),
        feed=None if drills else _if_given(options.feed),  # Drilling uses the plunge feed.
        plunge_feed=options.plunge_feed,
        step_down=options.step_down,
        ramp_angle=_if_given(options.ramp_angle),
    )
    # A tool that is given by size only to drill may be a drill or an end mill. The gentle values
    # of a spot drill suit both.
    either = drills and not tool.name and not options.lists_operations
    facts = ToolFacts(
        kind="spot" if either else tool.kind,
        diameter=2 * tool.radius,
        flutes=options.flutes,
        flute_length=tool.flute_length,
        stick_out=tool.stick_out,
        angle=tool.angle,
        tip_diameter=2 * tool.tip_radius,
        pitch=tool.pitch,
    )
    material = material_named(options.material, options.materials)
    machine = machine_named(options.machine, options.machines).limits
    return choose(material, machine, facts, _cut_facts(options, tool, stepover), given)


def _if_given(value: float) -> float | None:
    return None if isinstance(value, Unset) else value


def _cut_facts(options: JobOptions, tool: Tool, stepover: float) -> CutFacts:
    cut = CutFacts("slot", options.depth_of_cut, stepover, options.constant_feed)
    if tool.kind == "vbit":  # In a carving or a chamfer, it may cut with all of its cone.
        return cut if options.cut == "engrave" else cut._replace(depth=tool.tip)
    if options.cut == "face":  # Its load is not measured, so it gets one feed that is always safe.
        return CutFacts("face", options.top_allowance or 0.0, stepover, constant_feed=True)
    if options.cut == "drill":
        return cut._replace(style="plunge")
    # A part's outline is a slot, even where its holes are cleared.
    if options.cut == "part" or not options.clear:
        return cut
    if limit := engagement_limit(options, tool):
        width = tool.radius * (1 - math.cos(math.radians(limit)))
        return cut._replace(style="bounded", stepover=width)
    return cut._replace(style="rings")
