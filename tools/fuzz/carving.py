"""V-carving awkward outlines: `python -m tools.fuzz.carving`. Exit 1 on any violation.

The passes are held to the outline by the self-check's own measures, which use no medial axis.
Glyphs come from the fonts that this machine has installed.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from random import Random

import numpy as np
import shapely
from ezdxf import path as ezdxf_path
from ezdxf.fonts import fonts
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from cam_round.carving.floors import floor_rows
from cam_round.carving.surface import CarvedSurface, Cone
from cam_round.carving.walls import TipPath, carve_walls
from cam_round.geometry.arrays import SegmentArrays
from cam_round.geometry.path import Loop, circle, loop_from_vertices, reversed_path
from cam_round.geometry.region import components
from cam_round.verify.finished.outline_distance import OutlineDistance
from cam_round.verify.finished.sloping_faces import (
    CHORD_ERROR,
    TipMoves,
    first_gouge,
    uncut_floor,
    uncut_wall,
)
from tools.fuzz.properties import ViolationError
from tools.fuzz.runner import main_for

TOLERANCE = 0.01
_LETTERS = "ABGKMQRSWXZ&%@8agkmsfij?"
_FONT_FOLDERS = ("/usr/share/fonts", "/Library/Fonts", "/System/Library/Fonts", "C:/Windows/Fonts")


def glyphs(rng: Random) -> list[Loop]:
    """Return a letter of a real font, from small print to a sign's, in coarse or fine lines."""
    height = rng.choice([3, 8, 25, 60])
    outline: BaseGeometry = shapely.Polygon()
    while outline.is_empty:
        font = fonts.make_font(rng.choice(_font_names()), height)
        letter = font.text_path(rng.choice(_LETTERS)).to_path()
        for ring in ezdxf_path.single_paths([letter]):
            points = [(at.x, at.y) for at in ring.flattening(rng.choice([0.002, 0.02, 0.1]), 2)]
            if len(points) > 3:
                piece = shapely.Polygon(points)
                outline ^= shapely.make_valid(piece, method="structure", keep_collapsed=False)
    return loops_of(affinity.rotate(outline, rng.choice([0, rng.uniform(0, 360)])))


def near_duplicates(rng: Random) -> list[Loop]:
    """Return a star, perhaps far from the origin, with crowds of points at its corners."""
    count, far = 2 * rng.randint(3, 7), rng.choice([0, 0, 2000 + 1000j])
    corners = [
        far + cmath.rect(rng.uniform(6, 9) if i % 2 else rng.uniform(1, 4), math.tau * i / count)
        for i in range(count)
    ]
    points = []
    for corner, following in zip(corners, [*corners[1:], corners[0]], strict=True):
        heading = (following - corner) / abs(following - corner)
        points.append(corner)
        for _ in range(rng.randint(0, 4)):
            step = heading * cmath.rect(10 ** rng.uniform(-9, -2), rng.uniform(-0.2, 0.2))
            points.append(points[-1] + step)
    return [loop_from_vertices((point.real, point.imag) for point in points)]


def ties(rng: Random) -> list[Loop]:
    """Return a shape whose axis is a point or a circle, or has many branches at one place."""
    size, sides = rng.choice([0.5, 1, 2, 3]), rng.choice([3, 4, 6, 8, 64, 360])
    corners = [cmath.rect(size, math.tau * i / sides) for i in range(sides)]
    return rng.choice(
        [
            [circle(0j, size)],
            [circle(0j, 3 * size), reversed_path(circle(0j, size))],
            [circle(0j, 2 * size), reversed_path(circle(complex(size * 0.999), size))],
            [loop_from_vertices((point.real, point.imag) for point in corners)],
            [loop_from_vertices([(0, 0, 0), (9, 0, 1), (9, 2 * size, 0), (0, 2 * size, 1)])],
        ]
    )


def cells(rng: Random) -> list[Loop]:
    """Return squares on a grid, which make strokes as wide as a floor and corners that touch."""
    size = rng.choice([1, 2])
    places = [(rng.randrange(5), rng.randrange(5)) for _ in range(rng.randint(2, 22))]
    squares = shapely.union_all([shapely.box(x, y, x + 1, y + 1) for x, y in places])
    return loops_of(affinity.scale(squares, size, size, origin=(0, 0)))


FAMILIES: dict[str, Callable[[Random], list[Loop]]] = {
    family.__name__: family for family in (glyphs, near_duplicates, ties, cells)
}


def check_carving(family: str, seed: int) -> bool:
    """Raise ViolationError unless the passes for one outline make its surface."""
    rng = Random(f"{family} {seed}")
    faces = tuple(components(tuple(FAMILIES[family](rng))))
    cone = Cone(rng.choice([1, 1, 3**0.5, 3**-0.5, 3.73]), rng.choice([0, 0, 0.1]))
    start = rng.choice([0, 0, 0, 1.5])
    surface = CarvedSurface(faces, cone, start + cone.rise * rng.choice([50, 50, 1, 0.5]), start)
    moves = tip_moves(passes_for(surface))
    outline = OutlineDistance(surface.faces, CHORD_ERROR)
    if gouge := first_gouge(moves, outline, surface, TOLERANCE):
        raise ViolationError(f"a gouge at {gouge[1]:.3f}")
    if (place := uncut_wall(moves, outline, surface, 1.8 * TOLERANCE)) is not None:
        raise ViolationError(f"a wall that is not cut at {place:.3f}")
    if (place := uncut_floor(moves, surface, shapely.Polygon(), 0.0)) is not None:
        raise ViolationError(f"a ridge at {place:.3f}")
    return True


def passes_for(surface: CarvedSurface) -> list[TipPath]:
    """Return all passes of a V-bit that cuts a surface alone."""
    passes = []
    for face in carve_walls(surface, TOLERANCE, 5.0):
        level = [*face.floor, *floor_rows(face.floor, surface.cone, shapely.Polygon())]
        passes += face.grooves
        passes += [TipPath(path, (-surface.floor_depth,) * (len(path) + 1)) for path in level]
    return passes


def tip_moves(passes: Sequence[TipPath]) -> TipMoves:
    """Return passes in the form that the check takes."""
    return TipMoves(
        SegmentArrays.of_paths([path for path, _ in passes])[0],
        np.array([z for _, heights in passes for z in heights[:-1]]),
        np.array([z for _, heights in passes for z in heights[1:]]),
    )


def loops_of(shape: BaseGeometry) -> list[Loop]:
    """Return the loops of some polygons, with the inside on their left."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))
    return [loop_from_vertices(ring.coords[:-1]) for ring in rings]


@cache
def _font_names() -> list[str]:
    found = (file for folder in _FONT_FOLDERS for file in Path(folder).rglob("*.[ot]tf"))
    if not (names := sorted({file.name for file in found})):
        raise RuntimeError("no TrueType or OpenType font is installed")
    return names


if __name__ == "__main__":
    main_for(check_carving, list(FAMILIES), __doc__)()
