"""This module reads SVG's lengths, lists and transformations. A bad value raises ValueError."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from svgelements import Matrix

from cam_round.readers.contours import Affine

CSS_DPI = 96.0
INCHES_PER_UNIT = {
    "in": 1.0,
    "mm": 1 / 25.4,
    "cm": 1 / 2.54,
    "q": 1 / 101.6,
    "pt": 1 / 72,
    "pc": 1 / 6,
}
_NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
_LENGTH = re.compile(rf"\s*({_NUMBER})\s*([a-zA-Z]*|%)\s*")
_FUNCTION = re.compile(r"([a-zA-Z]+)\s*\(([^()]*)\)")
_ARGUMENT_COUNTS = {
    "matrix": (6,),
    "translate": (1, 2),
    "scale": (1, 2),
    "rotate": (1, 3),
    **dict.fromkeys(("skewx", "skewy", "translatex", "translatey", "scalex", "scaley"), (1,)),
}
_ALIGNMENT = re.compile(r"(?:defer )?(?:none|x(Min|Mid|Max)Y(Min|Mid|Max))(?: (meet|slice))?")
_SHARES = {"Min": 0.0, "Mid": 0.5, "Max": 1.0}


class ViewBox(NamedTuple):
    """This is the rectangle of an element's own coordinates that fills its place."""

    corner: complex
    size: complex


class Measure(NamedTuple):
    """This holds what relative lengths are relative to, in the current coordinates."""

    viewport: complex  # width and height
    dpi: float = CSS_DPI
    font_size: float = 16.0
    is_font_size_known: bool = True

    def length(self, text: str, whole: float | None = None) -> float:
        """Return a length. A percentage is of `whole`, or else of the viewport's mean side."""
        number, unit = split_length(text)
        if unit == "%":
            return number / 100 * (abs(self.viewport) / math.sqrt(2) if whole is None else whole)
        if unit in INCHES_PER_UNIT:
            return number * INCHES_PER_UNIT[unit] * self.dpi
        sizes = {"": 1.0, "px": 1.0, "em": self.font_size, "ex": self.font_size / 2}
        if unit not in sizes:
            raise ValueError(f"the length {text[:30]!r}")
        return number * sizes[unit]

    def pair(self, across: str, down: str) -> complex:
        """Return a horizontal and a vertical length."""
        width, height = self.viewport.real, self.viewport.imag
        return complex(self.length(across, width), self.length(down, height))


def split_length(text: str) -> tuple[float, str]:
    """Return a length's number, and its unit in lower case."""
    found = _LENGTH.fullmatch(text[:100])
    if not (found and math.isfinite(number := float(found[1]))):
        raise ValueError(f"the length {text[:30]!r}")
    return number, found[2].lower()


def numbers_in(text: str) -> list[float]:
    """Return a list of numbers, which commas, spaces or their own signs keep apart."""
    if re.sub(rf"{_NUMBER}|[\s,]", "", text):
        raise ValueError(f"the numbers {text[:30]!r}")
    return [float(number) for number in re.findall(_NUMBER, text)]


def view_box_of(text: str | None) -> ViewBox | None:
    """Return the value of a viewBox attribute, if there is one."""
    if not text:
        return None
    numbers = numbers_in(text)
    if len(numbers) != 4 or min(numbers[2:]) <= 0 or not math.isfinite(sum(numbers)):
        raise ValueError(f"the viewBox {text[:40]!r}")
    return ViewBox(complex(*numbers[:2]), complex(*numbers[2:]))


def fitted(box: ViewBox, size: complex, aspect: str | None) -> Affine:
    """Return the transformation of a view box onto a size, as preserveAspectRatio asks."""
    found = _ALIGNMENT.fullmatch(" ".join((aspect or "xMidYMid").split()))
    if not found:
        raise ValueError(f"the preserveAspectRatio {str(aspect)[:30]!r}")
    across, down, spare = size.real / box.size.real, size.imag / box.size.imag, 0j
    if found[1]:
        across = down = (max if found[3] == "slice" else min)(across, down)
        spare = size - box.size * across
        spare = complex(spare.real * _SHARES[found[1]], spare.imag * _SHARES[found[2]])
    return Affine(across, down * 1j, spare).after(Affine(origin=-box.corner))


def transform_of(text: str) -> Affine:
    """Return a transformation. It is checked first, as svgelements skips what it cannot read."""
    if text in ("", "none"):
        return Affine()
    is_sound = not _FUNCTION.sub("", text).strip(", \t\r\n")
    for name, arguments in _FUNCTION.findall(text):
        try:
            count = len(numbers_in(re.sub(r"(?<=\d)(?:px|deg|rad|turn)", " ", arguments)))
        except ValueError:
            count = 0
        is_sound &= count in _ARGUMENT_COUNTS.get(name.lower(), ())
    try:
        matrix = Matrix(re.sub(r"\s+\(", "(", text)) if is_sound else None
    except (ValueError, ArithmeticError):
        matrix = None
    if matrix is None:
        raise ValueError(f"the transform {text[:40]!r}")
    return Affine(
        complex(matrix.a, matrix.b), complex(matrix.c, matrix.d), complex(matrix.e, matrix.f)
    )
