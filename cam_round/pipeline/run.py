"""Running the stages on one part, keeping partial results on failure."""

from __future__ import annotations

import traceback
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from cam_round.errors import CamroundError, measured_from
from cam_round.job.resolve import to_job
from cam_round.job.settings import Settings
from cam_round.result import FileFormat, PartResult

STAGES = ("reading", "fitting", "offset and rounding", "motion", "load", "self-check")


def run_part(
    path: Path,
    settings: Settings,
    file_format: FileFormat,
    begin: Callable[[str], None] = lambda _: None,
    programs: Sequence[Path] = (),
) -> PartResult:
    """Read, plan and write in memory. `begin` is called with each stage's name as it starts.

    If `programs` are given, they are checked against the drawing, and nothing is planned.
    """
    result = PartResult(path, settings)
    try:
        begin("reading")
        from cam_round.pipeline.layers import read_job
        from cam_round.pipeline.planning import planned
        from cam_round.pipeline.program_files import load_programs
        from cam_round.pipeline.writing import written

        result = replace(result, programs=load_programs(programs))
        job = to_job(settings)
        result = replace(result, operations=() if settings.by_layer else job.operations)
        job, drawing = read_job(path, settings, job)
        result = replace(result, operations=job.operations)
        result = replace(result, drawing=drawing, warnings=drawing.warnings, notes=drawing.notes)
        with measured_from(drawing.origin):
            if programs:
                from cam_round.pipeline.verifying import verified

                begin("self-check")
                return verified(result, drawing, job)
            result = planned(result, drawing, job, begin)
            begin("self-check")
            return written(result, drawing, job, file_format)
    except Exception as error:
        warnings = getattr(error, "warnings", result.warnings)
        return replace(result, error=as_refusal(error), warnings=warnings)


def as_refusal(error: Exception) -> CamroundError:
    """Return any exception as a refusal. One that was not foreseen says where it came from."""
    if isinstance(error, CamroundError):
        return error
    if isinstance(error, MemoryError):
        message = "there is not enough memory for this part. Use fewer --jobs or split the drawing."
        return CamroundError("out-of-memory", message)
    frames = traceback.extract_tb(error.__traceback__)
    where = "".join(f" in {Path(f.filename).name}, line {f.lineno}" for f in frames[-1:])
    refusal = CamroundError(
        "internal-error",
        f"camround stopped on a fault of its own ({type(error).__name__}{where}: {error}). "
        "Please report it with the drawing and the options.",
    )
    refusal.__cause__ = error
    return refusal
