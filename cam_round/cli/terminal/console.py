"""Print messages as plain lines on stderr. In a file they are never wrapped, so grep works."""

from __future__ import annotations

import contextlib
import os
import shutil
import sys
import textwrap
import time
from collections.abc import Iterator, Sequence

from cam_round.cli.terminal.tables import Row, Tone, table_lines
from cam_round.text import printable

WIDTH = 80  # A plain log's tables are fitted to this many columns.
_LABEL_WIDTH = 11  # at least, so that the summaries of different jobs line up
_SECONDS_BETWEEN_LINES = 5.0  # of a long step's progress


class Log:
    """The log prints to stderr, with control characters spelt out."""

    _last_shown: float | None = None  # when a long step began, or last showed its progress

    def error(self, text: str, code: str) -> None:
        """Print a refusal, "error: text [code]"."""
        self.message("error", f"{text} [{code}]", "bad")

    def message(self, label: str, text: str, tone: Tone = "plain") -> None:
        """Print one line, "label: text". On a terminal, it is wrapped between words."""
        line = f"{label}: {printable(text)}"
        if sys.stderr is not None and sys.stderr.isatty():
            width = shutil.get_terminal_size().columns
            line = textwrap.fill(line, width, break_long_words=False, break_on_hyphens=False)
        self._write(line)

    def summary(self, title: str, rows: Sequence[Row]) -> None:
        """Print a title, and under it rows that each hold a label and a value."""
        self._write(printable(title))
        width = max(_LABEL_WIDTH, *(len(row.cells[0]) for row in rows))
        for (label, value), _ in rows:
            self._write(f"  {label:{width}}  {printable(value)}".rstrip())

    def table(
        self, headings: Sequence[str], rows: Sequence[Row], ends_in_files: bool = False
    ) -> None:
        """Print rows in columns under their headings, as `table_lines` lays them out."""
        lines = table_lines(headings, rows, WIDTH, ends_in_files)
        for text in ("", *(line.text for line in lines), ""):
            self._write(text)

    @contextlib.contextmanager
    def progress(self, total: int, animated: bool) -> Iterator[None]:
        """Show a progress bar of `total` steps until the block ends. A plain log has no bar.

        An animated bar redraws itself. Any other is redrawn by `tick`.
        """
        yield

    def stage(self, name: str, done: int) -> None:
        """Show which stage a single part has reached, after `done` others, if there is a bar."""

    def long_step(self, text: str, done: int, total: int) -> None:
        """Show how far a long step has come. A plain log gets a line every few seconds."""
        now = time.monotonic()
        if self._last_shown is None:
            self._last_shown = now
        elif now - self._last_shown >= _SECONDS_BETWEEN_LINES:
            self._last_shown = now
            self.message("working", text)

    def part_done(self, text: str, done: int, total: int) -> None:
        """Show that one more part of a batch has finished."""
        self._write(f"[{done}/{total}] {printable(text)}")

    def tick(self) -> None:
        """Redraw the progress bar, if there is one."""

    def _write(self, line: str) -> None:
        if sys.stderr is None:
            return
        try:
            print(line, file=sys.stderr, flush=True)
        except OSError:  # No one is listening, which is no reason to stop the work.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())
