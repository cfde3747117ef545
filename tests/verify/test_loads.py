"""The load that is measured on a program, and what becomes of one that passes a limit."""

import math

import numpy as np
import pytest

from cam_round.simulation.cutting_load import cutting_load
from cam_round.stock.cuts import Cuts
from cam_round.verify.loads import check_loads, measure_loads
from cam_round.verify.moves import CheckError
from tests.support.limits import limits_of
from tests.support.programs import program_of

SLOT = (0, 40, -1, -1)


def checked(moves, feeds, limits):
    program = program_of(*moves)._replace(feed=np.array(feeds, float))
    cuts = Cuts(program)
    samples = measure_loads(cuts, [limits], 0.001)
    warnings = list(check_loads(cuts, [limits], ["the operation"], samples))
    return cutting_load(program, [limits], samples), warnings


def test_the_peaks_of_a_slot():
    load, warnings = checked([SLOT], [500], limits_of())
    step = load.by_step[0]
    assert (step.chip, step.power, step.force) == pytest.approx((0.025, 50, 50 / math.pi), 1e-3)
    assert (step.pace, step.rubbing_share, warnings) == ("power", 0, [])
    assert load.by_move == pytest.approx([50 / 60], 1e-3)


@pytest.mark.parametrize(
    ("feed", "limits", "fault"),
    [
        (720, limits_of(), "a power of 72 W, over the limit of 60 W"),
        (1200, limits_of(power=500), "a chip of 0.060 mm, over the limit of 0.050 mm"),
        (500, limits_of(force=10), "a force of 16 N, over the limit of 10 N"),
        (500, limits_of(compliance=0.01), "a deflection of 0.159 mm, over the limit of 0.025"),
        (5100, limits_of(power=900, chip=1), "a feed of 5100 mm/min, over the limit of 5000"),
    ],
)
def test_each_limit_refuses_a_feed_of_ours(feed, limits, fault):
    with pytest.raises(CheckError, match=fault):
        checked([SLOT], [feed], limits)


def test_the_users_own_feed_is_only_warned_of():
    _, (warning,) = checked([SLOT], [900], limits_of(pacing="given"))
    assert warning.code == "over-limit"
    assert "a power of 90 W" in warning.message


def test_one_fast_level_among_equal_ones_is_found():
    levels = [(0, 40, -z, -z) for z in range(1, 6)]
    with pytest.raises(CheckError, match="a power of 90 W"):
        checked(levels, [500, 500, 900, 500, 500], limits_of())


def test_a_plunge_is_held_to_the_power_only_in_stock():
    plunge = (20, 20, 1, -1)
    assert checked([SLOT, plunge], [500, 900], limits_of())[1] == []
    with pytest.raises(CheckError, match="a power of 424 W"):
        checked([plunge], [900], limits_of())


def test_a_speck_of_a_move_that_rounding_has_tilted_is_no_overload():
    for speck in (0.002, 0.01):
        moves = [(0, 20, -1, -1), (20, 20 + speck, -1, -1.001), (20 + speck, 40, -1.001, -1.001)]
        assert checked(moves, [600] * 3, limits_of())[1] == []


def test_a_thin_chip_counts_as_rubbing():
    assert checked([SLOT], [200], limits_of())[0].by_step[0].rubbing_share == 1
