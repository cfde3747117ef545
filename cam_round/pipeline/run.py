"""Running the stages on one part, keeping partial results on failure."""

from __future__ import annotations

import traceback
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from cam_round.errors import CamroundError, Notice, measured_from
from cam_round.job.posts import DEFAULT_PROGRAM_NUMBER, POSTS
from cam_round.job.resolve import to_job
from cam_round.job.settings import Settings
from cam_round.result import FileFormat, PartResult

if TYPE_CHECKING:
    from cam_round.drawing.model import Drawing
    from cam_round.job.spec import JobSpec

STAGES = ("reading", "fitting", "offset and rounding", "motion", "load", "self-check")


def run_part(
    path: Path,
    settings: Settings,
    file_format: FileFormat,
    begin: Callable[[str], None] = lambda _: None,
    programs: Sequence[Path] = (),
) -> PartResult:
    """Read, plan and write in memory. `begin` is called with each stage's name as it starts.

    If `programs` are given, they are checked against the drawing, and nothing is planned. Settings
    that ask for all sheets go to `run_sheets`.
    """
    assert settings.sheet != "all", "each sheet has a result of its own"
    result = PartResult(path, settings)
    try:
        begin("reading")
        from cam_round.pipeline.program_files import load_programs
        from cam_round.pipeline.setting_up import drawn_sheets, read_sheet, read_whole
        from cam_round.readers.formats import open_source

        result = replace(result, programs=load_programs(programs))
        job = to_job(settings)
        result = replace(result, operations=() if settings.by_layer else job.operations)
        source = open_source(path)
        if settings.sheet:
            job, drawing = read_sheet(source, settings, drawn_sheets(source, job), settings.sheet)
        else:
            job, drawing = read_whole(source, settings, job)
    except Exception as error:
        return _failed(result, error)
    return run_drawing(result, job, drawing, file_format, begin)


def run_sheets(
    path: Path,
    settings: Settings,
    file_format: FileFormat,
    begin: Callable[[str], None] = lambda _: None,
) -> dict[int, PartResult]:
    """Return the result of each drawn sheet that holds something to cut, by its number.

    If no sheet does, or the file cannot be read, the one result is a failure under the number 0.
    """
    try:
        begin("reading")
        from cam_round.pipeline.setting_up import NOTHING_THERE, drawn_sheets, read_sheet
        from cam_round.readers.formats import open_source

        source = open_source(path)
        sheets = drawn_sheets(source, to_job(settings))
    except Exception as error:
        return {0: _failed(PartResult(path, settings), error)}
    results: dict[int, PartResult] = {}
    empty: dict[int, PartResult] = {}
    for number in range(1, len(sheets.boxes) + 1):
        result = PartResult(path, settings)
        try:
            result = PartResult(path, replace(settings_of_sheet(settings, number), sheet=number))
            job, drawing = read_sheet(source, result.settings, sheets, number)
        except Exception as error:
            is_empty = isinstance(error, CamroundError) and error.code in NOTHING_THERE
            (empty if is_empty else results)[number] = _failed(result, error)
        else:
            results[number] = run_drawing(result, job, drawing, file_format, begin)
    if not results:
        return {0: empty[1]}
    notes = [Notice("sheet-empty", f"sheet {number} holds nothing to cut.") for number in empty]
    first = min(results)
    return results | {first: replace(results[first], notes=(*results[first].notes, *notes))}


def settings_of_sheet(settings: Settings, number: int) -> Settings:
    """Return the settings for one of several sheets, whose programs count up from the job's."""
    if POSTS[settings.post].program_numbers is None:
        return settings
    first = settings.program_number or DEFAULT_PROGRAM_NUMBER
    return replace(settings, program_number=first + number - 1)


def run_drawing(
    result: PartResult,
    job: JobSpec,
    drawing: Drawing,
    file_format: FileFormat,
    begin: Callable[[str], None] = lambda _: None,
) -> PartResult:
    """Take a drawing that is in memory through all the stages after reading."""
    result = replace(
        result, machine=job.machine, setup=job.setup, operations=job.operations, drawing=drawing
    )
    result = replace(result, warnings=drawing.warnings, notes=drawing.notes)
    try:
        from cam_round.pipeline.planning import planned
        from cam_round.pipeline.workholding import over_the_clamps
        from cam_round.pipeline.writing import written

        with measured_from(drawing.origin):
            if result.programs:
                from cam_round.pipeline.verifying import verified

                begin("self-check")
                return verified(result, drawing, job)
            job = over_the_clamps(job)
            result = planned(result, drawing, job, begin)
            begin("self-check")
            return written(result, drawing, job, file_format)
    except Exception as error:
        return _failed(result, error)


def _failed(result: PartResult, error: Exception) -> PartResult:
    return replace(
        result, error=as_refusal(error), warnings=getattr(error, "warnings", result.warnings)
    )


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
