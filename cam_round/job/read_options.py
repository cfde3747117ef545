"""What a job asks of the reading of its drawing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from cam_round.job.operations import Operation
from cam_round.job.options.declaration import plain
from cam_round.job.options.job_options import JobOptions

Origin = Literal["drawing", "lower-left", "center"] | tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """These options say how a file becomes loops. Lengths are millimetres."""

    drawing_units: str | None
    gap: float
    overlaps: str
    frame: str
    origin: Origin
    tolerance: float
    units: str  # of bare numbers in flags, which a message may advise
    tool_diameter: float | None = None  # of the job's smallest tool
    cuts_parts: bool = False


def read_options_of(job: JobOptions, operations: Sequence[Operation]) -> ReadOptions:
    """Return how the drawing of a job with these options and operations is read."""
    smallest = min(step.tool.radius for operation in operations for step in operation.steps)
    return ReadOptions(
        drawing_units=job.drawing_units,
        gap=job.gap,
        overlaps=job.overlaps,
        frame=plain(job.frame),
        origin=job.origin,
        tolerance=job.tolerance,
        units=job.units,
        tool_diameter=2 * smallest,
        cuts_parts=any(operation.cuts_out for operation in operations),
    )
