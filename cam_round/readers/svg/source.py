"""This module offers an SVG file as a `DrawingSource`."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from cam_round.drawing.entity_log import EntityLog, Reason
from cam_round.drawing.layers import LayerChoice, RawDrawing
from cam_round.drawing.model import DrawingError
from cam_round.drawing.shapes import sides_of
from cam_round.drawing.units import Units
from cam_round.geometry.path import path_box
from cam_round.job.operations import Selection
from cam_round.job.read_options import ReadOptions
from cam_round.readers.contours import Affine
from cam_round.readers.source import Candidate, DrawingSource
from cam_round.readers.svg.copies import check_copies
from cam_round.readers.svg.document import SvgDocument, load_svg
from cam_round.readers.svg.doubts import Doubts
from cam_round.readers.svg.layering import Figure, figures_of
from cam_round.readers.svg.page import SvgPage, page_of
from cam_round.readers.svg.reading import FigureReader, layers_of
from cam_round.readers.svg.scene import SvgScene
from cam_round.readers.svg.shaper import GUIDE_LAYER
from cam_round.readers.svg.styles import StyleSheet, colour_named
from cam_round.readers.svg.tracing import paths_as_painted
from cam_round.readers.svg.values import Measure
from cam_round.text import counted, size_text


class SvgSource:
    """This offers a parsed SVG document in the terms that all formats share."""

    stated_units: Units | None = None  # Its size depends on the options, so each reading decides.

    def __init__(self, document: SvgDocument) -> None:
        check_copies(document)
        self.document, self.styles = document, StyleSheet(document)
        self._scenes: dict[tuple[Affine, Measure], SvgScene] = {}

    @property
    def hidden_layers(self) -> Collection[str]:
        """Return the case-folded names of the layers that are not displayed, and of guides."""
        return {*self.scene(Affine(), Measure(1 + 1j)).hidden_layers, GUIDE_LAYER.casefold()}

    def candidates(self, selections: Sequence[Selection]) -> Iterator[Candidate]:
        """Yield the page, which is all that there is."""
        yield SvgCandidate(self, selections)

    def scene(self, to_mm: Affine, measure: Measure) -> SvgScene:
        """Return what is drawn, at a size."""
        if (to_mm, measure) not in self._scenes:
            self._scenes[to_mm, measure] = SvgScene(self.document, self.styles, to_mm, measure)
        return self._scenes[to_mm, measure]


@dataclass
class SvgCandidate:
    """This is the page, for some selections. Its layers are known only once it is read."""

    source: SvgSource
    selections: Sequence[Selection]
    log: EntityLog = field(default_factory=EntityLog)
    is_empty: bool = False

    def read(self, options: ReadOptions, units: Units | None = None) -> RawDrawing:
        """Return the geometry in millimetres. The size follows from the options alone."""
        document, styles, log = self.source.document, self.source.styles, self.log
        page, factor = _page(document, options), options.scale or 1.0
        scene = self.source.scene(Affine(factor, factor * 1j).after(page.to_mm), page.measure)
        hidden = dict.fromkeys(scene.hidden_layers, Reason.OFF)
        hidden[GUIDE_LAYER.casefold()] = Reason.GUIDE
        choice = LayerChoice(hidden, self.selections)
        figures = figures_of(scene, document, styles, self.selections, options.by_layer)
        _check_colours(self.selections, figures)
        choice.check_patterns({figure.layer for figure in figures}, log)
        doubts = Doubts(document, page.size and page.size * factor, options)
        reader = FigureReader(document, styles, choice, options, doubts, log)
        for figure in figures:
            reader.read(figure)
        paths = paths_as_painted(reader.shapes, choice, options, doubts, log)
        units = page.units
        if options.width:
            units = units._replace(source="option", explanation="with the size set by --width")
        layers = layers_of(figures, hidden, bool(options.font))
        raw = RawDrawing(layers, hidden, paths, {}, units, log, reader.specks, reader.marks, factor)
        _warn_of_size(raw, page, options)
        doubts.warn(log)
        if styles.is_incomplete:
            log.warn(
                "not-as-shown",
                "the file has style rules that are outside it, conditional or not understood, and "
                "they are not applied. Check the preview, or export it again as plain SVG.",
            )
        if not options.by_layer:
            _warn_of_shaper_cuts([shape.figure for shape in reader.shapes], log)
        _note_shaper_readings(figures, choice, log)
        if unpainted := sum(count for key, count in log.others.items() if Reason.UNPAINTED in key):
            log.note(
                "unpainted-shapes",
                f"left out {counted(unpainted, 'shape')} with neither a fill nor a stroke. To cut "
                "such a shape, give it a stroke.",
            )
        return raw

    def warn_of_left_out(self, raw: RawDrawing) -> None:
        """Do nothing, as there is no other candidate whose geometry could be lost."""


def open_svg(path: Path) -> DrawingSource:
    """Read and parse an SVG file, or raise DrawingError if it cannot be read."""
    return SvgSource(load_svg(path))


def _page(document: SvgDocument, options: ReadOptions) -> SvgPage:
    try:
        return page_of(document, options)
    except ValueError as error:
        raise DrawingError(
            "damaged-svg",
            f"the size of the page cannot be read, because of {error}. Export the file again.",
        ) from None


def _check_colours(selections: Sequence[Selection], figures: Sequence[Figure]) -> None:
    """Refuse a colour that is asked for and that nothing has, and list those that there are."""
    layers = {figure.layer.casefold() for figure in figures}
    for selection in selections:
        for pattern in () if selection.optional else selection.chosen:
            if colour_named(pattern) and pattern.casefold() not in layers:
                colours = sorted({colour for figure in figures for colour in figure.colours})
                raise DrawingError(
                    "no-such-layer",
                    f"--layer {pattern!r} matches nothing. The drawing's colours are "
                    f"{', '.join(colours[:20]) or 'none'}{' and more' * (len(colours) > 20)}.",
                )


def _warn_of_size(raw: RawDrawing, page: SvgPage, options: ReadOptions) -> None:
    if options.dpi and (options.width or not page.uses_dpi):
        settled_by = "--width sets the size" if options.width else "the file states its size"
        raw.log.warn(
            "option-ignored",
            f"--dpi does nothing here, because {settled_by}. Leave it out, or give --scale.",
        )
    if raw.units.source == "assumed" and raw.paths:
        box = path_box(segment for drawn in raw.paths for segment in drawn.path)
        raw.log.warn(
            "units-assumed",
            "the file does not say how large its pixels are; at 96 to the inch, the drawing is "
            f"{size_text(*sides_of(box), options.units)}. To settle it, give --dpi (Illustrator "
            "means 72, and Affinity the document's own) or --width; if its numbers are "
            "millimetres, give --drawing-units mm.",
        )


def _warn_of_shaper_cuts(figures: Sequence[Figure], log: EntityLog) -> None:
    attributes = [dict(figure.placed.shaper) for figure in figures if not figure.shaper_cut]
    if len({(stated.get("cutType"), stated.get("cutDepth")) for stated in attributes}) > 1:
        log.warn(
            "layers-name-depths",
            "the shapes state different Shaper cuts or depths, which are read only with "
            "--by-layer. Use that, or choose one colour with --layer.",
        )


def _note_shaper_readings(figures: Sequence[Figure], choice: LayerChoice, log: EntityLog) -> None:
    """Say which shapes were taken for guides, and which got their cut from their colours."""
    read = [figure for figure in figures if figure.shaper_cut]
    guides = sum(figure.layer == GUIDE_LAYER for figure in read)
    if guides and not choice.takers(GUIDE_LAYER):
        log.note("shaper-cuts", f"left out {counted(guides, 'Shaper guide')}.")
    if coloured := [figure for figure in read if "cutType" not in dict(figure.placed.shaper)]:
        log.note(
            "shaper-cuts",
            f"no cutType is stated for {counted(len(coloured), 'shape')}, so Shaper's colours "
            "decide: black is outside, white with a black edge inside, a grey fill a pocket, a "
            "grey line on the line, and blue a guide.",
        )
