"""The toolpaths and figures that planning adds to a result."""

import math

import pytest

from tests.support.operations import made, milling, run


def test_steps_are_planned_in_cutting_order_with_the_cut_out_last():
    _, result = run([milling("plate", "Outline", cut="part"), milling("recess", "Recess")])
    assert [step.name for step in result.steps] == ["Outline", "Recess"]
    assert [toolpath.step.name for toolpath in result.toolpaths] == ["Recess", "Outline"]


def test_the_leftover_is_the_four_rounded_corners():
    _, result = run([milling("recess", turn_radius=1)])
    assert result.leftover.area == pytest.approx((4 - math.pi) * 4**2, abs=0.01)
    assert len(result.spots) == 4


def test_the_load_is_compared_with_that_of_sharp_corners():
    _, result = run([milling("recess", radial_depth=0.5, turn_radius=1)])
    straight = math.degrees(math.acos(1 - 0.5 / 3))
    assert result.load.unrounded_peak == pytest.approx(straight + 90, abs=0.05)
    assert straight < result.load.peak < 68


def test_a_job_that_only_drills_has_no_leftover_and_no_load():
    _, result = made("drill")
    assert (result.leftover.area, result.load) == (0, None)
