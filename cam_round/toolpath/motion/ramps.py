"""When a tool can ramp, and for how long."""

from __future__ import annotations

from cam_round.errors import CamroundError, Notice, place
from cam_round.geometry.measured_path import MeasuredPath
from cam_round.toolpath.model import SHORTEST_LAP, Role
from cam_round.toolpath.motion.builder import MoveBuilder

TIGHT_LAPS = 40  # for each level; a bore that would need more goes down more steeply, and slowly
_MOST_LAPS = 10_000  # for each level; beyond this a value has been mistyped


def can_ramp(builder: MoveBuilder, track: MeasuredPath) -> bool:
    """Return whether to ramp on a loop, and warn if the loop is too small for a wanted ramp."""
    if not builder.ramps:
        return False
    if track.length < SHORTEST_LAP:
        warn_of_plunge(builder, track.loop[0].start)
    return track.length >= SHORTEST_LAP


def warn_of_plunge(builder: MoveBuilder, point: complex) -> None:
    """Tell the user that the tool plunges, because the pass is too small for the wanted ramp."""
    message = (
        f"the pass at {place(point)} is too small to ramp on, so the tool plunges. "
        "Use a tool that cuts at its centre, or a smaller one."
    )
    builder.warnings.append(Notice("plunged-entry", message, point))


def ramp_on(track: MeasuredPath, length: float, role: Role) -> float:
    """Return the length of a ramp, cut short on a tight pass. Refuse one of too many laps."""
    if role == "tight":
        return min(length, TIGHT_LAPS * track.length)
    if length > _MOST_LAPS * track.length:
        point = track.loop[0].start
        raise CamroundError(
            "program-too-long",
            f"the ramp at {place(point)} takes over {_MOST_LAPS} laps. "
            "Raise --ramp-angle or use --entry plunge.",
            point,
        )
    return length
