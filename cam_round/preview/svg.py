"""These functions write the SVG of the previews. They escape all text, so that it stays text."""

from __future__ import annotations

import html
import math
from collections.abc import Iterable
from typing import NamedTuple

from cam_round.geometry.segment import Segment
from cam_round.preview.picture import Playback
from cam_round.text import printable

INK, FAINT_INK, BORDER = "#1f2328", "#59636e", "#aab1b8"
LAYER_ID = "layer-"

_JOINED = 1e-5  # mm; a segment that starts this near the last one's end carries on its line
_FLAT = 1e-4  # mm; an arc that bows less is drawn straight, as renderers garble huge radii
_GREATEST_SWEEP = 2.1  # radians; near a half turn, ends and radius fix an SVG arc poorly


class Picture(NamedTuple):
    """A picture is SVG markup with its size in pixels."""

    width: int
    height: int
    body: str
    playback: Playback | None = None  # for a page, which also plays the program

    def document(self) -> str:
        """Return the text of an SVG file."""
        root = self._root(' xmlns="http://www.w3.org/2000/svg"', self.body)
        return f'<?xml version="1.0" encoding="UTF-8"?>\n{root}\n'

    def inline(self, name: str) -> str:
        """Return markup for an HTML page, with `name` in its ids to keep them unique there."""
        body = self.body
        for use in ('id="', 'href="#'):
            body = body.replace(use + LAYER_ID, f"{use}{name}-{LAYER_ID}")
        return self._root("", body)

    def _root(self, namespace: str, body: str) -> str:
        return (
            f'<svg{namespace} width="{self.width}" height="{self.height}" role="img" '
            f'viewBox="0 0 {self.width} {self.height}" font-size="13" '
            f'font-family="Helvetica, Arial, sans-serif">\n{body}\n</svg>'
        )


def escaped(text: object) -> str:
    """Return any text in a form that is safe as an element's content or a quoted attribute."""
    return html.escape(printable(text))


def element(name: str, content: str = "", **attributes: str | float) -> str:
    """Return an element whose content is markup. Underscores in attribute names become dashes."""
    pairs = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{_attribute(value)}"'
        for key, value in attributes.items()
    )
    return f"<{name}{pairs}>{content}</{name}>" if content else f"<{name}{pairs}/>"


def _attribute(value: str | float) -> str:
    return escaped(value) if isinstance(value, str) else f"{value:.6g}"


def label(at: complex, text: str, fill: str = INK, **attributes: str | float) -> str:
    """Return a text element at a place in pixels. The text is escaped."""
    return element("text", escaped(text), x=at.real, y=at.imag, fill=fill, **attributes)


def translation(to: complex) -> str:
    """Return the transform that moves an element to a place on the page."""
    return f"translate({to.real:.1f} {to.imag:.1f})"


def segments_data(segments: Iterable[Segment], origin: complex) -> str:
    """Return path data in millimetres from an origin, with y upward."""
    words = []
    pen = complex(math.inf)
    for whole in segments:
        if abs(whole.start - pen) > _JOINED:
            words.append("M" + _pair(whole.start - origin))
        if abs(whole.curvature) * whole.length**2 < 8 * _FLAT:
            words.append("L" + _pair(whole.end - origin))
        else:
            arc = f"A{whole.radius:.4f} {whole.radius:.4f} 0 0 {int(whole.curvature > 0)} "
            words += [arc + _pair(piece.end - origin) for piece in whole.split(_GREATEST_SWEEP)]
        pen = whole.end
    return "".join(words)


def lines_data(lines: Iterable[Iterable[complex]], origin: complex) -> str:
    """Return path data for polylines, in the coordinates of `segments_data`."""
    return "".join("M" + " ".join(_pair(point - origin) for point in line) for line in lines)


def _pair(point: complex) -> str:
    return f"{round(point.real, 4):.10g},{round(point.imag, 4):.10g}"
