"""How much stock a tool takes, on moves whose answers are known."""

import math

import numpy as np
import pytest

from cam_round.geometry.arrays import SegmentArrays
from cam_round.geometry.segment import Segment
from cam_round.stock.bites import BiteGauge
from cam_round.stock.cuts import Cuts
from cam_round.stock.repeats import standing_for
from tests.support.programs import program_of


def bite(program, along):
    last = np.array([len(program.rapid) - 1])
    found = BiteGauge(Cuts(program), 1e-4, 1e-3).at(last, np.array([float(along)]))
    return found.section[0], found.chip_share[0]


def test_a_slot_takes_its_whole_width_and_only_its_own_level():
    assert bite(program_of((0, 40, -2, -2)), 20) == pytest.approx((12, 1))
    assert bite(program_of((0, 40, -2, -2), (0, 40, -3, -3)), 20) == pytest.approx((6, 1), 1e-3)


@pytest.mark.parametrize("width", [0.1, 1.2, 3, 5])
def test_a_side_cut_thins_its_chip_below_half_the_diameter(width):
    program = program_of((0, 40, -2, -2), (width * 1j, 40 + width * 1j, -2, -2))
    share = 2 * math.sqrt(width * (6 - width)) / 6 if width < 3 else 1
    assert bite(program, 20) == pytest.approx((2 * width, share), rel=2e-3)


def test_stock_of_two_heights_is_added_up():
    program = program_of((0, 40, -2, -2), (3j, 40 + 3j, -3, -3))
    assert bite(program, 20)[0] == pytest.approx(3 * 1 + 3 * 3)


def test_a_cut_that_repeats_another_takes_nothing():
    assert bite(program_of((0, 40, -2, -2), (40, 0, -2, -2)), 20) == (0, 0)


def test_a_ramp_takes_the_stock_under_its_face_too():
    section = bite(program_of((0, 40, 0, -4)), 20)[0]
    assert section * math.hypot(1, 0.1) == pytest.approx(6 * 2 + 0.1 * math.pi * 9)


def test_a_ramp_through_air_takes_nothing():
    assert bite(program_of((0, 40, -5, -5), (0, 40, 0, -4)), 20) == (0, 0)


@pytest.mark.parametrize("radius", [0.5, 2, 5])
def test_a_helix_takes_its_pitch_from_the_whole_hole_in_each_lap(radius):
    halves = [Segment.from_bulge(radius * side, -radius * side, 1) for side in (1, -1) * 3]
    program = program_of(*((0, 1, -0.25 * n, -0.25 * (n + 1)) for n in range(6)))
    section = bite(program._replace(plan=SegmentArrays.of(halves)), radius)[0]
    area = math.pi * ((radius + 3) ** 2 - max(radius - 3, 0) ** 2)
    assert section * math.hypot(math.tau * radius, 0.5) == pytest.approx(0.5 * area, rel=0.04)


def test_the_deepest_of_equal_levels_stands_for_all_but_the_first():
    program = program_of(*((a, b, -z, -z) for z in (1, 2, 3, 4) for a, b in ((0, 9), (9, 9j))))
    assert standing_for(program, program.cutting).tolist() == [0, 1, 6, 7, 6, 7, 6, 7]


def test_a_level_with_other_cuts_before_it_stands_for_no_other():
    beside = (2j, 40 + 2j, -3, -3)
    program = program_of((0, 40, -1, -1), (0, 40, -2, -2), beside, (0, 40, -3, -3))
    assert standing_for(program, program.cutting).tolist() == [0, 1, 2, 3]
