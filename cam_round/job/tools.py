"""Cutters, and how hard they are driven. Lengths are millimetres, feeds millimetres a minute."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

from cam_round.job.cutting.limits import CuttingLimits

ToolKind = Literal["endmill", "drill", "vbit", "spot", "tap", "reamer"]
# What an operator calls each kind.
KIND_NAMES: dict[ToolKind, str] = {
    "endmill": "end mill",
    "drill": "drill",
    "vbit": "V-bit",
    "spot": "spot drill",
    "tap": "tap",
    "reamer": "reamer",
}

_POINT_ANGLE = math.radians(118)  # of a jobber drill; a blunter one goes through all the same
_USUAL_HOLDER = 50.0  # mm across: an ER32 collet nut, which is wider than most


@dataclass(frozen=True, kw_only=True)
class Tool:
    """A tool is the physical cutter, and says nothing about any one cut."""

    number: int
    radius: float
    name: str = ""  # in the config file; empty for a tool given by its size
    kind: ToolKind = "endmill"
    flute_length: float | None = None
    angle: float | None = None  # degrees between the sides of its point; a drill has a default
    tip_radius: float = 0.0  # of a flat at the end of that point
    pitch: float | None = None  # of a tap's thread
    register: int | None = None  # that holds its wear, if that is not the one with its number
    stick_out: float | None = None  # from its lowest point to its holder
    holder_diameter: float | None = None

    @property
    def holder_radius(self) -> float:
        """Return the radius of its holder, or of a large one if that is not given."""
        return max((self.holder_diameter or _USUAL_HOLDER) / 2, self.radius)

    @property
    def only_plunges(self) -> bool:
        """Return whether it makes holes, and cannot cut sideways."""
        return self.kind not in ("endmill", "vbit")

    @property
    def follows_a_hole(self) -> bool:
        """Return whether it needs a hole that another tool has made, and feeds back out of it."""
        return self.kind in ("tap", "reamer")

    @property
    def wear_register(self) -> int:
        """Return the D number under which the control holds its wear."""
        return self.register or self.number

    @property
    def label(self) -> str:
        """Return how a message names it."""
        return f"the tool {self.name!r}" if self.name else f"the {2 * self.radius:g} mm tool"

    @property
    def rise(self) -> float:
        """Return how far its end rises for each millimetre outward, beyond any flat tip."""
        return self.tip / (self.radius - self.tip_radius)

    @property
    def tip(self) -> float:
        """Return the length of its point."""
        if self.angle:
            return (self.radius - self.tip_radius) / math.tan(math.radians(self.angle / 2))
        return self.radius / math.tan(_POINT_ANGLE / 2) if self.kind == "drill" else 0.0

    def radius_at(self, height: float) -> float:
        """Return the radius that the tool cuts at a height above its lowest point."""
        if height < 0:
            return 0.0
        if height >= self.tip:
            return self.radius
        return self.tip_radius + (self.radius - self.tip_radius) * height / self.tip

    def height_at(self, radius: float) -> float:
        """Return how far above its lowest point the tool's end is, at a distance from its axis."""
        return max(radius - self.tip_radius, 0.0) * self.rise if radius <= self.radius else math.inf


@dataclass(frozen=True, kw_only=True)
class CuttingData:
    """These are the feeds and speeds of one tool in one operation."""

    feed: float
    plunge_feed: float
    link_feed: float  # through stock that is already gone
    rpm: float
    step_down: float
    coolant: Literal["off", "flood", "mist"]
    edge_feed: bool  # the feed holds at the cutting edge, so the centre slows in inside turns
    ramp_angle: float | None  # degrees; None if the tool plunges
    flutes: int = 2
    limits: CuttingLimits | None = None  # None in a job that names no material

    @property
    def fastest_feed(self) -> float:
        """Return the most that any move in stock may have. `feed` is that of the usual cut."""
        if self.limits and self.limits.follows_stock:
            return max(self.limits.top_feed, self.feed)
        return self.feed
