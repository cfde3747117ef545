"""Reading a drawing as the stock lies on the machine: one sheet, one side up, among its clamps."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from cam_round.drawing.model import Drawing
from cam_round.errors import CamroundError, Notice, SettingsError, measured_from
from cam_round.geometry.arrays import as_xy
from cam_round.job.by_layer.names import is_on_other_face, is_understood, meaning_on_its_face
from cam_round.job.resolve import to_job
from cam_round.job.settings import Settings
from cam_round.job.setup import Clamp, Hollow
from cam_round.job.spec import JobSpec
from cam_round.pipeline.by_layer import NO_LAYER
from cam_round.pipeline.clamp_layers import drawn_clamps, matches
from cam_round.pipeline.layer_notices import offered_layers, with_notices
from cam_round.pipeline.layers import read_source
from cam_round.pipeline.sheets import DrawnSheets, OneSheet, find_sheets, several_sheets_warning
from cam_round.pipeline.turning import turned_over
from cam_round.readers.reading import make_drawing
from cam_round.readers.source import DrawingSource
from cam_round.target.build import build_target
from cam_round.target.hollows import hollows_of
from cam_round.text import counted

# These refusals mean that a sheet or a side holds nothing for the job.
NOTHING_THERE = ("nothing-to-cut", "no-closed-loop", "no-line", "no-hole")
_AT_THE_EDGE = 5.0  # mm from a sheet, within which a drawn clamp belongs to it


def drawn_sheets(source: DrawingSource, job: JobSpec) -> DrawnSheets:
    """Return the sheets that --sheet chooses among, or raise CamroundError if there is none."""
    sheets = find_sheets(source, job.read, make_drawing(source, job.read, [NO_LAYER]).layers)
    if not sheets.boxes:
        raise CamroundError(
            "no-such-sheet",
            "--sheet finds no sheet in the drawing. Draw each as a rectangle on a layer called "
            "SHEET, or give --stock in its place.",
        )
    return sheets


def read_sheet(
    source: DrawingSource, settings: Settings, sheets: DrawnSheets, number: int
) -> tuple[JobSpec, Drawing]:
    """Return the job and the drawing of one sheet, which is the stock unless that is given."""
    if number > len(sheets.boxes):
        there = counted(len(sheets.boxes), "sheet")
        raise CamroundError("no-such-sheet", f"--sheet {number}: the drawing has only {there}.")
    left, bottom, right, top = box = sheets.boxes[number - 1]
    stock = settings.stock or (right - left, top - bottom)
    settings = replace(settings, sheet=None, origin=(left, bottom), stock=stock)
    sheet = OneSheet(source, sheets, box, partial(matches, patterns=settings.clamp_layers))
    job, drawing = _read_side(sheet, settings, to_job(settings))
    table = shapely.box(0, 0, right - left, top - bottom)
    clamps = [
        clamp
        for clamp in _clamps_in(drawing, settings)
        if table.dwithin(shapely.Polygon(as_xy(np.array(clamp.outline))), _AT_THE_EDGE)
    ]
    return _with_clamps(replace(job, setup=replace(job.setup, sheet=number)), clamps), drawing


def read_whole(source: DrawingSource, settings: Settings, job: JobSpec) -> tuple[JobSpec, Drawing]:
    """Return the job and the drawing, with all of its sheets."""
    job, drawing = _read_side(source, settings, job)
    warnings = list(several_sheets_warning(source, job.read, drawing))
    return _with_clamps(job, _clamps_in(drawing, settings)), with_notices(drawing, warnings)


def _clamps_in(drawing: Drawing, settings: Settings) -> list[Clamp]:
    if not (settings.clamp_layers and settings.clamp_height):
        return []
    with measured_from(drawing.origin):
        return list(drawn_clamps(drawing, settings.clamp_layers, settings.clamp_height))


def _with_clamps(job: JobSpec, clamps: Sequence[Clamp]) -> JobSpec:
    return replace(job, setup=replace(job.setup, clamps=(*job.setup.clamps, *clamps)))


def _read_side(source: DrawingSource, settings: Settings, job: JobSpec) -> tuple[JobSpec, Drawing]:
    """Return the side that is up, with what the other side removes. The top decides the origin."""
    if settings.side == "top":
        job, drawing = read_source(source, settings, job)
        if not (job.turned_over or _has_bottom_layers(drawing, settings)):
            return job, drawing
        # The bottom is read as it is drawn, for which any stock will do.
        below = replace(_at_origin_of(drawing, settings), side="bottom", stock=(1.0, 1.0))
        other, warnings = _other_side(source, below)
    else:
        other, warnings = None, []
        if settings.lists_operations:
            other, warnings = _other_side(source, replace(settings, side="top"))
        if other:
            settings = _at_origin_of(other[1], settings)
        job, drawing = read_source(source, settings, to_job(settings))
        assert job.setup.stock, "the settings refuse the bottom side without a stock"
        drawing = turned_over(drawing, job.setup.stock)
        other = other and (other[0], turned_over(other[1], job.setup.stock))
    setup = replace(job.setup, other_side=_removed_by(*other) if other else ())
    return replace(job, setup=setup), with_notices(drawing, warnings)


def _has_bottom_layers(drawing: Drawing, settings: Settings) -> bool:
    names = (layer.name for layer in offered_layers(drawing, settings) if settings.by_layer)
    return any(is_on_other_face(x) and is_understood(meaning_on_its_face(x)) for x in names)


def _at_origin_of(drawing: Drawing, settings: Settings) -> Settings:
    return replace(settings, origin=(drawing.origin.real, drawing.origin.imag))


def _other_side(
    source: DrawingSource, settings: Settings
) -> tuple[tuple[JobSpec, Drawing] | None, list[Notice]]:
    """Return the job and the drawing of the side that is down, if it has any, and warnings."""
    try:
        return read_source(source, settings, to_job(settings)), []
    except CamroundError as error:
        if error.code in NOTHING_THERE or isinstance(error, SettingsError):  # It has no operation.
            return None, []
        message = (
            f"the {settings.side} side cannot be read, so neither the tabs nor the origin allow "
            f"for it: {error.message}"
        )
        return None, [Notice("other-side-unknown", message)]


def _removed_by(job: JobSpec, drawing: Drawing) -> tuple[Hollow, ...]:
    return tuple(hollows_of(build_target(job.operations, drawing.features, job.tolerance).features))
