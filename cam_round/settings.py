"""What a job is asked to do. Lengths are millimetres, feeds millimetres a minute."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class Settings:
    """One field for each job option. None stands for a default that follows from other fields."""

    tool_radius: float
    turn_radius: float | None = None
    miter: bool = False
    miter_limit: float | None = None
    leave: float = 0.0
    tolerance: float = 0.01

    radial_depth: float | None = None
    max_engagement: float | None = None
    max_accel: float | None = None
    edge_feed: bool = False

    layers: tuple[str, ...] = ()
    skip_layers: tuple[str, ...] = ()
    drawing_units: Literal["mm", "cm", "m", "in"] | None = None
    gap: float = 0.01
    overlaps: Literal["error", "union"] = "error"
    origin: Literal["drawing", "lower-left", "center"] = "drawing"

    cut: Literal["pocket", "part"] = "pocket"
    clear: bool = False
    stepover: float | None = None
    rest_tool_radii: tuple[float, ...] = ()
    tight_spots: Literal["skip", "slow"] = "skip"
    tabs: int = 0
    tab_width: float | None = None
    tab_height: float | None = None

    depth: float = 1.0
    step_down: float | None = None
    feed: float = 600.0
    plunge_feed: float | None = None
    rpm: float = 10000.0
    safe_z: float = 5.0
    conventional: bool = False
    entry: Literal["ramp", "plunge"] = "ramp"
    ramp_angle: float = 3.0
    tool_number: int = 1
    coolant: Literal["off", "flood", "mist"] = "off"
    post: str = "generic"
    units: Literal["mm", "in"] = "mm"
