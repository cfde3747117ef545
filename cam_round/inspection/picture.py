"""This module draws a drawing's layers in colours, with a legend."""

from __future__ import annotations

import colorsys
import textwrap
from collections.abc import Iterator, Sequence

from cam_round.drawing.layers import is_remark
from cam_round.drawing.shapes import sides_of
from cam_round.geometry.segment import Box
from cam_round.inspection.describe import contents_of, size_of
from cam_round.inspection.survey import LayerFacts, Survey
from cam_round.preview.svg import FAINT_INK, INK, Picture, element, escaped, label, segments_data

# All in pixels.
_WIDTH, _MARGIN, _TOP, _ROW = 1000, 20, 56, 20
_TALLEST, _LOWEST = 720, 200
_COLUMNS = 140  # characters of a message on one line
_COLOURS = ("#0b4fc0", "#d1495b", "#0d7a38", "#b36200", "#8e24aa", "#008b94", "#7a5230", "#c4007a")
_ALARM = "#e0301e"
_GOLDEN = 0.381966  # of a turn, which keeps hues apart


def layers_picture(survey: Survey) -> Picture:
    """Draw the layers, with open lines dashed and points as crosses.

    A ring marks the place for which a cut would be refused.
    """
    drawn = [layer for layer in survey.layers if not _is_faint(layer)]
    colours = {layer.name: _colour(index) for index, layer in enumerate(drawn)}
    parts = [
        label(_MARGIN + 24j, survey.path.name, font_size=16, font_weight="bold"),
        label(_MARGIN + 44j, f"{size_of(survey)}, read in {survey.units.name}", FAINT_INK),
    ]
    y = float(_TOP)
    if survey.box:
        markup, height = _view(survey, survey.box, colours)
        parts.append(markup)
        y += height
    for layer in survey.layers:
        y += _ROW
        colour = colours.get(layer.name, FAINT_INK)
        parts.append(element("rect", x=_MARGIN, y=y - 8, width=24, height=6, fill=colour))
        by_layer = "hidden" if layer.hidden else f"--by-layer: {layer.by_layer}"
        name = element("tspan", escaped(layer.name), font_weight="bold")
        facts = escaped(f"  {contents_of(layer)}; {by_layer}")
        parts.append(element("text", name + facts, x=_MARGIN + 32, y=y, fill=INK))
    y += _ROW / 2
    for line, colour in _messages(survey):
        y += _ROW
        parts.append(label(complex(_MARGIN, y), line, colour))
    ground = element("rect", width="100%", height="100%", fill="#fff")
    return Picture(_WIDTH, round(y + _MARGIN), "\n".join([ground, *parts]))


def page_of(pictures: Sequence[Picture]) -> str:
    """Return one HTML page that shows all the pictures."""
    body = "\n".join(picture.inline(str(index)) for index, picture in enumerate(pictures))
    return (
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n<title>Layers</title>\n'
        f"<style>svg {{ display: block; max-width: 100%; height: auto }}</style>\n{body}\n</html>\n"
    )


def _view(survey: Survey, box: Box, colours: dict[str, str]) -> tuple[str, float]:
    width, height = (max(side, 1e-3) for side in sides_of(box))
    scale = min((_WIDTH - 4 * _MARGIN) / width, _TALLEST / height)
    tall = max(height * scale + 2 * _MARGIN, _LOWEST)
    centre = complex(box[0] + box[2], box[1] + box[3]) / 2
    shapes = []
    for layer in sorted(survey.layers, key=lambda layer: not _is_faint(layer)):
        colour, pixel = colours.get(layer.name, FAINT_INK), 1 / scale
        loops, lines = (
            segments_data((segment for path in paths for segment in path), centre)
            for paths in (layer.loops, layer.lines)
        )
        arm = 3 * pixel
        crosses = "".join(
            f"M{at.real - arm:.6g},{at.imag:.6g}h{2 * arm:.6g}m{-arm:.6g},{-arm:.6g}v{2 * arm:.6g}"
            for at in (point - centre for point in layer.points)
        )
        content = element("title", escaped(layer.name)) + element("path", d=loops + crosses)
        content += element("path", d=lines, stroke_dasharray=f"{6 * pixel:.4g} {3 * pixel:.4g}")
        thickness = pixel * (0.7 if _is_faint(layer) else 1.3)
        shapes.append(element("g", content, stroke=colour, stroke_width=thickness))
    if survey.refusal and survey.refusal.position is not None:
        at = survey.refusal.position - centre
        ring = {"r": 15 / scale, "stroke_width": 2.5 / scale}
        shapes.append(element("circle", "", cx=at.real, cy=at.imag, stroke=_ALARM, **ring))
    matrix = f"matrix({scale:.10g} 0 0 {-scale:.10g} {_WIDTH / 2:g} {_TOP + tall / 2:.1f})"
    return element("g", "\n".join(shapes), fill="none", transform=matrix), tall


def _messages(survey: Survey) -> Iterator[tuple[str, str]]:
    texts = [(f"Refused: {survey.refusal.message}", _ALARM)] if survey.refusal else []
    texts += [(f"Warning: {warning.message}", INK) for warning in survey.warnings]
    return (
        (line, colour)
        for text, colour in texts
        for line in textwrap.wrap(text, _COLUMNS, break_on_hyphens=False)
    )


def _is_faint(layer: LayerFacts) -> bool:
    return layer.hidden or is_remark(layer.name)


def _colour(index: int) -> str:
    if index < len(_COLOURS):
        return _COLOURS[index]
    shares = colorsys.hls_to_rgb(index * _GOLDEN % 1, 0.45, 0.7)
    return "#" + "".join(f"{round(255 * share):02x}" for share in shares)
