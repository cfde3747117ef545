"""This module makes a `Drawing` from a file, and decides its units and origin once."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from cam_round.drawing.entity_log import Reason
from cam_round.drawing.features import find_features, loose_loops
from cam_round.drawing.layers import LayerChoice, RawDrawing
from cam_round.drawing.model import Drawing, DrawingError, Features
from cam_round.drawing.origin import box_round, moved_box, moved_features, origin_notes, origin_of
from cam_round.drawing.unit_checks import check_units, warn_of_oversize
from cam_round.drawing.units import Units
from cam_round.errors import Notice
from cam_round.geometry.path import path_box
from cam_round.geometry.segment import Box
from cam_round.job.operations import Selection
from cam_round.job.read_options import ReadOptions
from cam_round.readers.formats import open_source
from cam_round.readers.layer_paths import read_layer_paths
from cam_round.readers.resizing import size_notes, with_scale_for_width
from cam_round.readers.source import DrawingSource

_LEFT_OUT_BY_LAYER = (Reason.OFF, Reason.FROZEN, Reason.NOT_CHOSEN, Reason.SKIPPED)
_ROWS_SHOWN = 5
_MISSING = {  # by what a selection takes: the code, what there is none of, and the remedy
    "loops": ("no-closed-loop", "closed loop to cut", "Draw each pocket as a closed outline."),
    "lines": ("no-line", "line to engrave", "Draw lines, or give --font for text."),
    "holes": ("no-hole", "point or circle to drill", "Draw each hole as a point or a circle."),
}


def read_drawing(path: Path, options: ReadOptions, selections: Sequence[Selection]) -> Drawing:
    """Open a file and return its drawing, as `make_drawing` does."""
    return make_drawing(open_source(path), options, selections)


def make_drawing(
    source: DrawingSource, options: ReadOptions, selections: Sequence[Selection]
) -> Drawing:
    """Return the features of each selection, with one unit, origin and entity log for all.

    The source's first candidate that has something to use is taken. This raises DrawingError
    rather than guess, and also if a selection that is not optional finds nothing.
    """
    options = with_scale_for_width(source, options)
    first: tuple[RawDrawing, dict[Selection, Features]] | None = None
    for candidate in source.candidates(selections):
        raw = None
        try:
            raw = candidate.read(options)
            found = find_features(raw, selections, options)
            if any(features.box for features in found.values()) and not _required_but_empty(found):
                candidate.warn_of_left_out(raw)
                return _positioned(found, raw, source, options)
        except DrawingError as error:
            if raw and error.code != "unlikely-units":
                warn_of_oversize(raw.units, raw.paths, raw.log)
            raise candidate.log.attach_to(error, raw.paths if raw else ()) from None
        first = first or (raw, found)
    assert first  # A source has at least one candidate.
    raw, found = first
    if unmet := _required_but_empty(found):
        raise raw.log.attach_to(_nothing_found(unmet[0], raw, len(found) > 1), raw.paths)
    return _positioned(found, raw, source, options)


def _required_but_empty(found: dict[Selection, Features]) -> list[Selection]:
    """Return the selections that are required but found nothing."""
    return [
        selection
        for selection, features in found.items()
        if not features.box and not selection.optional
    ]


def _positioned(
    found: dict[Selection, Features], raw: RawDrawing, source: DrawingSource, options: ReadOptions
) -> Drawing:
    """Check the units, and return the drawing with its origin applied."""
    box = box_round(features.box for features in found.values() if features.box)
    check_units(raw.units, found.values(), options, raw.log)
    notes = origin_notes(box, lambda: _loop_boxes(source, raw.units, options), options, raw.log)
    notes = (*size_notes(raw.units, box, options), *notes)
    by = -origin_of(box, options)
    warnings, notes = _moved(raw.log.warnings, by), _moved([*notes, *raw.log.notes], by)
    moved = {selection: moved_features(features, by) for selection, features in found.items()}
    return Drawing(
        features=moved,
        box=moved_box(box, by),
        units=raw.units.name,
        units_source=raw.units.source,
        entities=raw.log.counts(),
        warnings=warnings,
        origin=-by,
        notes=notes,
        layers=raw.layers,
        layer_reader=partial(read_layer_paths, source, options, raw.units, -by),
    )


def _moved(notices: Sequence[Notice], by: complex) -> tuple[Notice, ...]:
    """Shift the notices' positions, which the preview marks.

    Their text keeps the file's coordinates, so that the user can find the place in CAD.
    """
    return tuple(
        notice if notice.position is None else replace(notice, position=notice.position + by)
        for notice in notices
    )


def _loop_boxes(source: DrawingSource, units: Units, options: ReadOptions) -> Iterator[Box]:
    """Yield the box round the loops of all layers, if there are any loops.

    The loops are not nested, since those of different layers may well cross.
    """
    for candidate in source.candidates([Selection()]):
        raw = candidate.read(options, units)
        if loops := loose_loops(raw.paths, options, raw.log):
            yield path_box(segment for loop in loops for segment in loop.path)
            return


def _nothing_found(selection: Selection, raw: RawDrawing, is_one_of_many: bool) -> DrawingError:
    code, missing, remedy = _MISSING[selection.takes]
    skipped = [row for row in raw.log.counts() if row.skipped_because]
    if is_one_of_many and selection.chosen:
        missing += f" on {', '.join(map(repr, selection.chosen))}"
        choice = LayerChoice({}, [selection])
        skipped = [row for row in skipped if choice.takers(row.layer)]
    rows = [
        f"{row.count:,} {row.kind} on layer {row.layer!r} ({row.skipped_because})"
        for row in sorted(skipped, key=lambda row: -row.count)
    ]
    message = f"the drawing has no {missing}. "
    if rows:
        more = " and more" if len(rows) > _ROWS_SHOWN else ""
        message += f"Skipped: {', '.join(rows[:_ROWS_SHOWN])}{more}. "
    if any(row.skipped_because in _LEFT_OUT_BY_LAYER for row in skipped):
        remedy = "Name the layer to cut with --layer."
    elif any(row.skipped_because == Reason.TEXT for row in skipped) and code == "no-closed-loop":
        remedy += " To cut text, give --font a TrueType or OpenType file."
    position = next(
        (warning.position for warning in raw.log.warnings if warning.position is not None), None
    )
    return DrawingError(code, message + remedy, position)
