import math

import pytest

from cam_round.geometry.segment import Segment
from tests.support.sheets import account, area, box, codes, islands, segments, sides

DOWN = {"extrusion": (0, 0, -1)}
D_SHAPE = [(10, 0, 0), (20, 0, 1), (20, 10, 0), (10, 10, 0)]
D_AREA = 100 + math.pi * 12.5


def test_a_rectangle_is_four_exact_lines(sheet):
    sheet.loop(box(0, 0, 60, 6)[::-1])
    drawing = sheet.read()
    corners = [0j, 60 + 0j, 60 + 6j, 6j]
    assert segments(drawing) == [Segment.line(*pair) for pair in sides(corners)]
    assert (drawing.box, drawing.warnings) == ((0, 0, 60, 6), ())


@pytest.mark.parametrize("old_style", [False, True])
@pytest.mark.parametrize(("attributes", "left", "right"), [({}, 10, 25), (DOWN, -25, -10)])
def test_bulges_and_extrusion(sheet, old_style, attributes, left, right):
    add = sheet.space.add_polyline2d if old_style else sheet.space.add_lwpolyline
    add(D_SHAPE, format="xyb", close=True, dxfattribs=attributes)
    drawing = sheet.read()
    assert area(drawing) == pytest.approx(D_AREA)
    assert drawing.box == pytest.approx((left, 0, right, 10))


def test_mirrored_arc_and_circle_meet_world_lines(sheet):
    sheet.space.add_arc((20, 5), 5, -90, 90, dxfattribs=DOWN)
    sheet.space.add_circle((15, 5), 2, DOWN)
    sheet.chain([(-20, 0), (-10, 0), (-10, 10), (-20, 10)])
    assert area(sheet.read()) == pytest.approx(D_AREA - 4 * math.pi)


@pytest.mark.parametrize("angles", [(0, 360), (-180, 180), (90, 450), (360, 0), (0, 359.99999)])
def test_arcs_that_are_whole_circles(sheet, angles):
    sheet.space.add_arc((3, 4), 100, *angles)
    drawing = sheet.read()
    assert area(drawing) == pytest.approx(math.pi * 1e4)
    assert [segment.radius for segment in segments(drawing)] == pytest.approx([100, 100], abs=1e-12)


def test_an_arc_with_equal_angles_is_reported(sheet):
    sheet.loop(box(0, 0, 20, 20))
    sheet.space.add_arc((10, 10), 5, 30, 30)
    assert codes(sheet.read()) == ["empty-arc"]


def test_arcs_over_a_half_turn(sheet):
    sheet.space.add_arc((0, 0), 10, -270, 0)
    sheet.chain([(10, 0), (0, 0), (0, 10)])
    sheet.loop([(50, 10, math.tan(3 * math.pi / 8)), (60, 0), (50, 0)])
    assert area(sheet.read()) == pytest.approx(150 * math.pi)


def test_a_vanishing_bulge_is_a_line(sheet):
    sheet.loop([(0, 0, 1e-12), (20, 0, 1e-8), (20, 20), (0, 20)])
    assert [bool(segment.curvature) for segment in segments(sheet.read())] == [0, 1, 0, 0]


@pytest.mark.parametrize("ending", [[(0, 0)], [(0, 0.004)], [(0, 0), (20, 0)], [(0, 0), (7, 0)]])
def test_polylines_closed_without_the_flag(sheet, ending):
    sheet.chain(box(0, 0, 20, 10) + ending)
    drawing = sheet.read()
    assert (area(drawing), len(segments(drawing)), codes(drawing)) == (pytest.approx(200), 4, [])


def test_fitted_polylines_leave_out_their_frame(sheet):
    polyline = sheet.space.add_polyline2d([], close=True)
    polyline.append_vertices(box(-5, -5, 30, 30), {"flags": 16})
    polyline.append_vertices(box(0, 0, 20, 20), {"flags": 8})
    assert area(sheet.read()) == 400


def test_flat_geometry_at_another_height_is_used_and_reported(sheet):
    sheet.space.add_polyline3d([(x, y, 5) for x, y in box(0, 0, 20, 20)], close=True)
    drawing = sheet.read()
    assert (area(drawing), codes(drawing)) == (400, ["off-plane"])


def test_a_corner_at_the_wrong_height_does_not_lose_its_island(sheet):
    sheet.loop(box(0, 0, 30, 30))
    sheet.lines(sides([(10, 10, 0), (20, 10, 0), (20, 20, 0.5), (10, 20, 0)]))
    drawing = sheet.read()
    assert (area(drawing), codes(drawing)) == (800, ["off-plane"])


