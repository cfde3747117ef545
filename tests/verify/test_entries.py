"""Plunges that the check must allow although a ramp was asked for."""

from cam_round.geometry.path import circle
from tests.support.jobs import job_for, pocket
from tools.fuzz.stock import with_files


def test_a_hole_of_the_tools_size_may_be_followed_by_one_that_is_ramped():
    holes = pocket(circle(15 + 0j, 3)), pocket(circle(45 + 0j, 3.5))
    (toolpath,) = with_files(job_for(*holes, depth=6, tight_spots="slow")).toolpaths
    entries = [move.kind for move in toolpath.moves if move.end_z < min(move.start_z, -0.5)]
    assert (entries[0], entries[-1]) == ("plunge", "ramp")
