"""The tools of an Autodesk Fusion library."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from cam_round.tool_libraries.model import (
    LeftOut,
    LibraryTool,
    Preset,
    UnusableToolError,
    positive,
    table_in,
    whole,
)

_KINDS = {
    "flat end mill": "endmill",
    "drill": "drill",
    "chamfer mill": "vbit",
    "spot drill": "spot",
    "tap right hand": "tap",
    "reamer": "reamer",
}
_UNITS = {"millimeters": 1.0, "inches": 25.4}


def fusion_tools(entries: Sequence[Any]) -> list[LibraryTool | LeftOut]:
    """Return a tool, or the reason why there is none, for each entry of a library's `data`."""
    found: list[LibraryTool | LeftOut] = []
    for position, entry in enumerate(entries, 1):
        table = entry if isinstance(entry, Mapping) else {}
        title = str(table.get("description") or "").strip()
        title = title or f"{table.get('type') or 'entry'} {position}"
        try:
            found.append(_tool(table, title))
        except UnusableToolError as error:
            found.append(LeftOut(title, str(error)))
    return found


def _tool(entry: Mapping[str, Any], title: str) -> LibraryTool:
    shape, geometry = str(entry.get("type") or ""), table_in(entry, "geometry")
    if shape == "bull nose end mill" and geometry.get("RE") == 0:
        shape = "flat end mill"
    if not shape:
        raise UnusableToolError("it has no type")
    if not (kind := _KINDS.get(shape)):
        raise UnusableToolError(f"camround does not cut with a {shape}")
    if geometry.get("HAND") is False:
        raise UnusableToolError("it cuts left-handed, and camround turns the spindle clockwise")
    if not (scale := _UNITS.get(str(entry.get("unit")))):
        raise UnusableToolError("its unit is neither millimeters nor inches")
    if not (diameter := positive(geometry.get("DC"), scale)):
        raise UnusableToolError("it has no diameter")
    start_values = table_in(entry, "start-values")
    presets = start_values.get("presets", [start_values.get("*")])
    return LibraryTool(
        title=title,
        kind=kind,
        diameter=diameter,
        number=whole(table_in(entry, "post-process").get("number")),
        flutes=whole(geometry.get("NOF")),
        flute_length=positive(geometry.get("LCF"), scale),
        stick_out=positive(geometry.get("LB"), scale),
        # A chamfer mill's taper is measured from its axis.
        angle=positive(geometry.get("TA"), 2) if kind == "vbit" else positive(geometry.get("SIG")),
        tip_diameter=positive(geometry.get("tip-diameter"), scale),
        pitch=positive(geometry.get("TP"), scale),
        presets=tuple(
            _preset(preset, scale)
            for preset in (presets if isinstance(presets, list) else ())
            if isinstance(preset, Mapping)
        ),
    )


def _preset(values: Mapping[str, Any], scale: float) -> Preset:
    def if_used(key: str) -> float | None:
        return positive(values.get(key), scale) if values.get(f"use-{key}") else None

    return Preset(
        name=str(values.get("name") or ""),
        rpm=positive(values.get("n")),
        feed=positive(values.get("v_f"), scale),
        plunge_feed=positive(values.get("v_f_plunge"), scale),
        step_down=if_used("stepdown"),
        stepover=if_used("stepover"),
        ramp_angle=positive(values.get("ramp-angle")),
    )
