"""Print to a terminal, with colour and a progress bar. No text is ever read as markup."""

from __future__ import annotations

import contextlib
import os
import time
from collections.abc import Iterator, Sequence

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Column, Table
from rich.text import Text

from cam_round.cli.terminal.console import Log
from cam_round.cli.terminal.tables import Row, Tone, table_lines
from cam_round.text import printable

_STYLES = {"plain": "", "good": "green", "warning": "yellow", "bad": "red"}
_SECONDS_BETWEEN_REDRAWS = 0.2


class Screen(Log):
    """This log is for a terminal, and prints through rich."""

    def __init__(self) -> None:
        plain = bool(os.environ.get("NO_COLOR"))  # rich by itself would keep bold and dim.
        self._console = Console(stderr=True, color_system=None if plain else "auto")
        self._bar = Progress(
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            TimeElapsedColumn(),
            console=self._console,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
            disable=not self._console.is_interactive,
        )
        self._task = self._bar.add_task("starting")

    def message(self, label: str, text: str, tone: Tone = "plain") -> None:
        """Print one line, with its label in colour."""
        line = Text.assemble((f"{label}: ", f"bold {_STYLES[tone]}"), printable(text))
        self._console.print(line)

    def summary(self, title: str, rows: Sequence[Row]) -> None:
        """Print labels and values, wrapped to the terminal."""
        self._console.print(Text(printable(title), "bold"), soft_wrap=True)
        labels = Column(style="cyan", no_wrap=True)
        grid = Table(
            labels, Column(overflow="fold"), box=None, show_header=False, padding=(0, 0, 0, 2)
        )
        for (label, value), tone in rows:
            text = _text(value, tone)
            text.highlight_words(["(default)"], "dim")
            grid.add_row(_text(label), text)
        self._console.print(grid)

    def table(
        self, headings: Sequence[str], rows: Sequence[Row], ends_in_files: bool = False
    ) -> None:
        """Print rows under their headings, with each result in colour."""
        self._console.line()
        lines = table_lines(headings, rows, self._console.width, ends_in_files)
        for number, line in enumerate(lines):
            text = Text(line.text, "" if number else "bold")
            text.stylize(_STYLES[line.tone], *line.tone_span)
            self._console.print(text, soft_wrap=True)
        self._console.line()

    @contextlib.contextmanager
    def progress(self, total: int, animated: bool) -> Iterator[None]:
        """Show a bar of `total` steps until the block ends."""
        # Animation runs in a thread, so it must be off while workers are forked.
        self._bar.live.auto_refresh = animated
        self._bar.update(self._task, total=total)
        with self._bar:
            yield

    def stage(self, name: str, done: int) -> None:
        """Name the stage on the bar."""
        self._bar.update(self._task, description=name, completed=done, refresh=True)

    def long_step(self, text: str, done: int, total: int) -> None:
        """Put the step on the bar, which is redrawn a few times a second."""
        now = time.monotonic()
        if self._last_shown is None or now - self._last_shown >= _SECONDS_BETWEEN_REDRAWS:
            self._last_shown = now
            self._bar.update(self._task, description=text, completed=done, total=total)
            self._bar.refresh()

    def part_done(self, text: str, done: int, total: int) -> None:
        """Count the part on the bar."""
        self._bar.update(self._task, description=f"{done}/{total} parts", completed=done)

    def tick(self) -> None:
        """Redraw the bar."""
        self._bar.refresh()


def _text(text: str, tone: Tone = "plain") -> Text:
    return Text(printable(text), _STYLES[tone])
