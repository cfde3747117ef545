"""These tests cover gaps, duplicates, leftover lines and open chains."""

import math
import re

import pytest

from tests.support.sheets import account, area, box, codes, islands, segments, sides

WALL = box(0, 0, 60, 40)


def suggested_gap(error):
    return float(re.search(r"--gap ([\d.]*\d)", error.message)[1])


def test_gaps_close_without_turning_the_lines(sheet):
    sheet.lines([((0.004, 0), (60.005, 0)), ((60, 0.003), (60, 6))])
    sheet.lines([((59.996, 6), (30, 6)), ((29.995, 6), (0, 6)), ((0, 6.004), (0, -0.004))])
    drawing = sheet.read()
    assert area(drawing) == pytest.approx(360, abs=1e-9)
    assert {segment.tangent for segment in segments(drawing)} == {1, 1j, -1, -1j}


def test_a_slot_keeps_its_width_when_its_ends_are_off(sheet):
    sheet.lines([((0, 0), (50, 0)), ((0, 6), (50, 6))])
    sheet.space.add_arc((50.001, 3.002), 3, -90, 90)
    sheet.space.add_arc((0.002, 2.999), 3, 90, 270)
    drawing = sheet.read()
    assert sorted(s.start.imag for s in segments(drawing) if not s.curvature) == [0, 6]
    assert [s.radius for s in segments(drawing) if s.curvature] == pytest.approx([3, 3], abs=1e-6)


def test_a_gap_of_exactly_the_setting(sheet):
    sheet.chain([*WALL, (0, 0.01)])
    assert area(sheet.read()) == pytest.approx(2400)


BROKEN = {
    "one gap": ([[*box(20, 10, 10, 10), (20, 10.5)]], 0.5),
    "overshoot": ([[(19.5, 10), (30, 10), (30, 20), (20, 20), (20, 9.5)]], 0.71),
    "two gaps": ([[(20.2, 10), (30, 10), (30, 19.7)], [(30, 20), (20, 20), (20, 10)]], 0.3),
    "a stray at the gap": ([[(20.1, 10), *box(20, 10, 10, 10)[1:], (20, 10), (2, 2)]], 0.1),
    "a stray elsewhere": ([[*box(20, 10, 10, 10), (20, 10.5)], [(30, 20), (31, 21)]], 0.5),
}


@pytest.mark.parametrize("case", BROKEN)
def test_a_broken_island_is_refused_and_the_suggested_gap_mends_it(sheet, case):
    chains, gap = BROKEN[case]
    sheet.loop(WALL)
    for chain in chains:
        sheet.chain(chain)
    error = sheet.refusal("open-loop")
    assert suggested_gap(error) == gap
    assert abs(error.position - (25 + 15j)) < 8
    assert len(error.paths) == 1 + len(chains)
    assert area(sheet.read(gap=gap)) == pytest.approx(2300)


def test_an_island_whose_sides_run_far_past_its_corners(sheet):
    sheet.loop(WALL)
    sheet.lines([((15, y), (35, y)) for y in (10, 20)] + [((x, 5), (x, 25)) for x in (20, 30)])
    assert sheet.refusal("untrimmed-loop").position == 25 + 15j


@pytest.mark.parametrize("layer", ["0", "islands"])
@pytest.mark.parametrize(
    ("chain", "size"),
    [
        ([(10, 16), (10, 10), (50, 10), (50, 16)], 240),
        ([(10, 16, 1), (10, 10), (40, 10, 1), (40, 16)], 180 + 9 * math.pi),
        (box(20, 10, 10, 10), 100),
        ([(10, 10), (30, 10), (18, 24)], 140),
        ([(20, 20), (10, 10), (40, 10), (30, 20)], 200),
    ],
)
def test_an_island_that_lacks_a_whole_side(sheet, layer, chain, size):
    sheet.loop(WALL)
    sheet.chain(chain, layer=layer)
    assert "--gap" not in sheet.refusal("open-loop").message
    gap = math.dist(chain[0][:2], chain[-1][:2]) + 0.01
    assert area(sheet.read(gap=gap)) == pytest.approx(2400 - size)


