"""The links and drilling moves that the move builder makes."""

import pytest

from cam_round.geometry.segment import Segment
from cam_round.job.resolve import to_job
from cam_round.job.settings import Settings
from cam_round.stock.model import Stock
from cam_round.toolpath.model import Cycle
from cam_round.toolpath.motion.builder import MoveBuilder
from tests.support.jobs import box


def builder_for(**options):
    """Return a builder whose walls are far away, so that only stock can be in a link's way."""
    job = to_job(Settings(tool_radius=1, depth=5, **options))
    return MoveBuilder(job.steps[0], job.machine, Stock(), (), (box(200, 200, -100, -100),), 1)


def cut_slot(builder, start, end, z):
    builder.enter(start, z, "clearing")
    builder.follow([Segment.line(start, end)], z)


def crossing_to(builder, point, z):
    """Return the one move in plan by which the builder goes to a point."""
    before = len(builder.moves)
    builder.enter(point, z, "clearing")
    (move,) = (move for move in builder.moves[before:] if move.segment.length)
    return move


def test_a_link_runs_just_above_the_floor_of_a_slot_that_is_cut():
    builder = builder_for()
    cut_slot(builder, 0j, 10 + 0j, -3)
    move = crossing_to(builder, 0j, -3)
    assert (move.kind, move.start_z, move.end_z) == ("link", -2.9, -2.9)


def test_the_tool_retracts_over_stock_that_stands_between_two_slots():
    builder = builder_for()
    cut_slot(builder, 0j, 4 + 0j, -3)
    cut_slot(builder, 6.1 + 0j, 10 + 0j, -3)
    move = crossing_to(builder, 0j, -3)
    assert (move.kind, move.start_z, move.end_z) == ("rapid", 5, 5)


def test_a_link_rises_above_the_highest_floor_on_its_way():
    builder = builder_for()
    cut_slot(builder, 0j, 10 + 0j, -1)
    cut_slot(builder, 0j, 2 + 0j, -3)
    cut_slot(builder, 8 + 0j, 10 + 0j, -3)
    move = crossing_to(builder, 0j, -3)
    assert (move.kind, move.start_z, move.end_z) == ("link", -0.9, -0.9)


@pytest.mark.parametrize(
    ("peck", "pecks"),
    [
        (None, []),
        (
            2,
            [
                *[("plunge", -1), ("rapid", 1), ("rapid", -0.75)],
                *[("plunge", -3), ("rapid", 1), ("rapid", -2.75)],
            ],
        ),
    ],
)
def test_the_drill_comes_out_of_the_hole_after_each_peck(peck, pecks):
    builder = builder_for(cut="drill")
    builder.drill(Cycle(3 + 4j, 1, -5, peck))
    expected = [("rapid", 5), ("rapid", 1), *pecks, ("plunge", -5), ("rapid", 5)]
    assert [(move.kind, move.end_z) for move in builder.moves] == expected
    assert {move.segment.end for move in builder.moves} == {3 + 4j}
