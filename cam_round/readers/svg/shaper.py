"""This module turns the cuts that a file for the Shaper Origin asks for into names of layers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from cam_round.drawing.limits import FINEST_FEATURE
from cam_round.geometry.path import Path, joints
from cam_round.geometry.segment import dot
from cam_round.readers.contours import closed_loop
from cam_round.readers.svg.styles import Paint
from cam_round.readers.svg.values import INCHES_PER_UNIT, split_length
from cam_round.text import trimmed
from cam_round.units import MM_PER_UNIT

GUIDE_LAYER = "Shaper guides"
_LAYER_BY_CUT = {
    "outside": "CUT_OUTSIDE",
    "inside": "CUT_INSIDE",
    "pocket": "POCKET",
    "online": "ENGRAVE",
}
_SQUARE = 0.01  # radians by which a right angle may be off
_BLACK = 40  # No channel of black is brighter, out of 255.
_GREY = 24  # The channels of a grey differ by no more.


def cut_type(attributes: Mapping[str, str], fill: Paint | None, stroke: Paint | None) -> str | None:
    """Return the cutType that a shape states, or else the one that Shaper gives to its colours."""
    if stated := attributes.get("cutType"):
        return stated.lower()
    inner, edge = _shade(fill), _shade(stroke)
    if "blue" in (inner, edge):
        return "guide"
    if inner == "white":
        return "inside" if edge == "black" else None
    if not fill:
        return "online" if edge == "grey" else None
    return {"black": "outside", "grey": "pocket"}.get(inner)


def layer_for(cut: str, attributes: Mapping[str, str]) -> str:
    """Return a layer name that --by-layer understands, or raise ValueError for a bad attribute."""
    if cut == "guide":
        return GUIDE_LAYER
    if cut not in _LAYER_BY_CUT:
        raise ValueError(f"the cutType {cut[:30]!r}")
    if not (text := attributes.get("cutDepth")):
        return _LAYER_BY_CUT[cut]
    number, unit = split_length(text)
    if unit not in INCHES_PER_UNIT or number <= 0:
        raise ValueError(
            f"the cutDepth {text[:30]!r}, which must be a depth with a unit, as in 6mm"
        )
    return (
        f"{_LAYER_BY_CUT[cut]}_{trimmed(number * INCHES_PER_UNIT[unit] * MM_PER_UNIT['in'], 4)}MM"
    )


def has_offset(attributes: Mapping[str, str]) -> bool:
    """Return whether a shape asks to be cut off its line."""
    return any(digit in attributes.get("cutOffset", "") for digit in "123456789")


def is_anchor(fill: Paint | None, paths: Sequence[Path]) -> bool:
    """Return whether a shape is the red right-angled triangle that marks a design's origin."""
    if not (fill and fill.colour == "#ff0000" and len(paths) == 1):
        return False
    sides = [side for side in closed_loop(paths[0]) if side.length > FINEST_FEATURE]
    is_triangle = len(sides) == 3 and not any(side.curvature for side in sides)
    return is_triangle and any(
        abs(dot(one.tangent, other.tangent)) < _SQUARE for one, other in joints(sides)
    )


def _shade(paint: Paint | None) -> str:
    if not paint:
        return ""
    red, green, blue = channels = bytes.fromhex(paint.colour[1:])
    if paint.is_white:
        return "white"
    if max(channels) <= _BLACK:
        return "black"
    if max(channels) - min(channels) <= _GREY:
        return "grey"
    return "blue" if blue > 2 * red and blue > 1.5 * green else "other"
