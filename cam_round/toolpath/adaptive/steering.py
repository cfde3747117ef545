"""Steering chooses the next arc of a cut: the one that digs deepest and keeps the limit.

The tool's pivot is the centre of its tightest left turn. While no stock comes within the cutter's
`pivot_clearance` of the pivot, that turn keeps the limit, so the tool can always turn away in time.
"""

from __future__ import annotations

import math

import numpy as np

from cam_round.geometry.arrays import Flags, Floats, Indices, Points
from cam_round.toolpath.adaptive.cutter import Cutter, arc_length
from cam_round.toolpath.adaptive.walls import Pose

WIDEST_STEP = 0.9  # radians
_ALL_BUT_TIGHTEST = 0.9  # of the tightest curvature: beyond this the tool turns about its pivot
_RETRIES = 3
_GONE = 1e12  # where a point that has been cut is put


class NearbyStock:
    """These are the points of stock that the tool can meet before its pivot moves by `travel`."""

    def __init__(self, cutter: Cutter, points: Points, pose: Pose, travel: float) -> None:
        self._cutter, self._points, self._travel = cutter, points, travel
        radius, turn = cutter.radius, cutter.turn
        self._near = (np.abs(points - pose.pivot(turn)) < radius + turn + travel).nonzero()[0]
        self._local = local = (points[self._near] - pose.point) * pose.heading.conjugate()
        self._x, self._y = x, y = local.real.copy(), local.imag.copy()
        self._outside = x * x + y * y - radius * radius
        self._power = np.maximum(self._outside, 1e-9) / 2
        self._rim = cutter.target_rim
        self._from_rim = np.abs(local - self._rim)
        # Each point meets the rim beyond the limit on any arc of less curvature than this.
        self._least = (y - cutter.stop_rim_y) / self._power

    def along_wall(self, curvature: float, length: float) -> float:
        """Return how much of an arc's length the tool can follow before it must turn away."""
        slack = 1 - curvature * self._cutter.turn
        if slack < 1e-6:
            return length
        return min(length, self._travel / slack, self._free_length(curvature)[0])

    def steer(self, look_ahead: float) -> tuple[float, float] | None:
        """Return the curvature and length of an arc along the stock, or None if none is ahead.

        `look_ahead` is how far the rim's point at the target engagement is to move.
        """
        cutter, x, y, power = self._cutter, self._x, self._y, self._power
        radius, tightest = cutter.radius, 1 / cutter.turn
        ahead = self._from_rim < look_ahead
        ahead |= (
            (y < cutter.target_rim_y) & (x > 0) & (power < radius * min(look_ahead, radius) / 2)
        )
        ahead &= power > radius * cutter.spacing / 4
        asked = ((y - cutter.target_rim_y) / power)[ahead]
        if not len(asked):
            return None
        curvature = max(_greatest(asked), -1 / radius)
        for _ in range(_RETRIES):
            if curvature > _ALL_BUT_TIGHTEST * tightest:
                break
            speed = abs(1 + 1j * curvature * self._rim)
            length = min(
                (look_ahead - cutter.spacing) / speed,
                self._travel / (1 - curvature * cutter.turn),
                WIDEST_STEP / max(abs(curvature), 1e-9),
            )
            free, blocker = self._free_length(curvature)
            if free >= length or free * speed > min(look_ahead / 3, radius / 5):
                return curvature, min(length, free)
            curvature = float(self._least[blocker]) + 0.01 / radius
        return tightest, min(look_ahead, radius / 2) / cutter.pivot_clearance * cutter.turn

    def cut(self, curvature: float, length: float) -> Points | None:
        """Remove the points that an arc cuts, and return them in the tool's own coordinates.

        Return None, and remove nothing, if the arc would pass the limit.
        """
        hit: Flags
        hit, height = self._cutter.sweep(self._local, curvature, length, self._outside)
        taken = self._local[hit]
        if len(taken):
            if _greatest(height[hit]) > self._cutter.limit_rim_y:
                return None
            self._points[self._near[hit]] = _GONE
        return taken

    def _free_length(self, curvature: float) -> tuple[float, int]:
        """Return how far an arc can run, and the index of the point that stops it.

        A point stops it if the arc cannot cut it within the limit and it comes too near the pivot.
        """
        which = (self._least > curvature).nonzero()[0]
        if not len(which):
            return math.inf, -1
        turn = self._cutter.turn
        slack, x, y = 1 - curvature * turn, self._x[which], self._y[which] - turn
        # In u = 2 tan(sweep / 2) / curvature, the squared distance is a quadratic.
        spare = np.maximum(x * x + y * y - self._cutter.pivot_clearance**2, 1e-12)
        square = spare * (curvature**2 / 4) + slack * (slack - curvature * y)
        x = slack * x
        spread = x * x - square * spare
        nearness = (x + np.sqrt(np.abs(spread))) / spare * (spread > 0)
        first, (to_edge, closest) = int(nearness.argmax()), self._to_edge(which, curvature)
        found = to_edge / abs(1 + 1j * curvature * self._rim), closest
        if nearness[first] <= 0:
            return found
        free = arc_length(curvature, 1 / float(nearness[first]))
        return min(found, (free, int(which[first])))

    def _to_edge(self, beyond: Indices, curvature: float) -> tuple[float, int]:
        """Return how far from the rim the stock's edge starts to pass the limit.

        `beyond` holds the points that pass it. The index of the closest is returned too.
        """
        spacing, distances = self._cutter.spacing, self._from_rim[beyond]
        closest = int(beyond[distances.argmin()])
        distance = float(self._from_rim[closest])
        soonest = max(distance - spacing, 0.0)
        if distance >= 4 * spacing:
            return soonest, closest
        # Across a thin web, or the border of a tile, another edge may cross it first.
        rivals = beyond[distances < distance + spacing].tolist()
        crossings = {index: self._crossing(index, curvature) for index in rivals}
        if crossings[closest] == math.inf:
            return soonest, closest
        return max(min(crossings.values()), 0.0), closest

    def _crossing(self, beyond: int, curvature: float) -> float:
        """Return the least distance from the rim at which the edge passes the limit by a point."""
        spacing, point = self._cutter.spacing, complex(self._local[beyond])
        around = slice(max(beyond - 1, 0), beyond + 2)
        places, ends = self._near[around].tolist(), self._local[around][::2].tolist()
        unbroken = len(places) == 3 and places[2] - places[0] == 2
        if not unbroken or max(abs(end - point) for end in ends) > 1.01 * spacing:
            return abs(point - self._rim) - spacing
        before, own, after = ((self._least[around] - curvature) * self._power[around]).tolist()
        crossings = (
            point + (end - point) * own / (own - over)
            for end, over in zip(ends, (before, after), strict=True)
            if over <= 0
        )
        return min((abs(place - self._rim) - spacing / 8 for place in crossings), default=math.inf)


def _greatest(values: Floats) -> float:
    """Return the greatest value. On short arrays this is several times quicker than `max`."""
    return values.item(values.argmax())


def marked_cut(points: Points, centre: complex, radius: float) -> Points:
    """Return a copy of an edge's points, with those in a disk moved far off to leave a gap."""
    return np.where(np.abs(points - centre) > radius, points, _GONE)


def without_cut(points: Points, centre: complex, radius: float) -> Points:
    """Return the points that lie outside a disk."""
    return points[np.abs(points - centre) > radius]
