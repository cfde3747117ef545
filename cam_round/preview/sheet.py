"""A part's picture has a heading, the whole part, close-ups, a legend, and what went wrong."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator, Sequence

from cam_round.job.resolve import values_in_force
from cam_round.preview.layers import ALARM, CAUTION, FLOOR, Detail, Marker, Scene, SvgPath, scene_of
from cam_round.preview.nested import part_labels
from cam_round.preview.playback import playback_of
from cam_round.preview.svg import BORDER, FAINT_INK, INK, LAYER_ID, Picture, element, escaped, label
from cam_round.preview.viewport import Viewport, arrow, draw_view, layer_style, shown_marks, symbol
from cam_round.report.nest import nest_entry, nest_facts, part_rows
from cam_round.result import NestedSheet, PartResult
from cam_round.text import area_text, counted, duration_text, length_text, printable, size_text
from cam_round.toolpath.model import milled

# All in pixels.
_WIDTH, _MARGIN, _GUTTER, _LINE = 1000, 24, 14, 19
_INNER = _WIDTH - 2 * _MARGIN
_PADDING = 40  # round the part, which leaves room for marks and the scale bar
_TALLEST, _LOWEST, _DETAIL_HEIGHT = 680, 180, 230
_LETTER = 7.0  # the width of an average one, as an SVG cannot measure its text

_MOST_DETAILS = 3
_WORTH_MAGNIFYING = 2.5
_MOST_NOTES = 6
_MOST_NOTE_LINES = 6
_LONGEST_TITLE = 70


class _Page:
    """This collects the picture's markup, which is added from the top down."""

    def __init__(self, top: float) -> None:
        self.parts: list[str] = []
        self.y = top

    def write(self, text: str, colour: str = INK, indent: float = 0, **style: str | float) -> None:
        self.y += _LINE
        self.parts.append(label(complex(_MARGIN + indent, self.y - 5), text, colour, **style))


def draw_preview(result: PartResult, alone: bool = True) -> Picture:
    """Draw the picture of one part.

    If it does not stand `alone`, it goes in an HTML page. It then leaves the name and the messages
    to that page, and carries the program for the page to play.
    """
    page = _Page(_MARGIN if alone else _GUTTER)
    name = printable(result.path.name) + f", sheet {result.setup.sheet}" * bool(result.setup.sheet)
    if alone:
        title = name if len(name) <= _LONGEST_TITLE else name[:_LONGEST_TITLE] + "…"
        page.write(title, font_size=19, font_weight="bold")
        page.y += 4
    for line in textwrap.wrap("  ·  ".join(_facts(result)), int(_INNER / 6.3)):
        page.write(line, FAINT_INK)
    for line in textwrap.wrap("  ·  ".join(_setup_facts(result)), int(_INNER / 6.3)):
        page.write(line, FAINT_INK)
    if alone and result.error:
        page.y += 4
        _paragraph(page, f"Refused: {result.error.message}", ALARM)
    page.y += 10
    if scene := scene_of(result, list(_note_marks(result))):
        _legend(page, scene, _views(page, scene, result.settings.units, result.nest))
    if alone and result.nest:
        _nested_parts(page, result.nest, result.settings.units)
    if alone:
        _warnings(page, result)
    height = math.ceil(page.y + _MARGIN)
    paper = element("rect", width=_WIDTH, height=height, fill=FLOOR)
    body = [element("title", escaped(name)), paper, *page.parts]
    return Picture(_WIDTH, height, "\n".join(body), None if alone else playback_of(result))


