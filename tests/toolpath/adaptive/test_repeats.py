"""Floors of one shape are planned once, whatever their order."""

import itertools

import pytest

from cam_round.geometry.path import circle, moved_path
from cam_round.toolpath.adaptive.repeats import Floor, RepeatedFloors
from cam_round.toolpath.model import Pass
from cam_round.toolpath.operations import milling
from tests.support.jobs import box, job_for, pocket
from tools.fuzz.stock import with_files


def floor_of(*loops):
    face = pocket(*loops)
    return Floor(face, face.loops)


def plan_all(floors):
    """Return the floors that are planned, and the one pass that each floor is given."""
    planned, repeated = [], RepeatedFloors()

    def plan(floor):
        planned.append(floor)
        return [Pass(floor.shape.wall, "clearing", False, ramp_loop=floor.shape.wall)]

    repeated.expect(floors)
    return planned, [repeated.passes(floor, plan)[0] for floor in floors]


def test_the_leftmost_of_a_shape_is_planned_in_any_order_and_wherever_its_loop_starts():
    left, right = floor_of(box(9, 7, 0.1, 40.3)), floor_of(box(9, 7, 19.05, 0.7))
    wall = box(9, 7, 50.2, -3)
    for floors in itertools.permutations([left, right, floor_of(wall[1:] + wall[:1])]):
        planned, passes = plan_all(floors)
        assert planned == [left]
        for floor, pass_ in zip(floors, passes, strict=True):
            assert pass_.path[0].start == pytest.approx(complex(*floor.corner))
            assert pass_.ramp_loop == pass_.path


@pytest.mark.parametrize(
    "other",
    [
        floor_of(box(9.00001, 7, 20)),
        floor_of(box(7, 9, 20)),
        floor_of(box(9, 7, 20), circle(24 + 3j, 1)),
        Floor(pocket(box(9, 7, 20)), (moved_path(box(9, 7, 20), 0.01),)),
    ],
)
def test_floors_that_differ_at_all_are_each_planned(other):
    floors = [floor_of(box(9, 7)), other]
    assert plan_all(floors)[0] == floors


@pytest.mark.parametrize("options", [{}, {"conventional": True, "rest_tool_radii": (1.5,)}])
def test_equal_windows_are_planned_once_and_pass_the_check(monkeypatch, options):
    roles, bounded_passes = [], milling.bounded_passes

    def counted(*arguments):
        roles.append(arguments[4])
        return bounded_passes(*arguments)

    monkeypatch.setattr(milling, "bounded_passes", counted)
    windows = [pocket(box(14, 12, x, y)) for x, y in ((19.05, 3.3), (0, 0), (-40.7, 25))]
    options = {"clear": True, "max_engagement": 60, "depth": 3, "ramp_angle": 10, **options}
    job = with_files(job_for(*windows, pocket(box(15, 12, 60)), **options))
    assert roles.count("clearing") == 2
    assert 58 < job.simulation.engagement.peak[0] < 60.3
