"""How far a rapid stays from stock that has been cut. The planner and the check both keep these."""

from __future__ import annotations

# A new tool's length is set by hand or by a probe, so its Z may differ from the last tool's.
TOOL_CHANGE_MARGIN = 1.0  # mm above a floor that was cut before the last tool change
_SIDE_ROOM = 0.5  # mm


def side_room(tool_radius: float) -> float:
    """Return the gap that a tool needs on all sides to rapid below the stock top.

    A slot as narrow as the tool may be packed with chips, or may have closed a little.
    """
    return min(_SIDE_ROOM, tool_radius / 2)
