import math

import pytest

from tests.support.sheets import area, box, codes, islands, segments, sides

WALL = box(0, 0, 60, 40)


def test_pockets_in_islands_in_pockets(sheet):
    for radius in (10, 40, 20, 30, 5):
        sheet.space.add_circle((0, 0), radius)
    sheet.loop(box(100, 0, 9, 9))
    drawing = sheet.read()
    assert islands(drawing) == [1, 1, 0, 0]
    assert area(drawing) == pytest.approx(math.pi * (1600 - 900 + 400 - 100 + 25) + 81)


@pytest.mark.parametrize("overlap", [0, 0.005, -1e-9])
def test_round_islands_that_touch_the_wall_and_each_other(sheet, overlap):
    sheet.loop(box(0, 0, 40, 20))
    for x in (10, 30):
        sheet.space.add_circle((x, 10), 10 + overlap / 2)
    drawing = sheet.read()
    assert (islands(drawing), codes(drawing)) == ([2], [])


def test_tangent_circles_inside_and_outside(sheet):
    for x, radius in ((0, 10), (6, 4), (15, 5)):
        sheet.space.add_circle((x * 0.6, x * 0.8), radius)
    assert islands(sheet.read()) == [1, 0]


def test_an_island_whose_corners_all_lie_on_the_wall(sheet):
    sheet.loop(WALL)
    sheet.loop([(30, 0), (60, 20), (30, 40), (0, 20)])
    drawing = sheet.read()
    assert (area(drawing), islands(drawing)) == (1200, [0] * 4)


@pytest.mark.parametrize("exploded", [False, True])
@pytest.mark.parametrize("x", [0, 20])
def test_an_island_along_the_wall_is_a_notch(sheet, exploded, x):
    for points in (WALL, box(x, 0, 10, 10)):
        sheet.lines(sides(points)) if exploded else sheet.loop(points)
    drawing = sheet.read()
    assert (area(drawing), islands(drawing), codes(drawing)) == (2300, [0], [])


@pytest.mark.parametrize("exploded", [False, True])
def test_pockets_that_share_an_edge_are_one(sheet, exploded):
    for points in (box(0, 0, 30, 40), box(30, 0, 30, 40)):
        sheet.lines(sides(points)) if exploded else sheet.loop(points)
    drawing = sheet.read()
    assert (area(drawing), len(segments(drawing)), codes(drawing)) == (2400, 4, ["shared-edge"])
    assert drawing.warnings[0].position == 30 + 20j
    assert codes(sheet.read(overlaps="union")) == []


def test_a_shared_arc(sheet):
    sheet.space.add_circle((0, 0), 10)
    sheet.loop([(0, -10), (20, -10), (20, 10), (0, 10, -1)])
    assert area(sheet.read()) == pytest.approx(400 + 50 * math.pi)


def test_two_half_discs_on_one_chord_are_not_duplicates(sheet):
    for bulge in (1, -1):
        sheet.loop([(0, 0, bulge), (20, 0)])
    assert area(sheet.read()) == pytest.approx(100 * math.pi)


def test_a_slit_to_an_island_is_removed(sheet):
    sheet.loop([*WALL, (0, 0), (10, 10), (10, 20), (20, 20), (20, 10), (10, 10)])
    drawing = sheet.read()
    assert (area(drawing), islands(drawing), codes(drawing)) == (2300, [1], [])


def test_crossing_loops_name_the_place_and_both_layers(sheet):
    sheet.loop(WALL, layer="wall")
    sheet.space.add_circle((60, 20), 5, {"layer": "hole"})
    error = sheet.refusal("loops-cross")
    assert min(abs(error.position - point) for point in (60 + 15j, 60 + 25j)) < 0.01
    assert all(word in error.message for word in ("'wall'", "'hole'", "--overlaps union"))
    assert len(error.paths) == 2
    drawing = sheet.read(overlaps="union")
    assert area(drawing) == pytest.approx(2400 + 12.5 * math.pi)
    assert {round(segment.curvature, 9) for segment in segments(drawing)} == {0, 0.2}


def test_a_crossing_just_past_the_tolerance(sheet):
    sheet.loop(WALL)
    sheet.space.add_circle((55.02, 20), 5)
    sheet.refusal("loops-cross")


@pytest.mark.parametrize("middle", [[], [(10, 10)]])
def test_a_bow_tie(sheet, middle):
    sheet.loop([(0, 0), *middle, (20, 20), (20, 0), *middle, (0, 20)])
    assert sheet.refusal("loops-cross").position == 10 + 10j
    assert area(sheet.read(overlaps="union")) == pytest.approx(200)


def test_a_loop_that_winds_twice_round_a_part_of_itself(sheet):
    sheet.loop([(0, 0), (30, 0), (30, 20), (10, 20), (10, 10), (40, 10), (40, 30), (0, 30)])
    assert sheet.refusal("loops-cross").position == 30 + 10j
    assert area(sheet.read(overlaps="union")) == pytest.approx(1100)


def test_a_curl_smaller_than_the_tolerance_is_removed(sheet):
    sheet.loop([(0, 0), (60.003, 0), (60, -0.003), (60, 40), (0, 40)])
    drawing = sheet.read()
    assert (area(drawing), len(segments(drawing))) == (pytest.approx(2400), 4)


def test_union_merges_islands_with_islands_and_keeps_those_of_merged_pockets(sheet):
    for points in (WALL, box(40, 5, 60, 30), box(5, 5, 10, 10), box(10, 10, 10, 10)):
        sheet.loop(points)
    sheet.loop(box(45, 15, 5, 5))
    drawing = sheet.read(overlaps="union")
    assert (area(drawing), islands(drawing)) == (pytest.approx(2400 + 1200 - 175 - 25), [2])


@pytest.mark.parametrize("attributes", [{"linetype": "CENTER2"}, {"layer": "unseen"}])
def test_a_dashed_loop_is_cut_but_pointed_out(sheet, attributes):
    sheet.doc.layers.add("unseen", linetype="HIDDEN")
    sheet.loop(WALL)
    sheet.loop(box(5, 5, 10, 10), **attributes)
    drawing = sheet.read()
    assert (area(drawing), codes(drawing)) == (2300, ["dashed-outline"])


def test_an_outlined_stroke_is_pointed_out(sheet):
    sheet.loop(WALL)
    inner = sheet.loop(box(0.2, 0.2, 59.6, 39.6))
    (warning,) = sheet.read().warnings
    assert (warning.code, "0.2 mm" in warning.message) == ("outlined-stroke", True)
    inner.set_points(box(2, 2, 56, 36))
    assert codes(sheet.read()) == []
