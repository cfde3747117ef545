"""What spot drills, taps and reamers ask of a cut's options."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from cam_round.errors import bad_setting
from cam_round.job.options.declaration import Unset
from cam_round.job.options.job_options import JOB_OPTIONS, JobOptions
from cam_round.job.tools import KIND_NAMES, Tool

_COARSEST_PITCH = 0.4  # diameters; more is most likely a count of threads to the inch
_UNUSED = {
    "tap": ("feed", "plunge_feed", "peck"),
    "reamer": ("peck",),
    "spot": ("chamfer",),
}


def check_hole_tool(table: Mapping[str, Any], label: str) -> None:
    """Raise SettingsError unless a tool's table has a pitch if, and only if, it is a tap."""
    pitch, is_tap = table.get("pitch"), table.get("kind") == "tap"
    if is_tap and not pitch:
        raise bad_setting(f'{label} is a tap, and has no pitch. Give it: 0.8, or "1/20in".')
    if pitch and not is_tap:
        raise bad_setting(f'{label}: only a tap has a pitch. Add kind = "tap".')
    if pitch and pitch > _COARSEST_PITCH * 2 * table["tool_radius"]:
        raise bad_setting(
            f"{label}: a pitch of {pitch:g} mm is too coarse for its diameter. The pitch is a "
            'length, so write 20 threads to the inch as "1/20in".'
        )


def for_hole_tool(options: JobOptions, tool: Tool, own: Mapping[str, Any]) -> JobOptions:
    """Return a cut's options as a spot drill, a tap or a reamer takes them.

    `own` is what the tool and its operation set. In a list of operations, the job's own feed and
    speed are an end mill's, so they are not handed to these tools.
    """
    if tool.kind not in _UNUSED or options.cut != "drill":
        return options
    for key in filter(own.get, _UNUSED[tool.kind]):
        reason = "its feed is its pitch times its rpm" if "feed" in key else "it has no use for it"
        raise bad_setting(
            f"{tool.label} is a {KIND_NAMES[tool.kind]}, and {reason}. Leave out "
            f"{JOB_OPTIONS[key].name}."
        )

    if options.lists_operations:
        inherited = {"feed", "rpm"} - {key for key in own if own[key]}
        options = replace(options, **{key: JOB_OPTIONS[key].default for key in inherited})
    if tool.kind == "spot" and isinstance(options.depth, Unset):
        raise bad_setting(f"{tool.label} is a spot drill, and has no depth. Give that of its tip.")
    if tool.follows_a_hole and isinstance(options.rpm, Unset) and not options.material:
        raise bad_setting(
            f"{tool.label} has no rpm, and an end mill's would ruin a {tool.kind}. Give it one, "
            "or give --material."
        )
    has_plunge_feed = own.get("plunge_feed") if own.get("feed") else options.plunge_feed
    if not (isinstance(options.feed, Unset) or has_plunge_feed or tool.pitch):
        options = replace(options, plunge_feed=options.feed)
    return replace(options, chamfer=None) if tool.kind == "spot" else options
