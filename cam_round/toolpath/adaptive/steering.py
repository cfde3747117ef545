"""The next arc of a cut: the one that digs deepest and keeps the bound.

The tool's pivot is the centre of its tightest left turn. While no stock comes within the cutter's
`loop_room` of the pivot, that turn keeps the bound, so the tool can always turn away in time.
"""

from __future__ import annotations

import math

import numpy as np

from cam_round.geometry.arrays import Flags, Points
from cam_round.geometry.tolerances import ROUND_OFF
from cam_round.toolpath.adaptive.cutter import Cutter
from cam_round.toolpath.adaptive.walls import Pose

WIDEST_STEP = 0.9  # radians
_ALL_BUT_TIGHTEST = 0.9  # of the tightest curvature: beyond this the tool turns about its pivot
_RETRIES = 3
_GONE = 1e12  # where a point that has been cut is put


class View:
    """The points of stock that the tool can meet before its pivot has gone a distance."""

    def __init__(self, cutter: Cutter, points: Points, pose: Pose, travel: float) -> None:
        self._cutter, self._points, self._travel = cutter, points, travel
        radius, turn = cutter.radius, cutter.turn
        self._near = (np.abs(points - pose.pivot(turn)) < radius + turn + travel).nonzero()[0]
        self._local = local = (points[self._near] - pose.point) * pose.heading.conjugate()
        self._x, self._y = x, y = local.real, local.imag
        self._power = np.maximum(x * x + y * y - radius * radius, 1e-9) / 2
        self._rim = complex(math.sqrt(radius**2 - cutter.aim**2), cutter.aim)
        self._from_rim = np.abs(local - self._rim)
        # Each point meets the rim beyond the bound on any arc of less curvature than this.
        self._least = (y - cutter.block) / self._power

    def along_wall(self, curvature: float, length: float) -> float:
        """How much of an arc the tool can follow before it must turn away."""
        slack = 1 - curvature * self._cutter.turn
        if slack < 1e-6:
            return length
        return min(length, self._travel / slack, self._free_length(curvature)[0])

    def steer(self, horizon: float) -> tuple[float, float] | None:
        """The curvature and length of an arc along the stock, or None if there is none ahead.

        `horizon` is how far the point of the rim at the bound is to go.
        """
        cutter, x, y, power = self._cutter, self._x, self._y, self._power
        radius, tightest = cutter.radius, 1 / cutter.turn
        ahead = self._from_rim < horizon
        ahead |= (y < cutter.aim) & (x > 0) & (power < radius * min(horizon, radius) / 2)
        ahead &= power > radius * cutter.spacing / 4
        if not ahead.any():
            return None
        curvature = max(float(((y[ahead] - cutter.aim) / power[ahead]).max()), -1 / radius)
        for _ in range(_RETRIES):
            if curvature > _ALL_BUT_TIGHTEST * tightest:
                break
            speed = abs(1 + 1j * curvature * self._rim)
            length = min(
                (horizon - cutter.spacing) / speed,
                self._travel / (1 - curvature * cutter.turn),
                WIDEST_STEP / max(abs(curvature), 1e-9),
            )
            free, blocker = self._free_length(curvature)
            if free >= length or free * speed > min(horizon / 3, radius / 5):
                return curvature, min(length, free)
            curvature = float(self._least[blocker]) + 0.01 / radius
        return tightest, min(horizon, radius / 2) / cutter.loop_room * cutter.turn

    def cut(self, curvature: float, length: float) -> Points | None:
        """Take the points that an arc cuts, as the tool sees them. None if it passes the bound."""
        hit: Flags
        hit, height = self._cutter.sweep(self._local, curvature, length)
        taken = self._local[hit]
        if len(taken):
            if height[hit].max() > self._cutter.limit:
                return None
            self._points[self._near[hit]] = _GONE
        return taken

    def _free_length(self, curvature: float) -> tuple[float, int]:
        """How far an arc runs until a point that it cannot cut comes too near the pivot."""
        which = (self._least > curvature).nonzero()[0]
        if not len(which):
            return math.inf, -1
        turn = self._cutter.turn
        slack, x, y = 1 - curvature * turn, self._x[which], self._y[which] - turn
        # In u = 2 tan(sweep / 2) / curvature, the squared distance is a quadratic.
        spare = np.maximum(x * x + y * y - self._cutter.loop_room**2, 1e-12)
        square = spare * (curvature**2 / 4) + slack * (slack - curvature * y)
        x = slack * x
        spread = x * x - square * spare
        nearness = (x + np.sqrt(np.abs(spread))) / spare * (spread > 0)
        first, from_rim = int(nearness.argmax()), self._from_rim[which]
        # A point on the border of two tiles is in both, with other neighbours in each.
        closest = which[from_rim < from_rim.min() + ROUND_OFF].tolist()
        to_edge = min(self._to_edge(each, curvature) for each in closest)
        found = to_edge / abs(1 + 1j * curvature * self._rim), closest[0]
        if nearness[first] <= 0:
            return found
        u = 1 / float(nearness[first])
        free = 2 * math.atan(curvature * u / 2) / curvature if curvature else u
        return min(found, (free, int(which[first])))

    def _to_edge(self, beyond: int, curvature: float) -> float:
        """How far from the rim the edge crosses the bound, on its way to a point beyond it."""
        spacing, point = self._cutter.spacing, complex(self._local[beyond])
        distance = abs(point - self._rim)
        if distance < 4 * spacing and 0 < beyond < len(self._local) - 1:
            around = slice(beyond - 1, beyond + 2)
            before, own, after = ((self._least[around] - curvature) * self._power[around]).tolist()
            ends = self._local[around][::2].tolist()
            if max(abs(end - point) for end in ends) < 1.01 * spacing and min(before, after) <= 0:
                crossings = (
                    point + (end - point) * own / (own - over)
                    for end, over in zip(ends, (before, after), strict=True)
                    if over <= 0
                )
                return max(min(abs(x - self._rim) for x in crossings) - spacing / 8, 0.0)
        return max(distance - spacing, 0.0)  # it may do so a whole spacing sooner


def without_cut(points: Points, centre: complex, radius: float) -> Points:
    """A copy of some points without those in a disk."""
    return points[np.abs(points - centre) > radius]
