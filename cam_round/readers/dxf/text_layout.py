"""This module places the glyphs of one TEXT or MTEXT record, in its block's coordinates."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from cam_round.readers.contours import Affine, Contour, placed_contours
from cam_round.readers.dxf.coordinates import Axes, Vec3
from cam_round.readers.dxf.fields import BadEntityError, Fields
from cam_round.readers.dxf.library import (
    MTextContext,
    MTextParser,
    TokenType,
    caret_decode,
    plain_text,
)
from cam_round.readers.lettering.fonts import set_line
from cam_round.readers.lettering.glyphs import Font

_ALIGNED, _MIDDLE, _FIT = 3, 4, 5  # TEXT's horizontal alignments after left, centre and right
_BACKWARD, _UPSIDE_DOWN = 2, 4  # TEXT's generation flags
_LINE_PITCH = 5 / 3  # of the height of capitals, as CAD programs space MTEXT
_PARAGRAPH_SHARES = {1: 0.0, 2: 1.0, 3: 0.5}  # of the spare width that lies left of a line
_JUSTIFIED = (4, 5)


class SetText(NamedTuple):
    """These are the glyphs of a text, in a plane that `plane` places in the block."""

    glyphs: list[tuple[Contour, ...]]
    plane: Axes
    ignored: set[str]  # formatting that is not cut as CAD shows it


def set_text(kind: str, fields: Fields, font: Font, decode: Callable[[str], str]) -> SetText:
    """Return the glyphs of a record, or raise BadEntityError if it is damaged."""
    if (height := fields.number(40)) <= 0:
        raise BadEntityError("has no height")
    if kind == "MTEXT":
        return _mtext(fields, font, decode(raw_text(kind, fields)), height)
    return _one_line(kind, fields, font, decode(raw_text(kind, fields)), height)


def raw_text(kind: str, fields: Fields) -> str:
    """Return a record's characters, with their formatting codes and not yet decoded."""
    start = [str(value) for code, value in fields.tags if code == 3 and kind == "MTEXT"]
    return "".join([*start, next((str(value) for code, value in fields.tags if code == 1), "")])


def _letter_axes(font: Font, height: float, width_factor: float, oblique: float) -> Affine:
    size = height / font.cap_height
    return Affine(size * width_factor, size * complex(math.tan(math.radians(oblique)), 1))


def _one_line(kind: str, fields: Fields, font: Font, text: str, height: float) -> SetText:
    ignored = (
        {"lines under or over letters"}
        if any(code in text.lower() for code in ("%%u", "%%o", "%%k"))
        else set()
    )
    if 101 in fields.last:
        ignored.add("the lines of an attribute that has several")
    glyphs, advance = set_line(font, plain_text(text))
    axes = _letter_axes(font, height, fields.number(41, 1.0) or 1.0, fields.number(51, 0.0))
    width = advance * axes.x.real
    across, up = fields.integer(72), fields.integer(73 if kind == "TEXT" else 74)
    first = fields.point(10)
    second = fields.point(11) if 11 in fields.last else first
    direction = cmath.rect(1, math.radians(fields.number(50, 0.0)))
    stretch, start, anchor = 1 + 1j, 0j, second if across or up else first
    if across in (_ALIGNED, _FIT):
        anchor = first
        if (span := complex(second.x - first.x, second.y - first.y)) and width:
            direction, factor = span / abs(span), abs(span) / abs(width)
            stretch = complex(factor, factor if across == _ALIGNED else 1)
    elif across == _MIDDLE:
        start = -complex(width, height) / 2
    else:
        rises = {1: font.descent / font.cap_height, 2: -0.5, 3: -1.0}
        start = complex(-width * {1: 0.5, 2: 1.0}.get(across, 0.0), height * rises.get(up, 0.0))
    flags = fields.integer(71)
    x = direction * stretch.real * (-1 if flags & _BACKWARD else 1)
    y = direction * 1j * stretch.imag * (-1 if flags & _UPSIDE_DOWN else 1)
    matrix = Affine(x, y, complex(anchor.x, anchor.y)).after(axes._replace(origin=start))
    plane = fields.plane() or Axes()
    return SetText(
        [placed_contours(glyph, matrix) for glyph in glyphs],
        Axes(plane.ux, plane.uy, plane.uz, plane.uz * anchor.z),
        ignored,
    )


class _Word(NamedTuple):
    """This is a run of letters in one format, or a space."""

    glyphs: list[tuple[Contour, ...]]
    width: float
    height: float
    is_break: bool  # A line may end here.


