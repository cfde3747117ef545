"""Rewrite the tables in docs/options.md from the options' declarations."""

from __future__ import annotations

from pathlib import Path

from cam_round.cli.help import help_sections

PAGE = Path(__file__).parents[1] / "docs" / "options.md"
_AFTER_THE_TABLES = "## Limits\n"


def with_current_tables(page: str) -> str:
    """Return the page with all its tables of options, which end at "Limits", made anew."""
    sections = help_sections()
    lines = []
    for title, rows in sections.items():
        lines += [f"## {title}", "", "| Option | Default | Meaning |", "|---|---|---|"]
        for usage, meaning, default in rows:
            cells = (cell.replace("|", "\\|") for cell in (f"`{usage}`", default, meaning))
            lines.append(f"| {' | '.join(cells)} |")
        lines.append("")
    start, end = page.index(f"{lines[0]}\n"), page.index(_AFTER_THE_TABLES)
    return page[:start] + "\n".join(lines) + "\n" + page[end:]


if __name__ == "__main__":
    PAGE.write_text(with_current_tables(PAGE.read_text("utf-8")), "utf-8")
