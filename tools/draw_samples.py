"""Draw sample_pockets/ and sample_parts/. Run as `python -m tools.draw_samples [FOLDER]`.

With a folder, only the pockets are drawn, into it.
"""

from __future__ import annotations

import io
import math
import sys
from collections.abc import Sequence
from pathlib import Path

from ezdxf.addons.r12writer import r12writer

from cam_round.geometry.path import Vertex
from tools.bench_shapes import Outline, rectangle

FOLDER = Path(__file__).parents[1] / "sample_pockets"
PART = FOLDER.with_name("sample_parts") / "bracket.dxf"
QUARTER = math.tan(math.pi / 8)  # the bulge of a quarter turn to the left

Circle = tuple[str, tuple[float, float], float]  # layer, centre, radius

# A header that says only "millimetres" keeps a file short and the same on every run.
_HEADER = "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1009\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n"


def main() -> None:
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else FOLDER
    folder.mkdir(parents=True, exist_ok=True)
    for name, outline in SAMPLES.items():
        (folder / f"{name}.dxf").write_bytes(as_dxf(outline))
    if folder == FOLDER:
        PART.parent.mkdir(exist_ok=True)
        for name, drawing in PARTS.items():
            PART.with_name(name).write_bytes(drawing())


def as_dxf(outline: Outline) -> bytes:
    """The loops as a DXF file, on the layer POCKET."""
    return _drawing([("POCKET", loop) for loop in outline], [], [])


def whole_bracket() -> bytes:
    """A sensor bracket, with a layer for each operation of the config file beside it."""
    eighth = math.tan(math.pi / 16)
    loops: dict[str, list[Vertex]] = {
        "OUTLINE": [
            *((0, 8, QUARTER), (8, 0, 0), (100, 0, 0), (100, 36, 0), (72, 36, -eighth)),
            *((66.343146, 38.343146, 0), (47.029437, 57.656854, eighth), (41.372583, 60, 0)),
            *((8, 60, QUARTER), (0, 52, 0)),
        ],
        "RECESS": _corners((22, 16), (52, 16), (52, 42), (22, 42)),
        "SEAT": [(45, 29, 1), (29, 29, 1)],
        "STEP": _corners((84, 0), (100, 0), (100, 36), (84, 36)),
    }
    letters: list[list[Vertex]] = [
        _corners((60, 22), (60, 12)),
        _corners((57, 22), (63, 22)),
        [(65, 15, 1), (71, 15, 0), (71, 19, 1), (65, 19, 0), (65, 15, 0)],
        [(74, 12, 0), (74, 22, 0), (77, 22, -1), (77, 17, 0), (74, 17, 0)],
    ]
    bores: list[Circle] = [("COUNTERBORES", centre, 5) for centre in ((11, 11), (11, 49))]
    holes = [("HOLES", centre, 2.75) for centre in ((11, 11), (11, 49), (92, 9), (92, 27))]
    return _drawing(list(loops.items()), [("LABEL", line) for line in letters], bores + holes)


def tray() -> bytes:
    """The tutorial's part: a tray with one well and two screw holes, for a 6 mm cutter."""
    loops = [("OUTLINE", _rounded(0, 0, 120, 70, 10)), ("POCKET", _rounded(24, 10, 72, 50, 8))]
    return _drawing(loops, [], [("HOLES", (x, 35), 3.0) for x in (12, 108)])


def stool() -> bytes:
    """A side and the seat of a plywood stool, on layers that --by-layer understands."""
    side = _corners(
        *((0, 0), (60, 0), (80, 60), (160, 60), (180, 0), (240, 0), (220, 260)),
        *((160, 260), (160, 278), (80, 278), (80, 260), (20, 260)),
    )
    seat = _box(270, 0, 360, 278)
    loops: list[tuple[str, list[Vertex]]] = [
        ("CUT_OUTSIDE", side),
        ("CUT_OUTSIDE", seat),
        ("CUT_INSIDE", _box(310, 99, 18, 80)),
        ("CUT_INSIDE", _box(572, 99, 18, 80)),
        ("CUT_INSIDE", [(410, 124, 0), (490, 124, 1), (490, 154, 0), (410, 154, 1)]),
        ("POCKET_6MM", _box(111, 100, 18, 100)),
        ("0_SHEET", _box(-20, -20, 680, 320)),
    ]
    holes = [("DRILL", (120, y), 3.0) for y in (125, 175)]
    return _drawing(loops, [], holes)


