"""The tool as the planner sees it, and the closed-form test of an arc against points of stock.

The planner mills climb, so stock lies on the right. The angle on the rim counts from the right
side to the front. On an arc of curvature k, a point z of stock, seen from the tool heading along
+x, meets the rim at the angle whose cosine is -h / r, where h = y - k (|z|² - r²) / 2.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from cam_round.geometry.arrays import Flags, Floats, Points
from cam_round.geometry.segment import Segment
from cam_round.job.operations import MillingStep

_ERROR_SHARE = 0.12  # of the tolerance
_ERRORS = 3e-4, 1.2e-3  # mm: the least and the most
_LEAST_TURN = 1 / 5  # tool radii: tighter loops hardly advance
_WIDEST = 150.0  # degrees: more gains nothing, since the cut is then almost a slot
_AIM, _BLOCK = 0.45, 0.25  # degrees under the limit, for the stock between two of its points


class Cutter(NamedTuple):
    """A tool with its two bounds. Each angle is held as the y of its point on the rim."""

    full_radius: float
    error: float  # of the chords in the model of the stock
    turn: float  # the radius of its loops, which is no less than the turn radius
    aim: float  # what it steers for
    block: float  # what it stops at
    limit: float

    @staticmethod
    def of(step: MillingStep, degrees: float, tolerance: float) -> Cutter:
        """The operation's tool under a limit."""
        radius, degrees = step.tool.radius, min(degrees, _WIDEST)
        error = min(max(tolerance * _ERROR_SHARE, _ERRORS[0]), _ERRORS[1], radius / 500)
        # A narrow cut needs a finer model, or its errors would use up the margin under the limit.
        error = min(error, max(radius * (1 - math.cos(math.radians(degrees))) / 160, 1e-4))
        angles = (degrees - _AIM, degrees - _BLOCK, degrees)
        aim, block, limit = (-(radius - 1.5 * error) * math.cos(math.radians(x)) for x in angles)
        turn = max(step.turn_radius, _LEAST_TURN * radius)
        return Cutter(radius, error, turn, aim, block, limit)

    @property
    def radius(self) -> float:
        """A little under the tool's: a point this near a cut is surely gone from the model."""
        return self.full_radius - 1.5 * self.error

    @property
    def width(self) -> float:
        """Of the cut beside a straight wall."""
        return self.radius + self.aim

    @property
    def loop_room(self) -> float:
        """A loop keeps the bound if the stock is gone this far round its centre."""
        return math.sqrt(self.turn**2 + self.radius**2 - 2 * self.turn * self.block)

    @property
    def spacing(self) -> float:
        """Between the points that stand for the edge of the stock."""
        return min(self.radius / 10, math.sqrt(self.radius * self.width) / 7)

    def rim_at(self, height: float) -> complex:
        """The point of the rim's front half that has a y."""
        return complex(math.sqrt(self.radius**2 - height**2), height)

    def thickest_layer(self, turn_radius: float) -> float:
        """The most stock on a wall that a pass can take whole, round turns of a radius."""
        room = turn_radius**2 + self.radius**2 - 2 * turn_radius * self.aim
        return max(turn_radius + self.radius - math.sqrt(room), self.error)

    def sweep(self, local: Points, curvature: float, length: float) -> tuple[Flags, Floats]:
        """Which points an arc that leaves the origin along +x cuts, and the y at which it does.

        The arc turns by less than a half turn, and no point lies in the tool at its start.
        """
        radius, arc = self.radius, Segment.leaving(0j, 1 + 0j, curvature, length)
        x, y = local.real, local.imag
        height = y - curvature / 2 * (x * x + y * y - radius * radius)
        beyond = (local - arc.end) * arc.end_tangent.conjugate()
        passed = (x > 0) & (beyond.real < 0) & (np.abs(height) < radius)
        return passed | (np.abs(beyond) < radius), height


def arc_length(curvature: float, u: float) -> float:
    """Of the arc for which u = 2 tan(sweep / 2) / curvature."""
    return 2 * math.atan(curvature * u / 2) / curvature if curvature else u


def shallow_step(step: MillingStep, degrees: float) -> float:
    """The depth of a slot whose chip section is that of a whole step-down at a limit."""
    return step.cutting.step_down * (1 - math.cos(math.radians(degrees))) / 2
