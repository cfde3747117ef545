"""This one writer serves every control. What differs between them is in job/posts.py."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from cam_round.errors import CamroundError
from cam_round.gcode.comments import Comments, heading_of
from cam_round.gcode.grid import Grid
from cam_round.gcode.holes import HoleWords, drilling_lines, tapping_lines
from cam_round.gcode.quantize import Blocks, printable_blocks, printable_heights
from cam_round.geometry.arrays import Flags, Floats, Indices
from cam_round.job.operations import Step
from cam_round.job.posts import DEFAULT_PROGRAM_NUMBER
from cam_round.job.setup import WorkSetup
from cam_round.job.spec import Machine
from cam_round.toolpath.model import DrillingToolpath, Toolpath, as_milling

_COMMENT_WIDTH = 76  # with its brackets, inside the 80 columns of the strictest control
_PITCH_DECIMALS = 6
_COOLANT = {"off": (), "flood": ("M8",), "mist": ("M7",)}


def write_gcode(
    name: str,
    toolpaths: Sequence[Toolpath],
    machine: Machine,
    grid: Grid,
    whole_job: Sequence[Toolpath] = (),
    setup: WorkSetup | None = None,
) -> bytes:
    """Return one file for the toolpaths, which share a tool unless the post has a tool changer.

    If the job has several files, `whole_job` holds the toolpaths of them all.
    """
    steps = [toolpath.step for toolpath in whole_job or toolpaths]
    comments = Comments(steps, machine, grid, setup or WorkSetup())
    writer = _Writer(machine, grid, comments)
    post, filled, header = writer.post, writer.filled, comments.header(name, toolpaths)
    lines = [*filled(post.opening), *map(writer.comment, header)]
    restarts = toolpaths  # Where lines are numbered, the operator expects a number at every step.
    if not post.program_numbers:
        lines += filled(post.modes)
        restarts = toolpaths[1:] if _may_restart(steps) else ()
    writer.restart_points = {path.step: steps.index(path.step) + 1 for path in restarts}
    for _, same_tool in itertools.groupby(toolpaths, lambda toolpath: toolpath.step.tool):
        lines += writer.tool_lines(list(same_tool))
    return "\n".join([*lines, *post.retract, *post.closing, ""]).encode("ascii")


def _may_restart(steps: Sequence[Step]) -> bool:
    """Return whether an operator may start at any step, as after a change of a tool's wear."""
    compensates = any(milling.wall.wear for step in steps if (milling := as_milling(step)))
    return compensates or len({step.operation for step in steps}) > 1


def _rpm(step: Step) -> int:
    return max(round(step.cutting.rpm), 1)


def _switches(compensated: Flags, step: Step) -> NDArray[np.object_]:
    """Return the words with which each move turns compensation on or off, which most lack."""
    milling = as_milling(step)
    # With the spindle turning clockwise, a climbing tool is to the left of its wall.
    side = "G42" if milling and milling.wall.conventional else "G41"
    words = np.array(["", f" {side} D{step.tool.wear_register}", " G40"], object)
    change: Indices = np.diff(compensated, prepend=0).astype(np.intp)
    return words[change]


