"""These tests compare splines and ellipses with ezdxf's own evaluation of them."""

import math

import numpy as np
import pytest
import shapely

from cam_round.geometry.arrays import as_xy, path_points
from cam_round.geometry.path import joints, turn_between
from cam_round.geometry.tolerances import DRAWING_SHARE, KINK
from tests.support.sheets import area, bare_file, box, ezdxf, loops, read, segments

STAR = [(30, 0), (12, 9), (9, 28), (-5, 14), (-24, 17), (-15, 0), (-24, -18), (9, -28)]
STAR_3D = [(x, y, 0) for x, y in STAR]


def assert_follows(drawing, points, tolerance=0.01):
    (loop,) = loops(drawing)
    drawn = shapely.LinearRing([(p[0], p[1]) for p in points])
    found = shapely.LinearRing(as_xy(path_points(loop, tolerance / 200)))
    for one, other in ((drawn, found), (found, drawn)):
        shapely.prepare(one)
        places = shapely.points(shapely.get_coordinates(other))
        assert shapely.dwithin(one, places, tolerance * DRAWING_SHARE).all()


def corners(drawing):
    pairs = (pair for loop in loops(drawing) for pair in joints(loop))
    return sum(abs(turn_between(*pair)) > KINK for pair in pairs)


@pytest.mark.parametrize("tolerance", [0.1, 0.01, 0.001])
@pytest.mark.parametrize("ratio", [0.9, 0.4, 0.03])
def test_ellipse(sheet, tolerance, ratio):
    ellipse = sheet.space.add_ellipse((5, 7), (40, 30), ratio)
    drawing = sheet.read(tolerance=tolerance)
    assert_follows(drawing, ellipse.vertices(np.linspace(0, math.tau, 4000)), tolerance)
    assert corners(drawing) == 0


@pytest.mark.parametrize("normal", [1, -1])
def test_part_of_an_ellipse(sheet, normal):
    ellipse = sheet.space.add_ellipse((0, 0), (30, 0), 0.5, 5, 2, {"extrusion": (0, 0, normal)})
    sheet.space.add_line(ellipse.start_point, ellipse.end_point)
    drawing = sheet.read()
    assert_follows(drawing, ellipse.vertices(np.linspace(5, 2 + math.tau, 2000)))
    assert corners(drawing) == 2


@pytest.mark.parametrize("degree", [2, 3, 5, 7])
@pytest.mark.parametrize("rational", [False, True])
def test_periodic_control_points(sheet, degree, rational):
    spline = sheet.space.add_spline()
    if rational:
        spline.set_closed_rational(STAR_3D, [1, 3, 0.5, 1, 2, 1, 4, 1], degree)
    else:
        spline.set_closed(STAR_3D, degree)
    curve = spline.construction_tool()
    knots = curve.knots()
    drawing = sheet.read()
    assert_follows(drawing, curve.points(np.linspace(knots[degree], knots[-degree - 1], 4000)))
    assert corners(drawing) == 0


@pytest.mark.parametrize("seed", range(8))
def test_uneven_knots_and_weights(sheet, seed):
    rng = np.random.default_rng(seed)
    degree = int(rng.integers(2, 6))
    knots = [0] * (degree + 1) + sorted(rng.uniform(0, 1, 7 - degree)) + [1] * (degree + 1)
    spline = sheet.space.add_rational_spline(STAR, rng.uniform(0.3, 3, 8).tolist(), degree, knots)
    sheet.space.add_line(STAR[-1], STAR[0])
    steps = np.interp(np.linspace(0, len(knots) - 1, 9000), range(len(knots)), knots)
    drawing = sheet.read()
    assert_follows(drawing, spline.construction_tool().points(steps))
    assert corners(drawing) == 2


@pytest.mark.parametrize("tangents", [False, True])
def test_fit_points(sheet, tangents):
    spline = sheet.space.add_spline(STAR)
    if tangents:
        spline.dxf.start_tangent, spline.dxf.end_tangent = (0, 1, 0), (1, 0, 0)
    sheet.space.add_line(STAR[-1], STAR[0])
    assert_follows(sheet.read(), spline.construction_tool().approximate(4000))


@pytest.mark.parametrize("repeated", [[], STAR[:1]])
def test_closed_fit_points_are_smooth_all_round(sheet, repeated):
    sheet.space.add_spline(STAR + repeated).closed = True
    drawing = sheet.read()
    assert corners(drawing) == 0
    for point in STAR:
        assert min(s.distance_to(complex(*point)) for s in segments(drawing)) < 0.0075


def test_circular_spans_are_exact_arcs(sheet):
    circle = ezdxf.math.rational_bspline_from_arc((3, 4), 100, 0, 360)
    sheet.space.add_spline().apply_construction_tool(circle)
    assert [segment.radius for segment in segments(sheet.read())] == pytest.approx([100] * 4)


def test_straight_spans_are_exact_lines_with_their_corners(sheet):
    controls = [(0, 0)]
    for corner in [*box(0, 0, 60, 6)[1:], (0, 0)]:
        controls += [controls[-1], corner, corner]
    sheet.space.add_open_spline(controls, 3, [0, *np.repeat(range(5), 3).tolist(), 4])
    drawing = sheet.read()
    assert [(s.curvature, s.length) for s in segments(drawing)] == [(0, 60), (0, 6)] * 2


def test_a_cusp_inside_a_span(sheet):
    spline = sheet.space.add_open_spline([(0, 0), (30, 30), (0, 30), (30, 0)])
    sheet.space.add_line((30, 0), (0, 0))
    assert_follows(sheet.read(), spline.construction_tool().approximate(2000))


def test_a_dense_spline_needs_few_arcs(sheet):
    angles = np.linspace(0, math.tau, 1000, endpoint=False)
    points = np.column_stack([50 * np.cos(angles), 30 * np.sin(angles)])
    sheet.space.add_spline(points).closed = True
    assert len(segments(sheet.read())) <= 64


@pytest.mark.parametrize("degree", ["71 2", ""])
def test_a_quadratic_in_a_file_with_no_header_or_subclasses(tmp_path, degree):
    knots = "40 0 40 0 40 0 40 1 40 1 40 1"
    spline = f"0 SPLINE {degree} {knots} 10 0 20 0 10 15 20 40 10 30 20 0"
    drawing = read(bare_file(tmp_path, f"{spline} 0 LINE 10 0 20 0 11 30 21 0"))
    assert area(drawing) == pytest.approx(400, abs=0.2)


@pytest.mark.parametrize("knots", [0, 9, 15])
def test_closed_splines_that_do_not_repeat_their_control_points(tmp_path, sheet, knots):
    sheet.space.add_spline().set_closed(STAR_3D)
    tags = [f"40 {k}" for k in range(knots)] + [f"10 {x} 20 {y}" for x, y in STAR]
    drawing = read(bare_file(tmp_path, f"0 SPLINE 70 11 71 3 {' '.join(tags)}"))
    assert area(drawing) == pytest.approx(area(sheet.read()))
