"""The checks on options that depend on one another. Messages name the command-line options."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

from cam_round.errors import SettingsError, bad_setting
from cam_round.job.options.declaration import Unset
from cam_round.job.options.job_options import UNIT_ROUNDING, JobOptions
from cam_round.job.tools import KIND_NAMES, Tool

ADAPTIVE_STEPOVER = 0.2  # of the diameter
_MOST_DEPTH_PASSES = 10_000  # past this, a step-down is a typing error
_LEAST_STEPOVER = 0.001  # of the diameter; a smaller one is a typing error, and slow to plan
_LEAST_ENGAGEMENT = 10  # degrees: each pass then takes under 1 % of the diameter
_MOST_OVERCUT = 0.5  # tool radii; the tool's centre must stay well on its side of the drawn wall
_BELOW_THE_STOCK = 1.0  # mm that a pocket with a slug may go on, to be sure of getting through


def engagement_limit(options: JobOptions, tool: Tool) -> float | None:
    """Return the most degrees of engagement in clearing, or None if it goes in plain rings."""
    limits = [options.max_engagement] if options.max_engagement and options.may_clear else []
    if options.adaptive and (options.stepover or not limits):
        share = options.stepover / (2 * tool.radius) if options.stepover else ADAPTIVE_STEPOVER
        limits.append(math.degrees(math.acos(max(1 - 2 * share, -1))))
    return min(limits, default=None)


def check_cut(options: JobOptions, tools: Sequence[Tool], needs_depth: bool) -> None:
    """Raise SettingsError unless one cut's values, each valid alone, also fit one another."""
    for tool in tools:
        if tool.only_plunges and options.cut != "drill":
            raise bad_setting(
                f"{tool.label} is a {KIND_NAMES[tool.kind]}, which cannot mill. Choose an end "
                "mill, or --cut drill."
            )
    if options.cut == "face":
        _check_facing(options, tools[0])
    elif needs_depth and isinstance(options.depth, Unset):
        other = ", or give the stock's thickness" if options.defaults_to_through else ""
        raise bad_setting(f"it has no depth. Give it one{other}.")
    _check_sizes(options, tools)
    _check_depths(options, tools)
    if (limit := engagement_limit(options, tools[0]) or 180) * UNIT_ROUNDING < _LEAST_ENGAGEMENT:
        remedy = "--max-engagement" if limit == options.max_engagement else "--stepover"
        raise SettingsError(
            "engagement-unreachable",
            f"clearing at {limit:.3g} degrees of engagement would take under 1 % of the tool's "
            f"width in a pass. Raise {remedy}, so that it is {_LEAST_ENGAGEMENT} degrees or more.",
        )


def _check_facing(options: JobOptions, tool: Tool) -> None:
    if not options.top_allowance:
        raise bad_setting(
            "--cut face needs --top-allowance, which is how much it takes off. The face ends at "
            "Z0, so set Z0 that far below the top of the stock, and give it no depth."
        )
    if options.nest:
        raise bad_setting("--nest cannot face its sheets. Face them first, in a job of their own.")
    if tool.kind != "endmill":
        raise bad_setting(f"{tool.label} cannot cut a flat face. Choose an end mill.")
    if options.top_allowance > _MOST_DEPTH_PASSES * (options.step_down or tool.radius):
        raise bad_setting(f"--step-down would take over {_MOST_DEPTH_PASSES} passes to face.")


def _check_sizes(options: JobOptions, tools: Sequence[Tool]) -> None:
    radius, diameter = tools[0].radius, 2 * tools[0].radius
    widths = {
        "--stepover": options.stepover,
        "--radial-depth": options.radial_depth,
        "--finish": options.finish,
    }
    for flag, width in widths.items():
        if width and width > diameter * UNIT_ROUNDING:
            given = f"{flag} {width:g} mm"
            raise bad_setting(f"{given} is more than the tool's diameter, {diameter:g} mm.")
    if (options.stepover or radius) * UNIT_ROUNDING < (least := diameter * _LEAST_STEPOVER):
        share = f"{_LEAST_STEPOVER:.1%} of the tool's diameter"
        raise bad_setting(f"--stepover must be at least {share}, {least:g} mm.")
    if (options.miter_limit or radius) * UNIT_ROUNDING < radius:
        raise bad_setting(
            "--miter-limit is a length from the corner, so it cannot be under the tool radius, "
            f"{radius:g} mm."
        )
    if options.leave < -_MOST_OVERCUT * tools[-1].radius:
        raise bad_setting(
            f"--leave {options.leave:g} mm cuts further past the wall than {tools[-1].label} "
            f"can, which is {_MOST_OVERCUT * tools[-1].radius:g} mm. Change the drawing instead."
        )
    size, times = ("diameter", 2) if options.rest_tool_diameters else ("radius", 1)
    for larger, smaller in itertools.pairwise(tools):
        if smaller.radius * UNIT_ROUNDING >= larger.radius:
            found = (
                f"--rest-tool {smaller.name!r} is not smaller than {larger.label} before it"
                if smaller.name
                else f"--rest-tool-{size} {times * smaller.radius:g} mm is not smaller than the "
                f"{size} before it, {times * larger.radius:g} mm"
            )
            raise bad_setting(f"{found}. Give the tools from large to small.")


def _check_depths(options: JobOptions, tools: Sequence[Tool]) -> None:
    depth, thickness, radius = options.depth, options.thickness, tools[0].radius
    if (options.tab_height or 0) >= (underside := thickness or depth):
        flag = "--thickness" if thickness else "--depth"
        raise bad_setting(f"--tab-height must be less than {flag}, {underside:g} mm.")
    if thickness and (options.cut in ("pocket", "engrave") or options.by_layer):
        meant_through = options.slugs != "leave" or options.by_layer
        if depth > thickness * UNIT_ROUNDING + _BELOW_THE_STOCK * meant_through:
            remedy = "Check --thickness" if options.by_layer else "Lower the depth"
            raise bad_setting(
                f"a depth of {depth:g} mm is deeper than the stock, {thickness:g} mm, and would "
                f"cut into the bed. {remedy}."
            )
    steps = {"step-down": (options.step_down or radius) * tools[-1].radius / radius}
    for flag, step in (steps | {"peck": options.peck or depth}).items():
        if depth > _MOST_DEPTH_PASSES * step:
            passes = f"over {_MOST_DEPTH_PASSES} passes"
            raise bad_setting(f"--{flag} would take {passes} to reach --depth {depth:g} mm.")
