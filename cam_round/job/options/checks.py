"""The checks on options that depend on one another. Messages name the command-line options."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any

from cam_round.errors import SettingsError, bad_setting
from cam_round.job.options.declaration import Need, Option, Unset
from cam_round.job.tools import Tool

ADAPTIVE_STEPOVER = 0.2  # of the diameter
_MOST_DEPTH_PASSES = 10_000  # past this, a step-down is a typing error
_LEAST_STEPOVER = 0.001  # of the diameter; a smaller one is a typing error, and slow to plan
_LEAST_ENGAGEMENT = 10  # degrees: each pass then takes under 1 % of the diameter
_BELOW_THE_STOCK = 1.0  # mm that a pocket with a slug may go on, to be sure of getting through
_ROUNDING = 1 + 1e-12  # converting units must not turn a tie into an excess
_FOR_WALLS = (
    *("turn_radius", "miter", "leave", "radial_depth", "max_engagement", "edge_feed", "clear"),
    *("adaptive", "rest_tool_radii", "rest_tool_diameters", "rest_tools", "tight_spots"),
    *("finish", "relief", "slugs", "conventional"),
)
_WALLS = Need(("cut",), test=lambda v: v["cut"] in ("pocket", "part"), words="--cut pocket or part")


def unmet_need(option: Option, values: Mapping[str, Any]) -> Need | None:
    """What an option lacks among these values, so that it would do nothing."""
    needs = (_WALLS if option.key in _FOR_WALLS else None, option.needs)
    return next((need for need in needs if need and not need.is_met(values)), None)


def is_through(values: Mapping[str, Any]) -> bool:
    """Whether a cut reaches the underside. With no thickness given, only a part is taken to."""
    depth, thickness = values["depth"], values["thickness"]
    if values["cut"] in ("part", "drill") and isinstance(depth, Unset) and thickness:
        return True
    return bool(depth * _ROUNDING >= thickness if thickness else values["cut"] == "part")


def clears(values: Mapping[str, Any]) -> bool:
    """Whether a floor or a slug may be cleared."""
    return bool(values["clear"] or values["adaptive"] or values["slugs"] != "leave")


def engagement_limit(values: Mapping[str, Any]) -> float | None:
    """The degrees that bound clearing; None if it goes in plain rings."""
    limits = [values["max_engagement"]] if values["max_engagement"] and clears(values) else []
    if values["adaptive"] and (values["stepover"] or not limits):
        diameter = 2 * values["tool_radius"]
        share = values["stepover"] / diameter if values["stepover"] else ADAPTIVE_STEPOVER
        limits.append(math.degrees(math.acos(max(1 - 2 * share, -1))))
    return min(limits, default=None)


def check_cut(values: Mapping[str, Any], tools: Sequence[Tool], needs_depth: bool) -> None:
    """Raise SettingsError unless one cut's values, each valid alone, also fit one another."""
    for tool in tools:
        if tool.kind == "drill" and values["cut"] != "drill":
            raise bad_setting(
                f"{tool.label} is a drill, which cannot mill. Choose an end mill, or --cut drill."
            )
    if needs_depth and isinstance(values["depth"], Unset):
        other = ", or give the stock's thickness" if values["cut"] in ("part", "drill") else ""
        raise bad_setting(f"it has no depth. Give it one{other}.")
    _check_sizes(values, tools)
    _check_depths(values, tools)
    if (limit := engagement_limit(values) or 180) * _ROUNDING < _LEAST_ENGAGEMENT:
        remedy = "--max-engagement" if limit == values["max_engagement"] else "--stepover"
        raise SettingsError(
            "engagement-unreachable",
            f"clearing at {limit:.3g} degrees of engagement would take under 1 % of the tool's "
            f"width in a pass. Raise {remedy}, so that it is {_LEAST_ENGAGEMENT} degrees or more.",
        )


def _check_sizes(values: Mapping[str, Any], tools: Sequence[Tool]) -> None:
    radius, diameter = tools[0].radius, 2 * tools[0].radius
    for key in ("stepover", "radial_depth", "finish"):
        if values[key] and values[key] > diameter * _ROUNDING:
            given = f"--{key.replace('_', '-')} {values[key]:g} mm"
            raise bad_setting(f"{given} is more than the tool's diameter, {diameter:g} mm.")
    if (values["stepover"] or radius) * _ROUNDING < (least := diameter * _LEAST_STEPOVER):
        share = f"{_LEAST_STEPOVER:.1%} of the tool's diameter"
        raise bad_setting(f"--stepover must be at least {share}, {least:g} mm.")
    if (values["miter_limit"] or radius) * _ROUNDING < radius:
        raise bad_setting(
            "--miter-limit is a length from the corner, so it cannot be under the tool radius, "
            f"{radius:g} mm."
        )
    size, times = ("diameter", 2) if values["rest_tool_diameters"] else ("radius", 1)
    for larger, smaller in itertools.pairwise(tools):
        if smaller.radius * _ROUNDING >= larger.radius:
            found = (
                f"--rest-tool {smaller.name!r} is not smaller than {larger.label} before it"
                if smaller.name
                else f"--rest-tool-{size} {times * smaller.radius:g} mm is not smaller than the "
                f"{size} before it, {times * larger.radius:g} mm"
            )
            raise bad_setting(f"{found}. Give the tools from large to small.")


def _check_depths(values: Mapping[str, Any], tools: Sequence[Tool]) -> None:
    depth, thickness, radius = values["depth"], values["thickness"], tools[0].radius
    if (values["tab_height"] or 0) >= (underside := thickness or depth):
        flag = "--thickness" if thickness else "--depth"
        raise bad_setting(f"--tab-height must be less than {flag}, {underside:g} mm.")
    if thickness and (values["cut"] in ("pocket", "engrave") or values["by_layer"]):
        meant_through = values["slugs"] != "leave" or values["by_layer"]
        if depth > thickness * _ROUNDING + _BELOW_THE_STOCK * meant_through:
            remedy = "Check --thickness" if values["by_layer"] else "Lower the depth"
            raise bad_setting(
                f"a depth of {depth:g} mm is deeper than the stock, {thickness:g} mm, and would "
                f"cut into the bed. {remedy}."
            )
    steps = {"step-down": (values["step_down"] or radius) * tools[-1].radius / radius}
    for flag, step in (steps | {"peck": values["peck"] or depth}).items():
        if depth > _MOST_DEPTH_PASSES * step:
            passes = f"over {_MOST_DEPTH_PASSES} passes"
            raise bad_setting(f"--{flag} would take {passes} to reach --depth {depth:g} mm.")