def _facts(result: PartResult) -> Iterator[str]:
    settings, units = result.settings, result.settings.units
    if result.nest:
        yield from nest_facts(nest_entry(result.nest), units)
    elif result.drawing:
        left, bottom, right, top = result.drawing.box
        yield size_text(right - left, top - bottom, units)
    radii = [step.tool.radius for step in result.steps]
    radii = radii or [values_in_force(settings)["tool_radius"], *settings.rest_tool_radii]
    yield "tool diameter " + ", ".join(
        length_text(2 * radius, units) for radius in dict.fromkeys(radii)
    )
    if result.leftover:
        for first in milled(result.toolpaths)[:1]:
            yield f"turn radius {length_text(first.step.turn_radius, units)}"
        depth = max(toolpath.step.depth for toolpath in result.toolpaths)
        yield f"depth {length_text(depth, units)}"
        yield f"leftover {area_text(result.leftover.area, 'mm²')}"
    if not result.error and (simulation := result.simulation):
        yield f"about {duration_text(simulation.machine_seconds)}"
        if degrees := simulation.engagement.peak[0]:
            yield f"{degrees:.0f}° in solid stock"
        kinds = [piece.kind for piece in simulation.loose_pieces]
        yield from (counted(kinds.count(kind), f"loose {kind}") for kind in dict.fromkeys(kinds))
    if load := result.load:
        yield f"wall layer engagement {load.peak:.1f}° (unrounded {load.unrounded_peak:.1f}°)"


def _setup_facts(result: PartResult) -> Iterator[str]:
    """Yield what the operator must set up, for a job that says something of its setup."""
    setup, units = result.setup, result.settings.units
    on_the_table = result.settings.z_zero == "bottom"
    if not (
        setup.stock or setup.clamps or on_the_table or any(x.tool.stick_out for x in result.steps)
    ):
        return
    if setup.stock:
        left, bottom, right, top = setup.stock
        yield f"stock {size_text(right - left, top - bottom, units)}"
    if setup.side == "bottom":
        yield "bottom side: turn the stock over from left to right"
    yield "Z0 on the table" if on_the_table else "Z0 on the stock top"
    for tool, lengths in result.least_lengths.items():
        flutes, stick_out = (length_text(length, units) for length in lengths)
        yield f"T{tool.number} needs {flutes} of flute and {stick_out} of stick-out"


def _note_marks(result: PartResult) -> Iterator[Marker]:
    """Yield a number for each listed warning, a ring for each other, and a cross for the error."""
    for number, warning in enumerate(result.warnings, 1):
        if warning.position is not None and number <= _MOST_NOTES:
            yield Marker("warning", "number", CAUTION, warning.position, str(number))
        elif warning.position is not None:
            yield Marker("other warning", "ring", CAUTION, warning.position)
    if result.error and result.error.position is not None:
        yield Marker("the fault", "cross", ALARM, result.error.position)


def _views(page: _Page, scene: Scene, units: str, nest: NestedSheet | None) -> list[Viewport]:
    whole = _whole_view(scene, page.y)
    page.y += whole.size.imag + _GUTTER
    details = _worth_showing(scene.details, whole)
    width = (_INNER - _GUTTER * (_MOST_DETAILS - 1)) / _MOST_DETAILS
    views, frames = [whole], [part_labels(nest.parts, whole.pixel)] if nest else []
    layers = (
        element("path", id=f"{LAYER_ID}{index}", class_=layer.name.split()[0], d=layer.data)
        for index, layer in enumerate(scene.layers)
    )
    page.parts.append(element("defs", "\n".join(layers)))
    for index, detail in enumerate(details):
        corner = complex(_MARGIN + index * (width + _GUTTER), page.y + _LINE)
        view = Viewport(corner, complex(width, _DETAIL_HEIGHT), detail.centre, width / detail.width)
        letter = chr(ord("A") + index)
        page.parts.append(label(corner - 7j, f"{letter}: {detail.title}", font_weight="bold"))
        page.parts.append(draw_view(view, scene, units))
        frames.append(_frame(view, whole, letter))
        views.append(view)
    page.parts.append(draw_view(whole, scene, units, "".join(frames)))
    page.y += _LINE + _DETAIL_HEIGHT + _GUTTER if details else 0
    return views


