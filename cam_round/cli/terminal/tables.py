"""Lay out a table in a given width, without ever breaking a name."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from cam_round.text import printable

Tone = Literal["plain", "good", "warning", "bad"]
_GAP = "  "
_VALUE_WIDTH = 64  # The labels and a closing comma take the rest of 80 columns.


class Row(NamedTuple):
    """A row holds its cells and a tone, which is the colour that a terminal gives its result."""

    cells: Sequence[str]
    tone: Tone = "plain"


class Line(NamedTuple):
    """This is one printed line. Its tone applies to the characters in `tone_span`."""

    text: str
    tone: Tone = "plain"
    tone_span: tuple[int, int] = (0, 0)


def list_rows(label: str, items: Iterable[str], tone: Tone = "plain") -> Iterator[Row]:
    """Yield a label with a list of items, separated by commas, in as many rows as it needs."""
    lines: list[str] = []
    for item in filter(None, items):
        if lines and len(f"{lines[-1]}, {item}") <= _VALUE_WIDTH:
            lines[-1] += f", {item}"
        else:
            lines.append(item)
    for number, line in enumerate(lines, 1):
        yield Row((label if number == 1 else "", line + "," * (number < len(lines))), tone)


def table_lines(
    headings: Sequence[str], rows: Sequence[Row], width: int, ends_in_files: bool = False
) -> Iterator[Line]:
    """Yield the lines of a table. The first column holds names, and the second takes the tone.

    If the table is too wide, a last column of files goes below its rows. Then a long name goes
    above its figures, and then columns are left off from the right.
    """
    table = [[printable(cell) for cell in row.cells] for row in (Row(headings), *rows)]
    widths = [max(map(_text_width, column)) for column in zip(*table, strict=True)]

    def width_for_names() -> int:
        return width - sum(size + len(_GAP) for size in widths[1:])

    files_below = ends_in_files and widths[0] > width_for_names()
    if files_below:
        widths.pop()
    while len(widths) > 2 and width_for_names() < len(headings[0]):
        widths.pop()
    name_limit = max(width_for_names(), len(headings[0]))
    widths[0] = max(size for cells in table if (size := _text_width(cells[0])) <= name_limit)
    for (name, *figures), row in zip(table, (None, *rows), strict=True):
        is_long = _text_width(name) > widths[0]
        if is_long:
            yield Line(name)
        cells = zip(("" if is_long else name, *figures), widths, strict=False)
        padded = [cell + " " * (size - _text_width(cell)) for cell, size in cells]
        start = len(padded[0] + _GAP)
        tone = row.tone if row else "plain"
        yield Line(_GAP.join(padded).rstrip(), tone, (start, start + len(figures[0])))
        if row and files_below and figures[-1]:
            yield from _file_lines(figures[-1], width)


def width_of(table: Sequence[Sequence[str]]) -> int:
    """Return how many terminal columns the rows need, with nothing moved or left off."""
    widths = [
        max(_text_width(printable(cell)) for cell in column) for column in zip(*table, strict=True)
    ]
    return sum(widths) + len(_GAP) * (len(widths) - 1)


def _file_lines(names: str, width: int) -> Iterator[Line]:
    line = f"  -> {names}"
    lines = [line] if _text_width(line) <= width else line.replace(", ", ",\n     ").split("\n")
    return map(Line, lines)


def _text_width(text: str) -> int:
    """Return the terminal columns that text fills.

    A combining accent takes none, and a Chinese character takes two.
    """
    shown = (character for character in text if not unicodedata.combining(character))
    return sum(1 + (unicodedata.east_asian_width(character) in "WF") for character in shown)