@dataclass
class _TextLine:
    words: list[_Word] = field(default_factory=list)
    alignment: int = 0  # as the paragraph gives it; 0 follows the attachment point
    empty_height: float = 0.0

    @property
    def width(self) -> float:
        return sum(word.width for word in self.words)

    @property
    def height(self) -> float:
        return max((word.height for word in self.words), default=self.empty_height)


def _mtext(fields: Fields, font: Font, text: str, height: float) -> SetText:
    ignored = (
        {"columns"} if 101 in fields.last or "ACAD_MTEXT_COLUMN" in str(fields.tags) else set()
    )
    box_width = fields.number(41, 0.0)
    lines = [
        line
        for paragraph in _paragraphs(text, font, height, ignored)
        for line in _wrapped(paragraph, box_width)
    ]
    row, column = divmod(min(max(fields.integer(71), 1), 9) - 1, 3)
    box_width = box_width or max(line.width for line in lines)
    pitch = _LINE_PITCH * (fields.number(44, 1.0) or 1.0)
    baselines = [-lines[0].height]
    for line in lines[1:]:
        baselines.append(baselines[-1] - pitch * line.height)
    glyphs: list[tuple[Contour, ...]] = []
    for line, baseline in zip(lines, baselines, strict=True):
        share = _PARAGRAPH_SHARES.get(line.alignment, column / 2)
        x = (box_width - line.width) * share - box_width * column / 2
        for word in line.words:
            shift = Affine(origin=complex(x, baseline - baselines[-1] * row / 2))
            glyphs += (placed_contours(glyph, shift) for glyph in word.glyphs)
            x += word.width
    plane = fields.plane() or Axes()
    along = fields.vector(11)
    if not along.magnitude:
        along = plane.transform_direction(Vec3.from_degrees(fields.number(50, 0.0)))
    along = along.normalize()
    matrix = Axes(along, plane.uz.cross(along), plane.uz, fields.point(10))
    return SetText(glyphs, matrix, ignored)


def _paragraphs(text: str, font: Font, height: float, ignored: set[str]) -> Iterator[_TextLine]:
    """Yield each paragraph as one line, and add the formatting that it loses to `ignored`."""
    start = MTextContext()
    start.cap_height = height
    line = _TextLine(empty_height=height)
    for token in MTextParser(caret_decode(text), start):
        style, letters = token.ctx, " "
        if token.type in (TokenType.NEW_PARAGRAPH, TokenType.NEW_COLUMN):
            yield line
            line = _TextLine(empty_height=style.cap_height)
            continue
        if token.type == TokenType.WORD:
            letters = token.data
        elif token.type == TokenType.STACK:
            letters = "/".join(filter(None, token.data[:2]))
            letters = f" {letters}" if line.words and not line.words[-1].is_break else letters
        losses = {
            "stacked fractions": token.type == TokenType.STACK,
            "tab stops": token.type == TokenType.TABULATOR,
            "lines under or over letters": style.has_any_stroke,
            "letter spacing": style.char_tracking_factor != 1,
            "justified lines": style.paragraph.align in _JUSTIFIED,
            "indents": style.paragraph.indent or style.paragraph.left or style.paragraph.right,
        }
        ignored.update(loss for loss, applies in losses.items() if applies)
        glyphs, advance = set_line(font, letters)
        axes = _letter_axes(font, style.cap_height, style.width_factor, style.oblique)
        glyphs = [placed_contours(glyph, axes) for glyph in glyphs]
        is_break = token.type in (TokenType.SPACE, TokenType.TABULATOR)
        line.words.append(_Word(glyphs, advance * axes.x.real, style.cap_height, is_break))
        line.alignment = style.paragraph.align
    yield line


def _wrapped(paragraph: _TextLine, box_width: float) -> Iterator[_TextLine]:
    """Yield the lines of a paragraph, broken at spaces to fit a width. A width of 0 is no limit."""
    words, start = paragraph.words, 0
    while True:
        stop, width, last_break = len(words), 0.0, None
        for index in range(start, len(words)):
            width += words[index].width
            if words[index].is_break:
                last_break = index
            elif 0 < box_width < width and last_break:
                stop = last_break
                break
        kept = words[start:stop]
        while kept and kept[-1].is_break:
            kept.pop()
        yield _TextLine(kept, paragraph.alignment, paragraph.empty_height)
        if stop == len(words):
            return
        start = stop + 1
