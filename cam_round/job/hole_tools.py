"""The holes that taps and reamers need, and how far they must pass through one."""

from __future__ import annotations

from cam_round.job.tools import Tool

_FULL_THREAD = 1.0825  # pitches between the major and minor diameters of a 60 degree thread
_LEAST_THREAD = 0.3  # pitches; the hole for a forming tap, which is the widest, leaves about 0.45
_TAP_LEAD = 2.5  # pitches of a bottoming or spiral-flute tap that cut no full thread
_REAMER_LEAD = 1.0  # mm, at most, of the bevel at a reamer's end


def hole_diameters(tool: Tool) -> tuple[float, float]:
    """Return the least and the greatest diameter of a hole that a tap or a reamer can follow."""
    diameter = 2 * tool.radius
    if tool.pitch:
        return diameter - _FULL_THREAD * tool.pitch, diameter - _LEAST_THREAD * tool.pitch
    # A reamer takes up to half a millimetre, less if it is very small and more if it is large.
    return diameter - min(0.1 * diameter, max(0.5, 0.04 * diameter)), diameter


def usual_drill(tool: Tool) -> float:
    """Return the diameter, to a tenth, of the drill that goes before a tap or a reamer."""
    diameter = 2 * tool.radius
    return round(diameter - (tool.pitch or min(0.03 * diameter + 0.02, 0.4)), 1)


def lead_length(tool: Tool) -> float:
    """Return how far a tool's end must pass the underside for a hole of full size."""
    if tool.pitch:
        return _TAP_LEAD * tool.pitch
    return min(_REAMER_LEAD, tool.radius / 3) if tool.kind == "reamer" else tool.tip