def test_tilted_geometry_is_skipped_and_reported(sheet):
    sheet.loop(box(-20, -20, 40, 40))
    sheet.space.add_circle((0, 0), 5, {"extrusion": (0, 1, 1)})
    sheet.space.add_line((0, 0, 0), (0, 0, 9))
    drawing = sheet.read()
    assert (area(drawing), codes(drawing)) == (1600, ["off-plane"])
    assert account(drawing)["CIRCLE", "0", "not parallel to the XY plane"] == 1


def test_every_entity_is_accounted_for(sheet):
    for name in ("off", "frozen"):
        sheet.doc.layers.add(name)
    sheet.doc.layers.get("off").off()
    sheet.doc.layers.get("frozen").freeze()
    sheet.loop(box(0, 0, 60, 40))
    sheet.loop(box(0, 0, 60, 40))
    for layer in ("OFF", "frozen", "Defpoints"):
        sheet.loop(box(5, 5, 5, 5), layer=layer)
    sheet.loop(box(5, 5, 5, 5), invisible=1)
    sheet.space.add_text("note")
    sheet.space.add_point((1, 1))
    sheet.space.add_linear_dim((0, -5), (0, 0), (60, 0)).render()
    sheet.space.add_3dface(box(0, 0, 1, 1))
    sheet.lines([((3, 3), (3, 3)), ((20, 20), (30, 20))])
    sheet.doc.paperspace().add_circle((0, 0), 100)
    drawing = sheet.read()
    assert area(drawing) == 2400
    assert codes(drawing) == ["unsupported-entity", "open-geometry", "text-not-cut"]
    assert set(account(drawing).values()) == {1}
    assert set(account(drawing)) == {
        ("LWPOLYLINE", "0", None),
        ("LWPOLYLINE", "0", "duplicate"),
        ("LWPOLYLINE", "0", "invisible"),
        ("LWPOLYLINE", "off", "layer is off"),
        ("LWPOLYLINE", "frozen", "layer is frozen"),
        ("LWPOLYLINE", "Defpoints", "on Defpoints"),
        ("TEXT", "0", "text"),
        ("POINT", "0", "point"),
        ("DIMENSION", "0", "dimension or leader"),
        ("3DFACE", "0", "unsupported entity"),
        ("LINE", "0", "zero length"),
        ("LINE", "0", "not part of a closed loop"),
        ("CIRCLE", "0", "in paper space"),
    }


@pytest.mark.parametrize("attributes", [{}, DOWN])
def test_hatch_boundaries_stand_in_for_outlines(sheet, attributes):
    paths = sheet.space.add_hatch(dxfattribs=attributes).paths
    paths.add_polyline_path([(0, 0, 0), (90, 0, 0), (90, 40, 0), (0, 40, 0)])
    edges = paths.add_edge_path()
    edges.add_line((10, 20), (20, 20))
    edges.add_arc((15, 20), 5, 180, 360, ccw=False)
    paths.add_edge_path().add_ellipse((40, 20), (8, 0), 0.5)
    paths.add_edge_path().add_arc((80, 30), 2, 0, 360, ccw=False)
    edges = paths.add_edge_path()
    edges.add_spline(control_points=[(60, 10), (65, 30), (70, 10)], degree=2)
    edges.add_line((70, 10), (60, 10))
    drawing = sheet.read()
    assert area(drawing) == pytest.approx(3600 - math.pi * (12.5 + 32 + 4) - 200 / 3, abs=0.2)
    assert (islands(drawing), codes(drawing)) == ([4], ["hatch-used"])
    assert drawing.box[0] == (-90 if attributes else 0)


def test_a_hatch_over_an_outline_is_skipped_quietly_and_a_bare_one_is_not(sheet):
    sheet.loop(box(0, 0, 20, 20))
    sheet.space.add_hatch().paths.add_polyline_path(box(0, 0, 20, 20))
    assert codes(sheet.read()) == []
    sheet.space.add_hatch().paths.add_polyline_path(box(5, 5, 5, 5))
    drawing = sheet.read()
    assert (area(drawing), codes(drawing)) == (400, ["hatch-skipped"])


@pytest.mark.parametrize("active", [True, False])
def test_paper_space_is_used_when_the_model_has_nothing(sheet, active):
    sheet.space.add_text("see the layout")
    layout = sheet.doc.paperspace() if active else sheet.doc.layouts.new("Second")
    layout.add_lwpolyline(box(0, 0, 20, 20), close=True)
    drawing = sheet.read()
    assert (area(drawing), codes(drawing)) == (400, ["paper-space-used"])
    assert account(drawing)["TEXT", "0", "text"] == 1


def test_a_paper_frame_never_stands_in_for_a_model_that_does_not_close(sheet):
    sheet.lines([((0, 0), (9, 0))])
    sheet.doc.paperspace().add_lwpolyline(box(0, 0, 297, 210), close=True)
    assert "1 LINE" in sheet.refusal("no-closed-loop").message
