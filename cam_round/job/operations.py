"""What the user asks to have cut, and the steps in which tools do it.

An operation is what the user wrote: some layers, a kind of cut and a depth. It holds one step for
each run of a tool over them. The summary and the program number the steps, in cutting order.
`Operation` and `Step` are unions, so mypy names every `match` that a new kind is missing from.
"""

from __future__ import annotations

import copy
import math
from dataclasses import dataclass, field
from typing import ClassVar, Literal, NamedTuple

from cam_round.job.tools import CuttingData, Tool
from cam_round.job.turn_radius import TurnRadius


class Selection(NamedTuple):
    """This is the part of a drawing that an operation takes.

    No chosen pattern means every layer.
    """

    chosen: tuple[str, ...] = ()
    skipped: tuple[str, ...] = ()
    takes: Literal["loops", "lines", "holes"] = "loops"
    optional: bool = False  # finding no layer, or nothing to use, is then no refusal


@dataclass(frozen=True)
class Tabs:
    """Tabs are bridges of stock that hold a part."""

    count: int  # on each outline
    width: float  # along the outline
    height: float
    top: float  # the height counts from the underside of the stock


class Inlay(NamedTuple):
    """This says which half of an inlay an operation cuts."""

    half: Literal["pocket", "plug"]
    margin: float  # is cleared beyond the drawing's box, round a plug
    corner_radius: float = 0.0  # of all corners, inside and outside, where the walls are upright


class WallFoot(NamedTuple):
    """This places the foot of a carving's sloping walls, which bounds its flat floor."""

    rise: float  # of the walls, for each millimetre outward
    outline_depth: float  # at which they pass through the outline


@dataclass(frozen=True, kw_only=True)
class WallOptions:
    """These options say how the tool follows a wall."""

    turn: TurnRadius
    leave: float
    miter_limit: float | None  # None: the tool rolls round sharp corners
    conventional: bool
    cuts_tight_spots: bool
    radial_depth: float | None  # of the layer in which engagement is measured
    max_engagement: float | None  # degrees, in that layer
    wear: float = 0.0  # the most by which the control may shift a lap, either way; 0 if it may not


@dataclass(frozen=True, kw_only=True, eq=False)
class _Step:
    """A step is one tool's share of an operation. It is equal only to itself."""

    # Shown in the program and the summary. Empty in a job of one plain cut and its rest tools.
    name: str = ""
    tool: Tool
    cutting: CuttingData
    operation: Operation = field(init=False, repr=False)  # set by the operation that holds it

    @property
    def depth(self) -> float:
        """Return how far below the stock top its operation goes."""
        return self.operation.depth

    @property
    def through(self) -> bool:
        """Return whether its operation reaches the underside of the stock."""
        return self.operation.through

    @property
    def steps_so_far(self) -> tuple[Step, ...]:
        """Return the steps of its operation, from the first up to and including this one."""
        steps = self.operation.steps
        return steps[: [step is self for step in steps].index(True) + 1]

    @property
    def is_last(self) -> bool:
        """Return whether no later step takes what this one leaves."""
        return self.operation.steps[-1] is self

    @property
    def turn_radius(self) -> float:
        """Return the tightest convex turn of the tool centre."""
        return 0.0

    @property
    def engagement_limit(self) -> float | None:
        """Return the degrees of the tool's rim that no move may pass, if there is a limit."""
        return None

    @property
    def clears(self) -> bool:
        """Return whether its operation clears the whole floor between the walls."""
        return False

    @property
    def deepest_pass(self) -> float:
        """Return the most depth of stock that the tool takes at once."""
        return self.cutting.step_down

    @property
    def label(self) -> str:
        """Return how a message names it."""
        return _label(self.name)

    def levels(
        self, top: float = 0.0, bottom: float | None = None, step_down: float | None = None
    ) -> list[float]:
        """Return the heights of equal passes, by default from the stock top to the depth."""
        bottom = -self.depth if bottom is None else bottom
        count = level_count(top - bottom, step_down or self.cutting.step_down)
        return [top - (top - bottom) * level / count for level in range(1, count)] + [bottom]


@dataclass(frozen=True, kw_only=True, eq=False)
class _MillingStep(_Step):
    """This step follows walls, and may clear the floor between them."""

    operation: Milling = field(init=False, repr=False)
    wall: WallOptions
    stepover: float

    @property
    def previous(self) -> MillingStep | None:
        """Return the step whose leftover this one takes."""
        before = len(self.steps_so_far) - 1
        return self.operation.steps[before - 1] if before else None

    @property
    def turn_radius(self) -> float:
        """Return the tightest convex turn of the tool centre."""
        return self.wall.turn.value

    @property
    def engagement_limit(self) -> float | None:
        """Return the degrees of the tool's rim that no move may pass, if there is a limit."""
        return self.operation.engagement_limit

    @property
    def clears(self) -> bool:
        """Return whether its operation clears the whole floor between the walls."""
        return self.operation.clear

    @property
    def clearance(self) -> float:
        """Return the distance from the tool centre to the drawn wall."""
        return self.tool.radius + self.wall.leave


