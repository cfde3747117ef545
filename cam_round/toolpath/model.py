"""What a toolpath is made of: passes in the plane, then moves in space."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, assert_never

from cam_round.errors import Notice
from cam_round.geometry.path import Loop, Path, reversed_path
from cam_round.geometry.region import Face, Region
from cam_round.geometry.segment import Segment
from cam_round.job.operations import (
    Carving,
    Chamfering,
    Drilling,
    Engraving,
    Facing,
    Finish,
    MillingStep,
    Rest,
    Rough,
    Step,
)
from cam_round.stock.tab import Tab
from cam_round.toolpath.order import Order

Role = Literal[
    "wall",
    "outline",
    "clearing",
    "rest",
    "tight",
    "relief",
    "drill",
    "engrave",
    "carve",
    "chamfer",
    "face",
]
SLOW_ROLES = ("tight", "relief")  # cut at half the feed, and free of the curvature bound

# A lap of radius 0.06 mm. The coarsest post cannot print a smaller helix as arcs.
SHORTEST_LAP = 0.38


@dataclass(frozen=True)
class Pass:
    """One unbroken run of the tool centre, in the direction in which it is cut."""

    path: Path
    role: Role
    closed: bool = True
    # An open pass goes down by laps of this loop, which starts and ends where the path starts.
    ramp_loop: Loop | None = None
    # An earlier tool has emptied the place where the path starts, so it may go straight down.
    starts_clear: bool = False
    in_air: frozenset[int] = frozenset()  # The segments with these indices meet no stock.
    # If not 0, stock is gone from this far off a closed pass, which may be entered from the side.
    stock_beside: float = 0.0
    finishing: bool = False  # No stock thicker than `stock_beside` stands anywhere along it.
    shallow: bool = False  # It would pass the limit on engagement, so it is cut in thin layers.
    # The Z of the tool's tip at the start of the path and at the end of each segment. It changes
    # evenly in between, and never goes below the step's depth. Such a pass is cut from its start,
    # even if it is closed. A pass without heights is cut flat, at the step's depth.
    heights: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        if not self.heights:
            return
        if len(self.heights) != len(self.path) + 1 or not all(map(math.isfinite, self.heights)):
            raise ValueError("a pass needs one finite height at each end of each segment")
        if self.ramp_loop or self.starts_clear or self.in_air or self.stock_beside:
            raise ValueError("a pass with heights finds its own way into the stock")


@dataclass(frozen=True)
class Site:
    """A site is one connected place that a tool finishes before it goes on to another.

    One pocket is a site, and so is one drilled hole, or one corner that a larger tool left.
    Its open passes are cut first, level by level in the order given. Those with heights follow,
    one by one, and the closed passes come last.
    """

    passes: tuple[Pass, ...]
    # The tool centre may go anywhere in this region, so leads stay within it. Its loops keep it
    # on their left, and it is unbounded round a part's outline.
    centre_region: Region
    order: Order = field(default_factory=Order)
    top: float = 0.0  # Earlier steps of its operation have cut it down to this height.
    bottom: float | None = None  # It stops at this height, short of the operation's depth.
    bounded: bool = False  # Its open passes keep the limit on engagement, and cut its walls too.


class Move(NamedTuple):
    """One motion. A vertical move has a segment of length 0."""

    kind: Literal["rapid", "plunge", "ramp", "lead", "link", "cut"]
    segment: Segment
    start_z: float
    end_z: float
    feed: float  # 0 for a rapid
    role: Role
    compensated: bool = False  # The control shifts its end by the tool's wear.


@dataclass(frozen=True)
class Toolpath:
    """All that one step cuts. Its moves start and end at the safe height."""

    step: Step
    sites: tuple[Site, ...]
    warnings: tuple[Notice, ...] = ()
    moves: tuple[Move, ...] = ()  # none until motion is planned
    tabs: tuple[Tab, ...] = ()  # all of the job's, which every toolpath rides over
    faces: tuple[Face, ...] = ()  # its pockets or parts, if it has any
    neighbours: Region = ()  # the walls of parts that other operations cut out

    @property
    def passes(self) -> list[Pass]:
        """Return the passes of every site."""
        return [pass_ for site in self.sites for pass_ in site.passes]


class Cycle(NamedTuple):
    """One drilled hole. The tool comes to it, and leaves it, at the safe height."""

    centre: complex
    start_z: float  # where the feed begins, and where each peck comes out to
    end_z: float
    peck: float | None  # counted from `start_z`, as controls do


@dataclass(frozen=True)
class DrillingToolpath(Toolpath):
    """A toolpath of drilled holes. Its moves are those that a control makes of its cycles."""

    step: Drilling
    cycles: tuple[Cycle, ...] = ()


@dataclass(frozen=True)
class MillingToolpath(Toolpath):
    """A toolpath that follows the walls of pockets or parts, and may clear their floors."""

    step: MillingStep
    rounded: tuple[Region, ...] = ()  # the rounded region of each area, before any miter
    floors: tuple[Region, ...] = ()  # those of them whose whole floor is cleared
    allowed: Callable[[], Region] = tuple  # the offset before rounding, where no tool came before
    tight_spots: tuple[complex, ...] = ()  # cut slowly, beyond the curvature bound

    @property
    def centre_region(self) -> Region:
        """Return the rounded regions of all areas together."""
        return tuple(loop for region in self.rounded for loop in region)


def milled(toolpaths: Iterable[Toolpath]) -> list[MillingToolpath]:
    """Return the toolpaths that follow walls."""
    return [toolpath for toolpath in toolpaths if isinstance(toolpath, MillingToolpath)]


def as_milling(step: Step) -> MillingStep | None:
    """Return the step if it follows upright walls, and otherwise None."""
    match step:
        case Rough() | Finish() | Rest():
            return step
        case Drilling() | Engraving() | Carving() | Chamfering() | Facing():
            return None
        case _:
            assert_never(step)


def in_cutting_direction(path: Path, step: MillingStep) -> Path:
    """Return a path that has the waste on its left, reversed for conventional milling."""
    return reversed_path(path) if step.wall.conventional else path


def needs_whole_laps(step: Step) -> bool:
    """Return whether a step goes round each wall, even where other passes have run along it."""
    return isinstance(step, Finish) and bool(step.wall.wear or step.spring_passes)
