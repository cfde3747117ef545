"""Tangent arcs that bring the tool to a wall and take it away again."""

from __future__ import annotations

import math
from collections.abc import Iterator

from cam_round.geometry.distance import Nearby
from cam_round.geometry.region import Region
from cam_round.geometry.segment import Segment, cross
from cam_round.geometry.tolerances import TOUCHING
from cam_round.job.operations import MillingStep

_LEAST_STEP = 0.015  # mm; a shorter step off a wall is lost in a machine's play
_SPARE = 0.1  # tool radii
_WIDEST_LEAD = 1.9  # 1 - cos(sweep): short of a half turn, so a lead-out never meets its lead-in
_SOUND_WASTE = 1.5  # tool radii: with such a circle between two passes, a radius of stock stays
_MOST_BEND = 0.8  # of the lead's curvature: on a tighter wall a lead would hardly leave it


class Leads:
    """Finds circles that touch a pass and lie wholly where the tool centre may go."""

    def __init__(
        self, centre_region: Region, step: MillingStep, side: int, obstacles: Nearby
    ) -> None:
        self.centre_region = centre_region
        self._walls, self._obstacles = Nearby(centre_region), obstacles
        self._tool = tool = step.tool
        self._side = side
        radii = {max(step.turn_radius, tool.radius / share) for share in (2, 8)}
        self._radii = sorted(radii, reverse=True)

    def curvature_at(self, pose: Segment) -> float:
        """Return the curvature of the lead that fits at a point of a pass, or 0 if none does."""
        for radius in self._radii:
            centre = pose.start + 1j * self._side * radius * pose.tangent
            if self._side * pose.curvature * radius < _MOST_BEND and self._fits(centre, radius):
                return self._side / radius
        return 0.0

    def across(self, pose: Segment, thickness: float) -> Iterator[tuple[float, float]]:
        """Yield the curvature and sweep of each lead that fits and crosses the wall's stock."""
        bend = self._side * pose.curvature
        # Onto the pass that left the layer; or past it, where that pass lies elsewhere.
        for offset in (thickness, thickness + _SPARE * self._tool.radius):
            for radius in dict.fromkeys(
                max(wanted, offset * share) for share in (1, 0.6) for wanted in self._radii
            ):
                if bend * radius >= _MOST_BEND or bend * offset >= 1:
                    continue
                versine = offset * (2 - bend * offset) / (2 * radius * (1 - bend * radius))
                centre = pose.start + 1j * self._side * radius * pose.tangent
                if versine < _WIDEST_LEAD and self._fits(centre, radius):
                    yield self._side / radius, math.acos(1 - versine)
                    break

    def has_waste_beside(self, pose: Segment) -> bool:
        """Return whether stock stays between a pass and any other that runs beside it."""
        radius = _SOUND_WASTE * self._tool.radius
        return self._fits(pose.start + 1j * self._side * radius * pose.tangent, radius)

    def point_beside(self, pose: Segment, distance: float) -> complex | None:
        """Return a point a distance off the wall, or less far if another wall is in the way."""
        while distance >= _LEAST_STEP:
            point = pose.start + 1j * self._side * distance * pose.tangent
            if self._fits(point, distance):
                return point
            distance /= 2
        return None

    def _fits(self, centre: complex, radius: float) -> bool:
        for wall in self._walls.within(centre, radius + TOUCHING):
            along = wall.nearest(centre)
            offset = centre - wall.point_at(along)
            # Across a corridor of no width the circle touches the far wall too, from behind.
            if abs(offset) < radius - TOUCHING or cross(wall.tangent_at(along), offset) < 0:
                return False
        return not self._obstacles.within(centre, radius + self._tool.radius)


def lead_in(pose: Segment, curvature: float, sweep: float) -> Segment:
    """Return the arc that arrives at a pose, tangent to it."""
    return Segment.leaving(pose.start, -pose.tangent, -curvature, sweep / abs(curvature)).reversed()


def lead_out(pose: Segment, curvature: float, sweep: float) -> Segment:
    """Return the arc that leaves a pose, tangent to it."""
    return Segment.leaving(pose.start, pose.tangent, curvature, sweep / abs(curvature))


def sweep_to_leave(curvature: float, distance: float) -> float:
    """Return the angle, up to a quarter turn, at which a lead is a distance off a straight wall."""
    return math.acos(max(1 - abs(curvature) * distance, 0.0))
