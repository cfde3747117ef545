"""The feeds and speeds that are chosen, against published figures and the limits."""

import itertools
import math
from dataclasses import replace

import pytest

from cam_round.job.cutting.choice import CutFacts, GivenValues, ToolFacts, choose, round_down
from cam_round.job.cutting.machines import MACHINE_LIMITS
from cam_round.job.cutting.materials import MATERIALS
from cam_round.job.cutting.plausible import impossible_chip

SIX, SLOT = ToolFacts("endmill", 6), CutFacts("slot", 18)


def chosen(material="plywood", machine="hobby-router", tool=SIX, cut=SLOT, **given):
    return choose(MATERIALS[material], MACHINE_LIMITS[machine], tool, cut, GivenValues(**given))


@pytest.mark.parametrize(
    ("material", "machine", "diameter", "published"),
    [
        ("softwood", "hobby-router", 6.35, 0.16),  # Sienci
        ("hdpe", "hobby-router", 3.175, 0.097),  # Sienci
        ("aluminium", "hobby-router", 6.35, 0.079),  # Sienci
        ("plywood", "industrial-router", 6.35, 0.18),  # Onsrud
        ("mdf", "industrial-router", 12.7, 0.244),  # Amana
        ("brass", "mill", 6.35, 0.051),  # Harvey Tool
        ("steel", "mill", 1.5, 0.0031),  # SGS
        ("stainless", "mill", 6, 0.018),  # Iscar
    ],
)
def test_the_chip_is_within_a_factor_of_two_of_a_chart(material, machine, diameter, published):
    chip = chosen(material, machine, ToolFacts("endmill", diameter)).limits.chip
    assert published / 2 <= chip <= published * 2


def test_every_choice_is_one_that_the_machine_can_make():
    kinds = ("endmill", "vbit", "drill", "spot", "reamer")
    styles = ("slot", "rings", "bounded", "face")
    for material, name, diameter, kind, style in itertools.product(
        MATERIALS, MACHINE_LIMITS, (0.4, 6, 25), kinds, styles
    ):
        tool, machine = ToolFacts(kind, diameter, angle=60), MACHINE_LIMITS[name]
        values = chosen(material, name, tool, CutFacts(style, 2 * diameter, diameter / 5))
        limits = values.limits
        assert machine.min_rpm <= values.rpm <= machine.max_rpm
        assert values.rpm in (machine.rpm_steps or [values.rpm])
        assert 0 < values.plunge_feed <= values.feed <= limits.top_feed
        assert values.plunge_feed * limits.plunge_section <= limits.removal_rate * (1 + 1e-9)
        assert 0 < values.step_down <= 2 * diameter


def test_the_step_down_makes_the_power_and_the_chip_bind_together():
    machine = replace(MACHINE_LIMITS["mill"], power=60)
    values = choose(MATERIALS["aluminium"], machine, SIX, SLOT, GivenValues())
    level = 18 / math.ceil(18 / values.step_down)
    assert 0.85 * 6 * level * values.feed / 60 == pytest.approx(60, rel=0.02)
    assert 0.75 <= values.feed / values.limits.chip_feed <= 1


def test_a_light_machine_takes_shallow_slots_even_in_easy_stock():
    machines = ("desktop", "hobby-router", "industrial-router")
    assert [chosen("foam", machine).step_down for machine in machines] == [1.8, 3, 6]


def test_given_values_are_kept():
    given = {"rpm": 15_555, "feed": 1234, "plunge_feed": 77, "step_down": 9, "ramp_angle": 11}
    assert chosen(**given)[:5] == tuple(given.values())


def test_a_given_feed_gets_a_speed_and_a_step_down_that_suit_it():
    values = chosen(feed=2200)
    assert values.rpm == 12_000  # At 10,000 rpm the chip would be 0.11 mm, and 0.096 is allowed.
    under_the_tool = math.tan(math.radians(values.ramp_angle)) * math.pi * 9
    assert (6 * values.step_down + under_the_tool) * 2200 <= values.limits.removal_rate


def test_a_slow_machine_slows_the_spindle_to_keep_the_chip():
    values = chosen("mdf", "desktop", ToolFacts("endmill", 6, flutes=3))
    assert values.rpm == 6700  # 1500 mm/min over three chips of 0.074 mm


def test_a_tool_that_sticks_out_bends_as_a_beam():
    limits = chosen(tool=SIX._replace(flute_length=40, stick_out=40)).limits
    assert limits.compliance == pytest.approx(40**3 / (3 * 600_000 * math.pi * 4.8**4 / 64))


def test_a_tap_feeds_by_its_pitch():
    values = chosen("aluminium", "mill", ToolFacts("tap", 6, pitch=1.25))
    assert (values.rpm, values.plunge_feed) == (600, 750)


def test_the_dial_is_read_between_its_marks():
    router = MACHINE_LIMITS["hobby-router"]
    assert [router.dial_for(rpm) for rpm in (17_000, 11_000, 30_000, 9000)] == [3, 1.5, 6, None]
    assert MACHINE_LIMITS["mill"].dial_for(5000) is None


def test_rounding_goes_down_by_little():
    assert [round_down(x) for x in (1239, 3264, 987, 0.3, 1000)] == [1220, 3250, 980, 0.3, 1000]


def test_only_an_impossible_chip_is_called_so():
    assert impossible_chip(3, 2, 6000, 1000) == 3
    assert impossible_chip(1, 1, 1000, 12_000) is None
    assert impossible_chip(0.1, 2, 600, 10_000) is None
