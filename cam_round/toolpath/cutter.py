"""One tool on its way through a program: where it is, how deep, and how fast it may go."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Literal

from cam_round.errors import Notice
from cam_round.geometry.segment import Segment
from cam_round.settings import Settings
from cam_round.toolpath.model import Move, Role, Tool

APPROACH = 1.0  # rapids stop this far above the stock, which is never quite flat
TIGHT_FEED = 0.5  # of the feed, where the tool is buried on both sides and cannot turn
_RISE = 0.1  # mm off the floor, which ends a cut before the tool steps aside


class Cutter:
    def __init__(self, tool: Tool, settings: Settings) -> None:
        self.tool, self.settings = tool, settings
        self.levels = _levels(settings.depth, tool.step_down)
        self.slope = math.tan(math.radians(settings.ramp_angle))
        self.convex = -1 if settings.conventional else 1  # the sign of a convex curvature
        self.position, self.z = 0j, settings.safe_z
        self.role: Role = "wall"
        self.moves: list[Move] = []
        self.warnings: list[Notice] = []
        self._plunge_feed = settings.plunge_feed_or_default

    def enter(self, point: complex, z: float, role: Role) -> None:
        """Lift, travel at the safe height, and feed down to a height."""
        approach = min(APPROACH, self.settings.safe_z)
        if point != self.position or not self.moves:
            self.lift()
            start = self.position if self.moves else point  # a program starts over its first cut
            self.moves.append(Move("rapid", Segment.line(start, point), self.z, self.z, 0.0, role))
            self.position = point
        self.role = role
        self._vertical("rapid", approach, 0.0)
        self.plunge(z)

    def lift(self) -> None:
        self._vertical("rapid", self.settings.safe_z, 0.0)

    def step_aside(self, point: complex) -> None:
        """Come off the floor and feed straight to a point, so as not to rise along a wall."""
        if self.z < -2 * _RISE:
            self._vertical("lead", self.z + _RISE, self._plunge_feed * self._share)
            self.follow([Segment.line(self.position, point)], self.z, lead=True)

    def plunge(self, z: float) -> None:
        self._vertical("plunge", z, self._plunge_feed * self._share)

    def follow(self, path: Sequence[Segment], z: float, lead: bool = False) -> None:
        """Cut along a path, changing height evenly so as to end at z."""
        if not path:
            self.plunge(z)
            return
        top, role, feed = self.z, self.role, self.settings.feed * self._share
        feeds = self._edge_feeds(path, feed) if self.settings.edge_feed else [feed] * len(path)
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


def _levels(depth: float, step_down: float) -> list[float]:
    """The heights of equal passes. The hair keeps 0.9 / 0.3 from making a fourth."""
    count = max(math.ceil(depth / step_down - 1e-9), 1)
    return [-depth * level / count for level in range(1, count)] + [-depth]
