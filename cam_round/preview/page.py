"""The HTML page shows a part or a batch. It needs no other file and no network."""

from __future__ import annotations

import base64
import hashlib
import json
from collections.abc import Iterator, Sequence
from importlib.resources import files
from pathlib import PurePath

from cam_round.preview.markup import table_of_markup
from cam_round.preview.picture import Playback
from cam_round.preview.setup_sheet import setup_sheet
from cam_round.preview.svg import Picture, escaped
from cam_round.report.batch_table import (
    PAGE_HEADINGS,
    name_of,
    page_row,
    result_of,
    tone_of,
    totals,
)
from cam_round.report.entries import Json
from cam_round.text import counted, printable

_MOST_OPEN = 12  # messages of one kind; a longer list is folded away
_STYLES = ("page.css", "viewer.css", "media.css")
_MODULES = (
    *("program", "raster", "stock", "colours", "overlay", "camera", "panel"),
    *("shaders", "meshes", "renderer", "solid", "viewer", "page"),
)


def page_bytes(parts: Sequence[Json], pictures: Sequence[Picture | None]) -> bytes:
    """Return the page in UTF-8, given each part's report entry and its picture, if it has one."""
    script, style, is_batch = _script(), "".join(map(_asset, _STYLES)), len(parts) != 1
    title = escaped(f"camround: {totals(parts) if is_batch else parts[0]['input']}")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    names = [f"part-{number}" for number in range(1, len(parts) + 1)]
    overview = table_of_markup("parts", PAGE_HEADINGS, map(_row, names, parts))
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        f"<title>{title}</title>\n<style>\n{style}</style>\n</head>\n<body>",
        f'<header id="parts"><h1>{title}</h1>\n{overview}</header>' if is_batch else "",
        *(_section(*section, is_batch) for section in zip(names, parts, pictures, strict=True)),
        f'<template id="viewer">\n{_asset("viewer.html")}</template>',
        f'<script type="module">{script}</script>\n</body>\n</html>\n',
    ]
    return "\n".join(lines).encode()


def _asset(name: str) -> str:
    return (files("cam_round.preview") / "assets" / name).read_text(encoding="utf-8")


def _script() -> str:
    """Join the modules into one script.

    Each import must be on one line, and names must be unique across the modules.
    """
    lines = (line for name in _MODULES for line in _asset(f"{name}.js").splitlines(keepends=True))
    return "".join(line.removeprefix("export ") for line in lines if not line.startswith("import "))


def _row(name: str, part: Json) -> list[str]:
    path, result, *others = map(escaped, page_row(part))
    return [
        f'<a href="#{name}">{path}</a>',
        f'<span class="{tone_of(part)}">{result}</span>',
        *others,
    ]


def _section(name: str, part: Json, picture: Picture | None, is_batch: bool) -> str:
    result = f'<span class="result {tone_of(part)}">{escaped(result_of(part))}</span>'
    back = '<a href="#parts">All parts</a>' if is_batch else ""
    lines = [
        f'<section id="{name}">',
        f"<h2><span>{escaped(name_of(part))}</span> {result} {back}</h2>",
    ]
    problems = [part["error"]] if part["error"] else part["failed_gates"]
    # A wrong program is played too, so that its fault can be found.
    can_play = not part["error"] or "verification" in part
    playback = picture.playback if picture and can_play else None
    button = _jump(part["error"], playback.faulty_move) if playback and part["error"] else ""
    lines += [f'<p class="problem bad">{_message(problem)}{button}</p>' for problem in problems]
    if playback:
        lines.append(_viewer(part, playback))
    elif picture:
        lines.append(picture.inline(name))
    lines += _messages(part, can_jump=bool(playback))
    if picture and playback:
        # Where scripts run, this is mere text until it is opened, which keeps a batch light.
        lines.append(
            '<details class="still"><summary>Still picture, with close-ups</summary>'
            f"<noscript>{picture.inline(name)}</noscript></details>"
        )
    if playback and not part["error"]:
        lines.append(setup_sheet(part, playback))
    return "\n".join([*lines, "</section>"])


def _viewer(part: Json, playback: Playback) -> str:
    paths = part["verification"]["programs"] if "verification" in part else part["outputs"]
    names = json.dumps([printable(PurePath(path).name) for path in paths])
    return (
        f'<div class="viewer" data-files="{escaped(names)}">'
        '<p class="waiting"><span>The simulation needs a browser that runs scripts.</span></p>'
        f'<script type="application/octet-stream">{playback.packed}</script></div>'
    )


def _messages(part: Json, can_jump: bool) -> Iterator[str]:
    for kind in ("warning", "note"):
        if messages := part[f"{kind}s"]:
            items = "".join(
                f"<li>{_message(message)}{_jump(message) * can_jump}</li>" for message in messages
            )
            is_open = len(messages) <= _MOST_OPEN
            yield (
                f'<details class="{kind}s"{" open" * is_open}>'
                f"<summary>{counted(len(messages), kind)}</summary><ol>{items}</ol></details>"
            )


def _message(message: Json) -> str:
    return f"{escaped(message['message'])} <code>{escaped(message['code'])}</code>"


def _jump(message: Json, move: int | None = None) -> str:
    """Return a button that shows a message's place, and stops the program at a move."""
    if message["position_mm"]:
        x, y = message["position_mm"]
        target = f'data-x="{x}" data-y="{y}"' + f' data-move="{move}"' * (move is not None)
    elif message["code"] == "layer-not-cut":
        target = 'data-mark="uncut"'
    else:
        return ""
    return f' <button type="button" class="jump needs-script" {target}>Show</button>'
