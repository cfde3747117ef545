"""These tests save seeded drawings in untidy ways, and compare their areas with shapely's."""

import cmath
import math

import numpy as np
import pytest
import shapely

from cam_round.geometry.segment import Segment
from tests.support.sheets import area, bare_file, codes, islands, read, segments, sides

SEEDS = range(25)


def blocks(rng):
    """Return boxes on a small grid, so that outlines often touch themselves and each other."""
    region = shapely.box(0, 0, 6, 6)
    for step in range(rng.integers(6, 30)):
        x, y, width, height = *rng.integers(0, 8, 2) * 2, *rng.integers(1, 4, 2) * 2
        cell = shapely.box(x, y, x + width, y + height)
        region = region.symmetric_difference(cell) if step % 2 else region.union(cell)
    return region


def rings(region):
    found = shapely.get_rings(shapely.get_parts(region))
    return [[complex(*point) for point in ring.coords[:-1]] for ring in found]


def placement(rng):
    turn = cmath.rect(1, rng.uniform(0, math.tau)) if rng.integers(3) else 1
    shift, mirrored = rng.choice([0, 1e6]) * (1 - 1j), rng.integers(2)
    return lambda point: complex((point.conjugate() if mirrored else point) * turn + shift)


def polyline(points, bulges=None):
    rows = zip(points, bulges or [0] * len(points), strict=True)
    vertices = " ".join(f"10 {p.real!r} 20 {p.imag!r} 42 {bulge!r}" for p, bulge in rows)
    return f"0 LWPOLYLINE 70 1 {vertices}"


def line(start, end):
    return f"0 LINE 10 {start.real!r} 20 {start.imag!r} 11 {end.real!r} 21 {end.imag!r}"


def restarted(points, rng):
    first = rng.integers(len(points))
    return (points[first:] + points[:first])[:: rng.choice([1, -1])]


def read_shuffled(folder, entities, rng, **options):
    text = " ".join(rng.permutation(entities))
    return read(bare_file(folder, text), drawing_units="mm", **options)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("style", ["polylines", "lines", "doubled", "noisy"])
def test_touching_outlines_give_the_same_pockets(tmp_path, seed, style):
    rng = np.random.default_rng(seed)
    region, put = blocks(rng), placement(rng)
    outlines = [restarted([put(point) for point in ring], rng) for ring in rings(region)]
    pairs = [pair[:: rng.choice([1, -1])] for outline in outlines for pair in sides(outline)]
    if style == "doubled":
        pairs += [pair for pair in pairs if rng.random() < 0.3]
    if style == "noisy":
        pairs = [[p + complex(*rng.uniform(-2e-3, 2e-3, 2)) for p in pair] for pair in pairs]
    entities = map(polyline, outlines) if style == "polylines" else (line(*p) for p in pairs)
    drawing = read_shuffled(tmp_path, list(entities), rng)
    assert codes(drawing) == []
    slack = 3e-3 * region.length if style == "noisy" else 1e-6
    assert area(drawing) == pytest.approx(region.area, abs=slack)
    if style != "noisy":
        parts = shapely.get_parts(region)
        assert sorted(islands(drawing)) == sorted(len(part.interiors) for part in parts)


@pytest.mark.parametrize("seed", SEEDS)
def test_overlapping_pieces_of_each_side(tmp_path, seed):
    rng = np.random.default_rng(seed)
    put = placement(rng)
    corners = [put(point) for point in (0j, 60 + 0j, 60 + 40j, 30 + 50j, 40j)]
    entities = []
    for start, end in sides(corners):
        stops = [0, *sorted(rng.choice(np.arange(1, 10), rng.integers(3), replace=False)), 10]
        spans = [(a, min(b + rng.integers(3), 10)) for a, b in sides(stops)[:-1]]
        spans += [sorted(rng.choice(11, 2, replace=False)) for _ in range(rng.integers(3))]
        entities += [line(*(start + (end - start) * int(k) / 10 for k in span)) for span in spans]
    drawing = read_shuffled(tmp_path, entities, rng)
    assert area(drawing) == pytest.approx(2700, abs=1e-6)
    assert codes(drawing) == []


