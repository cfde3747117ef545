"""Finding the sheets that a drawing lays its parts out on, and reading one of them alone."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from cam_round.drawing.entity_log import EntityLog, Reason
from cam_round.drawing.features import loose_loops
from cam_round.drawing.frames.evidence import find_frames
from cam_round.drawing.layers import RawDrawing
from cam_round.drawing.model import Drawing, DrawnPath, Layer
from cam_round.drawing.units import Units
from cam_round.errors import CamroundError, Notice, place
from cam_round.geometry.path import path_box, signed_area
from cam_round.geometry.segment import Box
from cam_round.job.by_layer.names import names_a_cut
from cam_round.job.operations import Selection
from cam_round.job.read_options import ReadOptions
from cam_round.readers.layer_paths import candidate_with
from cam_round.readers.source import Candidate, DrawingSource

_SHEET_NAME = re.compile(r"(?<![a-z])(sheets?(?![ _-]?metal)|boards?|stock)(?![a-z])", re.I)
_TOUCHING = 0.05  # mm
_RECTANGULAR = 0.97  # of its box that a sheet fills, which allows for rounded corners


class DrawnSheets(NamedTuple):
    """These are a drawing's sheets, at the file's own coordinates."""

    boxes: list[Box]  # from left to right in each row, and row by row upward
    own_layers: frozenset[str] = frozenset()  # those that hold nothing but sheets


def is_sheet_layer(name: str) -> bool:
    """Return whether a layer is named for the sheet, and not for a cut."""
    return bool(_SHEET_NAME.search(name)) and not names_a_cut(name)


def find_sheets(
    source: DrawingSource, options: ReadOptions, layers: Sequence[Layer]
) -> DrawnSheets:
    """Return the rectangles on layers named for the sheet, or else those that look like frames."""
    if named := [layer.name for layer in layers if is_sheet_layer(layer.name) and layer.curves]:
        raw = candidate_with(source, named).read(options)
        loops = loose_loops(raw.paths, options, raw.log)
        boxes = _outermost([path_box(loop.path) for loop in loops if _is_rectangle(loop)])
        if boxes:
            others = (x for x in raw.paths if not any(_is_rim(x, box) for box in boxes))
            mixed = {raw.log.layers[drawn.sources[0]] for drawn in others}
            return DrawnSheets(_in_order(boxes), frozenset(named) - mixed)
    shown = [layer.name for layer in layers if not layer.hidden and layer.curves]
    if not shown:
        return DrawnSheets([])
    raw = candidate_with(source, shown).read(options)
    groups = [loose_loops(paths, options, raw.log) for paths in raw.paths_by_layer().values()]
    frames = find_frames(groups, options.cuts_parts, raw.log)
    return DrawnSheets(_in_order(_outermost([frame.box for frame in frames])))


def several_sheets_warning(
    source: DrawingSource, options: ReadOptions, drawing: Drawing
) -> Iterator[Notice]:
    """Warn if the cuts of one program lie on more than one drawn sheet."""
    cut = {layer for features in drawing.features.values() for layer in features.layers}
    layers: Sequence[Layer] = drawing.layers
    if not any(row.skipped_because == Reason.FRAME for row in drawing.entities):
        layers = [layer for layer in layers if is_sheet_layer(layer.name) and layer.name not in cut]
    try:
        boxes = find_sheets(source, options, layers).boxes
    except CamroundError:  # Damage to a layer that is not cut is no reason to refuse the job.
        return
    if len(boxes) < 2:
        return
    starts = [at + drawing.origin for at in _starts(drawing)]
    if (count := sum(any(_holds(box, at) for at in starts) for box in boxes)) > 1:
        yield Notice(
            "several-sheets",
            f"the parts lie on {count} drawn sheets, and one program cuts them all. Choose one "
            "with --sheet N, or give --sheet all for a program for each.",
        )


def _starts(drawing: Drawing) -> Iterator[complex]:
    for features in drawing.features.values():
        yield from (face.wall[0].start for face in features.faces)
        yield from (path[0].start for path in features.paths)
        yield from (hole.centre for hole in features.holes)


def _is_rectangle(loop: DrawnPath) -> bool:
    left, bottom, right, top = path_box(loop.path)
    return abs(signed_area(loop.path)) > _RECTANGULAR * (right - left) * (top - bottom)


def _holds(box: Box, point: complex) -> bool:
    left, bottom, right, top = box
    across = left - _TOUCHING <= point.real <= right + _TOUCHING
    return across and bottom - _TOUCHING <= point.imag <= top + _TOUCHING


def _middle(box: Box) -> complex:
    return complex(box[0] + box[2], box[1] + box[3]) / 2


def _is_rim(drawn: DrawnPath, sheet: Box) -> bool:
    """Return whether a path draws a whole side of a sheet, or several."""
    edges = path_box(drawn.path)
    across = (sheet[0], sheet[2]), (sheet[1], sheet[3])
    on_edges = all(
        min(abs(edge - side) for side in across[index % 2]) <= _TOUCHING
        for index, edge in enumerate(edges)
    )
    return on_edges and max(edges[2] - edges[0], edges[3] - edges[1]) > 2 * _TOUCHING


def _outermost(boxes: Sequence[Box]) -> list[Box]:
    kept: list[Box] = []
    for box in sorted(boxes, key=lambda box: (box[0] - box[2]) * (box[3] - box[1])):
        if not any(_holds(larger, _middle(box)) for larger in kept):
            kept.append(box)
    return kept


def _in_order(boxes: Sequence[Box]) -> list[Box]:
    rows: list[list[Box]] = []
    for box in sorted(boxes, key=lambda box: box[1]):
        if rows and box[1] < _middle(rows[-1][0]).imag:
            rows[-1].append(box)
        else:
            rows.append([box])
    return [box for row in rows for box in sorted(row)]


@dataclass(frozen=True)
class OneSheet:
    """This source holds only what lies on one sheet of another source."""

    whole: DrawingSource
    sheets: DrawnSheets
    box: Box
    is_kept_whole: Callable[[str], object]  # This tells the layers that may reach off the sheet.

    @property
    def stated_units(self) -> Units | None:
        """Return the units that the file states, if it states any."""
        return self.whole.stated_units

    @property
    def hidden_layers(self) -> Collection[str]:
        """Return the case-folded names of the layers that the file hides."""
        return self.whole.hidden_layers

    def candidates(self, selections: Sequence[Selection]) -> Iterator[Candidate]:
        """Yield the file's candidates, each cut down to the sheet."""
        return (_SheetCandidate(whole, self) for whole in self.whole.candidates(selections))

    def cut_down(self, raw: RawDrawing) -> RawDrawing:
        """Return the geometry whose middle is on the sheet, and warn of any that is on none."""
        log, middles = raw.log, [_middle(path_box(drawn.path)) for drawn in raw.paths]

        def is_kept(source: int, at: complex) -> bool:
            return _holds(self.box, at) or bool(self.is_kept_whole(log.layers[source]))

        paths = [
            drawn
            for drawn, at in zip(raw.paths, middles, strict=True)
            if is_kept(drawn.sources[0], at) and not _is_rim(drawn, self.box)
        ]
        points = {source: at for source, at in raw.points.items() if is_kept(source, at)}
        places = {x.sources[0]: at for x, at in zip(raw.paths, middles, strict=True)}
        places.update(raw.points)
        kept = {*points, *(drawn.sources[0] for drawn in paths)}
        gone = {source: at for source, at in places.items() if source not in kept}
        log.skip(gone, Reason.FRAME)
        self._warn_of_strays(gone, log)
        emptied = {log.layers[x] for x in gone} - {log.layers[x] for x in kept}
        return replace(
            raw,
            layers=tuple(x for x in raw.layers if x.name not in emptied | self.sheets.own_layers),
            paths=paths,
            points=points,
            specks={source: at for source, at in raw.specks.items() if is_kept(source, at)},
            marks=[x for x in raw.marks if x.position is None or _holds(self.box, x.position)],
        )

    def _warn_of_strays(self, gone: dict[int, complex], log: EntityLog) -> None:
        boxes = self.sheets.boxes
        if strays := [x for x, at in gone.items() if not any(_holds(box, at) for box in boxes)]:
            log.warn(
                "on-no-sheet",
                f"what is at {place(gone[strays[0]])} on {log.layers_of(strays)} lies on no sheet, "
                "and is not cut. Move it on to one, or to a layer called NOTES.",
            )


@dataclass(frozen=True)
class _SheetCandidate:
    whole: Candidate
    sheet: OneSheet

    @property
    def log(self) -> EntityLog:
        return self.whole.log

    @property
    def is_empty(self) -> bool:
        return self.whole.is_empty

    def read(self, options: ReadOptions, units: Units | None = None) -> RawDrawing:
        return self.sheet.cut_down(self.whole.read(options, units))

    def warn_of_left_out(self, raw: RawDrawing) -> None:
        self.whole.warn_of_left_out(raw)
