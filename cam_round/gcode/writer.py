"""The one G-code writer. What differs between controllers is in job/posts.py."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from cam_round.errors import CamroundError
from cam_round.gcode.grid import Grid
from cam_round.gcode.quantize import Blocks, printable_blocks
from cam_round.geometry.arrays import Flags, Floats, SegmentArrays
from cam_round.geometry.distance import Curves
from cam_round.job.operations import Operation
from cam_round.job.posts import DEFAULT_PROGRAM_NUMBER
from cam_round.job.spec import Machine
from cam_round.toolpath.model import Toolpath, milled
from cam_round.version import VERSION

_COMMENT_WIDTH = 76  # with its brackets, inside the 80 columns of the strictest control
_COOLANT = {"off": (), "flood": ("M8",), "mist": ("M7",)}
_HEADINGS = {
    "wall": "Wall pass",
    "outline": "Outline",
    "clearing": "Clearing",
    "rest": "Rest machining",
    "tight": "Tight spot",
    "relief": "Relief",
    "drill": "Drilling",
    "engrave": "Engraving",
}


def write_gcode(name: str, toolpaths: Sequence[Toolpath], machine: Machine, grid: Grid) -> bytes:
    """One file for the toolpaths, which may be several only on a post with a tool changer."""
    writer = _Writer(machine, grid)
    post, filled = writer.post, writer.filled
    lines = [*filled(post.opening), *writer.header(name, toolpaths), *filled(post.modes)]
    for toolpath in toolpaths:
        lines += writer.tool_lines(toolpath)
    return "\n".join([*lines, *post.retract, *post.closing, ""]).encode("ascii")


def extents(toolpaths: Sequence[Toolpath]) -> tuple[complex, complex]:
    """The lower left and upper right corners of the box round the tool centre's cuts."""
    visited = [move.segment for each in toolpaths for move in each.moves if move.feed]
    bounds = Curves.of(SegmentArrays.of(visited))[0].bounds()
    return complex(*bounds[:2].min(axis=1)), complex(*bounds[2:].max(axis=1))


def inert(text: str) -> str:
    """Only what no control acts on. Accents are dropped, and all else becomes an underscore."""
    letters = unicodedata.normalize("NFKD", text)
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.sub(r"[^A-Za-z0-9 ._-]", "_", bare)


class _Writer:
    def __init__(self, machine: Machine, grid: Grid) -> None:
        self.machine, self.grid, self.post = machine, grid, machine.post
        self._feed_decimals = 3 if machine.units == "in" else 2

    def header(self, name: str, toolpaths: Sequence[Toolpath]) -> Iterator[str]:
        machine, size, wall = (
            self.machine,
            self._size,
            next((x.operation.wall for x in milled(toolpaths)), None),
        )
        depth = max(each.operation.depth for each in toolpaths)
        yield self._comment(f"Part {inert(name)}")
        yield self._comment(
            f"Made by camround {VERSION}, post {machine.post_name}, {machine.units}"
        )
        yield from (self._tool_comment(toolpath.operation) for toolpath in toolpaths)
        yield self._comment(f"Depth {size(depth)} below the stock top at Z0")
        if wall and wall.leave:
            yield self._comment(f"Stock left on the walls {size(wall.leave)}")
        if wall:
            yield self._comment("Conventional milling" if wall.conventional else "Climb milling")
        low, high = extents(toolpaths)
        yield self._comment("Extents of the tool centre")
        yield self._comment(f"X from {size(low.real)} to {size(high.real)}")
        yield self._comment(f"Y from {size(low.imag)} to {size(high.imag)}")
        yield self._comment(f"Z from {size(-depth)} to {size(machine.safe_z)}")

    def filled(self, lines: Sequence[str], operation: Operation | None = None) -> list[str]:
        """A post's lines with this job's values in them."""
        machine, grid = self.machine, self.grid
        values = {
            "units": "G20" if machine.units == "in" else "G21",
            "offset": machine.work_offset * (machine.work_offset != self.post.unwritten_offset),
            "program": machine.program_number or DEFAULT_PROGRAM_NUMBER,
            # The control may blend by what rounding has left of the printing budget.
            "blend": grid.number(max(grid.budget - grid.step, grid.step) / grid.unit),
            "tool": operation and operation.tool.number,
            "rpm": operation and max(round(operation.cutting.rpm), 1),
        }
        return [text for line in lines if (text := line.format_map(values))]

    def tool_lines(self, toolpath: Toolpath) -> list[str]:
        """All that one tool does, from taking it up to stopping the spindle."""
        post, operation = self.post, toolpath.operation
        number, coolant = operation.tool.number, _COOLANT[operation.cutting.coolant]
        blocks = printable_blocks(toolpath.moves, self.grid)
        safe_z = self._words("Z", blocks.z[:1])[0]
        start = self.filled([*post.spindle_on, *post.spin_up, *coolant], operation)
        heading, crossing, *rest = self._motion(blocks)
        if post.tool_changer:
            # The table is crossed at the top of Z's travel, where no clamp reaches.
            change = self.filled([*post.retract, *post.tool_change], operation)
            lower = f"G0 {post.length_offset.format(tool=number)}{safe_z}"
            lines = [self._tool_comment(operation), *change, *start, heading, crossing, lower]
        else:
            # Z comes first, as the tool may rest on the stock where it was zeroed.
            feed = f" F{post.rapid_feeds.vertical:g}" if post.rapid_feeds else ""
            lines = [f"G0{safe_z}{feed}", *start, heading, crossing]
        return [*lines, *rest, *post.spindle_off, *(["M9"] if coolant else [])]

    def _motion(self, blocks: Blocks) -> Iterator[str]:
        """Every line has its G word, and X and Y come together, so a line can be read alone."""
        arc, sideways = blocks.code > 1, np.append(True, np.diff(blocks.end) != 0)
        columns = [
            self._words("X", blocks.end.real) * sideways,
            self._words("Y", blocks.end.imag) * sideways,
            self._words("Z", blocks.z) * np.append(False, np.diff(blocks.z) != 0),
            self._words("I", blocks.centre.real) * arc,
            self._words("J", blocks.centre.imag) * arc,
            self._feed_words(blocks.feed, sideways),
        ]
        heading = None
        rows = zip(blocks.code.tolist(), blocks.role, *(c.tolist() for c in columns), strict=True)
        for code, role, x, y, z, i, j, feed in rows:
            if role != heading:
                heading = role
                yield self._comment(_HEADINGS[role])
            yield f"G{code}{x}{y}{z}{i}{j}{feed}"

    def _words(self, letter: str, steps: Floats) -> NDArray[np.object_]:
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
        """F where the feed changes; and where rapids need one, on each and on the move after it."""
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

    def _tool_comment(self, operation: Operation) -> str:
        tool = operation.tool
        return self._comment(
            f"Tool {tool.number}, diameter {self._size(2 * tool.radius)}, "
            f"radius {self._size(tool.radius)}, turn radius {self._size(operation.turn_radius)}"
        )

    def _size(self, length: float) -> str:
        return self.grid.number(length / self.grid.unit).removesuffix(".")

    def _comment(self, text: str) -> str:
        """Every text starts with a fixed word, so it can never open with a command like MSG."""
        text = text[:_COMMENT_WIDTH]
        return self.post.comment.format(text.upper() if self.post.upper_case else text)
