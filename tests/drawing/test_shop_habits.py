"""The ways in which shops draw must give the right job, or advice that leads to it."""

import cmath
import math
import re

import pytest

from tests.support.sheets import Sheet, area, bare_file, box, codes, islands, read

PART = {"cut": "part"}
ELL = [(0, 0), (100, 0), (100, 40), (60, 40), (60, 80), (0, 80)]


def advised(sheet, **options):
    """Return the drawing as read with the first --overlaps that the refusal names."""
    mode = re.search(r"--overlaps (\w+)", sheet.refusal("loops-cross", **options).message)[1]
    return sheet.read(overlaps=mode, **options)


def polar(radius, degrees):
    point = cmath.rect(radius, math.radians(degrees))
    return point.real, point.imag


def test_reliefs_drawn_as_circles_on_an_outline_and_a_mortise(sheet):
    sheet.loop(ELL)
    sheet.loop(box(10, 10, 30, 20))
    for centre in [(60, 40), *box(10, 10, 30, 20)]:
        sheet.space.add_circle(centre, 3)
    drawing = advised(sheet, **PART)
    assert area(drawing) == pytest.approx(6400 - 600 - 5 * 6.75 * math.pi)
    assert (islands(drawing), codes(drawing)) == ([1], [])


def test_a_relief_that_union_makes_a_bump(sheet):
    sheet.loop(ELL)
    sheet.space.add_circle((60, 40), 3)
    assert codes(sheet.read(overlaps="union", **PART)) == ["doubtful-overlap"]


def test_reliefs_add_to_a_pocket(sheet):
    sheet.loop(box(0, 0, 30, 20))
    sheet.space.add_circle((0, 0), 3)
    assert area(advised(sheet)) == pytest.approx(600 + 6.75 * math.pi)


def test_what_a_subtracted_loop_holds_goes_with_it(sheet):
    sheet.loop(box(0, 0, 100, 60))
    sheet.loop(box(80, 10, 40, 30))
    for x in (20, 90, 110):
        sheet.space.add_circle((x, 25), 3)
    assert area(sheet.read(overlaps="subtract")) == pytest.approx(5400 - 9 * math.pi)


@pytest.mark.parametrize("layers", [("CUT", "POCKET_6MM"), ("0", "0")])
def test_a_groove_over_both_edges(sheet, layers):
    sheet.loop(box(0, 0, 200, 100), layer=layers[0])
    sheet.loop(box(50, -4, 12, 108), layer=layers[1])
    message = sheet.refusal("loops-cross", **PART).message
    assert "--by-layer" in message
    assert "--overlaps" not in message
    assert "doubtful-overlap" in codes(sheet.read(overlaps="subtract", **PART))


def test_letters_that_overlap(sheet):
    sheet.loop(box(0, 0, 6, 30))
    sheet.loop(box(-10, 26, 26, 6))
    assert area(advised(sheet)) == pytest.approx(180 + 156 - 24)


def test_a_bar_across_a_letters_counter(sheet):
    for outline in (box(0, 0, 40, 40), box(6, 6, 28, 28), box(3, 17, 34, 6)):
        sheet.loop(outline)
    assert area(advised(sheet)) == pytest.approx(1600 - 28 * 22)
    assert codes(sheet.read(overlaps="union")) == ["doubtful-overlap"]


def test_a_kink_is_removed_but_a_larger_curl_is_refused(tmp_path):
    def kinked(size):
        sheet = Sheet(tmp_path)
        curl = [(50, 20 + size), (50 + size, 20), (50 - size, 20), (50, 20 + 2 * size)]
        sheet.loop([(0, 0), (50, 0), *curl, (50, 40), (0, 40)])
        return sheet

    drawing = kinked(0.2).read()
    assert (area(drawing), codes(drawing)) == (pytest.approx(2000, abs=0.2), ["kink-removed"])
    kinked(3).refusal("loops-cross")


def test_a_shared_edge_that_overlaps_a_little(sheet):
    sheet.loop(box(0, 0, 60, 40))
    sheet.loop(box(40, 10, 20.03, 20))
    drawing = sheet.read(**PART)
    assert (area(drawing), codes(drawing)) == (pytest.approx(2000, abs=1), ["shared-edge"])
    assert codes(sheet.read(tolerance=0.05, **PART)) == []


@pytest.mark.parametrize(
    "chains",
    [
        [
            [(30.02, 0), (60, 0), (60, 100), (30.02, 100)],
            [(99.98, 0), (70, 0), (70, 100), (99.98, 100)],
        ],
        [[(30, 0), (100, 0)], [(30, 100), (100, 100)]],
    ],
)
def test_parts_that_borrow_a_neighbours_side(sheet, chains):
    sheet.loop(box(0, 0, 30, 100))
    sheet.loop(box(100, 0, 30, 100))
    for chain in chains:
        sheet.chain(chain)
    error = sheet.refusal("open-loop", **PART)
    assert "--gap" not in error.message
    assert 30 <= error.position.real <= 100