def test_exploded_dimensions_are_only_a_warning(sheet):
    sheet.lines(sides(WALL) + [((x, -1), (x, -22)) for x in (0, 60)])
    for y in (-10, -20):
        sheet.lines([((0, y), (60, y)), ((0, y), (2, y + 0.5)), ((0, y), (2, y - 0.5))])
    assert codes(sheet.read()) == ["open-geometry"]


def test_a_coarse_tolerance_does_not_make_an_island_a_duplicate(sheet):
    sheet.loop(WALL)
    sheet.loop(box(0.3, 0.3, 59.4, 39.4))
    assert islands(sheet.read(tolerance=0.5)) == [1]


def test_a_broken_circle_on_a_layer_of_its_own(sheet):
    sheet.loop(WALL)
    sheet.space.add_arc((30, 20), 5, 10, 0, dxfattribs={"layer": "boss"})
    error = sheet.refusal("open-loop")
    assert "'boss'" in error.message
    assert area(sheet.read(gap=suggested_gap(error))) == pytest.approx(2400 - 25 * math.pi)


def test_the_suggested_gap_has_its_unit_when_options_are_in_inches(sheet):
    sheet.chain([*WALL, (0, 0.5)])
    assert "--gap 0.5mm" in sheet.refusal("open-loop", units="in").message


def test_marks_and_engraving_are_one_warning(sheet):
    sheet.loop(WALL)
    sheet.lines([((8, 10), (12, 10)), ((10, 8), (10, 12)), ((20, 5), (50, 5)), ((20, 6), (50, 6))])
    sheet.space.add_arc((10, 30), 3, 0, 270)
    sheet.chain([(30, 30), (33, 20), (36, 30), (39, 20)])
    sheet.chain([(45, 30), (45, 20), (50, 20), (50, 30)], layer="engraving")
    drawing = sheet.read()
    assert (area(drawing), codes(drawing)) == (2400, ["open-geometry"])
    assert re.search("7 open chains.*'0', 'engraving'", drawing.warnings[0].message)


STRAYS = {
    "from a corner": [((60, 40), (70, 50))],
    "inward": [((0, 0), (10, 10))],
    "from a side": [((30, 0), (30, -9))],
    "across": [((30, 0), (30, 40))],
    "diagonal": [((0, 0), (60, 40))],
    "both diagonals": [((0, 0), (60, 40)), ((60, 0), (0, 40))],
    "drawn on": [((60, 0), (75, 0))],
    "just off a corner": [((60.003, 40), (70, 50))],
    "through": [((-5, 20), (65, 20))],
}


@pytest.mark.parametrize("case", STRAYS)
@pytest.mark.parametrize("exploded", [False, True])
def test_a_stray_line_does_not_spoil_a_loop(sheet, case, exploded):
    sheet.lines(STRAYS[case])
    sheet.lines(sides(WALL)) if exploded else sheet.loop(WALL)
    drawing = sheet.read()
    assert (area(drawing), len(segments(drawing)), codes(drawing)) == (2400, 4, ["open-geometry"])


def test_a_stray_that_is_nearer_than_the_true_neighbour(sheet):
    sheet.lines([*sides(WALL)[:3], ((0, 40), (0, 0.005)), ((0, 0), (-9, -9))])
    assert area(sheet.read()) == pytest.approx(2400)


@pytest.mark.parametrize("links", [1, 2])
def test_lines_from_wall_to_island(sheet, links):
    sheet.lines(sides(WALL) + sides(box(20, 10, 10, 10)))
    sheet.lines([((0, 0), (20, 10)), ((60, 40), (30, 20))][:links])
    assert area(sheet.read()) == 2300


