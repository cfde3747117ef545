"""Plunges that the check must allow although a ramp was asked for."""

import itertools

from cam_round.drawing.model import Features
from cam_round.geometry.path import circle
from cam_round.geometry.segment import Segment
from cam_round.job.operations import Engrave
from tests.support.jobs import job_for, pocket
from tests.support.operations import END_MILL, other, run
from tools.fuzz.stock import with_files


def test_a_hole_of_the_tools_size_may_be_followed_by_one_that_is_ramped():
    holes = pocket(circle(15 + 0j, 3)), pocket(circle(45 + 0j, 3.5))
    (toolpath,) = with_files(job_for(*holes, depth=6, tight_spots="slow")).toolpaths
    entries = [move.kind for move in toolpath.moves if move.end_z < min(move.start_z, -0.5)]
    assert (entries[0], entries[-1]) == ("plunge", "ramp")


def test_a_line_of_tiny_segments_may_turn_back_into_its_next_level():
    points = [complex(0.2 * n, 0.02 * (n % 2)) for n in range(100)]
    line = tuple(itertools.starmap(Segment.line, itertools.pairwise(points)))
    engraving = other(Engrave, "lines", END_MILL, 3, step_down=1)
    (toolpath,) = run([engraving], {"lines": Features(paths=(line,))})[1].toolpaths
    assert min(move.end_z for move in toolpath.moves) == -3
