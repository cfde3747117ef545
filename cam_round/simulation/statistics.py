"""The lengths, time and curvature of a planned job."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from cam_round.geometry.path import joints, turn_between
from cam_round.geometry.tolerances import KINK
from cam_round.toolpath.model import SLOW_ROLES, MillingToolpath, Toolpath, milled

_RAPID_FEED = 5000.0  # mm/min. A program does not say; this is a modest router's.


class Travel(NamedTuple):
    """Millimetres at a feed and at rapid, and the time for both."""

    cut: float
    rapid: float
    seconds: float  # without acceleration, tool changes or spindle starts


def travel_of(toolpaths: Iterable[Toolpath]) -> Travel:
    """The total of all moves of the toolpaths."""
    cut = rapid = minutes = 0.0
    for move in (move for each in toolpaths for move in each.moves):
        length = math.hypot(move.segment.length, move.end_z - move.start_z)
        if move.kind == "rapid":
            rapid += length
        else:
            cut += length
            minutes += length / move.feed
    return Travel(cut, rapid, 60 * (minutes + rapid / _RAPID_FEED))


def tightest_convex_radius(toolpaths: Iterable[Toolpath]) -> float | None:
    """0 for a sharp corner, None where no pass turns that way. Tight spots do not count."""
    return min(
        (radius for each in milled(toolpaths) for radius in _convex_radii(each)), default=None
    )


def _convex_radii(toolpath: MillingToolpath) -> Iterator[float]:
    side = -1 if toolpath.step.wall.conventional else 1
    for each in toolpath.passes:
        if each.role in SLOW_ROLES:
            continue
        yield from (segment.radius for segment in each.path if side * segment.curvature > 0)
        if not toolpath.step.turn_radius:
            corners = list(joints(each.path))[: None if each.closed else -1]
            yield from (0.0 for pair in corners if side * turn_between(*pair) > KINK)
