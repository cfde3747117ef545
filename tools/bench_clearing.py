"""Timing the clearing in rings against the length of its path, for `tools.bench`."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from functools import partial
from pathlib import Path

from tools.bench_runs import TENFOLD, Run, cut, draw
from tools.bench_shapes import comb, islands, rectangle
from tools.gcode_reader import read

HEAD = ["Floor", "Path", "Moves", "Time", "Work", "Work a metre", "Work a move"]


def timed(
    folder: Path, median: Callable[..., list[Run]]
) -> tuple[list[list[str]], list[tuple[str, float, float]]]:
    """Return the rows of a table, and each target's name, figure and limit."""
    families = {
        "square": [rectangle(side, side) for side in (100, 300, 1000)],
        "islands": [islands(4 + 2 * count) for count in (16, 160, 1600)],
        "comb": [comb(4 * count) for count in (10, 100, 1000)],
    }
    rows: list[list[str]] = []
    targets: list[tuple[str, float, float]] = []
    for name, outlines in families.items():
        drawings = [draw(outline, folder / f"{k}.dxf") for k, outline in enumerate(outlines)]
        runs = median(*(partial(cut, drawing, "--clear") for drawing in drawings))
        sizes = []
        for drawing, run in zip(drawings, runs, strict=True):
            cuts = read(drawing.with_suffix(".nc").read_bytes()).cuts
            metres = sum(move.length for move in cuts) / 1000
            sizes.append((metres, run.work))
            times = (f"{seconds:.2f} s" for seconds in (run.seconds, run.work))
            paces = (f"{1000 * run.work / count:.3g} ms" for count in (metres, run.moves))
            rows.append([name, f"{metres:.1f} m", f"{run.moves:,}", *times, *paces])
        growth = max(
            (more_work / work) ** (1 / math.log10(more_path / path))
            for (path, work), (more_path, more_work) in itertools.pairwise(sizes)
        )
        targets.append((f"clearing {name}, work for tenfold path, worst step", growth, TENFOLD))
    return rows, targets
