"""Small pieces of the HTML page. What is called text is escaped here; markup is not."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from cam_round.preview.svg import escaped


def table(name: str, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A table of the class `name`, whose headings and cells are text."""
    return table_of_markup(name, headings, ([escaped(cell) for cell in row] for row in rows))


def table_of_markup(name: str, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """As `table`, but the cells are markup. It scrolls sideways on a narrow screen."""
    head = "".join(f"<th>{escaped(heading)}</th>" for heading in headings)
    body = "\n".join("<tr>" + "".join(f"<td>{x}</td>" for x in row) + "</tr>" for row in rows)
    return (
        f'<div class="scroll"><table class="{name}"><thead><tr>{head}</tr></thead>\n'
        f"<tbody>{body}</tbody></table></div>"
    )


def definitions(pairs: Iterable[tuple[str, str]]) -> str:
    """A list of terms and their values, both text."""
    items = (f"<dt>{escaped(term)}</dt><dd>{escaped(value)}</dd>" for term, value in pairs)
    return f"<dl>{''.join(items)}</dl>"
