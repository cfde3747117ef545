"""The checks on options that depend on one another. Messages name the command-line options."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from typing import Any

from cam_round.errors import bad_setting
from cam_round.job.options import Option
from cam_round.job.posts import check_post

_MOST_DEPTH_PASSES = 10_000  # past this, a step-down is a typing error
_LEAST_STEPOVER = 0.001  # of the diameter; a smaller one is a typing error, and slow to plan
_ROUNDING = 1 + 1e-12  # converting units must not turn a tie into an excess


def check_together(values: Mapping[str, Any], options: Mapping[str, Option]) -> None:
    """Raise SettingsError unless the values, each valid alone, also fit one another."""
    _check_sizes(values)
    for key, option in options.items():
        # A value that is on by default may not have been given. Only the command can tell.
        if option.needs and values[key] and not option.default and not option.needs.is_met(values):
            raise option.unused(option.needs, options)
    first = values["tool_number"]
    tool_numbers = range(first, first + len(values["rest_tool_radii"]) + 1)
    check_post(values["post"], tool_numbers, values["program_number"], values["units"])


def _check_sizes(values: Mapping[str, Any]) -> None:
    radius, depth = values["tool_radius"], values["depth"]
    diameter, radii = 2 * radius, (radius, *values["rest_tool_radii"])
    for flag, width in ("stepover", values["stepover"]), ("radial-depth", values["radial_depth"]):
        if width and width > diameter * _ROUNDING:
            raise bad_setting(
                f"--{flag} {width:g} mm is more than the tool's diameter, {diameter:g} mm."
            )
    if (values["stepover"] or radius) * _ROUNDING < (least := diameter * _LEAST_STEPOVER):
        share = f"{_LEAST_STEPOVER:.1%} of the tool's diameter"
        raise bad_setting(f"--stepover must be at least {share}, {least:g} mm.")
    if (values["miter_limit"] or radius) * _ROUNDING < radius:
        raise bad_setting(
            "--miter-limit is a length from the corner, so it cannot be under the tool radius, "
            f"{radius:g} mm."
        )
    for larger, smaller in itertools.pairwise(radii):
        if smaller * _ROUNDING >= larger:
            raise bad_setting(
                f"--rest-tool-radius {smaller:g} mm is not smaller than the radius before it, "
                f"{larger:g} mm. Give the tools from large to small."
            )
    if (values["tab_height"] or 0) >= depth:
        raise bad_setting(f"--tab-height must be less than --depth, {depth:g} mm.")
    if depth > _MOST_DEPTH_PASSES * (values["step_down"] or radius) * min(radii) / radius:
        passes = f"over {_MOST_DEPTH_PASSES} passes"
        raise bad_setting(f"--step-down would take {passes} to reach --depth {depth:g} mm.")
