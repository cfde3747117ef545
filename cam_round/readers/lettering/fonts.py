"""This module loads the font of --font, and sets a line of text in it."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable

from cam_round.drawing.model import DrawingError
from cam_round.job.by_layer.names import is_not_to_cut
from cam_round.job.operations import Selection
from cam_round.job.read_options import SINGLE_LINE
from cam_round.readers.contours import Affine, Contour, placed_contours
from cam_round.readers.lettering.glyphs import Font, Glyph

MAX_CHARACTERS = 20_000  # in all the text that a job cuts
_RIGHT_TO_LEFT = ("R", "AL")
_MARKS = ("Mn", "Mc", "Me")
_WITHOUT_INK = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u2060\ufeff"))


def load_font(name: str) -> Font:
    """Return the built-in font or the one in a file, or raise DrawingError if it cannot be read."""
    if name == SINGLE_LINE:
        from cam_round.readers.lettering.single_line import SingleLineFont

        return SingleLineFont()
    from cam_round.readers.lettering.outline_font import OutlineFont

    return OutlineFont(name)


def can_cut_text(font: Font, layer: str, takers: Iterable[Selection]) -> bool:
    """Return whether any of a layer's selections cuts its text in this font.

    The text on a layer of notes stays uncut unless that layer is chosen.
    """
    if is_not_to_cut(layer):
        takers = [selection for selection in takers if set(selection.chosen) - {"*"}]
    kinds = ("lines",) if font.is_single_line else ("lines", "loops")
    return any(selection.takes in kinds for selection in takers)


def check_text_length(characters: int) -> None:
    """Raise DrawingError for more characters than a job may cut."""
    if characters > MAX_CHARACTERS:
        raise DrawingError(
            "too-much-text",
            f"the text to be cut has more than the limit of {MAX_CHARACTERS:,} characters. Leave "
            "out its layers with --skip-layer, or split the drawing.",
        )


def composed(text: str) -> str:
    """Return text with each accent joined to its letter, and without invisible controls."""
    return unicodedata.normalize("NFC", text).translate(_WITHOUT_INK)


def glyph_for(font: Font, character: str, text: str) -> Glyph:
    """Return the glyph of one character of a text, or raise DrawingError that names it."""
    needs_shaping = (
        unicodedata.bidirectional(character) in _RIGHT_TO_LEFT
        or unicodedata.category(character) in _MARKS
    )
    glyph = font.glyph(character) or (font.glyph(" ") if character.isspace() else None)
    if glyph and not needs_shaping:
        return glyph
    code = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
    named = f"{character!r} ({code}), which is in the text {text[:40]!r}"
    if glyph:
        raise DrawingError(
            "missing-character",
            f"{named}, cannot be set: marks and scripts that run from right to left need rules "
            "that camround lacks. Convert that text to outlines.",
        )
    raise DrawingError(
        "missing-character",
        f"the font {font.name} lacks {named}. Give --font another font, or change the text.",
    )


def set_line(font: Font, text: str) -> tuple[list[tuple[Contour, ...]], float]:
    """Return the contours of each glyph along a baseline from the origin, and the width, in ems."""
    glyphs, x, before = [], 0.0, ""
    text = composed(text)
    for character in text:
        glyph = glyph_for(font, character, text)
        x += font.kerning(before, character) if before else 0.0
        glyphs.append(placed_contours(glyph.contours, Affine(origin=complex(x))))
        x, before = x + glyph.advance, character
    return glyphs, x
