"""The stock that the planner asks about."""

import math

import pytest

from cam_round.geometry.segment import Segment
from cam_round.job.tools import Tool
from cam_round.stock.model import Stock
from cam_round.toolpath.model import Move

END_MILL = Tool(number=1, radius=3)
DRILL = Tool(number=2, radius=3, kind="drill")


def line(start, end):
    return Segment.line(complex(start), complex(end))


def stock_after(segment, start_z, end_z, tool=END_MILL):
    stock = Stock()
    stock.remove([Move("cut", segment, start_z, end_z, 100, "wall")], tool, "first")
    return stock


@pytest.mark.parametrize("origin", [0, -500 - 300j, 9 + 9j])
def test_a_slot_is_clear_to_its_floor_and_to_the_tools_radius(origin):
    stock = stock_after(line(origin, origin + 100), -2, -2)
    assert stock.top_at(origin + 50, 3) == stock.top_at(origin + 50 + 1.9j, 1) == -2
    assert stock.top_at(origin + 50 + 2.1j, 1) == stock.top_at(origin + 100.1, 3) == 0
    inside = [line(origin + 10, origin + 90)]
    assert stock.is_clear(inside, 3, -2)
    assert not stock.is_clear(inside, 3, -2.01)
    assert not stock.is_clear(inside, 3.1, -2)


def test_a_ramp_counts_at_its_high_end_and_a_plunge_at_its_low_end():
    assert stock_after(line(0, 20), -1, -4).top_at(20, 3) == -1
    assert stock_after(line(0, 0), -1, -4).top_at(0, 3) == -4


def test_a_drilled_hole_is_clear_only_down_to_where_the_point_begins():
    point = 3 / math.tan(math.radians(59))
    assert stock_after(line(0, 0), 1, -5, DRILL).top_at(0, 3) == pytest.approx(point - 5)
    assert stock_after(line(0, 0), 1, -point / 2, DRILL).top_at(0, 3) == 0


def test_the_cuts_of_two_sources_add_up_unless_one_is_ignored():
    stock = stock_after(line(0, 40), -2, -2)
    stock.remove([Move("cut", line(4j, 40 + 4j), -3, -3, 100, "wall")], END_MILL, "second")
    between = [line(10 + 2j, 30 + 2j)]
    assert stock.top_along(between, 3) == -2
    assert stock.top_along(between, 3, ignoring=["first"]) == 0


def test_cleared_stretches_are_measured_from_the_start_of_the_line():
    stock = stock_after(line(30, 10), -2, -2)
    assert stock.cleared_stretches(line(5, 25), 3, -2) == [(5, 20)]
    assert stock.cleared_stretches(line(5, 25), 3, -3) == []


def test_each_of_many_sources_is_found_at_both_ends_of_its_cuts():
    stock = Stock()
    for row in range(40):
        way = line(20j * row, 100 + 20j * row)
        stock.remove([Move("cut", way, -1 - row, -1 - row, 100, "wall")], END_MILL, row)
    for x in (-1.9, 101.9):
        assert [stock.top_at(x + 20j * row, 1) for row in range(40)] == list(range(-1, -41, -1))
