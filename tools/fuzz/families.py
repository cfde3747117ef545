"""Generators of pockets that are hard on an offsetter. Loops keep the region on their left."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from random import Random

import shapely

from cam_round.geometry.arrays import as_xy, path_points
from cam_round.geometry.boolean.winding import wound_region
from cam_round.geometry.path import Vertex, joints, loop_from_vertices, turn_between
from cam_round.geometry.region import region_area
from cam_round.geometry.tolerances import TOOL_FITS, TURN_FITS

Outline = list[Vertex]
QUARTER = math.tan(math.pi / 8)


@dataclass(frozen=True)
class Case:
    outlines: list[Outline]
    tool_radius: float
    turn_radius: float
    near_tie: bool = False  # moving it may then change which side of the tie it is on
    on_threshold: bool = False


def grid(rng: Random) -> Case:
    """Cells and half cells of a 3 mm grid: exact ties everywhere, and loops that touch."""
    cells, size, fill = [], rng.randint(3, 9), rng.uniform(0.6, 0.95)
    for x in range(size):
        for y in range(size):
            corners = [(3 * (x + i), 3 * (y + j)) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))]
            if rng.random() < 0.12:
                corners.pop(rng.randrange(4))
            if rng.random() < fill or x == y == 0:
                cells.append(shapely.Polygon(corners))
    radii = rng.choice([0.5, 0.75, 1, 1.5, 3]), rng.choice([0.5, 0.75, 1, 1.5, 2, 3, 4.5])
    return Case(_outlines(shapely.union_all(cells)), *radii)


def near_ties(rng: Random) -> Case:
    """A tie missed by 1e-12 to 1e-3, in a radius or in the drawing."""
    case = rng.choice([grid, grid, fillets, touching_islands, gear])(rng)
    miss = rng.choice([-1, 1]) * 10 ** rng.choice([rng.randint(-12, -3), rng.uniform(-12, -3)])
    match rng.randrange(4):
        case 0:
            case = replace(case, tool_radius=case.tool_radius + miss)
        case 1:
            case = replace(case, turn_radius=case.turn_radius + miss)
        case 2:
            case = _mapped(case, lambda p: p * (1 + miss / 3))
        case _ if all(bulge == 0 for outline in case.outlines for *_, bulge in outline):
            case = _mapped(case, lambda p: p + miss * cmath.rect(1, 7 * p.real + 3 * p.imag**2))
    return replace(case, near_tie=True)


def thresholds(rng: Random) -> Case:
    """A tie missed by just the amount that the radii are eased by, so that they meet it instead."""
    case = rng.choice([grid, fillets, touching_islands])(rng)
    miss = rng.choice([-1, 0, 1]) * 10 ** rng.uniform(-14, -7)
    if rng.random() < 0.6:
        return replace(
            case, tool_radius=case.tool_radius + TOOL_FITS + miss, near_tie=True, on_threshold=True
        )
    return replace(case, turn_radius=case.turn_radius + TURN_FITS + miss, near_tie=True)


def fillets(rng: Random) -> Case:
    """Grid pockets whose corners have radii of exactly r, r + rho and the like."""
    tool, turn = rng.choice([(1, 0.5), (0.5, 1), (1.5, 1.5), (0.75, 0.25), (1, 2)])
    outlines = []
    for outline in _mapped(grid(rng), lambda p: 2 * p).outlines:
        points = [complex(x, y) for x, y, _ in outline]
        filleted: Outline = []
        for before, at, after in zip(
            points[-1:] + points, points, points[1:] + points[:1], strict=False
        ):
            arriving, leaving = (at - before) / abs(at - before), (after - at) / abs(after - at)
            side = (leaving / arriving).imag
            radius = rng.choice([0, tool, tool + turn, turn, 3]) if abs(side) == 1 else 0
            if radius:
                filleted.append(_vertex(at - arriving * radius, side * QUARTER))
            filleted.append(_vertex(at + leaving * radius))
        outlines.append(filleted)
    case = Case(outlines, tool, turn)
    return case if _is_valid(case) else fillets(rng)


def six_decimals(rng: Random) -> Case:
    """Ties as a CAD program saves them: turned, then rounded."""
    turn, digits = cmath.rect(1, rng.uniform(0, math.tau)), rng.choice([4, 6, 6, 8])
    case = _mapped(rng.choice([grid, fillets])(rng), lambda p: p * turn)
    rounded = [
        [(round(x, digits), round(y, digits), round(bulge, digits)) for x, y, bulge in outline]
        for outline in case.outlines
    ]
    if region_area(wound_region([loop_from_vertices(outline) for outline in rounded], 2)) > 1e-12:
        return six_decimals(rng)  # two pockets that touched now overlap
    return replace(case, outlines=rounded, near_tie=True)


def gear(rng: Random) -> Case:
    """Equal teeth and equal islands, whose cuts meet."""
    teeth = rng.choice([3, 4, 5, 6, 8, 12, 24])
    tooth = [(rng.randint(6, 16), rng.choice([0, 0, 0.2, -0.2])) for _ in range(rng.randint(2, 4))]
    count = teeth * len(tooth)
    wall = [
        _vertex(cmath.rect(r, math.tau * i / count), b) for i, (r, b) in enumerate(tooth * teeth)
    ]
    ring, radius = rng.randint(2, 6), rng.choice([0.25, 0.5, 1])
    spots = [cmath.rect(ring, math.tau * i / teeth) for i in range(teeth * rng.randint(0, 1))]
    islands = [_island(spot, radius) for spot in spots]
    case = Case([wall, *islands], rng.choice([0.25, 0.5, 1]), rng.randint(1, 10) / 2)
    return case if _is_valid(case) else gear(rng)


def thin_walls(rng: Random) -> Case:
    """Bent fins and tiny islands in a corner, which one wide cut crosses several times."""
    region: shapely.Geometry = shapely.Polygon(
        [(0, 0), (40, 0), _xy(cmath.rect(40, rng.uniform(0.5, 2)))]
    )
    for _ in range(rng.randint(2, 9)):
        points = [complex(rng.uniform(-2, 20), rng.uniform(-2, 12))]
        for _ in range(rng.randint(1, 4)):
            points.append(points[-1] + cmath.rect(rng.uniform(0.2, 7), rng.uniform(0, math.tau)))
        line = shapely.LineString([_xy(point) for point in points])
        fin = line.buffer(10 ** rng.uniform(-3, -0.7), cap_style="flat", join_style="bevel")
        region = shapely.difference(region, fin)
    tool = 10 ** rng.uniform(-1, -0.3)
    return Case(_outlines(region), tool, tool * rng.uniform(5, 20))


def touching_islands(rng: Random) -> Case:
    """Round islands that touch each other or the wall, or stand exactly 2r from them."""
    tool, size = rng.choice([0.25, 0.5, 1]), rng.randint(2, 5)
    radii = [2, 2, 2 - tool, 2 - 2 * tool, 1]
    islands = [
        _island(complex(4 * x + 2, 4 * y + 2), radius)
        for x in range(size)
        for y in range(size)
        if rng.random() < 0.5 and (radius := rng.choice(radii))
    ]
    wall = [_vertex(4 * size * corner) for corner in (0, 1, 1 + 1j, 1j)]
    return Case([wall, *islands], tool, rng.choice([0.25, 0.5, 1, 1.5, 2, 3]))


def cusps(rng: Random) -> Case:
    """Arcs that meet tangentially and double back, in the wall and in an island."""

    def star(points: int, radius: float) -> Outline:
        bulge = -math.tan((math.pi - math.tau / points) / 4)
        return [_vertex(cmath.rect(radius, math.tau * i / points), bulge) for i in range(points)]

    size = rng.uniform(15, 40)
    island = star(rng.randint(3, 7), size * rng.uniform(0.02, 0.25))
    hole = [(x, -y, -bulge) for x, y, bulge in island]
    return Case([star(rng.randint(3, 9), size), hole][: rng.randint(1, 2)], *_radii(rng))


def nearly_straight(rng: Random) -> Case:
    """Edges split at collinear and repeated vertices, with bulges of 1e-8 and thereabouts."""
    case, outlines = rng.choice([grid, spiky])(rng), []
    for outline in case.outlines:
        split: Outline = []
        for edge in loop_from_vertices(outline):
            stops = sorted([0.0] + [rng.choice([0, 1e-9, rng.random()]) for _ in range(3)])
            for begin, finish in zip(stops, [*stops[1:], 1], strict=True):
                slight = rng.choice([0, 1e-8, -1e-8, 1e-12, 1e-6, -1e-7])
                bulge = math.tan(edge.sweep * (finish - begin) / 4) + slight
                split.append(_vertex(edge.point_at(begin * edge.length), bulge))
        outlines.append(split)
    return replace(case, outlines=outlines, near_tie=True)


def spiky(rng: Random) -> Case:
    """Lines and arcs in general position, with round islands."""
    count = rng.randint(3, 24)
    angles = [(i + rng.uniform(0, 0.9)) * math.tau / count for i in range(count)]
    bulges = [rng.choice([0, rng.gauss(0, 0.25)]) for _ in angles]
    wall = [
        _vertex(cmath.rect(rng.uniform(6, 25), a), b) for a, b in zip(angles, bulges, strict=True)
    ]
    case = Case([wall], *_radii(rng))
    if not _is_valid(case):
        return spiky(rng)
    for _ in range(rng.randint(0, 12)):
        island = _island(
            cmath.rect(rng.uniform(0, 18), rng.uniform(0, 7)), 10 ** rng.uniform(-1.5, 0.5)
        )
        wider = replace(case, outlines=[*case.outlines, island])
        case = wider if _is_valid(wider) else case
    return case


def noisy(rng: Random) -> Case:
    """A traced curve, with noise from next to nothing up to the length of its edges."""
    count, noise, size = rng.randint(40, 300), 10 ** rng.uniform(-8, -0.5), rng.uniform(2, 9)
    lobes, depth = rng.randint(2, 7), rng.choice([0, rng.uniform(0, 0.6)])
    angles = [math.tau * i / count for i in range(count)]
    radii = [size * (1 + depth * math.sin(lobes * a)) + rng.uniform(-noise, noise) for a in angles]
    return Case([[_vertex(p) for p in map(cmath.rect, radii, angles)]], *_radii(rng))


FAMILIES: dict[str, Callable[[Random], Case]] = {
    family.__name__: family
    for family in (
        *(grid, near_ties, fillets, six_decimals, gear, thin_walls),
        *(touching_islands, cusps, nearly_straight, spiky, noisy, thresholds),
    )
}


def generate(family: str, seed: int) -> Case:
    return FAMILIES[family](Random(f"{family} {seed}"))


def _xy(point: complex) -> tuple[float, float]:
    return point.real, point.imag


def _radii(rng: Random) -> tuple[float, float]:
    """A turn radius from a hundredth of the tool's to twenty times it."""
    tool = rng.uniform(0.2, 2)
    return tool, tool * 10 ** rng.uniform(-2, math.log10(20))


