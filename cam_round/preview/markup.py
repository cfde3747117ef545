"""These functions build small pieces of the HTML page. They escape text, but not markup."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from cam_round.preview.svg import escaped


def table(name: str, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Return a table of the class `name`, whose headings and cells are text."""
    return table_of_markup(name, headings, ([escaped(cell) for cell in row] for row in rows))


def table_of_markup(name: str, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Return a table whose cells are markup. It scrolls sideways on a narrow screen."""
    head = "".join(f"<th>{escaped(heading)}</th>" for heading in headings)
    body = "\n".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in rows)
    return (
        f'<div class="scroll"><table class="{name}"><thead><tr>{head}</tr></thead>\n'
        f"<tbody>{body}</tbody></table></div>"
    )


def definitions(pairs: Iterable[tuple[str, str]]) -> str:
    """Return a list of terms and their values, which are both text."""
    items = (f"<dt>{escaped(term)}</dt><dd>{escaped(value)}</dd>" for term, value in pairs)
    return f"<dl>{''.join(items)}</dl>"
