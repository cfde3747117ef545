"""Handing one job to the product, and gathering all that is wrong with its answer."""

from __future__ import annotations

import io
import re
import tempfile
from collections.abc import Mapping
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

from cam_round import CamroundError, Result, make_toolpath
from cam_round.cli.command import run_command
from tools.fuzz.parts import files
from tools.fuzz.parts.inspection import Inspection
from tools.fuzz.parts.model import Job
from tools.gcode_reader import read_job

_COMMENT = re.compile(rb"\([^)\n]*\)|;.*")


def result_of(job: Job, folder: Path) -> Result:
    """Write the job's drawing to a folder, and return what the product makes of it."""
    path = folder / job.drawing_name
    path.write_text((job.drawing_writer or files.drawing)(job), "ascii")
    return make_toolpath(path, files.settings(job))


def faults_of(job: Job, keep: Path | None = None) -> dict[str, str]:
    """Return the first fault of each kind. The case's files stay in the folder `keep`."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        command = f"# camround {job.drawing_name} --units {job.options['units']}\n"
        (folder / "camround.toml").write_text(command + files.config(job), "ascii")
        try:
            result = result_of(job, folder)
        except CamroundError as error:
            return {error.code: error.message}
        warnings = [f"{warning.code}: {warning.message}" for warning in result.warnings]
        inspection = Inspection(job, read_job(result.files), warnings)
        if keep:
            for suffix, data in result.files.items():
                (folder / f"job{suffix}.nc").write_bytes(data)
            (folder / "stock.png").write_bytes(inspection.stock.png(inspection.wrong))
        refusal = job.verifies and refusal_by_verify(job, result.files, folder)
    return inspection.faults | ({"verify-refuses": refusal} if refusal else {})


def refusal_by_verify(job: Job, programs: Mapping[str, bytes], folder: Path) -> str | None:
    """Return what `--verify` says if it refuses these programs without their comments."""
    config = folder / "verify.toml"
    config.write_text(files.config(job), "ascii")
    arguments = [str(folder / job.drawing_name), "--config", str(config)]
    arguments += ["--units", job.options["units"]]
    for suffix, data in programs.items():
        path = folder / f"bare{suffix}.nc"
        path.write_bytes(_COMMENT.sub(b"", data))
        arguments += ["--verify", str(path)]
    with io.StringIO() as said, redirect_stdout(said), redirect_stderr(said):
        status = run_command(arguments)
        return f"exit {status}, {' '.join(said.getvalue().split())[-300:]}" if status else None
