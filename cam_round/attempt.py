"""One part, taken as far as it will go. What was learnt before a failure is kept."""

from __future__ import annotations

import traceback
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from cam_round.errors import CamroundError, Notice
from cam_round.settings import Settings

if TYPE_CHECKING:
    from cam_round.drawing.model import Drawing
    from cam_round.job import Job

FileFormat = Literal["nc", "dxf"]


@dataclass(frozen=True)
class Attempt:
    path: Path
    settings: Settings
    drawing: Drawing | None = None
    job: Job | None = None
    files: dict[str, bytes] = field(default_factory=dict)  # by the suffix of the name
    least_clearance: float | None = None
    error: CamroundError | None = None

    @property
    def warnings(self) -> tuple[Notice, ...]:
        return getattr(self.job or self.drawing or self.error, "warnings", ())


def attempt_part(
    path: Path,
    settings: Settings,
    file_format: FileFormat,
    begin: Callable[[str], None] = lambda _: None,
) -> Attempt:
    """Read, plan and render. `begin` is told the name of each stage as it starts."""
    attempt = Attempt(path, settings)
    try:
        begin("reading")
        from cam_round.drawing.reader import read_drawing
        from cam_round.output.render import render
        from cam_round.pipeline import plan_job

        drawing = read_drawing(path, settings)
        attempt = replace(attempt, drawing=drawing)
        job = plan_job(path.name, drawing, settings, begin)
        attempt = replace(attempt, job=job)
        begin("self-check")
        rendered = render(job, file_format)
    except Exception as error:
        return replace(attempt, error=as_refusal(error))
    files = {each.suffix: each.data for each in rendered.files}
    return replace(attempt, files=files, least_clearance=rendered.least_clearance)


def as_refusal(error: Exception) -> CamroundError:
    """Any exception as a message. One that was not foreseen says where it came from."""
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