def _vertex(point: complex, bulge: float = 0.0) -> Vertex:
    return point.real, point.imag, bulge


def _island(centre: complex, radius: float) -> Outline:
    return [_vertex(centre + radius, -1), _vertex(centre - radius, -1)]


def _outlines(region: shapely.Geometry) -> list[Outline]:
    rings = shapely.get_rings(
        shapely.get_parts(shapely.orient_polygons(shapely.simplify(region, 0)))
    )
    return [[(x, y, 0.0) for x, y in ring.coords[:-1]] for ring in rings]


def _mapped(case: Case, move: Callable[[complex], complex]) -> Case:
    moved = [[_vertex(move(complex(x, y)), b) for x, y, b in outline] for outline in case.outlines]
    return replace(case, outlines=moved)


def _is_valid(case: Case) -> bool:
    """Whether the loops are simple, apart, and nested as their directions say."""
    rings = [
        shapely.LinearRing(as_xy(path_points(loop_from_vertices(o), 1e-4))) for o in case.outlines
    ]
    turns = (turn_between(*pair) for o in case.outlines for pair in joints(loop_from_vertices(o)))
    # Arcs that nearly double back can cross closer to their joint than the chords show.
    if max(map(abs, turns)) > 3.1 or not shapely.MultiLineString(rings).is_simple:
        return False
    polygons = [shapely.Polygon(ring) for ring in rings]
    depths = [sum(outer.contains(inner) for outer in polygons) for inner in polygons]
    apart = all(a.distance(b) > 1e-3 for i, a in enumerate(rings) for b in rings[:i])
    return apart and all(
        ring.is_ccw == depth % 2 for ring, depth in zip(rings, depths, strict=True)
    )
