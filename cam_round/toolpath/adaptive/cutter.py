"""The planner sees the tool as a `Cutter`, which tests an arc against points of stock.

The planner mills climb, so stock lies on the right. The angle on the rim counts from the right side
to the front. Let the tool, of radius r, stand at the origin and head along +x. On an arc of
curvature k, a point z = (x, y) of stock meets the rim at the angle whose cosine is -h / r, where h
= y - k (|z|² - r²) / 2. So h is the y of that place on the rim, which is called the rim y.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cam_round.geometry.arrays import Flags, Floats, Points
from cam_round.geometry.segment import Segment
from cam_round.job.operations import MillingStep, level_count

_ERROR_SHARE = 0.12  # of the tolerance
_ERRORS = 3e-4, 1.2e-3  # mm: the least and the most
_LEAST_TURN = 1 / 5  # tool radii: tighter loops hardly advance
_WIDEST = 150.0  # degrees: more gains nothing, since the cut is then almost a slot
# The edge of the stock is known only at points, and may reach further between two of them.
_TARGET_MARGIN, _STOP_MARGIN = 0.45, 0.25  # degrees under the limit
_RADIUS_MARGIN = 1.5  # chord errors by which the planner's radius is less than the tool's
# The film is a thin layer of stock on each wall that is left out of the model. Without that, the
# model's chords would leave slivers along a wall that has been cut.
_WALL_FILM = 2.8  # chord errors
_FILM_MARGIN = 1.2  # chord errors: one for the chords of the film's own edge, and a little more


@dataclass(frozen=True)
class Cutter:
    """A cutter is a tool with its limits on turning and on engagement.

    Each engagement angle is held as a rim y, which grows with the angle.
    """

    full_radius: float
    error: float  # the chord error: how far the polygons of the stock may be from true arcs
    turn: float  # the radius of its loops, which is no less than the turn radius
    target_rim_y: float  # the engagement that the tool steers for
    stop_rim_y: float  # the engagement at which it must turn away
    limit_rim_y: float  # the limit itself

    @staticmethod
    def of(step: MillingStep, degrees: float, tolerance: float) -> Cutter:
        """Return the cutter for a step's tool under an engagement limit in degrees."""
        radius, degrees = step.tool.radius, min(degrees, _WIDEST)
        error = min(max(tolerance * _ERROR_SHARE, _ERRORS[0]), _ERRORS[1], radius / 500)
        # A narrow cut needs a finer model, or its errors would use up the margin under the limit.
        error = min(error, max(radius * (1 - math.cos(math.radians(degrees))) / 160, 1e-4))
        angles = (degrees - _TARGET_MARGIN, degrees - _STOP_MARGIN, degrees)
        rim_radius = radius - _RADIUS_MARGIN * error
        target, stop, limit = (-rim_radius * math.cos(math.radians(angle)) for angle in angles)
        turn = max(step.turn_radius, _LEAST_TURN * radius)
        return Cutter(radius, error, turn, target, stop, limit)

    @cached_property
    def radius(self) -> float:
        """Return the radius that the planner tests with, a little under the tool's.

        A point this near the path of a cut is surely gone from the model.
        """
        return self.full_radius - _RADIUS_MARGIN * self.error

    @cached_property
    def radius_to_film(self) -> float:
        """Return how far from the centre region the model's stock extends."""
        return self.full_radius - _WALL_FILM * self.error

    @cached_property
    def under_film(self) -> float:
        """Return how far inside `radius` a point surely clears the film of a wall."""
        return (_WALL_FILM - _RADIUS_MARGIN + _FILM_MARGIN) * self.error

    @cached_property
    def width(self) -> float:
        """Return the width of cut along a straight edge of the stock."""
        return self.radius + self.target_rim_y

    @cached_property
    def pivot_clearance(self) -> float:
        """Return how far stock must stay from the pivot for a whole loop to keep the limit."""
        return math.sqrt(self.turn**2 + self.radius**2 - 2 * self.turn * self.stop_rim_y)

    @cached_property
    def spacing(self) -> float:
        """Return the greatest distance between the points that stand for the stock's edge."""
        return min(self.radius / 10, math.sqrt(self.radius * self.width) / 7)

    @cached_property
    def target_rim(self) -> complex:
        """Return the point on the rim at the engagement that the tool steers for."""
        return self.rim_at(self.target_rim_y)

    def rim_at(self, height: float) -> complex:
        """Return the point on the front half of the rim whose y is `height`."""
        return complex(math.sqrt(self.radius**2 - height**2), height)

    def thickest_layer(self, turn_radius: float) -> float:
        """Return the most stock on a wall that one pass can take round turns of this radius."""
        clearance_squared = turn_radius**2 + self.radius**2 - 2 * turn_radius * self.target_rim_y
        return max(turn_radius + self.radius - math.sqrt(clearance_squared), self.error)

    def sweep(
        self, local: Points, curvature: float, length: float, outside: Floats | None = None
    ) -> tuple[Flags, Floats]:
        """Return which points an arc cuts, and the rim y at which the tool meets each.

        The arc leaves the origin along +x and must turn by less than a half turn. No point may lie
        inside the tool at the start. `outside` is each point's |z|² - r², if that is known already.
        """
        radius, arc = self.radius, Segment.leaving(0j, 1 + 0j, curvature, length)
        x, y = local.real, local.imag
        if outside is None:
            outside = x * x + y * y - radius * radius
        height = y - curvature / 2 * outside
        beyond = (local - arc.end) * arc.end_tangent.conjugate()
        passed = (x > 0) & (beyond.real < 0) & (np.abs(height) < radius)
        return passed | (np.abs(beyond) < radius), height


def arc_length(curvature: float, u: float) -> float:
    """Return the length of the arc for which u = 2 tan(sweep / 2) / curvature."""
    return 2 * math.atan(curvature * u / 2) / curvature if curvature else u


def shallow_step(step: MillingStep, degrees: float) -> float:
    """Return how deep a full-width slot may be under an engagement limit.

    Its chip has the same cross-section as one of the step's levels that is cut at the limit.
    """
    level_depth = step.depth / level_count(step.depth, step.cutting.step_down)
    return level_depth * (1 - math.cos(math.radians(degrees))) / 2
