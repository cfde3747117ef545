"""The keys of `[materials.NAME]`, and those of `[machines.NAME]` that limit a cut."""

from __future__ import annotations

from fractions import Fraction

from cam_round.job.options.declaration import Option
from cam_round.job.options.kinds import (
    ACCELERATION,
    FEED,
    LENGTH_OR_PERCENT,
    NAME,
    SPEED,
    Quantity,
)

_ONE = Fraction(1)
_ENERGY = Quantity(
    "ENERGY", "a cutting energy such as 0.8, in J/mm3", {"j/mm3": _ONE}, " J/mm3", 1e-3, 100
)
_SURFACE_SPEED = Quantity(
    "SPEED",
    "a surface speed such as 300, 300m/min or 1000sfm",
    {"m/min": _ONE, "sfm": Fraction("0.3048"), "ft/min": Fraction("0.3048")},
    " m/min",
    1,
    1e4,
)
_POWER = Quantity(
    "POWER", "a power such as 450, 450W or 2.2kW", {"w": _ONE, "kw": 1000 * _ONE}, " W", 1, 1e6
)
_FORCE = Quantity("FORCE", "a force such as 40 or 40N", {"n": _ONE}, " N", 0.1, 1e6)

OF_A_MATERIAL = (
    Option("", "like", NAME, ""),
    Option("", "energy", _ENERGY, ""),
    Option("", "chip_load", LENGTH_OR_PERCENT.within(1e-4, 5), ""),
    Option("", "surface_speed", _SURFACE_SPEED, ""),
)
# Each of these is a field of MachineLimits.
LIMITS_OF_A_MACHINE = (
    Option("", "power", _POWER, ""),
    Option("", "force", _FORCE, ""),
    Option("", "max_feed", FEED.within(1), ""),
    Option("", "min_rpm", SPEED, ""),
    Option("", "max_rpm", SPEED, ""),
    Option("", "rpm_steps", SPEED, "", (), each="rpm-steps"),
    Option("", "accel", ACCELERATION, ""),
)
