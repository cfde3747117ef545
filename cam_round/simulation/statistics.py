"""The lengths, time and curvature of a planned job."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from cam_round.geometry.path import joints, turn_between
from cam_round.geometry.tolerances import KINK
from cam_round.job.spec import Machine
from cam_round.toolpath.model import SLOW_ROLES, MillingToolpath, Toolpath, milled


class Travel(NamedTuple):
    """Holds the millimetres travelled at a feed and at rapid, and the time for both."""

    cut: float
    rapid: float
    seconds: float  # without acceleration, tool changes or spindle starts


def travel_of(toolpaths: Iterable[Toolpath], rapid_feed: float = Machine.rapid_feed) -> Travel:
    """Return the total length and time of all the moves of some toolpaths."""
    cut = rapid = minutes = 0.0
    for move in (move for toolpath in toolpaths for move in toolpath.moves):
        length = math.hypot(move.segment.length, move.end_z - move.start_z)
        if move.kind == "rapid":
            rapid += length
        else:
            cut += length
            minutes += length / move.feed
    return Travel(cut, rapid, 60 * (minutes + rapid / rapid_feed))


def tightest_convex_radius(toolpaths: Iterable[Toolpath]) -> float | None:
    """Return the radius of the tightest convex turn outside tight spots.

    It is 0 for a sharp corner, and None if no pass turns that way.
    """
    return min(
        (radius for toolpath in milled(toolpaths) for radius in _convex_radii(toolpath)),
        default=None,
    )


def _convex_radii(toolpath: MillingToolpath) -> Iterator[float]:
    side = -1 if toolpath.step.wall.conventional else 1
    for tool_pass in toolpath.passes:
        if tool_pass.role in SLOW_ROLES:
            continue
        yield from (segment.radius for segment in tool_pass.path if side * segment.curvature > 0)
        if not toolpath.step.turn_radius:
            corners = list(joints(tool_pass.path))[: None if tool_pass.closed else -1]
            yield from (0.0 for pair in corners if side * turn_between(*pair) > KINK)
