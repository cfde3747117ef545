"""Laying out a table in a given width without ever breaking a name."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from cam_round.text import printable

Tone = Literal["plain", "good", "warning", "bad"]
_GAP = "  "


class Row(NamedTuple):
    """One row of a table."""

    cells: Sequence[str]
    tone: Tone = "plain"


class Line(NamedTuple):
    """One printed line. The tone is that of the characters from `toned[0]` to `toned[1]`."""

    text: str
    tone: Tone = "plain"
    toned: tuple[int, int] = (0, 0)


def table_lines(
    headings: Sequence[str], rows: Sequence[Row], width: int, ends_in_files: bool = False
) -> Iterator[Line]:
    """The first column holds names, and the second takes each row's tone.

    Where room is short, a last column of files goes below its rows, then a long name goes above
    its figures, and then columns are left off from the right.
    """
    table = [[printable(cell) for cell in row.cells] for row in (Row(headings), *rows)]
    widths = [max(map(_columns, column)) for column in zip(*table, strict=True)]

    def room_for_names() -> int:
        return width - sum(each + len(_GAP) for each in widths[1:])

    files_below = ends_in_files and widths[0] > room_for_names()
    if files_below:
        widths.pop()
    while len(widths) > 2 and room_for_names() < len(headings[0]):
        widths.pop()
    room = max(room_for_names(), len(headings[0]))
    widths[0] = max(size for cells in table if (size := _columns(cells[0])) <= room)
    for (name, *figures), row in zip(table, (None, *rows), strict=True):
        is_long = _columns(name) > widths[0]
        if is_long:
            yield Line(name)
        cells = zip(("" if is_long else name, *figures), widths, strict=False)
        padded = [cell + " " * (size - _columns(cell)) for cell, size in cells]
        start = len(padded[0] + _GAP)
        tone = row.tone if row else "plain"
        yield Line(_GAP.join(padded).rstrip(), tone, (start, start + len(figures[0])))
        if row and files_below and figures[-1]:
            yield from _files(figures[-1], width)


def width_of(table: Sequence[Sequence[str]]) -> int:
    """The columns that these rows of cells take, with nothing moved or left off."""
    widths = [max(_columns(printable(x)) for x in column) for column in zip(*table, strict=True)]
    return sum(widths) + len(_GAP) * (len(widths) - 1)


def _files(names: str, width: int) -> Iterator[Line]:
    line = f"  -> {names}"
    lines = [line] if _columns(line) <= width else line.replace(", ", ",\n     ").split("\n")
    return map(Line, lines)


def _columns(text: str) -> int:
    """An accent takes none, and a Chinese character two."""
    shown = (each for each in text if not unicodedata.combining(each))
    return sum(1 + (unicodedata.east_asian_width(each) in "WF") for each in shown)
