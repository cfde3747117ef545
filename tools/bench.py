"""Time camround beside a baseline script, and say which targets it meets.

Run as `python -m tools.bench`. With no part named, all of them run. The exit status is 1 if a
target is missed or could not be measured.
docs/performance.md describes the method.
"""

from __future__ import annotations

import argparse
import compileall
import itertools
import math
import os
import platform
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import cam_round
from cam_round.job.settings import Settings
from tools import (
    bench_adaptive,
    bench_carving,
    bench_clearing,
    bench_feeds,
    bench_nest,
    bench_operations,
    bench_release,
)
from tools.bench_runs import TENFOLD, Run, cut, cut_by_baseline, draw, run_camround, stage_times
from tools.bench_shapes import SHAPES, nest, rectangle
from tools.draw_samples import FOLDER, SAMPLES
from tools.tables import markdown_table

_COMPARED_SIZE = 10_000  # segments at which the ratio to the baseline has a target
_SECONDS_OF_REPEATS = 12  # Commands are run again only while their rounds fit into this.
_CALLS_TIMED = 20  # of a batch's parts, for the time of a call each


class Target(NamedTuple):
    name: str
    measured: float
    most: float
    unit: str = "x"

    @property
    def met(self) -> bool:
        return self.measured <= self.most


class Bench:
    """Each part prints its table and returns its targets."""

    def __init__(self, folder: Path, options: argparse.Namespace) -> None:
        self.folder, self.options = folder, options

    def small(self) -> list[Target]:
        """A 60 x 40 pocket, --help and --version."""
        drawing = draw(rectangle(60, 40), self.folder / "small.dxf")
        flags = ("--help", "--version")
        ours, theirs, *answers = self._median(
            partial(cut, drawing),
            partial(cut_by_baseline, drawing),
            *(partial(run_camround, flag) for flag in flags),
        )
        runs = zip(("camround", "baseline", *flags), (ours, theirs, *answers), strict=True)
        _show(["Run", "Time", "Memory", "Moves"], [[name, *_cells(run)] for name, run in runs])
        targets = [Target("small pocket, over the baseline", ours.seconds / theirs.seconds, 1.1)]
        for flag, run in zip(flags, answers, strict=True):
            targets.append(Target(f"{flag}, over a small run", run.seconds / ours.seconds, 1 / 3))
        return targets

    def release(self) -> list[Target]:
        """Real jobs, beside release 0.2."""
        return _shown(bench_release.HEAD, *bench_release.timed(self.folder, self._median))

    def operations(self) -> list[Target]:
        """Many pockets in one operation, and in an operation each."""
        return _shown(bench_operations.HEAD, *bench_operations.timed(self.folder, self._median))

    def shapes(self) -> list[Target]:
        """Four shapes at each size, beside the baseline."""
        rows, targets = [], []
        for name in self.options.shape or SHAPES:
            runs = {}
            for size in sorted(self.options.sizes):
                drawing = self._shape(name, size)
                if size > _COMPARED_SIZE:  # The baseline has no target here, and takes minutes.
                    (runs[size],) = self._median(partial(cut, drawing))
                    rows.append([name, f"{size:,}", *_cells(runs[size]), "", "", "", ""])
                    continue
                ours, theirs = self._median(
                    partial(cut, drawing), partial(cut_by_baseline, drawing)
                )
                runs[size], ratio = ours, ours.seconds / theirs.seconds
                shown = f"{'under ' if theirs.failure else ''}{ratio:.2f}x"
                rows.append([name, f"{size:,}", *_cells(ours), *_cells(theirs), shown])
                if size == _COMPARED_SIZE:
                    targets.append(Target(f"{name}, {size:,}, over the baseline", ratio, 1.5))
            targets += _growth_targets(name, runs)
        ours_head = ["Time", "Memory", "Moves"]
        their_head = [f"Baseline {heading.lower()}" for heading in ours_head]
        _show(["Shape", "Segments", *ours_head, *their_head, "Ratio"], rows)
        return targets

    def stages(self) -> list[Target]:
        """Seconds in each stage."""
        settings, rows = Settings(tool_radius=3, drawing_units="mm"), []
        times, _ = stage_times(FOLDER / "rectangle.dxf", settings)  # this does the late imports
        for name, size in itertools.product(self.options.shape or SHAPES, self.options.stage_sizes):
            times, _ = stage_times(self._shape(name, size), settings)
            rows.append([name, f"{size:,}", *(f"{seconds:.2f}" for seconds in times.values())])
        _show(["Shape", "Segments", *(stage.capitalize() for stage in times)], rows)
        return []

    def batch(self) -> list[Target]:
        """Many small parts in one call, and in a call each."""
        count, parts = self.options.parts, self.folder / "parts"
        parts.mkdir()
        drawings = [
            draw(rectangle(40 + k % 20, 30 + k // 20), parts / f"{k}.dxf") for k in range(count)
        ]
        (together,) = self._median(
            partial(run_camround, parts, "--tool-radius", 3, "-o", self.folder / "programs")
        )
        calls = [cut(drawing).seconds for drawing in drawings[:_CALLS_TIMED]]
        apart = count * sum(calls) / len(calls)
        row = [str(count), f"{together.seconds:.2f} s", f"{apart:.2f} s"]
        _show(["Parts", "One call", f"A call each, from {len(calls)} calls"], [row])
        return [
            Target(f"{count} parts in one call, over a call each", together.seconds / apart, 0.1)
        ]

    def load(self) -> list[Target]:
        """The samples with and without --radial-depth."""
        rows, ratios = [], []
        for name in SAMPLES:
            drawing = Path(shutil.copy(FOLDER / f"{name}.dxf", self.folder))
            runs = self._median(partial(cut, drawing), partial(cut, drawing, "--radial-depth", 0.5))
            ratios.append(runs[1].seconds / runs[0].seconds)
            rows.append([name, *(f"{run.seconds:.2f} s" for run in runs), f"{ratios[-1]:.2f}x"])
        _show(["Sample", "Plain", "Simulated", "Ratio"], rows)
        return [Target("simulating the load, over a plain run", max(ratios), 2)]

    def clearing(self) -> list[Target]:
        """Clearing time against the length of the path."""
        return _shown(bench_clearing.HEAD, *bench_clearing.timed(self.folder, self._median))

    def adaptive(self) -> list[Target]:
        """Clearing under a limit on engagement."""
        return _shown(bench_adaptive.HEAD, *bench_adaptive.timed(self.folder, self._median))

    def feeds(self) -> list[Target]:
        """Feeds that follow the load."""
        return _shown(bench_feeds.HEAD, *bench_feeds.timed(self.folder, self._median))

    def carving(self) -> list[Target]:
        """V-carving a word and a page."""
        return _shown(bench_carving.HEAD, *bench_carving.timed(self.folder, self._median))

    def nest(self) -> list[Target]:
        """Nesting parts that all differ."""
        return _shown(bench_nest.HEAD, *bench_nest.timed(self.folder))

    def sheets(self) -> list[Target]:
        """Whole sheets, 18 mm deep, beside a tenth of each."""
        tenth = 0.1**0.5
        jobs = {
            "tabbed parts": (("--cut", "part", "--tabs", 4), {"40": nest(40), "400": nest(400)}),
            "cleared sheet": (
                ("--clear",),
                {
                    "759 x 379": rectangle(2400 * tenth, 1200 * tenth),
                    "2400 x 1200": rectangle(2400, 1200),
                },
            ),
        }
        rows, targets = [], []
        for name, (flags, outlines) in jobs.items():
            drawings = [
                draw(outline, self.folder / f"{size}.dxf") for size, outline in outlines.items()
            ]
            few, many = self._median(*(partial(cut, x, "--depth", 18, *flags) for x in drawings))
            rows += [
                [name, size, *_cells(x)] for size, x in zip(outlines, (few, many), strict=True)
            ]
            targets.append(Target(f"{name}, tenfold, work", many.work / few.work, TENFOLD))
            targets.append(Target(f"{name}, tenfold, memory", many.megabytes / few.megabytes, 11))
        _show(["Job", "Size", "Time", "Memory", "Moves"], rows)
        return targets

    def _shape(self, name: str, size: int) -> Path:
        path = self.folder / f"{name} {size}.dxf"
        return path if path.exists() else draw(SHAPES[name](size), path)

    def _median(self, *commands: Callable[[], Run]) -> list[Run]:
        """The median run of each. They take turns, so that a busy spell hits them alike.

        The fastest run would flatter a short command, which can fit into a quiet moment. Long
        commands are run fewer times, or only once.
        """
        runs = [[command()] for command in commands]
        fitting = int(_SECONDS_OF_REPEATS / sum(done[0].seconds for done in runs))
        odd = fitting - 1 + fitting % 2  # An even number of runs has no middle one.
        for _ in range(min(self.options.repeats, odd) - 1):
            for done, command in zip(runs, commands, strict=True):
                if not done[0].failure:
                    done.append(command())
        return [sorted(done)[len(done) // 2] for done in runs]


PARTS = (
    Bench.small,
    Bench.release,
    Bench.operations,
    Bench.shapes,
    Bench.stages,
    Bench.batch,
    Bench.load,
    Bench.clearing,
    Bench.adaptive,
    Bench.feeds,
    Bench.carving,
    Bench.nest,
    Bench.sheets,
)


def main() -> int:
    options, targets = _options(), []
    system = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    print(f"Python {platform.python_version()} on {system}.")
    # As pip does on installing. With PYTHONDONTWRITEBYTECODE set, each run would compile anew.
    compileall.compile_dir(Path(cam_round.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), options)
        for part in [part for part in PARTS if getattr(options, part.__name__)] or PARTS:
            print(f"\n### {str(part.__doc__).rstrip('.')}\n", flush=True)
            started = time.perf_counter()
            targets += part(bench)
            print(f"\nThis part took {time.perf_counter() - started:.0f} s.")
    if targets:
        print("\n### Targets\n")
        _show(["Target", "Measured", "At most", "Met"], list(map(_verdict, targets)))
    return int(not all(target.met for target in targets))


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    for part in PARTS:
        parser.add_argument(f"--{part.__name__}", action="store_true", help=part.__doc__)
    parser.add_argument("--shape", choices=SHAPES, action="append", help="only this shape")
    parser.add_argument("--sizes", type=int, nargs="+", default=[1000, 10_000, 100_000])
    parser.add_argument("--stage-sizes", type=int, nargs="+", default=[1000, 10_000])
    parser.add_argument("--parts", type=int, default=200, help="drawings in the batch")
    parser.add_argument("--repeats", type=int, default=5, help="most runs to take the median of")
    return parser.parse_args()


def _growth_targets(name: str, runs: dict[int, Run]) -> list[Target]:
    targets = []
    for size, run in runs.items():
        if tenth := runs.get(size // 10):
            step = f"{name}, {size // 10:,} to {size:,}"
            targets.append(Target(f"{step}, work", run.work / tenth.work, TENFOLD))
            targets.append(Target(f"{step}, memory", run.megabytes / tenth.megabytes, 11))
        if size == 10 * _COMPARED_SIZE:
            targets.append(Target(f"{name}, {size:,}, memory", run.megabytes, 1000, " MB"))
    return targets


def _cells(run: Run) -> list[str]:
    over = "over " if run.failure else ""
    moves = run.failure or (f"{run.moves:,}" if run.moves else "")
    return [f"{over}{run.seconds:.2f} s", f"{over}{run.megabytes:.0f} MB", moves]


def _verdict(target: Target) -> list[str]:
    if math.isnan(target.measured):
        return [target.name, "", f"{target.most:.4g}{target.unit}", "**not measured**"]
    figures = (f"{round(value, 3):.4g}{target.unit}" for value in (target.measured, target.most))
    return [target.name, *figures, "yes" if target.met else "**no**"]


def _shown(
    head: Sequence[str], rows: Sequence[Sequence[str]], targets: Sequence[tuple[str, float, float]]
) -> list[Target]:
    _show(head, rows)
    return [Target(*fields) for fields in targets]


def _show(head: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    print(markdown_table(head, rows), flush=True)


if __name__ == "__main__":
    sys.exit(main())
