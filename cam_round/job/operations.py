"""What one tool does to some layers. Every default is already resolved."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from cam_round.job.tools import CuttingData, Tool
from cam_round.job.turn_radius import TurnRadius


class Selection(NamedTuple):
    """The part of a drawing that an operation takes. No chosen pattern means every layer."""

    chosen: tuple[str, ...] = ()
    skipped: tuple[str, ...] = ()
    takes: Literal["loops", "lines", "holes"] = "loops"
    optional: bool = False  # finding no layer, or nothing to use, is then no refusal


@dataclass(frozen=True)
class Tabs:
    """Bridges of stock that hold a part."""

    count: int  # on each outline
    width: float  # along the outline
    height: float
    top: float  # the height counts from the underside of the stock


@dataclass(frozen=True, kw_only=True)
class WallOptions:
    """How the tool follows a wall."""

    turn: TurnRadius
    leave: float
    miter_limit: float | None  # None: the tool rolls round sharp corners
    conventional: bool
    cuts_tight_spots: bool
    radial_depth: float | None  # of the layer in which engagement is measured
    max_engagement: float | None  # degrees, in that layer


@dataclass(frozen=True, kw_only=True, eq=False)
class Operation:
    """One tool at one depth. Two operations are equal only if they are the same object."""

    # Shown in the program and the summary. Empty in a job of one plain cut and its rest tools.
    name: str = ""
    selection: Selection
    tool: Tool
    cutting: CuttingData
    depth: float  # below the stock top
    through: bool = False  # it reaches the underside of the stock

    @property
    def chain(self) -> tuple[Operation, ...]:
        """The operations on the same walls up to this one, from the first."""
        return (self,)

    @property
    def turn_radius(self) -> float:
        """The tightest convex turn of the tool centre."""
        return 0.0

    @property
    def label(self) -> str:
        """How a message names it."""
        return f"the operation {self.name!r}" if self.name else "the operation"

    def levels(
        self, top: float = 0.0, bottom: float | None = None, step: float | None = None
    ) -> list[float]:
        """The heights of equal passes: by default, step-downs from the stock top to the depth."""
        bottom = -self.depth if bottom is None else bottom
        count = level_count(top - bottom, step or self.cutting.step_down)
        return [top - (top - bottom) * level / count for level in range(1, count)] + [bottom]


@dataclass(frozen=True, kw_only=True, eq=False)
class Milling(Operation):
    """An operation that follows walls, and may clear the floor between them."""

    wall: WallOptions
    clear: bool
    stepover: float
    tabs: Tabs  # their count is for parts, and their size also for slugs
    slugs: Literal["leave", "tab", "clear", "auto"] = "leave"
    skin_top: float | None = None  # of the stock that holds parts without tabs for the last tool
    finish_step: float | None = None  # if set, it finishes the walls of `rest_of` in such passes
    relief: Literal["none", "dogbone", "tbone"] = "none"
    engagement_limit: float | None = None  # degrees, on every move; None clears in plain rings
    rest_of: Milling | None = None  # the operation whose leftover this one takes
    last: bool = True  # no later operation takes this one's leftover

    @property
    def chain(self) -> tuple[Milling, ...]:
        """The operations on the same walls up to this one, from the first."""
        return (*self.rest_of.chain, self) if self.rest_of else (self,)

    @property
    def turn_radius(self) -> float:
        """The tightest convex turn of the tool centre."""
        return self.wall.turn.value

    @property
    def clearance(self) -> float:
        """From the tool centre to the drawn wall."""
        return self.tool.radius + self.wall.leave


@dataclass(frozen=True, kw_only=True, eq=False)
class Pocket(Milling):
    """Cuts inside the loops."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Profile(Milling):
    """Cuts parts out, with their holes."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Drill(Operation):
    """Plunges at points, and at circles of the tool's diameter. Its depth is that of the tip."""

    peck: float | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Engrave(Operation):
    """Runs the tool's centre along lines."""


def level_count(depth: float, step_down: float) -> int:
    """How many equal passes reach a depth. Float error, as in 0.9 / 0.3, adds none."""
    return max(math.ceil(depth / step_down - 1e-9), 1)
