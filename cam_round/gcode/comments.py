"""The comments in a program tell its operator what it does.

Every comment opens with a fixed word and never with a user's name, which a control might obey.
"""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterator, Sequence
from typing import assert_never

from cam_round.gcode.grid import Grid
from cam_round.geometry.arrays import SegmentArrays
from cam_round.geometry.distance import Curves
from cam_round.job.labels import inert, need_labels
from cam_round.job.operations import (
    Carving,
    Chamfering,
    Drilling,
    Engraving,
    Facing,
    Finish,
    Rest,
    Rough,
    Step,
    WallOptions,
)
from cam_round.job.setup import WorkSetup
from cam_round.job.spec import Machine
from cam_round.job.tools import KIND_NAMES, Tool, ToolKind
from cam_round.toolpath.model import Role, Toolpath
from cam_round.version import VERSION

HEADINGS = {
    "wall": "Wall pass",
    "outline": "Outline",
    "clearing": "Clearing",
    "rest": "Rest machining",
    "tight": "Tight spot",
    "relief": "Relief",
    "drill": "Drilling",
    "engrave": "Engraving",
    "carve": "V-carving",
    "chamfer": "Chamfer",
    "face": "Facing",
}
_HOLE_HEADINGS = {"spot": "Spot drilling", "tap": "Tapping", "reamer": "Reaming"}


def heading_of(role: Role, tool: Tool) -> str:
    """Return the comment that opens a run of moves."""
    return _HOLE_HEADINGS.get(tool.kind, HEADINGS[role])


def tool_kind_name(kind: ToolKind) -> str:
    """Return what the operator calls a kind of tool."""
    return KIND_NAMES[kind]


def extents(toolpaths: Sequence[Toolpath]) -> tuple[complex, complex]:
    """Return the lower left and upper right corners of the box round the tool centre's cuts."""
    visited = [move.segment for toolpath in toolpaths for move in toolpath.moves if move.feed]
    bounds = Curves.of(SegmentArrays.of(visited))[0].bounds()
    return complex(*bounds[:2].min(axis=1)), complex(*bounds[2:].max(axis=1))


