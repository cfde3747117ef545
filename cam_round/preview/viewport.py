"""A viewport shows a scene's layers at some scale, with arrows, marks and a scale bar on top."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from typing import NamedTuple

from cam_round.geometry.path import Path, path_length
from cam_round.preview.layers import FLOOR, Marker, Scene, SvgPath
from cam_round.preview.svg import BORDER, FAINT_INK, INK, LAYER_ID, element, label, translation
from cam_round.units import MM_PER_UNIT

# All in pixels.
_ARROW_SPACING = 150
_SHORTEST_WITH_ARROW = 45  # an arrow would hide a shorter pass
_ARROW_GAP = 26
_MARK_GAP = 9  # like marks closer than this would make a blot
_SEEN_AREA = 14  # square pixels
_MOST_RINGS = 16  # round leftover; more would hide the part, so all become dots
_MOST_FULL_SIZE_MARKS = 150  # more of one kind are drawn smaller
_FULL_LINES_FROM = 6  # the pixels across a swept band from which lines have their full width

_SHAPES = {
    "entry": '<circle r="3.5" fill="#fff" stroke="{0}" stroke-width="1.6"/>',
    "ring": '<circle r="6" fill="none" stroke="{0}" stroke-width="1.3"/>',
    "dot": '<circle r="1.5" fill="{0}"/>',
    "square": '<path d="M-4-4h8v8h-8z" fill="{0}"/>',
    "diamond": '<path d="M0-9 9 0 0 9-9 0z" fill="none" stroke="{0}" stroke-width="1.5"/>',
    "cross": '<circle r="15" fill="none" stroke="{0}" stroke-width="2.5"/>'
    '<path d="M0-24v9M0 24v-9M-24 0h9M24 0h-9" stroke="{0}" stroke-width="2.5"/>',
    "number": '<path d="M0 0 9-9" stroke="{0}" stroke-width="1.5"/>'
    '<circle cx="14" cy="-14" r="8.5" fill="{0}"/>'
    '<text x="14" y="-10" fill="#fff" font-size="11" text-anchor="middle">{1}</text>',
}


class Viewport(NamedTuple):
    """A viewport is a rectangle on the page, and the part of the drawing that it shows."""

    corner: complex  # its top left on the page
    size: complex
    centre: complex  # in the drawing
    scale: float  # pixels to the millimetre

    def pixel(self, point: complex) -> complex:
        """Return where a point of the drawing lies, counted from the viewport's top left."""
        return self.size / 2 + ((point - self.centre) * self.scale).conjugate()

    def shows(self, point: complex) -> bool:
        """Return whether a point of the drawing is in view."""
        at = self.pixel(point)
        return 0 <= at.real <= self.size.real and 0 <= at.imag <= self.size.imag


def draw_view(view: Viewport, scene: Scene, units: str, overlay: str = "") -> str:
    """Return a nested SVG element that clips the scene. `overlay` is markup to draw on top."""
    zero = view.pixel(scene.origin)
    matrix = f"matrix({view.scale:.10g} 0 0 {-view.scale:.10g} {zero.real:.2f} {zero.imag:.2f})"
    band = min((layer.width for layer in scene.layers if layer.kind == "band"), default=math.inf)
    pixel = max(min(band * view.scale / _FULL_LINES_FROM, 1.0), 0.55) / view.scale
    layers = "\n".join(
        element("use", "", href=f"#{LAYER_ID}{index}", **layer_style(layer, pixel))
        for index, layer in enumerate(scene.layers)
    )
    frame = {"width": view.size.real, "height": view.size.imag}
    content = [
        element("rect", "", fill=scene.ground, **frame),
        element("g", layers, transform=matrix, stroke_linejoin="round"),
        _axes(view),
        *_arrows(view, scene),
        *_marks(view, shown_marks(view, scene)),
        overlay,
        _scale_bar(view, units),
        element("rect", "", fill="none", stroke=BORDER, stroke_width=2, **frame),
    ]
    return element("svg", "\n".join(content), x=view.corner.real, y=view.corner.imag, **frame)


def layer_style(layer: SvgPath, pixel: float) -> dict[str, str | float]:
    """Return a layer's SVG attributes. `pixel` is a pixel's size in the layer's coordinates."""
    if layer.kind == "area":
        return {"fill": layer.colour, "fill_rule": "evenodd"}
    style: dict[str, str | float] = {
        "fill": "none",
        "stroke": layer.colour,
        "stroke_width": layer.width * (pixel if layer.kind == "line" else 1),
        "stroke_linecap": "round",
    }
    if layer.dashes:
        style["stroke_dasharray"] = " ".join(f"{dash * pixel:.4g}" for dash in layer.dashes)
    return style


