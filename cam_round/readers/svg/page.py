"""This module decides the size of an SVG file's page, and so the scale of all that is on it."""

from __future__ import annotations

import re
from typing import NamedTuple

from cam_round.drawing.units import Units
from cam_round.job.read_options import ReadOptions
from cam_round.readers.contours import Affine
from cam_round.readers.svg.document import INKSCAPE, SvgDocument
from cam_round.readers.svg.values import (
    CSS_DPI,
    INCHES_PER_UNIT,
    Measure,
    ViewBox,
    fitted,
    split_length,
    view_box_of,
)
from cam_round.units import MM_PER_UNIT

_INCH = MM_PER_UNIT["in"]
_ILLUSTRATOR_DPI, _OLD_INKSCAPE_DPI = 72.0, 90.0
_FIRST_INKSCAPE_AT_96 = (0, 92)
_USUAL_VIEWPORT = 300 + 150j  # what browsers give a file that states no size


class SvgPage(NamedTuple):
    """This says where the file's coordinates lie in millimetres, with Y pointing up."""

    to_mm: Affine  # The page's lower left corner is the origin.
    size: complex | None  # in millimetres, if the file gives one
    measure: Measure
    units: Units
    uses_dpi: bool


class _Side(NamedTuple):
    """This is the page's width or height."""

    number: float
    unit: str

    @property
    def is_physical(self) -> bool:
        return self.unit in INCHES_PER_UNIT

    def in_mm(self, dpi: float) -> float:
        return self.number * _INCH * INCHES_PER_UNIT.get(self.unit, 1 / dpi)


def page_of(document: SvgDocument, options: ReadOptions) -> SvgPage:
    """Return the page before any resizing, or raise ValueError if its size cannot be read."""
    root = document.root
    box = view_box_of(root.get("viewBox"))
    sides = [_side(root.get(name)) for name in ("width", "height")]
    given = [side for side in sides if side]
    if options.drawing_units:
        return _page_in_units(box, sides, options.drawing_units)
    name = "in" if any(side.unit == "in" for side in given) else "mm"
    uses_dpi = not (box and given and all(side.is_physical for side in given))
    if uses_dpi:
        dpi, source, explanation = _resolution(document, options.dpi)
    else:
        stated = " by ".join(f"{side.number:g} {side.unit}" for side in given)
        dpi, source, explanation = CSS_DPI, "header", f"as the file says: its page is {stated}"
    units = Units(name, MM_PER_UNIT[name], source, False, explanation)
    width, height = (side.in_mm(dpi) if side else 0.0 for side in sides)
    pixel = _INCH / dpi
    if not box:
        size = complex(width, height) if width and height else None
        measure = Measure(size / pixel if size else _USUAL_VIEWPORT, dpi)
        return SvgPage(Affine(pixel, -1j * pixel, 1j * height), size, measure, units, uses_dpi)
    scale = width / box.size.real or height / box.size.imag or pixel
    size = complex(width or scale * box.size.real, height or scale * box.size.imag)
    to_mm = Affine(1, -1j, 1j * size.imag).after(fitted(box, size, root.get("preserveAspectRatio")))
    return SvgPage(to_mm, size, Measure(box.size), units, uses_dpi)


def _side(text: str | None) -> _Side | None:
    """Return a width or a height, or None if it is missing or depends on a window's size."""
    if not text or text.strip() == "auto":
        return None
    number, unit = split_length(text)
    if number <= 0:
        raise ValueError(f"the page size {text[:30]!r}")
    return _Side(number, unit) if unit in (*INCHES_PER_UNIT, "", "px") else None


def _page_in_units(box: ViewBox | None, sides: list[_Side | None], name: str) -> SvgPage:
    """Return the page on which one of the file's own units is the unit of --drawing-units."""
    unit = MM_PER_UNIT[name]
    dpi = _INCH / unit
    width, height = (side.in_mm(dpi) if side else 0.0 for side in sides)
    size, corner = (box.size * unit, box.corner) if box else (complex(width, height), 0j)
    to_mm = Affine(unit, -1j * unit, 1j * size.imag).after(Affine(origin=-corner))
    measure = Measure(box.size) if box else Measure(size / unit or _USUAL_VIEWPORT, dpi)
    explanation = f"as --drawing-units says: one of the file's units is 1 {name}"
    units = Units(name, unit, "option", False, explanation)
    return SvgPage(to_mm, size if size.real and size.imag else None, measure, units, False)


def _resolution(document: SvgDocument, asked: float | None) -> tuple[float, str, str]:
    """Return the pixels to the inch, the source of that as `Units` has it, and an explanation."""
    if asked:
        return asked, "option", f"from --dpi, at {asked:g} pixels to the inch"
    if maker := _maker(document):
        name, dpi = maker
        return dpi, "header", f"from the file's maker: {name} means {dpi:g} pixels to the inch"
    return CSS_DPI, "assumed", f"assumed, at {CSS_DPI:g} pixels to the inch"


def _maker(document: SvgDocument) -> tuple[str, float] | None:
    """Return the program that wrote the file and its pixels to the inch, if that is certain."""
    root = document.root
    is_illustrator = any("Generator: Adobe Illustrator" in text for text in document.comments)
    version = re.match(r"(\d{1,4})\.(\d{1,4})", root.get(f"{INKSCAPE}version", ""))
    if not version:
        return ("Illustrator", _ILLUSTRATOR_DPI) if is_illustrator else None
    if is_illustrator:  # It has been through both, and either may have set the size.
        return None
    if (int(version[1]), int(version[2])) < _FIRST_INKSCAPE_AT_96:
        return f"Inkscape {version[0]}", _OLD_INKSCAPE_DPI
    # Inkscape stamps its version on any file that it saves, and keeps that file's pixels. So it
    # settles the size only where its user worked in a physical unit, and saw what the size was.
    shown_in = {element.get(f"{INKSCAPE}document-units") for element in root}
    if root.get("viewBox") and not shown_in.isdisjoint(INCHES_PER_UNIT):
        return f"Inkscape {version[0]}", CSS_DPI
    return None
