"""--rest-tool-radius: each finer tool cuts what is left, and little else."""

import math

import pytest

from cam_round.job.settings import Settings
from tests.support.shapes import CORNERS, dead_end, disk, pocket, rectangle
from tools.fuzz.stock import checked_job, drawn, floor_moves, plunges_into_stock, removed

BOX = pocket(rectangle(60, 40))


@pytest.mark.parametrize("conventional", [False, True])
def test_the_small_tool_cuts_only_the_corners(conventional):
    settings = Settings(tool_radius=3, rest_tool_radii=(1,), clear=True, conventional=conventional)
    job = checked_job([BOX], settings)
    left = drawn([BOX]).difference(removed(job))
    assert left.area == pytest.approx((4 / 3) ** 2 * CORNERS, abs=0.02)
    assert len(left.buffer(-0.002).geoms) == 4
    whole_pass = 2 * (58 + 38) - (8 - 2 * math.pi) / 3
    assert sum(m.segment.length for m in floor_moves(job.toolpaths[1], 1)) < whole_pass / 3
    assert job.toolpaths[1].step.turn_radius == pytest.approx(1 / 3)
    assert not plunges_into_stock(job)


@pytest.mark.parametrize("radii", [(1,), (4, 1)])
def test_a_corner_deeper_than_the_small_tool_is_emptied_without_clear(radii):
    job = checked_job([BOX], Settings(tool_radius=12, rest_tool_radii=radii))
    left = drawn([BOX]).difference(removed(job))
    assert left.area == pytest.approx((4 / 3) ** 2 * CORNERS, abs=0.05)
    assert not plunges_into_stock(job)


def test_a_slot_and_a_hole_that_the_large_tool_skips_are_emptied():
    faces = [pocket(dead_end(7)), pocket(disk(2.5, at=(50, 10)))]
    job = checked_job(faces, Settings(tool_radius=3, rest_tool_radii=(1,), clear=True))
    left = drawn(faces).difference(removed(job))
    assert left.area == pytest.approx(1.5 * (4 / 3) ** 2 * CORNERS, abs=0.03)
    assert not job.warnings
    assert not plunges_into_stock(job)


def test_a_tool_with_nothing_to_cut_is_left_out_with_a_warning():
    job = checked_job([pocket(disk(20))], Settings(tool_radius=3, rest_tool_radii=(1,)))
    assert [toolpath.step.tool.radius for toolpath in job.toolpaths] == [3]
    assert [warning.code for warning in job.warnings] == ["tool-not-used"]
