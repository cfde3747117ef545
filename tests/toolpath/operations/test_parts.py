"""--cut part: outlines from outside, holes as pockets, in an order that keeps parts held."""

import itertools
import math

import pytest

from cam_round.geometry.path import signed_area
from cam_round.job.settings import Settings
from tests.support.shapes import disk, pocket, polygon, rectangle
from tools.fuzz.stock import checked_job, drawn, removed


def cut(parts, **options):
    return checked_job(parts, Settings(tool_radius=3, cut="part", **options))


def test_the_outside_path_is_the_rounding_of_the_complement():
    ell = polygon((0, 0), (60, 0), (60, 20), (20, 20), (20, 60), (0, 60))
    [outline] = cut([pocket(ell)]).toolpaths[0].passes
    grown = 2000 + 240 * 3 + 5 * 9 * math.pi / 4 - 9
    assert -signed_area(outline.path) == pytest.approx(grown + 1 - math.pi / 4)


def test_holes_and_nested_parts_come_before_what_holds_them():
    frame = pocket(rectangle(100, 100, at=(-50, -50)), disk(35))
    washer = pocket(disk(20), disk(10))
    moves = [m for m in cut([frame, washer]).toolpaths[0].moves if m.kind == "cut"]
    radii = [min(round(abs(move.segment.start)), 50) for move in moves]
    assert [radius for radius, _ in itertools.groupby(radii)] == [7, 23, 32, 50]


@pytest.mark.parametrize(("gap", "codes"), [(4, ["part-not-separated"]), (6, []), (10, [])])
def test_neighbours_are_never_gouged(gap, codes):
    parts = [pocket(rectangle(30, 30)), pocket(rectangle(30, 30, at=(30 + gap, 0)))]
    job = cut(parts)
    assert removed(job, -0.002).intersection(drawn(parts)).area == 0
    assert [warning.code for warning in job.warnings] == codes


def test_without_tabs_the_last_tool_frees_the_part_after_every_hole():
    job = cut([pocket(rectangle(60, 60), rectangle(20, 20, at=(20, 20)))], rest_tool_radii=(1,))
    roles = [
        (toolpath.step.tool.radius, m.role)
        for toolpath in job.toolpaths
        for m in toolpath.moves
        if m.kind == "cut"
    ]
    assert [role for role, _ in itertools.groupby(roles)] == [
        (3, "wall"),
        (3, "outline"),
        (1, "rest"),
        (1, "outline"),
    ]
