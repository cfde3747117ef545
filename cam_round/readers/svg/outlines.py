"""This module gives the contours of SVG's paths and basic shapes, in their own coordinates."""

from __future__ import annotations

from xml.etree.ElementTree import Element

from cam_round.readers.contours import Contour, Pen
from cam_round.readers.path_data import path_contours
from cam_round.readers.svg.styles import Style
from cam_round.readers.svg.values import Measure, numbers_in

SHAPE_TAGS = ("path", "rect", "circle", "ellipse", "line", "polyline", "polygon")


def shape_contours(element: Element, style: Style, measure: Measure) -> tuple[Contour, ...]:
    """Return a shape's contours, or raise ValueError that names the value which is wrong."""

    def pair(across: str, down: str) -> complex:
        return measure.pair(*(style.get(key) or element.get(key, "0") for key in (across, down)))

    pen = Pen()
    match element.tag:
        case "path":
            try:
                return path_contours(style.get("d", "").removeprefix("path(").strip("\"')"))
            except ValueError as error:
                raise ValueError(f"the path data near {str(error)!r}") from None
        case "rect":
            return rectangle(pair("x", "y"), pair("width", "height"), _radii(style, measure))
        case "circle":
            _ellipse(pen, pair("cx", "cy"), measure.length(style.get("r", "0")) * (1 + 1j))
        case "ellipse":
            _ellipse(pen, pair("cx", "cy"), _radii(style, measure))
        case "line":
            pen.move_to(pair("x1", "y1"))
            pen.line_to(pair("x2", "y2"))
        case _:
            numbers = numbers_in(element.get("points", ""))
            if len(numbers) % 2:
                raise ValueError("the points, whose last lacks a coordinate")
            for index, point in enumerate(map(complex, numbers[::2], numbers[1::2])):
                (pen.line_to if index else pen.move_to)(point)
            if element.tag == "polygon" and numbers:
                pen.close()
    return pen.contours()


def rectangle(corner: complex, size: complex, radii: complex = 0j) -> tuple[Contour, ...]:
    """Return a rectangle with rounded corners, or nothing if it has no area."""
    if not _has_area(size):
        return ()
    width, height = size.real, size.imag
    rx, ry = min(radii.real, width / 2), min(radii.imag, height / 2)
    rx, ry = (rx, ry) if _has_area(complex(rx, ry)) else (0.0, 0.0)
    pen = Pen()
    pen.move_to(corner + rx)
    for side_end, corner_end in (
        (complex(width - rx, 0), complex(width, ry)),
        (complex(width, height - ry), complex(width - rx, height)),
        (complex(rx, height), complex(0, height - ry)),
        (complex(0, ry), complex(rx, 0)),
    ):
        pen.line_to(corner + side_end)
        pen.arc_to(complex(rx, ry), 0, False, True, corner + corner_end)
    return pen.contours()


def _radii(style: Style, measure: Measure) -> complex:
    """Return rx and ry. Where only one is given, it stands for both."""
    rx, ry = (style.get(key, "auto") for key in ("rx", "ry"))
    radii = measure.pair(*("0" if text == "auto" else text for text in (rx, ry)))
    return complex(
        radii.imag if rx == "auto" else radii.real, radii.real if ry == "auto" else radii.imag
    )


def _ellipse(pen: Pen, centre: complex, radii: complex) -> None:
    if _has_area(radii):
        pen.move_to(centre + radii.real)
        pen.arc_to(radii, 0, False, True, centre - radii.real)
        pen.arc_to(radii, 0, False, True, centre + radii.real)


def _has_area(size: complex) -> bool:
    if min(size.real, size.imag) < 0:
        raise ValueError("a size that is negative")
    return bool(size.real and size.imag)
