"""The feeds that moves are given, on cuts whose loads are known."""

import itertools
import random
from dataclasses import replace

import pytest

from cam_round.feeds.retime import _without_slivers, retimed
from cam_round.geometry.segment import Segment
from cam_round.job.resolve import to_job
from cam_round.job.settings import Settings
from cam_round.pipeline.simulating import planned_program
from cam_round.toolpath.model import Move, Toolpath
from tests.support.limits import limits_of

STEP = to_job(Settings(tool_radius=3, feed=600, plunge_feed=100)).steps[0]


def cut(start, end, z=-1.0, end_z=None, feed=600.0, role="wall"):
    return Move("cut", Segment.line(start + 0j, end + 0j), z, end_z or z, feed, role)


def paced(*moves, limits=None, unit=1.0):
    toolpaths = [replace(Toolpath(STEP, ()), moves=moves)]
    return retimed(toolpaths, planned_program(toolpaths), [limits or limits_of()], unit)[0].moves


def feed_at(moves, point):
    return [move.feed for move in moves if move.segment.distance_to(point) < 1e-9][-1]


def test_a_slot_is_held_by_the_power_and_a_light_cut_by_its_thinned_chip():
    moves = paced(cut(0, 60), cut(10 + 0.6j, 50 + 0.6j))
    assert feed_at(moves, 30) == pytest.approx(60 * 60 / 6, rel=0.02)
    assert feed_at(moves, 30 + 0.6j) == pytest.approx(1000 / 0.6, rel=0.02)


def test_a_move_is_split_and_has_slowed_down_before_it_meets_stock():
    moves = paced(cut(0, 30), cut(0, 60))[1:]
    assert [move.feed for move in moves] == [2500, 600]
    assert 28 < moves[0].segment.end.real <= 30
    assert moves[0].segment.end == moves[1].segment.start
    assert moves[1].segment.end == 60


def test_a_constant_feed_suits_the_worst_move():
    moves = paced(cut(0, 30), cut(0, 60), cut(0, 60, -3), limits=limits_of(pacing="constant"))
    assert [move.feed for move in moves] == [300] * 3


def test_a_heavy_lead_does_not_hold_back_a_constant_feed():
    lead = cut(20j, 1 + 20j, -4)._replace(kind="lead")
    moves = paced(cut(0, 60), lead, limits=limits_of(pacing="constant"))
    assert [move.feed for move in moves] == [600, 150]


def test_a_steep_climb_through_air_keeps_the_usual_feed():
    assert paced(cut(0, 60, -5), cut(20, 22, -4, -2))[1].feed == 600


def test_a_given_feed_is_left_alone():
    moves = (cut(0, 30, -5), cut(0, 60, -5))
    assert paced(*moves, limits=limits_of(pacing="given")) == moves


def test_a_tight_spot_and_a_steep_ramp_stay_slow_even_in_air():
    moves = paced(cut(0, 60, -5), cut(9, 20, feed=300, role="tight"), cut(20, 24, -1, -4))
    assert [move.feed for move in moves[1:]] == [300, 166]


def test_feeds_are_round_numbers_in_inches():
    assert paced(cut(0, 60), unit=25.4)[0].feed == pytest.approx(23.6 * 25.4)


def test_no_piece_is_a_sliver_or_faster_than_it_may_be():
    rng = random.Random(1)
    for _ in range(2000):
        ends = list(itertools.accumulate(rng.choice([0.05, 0.3, 0.6, 3]) for _ in range(5)))
        pieces = [(end, rng.randint(1, 4)) for end in ends]
        kept = _without_slivers(pieces)
        starts = [0, *(end for end, _ in kept)]
        assert starts[-1] == ends[-1]
        for start, (end, feed) in zip(starts, kept, strict=False):
            assert end - start > min(0.5, ends[-1]) - 1e-9
            for begin, (finish, allowed) in zip([0, *ends], pieces, strict=False):
                assert feed <= allowed or min(end, finish) - max(start, begin) < 1e-9
