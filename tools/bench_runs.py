"""The benchmark's drawings, and timed runs on them."""

from __future__ import annotations

import itertools
import re
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ezdxf.filemanagement import new
from ezdxf.units import MM

from cam_round.job.settings import Settings
from cam_round.pipeline.run import run_part
from cam_round.result import PartResult
from tools.bench_shapes import Outline

BASELINE_SECONDS, BASELINE_GIGABYTES = 30, 4
TENFOLD = 13  # times the work that a job of ten times the size may take
_CAMROUND_SECONDS = 600
_TOOLS = Path(__file__).parent
ROOT = _TOOLS.parent
_IMPORT = re.compile(r"(?m)^import time: *(\d*).*\n")  # microseconds, less those of its own imports
_MOVE = re.compile(rb"(?m)^[^(;\n]*[XYZ]-?[\d.]")


class Run(NamedTuple):
    seconds: float
    megabytes: float
    failure: str = ""  # why it did not finish; its figures are then lower bounds
    moves: int = 0
    importing: float = 0.0  # seconds

    @property
    def work(self) -> float:
        """Return the seconds without start-up, which would flatter the growth from a small job."""
        return self.seconds - self.importing


def draw(outline: Outline, path: Path) -> Path:
    document = new(units=MM)
    for loop in outline:
        document.modelspace().add_lwpolyline(loop, format="xyb", close=True)
    document.saveas(path)
    return path


def run_camround(*arguments: object, tree: Path = ROOT) -> Run:
    """Time the whole process of the package in a tree. A failure stops the benchmark."""
    run, errors = _metered(["-m", "cam_round", *arguments], _CAMROUND_SECONDS, 0, tree)
    if run.failure:
        raise SystemExit(f"camround {' '.join(map(str, arguments))}: {run.failure}\n{errors}")
    return run


def cut(drawing: Path, *options: object) -> Run:
    output = drawing.with_suffix(".nc")
    run = run_camround(drawing, "--tool-radius", 3, "--drawing-units", "mm", "-o", output, *options)
    return run._replace(moves=len(_MOVE.findall(output.read_bytes())))


def cut_by_baseline(drawing: Path) -> Run:
    output = drawing.with_suffix(".baseline.nc")
    script = [_TOOLS / "bench_baseline.py", drawing, output]
    run, errors = _metered(script, BASELINE_SECONDS, BASELINE_GIGABYTES)
    if re.search("MemoryError|bad_alloc|cannot allocate memory", errors):
        return run._replace(failure="out of memory")
    return run if run.failure else run._replace(moves=len(_MOVE.findall(output.read_bytes())))


def stage_times(drawing: Path, settings: Settings) -> tuple[dict[str, float], PartResult]:
    """Seconds for each stage, in this process, with the imports already done."""
    marks: list[tuple[str, float]] = []

    def begin(stage: str) -> None:
        marks.append((stage, time.perf_counter()))

    job = run_part(drawing, settings, "nc", begin)
    if job.error:
        raise job.error
    begin("done")
    return {stage: end - start for (stage, start), (_, end) in itertools.pairwise(marks)}, job


def _metered(
    arguments: Sequence[object], limit: int, gigabytes: int, tree: Path = ROOT
) -> tuple[Run, str]:
    meter = [sys.executable, "-S", _TOOLS / "bench_meter.py", limit, gigabytes]
    command = list(map(str, [*meter, sys.executable, "-X", "importtime", *arguments]))
    done = subprocess.run(command, capture_output=True, text=True, check=True, cwd=tree)
    seconds, megabytes, status = map(float, done.stdout.split())
    failure = "" if not status else "out of time" if seconds >= limit else f"exit {status:.0f}"
    importing = sum(int(taken or 0) for taken in _IMPORT.findall(done.stderr)) / 1e6
    return Run(seconds, megabytes, failure, 0, importing), _IMPORT.sub("", done.stderr)
