"""Which V-bit and which floor tool a cut uses, and the checks on their options."""

from __future__ import annotations

from cam_round.errors import bad_setting
from cam_round.job.options.declaration import Unset
from cam_round.job.options.job_options import UNIT_ROUNDING, JobOptions
from cam_round.job.options.toolbox import Toolbox
from cam_round.job.tools import Tool

_FINEST_TOLERANCE = 0.001  # mm; the points that find a medial axis grow in number without bound


def floor_tool_of(options: JobOptions, v_bit: Tool, toolbox: Toolbox) -> Tool | None:
    """Return the end mill that clears a carving's flat floor, if there is one."""
    if options.floor_tool and options.floor_tool_diameter:
        raise bad_setting("give --floor-tool or --floor-tool-diameter, not both.")
    if options.floor_tool_diameter:
        return toolbox.following(options.floor_tool_diameter / 2, v_bit)
    tool = toolbox.named(options.floor_tool) if options.floor_tool else None
    if tool and tool.kind != "endmill":
        raise bad_setting(f"{tool.label} cannot cut a flat floor. Give --floor-tool an end mill.")
    return tool


def chamfer_tool_of(options: JobOptions, toolbox: Toolbox) -> Tool | None:
    """Return the V-bit that breaks a cut's edges, if that is asked for."""
    if not options.chamfer:
        return None
    names = [options.chamfer_tool] if options.chamfer_tool else [x.name for x in toolbox.v_bits]
    if len(names) != 1:
        remedy = (
            f"Choose one with --chamfer-tool: {', '.join(map(repr, names))}."
            if names
            else 'Describe one under [tools] in the config file, with kind = "vbit" and an angle.'
        )
        raise bad_setting(f"--chamfer needs a V-bit. {remedy}")
    tool = toolbox.named(names[0])
    check_chamfer(options.chamfer, tool)
    return tool


def check_chamfer(width: float, tool: Tool) -> None:
    """Raise SettingsError unless a tool can cut a chamfer of a width."""
    if tool.kind != "vbit":
        raise bad_setting(f"{tool.label} cannot cut a chamfer. Give --chamfer-tool a V-bit.")
    if width > (widest := tool.radius - tool.tip_radius) * UNIT_ROUNDING:
        raise bad_setting(
            f"a chamfer of {width:g} mm is wider than the cone of {tool.label}, which is "
            f"{widest:g} mm. Use a larger V-bit or a smaller chamfer."
        )


def inlay_depth(options: JobOptions) -> float:
    """Return the depth of a cut's floor, which an inlay's gap adds to."""
    return (
        options.depth
        + {"none": 0.0, "pocket": options.glue_gap, "plug": options.saw_gap}[options.inlay]
    )


def check_pointed(options: JobOptions, tools: list[Tool]) -> None:
    """Raise SettingsError unless a cut's tools and depths suit its kind."""
    for tool in tools:
        if tool.kind == "vbit" and options.follows_walls:
            raise bad_setting(
                f"{tool.label} is a V-bit, which cannot cut upright walls. Choose an end mill, or "
                "--cut vcarve or engrave."
            )
    tool, depth = tools[0], inlay_depth(options)
    if options.cut == "vcarve" and tool.kind != "vbit":
        raise bad_setting(
            f"--cut vcarve needs a V-bit, and {tool.label} is none. Give --tool-angle, or a tool "
            'with kind = "vbit" and an angle.'
        )
    if options.cut == "vcarve" and options.tolerance < _FINEST_TOLERANCE:
        raise bad_setting(f"--cut vcarve needs a --tolerance of {_FINEST_TOLERANCE} mm or more.")
    if options.inlay == "none":
        return
    if isinstance(options.depth, Unset):
        raise bad_setting("--inlay needs --depth, which must be the same for both halves.")
    if options.thickness and depth * UNIT_ROUNDING >= options.thickness:
        raise bad_setting(
            f"with its gap, the inlay's {options.inlay} is {depth:g} mm deep, and would go through "
            f"the stock of {options.thickness:g} mm. Lower --depth or the gap."
        )
