"""Draw sample_pockets/ and sample_parts/. Run as `python -m tools.draw_samples [FOLDER]`.

With a folder, only the pockets are drawn, into it.
"""

from __future__ import annotations

import io
import math
import sys
from pathlib import Path

from ezdxf.addons.r12writer import r12writer

from cam_round.geometry.path import Vertex
from tools.bench_shapes import Outline, rectangle

FOLDER = Path(__file__).parents[1] / "sample_pockets"
PART = FOLDER.with_name("sample_parts") / "bracket.dxf"
QUARTER = math.tan(math.pi / 8)  # the bulge of a quarter turn to the left

# A header that says only "millimetres" keeps a file short and the same on every run.
_HEADER = "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1009\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n"


def main() -> None:
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else FOLDER
    folder.mkdir(parents=True, exist_ok=True)
    for name, outline in SAMPLES.items():
        (folder / f"{name}.dxf").write_bytes(as_dxf(outline))
    if folder == FOLDER:
        PART.parent.mkdir(exist_ok=True)
        PART.write_bytes(whole_bracket())


def as_dxf(outline: Outline) -> bytes:
    stream = io.StringIO()
    stream.write(_HEADER)
    with r12writer(stream) as writer:
        for loop in outline:
            writer.add_polyline_2d(loop, format="xyb", closed=True, layer="POCKET")
    return stream.getvalue().encode("ascii")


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
    stream = io.StringIO()
    stream.write(_HEADER)
    with r12writer(stream) as writer:
        for layer, loop in loops.items():
            writer.add_polyline_2d(loop, format="xyb", closed=True, layer=layer)
        for line in letters:
            writer.add_polyline_2d(line, format="xyb", layer="LABEL")
        for centre in ((11, 11), (11, 49)):
            writer.add_circle(centre, 5, layer="COUNTERBORES")
        for centre in ((11, 11), (11, 49), (92, 9), (92, 27)):
            writer.add_circle(centre, 2.75, layer="HOLES")
    return stream.getvalue().encode("ascii")


def _corners(*points: tuple[float, float]) -> list[Vertex]:
    return [(x, y, 0.0) for x, y in points]


def _island(x: float, y: float, radius: float) -> list[Vertex]:
    return [(x + radius, y, -1), (x - radius, y, -1)]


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
