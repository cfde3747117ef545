"""Finding the drawings among the files and folders given."""

from __future__ import annotations

import glob
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from cam_round.cli.files.atomic_write import first_bytes, is_file, is_folder
from cam_round.errors import SettingsError
from cam_round.text import counted

_OWN_MARK = [b"999", b"camround", b"toolpath"]
_HEAD = 4096  # bytes; enough to get past the comments that a DXF file may open with


class Source(NamedTuple):
    """A drawing that was named or found."""

    path: Path
    relative: Path  # its place in a mirrored tree


def expand_wildcards(inputs: Sequence[str]) -> tuple[list[str], list[str]]:
    """The inputs as a Unix shell would pass them, which Windows shells do not, and notes.

    A name that exists is never a pattern. One that matches nothing stays, and fails as a part.
    """
    expanded, notes = [], []
    for typed in inputs:
        matches = [typed] if os.path.lexists(typed) else _matches(typed)
        if not matches and re.search(r"[*?]", typed):
            notes.append(f"no file matches {typed}.")
        expanded += matches or [typed]
    return expanded, notes


def _matches(pattern: str) -> list[str]:
    """Brackets are tried as plain text first, since folders are named so: "job [2]/*.dxf"."""
    for form in (pattern.replace("[", "[[]"), pattern):
        any_case = re.sub(r"(?i)\.dxf$", ".[dD][xX][fF]", form) if glob.has_magic(form) else form
        # Path.glob takes no absolute pattern, and finds hidden names.
        if found := sorted(glob.glob(any_case, recursive=True)):  # noqa: PTH207
            # `parts/*` must not take last run's programs for drawings.
            return [n for n in found if n.lower().endswith(".dxf") or is_folder(Path(n))] or found
    return []


def find_sources(inputs: Sequence[str]) -> tuple[list[Source], list[str]]:
    """The drawings, in a fixed order, and notes on what was passed over."""
    found: dict[tuple[str, str], Source] = {}
    notes = []
    for typed in inputs:
        if typed in ("", "-"):
            raise SettingsError("no-input", f"INPUT must be a DXF file or a folder, not '{typed}'.")
        root = Path(typed)
        if is_folder(root):
            sources = [Source(path, path.relative_to(root)) for path in _walk(root, frozenset())]
            if not sources:
                notes.append(f"there is no .dxf file in {typed}.")
        else:
            sources = [Source(root, Path(root.name))]
        for source in sources:
            found.setdefault((os.path.realpath(source.path.parent), source.path.name), source)
    if not found:
        raise SettingsError("no-input", " ".join(notes))
    # If there is nothing else, camround's own toolpaths stay in, and fail with the reason.
    drawings = [source for source in found.values() if not is_own_toolpath(source.path)]
    if 0 < len(drawings) < len(found):
        skipped = counted(len(found) - len(drawings), "toolpath file")
        notes.append(f"skipped {skipped} that camround wrote earlier.")
    return drawings or list(found.values()), notes


def dxf_files_in(folder: Path) -> Iterator[Path]:
    """Those that a batch of this folder would find, one at a time."""
    return filter(is_file, _walk(folder, frozenset()))


def is_own_toolpath(path: Path) -> bool:
    """Whether the file opens with the mark of a toolpath DXF that camround wrote."""
    return first_bytes(path, _HEAD).split()[: len(_OWN_MARK)] == _OWN_MARK


def is_drawing(path: Path) -> bool:
    """Whether the file opens like a DXF file that camround did not write."""
    return b"SECTION" in first_bytes(path, _HEAD) and not is_own_toolpath(path)


def _walk(folder: Path, above: frozenset[str]) -> Iterator[Path]:
    """Hidden names are left out, and a link back to a folder above is not followed."""
    real = os.path.realpath(folder)
    if real in above:
        return
    try:
        paths = sorted(folder.iterdir(), key=lambda path: path.name)
    except OSError:
        yield folder  # it fails as a part, so that its drawings are not silently missed
        return
    for path in paths:
        if path.name.startswith("."):
            continue
        if is_folder(path):
            yield from _walk(path, above | {real})
        elif path.suffix.lower() == ".dxf":
            yield path
