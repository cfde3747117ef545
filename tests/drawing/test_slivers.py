"""These tests cover edges that were meant to be shared, but lie a little apart or overlap."""

import cmath
import math

import pytest

from cam_round.geometry.path import path_length
from cam_round.job.settings import Settings
from tests.support.sheets import area, box, codes, islands, loops, sides
from tools.fuzz.stock import checked_job

WALL = box(0, 0, 60, 40)


def perimeter(drawing):
    return sum(map(path_length, loops(drawing)))


def draw(sheet, outlines, exploded=False, angle=0.0):
    for outline in outlines:
        turned = [complex(*point) * cmath.rect(1, angle) for point in outline]
        points = [(point.real, point.imag) for point in turned]
        sheet.lines(sides(points)) if exploded else sheet.loop(points)


@pytest.mark.parametrize("exploded", [False, True])
@pytest.mark.parametrize("off", [0.009, -0.009, 0.0002])
@pytest.mark.parametrize("angle", [0, 0.6])
def test_edges_that_part_from_a_shared_corner_leave_no_spike(sheet, exploded, off, angle):
    draw(sheet, [WALL, [(0, 0), (15, off), (15, 10), (0, 10)]], exploded, angle)
    drawing = sheet.read()
    assert (islands(drawing), codes(drawing)) == ([0], [])
    assert (area(drawing), perimeter(drawing)) == pytest.approx((2250, 200), abs=0.1)


@pytest.mark.parametrize("cut", ["part", "pocket"])
def test_an_end_taken_off_along_a_slanting_edge_can_be_cut(sheet, cut):
    draw(sheet, [[(0, 0), (50, 0.008), (50, 25), (0, 25)], box(30, 0, 20, 25)])
    drawing = sheet.read()
    assert perimeter(drawing) == pytest.approx(110, abs=0.02)
    assert checked_job(drawing.faces, Settings(tool_radius=3, cut=cut, depth=1)).warnings == ()


@pytest.mark.parametrize(("off", "tolerance"), [(0.009, 0.01), (-0.009, 0.01), (-0.08, 0.1)])
def test_an_island_nearly_along_the_wall_is_a_notch(sheet, off, tolerance):
    draw(sheet, [WALL, box(20, off, 15, 10 - off)])
    drawing = sheet.read(tolerance=tolerance)
    assert (islands(drawing), codes(drawing)) == ([0], [])
    assert (area(drawing), perimeter(drawing)) == pytest.approx((2250, 220))


@pytest.mark.parametrize(("off", "tolerance"), [(0.015, 0.01), (0.08, 0.1)])
def test_a_wider_skin_stays_however_coarse_the_tolerance(sheet, off, tolerance):
    draw(sheet, [WALL, box(20, off, 15, 10)])
    assert islands(sheet.read(tolerance=tolerance)) == [1]


def test_one_curve_in_two_sets_of_chords(sheet):
    def bow(count):
        return [(10 + 3 * math.sin(math.pi * i / count), 30 * i / count) for i in range(count + 1)]

    draw(sheet, [[(-30, 30), (-30, 0), *bow(60)], [(0, 30), (0, 0), *bow(83)]])
    drawing = sheet.read()
    assert (area(drawing), perimeter(drawing)) == pytest.approx((900, 120))


def test_arcs_a_little_apart(sheet):
    sheet.loop([(0, 0), (40, 0, 0.4), (40, 30), (0, 30)])
    sheet.loop([(25, 0), (40.006, 0, 0.4), (40.006, 30), (25, 30)])
    assert perimeter(sheet.read()) == pytest.approx(110)


def test_merged_neighbours_keep_no_slit(sheet):
    draw(sheet, [box(0, 0, 30, 40), [(30, 0), (60, 0), (60, 40), (30.009, 40), (30, 20)]])
    drawing = sheet.read()
    assert (perimeter(drawing), codes(drawing)) == (pytest.approx(200), ["shared-edge"])


def test_neighbours_that_share_nothing_exactly_stay_two(sheet):
    draw(sheet, [box(0, 0, 30, 40), box(30.009, 0, 30, 40)])
    drawing = sheet.read()
    assert (islands(drawing), codes(drawing)) == ([0, 0], [])


def test_a_round_island_in_chords_that_grazes_the_wall_stays_whole(sheet):
    ring = [30 + 10.002j + cmath.rect(10, math.tau * i / 400) for i in range(400)]
    draw(sheet, [WALL, [(point.real, point.imag) for point in ring]])
    drawing = sheet.read()
    assert (islands(drawing), len(drawing.faces[0].islands[0])) == ([1], 400)


def test_a_fin_that_one_outline_draws_stays(sheet):
    fin = [(30, 0), (30, 20), (30.009, 20), (30.009, 0)]
    draw(sheet, [[(0, 0), *fin, *WALL[1:]], box(0, 10, 5, 5)])
    assert perimeter(sheet.read()) == pytest.approx(250)
