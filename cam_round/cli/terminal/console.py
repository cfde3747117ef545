"""Messages as plain lines on stderr: never wrapped, never coloured, fit for grep."""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from cam_round.text import printable

Tone = Literal["plain", "good", "warning", "bad"]


class Row(NamedTuple):
    """One line of a table."""

    cells: Sequence[str]
    tone: Tone = "plain"


class Log:
    """Prints to stderr, with control characters spelt out."""

    def error(self, text: str) -> None:
        """Print a line that opens with "error:"."""
        self.message("error", text, "bad")

    def message(self, label: str, text: str, tone: Tone = "plain") -> None:
        """Print one line, "label: text"."""
        self._write(f"{label}: {printable(text)}")

    def summary(self, title: str, rows: Sequence[Row]) -> None:
        """Rows of a label and a value."""
        self._write(printable(title))
        self._columns([["", *row.cells] for row in rows])

    def table(self, headings: Sequence[str], rows: Sequence[Row]) -> None:
        """Print rows in columns under their headings."""
        self._write("")
        self._columns([headings, *(row.cells for row in rows)])

    @contextlib.contextmanager
    def progress(self, total: int, animated: bool) -> Iterator[None]:
        """A log has no bar. An animated one moves by itself, between calls of `tick`."""
        yield

    def stage(self, name: str, done: int) -> None:
        """The one part of this call has got this far."""

    def part_done(self, text: str, done: int, total: int) -> None:
        """One more part of a batch has finished."""
        self._write(f"[{done}/{total}] {printable(text)}")

    def tick(self) -> None:
        """Time has passed."""

    def _columns(self, rows: Sequence[Sequence[str]]) -> None:
        cells = [[printable(cell) for cell in row] for row in rows]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        for row in cells:
            self._write("  ".join(map(str.ljust, row, widths)).rstrip())

    def _write(self, line: str) -> None:
        if sys.stderr is None:
            return
        try:
            print(line, file=sys.stderr, flush=True)
        except OSError:  # no one is listening, which is no reason to stop the work
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())
