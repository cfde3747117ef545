"""Timing V-carving, for `tools.bench`."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable
from functools import partial
from pathlib import Path

import shapely

from tools.bench_runs import Run, cut, draw
from tools.bench_shapes import Outline, rectangle

HEAD = ["Drawing", "Segments", "Time", "Memory", "Moves", "Work a letter"]
_FLAGS = ("--cut", "vcarve", "--tool-angle", 90)
_WORD, _PAGE, _ROW = 8, 500, 25  # letters


def letters(count: int) -> Outline:
    """Return letters 40 mm high, each a bowl of changing width on a stem with serifs."""
    outline: Outline = []
    for number in range(count):
        turns = [cmath.rect(1, math.tau * step / 48) for step in range(48)]
        width = 11 + number % _WORD / 4
        bowl = shapely.Polygon([(17 + width * at.real, 27 + 13 * at.imag) for at in turns])
        counter = shapely.Polygon([(17 + 7 * at.real, 27 + 11 * at.imag) for at in turns])
        stem = shapely.box(3, 0, 8, 40) | shapely.box(0, 0, 12, 2) | shapely.box(0, 38, 8, 40)
        x, y = 36 * (number % _ROW), 50 * (number // _ROW)
        for ring in shapely.get_rings(shapely.get_parts((bowl - counter) | stem)):
            outline.append([(x + right, y + up, 0) for right, up in ring.coords[:-1]])
    return outline


def timed(
    folder: Path, median: Callable[..., list[Run]]
) -> tuple[list[list[str]], list[tuple[str, float, float]]]:
    """Return the rows of a table, and each target's name, figure and limit."""
    small = draw(rectangle(60, 40), folder / "small.dxf")
    word, page = (draw(letters(count), folder / f"{count}.dxf") for count in (_WORD, _PAGE))
    plain, short = median(partial(cut, small), partial(cut, word, *_FLAGS, "--tool-radius", 8))
    long = cut(page, *_FLAGS, "--tool-radius", 8)
    rows = [["small pocket, wall only", "4", *_cells(plain), ""]]
    for count, run in ((_WORD, short), (_PAGE, long)):
        segments, each = sum(map(len, letters(count))), f"{1000 * run.work / count:.0f} ms"
        rows.append([f"{count} letters", f"{segments:,}", *_cells(run), each])
    growth = (long.work / _PAGE) / (short.work / _WORD)
    return rows, [
        ("V-carved word, over a small run", short.seconds / plain.seconds, 3),
        (f"V-carving, {_WORD} to {_PAGE} letters, work a letter", growth, 1),
    ]


def _cells(run: Run) -> list[str]:
    return [f"{run.seconds:.2f} s", f"{run.megabytes:.0f} MB", f"{run.moves:,}"]
