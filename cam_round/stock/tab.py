"""A holding tab."""

from __future__ import annotations

import math
from typing import NamedTuple

from cam_round.geometry.path import Loop, loop_from_vertices


class Tab(NamedTuple):
    """A tab is a straight bridge of stock that no tool cuts below its top."""

    start: complex  # on the wall that it holds
    end: complex  # on a neighbour's wall, or well inside waste that is held
    width: float
    top: float

    @property
    def outline(self) -> Loop:
        """The tab's rectangle runs counter-clockwise."""
        side = 0.5j * self.width * (self.end - self.start) / abs(self.end - self.start)
        corners = (self.start - side, self.end - side, self.end + side, self.start + side)
        return loop_from_vertices((corner.real, corner.imag) for corner in corners)

    def distance_to(self, point: complex) -> float:
        """Return the distance from the tab's rectangle to a point, which is 0 inside it."""
        length = abs(self.end - self.start)
        local = (point - (self.start + self.end) / 2) * length / (self.end - self.start)
        along, across = abs(local.real) - length / 2, abs(local.imag) - self.width / 2
        return math.hypot(max(along, 0.0), max(across, 0.0))
