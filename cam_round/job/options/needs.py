"""What each option needs from the others. Without that, it would be ignored in silence."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import NamedTuple

from cam_round.errors import SettingsError
from cam_round.job.options.job_options import JOB_OPTIONS, JobOptions


class Need(NamedTuple):
    """A need is a condition without which some options do nothing."""

    keys: tuple[str, ...]  # These options have the need.
    is_met: Callable[[JobOptions], object]
    words: str  # This completes "--flag does nothing without ...".
    # Setting one of these in a stronger source, such as a flag, drops the option from a weaker one.
    switches: tuple[str, ...]
    standing: bool = True  # A config file may hold the option for the jobs that meet the need.

    def refusal(self, key: str) -> SettingsError:
        """Return the refusal for an option that was given although this need is not met."""
        message = f"--{JOB_OPTIONS[key].name} does nothing without {self.words}."
        return SettingsError("unused-option", message)


def _has_rest_tools(options: JobOptions) -> bool:
    return bool(options.rest_tool_radii or options.rest_tool_diameters or options.rest_tools)


def _has_floor_tool(options: JobOptions) -> bool:
    return options.cut == "vcarve" and bool(options.floor_tool or options.floor_tool_diameter)


NEEDS = (
    Need(
        (
            *("turn_radius", "miter", "leave", "radial_depth", "max_engagement", "edge_feed"),
            *("clear", "adaptive", "rest_tool_radii", "rest_tool_diameters", "rest_tools"),
            *("tight_spots", "finish", "relief", "slugs", "conventional"),
            *("finish_feed", "spring_passes", "compensation"),
        ),
        lambda options: options.follows_walls,
        "--cut pocket or part",
        switches=("cut",),
    ),
    Need(
        ("finish_feed", "spring_passes"),
        lambda options: options.finish or options.compensation != "off",
        "--finish",
        switches=("finish", "compensation"),
    ),
    Need(("miter_limit",), lambda options: options.miter, "--miter", switches=("miter",)),
    Need(
        ("max_engagement",),
        lambda options: options.radial_depth or options.may_clear,
        "--radial-depth or --clear",
        switches=("radial_depth", "clear", "adaptive"),
        standing=False,
    ),
    Need(
        ("slugs",),
        lambda options: options.goes_through,
        "a cut that goes through: --cut part, or a --depth that reaches --thickness",
        switches=("cut", "depth", "thickness"),
    ),
    Need(
        ("stepover",),
        lambda options: (
            options.cut == "face"
            or options.may_clear
            or _has_rest_tools(options)
            or _has_floor_tool(options)
        ),
        "--clear or --rest-tool-radius, --adaptive or --slugs",
        switches=(
            *("clear", "adaptive", "slugs"),
            *("rest_tool_radii", "rest_tool_diameters", "rest_tools"),
        ),
    ),
    Need(
        ("tabs",),
        lambda options: options.cut == "part",
        "--cut part",
        switches=("cut",),
        standing=False,
    ),
    Need(
        ("tab_width", "tab_height"),
        lambda options: options.tabs or options.slugs in ("tab", "auto"),
        "--tabs, or --slugs tab or auto",
        switches=("tabs", "slugs"),
    ),
    Need(
        ("constant_feed",), lambda options: options.material, "--material", switches=("material",)
    ),
    Need(("peck",), lambda options: options.cut == "drill", "--cut drill", switches=("cut",)),
    Need(
        ("ramp_angle",),
        lambda options: options.entry == "ramp",
        "--entry ramp",
        switches=("entry",),
    ),
    Need(
        ("tool_angle",),
        lambda options: not options.tool,
        "a tool that is given by its size",
        switches=("tool",),
    ),
    Need(
        ("tip_diameter",),
        lambda options: options.tool_angle,
        "--tool-angle",
        switches=("tool_angle", "tool"),
    ),
    Need(
        ("floor_tool", "floor_tool_diameter"),
        lambda options: options.cut == "vcarve",
        "--cut vcarve",
        switches=("cut",),
    ),
    Need(
        ("inlay",),
        lambda options: options.cut in ("pocket", "vcarve") and not options.by_layer,
        "--cut pocket or vcarve",
        switches=("cut",),
        standing=False,
    ),
    Need(
        ("glue_gap", "saw_gap"),
        lambda options: options.inlay != "none",
        "--inlay",
        switches=("inlay",),
    ),
    Need(
        ("chamfer",),
        lambda options: options.follows_walls or options.cut == "drill",
        "--cut pocket, part or drill",
        switches=("cut",),
    ),
    Need(
        ("chamfer_tool",),
        lambda options: options.chamfer or options.by_layer,
        "--chamfer",
        switches=("chamfer",),
    ),
)


def unmet_need(key: str, options: JobOptions) -> Need | None:
    """Return the first need of an option that these options do not meet, if there is one."""
    return next((need for need in _needs_of(key) if not need.is_met(options)), None)


@functools.cache
def _needs_of(key: str) -> tuple[Need, ...]:
    return tuple(need for need in NEEDS if key in need.keys)
