"""Timing real jobs beside release 0.2, for `tools.bench`."""

from __future__ import annotations

import compileall
import io
import shutil
import subprocess
import tarfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from tools.bench_runs import ROOT, Run, draw, run_camround
from tools.bench_stand_ins import draw_desks, keyboard_plate
from tools.draw_samples import FOLDER

RELEASE = "c49dac1"
HEAD = ["Job", "Time", "Memory", f"Time of {RELEASE}", f"Memory of {RELEASE}", "Ratio"]
_JOBS = (  # a name, the drawing, its options, and the greatest share of the release's time
    ("desks by layer", "desks", "--by-layer --tool-diameter 6 --thickness 18 --tabs 4", 0.6),
    (
        "keyboard plate",
        "keyboard",
        "--cut part --tool-diameter 2 --thickness 1.5 --tabs 4 --slugs clear --adaptive",
        0.33,
    ),
    ("rectangle, 2% stepover", "rectangle", "--tool-diameter 6 --adaptive --stepover 2%", 0.33),
    ("islands, adaptive", "islands", "--tool-diameter 3 --adaptive --depth 6", 0.7),
)


def timed(
    folder: Path, median: Callable[..., list[Run]]
) -> tuple[list[list[str]], list[tuple[str, float, float]]]:
    """Return the rows of a table, and each target's name, figure and limit.

    Without the release's source, the jobs are timed alone and each figure is NaN.
    """
    release = _unpacked(folder / RELEASE)
    draw_desks(folder / "desks.dxf")
    draw(keyboard_plate(), folder / "keyboard.dxf")
    for sample in ("rectangle", "islands"):
        shutil.copy(FOLDER / f"{sample}.dxf", folder)
    rows, targets = [], []
    for name, drawing, flags, most in _JOBS:
        output = folder / f"{drawing}.nc"
        job = partial(run_camround, output.with_suffix(".dxf"), *flags.split(), "-o", output)
        if release:
            ours, theirs = median(job, partial(job, tree=release))
            ratio = ours.seconds / theirs.seconds
            rows.append([name, *_cells(ours), *_cells(theirs), f"{ratio:.2f}x"])
        else:
            ratio = float("nan")
            rows.append([name, *_cells(median(job)[0]), "", "", ""])
        targets.append((f"{name}, over {RELEASE}", ratio, most))
    return rows, targets


def _unpacked(tree: Path) -> Path | None:
    """Unpack the release's package from git's history, or say why it cannot be had."""
    command = ["git", "archive", RELEASE, "cam_round"]
    try:
        archive = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        print(
            f"Commit {RELEASE} cannot be had from git here, so these jobs are timed alone and "
            "their targets are not measured. Run this in a full clone (git fetch --unshallow).\n"
        )
        return None
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(tree, filter="data")
    compileall.compile_dir(tree, quiet=1)
    return tree


def _cells(run: Run) -> list[str]:
    return [f"{run.seconds:.2f} s", f"{run.megabytes:.0f} MB"]
