"""Find the drawings among the files, folders and patterns on the command line."""

from __future__ import annotations

import glob
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from cam_round.cli.files.atomic_write import first_bytes, is_file, is_folder
from cam_round.errors import SettingsError
from cam_round.readers.own_previews import is_own_preview
from cam_round.text import counted

_OWN_MARK = [b"999", b"camround", b"toolpath"]
_HEAD_BYTES = 4096  # This gets past the comments that a DXF file may start with.


class Source(NamedTuple):
    """This is a drawing that was named on the command line, or found in a folder."""

    path: Path
    relative: Path  # Its outputs go to this place under an output folder.


def expand_wildcards(inputs: Sequence[str]) -> tuple[list[str], list[str]]:
    """Return the inputs with their patterns expanded, and a note for each that matches nothing.

    Windows shells do not expand patterns. A name that exists is never a pattern. A pattern that
    matches nothing stays among the inputs, and fails as a part.
    """
    expanded, notes = [], []
    for typed in inputs:
        matches = [typed] if os.path.lexists(typed) else _matches(typed)
        if not matches and re.search(r"[*?]", typed):
            notes.append(f"no file matches {typed}.")
        expanded += matches or [typed]
    return expanded, notes


def _matches(pattern: str) -> list[str]:
    """Return the paths that match a pattern.

    Brackets are tried as plain text first, since a folder may have them in its name, as in "job
    [2]/*.dxf".
    """
    for form in (pattern.replace("[", "[[]"), pattern):
        any_case = form
        if glob.has_magic(form):
            any_case = re.sub(r"(?i)\.dxf$", ".[dD][xX][fF]", any_case)
            any_case = re.sub(r"(?i)\.svg$", ".[sS][vV][gG]", any_case)
        # Path.glob takes no absolute pattern, and finds hidden names.
        if found := sorted(glob.glob(any_case, recursive=True)):  # noqa: PTH207
            # `parts/*` must not take last run's programs for drawings.
            return _drawings_among(found) or found
    return []


def _drawings_among(names: Sequence[str]) -> list[str]:
    """Return the folders and the DXF files, or if there is no DXF file, the SVG files instead."""
    suffix = ".dxf" if any(name.lower().endswith(".dxf") for name in names) else ".svg"
    return [name for name in names if is_folder(Path(name)) or name.lower().endswith(suffix)]


def find_sources(inputs: Sequence[str]) -> tuple[list[Source], list[str]]:
    """Return the drawings in a fixed order, and notes on what was skipped."""
    found: dict[tuple[str, str], Source] = {}
    notes = []
    for typed in inputs:
        if typed in ("", "-"):
            raise SettingsError(
                "no-input", f"INPUT must be a DXF file, an SVG file or a folder, not '{typed}'."
            )
        root = Path(typed)
        if is_folder(root):
            sources = [Source(path, path.relative_to(root)) for path in _walk(root, frozenset())]
            if not sources:
                notes.append(f"there is no .dxf file in {typed}.{_svg_hint(root)}")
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


def _svg_hint(folder: Path) -> str:
    """Return advice for a folder whose only drawings are SVG files, and otherwise nothing."""
    if all(map(is_own_toolpath, folder.glob("*.[sS][vV][gG]"))):
        return ""
    return f" A folder means its DXF files; for its SVG files, give {folder / '*.svg'}."


def dxf_files_in(folder: Path) -> Iterator[Path]:
    """Yield the DXF files that a batch of this folder would find."""
    return filter(is_file, _walk(folder, frozenset()))


def is_own_toolpath(path: Path) -> bool:
    """Return whether the file starts like a toolpath DXF or a preview that camround wrote."""
    head = first_bytes(path, _HEAD_BYTES)
    return head.split()[: len(_OWN_MARK)] == _OWN_MARK or is_own_preview(head)


def is_drawing(path: Path) -> bool:
    """Return whether the file starts like a DXF or SVG file that camround did not write."""
    head = first_bytes(path, _HEAD_BYTES)
    return (b"SECTION" in head or b"<svg" in head) and not is_own_toolpath(path)


def _walk(folder: Path, ancestors: frozenset[str]) -> Iterator[Path]:
    """Yield the DXF files in a folder and its subfolders, leaving out hidden names.

    `ancestors` holds the real paths of the folders above, so a link back to one is not followed.
    """
    real = os.path.realpath(folder)
    if real in ancestors:
        return
    try:
        paths = sorted(folder.iterdir(), key=lambda path: path.name)
    except OSError:
        yield folder  # It fails as a part, so that its drawings are not silently missed.
        return
    for path in paths:
        if path.name.startswith("."):
            continue
        if is_folder(path):
            yield from _walk(path, ancestors | {real})
        elif path.suffix.lower() == ".dxf":
            yield path