@pytest.mark.parametrize("seed", [*SEEDS, 91])
@pytest.mark.parametrize("exploded", [False, True])
def test_tiles_that_share_edges_are_their_union(tmp_path, seed, exploded):
    rng = np.random.default_rng(seed)
    put, tiles = placement(rng), []
    for _ in range(25):
        x, y, width, height = *rng.integers(0, 6, 2) * 4, *rng.integers(1, 4, 2) * 4
        tile = shapely.box(x, y, x + width, y + height)
        if all(tile.intersection(other).area == 0 for other in tiles):
            tiles.append(tile)
    outlines = [restarted([put(point) for point in rings(tile)[0]], rng) for tile in tiles]
    entities = [line(*pair) for outline in outlines for pair in sides(outline)]
    drawing = read_shuffled(tmp_path, entities if exploded else [*map(polyline, outlines)], rng)
    union = shapely.union_all(tiles)
    assert area(drawing) == pytest.approx(union.area, abs=1e-6)
    assert sum(segment.length for segment in segments(drawing)) == pytest.approx(union.length)


@pytest.mark.parametrize("seed", SEEDS)
def test_union_of_a_row_of_discs_and_boxes(tmp_path, seed):
    """Each shape reaches further right and starts further right, so none is inside another."""
    rng = np.random.default_rng(seed)
    put, entities, shapes = placement(rng), [], []
    for step in range(rng.integers(2, 8)):
        centre = complex(3 * step, rng.integers(-1, 2) * 2)
        if rng.integers(2):
            entities.append(polyline([put(centre - 4), put(centre + 4)], [1, 1]))
            shapes.append(shapely.Point(centre.real, centre.imag).buffer(4, 256))
        else:
            shapes.append(shapely.Point(centre.real, centre.imag).buffer(4, cap_style="square"))
            entities.append(polyline([put(point) for point in rings(shapes[-1])[0]]))
    drawing = read_shuffled(tmp_path, entities, rng, overlaps="union")
    assert area(drawing) == pytest.approx(shapely.union_all(shapes).area, abs=5e-3)
    assert {round(abs(segment.curvature), 6) for segment in segments(drawing)} <= {0, 0.25}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("style", ["polyline", "lines", "lines with a gap"])
def test_noisy_edges_shorter_than_the_gap_are_kept(tmp_path, seed, style):
    rng = np.random.default_rng(seed)
    angles, put = np.arange(1500) * math.tau / 1500, placement(rng)
    radii = 1 + rng.normal(0, rng.choice([0.002, 0.03]), len(angles))
    points = [put(point) for point in radii * np.exp(1j * angles)]
    pairs = sides(points)
    if style == "lines with a gap":
        pairs[0] = (pairs[0][0] + 1e-4, pairs[0][1])
    entities = [polyline(points)] if style == "polyline" else [line(*pair) for pair in pairs]
    drawing = read_shuffled(tmp_path, entities, rng)
    kept = {segment.start for segment in segments(drawing)}
    assert len(kept) == len(points)
    assert len(kept.difference(points)) <= (style == "lines with a gap")


@pytest.mark.parametrize("seed", SEEDS)
def test_arcs_with_rounded_numbers_keep_their_radii(tmp_path, seed):
    rng = np.random.default_rng(seed)
    put, bulge = placement(rng), math.tan(math.pi / 8)
    corners = [put(p) for p in (4 + 0j, 56 + 0j, 60 + 4j, 60 + 36j, 56 + 40j, 4 + 40j, 36j, 4j)]
    side, entities = math.copysign(1, ((put(1j) - put(0j)) / (put(1 + 0j) - put(0j))).imag), []

    def rounded(point):
        return complex(round(point.real, 3), round(point.imag, 3))

    for index, (start, end) in enumerate(sides(corners)):
        if index % 2 == 0:
            entities.append(line(rounded(start), rounded(end)))
            continue
        centre = Segment.from_bulge(start, end, side * bulge).centre
        first, last = (round(math.degrees(cmath.phase(p - centre)), 2) for p in (start, end))
        first, last = (first, last) if side > 0 else (last, first)
        centre = rounded(centre)
        entities.append(f"0 ARC 10 {centre.real} 20 {centre.imag} 40 4 50 {first} 51 {last}")
    drawing = read_shuffled(tmp_path, entities, rng)
    radii = sorted(segment.radius for segment in segments(drawing))
    assert radii == pytest.approx([4] * 4 + [math.inf] * 4, abs=1e-7)
    assert area(drawing) == pytest.approx(2400 - 16 * (4 - math.pi), abs=0.1)
