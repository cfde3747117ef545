"""The check of entries allows the steep ones that small places need, and refuses any other."""

import math

import pytest

from cam_round.errors import CamroundError
from cam_round.geometry.path import circle
from cam_round.job.resolve import to_job
from tests.support.jobs import RECTANGLE, box, check_gcode, job_for, pocket, text_of

DEEP = {"depth": 9, "step_down": 3, "tight_spots": "slow"}


def steepest_entry(job):
    moves = (move for toolpath in job.toolpaths for move in toolpath.moves)
    return max(
        math.degrees(math.atan2(move.start_z - move.end_z, move.segment.length))
        for move in moves
        if move.kind in ("ramp", "plunge") and move.end_z < -0.01 and move.start_z > -0.01
    )


@pytest.mark.parametrize("post", ["grbl", "fanuc"])
@pytest.mark.parametrize(
    ("face", "degrees"),
    [
        (pocket(circle(0j, 3)), 90),
        (pocket(circle(0j, 3.05)), 90),
        (pocket(circle(0j, 3.1)), math.degrees(math.atan(3 / 40 / (0.1 * math.tau)))),
    ],
)
def test_a_bore_too_small_for_the_ramp_angle_may_be_entered_more_steeply(face, degrees, post):
    assert steepest_entry(job_for(face, post=post, **DEEP)) == pytest.approx(degrees, abs=0.2)


@pytest.mark.parametrize("ramp_angle", [0.5, 45, 80])
@pytest.mark.parametrize("units", ["mm", "in"])
def test_rounding_makes_no_ramp_too_steep(ramp_angle, units):
    job = job_for(pocket(box(14, 12)), clear=True, ramp_angle=ramp_angle, units=units)
    assert steepest_entry(job) == pytest.approx(ramp_angle, rel=0.1)


def test_slow_tight_spots_excuse_no_plunge_into_a_long_pass():
    job = job_for(RECTANGLE, tight_spots="slow")
    text = text_of(job).replace("M5", "G0 X20 Y20\nG1 Z-1 F100\nG1 X25\nG0 Z5\nM5")
    with pytest.raises(CamroundError, match=r"a straight plunge.* at \(20\.000, 20\.000\)"):
        check_gcode(text.encode(), job.toolpaths, job.target, to_job(job.settings))
