"""The one G-code writer. What differs between controllers is in posts.py."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from cam_round.errors import CamroundError
from cam_round.geometry.flatten import Floats, SegmentArrays
from cam_round.output.grid import Grid
from cam_round.output.posts import POSTS
from cam_round.output.printable import Blocks, printable_blocks
from cam_round.settings import Settings
from cam_round.toolpath.distance import Curves
from cam_round.toolpath.model import Program, Tool
from cam_round.version import VERSION

_COMMENT_WIDTH = 76  # with its brackets, inside the 80 columns of the strictest control
_COOLANT = {"off": (), "flood": ("M8",), "mist": ("M7",)}
_HEADINGS = {
    "wall": "Wall pass",
    "outline": "Outline",
    "clearing": "Clearing",
    "rest": "Rest machining",
    "tight": "Tight spot",
}


def write_gcode(name: str, programs: Sequence[Program], settings: Settings, grid: Grid) -> bytes:
    """One file for the programs, which may be several only on a post with a tool changer."""
    writer = _Writer(settings, grid)
    lines = [*writer.post.opening, *writer.header(name, programs), *writer.modes()]
    for program in programs:
        lines += writer.tool_lines(program)
    return "\n".join([*lines, *writer.post.closing, ""]).encode("ascii")


def inert(text: str) -> str:
    """Only what no control acts on. Accents are dropped, and all else becomes an underscore."""
    letters = unicodedata.normalize("NFKD", text)
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.sub(r"[^A-Za-z0-9 ._-]", "_", bare)


class _Writer:
    def __init__(self, settings: Settings, grid: Grid) -> None:
        self.settings, self.grid, self.post = settings, grid, POSTS[settings.post]
        self._feed_decimals = 3 if settings.units == "in" else 2

    def header(self, name: str, programs: Sequence[Program]) -> Iterator[str]:
        settings, size = self.settings, self._size
        yield self._comment(f"Part {inert(name)}")
        yield self._comment(f"Made by camround {VERSION}, post {settings.post}, {settings.units}")
        yield from (self._comment(self._described(program.tool)) for program in programs)
        yield self._comment(f"Depth {size(settings.depth)} below the stock top at Z0")
        if settings.leave:
            yield self._comment(f"Stock left on the walls {size(settings.leave)}")
        yield self._comment("Conventional milling" if settings.conventional else "Climb milling")
        visited = [move.segment for each in programs for move in each.moves if move.feed]
        bounds = Curves.of(SegmentArrays.of(visited))[0].bounds()
        (left, bottom), (right, top) = bounds[:2].min(axis=1), bounds[2:].max(axis=1)
        yield self._comment("Extents of the tool centre")
        yield self._comment(f"X from {size(left)} to {size(right)}")
        yield self._comment(f"Y from {size(bottom)} to {size(top)}")
        yield self._comment(f"Z from {size(-settings.depth)} to {size(settings.safe_z)}")

    def modes(self) -> list[str]:
        grid = self.grid
        # The control may blend by what rounding has left of the printing budget.
        blend = grid.number(max(grid.budget - grid.step, grid.step) / grid.unit, grid.decimals)
        units = "G20" if self.settings.units == "in" else "G21"
        return [line.format(units=units, blend=blend) for line in self.post.modes]

    def tool_lines(self, program: Program) -> list[str]:
        post, number, coolant = self.post, program.tool.number, _COOLANT[self.settings.coolant]
        blocks = printable_blocks(program.moves, self.grid)
        safe_z = self._words("Z", blocks.z[:1])[0]
        offset = f" {post.length_offset.format(tool=number)}" if post.length_offset else ""
        return [
            *([self._comment(self._described(program.tool))] if post.tool_changer else []),
            *(line.format(tool=number) for line in post.tool_change),
            f"G0{offset}{safe_z}",  # first, as the tool may rest on the stock where it was zeroed
            f"S{max(round(self.settings.rpm), 1)} M3",
            *post.spin_up,
            *coolant,
            *self._motion(blocks),
            "M5",
            *(["M9"] if coolant else []),
        ]

    def _motion(self, blocks: Blocks) -> Iterator[str]:
        """Every line has its G word, and X and Y come together, so a line can be read alone."""
        arc, sideways = blocks.code > 1, np.append(True, np.diff(blocks.end) != 0)
        columns = [
            self._words("X", blocks.end.real) * sideways,
            self._words("Y", blocks.end.imag) * sideways,
            self._words("Z", blocks.z) * np.append(False, np.diff(blocks.z) != 0),
            self._words("I", blocks.centre.real) * arc,
            self._words("J", blocks.centre.imag) * arc,
            self._feed_words(blocks.feed),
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
                f"digits than a {self.settings.post} control reads. Use --origin lower-left.",
            )
        numbers = (values / 10**grid.decimals).tolist()
        return np.array([f" {letter}{grid.number(n, grid.decimals)}" for n in numbers], object)[
            which
        ]

    def _feed_words(self, feeds: Floats) -> NDArray[np.object_]:
        decimals, feeding = self._feed_decimals, np.flatnonzero(feeds)
        rates = np.maximum(np.round(feeds[feeding] / self.grid.unit, decimals), 10.0**-decimals)
        changed = np.diff(rates, prepend=0) != 0
        words = np.full(len(feeds), "", object)
        numbers = rates[changed].tolist()
        words[feeding[changed]] = [f" F{self.grid.number(rate, decimals)}" for rate in numbers]
        return words

    def _described(self, tool: Tool) -> str:
        return (
            f"Tool {tool.number}, diameter {self._size(2 * tool.radius)}, "
            f"radius {self._size(tool.radius)}, turn radius {self._size(tool.turn_radius)}"
        )

    def _size(self, length: float) -> str:
        grid = self.grid
        return grid.number(length / grid.unit, grid.decimals).removesuffix(".")

    def _comment(self, text: str) -> str:
        """Every text starts with a fixed word, so it can never open with a command like MSG."""
        text = text[:_COMMENT_WIDTH]
        return f"({text.upper() if self.post.upper_case else text})"
