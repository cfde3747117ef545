"""These tests cover several selections of one drawing, and selections of lines and holes."""

import cmath
import math

import pytest

from cam_round.drawing.model import DrawingError, Layer
from cam_round.geometry.path import path_length
from cam_round.geometry.region import region_area
from cam_round.job.operations import Selection
from cam_round.job.read_options import ReadOptions
from cam_round.readers.reading import read_drawing
from tests.support.sheets import Sheet, account, bare_file, box, codes, sides

A, B = Selection(("A",)), Selection(("B",))
LINES, HOLES = Selection(takes="lines"), Selection(takes="holes")


def options(origin="drawing"):
    return ReadOptions(
        drawing_units=None,
        gap=0.05,
        overlaps="error",
        frame="keep",
        origin=origin,
        tolerance=0.01,
        units="mm",
    )


def read(sheet, *selections, origin="drawing"):
    return read_drawing(sheet.save(), options(origin), selections)


def polygon(centre, radius, count):
    corners = (centre + cmath.rect(radius, math.tau * k / count) for k in range(count))
    return [(corner.real, corner.imag) for corner in corners]


@pytest.fixture
def sheet(tmp_path):
    return Sheet(tmp_path)


def test_selections_may_cross_and_share_units_origin_and_account(tmp_path):
    sheet = Sheet(tmp_path, units=0)
    sheet.loop(box(10, 10, 40, 40), layer="A")
    sheet.loop(box(30, 5, 40, 20), layer="B")
    drawing = read(sheet, A, B, A, origin="lower-left")
    assert (drawing.origin, drawing.box) == (10 + 5j, (0, 0, 60, 45))
    assert [features.box for features in drawing.features.values()] == [
        (0, 5, 40, 45),
        (20, 0, 60, 20),
    ]
    assert [region_area(face.loops) for face in drawing.faces] == [1600, 800]
    assert [features.layers for features in drawing.features.values()] == [("A",), ("B",)]
    assert codes(drawing) == ["units-assumed"]
    assert account(drawing) == {("LWPOLYLINE", "A", None): 1, ("LWPOLYLINE", "B", None): 1}


def test_a_layer_in_two_selections_is_counted_and_warned_of_once(sheet):
    sheet.loop(box(0, 0, 40, 40), layer="A")
    sheet.lines([((5, 5), (9, 5))], layer="A")
    drawing = read(sheet, A, Selection())
    assert codes(drawing) == ["open-geometry"]
    assert sum(account(drawing).values()) == 2


@pytest.mark.parametrize(
    ("wanted", "code"),
    [
        (Selection(("C",)), "no-such-layer"),
        (B, "no-closed-loop"),
        (B._replace(takes="lines"), "no-line"),
        (A._replace(takes="holes"), "no-hole"),
    ],
)
def test_finding_nothing_is_refused_unless_optional(sheet, wanted, code):
    sheet.loop(box(0, 0, 40, 40), layer="A")
    sheet.space.add_text("x", dxfattribs={"layer": "B"})
    with pytest.raises(DrawingError, match=repr(wanted.chosen[0])) as caught:
        read(sheet, A, wanted)
    assert caught.value.code == code
    optional = wanted._replace(optional=True)
    for selections in ([A, optional], [optional]):
        found = read(sheet, *selections).features[optional]
        assert not any((found.faces, found.paths, found.holes, found.layers, found.box))


def test_hatches_stand_in_for_a_selection_with_no_curves(sheet):
    sheet.loop(box(0, 0, 40, 40), layer="A")
    for layer, corners in (("A", box(0, 0, 40, 40)), ("B", box(5, 5, 10, 10))):
        sheet.space.add_hatch(dxfattribs={"layer": layer}).paths.add_polyline_path(corners)
    drawing = read(sheet, A, B)
    assert [region_area(face.loops) for face in drawing.faces] == [1600, 100]
    assert codes(drawing) == ["hatch-used"]


def test_lines_are_chained_across_gaps_and_cut_once(sheet):
    sheet.lines([((0, 0), (10, 0)), ((10, 10), (10, 0.02)), ((4, 0), (0, 0))])  # an L
    sheet.lines([((5, -4), (5, 4))] * 2)  # across it
    sheet.lines([((30, 0), (30, 3)), ((30, 0), (33, 0)), ((30, 0), (27, 0))])  # a branch
    sheet.space.add_circle((50, 0), 5)
    sheet.loop([(50, 5, 1), (50, -5, 1)])  # the same circle from another start
    paths = read(sheet, LINES).features[LINES].paths
    assert sorted(map(path_length, paths)) == pytest.approx([3, 3, 3, 8, 20, 10 * math.pi])
    assert sum(path[0].start == path[-1].end for path in paths) == 1
    assert all(p[i - 1].end == p[i].start for p in paths for i in range(1, len(p)))


def test_holes_however_they_are_drawn(sheet):
    sheet.loop(box(-10, -10, 100, 20))
    sheet.lines([((70, -3), (70, 3))])
    for _ in range(2):
        sheet.space.add_point((0, 0))
        sheet.space.add_circle((0, 0), 3)
    for start in (10, 130, 250):
        sheet.space.add_arc((10, 0), 2, start, start + 120)
    sheet.loop([(20, 1, 1), (20, -1, 1)])
    sheet.lines(sides(polygon(30, 2.5, 24)))
    sheet.loop(polygon(40, 3, 6))
    sheet.space.add_ellipse((50, 0), (3, 0), 0.9)
    block = sheet.doc.blocks.new("mark")
    block.add_point((1, 0))
    sheet.space.add_blockref("mark", (60, 0), {"rotation": 90, "xscale": 2})
    drawing = read(sheet, HOLES, origin="lower-left")
    found = drawing.features[HOLES]
    drawn = [(centre + drawing.origin, diameter) for centre, diameter in found.holes]
    assert drawn == [(0, 0), (0, 6), (10, 4), (20, 2), (30, 5), (60 + 2j, 0)]
    assert (found.not_holes, drawing.origin, codes(drawing)) == (4, -10 - 10j, [])
    assert account(drawing)["POINT", "0", "duplicate"] == 1


def test_every_layer_with_geometry_is_described(sheet):
    sheet.doc.layers.add("B").off()
    sheet.loop(box(0, 0, 40, 40), layer="A")
    sheet.lines(sides(box(0, 0, 9, 9)), layer="B")
    sheet.space.add_point((1, 1), {"layer": "C"})
    sheet.space.add_text("x", dxfattribs={"layer": "D"})
    expected = Layer("A", False, 1, 0), Layer("B", True, 4, 0), Layer("C", False, 0, 1)
    assert read(sheet, A).layers == expected
    both = read(sheet, A, B)
    assert both.layers == expected
    assert region_area(both.features[B].faces[0].loops) == 81


def test_a_damaged_point_matters_only_to_holes(tmp_path):
    path = bare_file(tmp_path, "0 CIRCLE 10 0 20 0 40 9 0 POINT 10 nan 20 0")
    assert len(read_drawing(path, options(), [Selection()]).faces) == 1
    with pytest.raises(DrawingError, match="POINT"):
        read_drawing(path, options(), [HOLES])


def test_lines_that_are_engraved_are_no_fault_of_the_loops_on_their_layer(sheet):
    sheet.loop(box(0, 0, 60, 40))
    sheet.chain([(20, 10), (10, 10), (10, 20), (20, 20)])
    assert read(sheet, Selection(), LINES).warnings == ()
    sheet.chain([*box(30, 10, 10, 10), (30, 10.3)])
    with pytest.raises(DrawingError, match="not closed"):
        read(sheet, Selection(), LINES)
