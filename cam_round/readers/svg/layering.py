"""This module gives each drawn element its paints and the layer on which a job finds it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from cam_round.drawing.model import DrawingError
from cam_round.job.by_layer.names import is_not_to_cut, is_understood, meaning_of
from cam_round.job.operations import Selection
from cam_round.readers.svg import shaper
from cam_round.readers.svg.document import SvgDocument
from cam_round.readers.svg.outlines import SHAPE_TAGS
from cam_round.readers.svg.scene import PICTURE_TAGS, Placement, SvgScene, damaged
from cam_round.readers.svg.styles import Paint, StyleSheet, colour_named


class Figure(NamedTuple):
    """A figure is a drawn element with its paints, on the layer that selections know it by."""

    placed: Placement
    layer: str
    fill: Paint | None = None
    stroke: Paint | None = None
    shaper_cut: str | None = None  # its cutType, if that chose its layer
    fault: DrawingError | None = None
    may_lie_on_other_layer: bool = False  # A dark fill was painted before it on another layer.

    @property
    def colours(self) -> list[str]:
        """Return the colours of its stroke and its fill."""
        return [paint.colour for paint in (self.stroke, self.fill) if paint]


def figures_of(
    scene: SvgScene,
    document: SvgDocument,
    styles: StyleSheet,
    selections: Sequence[Selection],
    by_layer: bool,
) -> list[Figure]:
    """Return the figures in the order of painting.

    A colour that a selection names becomes a layer, and takes its figures out of their own layers.
    So do Shaper's guides, and its other cuts under --by-layer or if a selection names such a layer.
    """
    patterns = [name for selection in selections for name in selection.chosen + selection.skipped]
    named = {colour: pattern for pattern in patterns if (colour := colour_named(pattern))}
    own_layers = {placed.layer.casefold() for placed in scene.drawn}
    names_a_cut = any(meaning_of(name) and name.casefold() not in own_layers for name in patterns)
    is_for_shaper = (by_layer or names_a_cut) and any(placed.shaper for placed in scene.drawn)
    hidden = scene.hidden_layers
    figures = []
    dark_layers: set[str] = set()
    for placed in scene.drawn:
        figure = Figure(placed, placed.layer, fault=placed.fault)
        try:
            if placed.element.tag not in PICTURE_TAGS:
                fill = None if placed.element.tag == "line" else styles.paint(placed.style, "fill")
                figure = figure._replace(fill=fill, stroke=styles.paint(placed.style, "stroke"))
            if placed.layer.casefold() not in hidden and placed.is_shown:
                chosen = next((named[colour] for colour in figure.colours if colour in named), None)
                if chosen:
                    figure = figure._replace(layer=chosen)
                elif placed.element.tag in SHAPE_TAGS or placed.shaper:
                    figure = _with_shaper_cut(figure, is_for_shaper, document)
        except ValueError as error:
            figure = figure._replace(fault=figure.fault or damaged(document, placed.element, error))
        has_others = len(dark_layers) > (figure.layer in dark_layers)
        figures.append(figure._replace(may_lie_on_other_layer=has_others))
        if figure.fill and not figure.fill.is_white and placed.is_shown:
            dark_layers.add(figure.layer)
    return figures


def _with_shaper_cut(figure: Figure, is_for_shaper: bool, document: SvgDocument) -> Figure:
    attributes = dict(figure.placed.shaper)
    if attributes.get("cutType", "").lower() == "guide":
        return figure._replace(layer=shaper.GUIDE_LAYER, shaper_cut="guide")
    if not is_for_shaper or is_not_to_cut(figure.layer):
        return figure
    if not attributes and is_understood(meaning_of(figure.layer)):
        return figure
    if not (cut := shaper.cut_type(attributes, figure.fill, figure.stroke)):
        return figure
    try:
        return figure._replace(layer=shaper.layer_for(cut, attributes), shaper_cut=cut)
    except ValueError as error:  # No operation would take its layer, so it is refused at once.
        raise DrawingError(
            "damaged-svg",
            f"{document.name(figure.placed.element)} cannot be cut, because of {error}. Mend it, "
            "or choose the cut with --cut and --depth in place of --by-layer.",
        ) from None
