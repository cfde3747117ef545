"""This module turns the text on the layers that are cut into paths, in the font of --font."""

from __future__ import annotations

from collections import Counter

from cam_round.drawing.entity_log import EntityLog, Reason, name_layers
from cam_round.drawing.layers import LayerChoice
from cam_round.drawing.model import DrawingError, DrawnPath
from cam_round.drawing.regions.painting import Fill, painted
from cam_round.errors import place
from cam_round.geometry.tolerances import DRAWING_SHARE
from cam_round.job.by_layer.names import is_not_to_cut
from cam_round.job.read_options import ReadOptions
from cam_round.readers.contours import Affine, closed_loop, contour_path
from cam_round.readers.dxf.blocks import MOST_ANCHORS, Contents
from cam_round.readers.dxf.document import Document
from cam_round.readers.dxf.entities import Anchor
from cam_round.readers.dxf.fields import BadEntityError
from cam_round.readers.dxf.text_layout import SetText, raw_text, set_text
from cam_round.readers.lettering.fonts import can_cut_text, check_text_length, load_font

_LEVEL = 1e-6  # A plane that slopes by less is parallel to the XY plane.


class DxfLettering:
    """This holds a space's texts. `layers` are those on which a selection can cut them."""

    def __init__(
        self, contents: Contents, document: Document, choice: LayerChoice, font_name: str
    ) -> None:
        self._font, self._decode = load_font(font_name), document.decode
        self._texts = {
            layer: texts
            for (_, layer), anchors in contents.anchors.items()
            if (texts := [anchor for anchor in anchors if anchor.text])
        }
        self.layers = [
            layer for layer in self._texts if can_cut_text(self._font, layer, choice.takers(layer))
        ]

    def count_not_taken(self) -> Counter[str]:
        """Count the texts on each layer where no selection cuts them, other than notes."""
        return Counter(
            {
                layer: len(texts)
                for layer, texts in self._texts.items()
                if layer not in self.layers and not is_not_to_cut(layer)
            }
        )

    def outlines(self) -> list[list[complex]]:
        """Return a square at each text, as high as its letters, for judging the units by."""
        return [
            [corner, corner + anchor.height * (1 + 1j)]
            for layer in self.layers
            for anchor in self._texts[layer]
            if anchor.position is not None
            for corner in [complex(anchor.position.x, anchor.position.y)]
        ]

    def paths(self, scale: float, options: ReadOptions, log: EntityLog) -> list[DrawnPath]:
        """Return the letters in millimetres, and enter their texts in the log as entities."""
        anchors = [anchor for layer in self.layers for anchor in self._texts[layer]]
        check_text_length(sum(len(raw_text(*anchor.text)) for anchor in anchors if anchor.text))
        return [drawn for layer in self.layers for drawn in self._layer(layer, scale, options, log)]

    def _layer(
        self, layer: str, scale: float, options: ReadOptions, log: EntityLog
    ) -> list[DrawnPath]:
        if len(self._texts[layer]) >= MOST_ANCHORS:
            raise DrawingError(
                "too-much-text",
                f"{name_layers([layer])} has {MOST_ANCHORS:,} texts or more, which is the limit. "
                "Leave it out with --skip-layer, or split the drawing.",
            )
        lines: list[DrawnPath] = []
        fills: list[Fill] = []
        sources: list[int] = []
        for anchor in self._texts[layer]:
            assert anchor.text
            kind = anchor.text[0]
            text, matrix = self._set(anchor, layer, scale, log)
            log.others -= Counter({(kind, layer, Reason.TEXT): 1})
            source = log.enter(kind, layer, False)
            log.lettering.add(source)
            log.skip([source], Reason.COVERED)  # unless it is used
            for glyph in text.glyphs:
                paths = [
                    path
                    for contour in glyph
                    if (
                        path := contour_path(
                            contour.placed(matrix), options.tolerance * DRAWING_SHARE
                        )
                    )
                ]
                if self._font.is_single_line:
                    lines += (DrawnPath(path, (source,)) for path in paths)
                else:
                    fills.append(Fill([closed_loop(path) for path in paths]))
                    sources.append(source)
        return lines + [
            DrawnPath(path, tuple(dict.fromkeys(sources[index] for index in indices)))
            for path, indices in painted(fills, options.tolerance).loops
        ]

    def _set(
        self, anchor: Anchor, layer: str, scale: float, log: EntityLog
    ) -> tuple[SetText, Affine]:
        """Return a text's glyphs, and the transformation from them to millimetres in plan."""
        assert anchor.text
        kind, fields = anchor.text
        try:
            text = set_text(kind, fields, self._font, self._decode)
        except BadEntityError as error:
            raise DrawingError(
                error.code,
                f"{kind} on layer {layer!r} {error.problem}. Mend it in your CAD program, or "
                "leave its layer out with --skip-layer.",
            ) from None
        plane = text.plane if anchor.matrix is None else text.plane @ anchor.matrix
        axes = (plane.ux, plane.uy)
        matrix = Affine(*(complex(axis.x, axis.y) * scale for axis in (*axes, plane.origin)))
        ignored = text.ignored | fields.repairs
        if any(abs(axis.z) > _LEVEL * axis.magnitude for axis in axes):
            ignored.add("its slope to the XY plane")
        if ignored and anchor.position is not None:
            at = complex(anchor.position.x, anchor.position.y) * scale
            log.warn(
                "text-simplified",
                f"the text at {place(at)} on layer {layer!r} is cut without regard to "
                f"{', '.join(sorted(ignored))}. Check the preview, or convert it to outlines.",
                at,
            )
        return text, matrix
