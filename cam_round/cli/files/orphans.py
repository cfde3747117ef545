"""Find orphans, which are programs that camround wrote from a drawing that is now gone."""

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
_HEAD_BYTES = 512
_MAX_FOLDERS = 5000  # This bounds one search, since the current folder may be a whole disk.


def orphans(
    tasks: Sequence[Task], folders: Sequence[Path], output: Path | None
) -> Iterator[Notice]:
    """Yield a note for each program among the outputs whose header names a missing drawing.

    `folders` are the inputs that are folders, and `output` is the folder of -o. A drawing that this
    call leaves out is not missing, if it lies below an input's folder or the current one.
    """
    roots = [output] if output and folders else folders
    programs = [path for root in roots for path in _files_below(root)]
    for folder in dict.fromkeys(task.output.parent for task in tasks):
        programs += _files_below(folder, max_folders=1)
    unexplained = {
        path: name
        for path in programs
        if (name := _drawing_of(path))
        and not any(
            task.output.parent == path.parent and _is_named(task.path, name) for task in tasks
        )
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
    """Return the name of the drawing in a program's header, or None if it has no such header."""
    found = _HEADER.search(first_bytes(program, _HEAD_BYTES))
    return found[1].decode("ascii", "replace") if found else None


def _is_named(drawing: Path, name: str) -> bool:
    """Return whether a name from a header, perhaps in capitals or cut short, is the drawing's."""
    return inert(drawing.name).upper().startswith(name.upper())


def _other_drawings(tasks: Sequence[Task], folders: Sequence[Path]) -> list[Path]:
    """Return the drawings near the inputs that are not part of this call."""
    roots = dict.fromkeys([*folders, *(task.path.parent for task in tasks), Path()])
    own = {os.path.realpath(task.path) for task in tasks}
    found = (
        path
        for root in roots
        for path in _files_below(root)
        if path.suffix.lower() in (".dxf", ".svg")
    )
    return [path for path in found if os.path.realpath(path) not in own]


def _files_below(root: Path, max_folders: int = _MAX_FOLDERS) -> Iterator[Path]:
    """Yield the files in a folder and its subfolders, leaving out hidden names."""
    for folder, subfolders, names in itertools.islice(os.walk(root), max_folders):
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        yield from (Path(folder, name) for name in names if not name.startswith("."))
