"""The limits on one tool in one cut. The feed is chosen by them, and the program held to them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

from cam_round.job.cutting.machines import MachineLimits
from cam_round.job.cutting.materials import Material

LimitName = Literal["chip", "power", "force", "deflection", "machine"]
# The feed follows the load, or is the one that suits the worst move, or is the user's own.
Pacing = Literal["load", "constant", "given"]

MOST_THINNING = 2.5  # times the feed of a full chip, however light the cut


@dataclass(frozen=True, kw_only=True)
class CuttingLimits:
    """These limits hold for one tool at one spindle speed."""

    material: Material
    machine: MachineLimits
    rpm: float
    flutes: int
    diameter: float  # mm, where it cuts
    chip: float  # mm, the thickest that a tooth may take
    deflection: float  # mm
    compliance: float  # mm that the tool's end bends under one newton
    plunge_section: float  # mm² of stock that it meets going straight down
    groove_section: float | None  # mm² at most in a pass of a pointed tool; None for a flat one
    pacing: Pacing
    plunge_is_given: bool

    @property
    def follows_stock(self) -> bool:
        """Return whether the feeds are to be worked out from the stock that each move meets."""
        return self.pacing != "given" and self.groove_section is None

    @property
    def edge_speed(self) -> float:
        """Return the speed of the cutting edge, in metres a second."""
        return math.pi * self.diameter * self.rpm / 60_000

    @property
    def chip_feed(self) -> float:
        """Return the feed at which a tooth in a slot takes the thickest chip."""
        return self.chip * self.flutes * self.rpm

    @property
    def top_feed(self) -> float:
        """Return the feed of the lightest cuts, whose chips are thinner than a tooth's advance."""
        return min(MOST_THINNING * self.chip_feed, self.machine.max_feed)

    @property
    def watts(self) -> dict[LimitName, float]:
        """Return the cutting power at which each of three limits is reached."""
        bending = self.deflection / self.compliance if self.compliance else math.inf
        return {
            "power": self.machine.power,
            "force": self.machine.force * self.edge_speed,
            "deflection": bending * self.edge_speed,
        }

    @property
    def removal_rate(self) -> float:
        """Return the mm³ a minute that the power, the force and the deflection all allow."""
        return 60 * min(self.watts.values()) / self.material.energy
