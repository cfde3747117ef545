"""Timing --nest on folders of parts that all differ, for `tools.bench`."""

from __future__ import annotations

import json
import math
import random
from pathlib import Path

from tools.bench_runs import TENFOLD, draw, run_camround
from tools.bench_shapes import Outline

HEAD = ["Parts", "Time", "Memory", "Sheets", "Used, before the last sheet"]
_FLAGS = ("--nest", "--stock", "1220x610", "--cut", "part", "--tool-radius", 3, "--thickness", 6)


def part(chance: random.Random) -> Outline:
    """A plate, an angle, a wedge or a disk, from 90 to 300 mm across."""
    width, height, arm = chance.uniform(150, 300), chance.uniform(90, 220), chance.uniform(40, 60)
    shapes = [
        [(0, 0), (width, 0), (width, height), (0, height)],
        [(0, 0), (width, 0), (width, arm), (arm, arm), (arm, height), (0, height)],
        [(0, 0), (width, 0), (width, arm), (0, height)],
    ]
    if chance.random() < 0.2:
        return [[(height, 0, 1), (0, 0, 1)]]
    return [[(x, y, 0) for x, y in chance.choice(shapes)]]


def timed(folder: Path) -> tuple[list[list[str]], list[tuple[str, float, float]]]:
    """The rows of a table, and each target's name, figure and limit. Each nest is run once."""
    rows, seconds = [], []
    for count in (40, 400):
        parts, report, chance = folder / f"nest {count}", folder / "nest.json", random.Random(1)
        parts.mkdir()
        for number in range(count):
            draw(part(chance), parts / f"{number}.dxf")
        run = run_camround(parts, *_FLAGS, "--tabs", 4, "--jobs", 1, "--report", report)
        shares = [sheet["nest"]["used_share"] for sheet in json.loads(report.read_text())["parts"]]
        used = math.fsum(shares[:-1]) / len(shares[:-1])
        cells = f"{run.seconds:.1f} s", f"{run.megabytes:.0f} MB", str(len(shares)), f"{used:.0%}"
        rows.append([str(count), *cells])
        seconds.append(run.work)
    return rows, [("nesting, 40 to 400 parts, work", seconds[1] / seconds[0], TENFOLD)]
