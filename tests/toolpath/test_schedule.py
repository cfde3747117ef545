"""The order of the steps of a job."""

from dataclasses import replace

import pytest

from cam_round.job.resolve import to_job
from cam_round.job.settings import Settings
from cam_round.toolpath.schedule import cutting_order


def operation(name, radius, *rest_radii, **options):
    settings = Settings(tool_radius=radius, rest_tool_radii=rest_radii, depth=3, **options)
    (found,) = to_job(settings).operations
    # As in one job, tools of the same size are the same tool.
    steps = [replace(step, tool=replace(step.tool, number=1)) for step in found.steps]
    return replace(found, name=name, steps=tuple(steps))


def scheduled(*operations):
    steps = cutting_order([step for operation in operations for step in operation.steps])
    return [(step.operation.name, step.tool.radius) for step in steps]


@pytest.mark.parametrize("written_first", ["pocket", "part"])
def test_the_rest_pass_of_a_pocket_comes_before_the_part_is_cut_out(written_first):
    written = [operation("pocket", 3, 1), operation("part", 3, cut="part")]
    order = scheduled(*(written if written_first == "pocket" else written[::-1]))
    assert order == [("pocket", 3), ("pocket", 1), ("part", 3)]


def test_the_rest_pass_of_a_pocket_comes_before_the_first_of_two_cut_outs():
    order = scheduled(
        operation("pocket", 3, 1), operation("a", 3, cut="part"), operation("b", 1, cut="part")
    )
    assert order == [("pocket", 3), ("pocket", 1), ("a", 3), ("b", 1)]


def test_a_rest_pass_waits_for_the_tool_that_sets_the_only_part_free():
    order = scheduled(operation("pocket", 3, 1), operation("part", 3, 1, cut="part"))
    assert order == [("pocket", 3), ("part", 3), ("pocket", 1), ("part", 1)]


def test_two_pockets_share_one_change_to_their_rest_tool():
    order = scheduled(operation("a", 3, 1), operation("b", 3, 1))
    assert order == [("a", 3), ("b", 3), ("a", 1), ("b", 1)]
