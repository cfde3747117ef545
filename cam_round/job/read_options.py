"""What a job asks of the reading of its drawing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from cam_round.errors import bad_setting
from cam_round.job.operations import Operation
from cam_round.job.options.declaration import plain
from cam_round.job.options.job_options import JobOptions

Origin = Literal["drawing", "lower-left", "center"] | tuple[float, float]
SINGLE_LINE = "single-line"  # the name of the built-in font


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
    dpi: float | None = None
    scale: float | None = None  # The reader works it out from `width`, if that is given.
    width: float | None = None
    font: str | None = None  # a file's path, or SINGLE_LINE
    by_layer: bool = False
    job_layers: tuple[str, ...] = ()  # the patterns of --layer, which bound every operation
    layers_apart: bool = False  # Layers are read to be shown, so their fills do not merge.


def read_options_of(job: JobOptions, operations: Sequence[Operation]) -> ReadOptions:
    """Return how the drawing of a job with these options and operations is read.

    Raises SettingsError if two options both decide the size.
    """
    if job.scale and job.width:
        raise bad_setting("--scale and --width both resize the drawing. Give only one.")
    if job.dpi and job.drawing_units:
        raise bad_setting(
            "--dpi and --drawing-units both say what the drawing's numbers mean. Give only one."
        )
    # The diameter of a V-bit or a facing tool says nothing of the size of what it cuts.
    tools = (step.tool for operation in operations for step in operation.steps if operation.depth)
    smallest = min((tool.radius for tool in tools if tool.kind != "vbit"), default=0.0)
    return ReadOptions(
        drawing_units=job.drawing_units,
        gap=job.gap,
        overlaps=job.overlaps,
        frame=plain(job.frame),
        origin=job.origin,
        tolerance=job.tolerance,
        units=job.units,
        tool_diameter=2 * smallest or None,
        cuts_parts=any(operation.cuts_out for operation in operations),
        dpi=job.dpi,
        scale=job.scale,
        width=job.width,
        font=job.font,
        by_layer=job.by_layer,
        job_layers=job.layers,
    )
