"""What a job is asked to do. Lengths are millimetres, feeds millimetres a minute."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from cam_round.job.checks import validate

_MITER_LIMIT = 2.0  # tool radii; a square corner's miter lies 1.41 from it
_PLUNGE_SHARE = 1 / 3  # of the feed, since an end mill cuts poorly at its centre
_STEPOVER_SHARE = 0.4  # of the diameter
_TAB_SHARE = 1 / 3  # of the depth
_TALLEST_DEFAULT_TAB = 2.0  # mm, which a chisel or a file still gets through


@dataclass(frozen=True, kw_only=True)
class Settings:
    """One field for each job option. None stands for a default that follows from other fields.

    Values that make no sense, alone or together, raise SettingsError.
    """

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
    origin: Literal["drawing", "lower-left", "center"] | tuple[float, float] = "drawing"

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
    work_offset: str = "G54"
    program_number: int | None = None
    units: Literal["mm", "in"] = "mm"

    def __post_init__(self) -> None:
        for name, value in validate(self).items():
            object.__setattr__(self, name, value)

    @property
    def miter_limit_or_default(self) -> float:
        return self.miter_limit or _MITER_LIMIT * self.tool_radius

    @property
    def plunge_feed_or_default(self) -> float:
        return self.plunge_feed or _PLUNGE_SHARE * self.feed

    @property
    def step_down_or_default(self) -> float:
        return self.step_down or self.tool_radius

    @property
    def stepover_or_default(self) -> float:
        return self.stepover or _STEPOVER_SHARE * 2 * self.tool_radius

    @property
    def tab_width_or_default(self) -> float:
        """The length of material left standing."""
        return self.tab_width or 2 * self.tool_radius

    @property
    def tab_height_or_default(self) -> float:
        return self.tab_height or min(_TAB_SHARE * self.depth, _TALLEST_DEFAULT_TAB)
