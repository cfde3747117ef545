"""Cut random whole parts through the public API, and check them by removing stock.

Run as `python -m tools.fuzz.parts`. Only `parts_files.py` and this file import the product.
"""

from __future__ import annotations

import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import click

from cam_round import CamroundError, make_toolpath
from tools.fuzz import parts_files
from tools.fuzz.parts_cases import generate
from tools.fuzz.parts_check import Inspection
from tools.fuzz.parts_model import Job
from tools.gcode_reader import read_job


def program(job: Job, folder: Path) -> dict[str, bytes]:
    """The product's files for a job, whose drawing is written to the folder."""
    path = folder / "job.dxf"
    path.write_text(parts_files.drawing(job), "ascii")
    return dict(make_toolpath(path, parts_files.settings(job)).files)


def faults_of(seed: int, keep: Path | None = None) -> dict[str, str]:
    """The first fault of each kind. The case's files stay in a folder of their own in `keep`."""
    job = generate(seed)
    with tempfile.TemporaryDirectory() as scratch:
        folder = keep / str(seed) if keep else Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        command = f"# camround job.dxf --units {job.options['units']}\n"
        (folder / "camround.toml").write_text(command + parts_files.config(job), "ascii")
        try:
            files = program(job, folder)
        except CamroundError as error:
            return {error.code: error.message}
        inspection = Inspection(job, read_job(files))
        if keep:
            for suffix, data in files.items():
                (folder / f"job{suffix}.nc").write_bytes(data)
            (folder / "stock.png").write_bytes(inspection.stock.png(inspection.wrong))
    return inspection.faults


def _failure(keep: Path | None, seed: int) -> str | None:
    try:
        faults = faults_of(seed, keep)
    except Exception as error:  # a crash is a finding too
        faults = {type(error).__name__: str(error)}
    found = "; ".join(f"{kind}: {detail}" for kind, detail in faults.items())
    again = f"python -m tools.fuzz.parts --cases 1 --first {seed} --keep out/fuzz"
    return f"{seed} {found} [{again}]" if faults else None


@click.command(help=__doc__)
@click.option("--cases", default=100, help="How many.")
@click.option("--first", default=0, help="The first seed.")
@click.option("--jobs", type=int, help="Processes (default: one for each core).")
@click.option(
    "--keep",
    type=click.Path(file_okay=False, path_type=Path),
    help="A folder for each case's drawing, config file, program and a picture of the stock.",
)
def main(cases: int, first: int, jobs: int | None, keep: Path | None) -> None:
    failed = 0
    with ProcessPoolExecutor(jobs) as pool:
        for failure in filter(None, pool.map(partial(_failure, keep), range(first, first + cases))):
            failed += 1
            click.echo(failure)
    click.echo(f"{cases - failed} passed, {failed} failed")
    sys.exit(bool(failed))


if __name__ == "__main__":
    main()
