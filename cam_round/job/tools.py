"""Cutters, and how hard they are driven. Lengths are millimetres, feeds millimetres a minute."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class Tool:
    """The physical cutter, and nothing about one cut."""

    number: int
    radius: float


@dataclass(frozen=True, kw_only=True)
class CuttingData:
    """Feeds and speeds of one tool in one operation."""

    feed: float
    plunge_feed: float
    link_feed: float  # through stock that is already gone
    rpm: float
    step_down: float
    coolant: Literal["off", "flood", "mist"]
    edge_feed: bool  # the feed holds at the cutting edge, so the centre slows in inside turns
    ramp_angle: float | None  # degrees; None if the tool plunges
