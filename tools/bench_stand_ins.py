"""Drawings like real shop files, which the benchmark draws for itself."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from pathlib import Path

from ezdxf.filemanagement import new
from ezdxf.units import MM

from cam_round.geometry.path import Vertex
from tools.bench_shapes import Outline

_QUARTER = math.tan(math.pi / 8)  # the bulge of a quarter turn
_KEY = 19.05  # mm from one key to the next
_ROWS = (  # the widths of the keys of a 60% keyboard
    (1,) * 15,
    (1.5, *(1,) * 12, 1.5),
    (1.75, *(1,) * 11, 2.25),
    (2.25, *(1,) * 10, 1.75, 1),
    (1.5, 1, 1.5, 7, 1.5, 1, 1.5),
)
_OUTSIDE, _INSIDE = "TOP-CUT-OUTSIDE_18MM", "TOP-CUT-INSIDE_18MM"


def keyboard_plate() -> Outline:
    """Return a 60% keyboard's plate, with a window for each switch and stabiliser."""
    outline = [_rounded(0, 0, 15 * _KEY, 5 * _KEY, 2)]
    for row, widths in enumerate(_ROWS):
        y = (4.5 - row) * _KEY
        for right, width in zip(itertools.accumulate(widths), widths, strict=True):
            x = (right - width / 2) * _KEY
            outline.append(_rounded(x - 7, y - 7, 14, 14, 0.5))
            if width >= 2:
                spread = 57.15 if width > 3 else 11.94
                outline += [_rounded(x + dx - 3.4, y - 6, 6.8, 14, 0.5) for dx in (-spread, spread)]
    return outline


def draw_desks(path: Path) -> Path:
    """Write flat-pack furniture in 18 mm ply: 56 parts, 46 pockets, 16 slots and 424 holes.

    The layers' names give the cuts and their depths.
    """
    document = new(units=MM)
    space = document.modelspace()
    for desk in range(4):
        left = 1300.0 * desk
        for layer, loop in _loops_of_a_desk(has_tray=desk < 2):
            moved = [(left + x, y, bulge) for x, y, bulge in loop]
            space.add_lwpolyline(moved, format="xyb", close=True, dxfattribs={"layer": layer})
        for depth, x, y in _holes_of_a_desk():
            space.add_circle((left + x, y), 3, {"layer": f"TOP-HOLE-6MM-DIAM_{depth:02}MM"})
    document.saveas(path)
    return path


def _loops_of_a_desk(has_tray: bool) -> Iterator[tuple[str, list[Vertex]]]:
    def pocket(depth: int, x: int, y: int, width: int, height: int) -> tuple[str, list[Vertex]]:
        return f"TOP-POCKET-INSIDE_{depth:02}MM", _rounded(x, y, width, height, 4)

    for bottom in (0, 1180):
        yield _OUTSIDE, _notched(0, bottom, 700, 1140, 6)
    yield _OUTSIDE, _notched(740, 0, 340, 480, 3)
    yield _OUTSIDE, _notched(740, 520, 140, 550, 3)
    for number in range(5):
        yield _OUTSIDE, _notched(920, 520 + 150 * number, 115, 120, 1)
        yield _OUTSIDE, _rounded(760, 1300 + 80 * number, 115, 40, 8)
    yield pocket(8, 60, 300, 58, 610)
    yield pocket(9, 420, 1300, 22, 830)
    if has_tray:
        yield pocket(10, 830, 160, 144, 144)
    for number in range(6):
        yield pocket(12, 60, 1600 + 70 * number, 100, 36)
    for number in range(4):
        yield _INSIDE, _rounded(260, 1600 + 70 * number, 90, 36, 4)
    for number in range(3):
        yield pocket(3, 240, 1900 + 70 * number, 113, 39)


def _holes_of_a_desk() -> Iterator[tuple[int, float, float]]:
    for bottom, x, number in itertools.product((100, 1280), (500, 600), range(21)):
        yield 14, x, bottom + 45 * number
    for number in range(12):
        yield 18, 60 + 30 * number, 100
    for number in range(10):
        yield 5, 60 + 30 * number, 1000


def _notched(x: float, y: float, width: float, height: float, count: int) -> list[Vertex]:
    """Return a panel with square notches for joints along its right edge."""
    right, pitch = x + width, height / (2 * count + 1)
    loop: list[Vertex] = [(x, y, 0), (right, y, 0)]
    for number in range(count):
        low, high = y + (2 * number + 1) * pitch, y + (2 * number + 2) * pitch
        loop += [(right, low, 0), (right - 18, low, 0), (right - 18, high, 0), (right, high, 0)]
    return [*loop, (right, y + height, 0), (x, y + height, 0)]


def _rounded(x: float, y: float, width: float, height: float, radius: float) -> list[Vertex]:
    right, top = x + width, y + height
    return [
        *((x + radius, y, 0), (right - radius, y, _QUARTER), (right, y + radius, 0)),
        *((right, top - radius, _QUARTER), (right - radius, top, 0), (x + radius, top, _QUARTER)),
        *((x, top - radius, 0), (x, y + radius, _QUARTER)),
    ]