class _Writer:
    def __init__(self, machine: Machine, grid: Grid, comments: Comments) -> None:
        self.machine, self.grid, self.post, self._comments = machine, grid, machine.post, comments
        # An operator may restart at each of these steps, which are given with their numbers.
        self.restart_points: dict[Step, int] = {}
        self._has_a_tool = False  # The program has loaded one.
        self._feed_decimals = 3 if machine.units == "in" else 2

    def filled(self, lines: Sequence[str], step: Step | None = None) -> list[str]:
        """Return a post's lines with this job's values filled in."""
        machine, grid = self.machine, self.grid
        values = {
            "units": "G20" if machine.units == "in" else "G21",
            "offset": machine.work_offset * (machine.work_offset != self.post.unwritten_offset),
            "program": machine.program_number or DEFAULT_PROGRAM_NUMBER,
            # The control may blend by what rounding has left of the printing budget.
            "blend": grid.number(max(grid.budget - grid.step, grid.step) / grid.unit),
            "tool": step and step.tool.number,
            "rpm": step and _rpm(step),
        }
        return [text for line in lines if (text := line.format_map(values))]

    def tool_lines(self, toolpaths: Sequence[Toolpath]) -> Iterator[str]:
        """Yield all the lines for one tool, from loading it to stopping the spindle."""
        before = None
        for toolpath in toolpaths:
            step = toolpath.step
            yield from map(self.comment, self._comments.marker(step))
            start, motion = self._spindle_and_coolant(step, before), self._cuts(toolpath)
            if step in self.restart_points:
                yield from self._restated_modes(step, changes_tool=not before)
            if before and step not in self.restart_points:
                yield from [*start, *motion]
            else:
                yield from self._from_anywhere(step, start, motion, changes_tool=not before)
            before = step
        yield from self.post.spindle_off
        if toolpaths[-1].step.cutting.coolant != "off":
            yield "M9"

    def _restated_modes(self, step: Step, changes_tool: bool) -> list[str]:
        """Return the modes that a control needs in order to start at a step."""
        post = self.post
        offset = ["{offset}"] * ("{offset}" in post.tool_change and not changes_tool)
        # The controls that number their programs also search for a line by its number.
        number = [f"N{self.restart_points[step]}"] * bool(post.program_numbers)
        return [*number, *self.filled([*post.modes, *offset])]

    def _from_anywhere(
        self, step: Step, start: list[str], motion: list[str], changes_tool: bool
    ) -> list[str]:
        """Return a step, with the moves that bring the tool to the safe height from any place."""
        post, safe_z = self.post, self._safe_z()
        if not post.tool_changer:
            # Z comes first, as the tool may rest on the stock where it was zeroed.
            feed = f" F{post.rapid_feeds.vertical:g}" if post.rapid_feeds else ""
            return [f"G0{safe_z}{feed}", *start, *motion]
        # The table is crossed at the top of Z's travel, where no clamp reaches.
        heading, crossing, *rest = motion
        tool = self.comment(self._comments.tool(step))
        stop = ["M1"] * (self.machine.optional_stop and changes_tool and self._has_a_tool)
        change = self.filled([*post.retract, *stop, *post.tool_change * changes_tool], step)
        self._has_a_tool = True
        lower = f"G0 {post.length_offset.format(tool=step.tool.number)}{safe_z}"
        return [tool, *change, *start, heading, crossing, lower, *rest]

    def _spindle_and_coolant(self, step: Step, before: Step | None) -> list[str]:
        """Return the lines that change the spindle and the coolant from the tool's last step."""
        lines = []
        restates = not before or step in self.restart_points
        if restates or (before and _rpm(before) != _rpm(step)):
            lines += self.filled([*self.post.spindle_on, *self.post.spin_up], step)
        running, wanted = before.cutting.coolant if before else "off", step.cutting.coolant
        if restates or running != wanted:
            lines += ["M9"] * (running not in ("off", wanted)) + [*_COOLANT[wanted]]
        return lines

    def _cuts(self, toolpath: Toolpath) -> list[str]:
        """Return a heading, the rapid to the first cut, and all the moves that follow."""
        if isinstance(toolpath, DrillingToolpath) and self.post.drill_cycles:
            return list(self._cycles(toolpath))
        return list(self._motion(printable_blocks(toolpath.moves, self.grid), toolpath.step))

    def _cycles(self, toolpath: DrillingToolpath) -> Iterator[str]:
        """Yield a heading, the rapid to the first hole, and the control's cycle for each."""
        holes, rate = self._holes(toolpath), np.array([toolpath.step.cutting.plunge_feed])
        feed = self._feed_words(rate, np.zeros(1, bool))[0]
        tool, grid = toolpath.step.tool, self.grid
        yield self.comment(heading_of("drill", tool))
        yield f"G0{holes[0].place}"
        if not tool.pitch:
            yield from drilling_lines(holes, feed, reams=tool.kind == "reamer")
            return
        assert self.post.tapping, "a job for a control that cannot tap is refused"
        pitch = f" K{grid.number(tool.pitch / grid.unit, _PITCH_DECIMALS)}"
        rpm = _rpm(toolpath.step)
        yield from tapping_lines(holes, self.post.tapping, rpm, feed, pitch, self._safe_z())

    def _safe_z(self) -> str:
        heights = printable_heights(np.array([self.machine.safe_z]), self.grid)
        return str(self._words("Z", heights)[0])

    def _holes(self, toolpath: DrillingToolpath) -> list[HoleWords]:
        grid, cycles = self.grid, toolpath.cycles
        centres = np.round(np.array([cycle.centre for cycle in cycles]) / grid.step)
        places = self._words("X", centres.real) + self._words("Y", centres.imag)
        starts, ends = printable_heights(
            np.array([(cycle.start_z, cycle.end_z) for cycle in cycles]).T, grid
        )
        pecks = []
        for cycle, travel in zip(cycles, starts - ends, strict=True):
            # Rounded up, so that rounding adds no last peck of a few steps.
            peck = max(math.ceil(cycle.peck / grid.step - 1e-6), 1) if cycle.peck else math.inf
            pecks.append(f" Q{grid.number(peck / 10**grid.decimals)}" if peck < travel else "")
        return list(map(HoleWords, places, self._words("Z", ends), self._words("R", starts), pecks))

    def _motion(self, blocks: Blocks, step: Step) -> Iterator[str]:
        """Every line has its G word, and X and Y come together, so a line can be read alone."""
        arc, sideways = blocks.code > 1, np.append(True, np.diff(blocks.end) != 0)
        columns = [
            _switches(blocks.compensated, step) + self._words("X", blocks.end.real) * sideways,
            self._words("Y", blocks.end.imag) * sideways,
            self._words("Z", blocks.z) * np.append(False, np.diff(blocks.z) != 0),
            self._words("I", blocks.centre.real) * arc,
            self._words("J", blocks.centre.imag) * arc,
            self._feed_words(blocks.feed, sideways),
        ]
        heading = None
        rows = zip(
            blocks.code.tolist(), blocks.role, *(column.tolist() for column in columns), strict=True
        )
        for code, role, x, y, z, i, j, feed in rows:
            if role != heading:
                heading = role
                yield self.comment(heading_of(role, step.tool))
            yield f"G{code}{x}{y}{z}{i}{j}{feed}"

    def _words(self, letter: str, steps: Floats) -> NDArray[np.object_]:
        if letter in "ZR":
            steps = steps + round(self.machine.stock_top / self.grid.step)
        values, which = np.unique(steps, return_inverse=True)
        grid, digits = self.grid, self.post.most_digits
        if digits and np.abs(values).max() >= 10**digits:
            raise CamroundError(
                "out-of-range",
                f"{letter} reaches {np.abs(values).max() * grid.step:.0f} mm, which has more "
                f"digits than a {self.machine.post_name} control reads. Use --origin lower-left.",
            )
        numbers = (values / 10**grid.decimals).tolist()
        return np.array([f" {letter}{grid.number(n)}" for n in numbers], object)[which]

    def _feed_words(self, feeds: Floats, sideways: Flags) -> NDArray[np.object_]:
        """Return the F word of each move, which is empty where the feed stays the same.

        If the post gives rapids a feed, every rapid and the move after it state theirs.
        """
        rapid = feeds == 0
        restated = np.zeros(len(feeds), bool)
        if rapids := self.post.rapid_feeds:
            feeds = np.where(rapid, np.where(sideways, rapids.sideways, rapids.vertical), feeds)
            restated = rapid | np.append(False, rapid[:-1])
        decimals, feeding = self._feed_decimals, np.flatnonzero(feeds)
        rates = np.maximum(np.round(feeds[feeding] / self.grid.unit, decimals), 10.0**-decimals)
        changed = (np.diff(rates, prepend=0) != 0) | restated[feeding]
        words = np.full(len(feeds), "", object)
        numbers = rates[changed].tolist()
        words[feeding[changed]] = [f" F{self.grid.number(rate, decimals)}" for rate in numbers]
        return words

    def comment(self, text: str) -> str:
        """Format a comment. Its text must start with a fixed word, never a command like MSG."""
        text = text[:_COMMENT_WIDTH]
        return self.post.comment.format(text.upper() if self.post.upper_case else text)
