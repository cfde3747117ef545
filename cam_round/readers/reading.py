"""From a file to the features of its layers, with units and origin decided once."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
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
from cam_round.job.spec import ReadOptions
from cam_round.readers.dxf.document import Document, load_document
from cam_round.readers.dxf.projection import project
from cam_round.readers.dxf.spaces import candidates, warn_of_bare_hatches

_LEFT_OUT_BY_LAYER = (Reason.OFF, Reason.FROZEN, Reason.NOT_CHOSEN, Reason.SKIPPED)
_ROWS_SHOWN = 5
_MISSING = {  # by what a selection takes: the code, what there is none of, and the remedy
    "loops": ("no-closed-loop", "closed loop to cut", "Draw each pocket as a closed outline."),
    "lines": ("no-line", "line to engrave", "Draw lines, and convert any text to curves."),
    "holes": ("no-hole", "point or circle to drill", "Draw each hole as a point or a circle."),
}


def read_drawing(path: Path, options: ReadOptions, selections: Sequence[Selection]) -> Drawing:
    """The features of each selection, with one unit, origin and account of entities for all.

    Hatches, and then paper space, stand in where model space has nothing to use. Raises
    DrawingError rather than guess, and if a selection that is not optional finds nothing.
    """
    return drawing_of(load_document(path), options, selections)


def drawing_of(
    document: Document, options: ReadOptions, selections: Sequence[Selection]
) -> Drawing:
    """As `read_drawing`, for a file that is loaded already."""
    first: tuple[RawDrawing, dict[Selection, Features]] | None = None
    for candidate in candidates(document, selections):
        raw = None
        try:
            raw = project(candidate, document, options)
            found = find_features(raw, selections, options)
            if any(features.box for features in found.values()) and not _unmet(found):
                warn_of_bare_hatches(candidate.hatches, raw)
                return _positioned(found, raw, document, options)
        except DrawingError as error:
            if raw and error.code != "unlikely-units":
                warn_of_oversize(raw.units, raw.paths, raw.log)
            raise candidate.log.attach_to(error, raw.paths if raw else ()) from None
        first = first or (raw, found)
    assert first  # model space is always a candidate
    raw, found = first
    if unmet := _unmet(found):
        raise raw.log.attach_to(_nothing_found(unmet[0], raw, len(found) > 1), raw.paths)
    return _positioned(found, raw, document, options)


def _unmet(found: dict[Selection, Features]) -> list[Selection]:
    return [each for each, features in found.items() if not features.box and not each.optional]


def _positioned(
    found: dict[Selection, Features], raw: RawDrawing, document: Document, options: ReadOptions
) -> Drawing:
    left, bottom, right, top = box = box_round(each.box for each in found.values() if each.box)
    check_units(raw.units, found.values(), max(right - left, top - bottom), options, raw.log)
    notes = origin_notes(box, lambda: _loop_boxes(document, raw.units, options), options, raw.log)
    by = -origin_of(box, options)
    warnings, notes = _moved(raw.log.warnings, by), _moved([*notes, *raw.log.notes], by)
    moved = {selection: moved_features(features, by) for selection, features in found.items()}
    name, _, source = raw.units
    counts = raw.log.counts()
    return Drawing(
        moved, moved_box(box, by), name, source, counts, warnings, -by, notes, raw.layers
    )


def _moved(notices: Sequence[Notice], by: complex) -> tuple[Notice, ...]:
    """A position follows the origin, for the preview. The text is for finding the place in CAD."""
    return tuple(n if n.position is None else replace(n, position=n.position + by) for n in notices)


def _loop_boxes(document: Document, units: Units, options: ReadOptions) -> Iterator[Box]:
    """Of every layer. The loops are not nested, since those of different layers may well cross."""
    for candidate in candidates(document, [Selection()]):
        raw = project(candidate, document, options, units)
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
    position = next((w.position for w in raw.log.warnings if w.position is not None), None)
    return DrawingError(code, message + remedy, position)