def _whole_view(scene: Scene, y: float) -> Viewport:
    left, bottom, right, top = scene.box
    shrink = max(
        (right - left) / (_INNER - 2 * _PADDING), (top - bottom) / (_TALLEST - 2 * _PADDING)
    )
    scale = 1 / shrink if shrink else 1.0
    height = max(round((top - bottom) * scale) + 2 * _PADDING, _LOWEST)
    centre = complex(left + right, bottom + top) / 2
    return Viewport(complex(_MARGIN, y), complex(_INNER, height), centre, scale)


def _worth_showing(details: Sequence[Detail], whole: Viewport) -> list[Detail]:
    chosen: list[Detail] = []
    for detail in details:
        magnifies = _INNER / _MOST_DETAILS / detail.width >= _WORTH_MAGNIFYING * whole.scale
        is_new = all(abs(detail.centre - other.centre) > other.width / 3 for other in chosen)
        if magnifies and is_new:
            chosen.append(detail)
    return chosen[:_MOST_DETAILS]


def _frame(detail: Viewport, whole: Viewport, letter: str) -> str:
    """Return the frame that shows where a close-up lies in the whole."""
    size = detail.size * max(whole.scale / detail.scale, 18 / detail.size.real)
    corner = whole.pixel(detail.centre) - size / 2
    box = {"x": corner.real, "y": corner.imag, "width": size.real, "height": size.imag}
    frame = element("rect", "", fill="none", stroke=INK, stroke_width=0.9, **box)
    return frame + label(corner - 3 - 3j, letter, font_weight="bold", text_anchor="end")


def _legend(page: _Page, scene: Scene, views: Sequence[Viewport]) -> None:
    keys = {layer.name: _layer_key(layer) for layer in scene.layers}
    if scene.directed:
        keys["direction"] = arrow(11 + 0j, 1, scene.directed[-1][1])
    for mark in (mark for view in views for mark in shown_marks(view, scene)):
        if mark.name not in keys and mark.symbol != "number":
            keys[mark.name] = symbol(mark, 11 + 0j, 0.4 if mark.symbol == "cross" else 1.0)
    x, items = 0.0, []
    for name, key in keys.items():
        width = 28 + _LETTER * len(name) + 14
        if x + width > _INNER:
            x, page.y = 0.0, page.y + _LINE + 3
        where = f"translate({_MARGIN + x:.0f} {page.y + 8:.0f})"
        items.append(element("g", key + label(28 + 4.5j, name), transform=where))
        x += width
    page.parts.append(element("g", "\n".join(items), class_="legend"))
    page.y += _LINE


def _layer_key(layer: SvgPath) -> str:
    if layer.kind == "line":
        return element("path", "", d="M0 0H22", **layer_style(layer, 1.0))
    return element("rect", y=-6, width=22, height=12, fill=layer.colour, stroke=BORDER)


def _nested_parts(page: _Page, nest: NestedSheet, units: str) -> None:
    page.y += 6
    for name, copy, x, y, turn, size in part_rows(nest_entry(nest), units):
        _paragraph(page, f"{name}, copy {copy}: {size}, at X {x}, Y {y}, turned {turn}", INK)


def _warnings(page: _Page, result: PartResult) -> None:
    for number, warning in enumerate(result.warnings[:_MOST_NOTES], 1):
        page.y += 6
        badge = Marker("warning", "number", CAUTION, 0j, str(number))
        page.parts.append(symbol(badge, complex(_MARGIN - 4, page.y + 24)))
        _paragraph(page, warning.message, INK, indent=28)
    if len(result.warnings) > _MOST_NOTES:
        more = counted(len(result.warnings) - _MOST_NOTES, "more warning")
        page.y += 6
        page.write(f"and {more}; --report lists them all.", FAINT_INK, 28)


def _paragraph(page: _Page, text: str, colour: str, indent: float = 0) -> None:
    columns = int((_INNER - indent) / _LETTER)
    wrapper = textwrap.TextWrapper(columns, break_on_hyphens=False, max_lines=_MOST_NOTE_LINES)
    for line in wrapper.wrap(printable(text)):
        page.write(line, colour, indent)