def shown_marks(view: Viewport, scene: Scene) -> list[Marker]:
    """Return the marks in view, without any that crowd their kind or mark what is plain to see."""
    marks: dict[tuple[str, int, int], Marker] = {}
    for mark in scene.marks:
        if view.shows(mark.position) and mark.area * view.scale**2 < _SEEN_AREA:
            marks.setdefault((mark.name, *_cell(view.pixel(mark.position), _MARK_GAP)), mark)
    if sum(map(_is_leftover, marks.values())) > _MOST_RINGS:
        return [
            mark._replace(symbol="dot") if _is_leftover(mark) else mark for mark in marks.values()
        ]
    return list(marks.values())


def _is_leftover(mark: Marker) -> bool:
    return mark.symbol == "ring" and mark.area > 0


def symbol(mark: Marker, at: complex, size: float = 1.0) -> str:
    """Return the markup of a mark at a place in pixels."""
    shape = _SHAPES[mark.symbol].format(mark.colour, mark.text)
    return element("g", shape, transform=f"{translation(at)} scale({size:g})")


def arrow(at: complex, heading: complex, colour: str) -> str:
    """Return the markup of an arrowhead at a place and heading in pixels, with y downward."""
    turn = f"{translation(at)} rotate({math.degrees(cmath.phase(heading)):.0f})"
    return element("path", d="M6 0-5 4.2-2.5 0-5-4.2z", fill=colour, transform=turn)


def _marks(view: Viewport, marks: list[Marker]) -> Iterator[str]:
    size = 1.0 if len(marks) <= _MOST_FULL_SIZE_MARKS else 0.5
    for mark in marks:
        keeps_size = mark.symbol in ("number", "cross", "dot")
        yield symbol(mark, view.pixel(mark.position), 1.0 if keeps_size else size)


def _arrows(view: Viewport, scene: Scene) -> Iterator[str]:
    taken = set()
    for path, colour in scene.directed:
        for point, tangent in _arrow_places(path, view):
            cell = _cell(view.pixel(point), _ARROW_GAP)
            if view.shows(point) and cell not in taken:
                taken.add(cell)
                yield arrow(view.pixel(point), tangent.conjugate(), colour)


def _arrow_places(path: Path, view: Viewport) -> Iterator[tuple[complex, complex]]:
    length = path_length(path)
    if length * view.scale < _SHORTEST_WITH_ARROW:
        return
    spacing = length / math.ceil(length * view.scale / _ARROW_SPACING)
    reach = abs(view.size) / view.scale
    ahead = spacing / 2
    for segment in path:
        if abs(segment.start - view.centre) < segment.length + reach:
            while ahead < segment.length:
                yield segment.point_at(ahead), segment.tangent_at(ahead)
                ahead += spacing
        ahead = (ahead - segment.length) % spacing


def _cell(at: complex, size: float) -> tuple[int, int]:
    return int(at.real // size), int(at.imag // size)


def _axes(view: Viewport) -> str:
    """Return a cross at the machine's zero, if that is in view."""
    if not view.shows(0j):
        return ""
    cross = element("path", d="M-7 0H7M0-7V7", stroke=FAINT_INK)
    text = label(-5 + 15j, "0,0", FAINT_INK, font_size=10, text_anchor="end")
    return element("g", cross + text, transform=translation(view.pixel(0j)))


def _scale_bar(view: Viewport, units: str) -> str:
    per_unit = view.scale * MM_PER_UNIT[units]
    most = min(view.size.real / 4, 140) / per_unit
    power = 10.0 ** math.floor(math.log10(most))
    amount = next((step * power for step in (5, 2) if step * power <= most), power)
    length, text = amount * per_unit, f"{amount:g} {units}"
    width = length + 7.5 * len(text) + 18
    parts = (
        element("rect", x=-6, y=-14, width=width, height=21, fill=FLOOR),
        element("path", d=f"M0-7V0H{length:.2f}V-7", fill="none", stroke=INK, stroke_width=1.4),
        label(length + 7 + 1j, text, font_size=12),
    )
    where = f"translate({view.size.real - width - 2:.0f} {view.size.imag - 14:.0f})"
    return element("g", "".join(parts), transform=where, class_="scale")
