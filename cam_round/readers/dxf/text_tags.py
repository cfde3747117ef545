"""This module reads the tags of a text DXF file, despite blank lines and broken text."""

from __future__ import annotations

import io
import itertools
import re
from collections.abc import Iterator

from cam_round.drawing.model import DrawingError

_GROUP_CODE = re.compile(r"[^\w.]*(\d{1,4})[^\d.]*")
_WHOLE_NUMBER = re.compile(rb"\s*-?\d+\s*")
_DOUBLE_SPACED = re.compile(rb"(?:[^\n]+\n\n){8}")
_TEXT_CODES = (1, 3, 999, 1000)  # values that careless writers break over several lines
_LINES_AHEAD = 40
_BLANK_LINES = "stray blank lines"


def text_tags(data: bytes, repairs: set[str]) -> Iterator[tuple[int, str]]:
    """Yield each group code with its value, which is decoded as Latin-1.

    This adds each repair to `repairs`, and raises DrawingError for a line that is out of place.
    """
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if _DOUBLE_SPACED.match(data):
        data = data.replace(b"\n\n", b"\n")
    stream, code = io.BytesIO(data), 0
    for line in stream:
        try:
            code = int(line)
        except ValueError:
            text = line.decode("latin-1")
            if not (match := _GROUP_CODE.fullmatch(text)):
                if text.strip(" \t\n\0\x1a") and code not in _TEXT_CODES:
                    raise _damaged(data.count(b"\n", 0, stream.tell() - 1) + 1, text) from None
                if text.strip():
                    repairs.add("text broken over several lines")
                continue
            code = int(match[1])
        value = stream.readline()
        if value.isspace() and code not in _TEXT_CODES and (not code or _is_extra_blank(stream)):
            repairs.add(_BLANK_LINES)
            value = next((following for following in stream if not following.isspace()), b"")
        if not value:
            return
        yield code, value.rstrip(b"\n").decode("latin-1")


def _is_extra_blank(stream: io.BytesIO) -> bool:
    """Return whether the blank line just read is an extra line, rather than an empty value.

    The next line that is not a whole number must be a value. Codes and values alternate, so the
    number of lines before that one gives the answer.
    """
    position = stream.tell()
    ahead = list(itertools.islice(stream, _LINES_AHEAD))
    stream.seek(position)
    is_code_due = True  # if the value was empty
    for line in ahead:
        if line.isspace():
            is_code_due = True
        elif _WHOLE_NUMBER.fullmatch(line):
            is_code_due = not is_code_due
        else:
            return is_code_due
    return False


def _damaged(number: int, line: str) -> DrawingError:
    return DrawingError(
        "damaged-file",
        f"the file is damaged: line {number} holds {line.strip()[:30]!r} where a DXF "
        "group code should be. Export the drawing again.",
    )
