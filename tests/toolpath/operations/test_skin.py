"""The skin that holds parts without tabs."""

from dataclasses import replace

import pytest

from cam_round.errors import CamroundError
from cam_round.geometry.path import circle
from tests.support.jobs import box, job_for, pocket
from tools.fuzz.jobs import check_job
from tools.fuzz.stock import with_files


def plate_for_three_tools():
    """The first is too large for the hole."""
    plate = pocket(box(40, 30), circle(20 + 15j, 2.6))
    return job_for(plate, cut="part", depth=3, rest_tool_radii=(2, 1), turn_radius=0.3)


def test_enclosed_waste_is_cut_down_to_the_skin_before_the_lap_through_it():
    assert check_job("thresholds", 251)


def test_a_middle_tool_with_work_only_in_a_hole_owes_nothing_under_the_skin():
    job = plate_for_three_tools()
    first, middle, last = with_files(job).toolpaths
    skin = first.step.operation.skin_top
    assert -3 < skin < 0
    assert min(move.end_z for move in first.moves) == skin
    assert {move.role for move in middle.moves if move.end_z < 0} == {"rest"}
    assert min(move.end_z for move in last.moves) == -3


def test_a_middle_tool_that_skips_its_hole_is_refused():
    job = plate_for_three_tools()
    first, middle, last = job.toolpaths
    moves = tuple(
        move._replace(start_z=max(move.start_z, -1), end_z=max(move.end_z, -1))
        for move in middle.moves
    )
    with pytest.raises(CamroundError, match="not cut to depth"):
        with_files(replace(job, toolpaths=(first, replace(middle, moves=moves), last)))
