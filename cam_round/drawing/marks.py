"""This module warns of text, pictures and points that were probably meant to be cut.

Labels, dimensions and centre marks are in most drawings, and those are only counted as skipped.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

import numpy as np

from cam_round.drawing.entity_log import Reason, name_layers
from cam_round.drawing.layers import LayerChoice, Mark, RawDrawing, is_remark
from cam_round.drawing.limits import FINEST_FEATURE
from cam_round.drawing.model import Features
from cam_round.drawing.origin import box_round
from cam_round.drawing.proximity import close_pairs, find_feet
from cam_round.errors import place
from cam_round.job.by_layer.names import meaning_of
from cam_round.job.operations import Selection
from cam_round.job.read_options import SINGLE_LINE, ReadOptions

TEXT_REMEDY = (
    "To cut it, give --font with a TrueType or OpenType file, or engrave it with --font single-line"
)
OUTLINE_FONT_REMEDY = (
    "The single-line font can only be engraved, so give --font a TrueType or OpenType file"
)
TO_ACCEPT = "if it is not to be cut, move it to a layer called NOTES or use --skip-layer."
_DRAWING_AIDS = re.compile("constr|cent|sketch|dim|ref|guide|aux|help|def", re.IGNORECASE)
_SMALLEST_LETTER = 5.0  # tool diameters: the tool does not fit the strokes of lower letters
_WARNINGS = {  # by kind of mark: the code, what is not cut, and the remedy
    Reason.TEXT: ("text-not-cut", "text", TEXT_REMEDY),
    Reason.PICTURE: ("entity-not-cut", "a picture", "To cut it, trace it as curves"),
    Reason.UNSUPPORTED: (
        "entity-not-cut",
        "a mesh, solid, region or proxy",
        "To cut it, explode it into curves",
    ),
    Reason.POINT: (
        "entity-not-cut",
        "a point",
        "To drill it, put it on a layer called HOLES with --by-layer, or use --cut drill",
    ),
    Reason.ZERO_LENGTH: (
        "entity-not-cut",
        "a line or circle of no size",
        "To drill it, draw a point in its place",
    ),
}


def is_drawing_aid(layer: str) -> bool:
    """Return whether a layer's name suggests dimensions, centre marks or construction lines."""
    return bool(_DRAWING_AIDS.search(layer))


def text_remedy(options: ReadOptions) -> str:
    """Return what the user can do about text that these options leave uncut."""
    if not options.font:
        return TEXT_REMEDY
    if options.font == SINGLE_LINE:
        return f"{OUTLINE_FONT_REMEDY}, or convert the text to outlines"
    return "To cut it, convert it to outlines, on a layer that is milled or engraved"


def warn_of_marks(
    raw: RawDrawing, found: Mapping[Selection, Features], options: ReadOptions
) -> None:
    """Warn once of each kind of mark that is lost from the part."""
    judge = _MarkJudge(raw, found, options)
    specks = (
        Mark(Reason.ZERO_LENGTH, raw.log.layers[source], at)
        for source, at in raw.specks.items()
        if source not in raw.log.used
    )
    lost = [mark for mark in (*raw.marks, *specks) if judge.is_meant_to_be_cut(mark)]
    for reason, (code, what, remedy) in _WARNINGS.items():
        marks = [mark for mark in lost if mark.reason is reason]
        if marks and reason in (Reason.POINT, Reason.ZERO_LENGTH):
            marks = _standing_alone(marks, raw)
        if marks:
            remedy = text_remedy(options) if reason is Reason.TEXT else remedy
            at = next((mark.position for mark in marks if mark.position is not None), None)
            where = "" if at is None else f" at {place(at)}"
            more = f" (and {len(marks) - 1:,} more)" if marks[1:] else ""
            raw.log.warn(
                code,
                f"{what}{where}{more} on {name_layers(mark.layer for mark in marks)} is not cut. "
                f"{remedy}; {TO_ACCEPT}",
                at,
            )


class _MarkJudge:
    """This tells from a mark's layer, place and size whether the user expects it on the part."""

    def __init__(
        self, raw: RawDrawing, found: Mapping[Selection, Features], options: ReadOptions
    ) -> None:
        self.hidden, self.choice = raw.hidden, LayerChoice(raw.hidden, found)
        self.drawn = {layer.name for layer in raw.layers}
        self.cut = {layer for features in found.values() for layer in features.layers}
        self.box = box_round(features.box for features in found.values() if features.box)
        self.smallest_letter = _SMALLEST_LETTER * (options.tool_diameter or 0.0)
        self.lists_operations = all(selection.optional for selection in found)
        self.offered = LayerChoice({}, [Selection(options.job_layers)])
        layers = {*raw.log.layers, *(mark.layer for mark in raw.marks)}
        self.named = set(filter(meaning_of, layers))  # for cutting
        self.remarks = set(filter(is_remark, layers))

    def is_meant_to_be_cut(self, mark: Mark) -> bool:
        """Return whether to warn of a mark. Those that have a warning already get no second."""
        layer, takers = mark.layer, self.choice.takers(mark.layer)
        if not takers:
            return self._is_overlooked(mark)
        is_named = layer in self.named
        is_chosen = any(set(selection.chosen) - {"*"} for selection in takers)
        takes = {selection.takes for selection in takers}
        match mark.reason:
            case Reason.TEXT:
                is_label = "label" in layer.casefold() and "lines" not in takes
                is_named &= not is_label  # Labels are engraved, and nobody expects them milled.
                return is_named or is_chosen or self._is_lettering(mark, "lines" in takes)
            case Reason.PICTURE:  # Among curves it is mostly the picture that they were traced on.
                return is_named or (is_chosen and layer not in self.cut)
            case Reason.POINT:
                return is_named and layer in self.cut and mark.position is not None
            case Reason.ZERO_LENGTH:
                return "holes" in takes and "lines" not in takes and (is_named or is_chosen)
            case _:
                return False

    def _is_overlooked(self, mark: Mark) -> bool:
        """Return whether a mark's layer has no operation only because it has no curve or point."""
        layer = mark.layer
        return (
            self.lists_operations
            and bool(self.offered.takers(layer))
            and layer not in self.drawn
            and layer.casefold() not in self.hidden
            and self.choice.why_skipped(layer) is Reason.NOT_CHOSEN
            and (
                layer in self.named
                or (mark.reason is Reason.UNSUPPORTED and layer not in self.remarks)
            )
        )

    def _is_lettering(self, mark: Mark, is_engraved: bool) -> bool:
        """Return whether text is more than a note, in a job that takes every layer."""
        layer = mark.layer
        if is_engraved:
            is_note = is_remark(re.sub("(?i)text", "", layer)) or is_drawing_aid(layer)
            return layer in self.cut or not is_note
        if layer not in self.cut:
            return False
        if mark.position is None or mark.height >= self.smallest_letter:
            return True
        left, bottom, right, top = self.box
        return left <= mark.position.real <= right and bottom <= mark.position.imag <= top


def _standing_alone(marks: Sequence[Mark], raw: RawDrawing) -> list[Mark]:
    """Return the marks that are on no curve, at no centre or hole, and not at the file's origin."""
    places = np.array([mark.position for mark in marks], complex)
    segments = [segment for drawn in raw.paths for segment in drawn.path]
    centres = [0j, *raw.points.values(), *(arc.centre for arc in segments if arc.curvature)]
    explained = {index for index, _ in close_pairs(places, np.array(centres), FINEST_FEATURE)}
    if segments:
        explained.update(find_feet(places, segments, FINEST_FEATURE).point.tolist())
    return [mark for index, mark in enumerate(marks) if index not in explained]
