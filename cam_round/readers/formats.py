"""This module opens a file with the reader of its format."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from cam_round.readers.dxf.source import open_dxf
from cam_round.readers.source import DrawingSource


def _open_svg(path: Path) -> DrawingSource:
    """Open an SVG file. Its reader is imported only now, so that a run on DXF does not wait."""
    from cam_round.readers.svg.source import open_svg

    return open_svg(path)


# A new format is a sub-package that supplies a DrawingSource, and one line here.
_READERS: dict[str, Callable[[Path], DrawingSource]] = {
    ".dxf": open_dxf,
    ".svg": _open_svg,
}


def open_source(path: Path) -> DrawingSource:
    """Read and parse a file, or raise DrawingError if it cannot be read.

    The suffix chooses the format. A name with no known suffix, such as a pipe's, is read as DXF.
    """
    return _READERS.get(path.suffix.lower(), open_dxf)(path)
