"""What each class of machine can give a cutter.

The hobby router is a Shapeoko 3 with a Makita RT0701, as "Shapeoko CNC A to Z" describes them, at
half the force that its frame is said to stand. The feeds and accelerations of the others follow
the 3018-PROVer, Sienci's AltMill and Tormach's PCNC 770. Their powers and forces are estimates.
"""

from __future__ import annotations

import math
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class MachineLimits:
    """These are the limits of a machine's spindle, frame and drives."""

    name: str
    power: float  # W at the cutter
    force: float  # N, the mean along the cutting edge's path
    max_feed: float  # mm/min, which is also the speed of its rapids
    min_rpm: float
    max_rpm: float
    accel: float  # mm/s²
    chip_factor: float  # times a material's usual chip
    soft_depth: float = 1.0  # tool diameters in one slot of wood or plastic
    rpm_steps: tuple[float, ...] = ()  # the speed at each mark of a dial, from mark 1 up

    def speed_near(self, rpm: float, at_least: bool = False) -> float:
        """Return a speed that the spindle has: the nearest, or if asked the next one up."""
        if steps := [step for step in self.rpm_steps if self.min_rpm <= step <= self.max_rpm]:
            if at_least:
                return min((step for step in steps if step >= rpm), default=max(steps))
            return min(steps, key=lambda step: abs(math.log(step / rpm)))
        grain = 100 if rpm >= 2000 else 10
        rounded = grain * (math.ceil(rpm / grain) if at_least else math.floor(rpm / grain))
        return float(min(max(rounded, self.min_rpm), self.max_rpm))

    def dial_for(self, rpm: float) -> float | None:
        """Return the setting of the dial that gives a speed, if there is a dial and it has one."""
        steps = self.rpm_steps
        for mark, (low, high) in enumerate(zip(steps, (*steps[1:], *steps[-1:]), strict=True), 1):
            if low <= rpm <= high:
                return round(mark + (rpm - low) / (high - low or 1), 1)
        return None


MACHINE_LIMITS = {
    limits.name: limits
    for limits in (
        MachineLimits(
            name="desktop",
            power=50,
            force=8,
            max_feed=1500,
            min_rpm=3000,
            max_rpm=10_000,
            accel=100,
            chip_factor=0.65,
            soft_depth=0.3,
        ),
        MachineLimits(
            name="hobby-router",
            power=450,
            force=40,
            max_feed=5000,
            min_rpm=10_000,
            max_rpm=30_000,
            accel=500,
            chip_factor=1.0,
            soft_depth=0.5,
            rpm_steps=(10_000, 12_000, 17_000, 22_000, 27_000, 30_000),
        ),
        MachineLimits(
            name="industrial-router",
            power=4000,
            force=250,
            max_feed=15_000,
            min_rpm=6000,
            max_rpm=24_000,
            accel=1500,
            chip_factor=1.7,
        ),
        MachineLimits(
            name="mill",
            power=750,
            force=500,
            max_feed=3400,
            min_rpm=100,
            max_rpm=10_000,
            accel=380,
            chip_factor=1.0,
        ),
    )
}