def test_a_fork_is_refused_unless_layers_or_union_settle_it(sheet):
    sheet.lines(sides(WALL))
    branch = sheet.chain([(60, 0), (50, 20), (60, 40)])
    assert "--overlaps union" in sheet.refusal("ambiguous-outline").message
    assert area(sheet.read(overlaps="union")) == 2400
    branch.dxf.layer = "notes"
    assert area(sheet.read()) == 2400


def test_an_edited_copy_does_not_cancel_the_outline_under_it(sheet):
    sheet.lines(sides(WALL) + sides([(0, 0), (60, 0), (57, 20), (60, 40), (0, 40)]))
    sheet.refusal("ambiguous-outline")
    assert area(sheet.read(overlaps="union")) == 2400


def test_a_boss_drawn_against_a_wall_is_not_machined_away(sheet):
    sheet.loop(WALL)
    sheet.chain([(10, 0), (13, 3), (47, 3), (50, 0)])
    assert sheet.refusal("ambiguous-outline").position in (10, 50)


@pytest.mark.parametrize("shift", [0, 1e-7, 0.003])
def test_duplicates_of_every_kind(sheet, shift):
    sheet.loop(WALL)
    sheet.lines(sides(box(shift, shift, 60, 40)))
    sheet.lines([((10, shift), (20, shift))])
    sheet.space.add_circle((30, 20), 5)
    sheet.space.add_circle((30 + shift, 20), 5)
    sheet.space.add_arc((30, 20 + shift), 5, 20, 200)
    sheet.space.add_ellipse((30, 20), (3, 4), 1)
    drawing = sheet.read()
    assert area(drawing) == pytest.approx(2400 - 25 * math.pi)
    assert (islands(drawing), codes(drawing)) == ([1], [])
    assert sum(n for (*_, reason), n in account(drawing).items() if reason is None) in (2, 5)


def test_a_near_duplicate_gives_way_to_the_line_that_fits(sheet):
    sheet.lines([((0, 0.003), (60, 0.003)), *sides(WALL)])
    assert area(sheet.read()) == 2400


def test_overlapping_arcs(sheet):
    sheet.space.add_arc((0, 0), 10, 0, 200)
    sheet.space.add_arc((0, 0), 10, 170, 30)
    drawing = sheet.read()
    assert (area(drawing), codes(drawing)) == (pytest.approx(100 * math.pi), [])


@pytest.mark.parametrize(
    "points",
    [
        WALL * 2,
        [p for p in WALL for _ in range(2)],
        [(0, 0), (70, 0), (60, 0), (60, 40), (0, 40)],
        [(30, 20), (30, 0), (60, 0), (60, 40), (0, 40), (0, 0), (30, 0)],
        [(0, 0), (60, 0), (60, 40), (70, 50, 0.4), (80, 50, -0.4), (70, 50), (60, 40), (0, 40)],
    ],
)
def test_repeats_and_spikes_in_a_polyline(sheet, points):
    sheet.loop(points)
    drawing = sheet.read()
    assert area(drawing) == 2400
    assert sum(segment.length for segment in segments(drawing)) == 200


def test_a_closed_polyline_with_no_area_is_a_line(sheet):
    sheet.loop(WALL)
    sheet.loop([(5, 5), (9, 9)])
    sheet.loop([(5, 5)])
    sheet.space.add_circle((9, 9), 0)
    drawing = sheet.read()
    assert (area(drawing), codes(drawing)) == (2400, ["open-geometry"])


def test_an_island_with_a_fin_is_no_duplicate_of_the_pocket_inside_it(sheet):
    sheet.loop(WALL)
    sheet.loop([(10, 10), (30, 10), (30, 10.004), (20, 10.004), (20, 20), (10, 20)])
    sheet.loop(box(10.004, 10.004, 9.992, 9.992))
    assert islands(sheet.read()) == [1, 0]
