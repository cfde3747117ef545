"""This module places the glyphs of an SVG <text> element."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.etree.ElementTree import Element

from cam_round.readers.contours import Affine, Contour, placed_contours
from cam_round.readers.lettering.fonts import composed, glyph_for
from cam_round.readers.lettering.glyphs import Font
from cam_round.readers.svg.scene import Placement, measure_for
from cam_round.readers.svg.styles import Style, StyleSheet
from cam_round.readers.svg.values import Measure, numbers_in

_SPACE_MODE = "{http://www.w3.org/XML/1998/namespace}space"
_ANCHOR_SHARES = {"middle": 0.5, "end": 1.0}  # of a line's width that lies before its anchor
_WITHOUT_EFFECT = (
    "none",
    "auto",
    "baseline",
    "alphabetic",
    "0",
    "ltr",
    "lr",
    "lr-tb",
    "horizontal-tb",
)
_NOT_APPLIED = ("baseline-shift", "direction", "text-decoration", "text-transform", "writing-mode")


class SetGlyph(NamedTuple):
    """This is a glyph in the text's own coordinates, with the style that paints it."""

    contours: tuple[Contour, ...]
    style: Style


@dataclass
class _Character:
    letter: str
    style: Style
    measure: Measure
    is_collapsible: bool
    given: dict[str, float] = field(default_factory=dict)  # x, y, dx, dy and rotate


def words_of(element: Element) -> str:
    """Return the characters of a text element, without its title or description."""
    parts = [element.text or ""]
    for child in element:
        if child.tag not in ("title", "desc", "metadata"):
            parts.append(words_of(child))
        parts.append(child.tail or "")
    return "".join(parts)


def is_set_in_lines(element: Element) -> bool:
    """Return whether text stands on straight lines of its own, and not on a path or in a frame."""
    return element.tag == "text" and element.find(".//textPath") is None


class TextSetter:
    """This sets one element. `ignored` gathers the formatting that it does not apply."""

    def __init__(self, font: Font, styles: StyleSheet, root: Element) -> None:
        self._font, self._styles = font, styles
        self._keeps_spaces = root.get(_SPACE_MODE) == "preserve"
        self._characters: list[_Character] = []
        self.ignored: set[str] = set()

    def glyphs(self, placed: Placement) -> list[SetGlyph]:
        """Return the element's glyphs, or raise ValueError for a value that cannot be read."""
        self._gather(placed.element, placed.style, placed.measure, self._keeps_spaces)
        characters = self._characters
        if characters and characters[-1].is_collapsible:
            characters.pop()
        starts = [
            index
            for index, character in enumerate(characters)
            if not index or "x" in character.given or "y" in character.given
        ]
        glyphs: list[SetGlyph] = []
        at = 0j
        for start, stop in zip(starts, [*starts[1:], len(characters)], strict=False):
            at = self._set_chunk(characters[start:stop], at, glyphs)
        return glyphs

    def _gather(self, element: Element, style: Style, measure: Measure, keeps_spaces: bool) -> None:
        first = len(self._characters)
        if mode := element.get(_SPACE_MODE):
            keeps_spaces = mode == "preserve"
        keeps_spaces |= style.get("white-space", "").startswith("pre")
        self.ignored.update(
            name for name in _NOT_APPLIED if style.get(name, "none") not in _WITHOUT_EFFECT
        )
        if not measure.is_font_size_known:
            self.ignored.add("font-size")
        if "textLength" in element.attrib:
            self.ignored.add("textLength")
        if style.get("inline-size", "0") != "0" and not len(element):
            self.ignored.add("inline-size")
        self._add(element.text, style, measure, keeps_spaces)
        for child in element:
            inner = measure_for(self._styles.style_of(child, style), measure)
            if child.tag in ("tspan", "a") and inner[0].get("display") != "none":
                self._gather(child, *inner, keeps_spaces)
            elif child.tag == "tref":
                self.ignored.add("tref")
            self._add(child.tail, style, measure, keeps_spaces)
        own = self._characters[first:]
        for name in ("x", "y", "dx", "dy"):
            whole = measure.viewport.real if "x" in name else measure.viewport.imag
            for character, text in zip(
                own, element.get(name, "").replace(",", " ").split(), strict=False
            ):
                character.given.setdefault(name, measure.length(text, whole))
        if angles := numbers_in(element.get("rotate", "")):
            for index, character in enumerate(own):
                character.given.setdefault("rotate", angles[min(index, len(angles) - 1)])

    def _add(self, text: str | None, style: Style, measure: Measure, keeps_spaces: bool) -> None:
        characters = self._characters
        for letter in composed(text or ""):
            is_space = letter in " \t\r\n"
            is_collapsible = is_space and not keeps_spaces
            if not is_collapsible or (characters and characters[-1].letter != " "):
                characters.append(
                    _Character(" " if is_space else letter, style, measure, is_collapsible)
                )

    def _set_chunk(self, chunk: list[_Character], at: complex, glyphs: list[SetGlyph]) -> complex:
        """Add the glyphs of characters that share an anchor, and return where they end."""
        first, text = chunk[0], "".join(character.letter for character in chunk)
        at = complex(first.given.get("x", at.real), first.given.get("y", at.imag))
        start, end = at.real + first.given.get("dx", 0.0), 0.0
        placed = []
        for index, character in enumerate(chunk):
            given, size = character.given, character.measure.font_size
            glyph = glyph_for(self._font, character.letter, text)
            at += complex(given.get("dx", 0.0), given.get("dy", 0.0))
            if index:
                at += size * self._font.kerning(text[index - 1], character.letter)
            turn = cmath.rect(size, math.radians(given.get("rotate", 0.0)))
            origin = at + 1j * size * self._baseline_drop(character.style)
            placed.append((glyph, Affine(turn, -1j * turn, origin), character.style))
            at += size * glyph.advance
            if not (character.is_collapsible and index == len(chunk) - 1):
                end = at.real
            for name in ("letter-spacing", "word-spacing")[: 1 + (character.letter == " ")]:
                if (spacing := character.style.get(name, "normal")) != "normal":
                    at += character.measure.length(spacing, size)
        shift = (start - end) * _ANCHOR_SHARES.get(first.style.get("text-anchor", ""), 0.0)
        glyphs += (
            SetGlyph(placed_contours(glyph.contours, Affine(origin=shift).after(matrix)), style)
            for glyph, matrix, style in placed
            if glyph.contours and style.get("visibility", "visible") == "visible"
        )
        return at + shift

    def _baseline_drop(self, style: Style) -> float:
        """Return how far the baseline lies below the text's position, in ems."""
        name = style.get("alignment-baseline") or style.get("dominant-baseline", "auto")
        font = self._font
        drops = {
            "middle": font.x_height / 2,
            "central": font.cap_height / 2,
            "hanging": font.cap_height,
        }
        if name not in drops and name not in _WITHOUT_EFFECT:
            self.ignored.add("dominant-baseline")
        return drops.get(name, 0.0)
