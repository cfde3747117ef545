"""This module turns SVG path data into contours, with the lexer of svgelements.

The library's own paths are not used, because they end in silence at the first fault in the data.
"""

from __future__ import annotations

import re

from svgelements import Point, SVGLexicalParser

from cam_round.readers.contours import Contour, Pen

_Pair = tuple[float, float]
_BARE_COMMAND = re.compile(r"[VvAa](?![\s,]*[-+.\d])")  # The lexer lets these go without numbers.
_BARE_POINT = re.compile(r"(?<=\d)\.(?!\d)")  # "1." is a number that the lexer does not know


def path_contours(data: str) -> tuple[Contour, ...]:
    """Return the contours of path data, or raise ValueError with the text at its first fault."""
    data = _BARE_POINT.sub("", data).strip()
    if data in ("", "none"):
        return ()
    if bare := _BARE_COMMAND.search(data):
        raise ValueError(data[max(bare.start() - 15, 0) : bare.start() + 15])
    lexer, listener = SVGLexicalParser(), _PathListener()
    try:
        if data[0] in "Mm":
            lexer.parse(listener, data)
    except (ValueError, TypeError, ArithmeticError):  # A number is missing or out of range.
        pass
    else:
        if lexer.pos == len(data):
            return listener.pen.contours()
    raise ValueError(data[max(lexer.pos - 15, 0) : lexer.pos + 15])


class _PathListener:
    """This takes the lexer's calls. Their points are absolute, and only `h` and `v` are not."""

    def __init__(self) -> None:
        self.pen = Pen()
        self._handles: dict[int, complex] = {}  # the last span's last handle, by its degree

    @property
    def current_point(self) -> Point:
        return Point(self.pen.at.real, self.pen.at.imag)

    def start(self) -> None:
        self._handles = {}

    end = start

    def move(self, point: _Pair, relative: bool) -> None:
        self.pen.move_to(_complex(point))
        self._handles = {}

    def line(self, point: _Pair, relative: bool) -> None:
        self.pen.line_to(_complex(point))
        self._handles = {}

    def horizontal(self, x: float, relative: bool) -> None:
        self.line((x + relative * self.pen.at.real, self.pen.at.imag), False)

    def vertical(self, y: float, relative: bool) -> None:
        self.line((self.pen.at.real, y + relative * self.pen.at.imag), False)

    def cubic(self, first: _Pair, second: _Pair, point: _Pair, relative: bool) -> None:
        self.pen.cubic_to(_complex(first), _complex(second), _complex(point))
        self._handles = {3: _complex(second)}

    def smooth_cubic(self, second: _Pair, point: _Pair, relative: bool) -> None:
        self.cubic(self._mirrored_handle(3), second, point, False)

    def quad(self, handle: _Pair, point: _Pair, relative: bool) -> None:
        self.pen.quadratic_to(_complex(handle), _complex(point))
        self._handles = {2: _complex(handle)}

    def smooth_quad(self, point: _Pair, relative: bool) -> None:
        self.quad(self._mirrored_handle(2), point, False)

    def arc(
        self,
        rx: float,
        ry: float,
        degrees: float,
        is_large: bool,
        is_positive: bool,
        point: _Pair,
        relative: bool,
    ) -> None:
        if is_large is None or is_positive is None:
            raise ValueError("An arc lacks a flag.")
        self.pen.arc_to(complex(rx, ry), degrees, is_large, is_positive, _complex(point))
        self._handles = {}

    def closed(self, relative: bool) -> None:
        self.pen.close()
        self._handles = {}

    def _mirrored_handle(self, degree: int) -> _Pair:
        handle = 2 * self.pen.at - self._handles.get(degree, self.pen.at)
        return handle.real, handle.imag


def _complex(point: _Pair) -> complex:
    x, y = point
    return complex(x, y)
