"""This is the built-in font for engraving, whose letters are single lines and circular arcs.

Each glyph is its width and its SVG path data, with Y pointing up. Capitals are 14 high, small
letters 10, and descenders reach 4 below the baseline. A sweep flag of 1 turns counter-clockwise.
"""

from __future__ import annotations

import unicodedata

from cam_round.readers.contours import Affine, placed_contours
from cam_round.readers.lettering.glyphs import Glyph
from cam_round.readers.path_data import path_contours

_EM = 20
_SIDE_GAP = 1.5  # on each side of a glyph
_ACCENT_RISE = 4  # on a letter that is as high as a capital


def _ring(x: float, y: float, radius: float) -> str:
    return f"M{x - radius} {y}a{radius} {radius} 0 0 1 {2 * radius} 0 " + (
        f"{radius} {radius} 0 0 1 {-2 * radius} 0"
    )


def _dot(x: float, y: float) -> str:
    return _ring(x, y, 0.4)


_BIG_O = "M0 5A5 5 0 0 1 10 5V9A5 5 0 0 1 0 9Z"
_BIG_P = "M0 0V14H5A4 4 0 0 0 5 6H0"
_BIG_S = "M9 12A5 5 0 0 1 5 14H3.5A3.5 3.5 0 0 1 3.5 7H5.5A3.5 3.5 0 0 0 5.5 0H4A5 5 0 0 0 0 2"
_SMALL_O = "M0 4A4 4 0 0 1 8 4V6A4 4 0 0 1 0 6Z"
_BOWL_TO_LEFT = "M8 10H4A4 4 0 0 1 0 6V4A4 4 0 0 1 4 0H8"
_BOWL_TO_RIGHT = "M0 10H4A4 4 0 0 0 8 6V4A4 4 0 0 0 4 0H0"
_ARCH = "M0 10H4A4 4 0 0 0 8 6V0"
_COMMA = "M1 1V0L0 -2.5"
_GLYPHS: dict[str, tuple[float, str]] = {
    " ": (4, ""),
    "A": (10, "M0 0L5 14L10 0M1.25 3.5H8.75"),
    "B": (9, "M0 0V14H5A3.25 3.25 0 0 0 5 7.5H0M5 7.5H5.25A3.75 3.75 0 0 0 5.25 0H0"),
    "C": (9, "M9 12A5 5 0 0 1 0 9V5A5 5 0 0 1 9 2"),
    "D": (9, "M0 0V14H4A5 5 0 0 0 9 9V5A5 5 0 0 0 4 0Z"),
    "E": (8, "M8 14H0V0H8M0 7.5H6"),
    "F": (8, "M8 14H0V0M0 7.5H6"),
    "G": (10, "M9 12A5 5 0 0 1 0 9V5A5 5 0 0 1 10 5V7H5.5"),
    "H": (9, "M0 0V14M9 0V14M0 7.5H9"),
    "I": (4, "M2 0V14M0 0H4M0 14H4"),
    "J": (7, "M7 14V3.5A3.5 3.5 0 0 0 0 3.5"),
    "K": (9, "M0 0V14M9 14L0 5M3 8L9 0"),
    "L": (8, "M0 14V0H8"),
    "M": (12, "M0 0V14L6 3L12 14V0"),
    "N": (9, "M0 0V14L9 0V14"),
    "O": (10, _BIG_O),
    "P": (9, _BIG_P),
    "Q": (10, _BIG_O + "M6 4L10 -1"),
    "R": (9, _BIG_P + "M5 6L9 0"),
    "S": (9, _BIG_S),
    "T": (10, "M0 14H10M5 14V0"),
    "U": (9, "M0 14V4.5A4.5 4.5 0 0 1 9 4.5V14"),
    "V": (10, "M0 14L5 0L10 14"),
    "W": (14, "M0 14L3.5 0L7 11L10.5 0L14 14"),
    "X": (10, "M0 0L10 14M0 14L10 0"),
    "Y": (10, "M0 14L5 6.5L10 14M5 6.5V0"),
    "Z": (9, "M0 14H9L0 0H9"),
    "a": (8, "M1 10H5A3 3 0 0 0 8 7V0H3A3 3 0 0 0 3 6H8"),
    "b": (8, "M0 14V0" + _BOWL_TO_RIGHT),
    "c": (7, "M7 10H4A4 4 0 0 1 0 6V4A4 4 0 0 1 4 0H7"),
    "d": (8, "M8 14V0" + _BOWL_TO_LEFT),
    "e": (8, "M0 5H8V6A4 4 0 0 1 0 6V4A4 4 0 0 1 4 0H7"),
    "f": (6, "M2 0V11A3 3 0 0 0 5 14H6M0 10H6"),
    "g": (8, "M8 10V-1A3 3 0 0 0 5 -4H1" + _BOWL_TO_LEFT),
    "h": (8, "M0 14V0" + _ARCH),
    "i": (1, "M.5 0V10" + _dot(0.5, 13.2)),
    "\u0131": (1, "M.5 0V10"),
    "j": (3, "M2.5 10V-1.5A2.5 2.5 0 0 0 0 -4" + _dot(2.5, 13.2)),
    "k": (7, "M0 14V0M7 10L0 3M2.5 5.5L7 0"),
    "l": (2.5, "M0 14V2.5A2.5 2.5 0 0 1 2.5 0"),
    "m": (12, "M0 0V10H9A3 3 0 0 0 12 7V0M6 10V0"),
    "n": (8, "M0 10V0" + _ARCH),
    "o": (8, _SMALL_O),
    "p": (8, "M0 10V-4" + _BOWL_TO_RIGHT),
    "q": (8, "M8 10V-4" + _BOWL_TO_LEFT),
    "r": (5, "M0 0V10M0 6A4 4 0 0 0 4 10H5"),
    "s": (7, "M6.5 10H2.5A2.5 2.5 0 0 1 2.5 5H4.5A2.5 2.5 0 0 0 4.5 0H0"),
    "t": (6, "M2 13V3A3 3 0 0 1 5 0H6M0 10H6"),
    "u": (8, "M0 10V4A4 4 0 0 1 4 0H8V10"),
    "v": (8, "M0 10L4 0L8 10"),
    "w": (12, "M0 10L3 0L6 8L9 0L12 10"),
    "x": (8, "M0 0L8 10M0 10L8 0"),
    "y": (8, "M0 10L4 0M8 10L2.4 -4H.5"),
    "z": (7, "M0 10H7L0 0H7"),
    "0": (8, "M0 4A4 4 0 0 1 8 4V10A4 4 0 0 1 0 10Z"),
    "1": (8, "M1 11L5 14V0"),
    "2": (8, "M0 10A4 4 0 1 0 7.2 7.6L0 0H8"),
    "3": (8, "M.5 14H4A3.25 3.25 0 0 0 4 7.5H2.5M4 7.5H4.25A3.75 3.75 0 0 0 4.25 0H0"),
    "4": (8, "M6 0V14L0 4H8"),
    "5": (8, "M7.5 14H.5V8.5H3.75A4.25 4.25 0 0 0 3.75 0H0"),
    "6": (8, _ring(4, 4, 4) + "M0 4V8A6 6 0 0 0 6 14"),
    "7": (8, "M0 14H8L3 0"),
    "8": (8, _ring(4, 4, 4) + _ring(4, 11, 3)),
    "9": (8, _ring(4, 10, 4) + "M8 10V6A6 6 0 0 0 2 0"),
    ".": (1, _dot(0.5, 0.4)),
    ",": (1, _COMMA),
    ":": (1, _dot(0.5, 0.4) + _dot(0.5, 8)),
    ";": (1.5, _COMMA + _dot(1, 8)),
    "!": (1, "M.5 14V4" + _dot(0.5, 0.4)),
    "?": (7, "M0 10.5A3.5 3.5 0 1 0 3.5 7V4" + _dot(3.5, 0.4)),
    "'": (1, "M.5 14V10"),
    '"': (3, "M0 14V10M3 14V10"),
    "`": (2, "M0 14L2 11"),
    "-": (6, "M0 6H6"),
    "\u2013": (9, "M0 6H9"),
    "\u2014": (16, "M0 6H16"),
    "_": (9, "M0 -3H9"),
    "+": (8, "M0 6H8M4 2V10"),
    "=": (8, "M0 4H8M0 8H8"),
    "*": (6, "M3 14V7M0 12.25L6 8.75M0 8.75L6 12.25"),
    "/": (6, "M0 -1L6 15"),
    "\\": (6, "M0 15L6 -1"),
    "|": (1, "M.5 -3V15"),
    "(": (3, "M3 15A15 15 0 0 1 3 -3"),
    ")": (3, "M0 15A15 15 0 0 0 0 -3"),
    "[": (3, "M3 15H0V-3H3"),
    "]": (3, "M0 15H3V-3H0"),
    "{": (4, "M4 15A2 2 0 0 1 2 13V8L0 6L2 4V-1A2 2 0 0 1 4 -3"),
    "}": (4, "M0 15A2 2 0 0 0 2 13V8L4 6L2 4V-1A2 2 0 0 0 0 -3"),
    "<": (8, "M8 10L0 6L8 2"),
    ">": (8, "M0 10L8 6L0 2"),
    "^": (6, "M0 10L3 14L6 10"),
    "~": (8, "M0 6A2.5 2.5 0 0 0 4 6A2.5 2.5 0 0 1 8 6"),
    "#": (10, "M2 0L4 14M6 0L8 14M0 4.5H9.5M.5 9.5H10"),
    "$": (9, _BIG_S + "M4.5 16V-2"),
    "%": (11, "M1 0L10 14" + _ring(2.25, 11.5, 2.25) + _ring(8.75, 2.5, 2.25)),
    "&": (11, "M10 0L2.5 10A2.5 2.5 0 1 0 6 9.5L1.4 6.3A3.5 3.5 0 0 1 6.3 1.4L10.5 7"),
    "@": (14, _ring(7, 6, 3) + "M10 9V4A2 2 0 0 1 14 4V6A7 7 0 1 1 7 -1H10"),
    "°": (4, _ring(2, 12, 2)),
    "±": (8, "M0 8H8M4 4V12M0 1H8"),
    "\u00d7": (7, "M0 2.5L7 9.5M0 9.5L7 2.5"),
    "Ø": (10, _BIG_O + "M0 -1L10 15"),
    "ø": (8, _SMALL_O + "M0 -1L8 11"),
    "Ł": (9, "M1 14V0H9M-.5 5.5L5 9"),
    "ł": (4, "M2 14V0M0 6L4 9"),
    "Æ": (14, "M0 0L7 14H14M7 14V0H14M1.75 3.5H7M7 7.5H12.5"),
    "æ": (14, "M1 10H4A3 3 0 0 0 7 7V0H3A3 3 0 0 0 3 6H14V6.5A3.5 3.5 0 0 1 7 6.5M7 0H13"),
    "ß": (8, "M0 0V11A3 3 0 1 0 3 8H4A4 4 0 0 0 4 0H3"),
    "µ": (8, "M0 10V-4M0 4A4 4 0 0 1 4 0H8V10"),
    "€": (10, "M10 12A5 5 0 0 1 1 9V5A5 5 0 0 1 10 2M-.5 8.5H7M-.5 5.5H7"),
    "£": (9, "M2 0V10.5A3.5 3.5 0 0 0 9 10.5M0 0H9M0 7H6"),
}
_DRAWN_ALIKE = str.maketrans("\u2018\u2019\u201c\u201d\u2212\u2300\u2205\u03bc", "''\"\"-ØØµ")
_ACCENTS = {  # These are centred on X0, over a small letter.
    "\u0300": "M-1.5 14.5L1 12",
    "\u0301": "M1.5 14.5L-1 12",
    "\u0302": "M-2.5 12L0 14.5L2.5 12",
    "\u0303": "M-3 13A2 2 0 0 0 0 13A2 2 0 0 1 3 13",
    "\u0307": _dot(0, 13),
    "\u0308": _dot(-2, 13) + _dot(2, 13),
    "\u030a": _ring(0, 13, 1.5),
    "\u030c": "M-2.5 14.5L0 12L2.5 14.5",
}
_CEDILLA = {"\u0327": "M.5 0V-1.5A1.25 1.25 0 0 0 .5 -4H-1.5"}