@dataclass(frozen=True, kw_only=True, eq=False)
class Rough(_MillingStep):
    """This is the first step of a pocket or a profile, in stock that it has not yet touched."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Finish(_MillingStep):
    """The same tool takes the stock that roughing left on the walls, in deep passes."""

    pass_depth: float
    spring_passes: int = 0  # laps after the first, which take what the tool's bending left

    @property
    def deepest_pass(self) -> float:
        """Return the most depth of stock that the tool takes at once."""
        return min(self.pass_depth, self.depth)


@dataclass(frozen=True, kw_only=True, eq=False)
class Rest(_MillingStep):
    """A finer tool takes what the step before it could not reach."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Drilling(_Step):
    """The tool plunges at each hole."""

    operation: Drill = field(init=False, repr=False)
    peck: float | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Engraving(_Step):
    """The tool's centre runs along each line."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Carving(_Step):
    """A V-bit cuts sloping walls, and whatever flat floor an end mill has not."""

    operation: Carve = field(init=False, repr=False)


@dataclass(frozen=True, kw_only=True, eq=False)
class Chamfering(_Step):
    """A V-bit runs along the top edges of upright walls."""

    operation: Chamfer = field(init=False, repr=False)


@dataclass(frozen=True, kw_only=True, eq=False)
class Facing(_Step):
    """The tool's end sweeps the top of the stock in rows."""

    operation: FaceTop = field(init=False, repr=False)
    stepover: float


MillingStep = Rough | Finish | Rest
Step = MillingStep | Drilling | Engraving | Carving | Chamfering | Facing


@dataclass(frozen=True, kw_only=True, eq=False)
class _Operation:
    """An operation is one cut of some layers. It is equal only to itself."""

    cut: ClassVar[str]  # the value of --cut
    cuts_out: ClassVar[bool] = False  # the loops enclose parts, and the waste lies outside them

    name: str = ""
    selection: Selection
    depth: float  # below the stock top
    through: bool = False  # it reaches the underside of the stock
    steps: tuple[Step, ...]

    def __post_init__(self) -> None:
        # The steps are copied, so that dataclasses.replace leaves the original's steps alone.
        object.__setattr__(self, "steps", tuple(map(copy.copy, self.steps)))
        for step in self.steps:
            object.__setattr__(step, "operation", self)

    @property
    def label(self) -> str:
        """Return how a message names it."""
        return _label(self.name)


@dataclass(frozen=True, kw_only=True, eq=False)
class _Milling(_Operation):
    """This cuts upright walls with a `Rough` step, perhaps a `Finish`, and then any `Rest`."""

    steps: tuple[MillingStep, ...]
    clear: bool
    tabs: Tabs  # their count is for parts, and their size also for slugs
    slugs: Literal["leave", "tab", "clear", "auto"] = "leave"
    relief: Literal["none", "dogbone", "tbone"] = "none"
    engagement_limit: float | None = None  # degrees, on every move; None clears in plain rings
    skin_top: float | None = None  # of the stock that holds parts without tabs for the last tool


@dataclass(frozen=True, kw_only=True, eq=False)
class Pocket(_Milling):
    """A pocket is cut inside the loops."""

    cut = "pocket"
    inlay: Inlay | None = None
    wall_foot: WallFoot | None = None  # It is a carving's floor, and a V-bit takes what it leaves.


@dataclass(frozen=True, kw_only=True, eq=False)
class Profile(_Milling):
    """A profile cuts parts out, with their holes."""

    cut = "part"
    cuts_out = True


@dataclass(frozen=True, kw_only=True, eq=False)
class Drill(_Operation):
    """This plunges at points, and at circles of the tool's diameter. Its depth is the tip's."""

    cut = "drill"
    steps: tuple[Drilling]
    underside: float = math.inf  # the depth at which the stock ends, if that is known

    @property
    def tool(self) -> Tool:
        """Return its one tool."""
        return self.steps[0].tool

    @property
    def radius(self) -> float:
        """Return the radius that it cuts at the stock top. A spot drill goes in only part way."""
        return self.tool.radius_at(self.depth) if self.tool.kind == "spot" else self.tool.radius


@dataclass(frozen=True, kw_only=True, eq=False)
class Engrave(_Operation):
    """This runs the tool's centre along lines."""

    cut = "engrave"
    steps: tuple[Engraving]


@dataclass(frozen=True, kw_only=True, eq=False)
class Carve(_Operation):
    """This cuts sloping walls inside the loops. Where they do not meet, its depth is a floor."""

    cut = "vcarve"
    steps: tuple[Carving]
    outline_depth: float = 0.0  # The walls pass through the loops at this depth.
    inlay: Inlay | None = None
    floor: Pocket | None = None  # An end mill clears the floor in this, just before.


@dataclass(frozen=True, kw_only=True, eq=False)
class Chamfer(_Operation):
    """This breaks the top edges that other operations cut. Its depth is the tip's deepest."""

    cut = "chamfer"
    steps: tuple[Chamfering]
    width: float  # in plan
    edges_of: tuple[Milling | Drill, ...]

    @property
    def is_marked(self) -> bool:
        """Return whether it takes only the edges along which the lines of its own layers run."""
        return self.selection.takes == "lines"


@dataclass(frozen=True, kw_only=True, eq=False)
class FaceTop(_Operation):
    """This takes off all stock above Z0, before any other cut. Its depth is therefore 0."""

    cut = "face"
    steps: tuple[Facing]
    allowance: float  # how far the stock stands above Z0
    borrows_layers: bool = False  # It names none, and its selection is another operation's.


Milling = Pocket | Profile
Operation = Milling | Drill | Engrave | Carve | Chamfer | FaceTop


def is_companion(operation: Operation) -> bool:
    """Return whether an operation only serves another, whose layers it shares."""
    if isinstance(operation, FaceTop):
        return operation.borrows_layers
    if isinstance(operation, Chamfer):
        return not operation.is_marked
    return isinstance(operation, Pocket) and operation.wall_foot is not None


def level_count(depth: float, step_down: float) -> int:
    """Return how many equal passes reach a depth. Float error, as in 0.9 / 0.3, adds none."""
    return max(math.ceil(depth / step_down - 1e-9), 1)


def _label(name: str) -> str:
    return f"the operation {name!r}" if name else "the operation"
