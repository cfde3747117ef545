"""This module reads the figures that some selections take, and accounts for all the others."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from cam_round.drawing.entity_log import EntityLog, Reason
from cam_round.drawing.layers import LayerChoice, Mark, is_remark
from cam_round.drawing.limits import check_segment_count
from cam_round.drawing.marks import TO_ACCEPT, text_remedy
from cam_round.drawing.model import Layer
from cam_round.geometry.tolerances import DRAWING_SHARE
from cam_round.job.by_layer.names import is_not_to_cut
from cam_round.job.read_options import ReadOptions
from cam_round.readers.contours import Contour, contour_path, placed_contours
from cam_round.readers.lettering.fonts import can_cut_text, check_text_length, load_font
from cam_round.readers.svg.document import SvgDocument
from cam_round.readers.svg.doubts import Doubt, Doubts
from cam_round.readers.svg.layering import Figure
from cam_round.readers.svg.outlines import shape_contours
from cam_round.readers.svg.scene import PICTURE_TAGS, TEXT_TAGS, damaged
from cam_round.readers.svg.styles import StyleSheet
from cam_round.readers.svg.text import TextSetter, is_set_in_lines, words_of
from cam_round.readers.svg.tracing import Traced

_PICTURE = Doubt(
    "entity-not-cut", f"is a picture, and is not cut. To cut it, trace it as curves; {TO_ACCEPT}"
)


class FigureReader:
    """This reads figures one by one, into `shapes`, `specks` and `marks`."""

    def __init__(
        self,
        document: SvgDocument,
        styles: StyleSheet,
        choice: LayerChoice,
        options: ReadOptions,
        doubts: Doubts,
        log: EntityLog,
    ) -> None:
        self._document, self._styles, self._choice = document, styles, choice
        self._options, self._doubts, self._log = options, doubts, log
        self._font = load_font(options.font) if options.font else None
        self._segments = self._characters = 0
        self.shapes: list[Traced] = []
        self.specks: dict[int, complex] = {}
        self.marks: list[Mark] = []

    def read(self, figure: Figure) -> None:
        """Read a figure if it is to be cut, or raise DrawingError if it is also damaged."""
        element = figure.placed.element
        if element.tag in TEXT_TAGS and not words_of(element).strip():
            self._skip(figure, Reason.ZERO_LENGTH)
        elif not figure.placed.is_shown:
            self._skip(figure, Reason.INVISIBLE)
        elif (reason := self._choice.why_skipped(figure.layer)) and not self._erases(
            figure, reason
        ):
            self._skip(figure, reason)
            if element.tag in (*TEXT_TAGS, *PICTURE_TAGS):
                kind = Reason.TEXT if element.tag in TEXT_TAGS else Reason.PICTURE
                self.marks.append(Mark(kind, figure.layer, _position(figure)))
        elif figure.fault:
            raise figure.fault
        else:
            try:
                self._read_taken(figure)
            except ValueError as error:
                raise damaged(self._document, element, error) from None

    def _erases(self, figure: Figure, reason: Reason) -> bool:
        """Return whether a figure that is not chosen makes a hole in a colour that is."""
        chosen = (name for selection in self._choice.selections for name in selection.chosen)
        return (
            reason is Reason.NOT_CHOSEN
            and bool(figure.fill and figure.fill.is_white and not figure.stroke)
            and figure.layer == figure.placed.layer
            and any(name.startswith("#") for name in chosen)
        )

    def _read_taken(self, figure: Figure) -> None:
        placed = figure.placed
        if placed.element.tag in PICTURE_TAGS:
            self._leave_uncut(figure, Reason.PICTURE, _PICTURE)
        elif placed.element.tag in TEXT_TAGS:
            self._read_text(figure)
        elif not (figure.colours or "cutType" in dict(placed.shaper)):
            self._skip(figure, Reason.UNPAINTED)
        elif contours := shape_contours(placed.element, placed.style, placed.measure):
            if figure.shaper_cut == "online":  # It is a line, however it is filled.
                figure = figure._replace(fill=None)
            self._trace(figure, contours, self._enter(figure))
        else:
            self._skip(figure, Reason.ZERO_LENGTH)

    def _read_text(self, figure: Figure) -> None:
        placed, font = figure.placed, self._font
        if not is_set_in_lines(placed.element):
            remedy = "It follows a path or fills a frame, so convert it to outlines"
        elif not (font and can_cut_text(font, figure.layer, self._choice.takers(figure.layer))):
            remedy = text_remedy(self._options)
        else:
            self._characters += len(words_of(placed.element))
            check_text_length(self._characters)
            setter, source = (
                TextSetter(font, self._styles, self._document.root),
                self._enter(figure),
            )
            self._log.lettering.add(source)
            self._log.skip([source], Reason.UNPAINTED)  # unless a glyph shows
            for contours, style in setter.glyphs(placed):
                paint = self._styles.paint(style, "fill") or self._styles.paint(style, "stroke")
                if paint:  # Outlined letters are filled too, so that they merge.
                    glyph = figure._replace(
                        fill=None if font.is_single_line else paint, stroke=None
                    )
                    self._trace(glyph, contours, source)
            if setter.ignored:
                words = (
                    f"is cut without regard to its {', '.join(sorted(setter.ignored))}. Check the "
                    "preview, or convert it to outlines."
                )
                self._doubts.add(Doubt("text-simplified", words), figure, _position(figure))
            return
        doubt = Doubt("text-not-cut", f"is not cut. {remedy}; {TO_ACCEPT}")
        self._leave_uncut(figure, Reason.TEXT, doubt)

    def _trace(self, figure: Figure, contours: Iterable[Contour], source: int) -> None:
        contours = placed_contours(contours, figure.placed.matrix)
        tolerance = self._options.tolerance * DRAWING_SHARE
        check_segment_count(self._segments + sum(len(contour.spans) for contour in contours))
        if paths := [path for contour in contours if (path := contour_path(contour, tolerance))]:
            self._segments += sum(map(len, paths))
            self.shapes.append(Traced(figure, paths, source))
            self._doubts.check(figure, paths)
        else:
            self._log.skip([source], Reason.ZERO_LENGTH)
            if figure.stroke and figure.placed.matrix.magnification:
                self.specks[source] = next(contours[0].control_points())

    def _enter(self, figure: Figure) -> int:
        dashes = figure.placed.style.get("stroke-dasharray", "none")
        is_dashed = bool(figure.stroke) and any(digit in dashes for digit in "123456789")
        return self._log.enter(figure.placed.element.tag, figure.layer, is_dashed)

    def _skip(self, figure: Figure, reason: Reason) -> None:
        self._log.others[figure.placed.element.tag, figure.layer, reason] += 1

    def _leave_uncut(self, figure: Figure, reason: Reason, doubt: Doubt) -> None:
        self._skip(figure, reason)
        is_lettering = reason is Reason.TEXT and "text" in figure.layer.casefold()
        if is_lettering or not is_remark(figure.layer):
            self._doubts.add(doubt, figure, _position(figure))


def layers_of(
    figures: Sequence[Figure], hidden: Iterable[str], has_font: bool
) -> tuple[Layer, ...]:
    """List the layers that have something which could be cut."""
    counts, colours = Counter[str](), defaultdict[str, set[str]](set)
    for figure in figures:
        cuts_text = has_font and not is_not_to_cut(figure.layer)
        left_out = PICTURE_TAGS if cuts_text else (*PICTURE_TAGS, *TEXT_TAGS)
        is_painted = figure.colours or figure.fault or figure.placed.shaper
        if figure.placed.is_shown and is_painted and figure.placed.element.tag not in left_out:
            counts[figure.layer] += 1
            colours[figure.layer].update(figure.colours)
    hidden = set(hidden)
    return tuple(
        Layer(name, name.casefold() in hidden, counts[name], 0, tuple(sorted(colours[name])))
        for name in sorted(counts)
    )


def _position(figure: Figure) -> complex:
    """Return where a text or a picture starts, or else the origin of its coordinates."""
    placed = figure.placed
    for element in placed.element.iter():
        if "x" in element.attrib or "y" in element.attrib:
            first = [[*element.get(name, "").replace(",", " ").split(), "0"][0] for name in "xy"]
            try:
                return placed.matrix.point(placed.measure.pair(*first))
            except ValueError:
                break
    return placed.matrix.origin
