"""The surface that a V-bit must leave, described by its outline alone."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from cam_round.geometry.region import Face

RIDGE = 0.1  # mm that may stand between the passes of a V-bit on a flat floor


class Cone(NamedTuple):
    """The cutting end of a V-bit."""

    rise: float  # mm up its side for each mm outward
    tip_radius: float = 0.0


@dataclass(frozen=True)
class CarvedSurface:
    """Walls that slope as the cone does, from the stock top down to a flat floor.

    The walls pass through the outline at `outline_depth`, which is 0 except for an inlay's plug.
    A shape that is too narrow to reach the floor has walls that meet in a groove.
    """

    faces: tuple[Face, ...]  # what is cut away at the outline's depth
    cone: Cone
    floor_depth: float
    outline_depth: float = 0.0

    @property
    def wall_width(self) -> float:
        """Return the distance in plan from the outline to the foot of the wall."""
        return (self.floor_depth - self.outline_depth) / self.cone.rise

    @property
    def floor_clearance(self) -> float:
        """Return how far the bit's axis is from the outline when it cuts a whole wall."""
        return self.wall_width + self.cone.tip_radius

    @property
    def top_clearance(self) -> float:
        """Return the distance from the outline at which the bit only touches the stock top."""
        return self.cone.tip_radius - self.outline_depth / self.cone.rise

    def depth_at(self, clearance: float) -> float:
        """Return how deep the tip may go where the bit's axis is this far inside the outline."""
        return min(max((clearance - self.top_clearance) * self.cone.rise, 0.0), self.floor_depth)
