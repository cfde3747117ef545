"""The public API makes a toolpath as the command does, or rounds a region by itself."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from cam_round.errors import CamroundError, Notice, SettingsError
from cam_round.job.resolve import to_job
from cam_round.job.settings import Settings
from cam_round.result import PartResult


@dataclass(frozen=True, kw_only=True)
class Result:
    """A result holds the files of a toolpath that has passed the self-check."""

    # The key is the suffix of the file's name: "" for a single file, else "-T1", "-T2" and so on.
    # The files are in cutting order.
    files: Mapping[str, bytes] = field(repr=False)
    report: Mapping[str, Any] = field(repr=False)  # this part's entry in the JSON report
    warnings: tuple[Notice, ...]
    preview: str | None = field(repr=False)  # SVG, if it was asked for
    # With nest=True or sheet="all", this holds each sheet's own result by its number. The keys of
    # `files` then open with "-sheet1" and so on. The report and the preview are the first sheet's.
    sheets: Mapping[int, Result] = field(default_factory=dict, repr=False)

    @property
    def data(self) -> bytes:
        """Return the bytes of the job's only file. Raise CamroundError if it has several."""
        if len(self.files) != 1:
            message = "this post has no tool changer, so each tool has its own file in `files`."
            if self.sheets:
                message = "each sheet has its own file in `files`."
            raise CamroundError("several-files", message)
        return next(iter(self.files.values()))


def make_toolpath(
    drawing: str | os.PathLike[str],
    settings: Settings,
    *,
    format: Literal["nc", "dxf"] = "nc",
    preview: bool = False,
) -> Result:
    """Turn a DXF or SVG file into G-code or a toolpath DXF. Nothing is written or printed.

    Raises SettingsError for settings that cannot be met, and CamroundError for a part that fails.
    """
    from cam_round.pipeline.run import run_part, run_sheets

    if format not in ("nc", "dxf"):
        raise SettingsError("bad-setting", f"format must be 'nc' or 'dxf', not {format!r}.")
    to_job(settings)  # This refuses a limit that cannot be kept, whatever the drawing.
    if settings.nest:
        from cam_round.pipeline.nest import run_nest

        results = run_nest(Path(drawing), settings, format)
    elif settings.sheet == "all":
        results = run_sheets(Path(drawing), settings, format)
    else:
        return _public(run_part(Path(drawing), settings, format), preview)
    sheets = {number: _public(result, preview) for number, result in results.items()}
    files = {
        f"-sheet{number}{suffix}": data
        for number, sheet in sheets.items()
        for suffix, data in sheet.files.items()
    }
    warnings = dict.fromkeys(warning for sheet in sheets.values() for warning in sheet.warnings)
    return replace(sheets[min(sheets)], files=files, warnings=tuple(warnings), sheets=sheets)


def _public(result: PartResult, preview: bool) -> Result:
    from cam_round.preview.sheet import draw_preview
    from cam_round.report.entries import part_report

    if result.error:
        raise result.error
    return Result(
        files=result.files,
        report=part_report(result),
        warnings=result.warnings,
        preview=draw_preview(result).document() if preview else None,
    )


def round_region(
    loops: Iterable[Iterable[Sequence[float]]], turn_radius: float
) -> list[list[tuple[float, float, float]]]:
    """Return the largest subset of a region that has no convex turn tighter than a radius.

    Each loop is a closed run of (x, y) or (x, y, bulge) vertices, in either direction. Nesting
    tells holes from outer loops. The loops that are returned keep the region on their left.
    """
    from cam_round.rounding.from_vertices import round_outlines

    return round_outlines(loops, turn_radius)