def switch_plate() -> bytes:
    """A keypad plate, all on one layer: nine 14 mm switch windows and four 2.4 mm screw holes."""
    windows = [_box(9 + 19.05 * (at % 3), 9 + 19.05 * (at // 3), 14, 14) for at in range(9)]
    holes = [("0", (x, y), 1.2) for x in (4.5, 65.6) for y in (4.5, 65.6)]
    return _drawing([("0", loop) for loop in (_box(0, 0, 70.1, 70.1), *windows)], [], holes)


def sign() -> bytes:
    """A house number: digits that stand in a lowered field, inside an engraved line."""
    one = _corners((45, 25), (57, 25), (57, 85), (47, 85), (35, 73), (35, 63), (45, 69))
    zero = [(75, 45, 1), (115, 45, 0), (115, 65, 1), (75, 65, 0)]
    counter = [(87, 45, 1), (103, 45, 0), (103, 65, 1), (87, 65, 0)]
    field = [("FIELD", loop) for loop in (_box(14, 14, 122, 82), one, zero, counter)]
    line = _box(8, 8, 134, 94)
    return _drawing([("OUTLINE", _box(0, 0, 150, 110)), *field], [("LINE", [*line, line[0]])], [])


def carved_sign() -> bytes:
    """A sign with the word INN and a star to V-carve, on a board with a chamfered edge."""
    letter_i = _corners(
        *((0, 0), (14, 0), (14, 2), (10, 3), (10, 33), (14, 34), (14, 36), (0, 36)),
        *((0, 34), (4, 33), (4, 3), (0, 2)),
    )
    letter_n = _corners(
        *((0, 0), (11, 0), (11, 2), (7, 3), (7, 28), (28, 0), (31, 0), (31, 33), (35, 34)),
        *((35, 36), (24, 36), (24, 34), (28, 33), (28, 10), (9, 36), (0, 36), (0, 34), (4, 33)),
        *((4, 3), (0, 2)),
    )
    turns = [(math.tau * (point / 10 + 0.25), 8 if point % 2 else 19) for point in range(10)]
    star = [(round(r * math.cos(a), 4), round(16 + r * math.sin(a), 4), 0.0) for a, r in turns]
    placed = ((letter_i, 16), (letter_n, 35), (letter_n, 74), (star, 134))
    shapes = [[(x + left, y + 17, bulge) for x, y, bulge in loop] for loop, left in placed]
    loops = [("OUTLINE", _rounded(0, 0, 168, 70, 8)), *(("LETTERS", loop) for loop in shapes)]
    return _drawing(loops, [], [])


def motor_bracket() -> bytes:
    """A plate for a motor, with a bore for its spigot, four tapped holes and a dowel hole."""
    screws = [("M5", (30 + x, 30 + y), 2.5) for x in (-17, 17) for y in (-17, 17)]
    circles = [("BORE", (30, 30), 11), *screws, ("DOWEL", (68, 30), 3)]
    return _drawing([("OUTLINE", _rounded(0, 0, 80, 60, 6))], [], circles)


def _drawing(
    loops: Sequence[tuple[str, Sequence[Vertex]]],
    lines: Sequence[tuple[str, Sequence[Vertex]]],
    circles: Sequence[Circle],
) -> bytes:
    stream = io.StringIO()
    stream.write(_HEADER)
    with r12writer(stream) as writer:
        for layer, loop in loops:
            writer.add_polyline_2d(loop, format="xyb", closed=True, layer=layer)
        for layer, line in lines:
            writer.add_polyline_2d(line, format="xyb", layer=layer)
        for layer, centre, radius in circles:
            writer.add_circle(centre, radius, layer=layer)
    return stream.getvalue().encode("ascii")


def _box(x: float, y: float, width: float, height: float) -> list[Vertex]:
    return _corners((x, y), (x + width, y), (x + width, y + height), (x, y + height))


def _rounded(x: float, y: float, width: float, height: float, radius: float) -> list[Vertex]:
    right, top = x + width, y + height
    return [
        *((x + radius, y, 0), (right - radius, y, QUARTER), (right, y + radius, 0)),
        *((right, top - radius, QUARTER), (right - radius, top, 0), (x + radius, top, QUARTER)),
        *((x, top - radius, 0), (x, y + radius, QUARTER)),
    ]


def _corners(*points: tuple[float, float]) -> list[Vertex]:
    return [(x, y, 0.0) for x, y in points]


def _island(x: float, y: float, radius: float) -> list[Vertex]:
    return [(x + radius, y, -1), (x - radius, y, -1)]


PARTS = {
    PART.name: whole_bracket,
    "tray.dxf": tray,
    "stool.dxf": stool,
    "switch_plate.dxf": switch_plate,
    "sign.dxf": sign,
    "carved_sign.dxf": carved_sign,
    "motor_bracket.dxf": motor_bracket,
}

SAMPLES: dict[str, Outline] = {
    "rectangle": rectangle(60, 40),
    "heart": [[(30, 0, 0), (55, 25, 1), (30, 50, 1), (5, 25, 0)]],
    "dog_bone": [
        _corners(
            *((0, 0), (25, 0), (25, 9), (50, 9), (50, 0), (75, 0)),
            *((75, 25), (50, 25), (50, 16), (25, 16), (25, 25), (0, 25)),
        )
    ],
    "ring_groove": [[(54, 27, 1), (0, 27, 1)], _island(27, 27, 20)],
    "dead_end_slot": [
        _corners((0, 0), (40, 0), (40, 12), (65, 12), (65, 19), (40, 19), (40, 31), (0, 31))
    ],
    "short_edge_corner": [
        _corners(
            *((0, 0), (48, 0), (48.9, 0.3), (49.6, 0.9), (50, 2)),
            *((50, 33.5), (49.2, 33.8), (49, 34.6), (48, 35), (1, 35), (0, 34)),
        )
    ],
    "islands": [
        *rectangle(90, 60),
        _island(20, 38, 8),
        _island(70, 43, 5),
        _island(72, 14, 7),
        _corners((38, 15), (38, 30), (52, 30), (52, 15)),
    ],
    # The lightening pocket of an angle bracket: a web, two bolt bosses and a bearing boss.
    "bracket": [
        [
            *((0, 0, 0), (104, 0, QUARTER), (110, 6, 0), (110, 28, 0), (58, 28, -0.198912)),
            *((50.928932, 30.928932, 0), (30.928932, 50.928932, -0.198912), (28, 58, 0)),
            *((28, 85, 0), (6, 85, QUARTER), (0, 79, 0)),
        ],
        _island(94, 14, 5),
        _island(14, 69, 5),
        _island(24, 24, 11),
    ],
}

if __name__ == "__main__":
    main()
