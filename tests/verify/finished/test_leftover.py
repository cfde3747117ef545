"""What the tools cannot reach, against closed forms and against polygon arithmetic."""

import cmath
import math
import pickle

import numpy as np
import pytest
import shapely

from cam_round.geometry.arrays import as_xy, loop_polygons, path_points
from cam_round.geometry.path import signed_area
from tests.support.outlines import box, disk, job_for, pocket_of
from tools.draw_samples import QUARTER, SAMPLES

CORNERS = 4 - math.pi  # what four corners of radius 1 leave
RECTANGLE = [box(0, 0, 60, 40)]


def close(value):
    return pytest.approx(value, rel=2e-4, abs=1e-6)


@pytest.mark.parametrize("move", [0, 1e6 - 2e5j])
@pytest.mark.parametrize("angle", [0, 0.77])
def test_a_rectangle_leaves_its_four_corners(angle, move):
    corners = [complex(x, y) * cmath.rect(1, angle) + move for x, y, _ in RECTANGLE[0]]
    leftover = job_for([[(z.real, z.imag, 0) for z in corners]]).leftover
    assert [spot.area for spot in leftover.spots] == [close(4 * CORNERS)] * 4
    assert leftover.area == close(16 * CORNERS)
    for spot in leftover.spots:
        assert min(abs(spot.position - corner) for corner in corners) < 3
        assert shapely.contains_xy(spot.shape, spot.position.real, spot.position.imag)
        assert spot.shape.area == pytest.approx(spot.area, rel=0.005)


@pytest.mark.parametrize(
    ("outline", "options", "area", "spots"),
    [
        (RECTANGLE, {"turn_radius": 0}, 9 * CORNERS, 4),
        (RECTANGLE, {"leave": 0.5}, 16 * CORNERS, 4),
        (RECTANGLE, {"conventional": True, "clear": True}, 16 * CORNERS, 4),
        (RECTANGLE, {"rest_tool_radii": (1.5,)}, 4 * CORNERS, 4),
        (RECTANGLE, {"cut": "part"}, 0, 0),
        ([box(0, 0, 8, 8)], {}, 16 * CORNERS, 4),
        ([box(0, 0, 60, 8)], {}, 16 * CORNERS, 4),
        ([box(0, 0, 60, 6)], {"turn_radius": 0}, 9 * CORNERS, 4),
        ([disk(0, 0, 4)], {}, 0, 0),
        (SAMPLES["ring_groove"], {}, 0, 0),
        ([disk(0, 0, 26), disk(0, 0, 20, -1)], {}, 0, 0),
        (SAMPLES["islands"], {}, 16 * CORNERS, 4),
        ([*RECTANGLE, disk(30, 11, 5, -1)], {}, 16 * CORNERS, 4),
        ([*RECTANGLE, box(20, 10, 40, 30)[::-1]], {"cut": "part"}, 16 * CORNERS, 4),
        ([*RECTANGLE, disk(30, 20, 2, -1)], {"cut": "part"}, 4 * math.pi, 1),
        ([*RECTANGLE, disk(30, 20, 3.5, -1)], {"cut": "part", "tight_spots": "slow"}, 0, 0),
        ([*RECTANGLE, disk(30, 20, 3, -1)], {"cut": "part", "tight_spots": "slow"}, 0, 0),
    ],
)
def test_closed_forms(outline, options, area, spots):
    leftover = job_for(outline, **options).leftover
    assert (leftover.area, len(leftover.spots)) == (close(area), spots)


@pytest.mark.parametrize(("fillet", "area"), [(3, 7 * CORNERS), (4, 0), (5, 0)])
def test_drawn_fillets(fillet, area):
    f, b = fillet, QUARTER
    wall = [(f, 0, 0), (60 - f, 0, b), (60, f, 0), (60, 40 - f, b)]
    wall += [(60 - f, 40, 0), (f, 40, b), (0, 40 - f, 0), (0, f, b)]
    assert job_for([wall]).leftover.area == close(area)


