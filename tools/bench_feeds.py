"""Timing the feed that follows the load, for `tools.bench`."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from tools.bench_adaptive import plate
from tools.bench_runs import Run, cut, draw

HEAD = ["Job", "Time", "With --material", "Moves", "With --material"]
_JOBS = {
    "outline and 100 holes, 9 levels": (10, ("--cut", "part", "--thickness", 18, "--tabs", 4)),
    "rings among 9 islands, 3 levels": (3, ("--clear", "--depth", 6)),
    "adaptive among 9 islands, 3 levels": (3, ("--adaptive", "--depth", 6)),
}


def timed(
    folder: Path, median: Callable[..., list[Run]]
) -> tuple[list[list[str]], list[tuple[str, float, float]]]:
    """The rows of a table, and each target's name, figure and limit."""
    rows, targets = [], []
    for name, (count, flags) in _JOBS.items():
        drawing = draw(plate(count), folder / f"feeds {count}.dxf")
        run = partial(cut, drawing, *flags, "--step-down", 2, "--ramp-angle", 3)
        plain, paced = median(run, partial(run, "--material", "plywood"))
        times = (f"{plain.seconds:.2f} s", f"{paced.seconds:.2f} s")
        rows.append([name, *times, f"{plain.moves:,}", f"{paced.moves:,}"])
        targets.append(
            (f"{name}, with a material over without", paced.seconds / plain.seconds, 4.0)
        )
    return rows, targets
