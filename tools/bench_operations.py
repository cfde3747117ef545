"""Timing a job of very many operations, for `tools.bench`."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from ezdxf.filemanagement import new
from ezdxf.units import MM

from tools.bench_runs import TENFOLD, Run, cut
from tools.bench_shapes import nest

HEAD = ["Pockets", "One operation", "An operation each", "Ratio"]


def timed(
    folder: Path, median: Callable[..., list[Run]]
) -> tuple[list[list[str]], list[tuple[str, float, float]]]:
    """Return the rows of a table, and each target's name, figure and limit."""
    rows, work = [], []
    for count in (100, 1000):
        drawing, config = folder / f"{count} layers.dxf", folder / f"{count} layers.toml"
        document = new(units=MM)
        for number, loop in enumerate(nest(count)):
            layer = {"layer": f"P{number}"}
            document.modelspace().add_lwpolyline(loop, format="xyb", close=True, dxfattribs=layer)
        document.saveas(drawing)
        tables = (f'[[operations]]\nlayer = "P{number}"\ndepth = 1\n' for number in range(count))
        config.write_text("".join(tables))
        one, many = median(partial(cut, drawing), partial(cut, drawing, "--config", config))
        times = (f"{run.seconds:.2f} s" for run in (one, many))
        rows.append([f"{count:,}", *times, f"{many.seconds / one.seconds:.1f}x"])
        work.append(many.work)
    return rows, [("100 to 1,000 operations, work", work[1] / work[0], TENFOLD)]
