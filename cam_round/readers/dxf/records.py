"""This module reads a DXF file as a stream of records, whatever its encoding and line endings."""

from __future__ import annotations

import codecs
import re
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from cam_round.drawing.limits import MAX_SEGMENTS, too_many_segments
from cam_round.drawing.model import DrawingError
from cam_round.readers.dxf.text_tags import text_tags
from cam_round.readers.files import file_bytes, without_wide_characters

_BINARY_MARK = b"AutoCAD Binary DXF\r\n\x1a\x00"
_HEAD = 4096  # bytes that tell what a file is
_MOST_TAGS = 4 * MAX_SEGMENTS  # in one record: a vertex may have x, y, a bulge and a number
_TOOLPATH_MARK = re.compile(rb"\s*999\s+camround toolpath")
_DXF_START = re.compile(rb"\s*\d{1,4}[ \t]*[\r\n]")
_DXF_WORD = re.compile(rb"(^|[\r\n])[ \t]*0[ \t]*[\r\n]+[ \t]*(SECTION|EOF)", re.IGNORECASE)
_OTHER_FORMATS = (
    (rb"AC[12][\d.]{3}", "a DWG file"),
    (rb"\s*%PDF", "a PDF file"),
    (rb"(?is)\s*(<!doctype html|<html)", "a web page"),
    (rb"(?is)\s*(?=<).*<(\w+:|!doctype )?svg", "an SVG file"),
    (rb"\s*<\?xml", "an XML file"),
    (rb"%!PS|\xc5\xd0\xd3\xc6", "a PostScript file"),
    (rb"\s*ISO-10303", "a STEP file"),
    (rb"solid\s", "an STL file"),
    (rb"PK\x03\x04|\x1f\x8b", "a compressed archive"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8", "a picture"),
    (rb"version https://git-lfs", "a Git LFS pointer"),
)


class Record(NamedTuple):
    """A record is everything from one group code 0 to the next."""

    kind: str
    tags: list[tuple[int, Any]]


class RecordStream:
    """This holds the bytes of a DXF file, and notes each repair that reading them takes."""

    def __init__(self, path: Path) -> None:
        self._data = _as_dxf(file_bytes(path))
        self.is_binary = self._data.startswith(_BINARY_MARK)
        self.repairs: set[str] = set()

    def records(self) -> Iterator[Record]:
        """Yield the records up to and including EOF.

        Text values are decoded as Latin-1, which keeps their bytes for decoding later.
        """
        record = Record("", [])
        for code, value in self._tags():
            if code:
                record.tags.append((code, value))
                if len(record.tags) > _MOST_TAGS:
                    raise too_many_segments()
                continue
            yield record
            record = Record(value.strip(" \t\0\x1a").upper(), [])
            if record.kind.startswith("EOF"):  # often with padding on the same line
                record = Record("EOF", [])
                break
        yield record

    def _tags(self) -> Iterator[tuple[int, Any]]:
        return _binary_tags(self._data) if self.is_binary else text_tags(self._data, self.repairs)


def _binary_tags(data: bytes) -> Iterator[tuple[int, Any]]:
    from cam_round.readers.dxf.library import DXFError, binary_tags_loader

    try:
        yield from ((tag.code, tag.value) for tag in binary_tags_loader(data))
    except (DXFError, IndexError, ValueError, struct.error) as error:
        raise truncated() from error


def truncated() -> DrawingError:
    """Return the error for a file that stops short."""
    return DrawingError(
        "truncated-file",
        "the file is truncated: it stops before the drawing ends. Copy or export it again.",
    )


def _as_dxf(data: bytes) -> bytes:
    """Return binary DXF as it is, and text DXF with ASCII digits. Refuse anything else."""
    if data.startswith(_BINARY_MARK):
        return data
    data = without_wide_characters(data).removeprefix(codecs.BOM_UTF8).lstrip()
    head = data[:_HEAD]
    if not data:
        raise DrawingError("empty-file", "the file is empty. Export the drawing again.")
    if _TOOLPATH_MARK.match(head):
        raise DrawingError(
            "toolpath-input",
            "this is a toolpath that camround wrote, not a drawing: cutting it would offset the "
            "walls twice. Name the drawing it was made from.",
        )
    if not _DXF_START.match(head) or not _DXF_WORD.search(data):
        for pattern, name in _OTHER_FORMATS:
            if re.match(pattern, head):
                remedy = "Give it a name that ends in .svg" if "SVG" in name else "Export it as DXF"
                raise DrawingError("not-dxf", f"this is {name}, not DXF. {remedy}.")
        raise DrawingError("not-dxf", "this is not a DXF file. Export the drawing as DXF.")
    if 0 < head.count(b"\r\r\n") == head.count(b"\n"):  # converted to Windows endings twice
        return data.replace(b"\r\r\n", b"\n")
    return data