def test_a_pocket_without_a_path_is_left_whole_but_for_its_islands():
    narrow = [box(100, 0, 110, 10), disk(105, 5, 2, -1)]
    leftover = job_for(RECTANGLE, narrow, [disk(-20, 0, 9)]).leftover
    assert next(iter(leftover.by_face.values())) == (
        close(16 * CORNERS),
        close(100 - 4 * math.pi),
        0,
    )
    assert len(leftover.spots[0].shape.interiors) == 1


def test_each_tool_is_credited_with_what_it_cuts():
    floor = 48 * 28
    job = job_for(RECTANGLE, rest_tool_radii=(1.5,))
    expected = (close(2400 - floor - 16 * CORNERS), close(12 * CORNERS))
    assert tuple(pickle.loads(pickle.dumps(job.leftover)).removed_by_tool.values()) == expected
    assert tuple(job_for(RECTANGLE, clear=True).leftover.removed_by_tool.values()) == (
        close(2400 - 16 * CORNERS),
    )


def test_the_first_tool_is_credited_with_the_kerf_round_a_part():
    part = [*RECTANGLE, box(20, 10, 40, 30)[::-1]]
    job = job_for(part, cut="part", clear=True, rest_tool_radii=(1.5,))
    kerf = 200 * 6 + math.pi * 36
    assert tuple(job.leftover.removed_by_tool.values()) == (
        close(kerf + 400 - 16 * CORNERS),
        close(12 * CORNERS),
    )


def filled(loops):
    shape = shapely.Polygon()
    for loop in sorted(loops, key=lambda loop: -abs(signed_area(loop))):
        polygon = shapely.make_valid(loop_polygons([loop], 2e-4)[0], method="structure")
        shape = shape.union(polygon) if signed_area(loop) > 0 else shape.difference(polygon)
    return shape


def assert_agrees_with_polygons(outline, **options):
    job = job_for(outline, **options)
    paths = [lap.path for lap in job.toolpaths[0].passes]
    lines = [shapely.LineString(as_xy(path_points([s], 2e-4))) for path in paths for s in path]
    bands = shapely.buffer(lines, job.settings.tool_radius + 5e-4, quad_segs=128)
    swept = shapely.union_all([filled(paths), *bands])
    expected = filled(pocket_of(outline).loops).difference(swept)
    found = shapely.union_all([spot.shape for spot in job.leftover.spots])
    assert job.leftover.area == pytest.approx(expected.area, abs=0.003 * expected.length)
    assert found.symmetric_difference(expected).buffer(-0.01).is_empty


def crowded(seed):
    rng, placed = np.random.default_rng(seed), []
    for _ in range(14):
        radius = rng.uniform(0.2, 4)
        x, y = rng.uniform(radius + 0.1, 40 - radius - 0.1, 2)
        if all(math.hypot(x - u, y - v) > radius + s + 0.1 for u, v, s in placed):
            placed.append((x, y, radius))
    return [box(0, 0, 40, 40), *(disk(*island, -1) for island in placed)]


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("turn_radius", [0, 1.5])
def test_crowded_islands(seed, turn_radius):
    assert_agrees_with_polygons(crowded(seed), tool_radius=1.5, turn_radius=turn_radius)


@pytest.mark.parametrize(
    "islands",
    [
        [disk(30, 5, 5, -1)],
        [disk(25, 20, 5, -1), disk(35, 20, 5, -1)],
        [box(20, 10, 30, 20)[::-1], box(30, 20, 40, 30)[::-1]],
        [[(20, 20, 0), (25, 28, 0), (30, 20, 0)], [(30, 20, 0), (35, 28, 0), (40, 20, 0)]],
    ],
)
def test_loops_that_touch(islands):
    assert_agrees_with_polygons([*RECTANGLE, *islands])