def test_windows_inside_a_sketch_circle(sheet):
    sheet.loop(box(-40, -30, 80, 60))
    sheet.space.add_circle((0, 0), 15)
    bulge = math.tan(math.radians(25))
    for a in (10, 130, 250):
        outer, inner = (*polar(15, a), bulge), (*polar(6, a + 100), -bulge)
        sheet.loop([polar(6, a), outer, polar(15, a + 100), inner])
    for frame in ("keep", "skip"):
        drawing = sheet.read(frame=frame, **PART)
        assert area(drawing) == pytest.approx(4800 - math.pi * (225 - 36) * 300 / 360)
        assert codes(drawing) == ["sketch-circle"]


def test_a_pitch_circle_and_a_circle_round_a_hexagon(sheet):
    sheet.loop(box(-40, -30, 80, 60))
    sheet.space.add_circle((0, 0), 20)
    sheet.space.add_circle((0, 0), 8)
    sheet.loop([polar(8, a) for a in range(0, 360, 60)])
    for angle in (45, 135, 225, 315):
        sheet.space.add_circle(polar(20, angle), 2)
    drawing = sheet.read(**PART)
    assert area(drawing) == pytest.approx(4800 - 16 * math.pi - 96 * math.sqrt(3))
    assert set(codes(drawing)) == {"sketch-circle"}


def test_a_counterbore_gets_a_warning_and_a_washer_none(sheet):
    for radius in (10, 4):
        sheet.space.add_circle((40, 30), radius)
    assert codes(sheet.read(**PART)) == []
    sheet.loop(box(0, 0, 80, 60))
    drawing = sheet.read(**PART)
    assert (codes(drawing), [n.code for n in drawing.notes]) == (["possible-counterbore"], [])


def test_points_on_a_layer_of_their_own_but_not_centre_marks(sheet):
    sheet.loop(box(0, 0, 80, 60))
    sheet.space.add_point((5, 5))
    assert codes(sheet.read()) == []
    sheet.space.add_point((20, 20), {"layer": "DRILL"})
    assert codes(sheet.read()) == ["layer-not-cut"]


@pytest.mark.parametrize(
    ("outlines", "hole"),
    [
        ([box(0, 0, 2, 1)], 0),
        ([box(0, 0, 30, 18)], 0.25),
        ([box(0, 0, 30, 18), box(30.5, 0, 30, 18)], 0),
    ],
)
def test_inches_that_are_not_stated(tmp_path, outlines, hole):
    sheet = Sheet(tmp_path, units=0)
    for outline in outlines:
        sheet.loop(outline)
    if hole:
        sheet.space.add_circle((5, 5), hole / 2)
    assert "--drawing-units in" in sheet.refusal("unlikely-units", **PART).message
    assert codes(sheet.read(drawing_units="in", **PART)) == []
    assert codes(sheet.read(drawing_units="mm", **PART)) == []


@pytest.mark.parametrize(
    ("header", "hole", "expected"), [(0, 3, "units-assumed"), (4, 0.25, "unlikely-units")]
)
def test_a_small_plate_in_millimetres_is_not_refused(tmp_path, header, hole, expected):
    sheet = Sheet(tmp_path, units=header)
    sheet.loop(box(0, 0, 30, 18))
    sheet.space.add_circle((5, 5), hole / 2)
    assert codes(sheet.read(**PART)) == [expected]


@pytest.mark.parametrize(("header", "scale"), [(4, 1), (1, 25.4), (6, 1000)])
def test_a_stated_unit_is_judged_by_the_largest_part(tmp_path, header, scale):
    sheet = Sheet(tmp_path, units=header)
    for x in (0, 1500, 3000):
        sheet.loop(box(x / scale, 0, 1190 / scale, 2390 / scale))
    sheet.space.add_circle((50 / scale, 50 / scale), 4 / scale)
    drawing = sheet.read(**PART)
    assert (drawing.box[2], codes(drawing)) == (pytest.approx(4190), [])


def test_small_parts_in_millimetres_that_are_marked_as_inches(tmp_path):
    sheet = Sheet(tmp_path, units=1)
    for x in (0, 100, 200):
        sheet.loop(box(x, 0, 50, 50))
        sheet.space.add_circle((x + 10, 10), 1.5)
    sheet.refusal("unlikely-units", **PART)


def test_blank_lines_anywhere(tmp_path):
    path = bare_file(tmp_path, "0 CIRCLE 8 0 10 0 20 0 40 5 0 CIRCLE 8 A 10 20 20 0 40 4.5")
    lines = path.read_text().splitlines()
    texts = [
        "\n".join([*lines[:at], *[""] * n, *lines[at:]]) for at in range(len(lines)) for n in (1, 2)
    ]
    for text in (*texts, "\n\n".join(lines)):
        path.write_text(text)
        drawing = read(path)
        assert area(drawing) == pytest.approx(45.25 * math.pi)
        assert [layer.name for layer in drawing.layers] == ["0", "A"]


def test_a_broken_loop_on_a_layer_that_is_not_to_be_cut(sheet):
    sheet.loop(box(0, 0, 60, 40))
    sheet.chain([*box(-10, -10, 80, 60), (-10, -9)], layer="NOPRINT")
    drawing = sheet.read()
    assert (area(drawing), codes(drawing)) == (2400, ["open-geometry"])
