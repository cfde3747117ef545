"""Bounds that no material allows, for jobs and presets that name none."""

from __future__ import annotations

# The thickest chips in makers' charts are about 8% of the diameter, and 0.7 mm.
_CHIP_SHARE, _CHIP_ALLOWANCE, _THICKEST = 0.15, 0.02, 2.0


def impossible_chip(diameter: float, flutes: int, feed: float, rpm: float) -> float | None:
    """Return the advance of each tooth, in millimetres, if no cutter of this size can take it."""
    advance = feed / (rpm * flutes)
    return advance if advance > min(_CHIP_SHARE * diameter + _CHIP_ALLOWANCE, _THICKEST) else None
