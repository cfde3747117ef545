"""What a program tells its operator. Every text opens with a fixed word, never with a name."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator, Sequence

from cam_round.gcode.grid import Grid
from cam_round.geometry.arrays import SegmentArrays
from cam_round.geometry.distance import Curves
from cam_round.job.labels import inert, need_labels
from cam_round.job.operations import Drilling, MillingStep, Step
from cam_round.job.spec import Machine
from cam_round.toolpath.model import Toolpath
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
}
_KINDS = {"endmill": "end mill", "drill": "drill"}


def extents(toolpaths: Sequence[Toolpath]) -> tuple[complex, complex]:
    """The lower left and upper right corners of the box round the tool centre's cuts."""
    visited = [move.segment for each in toolpaths for move in each.moves if move.feed]
    bounds = Curves.of(SegmentArrays.of(visited))[0].bounds()
    return complex(*bounds[:2].min(axis=1)), complex(*bounds[2:].max(axis=1))


class Comments:
    """The texts for a job's files. Operations are numbered in cutting order, across files."""

    def __init__(self, steps: Sequence[Step], machine: Machine, grid: Grid) -> None:
        self._steps, self._machine, self._grid = list(steps), machine, grid
        self._labelled = need_labels(steps)

    def header(self, name: str, toolpaths: Sequence[Toolpath]) -> Iterator[str]:
        """What to know before the file of these toolpaths is run."""
        machine, size, steps = self._machine, self._size, [x.step for x in toolpaths]
        first, depth = steps[0], max(each.depth for each in steps)
        yield f"Part {inert(name)}"
        yield f"Made by camround {VERSION}, post {machine.post_name}, {machine.units}"
        yield from self._place_among_files(first)
        yield from dict.fromkeys(map(self.tool, steps))
        if self._labelled:
            yield "Operations"
            yield from (f"No. {self._summary(x, f'tool {x.tool.number}, ')}" for x in steps)
        yield f"Depth {size(depth)} below the stock top at Z0"
        if not self._labelled and isinstance(first, MillingStep):
            yield from self._walls(first)
        low, high = extents(toolpaths)
        yield "Extents of the tool centre"
        yield f"X from {size(low.real)} to {size(high.real)}"
        yield f"Y from {size(low.imag)} to {size(high.imag)}"
        yield f"Z from {size(-depth)} to {size(machine.safe_z)}"

    def marker(self, step: Step) -> Iterator[str]:
        """What opens an operation, where tool changes alone would not show it."""
        if self._labelled:
            yield f"Operation {self._summary(step)}"
            if isinstance(step, MillingStep):
                yield f"Turn radius {self._size(step.turn_radius)}"
                yield from self._walls(step)

    def tool(self, step: Step) -> str:
        """The tool to put in the spindle."""
        tool, size = step.tool, self._size
        facts = f"{_KINDS[tool.kind]}, diameter {size(2 * tool.radius)}"
        if isinstance(step, MillingStep) and not (self._labelled or tool.name):
            facts = (
                f"diameter {size(2 * tool.radius)}, radius {size(tool.radius)}, "
                f"turn radius {size(step.turn_radius)}"
            )
        return f"Tool {tool.number}, {facts}{_named(tool.name)}"

    def _place_among_files(self, first: Step) -> Iterator[str]:
        files = [list(group) for _, group in itertools.groupby(self._steps, lambda x: x.tool)]
        if len(files) > 1 and not self._machine.post.tool_changer:
            number = next(n for n, each in enumerate(files, 1) if first in each)
            order = "It relies on the earlier files having run" if number > 1 else "Run it first"
            yield f"File {number} of {len(files)}. {order}"

    def _summary(self, step: Step, tool: str = "") -> str:
        """The name comes last, where a long one loses only its own end."""
        number = self._steps.index(step) + 1
        depth = f"depth {self._size(step.depth)}"
        if isinstance(step, Drilling) and step.tool.tip:
            depth += " at the tip"
        return f"{number}, {tool}{depth}{_named(step.name)}"

    def _walls(self, step: MillingStep) -> Iterator[str]:
        if step.wall.leave:
            yield f"Stock left on the walls {self._size(step.wall.leave)}"
        yield "Conventional milling" if step.wall.conventional else "Climb milling"

    def _size(self, length: float) -> str:
        return self._grid.number(length / self._grid.unit).removesuffix(".")


def _named(name: str) -> str:
    text = inert(re.sub("[,:] ", " - ", name))
    return f", {text}" if text else ""
