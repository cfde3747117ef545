"""This module reads the bytes of a file of any format."""

from __future__ import annotations

import codecs
import stat
from pathlib import Path

from cam_round.drawing.limits import MAX_FILE_BYTES
from cam_round.drawing.model import DrawingError


def file_bytes(path: Path) -> bytes:
    """Return all of a file, or raise DrawingError if it is missing, unreadable or too large."""
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise DrawingError("unreadable-file", "this is a folder. Name a DXF or SVG file.")
        data = b""
        if status.st_size <= MAX_FILE_BYTES:
            with path.open("rb") as file:  # a pipe or a device has no size to trust
                data = file.read(status.st_size or MAX_FILE_BYTES + 1)
    except FileNotFoundError as error:
        raise DrawingError("missing-file", "the file does not exist. Check its name.") from error
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise DrawingError("unreadable-file", f"the file cannot be read: {reason}.") from error
    if max(status.st_size, len(data)) > MAX_FILE_BYTES:
        raise DrawingError(
            "file-too-large",
            f"the file is larger than the limit of {MAX_FILE_BYTES // 10**6} MB. Export only the "
            "outlines to be cut.",
        )
    return data


def without_wide_characters(data: bytes) -> bytes:
    """Return UTF-16 or UTF-32 text as UTF-8, and any other bytes as they are."""
    encodings = (
        ("utf-32", data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE))),
        ("utf-16", data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))),
        ("utf-16-le", data[1:8:2] == bytes(4)),
        ("utf-16-be", data[0:8:2] == bytes(4)),
    )
    for encoding, found in encodings:
        if found:
            return data.decode(encoding, "replace").encode()
    return data
