"""Pockets as CAD programs export them, from DXF to G-code: `python -m tools.fuzz.exports`.

Chords, rounded numbers and splines turn a cusp or an exact fit into a near miss of either sign.
"""

from __future__ import annotations

import cmath
import math
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random

from ezdxf.filemanagement import new
from ezdxf.layouts.layout import Modelspace
from ezdxf.units import MM

from cam_round.geometry.path import Loop, Vertex, loop_from_vertices
from cam_round.geometry.segment import Segment
from tools.fuzz import families
from tools.fuzz.families import Case
from tools.fuzz.jobs import check_cut, job_settings
from tools.fuzz.runner import main_for
from tools.fuzz.stock import read_with

Print = Callable[[complex], tuple[float, float]]


def heart(rng: Random) -> Case:
    """Two lobes that meet in a cusp, or just miss one or overshoot it."""
    lobe = rng.uniform(4, 30)
    miss = rng.choice([0, -1, 1]) * 10 ** rng.uniform(-8, -2.3)
    bulge, right = math.tan((math.pi + miss) / 4), rng.choice([2, rng.uniform(1, 3)]) * lobe
    outline: list[Vertex] = [(0, -3 * lobe, 0), (right, 0, bulge), (0, 0, bulge), (-2 * lobe, 0, 0)]
    return Case([outline], rng.uniform(0.5, 3), rng.uniform(0.2, 3))


def thorn(rng: Random) -> Case:
    """An island, or a part, on which an arc runs back along a straight side."""
    size, miss = rng.uniform(3, 15), rng.choice([0, 1]) * 10 ** rng.uniform(-6, -1)
    island: list[Vertex] = [(0, 0, 0), (0, 2 * size, 0), (size, 2 * size, 0)]
    island.append((size, size, math.tan(math.pi / 8 - miss)))
    wall: list[Vertex] = [(-20, -20, 0), (40, -20, 0), (40, 50, 0), (-20, 50, 0)]
    shapes = rng.choice([[wall, island], [island]])
    return Case(shapes, rng.uniform(0.5, 2), rng.uniform(0.2, 3))


SHAPES = (heart, thorn, families.cusps, families.fillets, families.gear, families.touching_islands)


def _bulges(space: Modelspace, loop: Loop, printed: Print, _: Random) -> None:
    space.add_lwpolyline([(*printed(s.start), s.bulge) for s in loop], format="xyb", close=True)


def _chords(space: Modelspace, loop: Loop, printed: Print, rng: Random) -> None:
    space.add_lwpolyline([printed(s.start) for s in _divided(loop, rng)], close=True)


def _loose(space: Modelspace, loop: Loop, printed: Print, _: Random) -> None:
    for segment in loop:
        if abs(segment.sweep) < 1e-4:
            space.add_line(printed(segment.start), printed(segment.end))
            continue
        ends = (segment.start, segment.end)[:: 1 if segment.curvature > 0 else -1]
        angles = printed(complex(*(math.degrees(cmath.phase(p - segment.centre)) for p in ends)))
        space.add_arc(printed(segment.centre), printed(segment.radius)[0], *angles)


def _splines(space: Modelspace, loop: Loop, printed: Print, _: Random) -> None:
    for piece in (piece for segment in loop for piece in segment.split(math.pi / 4)):
        handle = (
            4 / 3 * math.tan(piece.sweep / 4) / piece.curvature if piece.sweep else piece.length / 3
        )
        inner = piece.start + handle * piece.tangent, piece.end - handle * piece.end_tangent
        space.add_open_spline([printed(point) for point in (piece.start, *inner, piece.end)])


def _divided(loop: Loop, rng: Random) -> Iterator[Segment]:
    sagitta = 10 ** rng.uniform(-4, -1.5)
    for segment in loop:
        yield from segment.split(min(math.sqrt(8 * sagitta * abs(segment.curvature)), 0.5) or 1)


def export(case: Case, path: Path, rng: Random) -> None:
    decimals, write = (
        rng.choice([3, 4, 6, 12]),
        rng.choice([_bulges, _loose, _splines, _chords, _chords]),
    )
    turn = rng.choice([1, 1j, cmath.rect(1, rng.uniform(0, math.tau))])

    def printed(point: complex) -> tuple[float, float]:
        return round(point.real, decimals), round(point.imag, decimals)

    document = new(units=MM)
    for outline in case.outlines:
        turned = ((complex(x, y) * turn, bulge) for x, y, bulge in outline)
        loop = loop_from_vertices([(point.real, point.imag, bulge) for point, bulge in turned])
        write(document.modelspace(), loop, printed, rng)
    document.saveas(path)


def check_export(shape: str, seed: int) -> bool:
    """The drawing is read, and then holds to all that a job must. False when nothing fits."""
    rng = Random(seed)
    case = {family.__name__: family for family in SHAPES}[shape](rng)
    settings = job_settings(case.tool_radius, case.turn_radius, rng)
    with tempfile.TemporaryDirectory() as folder:
        export(case, path := Path(folder, "part.dxf"), rng)
        return check_cut(read_with(path, settings).faces, settings)


if __name__ == "__main__":
    main_for(check_export, [shape.__name__ for shape in SHAPES], __doc__)()
