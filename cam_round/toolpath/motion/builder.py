"""One tool on its way through a program: where it is, how deep, and how fast it may go."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Literal

from cam_round.errors import Notice
from cam_round.geometry.segment import Segment
from cam_round.job.operations import Milling
from cam_round.toolpath.model import Move, Role

APPROACH = 1.0  # rapids stop this far above the stock, which is never quite flat
TIGHT_FEED = 0.5  # of the feed, where the tool is buried on both sides and cannot turn
_RISE = 0.1  # mm off the floor, which ends a cut before the tool steps aside


class MoveBuilder:
    """Collects the moves of one operation, from the safe height on."""

    def __init__(self, operation: Milling, safe_z: float) -> None:
        self.operation, self.tool, self.cutting = operation, operation.tool, operation.cutting
        self.levels = operation.levels()
        self.ramps = self.cutting.ramp_angle is not None
        self.slope = math.tan(math.radians(self.cutting.ramp_angle or 0))
        self.convex = -1 if operation.wall.conventional else 1  # the sign of a convex curvature
        self.position, self.z, self.safe_z = 0j, safe_z, safe_z
        self.role: Role = "wall"
        self.moves: list[Move] = []
        self.warnings: list[Notice] = []
        self._plunge_feed = self.cutting.plunge_feed

    def enter(self, point: complex, z: float, role: Role) -> None:
        """Lift, travel at the safe height, and feed down to a height."""
        approach = min(APPROACH, self.safe_z)
        if point != self.position or not self.moves:
            self.lift()
            start = self.position if self.moves else point  # a program starts over its first cut
            self.moves.append(Move("rapid", Segment.line(start, point), self.z, self.z, 0.0, role))
            self.position = point
        self.role = role
        self._vertical("rapid", approach, 0.0)
        self.plunge(z)

    def lift(self) -> None:
        """Rapid up to the safe height."""
        self._vertical("rapid", self.safe_z, 0.0)

    def step_aside(self, point: complex) -> None:
        """Come off the floor and feed straight to a point, so as not to rise along a wall."""
        if self.z < -2 * _RISE:
            self._vertical("lead", self.z + _RISE, self._plunge_feed * self._share)
            self.follow([Segment.line(self.position, point)], self.z, lead=True)

    def plunge(self, z: float) -> None:
        """Go straight to a height at the plunge feed."""
        self._vertical("plunge", z, self._plunge_feed * self._share)

    def follow(self, path: Sequence[Segment], z: float, lead: bool = False) -> None:
        """Cut along a path, changing height evenly so as to end at z."""
        if not path:
            self.plunge(z)
            return
        top, role, feed = self.z, self.role, self.cutting.feed * self._share
        feeds = self._edge_feeds(path, feed) if self.cutting.edge_feed else [feed] * len(path)
        kind: Literal["lead", "cut", "ramp"] = "lead" if lead else "cut" if z == top else "ramp"
        if z == top:
            pairs = zip(path, feeds, strict=True)
            self.moves += [Move(kind, segment, z, z, rate, role) for segment, rate in pairs]
        else:
            left = length = sum(segment.length for segment in path)
            # On the way down, the vertical part of the feed never passes the plunge feed.
            steepness = (top - z) / math.hypot(length, top - z)
            fastest = self._plunge_feed * self._share / steepness if z < top else feed
            height = top
            for segment, rate in zip(path, feeds, strict=True):
                left -= segment.length
                before, height = height, z + (top - z) * max(left, 0.0) / length
                self.moves.append(Move(kind, segment, before, height, min(rate, fastest), role))
            self.moves[-1] = Move(kind, segment, before, z, min(rate, fastest), role)
        self.position, self.z = path[-1].end, z

    @property
    def _share(self) -> float:
        return TIGHT_FEED if self.role == "tight" else 1.0

    def _edge_feeds(self, path: Sequence[Segment], feed: float) -> list[float]:
        """On a convex arc the edge runs on a circle one tool radius wider than the centre's."""
        reach = self.convex * self.tool.radius
        return [feed / (1 + max(reach * segment.curvature, 0.0)) for segment in path]

    def _vertical(self, kind: Literal["rapid", "plunge", "lead"], z: float, feed: float) -> None:
        if z != self.z:
            spot = Segment(self.position, self.position, 1 + 0j, 0.0, 0.0)
            self.moves.append(Move(kind, spot, self.z, z, feed, self.role))
            self.z = z
