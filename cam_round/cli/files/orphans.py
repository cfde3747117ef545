"""Finding camround's own programs whose drawing is gone."""

from __future__ import annotations

import itertools
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from cam_round.cli.files.atomic_write import first_bytes
from cam_round.cli.task import Task
from cam_round.errors import Notice
from cam_round.job.labels import inert

_HEADER = re.compile(rb"(?im)^[(;] ?Part ([^)\r\n]+)\)?\s+[(;] ?Made by camround")
_HEAD = 512  # bytes
_MOST_FOLDERS = 5000  # in one search, since the current folder may be a whole disk


def orphans(
    tasks: Sequence[Task], folders: Sequence[Path], output: Path | None
) -> Iterator[Notice]:
    """A note for each program among the outputs whose header names a drawing that is not found.

    `folders` are the inputs that are folders, and `output` is the folder of -o. A drawing that
    this call leaves out still counts, if it lies below an input's folder or the current one.
    """
    programs = [x for root in ([output] if output and folders else folders) for x in _below(root)]
    for folder in dict.fromkeys(task.output.parent for task in tasks):
        programs += _below(folder, most=1)
    unexplained = {
        path: name
        for path in programs
        if (name := _drawing_of(path))
        and not any(x.output.parent == path.parent and _is_named(x.path, name) for x in tasks)
    }
    others = _other_drawings(tasks, folders) if unexplained else []
    for path, name in sorted(unexplained.items()):
        if not any(_is_named(drawing, name) for drawing in others):
            message = (
                f"--check: {path} was made from {name}, and that drawing is not found. "
                "If the part is gone for good, delete its program."
            )
            yield Notice("orphan-output", message)


def _drawing_of(program: Path) -> str | None:
    found = _HEADER.search(first_bytes(program, _HEAD))
    return found[1].decode("ascii", "replace") if found else None


def _is_named(drawing: Path, name: str) -> bool:
    """A header may be in capitals, and cuts a long name short."""
    return inert(drawing.name).upper().startswith(name.upper())


def _other_drawings(tasks: Sequence[Task], folders: Sequence[Path]) -> list[Path]:
    roots = dict.fromkeys([*folders, *(task.path.parent for task in tasks), Path()])
    own = {os.path.realpath(task.path) for task in tasks}
    found = (path for root in roots for path in _below(root) if path.suffix.lower() == ".dxf")
    return [path for path in found if os.path.realpath(path) not in own]


def _below(root: Path, most: int = _MOST_FOLDERS) -> Iterator[Path]:
    """The files in a folder and those under it, without hidden ones."""
    for folder, subfolders, names in itertools.islice(os.walk(root), most):
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        yield from (Path(folder, name) for name in names if not name.startswith("."))
