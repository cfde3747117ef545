"""The tools of FreeCAD's CAM workbench, of which each has a file of its own."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from pathlib import PureWindowsPath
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
    "endmill": "endmill",
    "drill": "drill",
    "vbit": "vbit",
    "chamfer": "vbit",
    "tap": "tap",
    "reamer": "reamer",
}
_LENGTHS = {"": 1, "mm": 1, "cm": 10, "m": 1000, "µm": 1e-3, "μm": 1e-3, "um": 1e-3}
_LENGTHS |= {"in": 25.4, '"': 25.4, "thou": 0.0254, "mil": 0.0254}
_ANGLES = {"": 1.0, "°": 1.0, "deg": 1.0}
_FEEDS = {"": 1, "mm/min": 1, "mm/s": 60, "in/min": 25.4}
_COUNTS = {"": 1.0, "rpm": 1.0}
_AMOUNT = re.compile(r"\s*([0-9]{0,12}[.,]?[0-9]{1,20})\s*(\S*)\s*")
_SAME_ANGLE = 2.0  # degrees


def freecad_tool(bit: Mapping[str, Any], name: str, number: int | None) -> LibraryTool | LeftOut:
    """Return the tool in the content of a .fctb file, or the reason why there is none."""
    title = str(bit.get("name") or "").strip() or name
    try:
        return _tool(bit, title, number)
    except UnusableToolError as error:
        return LeftOut(title, str(error))


def _tool(bit: Mapping[str, Any], title: str, number: int | None) -> LibraryTool:
    sizes, extras = table_in(bit, "parameter"), table_in(bit, "attribute")
    shape = str(bit.get("shape-type") or PureWindowsPath(str(bit.get("shape") or "")).stem).lower()
    if not shape:
        raise UnusableToolError("it has no shape")
    if not (kind := _KINDS.get(shape.replace("-", ""))):
        raise UnusableToolError(f"camround does not cut with the shape {shape!r}")
    if sizes.get("SpindleDirection") == "Reverse":
        raise UnusableToolError("it cuts left-handed, and camround turns the spindle clockwise")
    if not (diameter := _amount(sizes, "Diameter", _LENGTHS)):
        raise UnusableToolError("it has no diameter")
    height = _amount(sizes, "CuttingEdgeHeight", _LENGTHS)
    angle = _amount(sizes, "CuttingEdgeAngle" if kind == "vbit" else "TipAngle", _ANGLES)
    tip = _amount(sizes, "TipDiameter", _LENGTHS)
    if shape == "chamfer" and angle and height:
        drawn = 2 * math.degrees(math.atan2((diameter - (tip or 0)) / 2, height))
        if abs(drawn - angle) > _SAME_ANGLE:
            raise UnusableToolError(
                f"its angle is {angle:g} degrees, but its sizes give {drawn:.0f}"
            )
    preset = Preset(
        name=title,
        rpm=_amount(extras, "spindleSpeed", _COUNTS),
        feed=_amount(extras, "cutting_feedrate", _FEEDS),
        plunge_feed=_amount(extras, "plunge_feedrate", _FEEDS),
        step_down=_amount(extras, "stepdown", _LENGTHS),
        ramp_angle=_amount(extras, "rampAngle", _ANGLES),
    )
    return LibraryTool(
        title=title,
        kind=kind,
        diameter=diameter,
        number=number,
        flutes=whole(_amount(sizes, "Flutes", _COUNTS)),
        # A V-bit's height is that of the upright edge above its cone.
        flute_length=None if kind == "vbit" else height,
        stick_out=_amount(extras, "btl-stickout", _LENGTHS),
        angle=angle,
        tip_diameter=tip,
        pitch=_amount(sizes, "Pitch", _LENGTHS),
        presets=(preset,) if any(preset[1:]) else (),
    )


def _amount(table: Mapping[str, Any], key: str, units: Mapping[str, float]) -> float | None:
    """Return a value such as "20,5 mm" in the first of its units. Zero means that it is unknown."""
    value = table.get(key)
    if not isinstance(value, str):
        return positive(value)
    if value.strip() in ("", "None"):
        return None
    if not (form := _AMOUNT.fullmatch(value)) or form[2] not in units:
        raise UnusableToolError(f"its {key} of {value[:40]!r} cannot be read")
    return positive(float(form[1].replace(",", ".")), units[form[2]])
