"""Timing the clearing under a limit on engagement, for `tools.bench`."""

from __future__ import annotations

import itertools
import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path

from tools.bench_runs import Run, cut, draw
from tools.bench_shapes import Outline, rectangle
from tools.draw_samples import FOLDER
from tools.gcode_reader import read

HEAD = ["Floor", "Time", "Memory", "Moves", "Path", "Work a metre", "Memory a metre"]
_FLAGS = ("--clear", "--max-engagement", 60)
_PITCH = 60 + 40j  # of the islands


def plate(count: int) -> Outline:
    """So many round islands each way, 10 mm across. Ten make it 600 x 400."""
    cells = itertools.product(range(count), repeat=2)
    centres = [((i + 0.5) * _PITCH.real, (j + 0.5) * _PITCH.imag) for i, j in cells]
    wall = rectangle(count * _PITCH.real, count * _PITCH.imag)
    return wall + [[(x + 5, y, -1), (x - 5, y, -1)] for x, y in centres]


def timed(
    folder: Path, median: Callable[..., list[Run]]
) -> tuple[list[list[str]], list[tuple[str, float, float]]]:
    """The rows of a table, and each target's name, figure and limit. Each plate is run once."""
    small = draw(rectangle(60, 40), folder / "small.dxf")
    bracket = Path(shutil.copy(FOLDER / "bracket.dxf", folder))
    plain, bounded = median(partial(cut, small), partial(cut, bracket, *_FLAGS))
    rows = [
        ["small pocket, wall only", *_cells(plain), "", "", ""],
        ["bracket", *_cells(bounded), "", "", ""],
    ]
    paces = []
    for count in (3, 10):
        drawing, size = draw(plate(count), folder / f"plate {count}.dxf"), count * _PITCH
        run = cut(drawing, *_FLAGS)
        cuts = read(drawing.with_suffix(".nc").read_bytes()).cuts
        metres = sum(move.length for move in cuts) / 1000
        paces.append((run.work / metres, run.megabytes / metres))
        name = f"{size.real:g} x {size.imag:g}, {count**2} islands"
        by_path = f"{metres:.1f} m", f"{1000 * paces[-1][0]:.0f} ms", f"{paces[-1][1]:.2f} MB"
        rows.append([name, *_cells(run), *by_path])
    time, memory = (larger / smaller for smaller, larger in zip(*paces, strict=True))
    return rows, [
        ("bracket at 60 degrees, over a small run", bounded.seconds / plain.seconds, 6),
        ("bounded clearing, 9 to 100 islands, work a metre", time, 1),
        ("bounded clearing, 9 to 100 islands, memory a metre", memory, 1),
    ]


def _cells(run: Run) -> list[str]:
    return [f"{run.seconds:.2f} s", f"{run.megabytes:.0f} MB", f"{run.moves:,}"]
