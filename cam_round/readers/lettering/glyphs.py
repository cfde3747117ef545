"""These types say what a font must supply. Lengths are ems, and Y points up from the baseline."""

from __future__ import annotations

from typing import NamedTuple, Protocol

from cam_round.readers.contours import Contour


class Glyph(NamedTuple):
    """A glyph is the shape of a character, and the distance to the start of the next."""

    contours: tuple[Contour, ...]
    advance: float


class Font(Protocol):
    """A font gives glyphs, which are either filled outlines or single lines."""

    name: str  # as a message gives it
    is_single_line: bool
    cap_height: float
    x_height: float
    descent: float  # of letters such as p, below the baseline

    def glyph(self, character: str) -> Glyph | None:
        """Return a character's glyph, or None if the font lacks it."""

    def kerning(self, first: str, second: str) -> float:
        """Return how much further apart two neighbouring characters stand than usual."""