class SingleLineFont:
    """This font has the ASCII characters, most accented Latin letters and some signs."""

    name = "single-line"
    is_single_line = True
    cap_height, x_height, descent = 14 / _EM, 10 / _EM, 4 / _EM

    def glyph(self, character: str) -> Glyph | None:
        """Return a character's glyph, or None if the font lacks it."""
        parts = unicodedata.normalize("NFD", character.translate(_DRAWN_ALIKE))
        letter, accent = parts[0], parts[1:]
        if letter not in _GLYPHS or (accent and accent not in _ACCENTS | _CEDILLA):
            return None
        width, data = _GLYPHS["\u0131" if accent and letter == "i" else letter]
        contours = path_contours(data)
        if accent:
            is_raised = accent in _ACCENTS and (letter.isupper() or letter in "bdfhjklt")
            above = Affine(origin=complex(width / 2, _ACCENT_RISE * is_raised))
            contours += placed_contours(path_contours((_ACCENTS | _CEDILLA)[accent]), above)
        to_ems = Affine(1 / _EM, 1j / _EM, _SIDE_GAP / _EM)
        return Glyph(placed_contours(contours, to_ems), (width + 2 * _SIDE_GAP) / _EM)

    def kerning(self, first: str, second: str) -> float:
        """Return 0, as every pair of characters is spaced alike."""
        return 0.0
