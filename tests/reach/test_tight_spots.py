"""Places where the tool fits but cannot turn, and pockets that get no path."""

import math

import pytest

from cam_round.errors import CamroundError
from cam_round.geometry.region import Face
from cam_round.job.settings import Settings
from tests.support.shapes import dead_end, disk, placings, pocket, polygon, rectangle, region
from tools.fuzz.stock import checked_job, removed

SLOW = Settings(tool_radius=3, tight_spots="slow")
BOX = pocket(rectangle(60, 40, at=(100, 0)))


def test_a_small_hole_is_bored_on_a_helix_at_a_lower_feed():
    job = checked_job([pocket(disk(3.5, at=(7, 9)))], SLOW)
    [bore] = job.toolpaths[0].passes
    assert [s.radius for s in bore.path] == pytest.approx([0.5, 0.5])
    assert job.toolpaths[-1].tight_spots == pytest.approx((7 + 9j,))
    assert removed(job).area == pytest.approx(3.5**2 * math.pi, abs=0.02)
    assert max(move.feed for move in job.toolpaths[0].moves) < SLOW.feed


def test_a_slot_as_wide_as_the_tool_gets_its_centre_line_however_it_lies():
    for [wall] in placings(region(rectangle(30, 6, fillet=3))):
        [line] = checked_job([Face(wall)], SLOW).toolpaths[0].passes
        assert not line.closed
        assert [s.length for s in line.path] == pytest.approx([24], abs=1e-5)


def test_a_hole_as_wide_as_the_tool_is_plunged():
    [hole] = checked_job([pocket(disk(3, at=(7, 9)))], SLOW).toolpaths[0].passes
    assert [(s.start, s.length) for s in hole.path] == [(pytest.approx(7 + 9j, abs=1e-5), 0)]


@pytest.mark.parametrize("width", [6, 7])
def test_a_dead_end_slot_is_cut_only_when_asked(width):
    shape = pocket(dead_end(width))
    assert removed(checked_job([shape], SLOW)).bounds[2] == pytest.approx(40, abs=0.01)
    [warning] = checked_job([shape], Settings(tool_radius=3)).warnings
    assert warning.code == "tight-spot-skipped"
    assert "--tight-spots slow" in warning.message
    assert 17 < warning.position.real < 40


def test_corners_are_no_tight_spots():
    assert (
        not checked_job([BOX, pocket(polygon((0, 0), (80, 0), (0, 60)))], SLOW)
        .toolpaths[0]
        .tight_spots
    )


@pytest.mark.parametrize(("radius", "remedy"), [(3.5, "--tight-spots slow"), (2, "smaller tool")])
def test_a_pocket_without_a_path_is_a_warning_with_its_place(radius, remedy):
    job = checked_job([BOX, pocket(disk(radius, at=(7, 9)))], Settings(tool_radius=3))
    [warning] = job.warnings
    assert warning.position == pytest.approx(7 + 9j)
    assert "(7.000, 9.000)" in warning.message
    assert remedy in warning.message


@pytest.mark.parametrize(("turn", "largest"), [(None, "1.875 mm"), (1, "1.5 mm"), (0, "2.5 mm")])
def test_the_refusal_names_the_largest_tool_that_fits(turn, largest):
    faces = [pocket(rectangle(60, 4)), pocket(rectangle(9, 5, at=(0, 10)))]
    with pytest.raises(CamroundError, match=f"largest tool radius that fits is {largest}"):
        checked_job(faces, Settings(tool_radius=3, turn_radius=turn))


@pytest.mark.parametrize("conventional", [False, True])
def test_the_tool_leaves_the_wall_of_a_tight_bore_before_it_rises(conventional):
    settings = Settings(tool_radius=3, tight_spots="slow", conventional=conventional)
    *_, retract = checked_job([pocket(disk(3.5))], settings).toolpaths[0].moves
    assert abs(retract.segment.start) == pytest.approx(0.2)


def test_a_bore_too_small_for_a_helix_lifts_after_each_level():
    job = checked_job([pocket(disk(3.05))], Settings(tool_radius=3, tight_spots="slow", depth=18))
    lifts = [move for move in job.toolpaths[0].moves if move.start_z < 0 < move.end_z]
    assert [move.start_z for move in lifts] == pytest.approx([0.1 - 3 * n for n in range(1, 7)])
    assert all(abs(move.segment.start) < 0.02 for move in lifts)
    assert [warning.code for warning in job.warnings] == ["plunged-entry"]
