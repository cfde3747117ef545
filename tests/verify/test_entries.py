"""Plunges that the check must allow although a ramp was asked for."""

from cam_round.drawing.model import Features
from cam_round.geometry.path import circle
from tests.support.jobs import box, pocket
from tests.support.operations import milling, run


def test_a_hole_of_the_tools_size_may_be_left_by_a_rise_and_a_long_move():
    drawn = {
        "recess": Features((pocket(box(60, 30)),)),
        "holes": Features((pocket(circle(15 + 15j, 3)), pocket(circle(25 + 15j, 3)))),
    }
    recess = milling("recess", "Recess", depth=3, clear=True)
    holes = milling("holes", "Holes", depth=9, tight_spots="slow")
    moves = run([recess, holes], drawn)[1].toolpaths[1].moves
    assert {move.segment.end for move in moves if move.end_z == -9} == {15 + 15j, 25 + 15j}