class Comments:
    """These are the comments for all of a job's files.

    The steps are numbered in cutting order across the files. The program calls each an operation.
    """

    def __init__(
        self, steps: Sequence[Step], machine: Machine, grid: Grid, setup: WorkSetup
    ) -> None:
        self._setup = setup
        self._steps, self._machine, self._grid = list(steps), machine, grid
        self._labelled = need_labels(steps)

    def header(self, name: str, toolpaths: Sequence[Toolpath]) -> Iterator[str]:
        """Yield what the operator should know before running the file of these toolpaths."""
        machine, size = self._machine, self._size
        steps = [toolpath.step for toolpath in toolpaths]
        first, depth = steps[0], max(step.depth for step in steps)
        yield f"Part {inert(name)}"
        yield f"Made by camround {VERSION}, post {machine.post_name}, {machine.units}"
        yield from self._place_among_files(first)
        yield from self._share_of_the_plan(steps)
        yield from self._workholding()
        yield from dict.fromkeys(map(self.tool, steps))
        yield from self._cautions(steps)
        if self._labelled:
            yield "Operations"
            yield from (
                f"No. {self._summary(step, f'tool {step.tool.number}, ')}" for step in steps
            )
        if depth:
            yield f"Depth {size(depth)} below the stock top at Z{size(machine.stock_top)}"
        if not self._labelled and (wall := _wall_options(first)):
            yield from self._walls(wall)
        (low, high), top = extents(toolpaths), machine.stock_top
        yield "Extents of the tool centre"
        yield f"X from {size(low.real)} to {size(high.real)}"
        yield f"Y from {size(low.imag)} to {size(high.imag)}"
        yield f"Z from {size(top - depth)} to {size(top + machine.safe_z)}"

    def marker(self, step: Step) -> Iterator[str]:
        """Yield the comments that open a step, if tool changes alone would not show its start."""
        if self._labelled:
            yield f"Operation {self._summary(step)}"
            if wall := _wall_options(step):
                yield f"Turn radius {self._size(step.turn_radius)}"
                yield from self._walls(wall)

    def tool(self, step: Step) -> str:
        """Return the comment that describes the tool to put in the spindle."""
        tool, size = step.tool, self._size
        facts = f"{tool_kind_name(tool.kind)}, diameter {size(2 * tool.radius)}"
        if tool.angle:
            facts += f", {tool.angle:g} degrees"
            facts += f", tip {size(2 * tool.tip_radius)}" if tool.tip_radius else ""
        if _wall_options(step) and not (self._labelled or tool.name):
            facts = (
                f"diameter {size(2 * tool.radius)}, radius {size(tool.radius)}, "
                f"turn radius {size(step.turn_radius)}"
            )
        if tool.pitch:
            facts += f", pitch {size(tool.pitch)}"
        return f"Tool {tool.number}, {facts}{_named(tool.name)}"

    def _cautions(self, steps: Sequence[Step]) -> Iterator[str]:
        """Say what the operator must set before facing, tapping or compensation."""
        post, size, wear = self._machine.post, self._size, dict[Tool, float]()
        top = size(self._machine.stock_top)
        for step in steps:
            if isinstance(step, Facing):
                yield f"Facing takes {size(step.operation.allowance)} off, down to Z{top}"
            if (wall := _wall_options(step)) and wall.wear:
                wear[step.tool] = min(wall.wear, wear.get(step.tool, wall.wear))
        if post.tapping == "floating" and any(step.tool.pitch for step in steps):
            yield "Hold each tap in a floating holder. Tapping is not rigid"
        for tool, most in wear.items():
            # The figures are rounded down, so that the operator may enter them as they stand.
            radius = math.floor(most / self._grid.step + 1e-6) * self._grid.step
            register = f"Register D{tool.wear_register}"
            yield f"{register} must hold only the wear of tool {tool.number}, not its diameter"
            sizes = f"{size(radius)} on the radius, {size(2 * radius)} on the diameter"
            yield f"Largest wear either way {sizes}"
        if wear:
            yield "Wear above 0 leaves stock on the walls, and below 0 takes more"
            yield f"Enter wear as {post.wear_entry}"
        if post.shares_registers and any(tool.wear_register == tool.number for tool in wear):
            yield "Check that D and H of one number are separate registers on this control"

    def _place_among_files(self, first: Step) -> Iterator[str]:
        files = [list(group) for _, group in itertools.groupby(self._steps, lambda step: step.tool)]
        if len(files) > 1 and not self._machine.post.tool_changer:
            number = next(number for number, steps in enumerate(files, 1) if first in steps)
            order = "It relies on the earlier files having run" if number > 1 else "Run it first"
            yield f"File {number} of {len(files)}. {order}"

    def _share_of_the_plan(self, steps: Sequence[Step]) -> Iterator[str]:
        """Say what a file leaves to others, unless it is simply one tool's file of the job."""
        first, last = (self._steps.index(step) for step in (steps[0], steps[-1]))
        before, after = self._steps[:first], self._steps[last + 1 :]
        splits_a_tool = any(other.tool == steps[0].tool for other in (*before[-1:], *after[:1]))
        if not (splits_a_tool or self._machine.post.tool_changer):
            return
        for heading, others in (("Must have been cut before", before), ("Left for later", after)):
            yield from [heading] * bool(others)
            yield from (f"No. {self._summary(x, f'tool {x.tool.number}, ')}" for x in others)

    def _workholding(self) -> Iterator[str]:
        setup, size = self._setup, self._size
        if setup.sheet:
            yield f"Sheet {setup.sheet}"
        if setup.stock:
            left, bottom, right, top = setup.stock
            corner = f"lower left corner at X {size(left)} Y {size(bottom)}"
            yield f"Stock {size(right - left)} by {size(top - bottom)}, {corner}"
        if setup.side == "bottom":
            yield "Bottom side. Turn the stock over from left to right, into the same place"
        if self._machine.stock_top:
            yield "Set Z0 on the table, under the stock"
        if setup.clamps:
            tallest = size(max(clamp.height for clamp in setup.clamps))
            yield f"Clamps {len(setup.clamps)}, up to {tallest} above the stock top"

    def _summary(self, step: Step, tool: str = "") -> str:
        """Describe a step in one line. The name comes last, so cutting it short loses no figure."""
        number = self._steps.index(step) + 1
        depth = f"depth {self._size(step.depth)}"
        if step.tool.tip:
            depth += " at the tip"
        return f"{number}, {tool}{depth}{_named(step.name)}"

    def _walls(self, wall: WallOptions) -> Iterator[str]:
        if wall.leave < 0:
            yield f"Cut past the walls by {self._size(-wall.leave)}"
        elif wall.leave:
            yield f"Stock left on the walls {self._size(wall.leave)}"
        yield "Conventional milling" if wall.conventional else "Climb milling"

    def _size(self, length: float) -> str:
        return self._grid.number(length / self._grid.unit).removesuffix(".")


def _wall_options(step: Step) -> WallOptions | None:
    """Return how a step follows walls, or None if it follows none."""
    match step:
        case Rough() | Finish() | Rest():
            return step.wall
        case Drilling() | Engraving() | Carving() | Chamfering() | Facing():
            return None
        case _:
            assert_never(step)


def _named(name: str) -> str:
    text = inert(re.sub("[,:] ", " - ", name))
    return f", {text}" if text else ""
