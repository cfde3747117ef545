"""One HTML page for a whole batch. It needs no other file, no network and no script."""

from __future__ import annotations

from collections.abc import Sequence

from cam_round.preview.svg import Picture, escaped
from cam_round.report.batch_table import HEADINGS, overview_row, result_of, tone_of, totals
from cam_round.report.entries import Json
from cam_round.text import counted

_MOST_OPEN = 12  # warnings; a longer list is folded away
_HEAD = """\
<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #1f2328; background: #f4f5f7;
  max-width: 1000px; margin: 0 auto; padding: 12px 16px 48px; overflow-wrap: anywhere }
h1 { font-size: 24px }
h2 { font-size: 15px; margin: 0; padding: 10px 24px; border-bottom: 1px solid #d8dce0;
  display: flex; gap: 4px 16px; flex-wrap: wrap }
h2 a { margin-left: auto; font-weight: normal }
a { color: #0b4fc0 }
.sheet, section { background: #fff; border: 1px solid #d8dce0; border-radius: 6px; margin: 20px 0 }
.sheet { overflow-x: auto }
table { border-collapse: collapse; width: 100%; min-width: 640px }
th, td { text-align: left; vertical-align: top; padding: 6px 12px }
td { border-top: 1px solid #e6e9ec }
th, td:nth-child(3), td:nth-child(4) { white-space: nowrap }
td:nth-child(2) { overflow-wrap: normal }
section > svg { display: block; width: 100%; height: auto }
section > p, details { margin: 12px 24px }
code { color: #59636e }
.good { color: #0d7a38 } .warning { color: #9a5400 } .bad { color: #c62412 }
@media print { section { break-inside: avoid } h2 a { display: none } }
</style>"""


def page_bytes(parts: Sequence[Json], pictures: Sequence[Picture | None]) -> bytes:
    """The page in UTF-8, from the report entry and the picture, if any, of each part."""
    title = escaped(f"camround: {totals(parts)}")
    headings = "".join(f"<th>{heading}</th>" for heading in HEADINGS)
    names = [f"part-{number}" for number in range(1, len(parts) + 1)]
    lines = [
        _HEAD,
        f'<title>{title}</title>\n</head>\n<body>\n<h1 id="parts">{title}</h1>',
        f'<div class="sheet"><table>\n<thead><tr>{headings}</tr></thead>\n<tbody>',
        *map(_row, names, parts),
        "</tbody>\n</table></div>",
        *map(_section, names, parts, pictures),
        "</body>\n</html>\n",
    ]
    return "\n".join(lines).encode()


def _row(name: str, part: Json) -> str:
    path, result, *others = map(escaped, overview_row(part))
    cells = "".join(f"<td>{cell}</td>" for cell in others)
    link = f'<a href="#{name}">{path}</a>'
    return f'<tr><td>{link}</td><td class="{tone_of(part)}">{result}</td>{cells}</tr>'


def _section(name: str, part: Json, picture: Picture | None) -> str:
    result = f'<span class="{tone_of(part)}">{escaped(result_of(part))}</span>'
    lines = [
        f'<section id="{name}">',
        f'<h2><span>{escaped(part["input"])}</span> {result} <a href="#parts">All parts</a></h2>',
    ]
    problems = [part["error"]] if part["error"] else part["failed_gates"]
    lines += [f'<p class="bad">{_message(problem)}</p>' for problem in problems]
    if picture:
        lines.append(picture.inline(name))
    if warnings := part["warnings"]:
        items = "".join(f"<li>{_message(warning)}</li>" for warning in warnings)
        lines.append(
            f"<details{' open' * (len(warnings) <= _MOST_OPEN)}>"
            f"<summary>{counted(len(warnings), 'warning')}</summary><ol>{items}</ol></details>"
        )
    return "\n".join([*lines, "</section>"])


def _message(message: Json) -> str:
    return f"{escaped(message['message'])} <code>{escaped(message['code'])}</code>"
