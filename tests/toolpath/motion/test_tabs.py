"""Tabs, judged by the material that the moves leave standing."""

import itertools

import numpy as np
import pytest
import shapely

from cam_round.geometry.arrays import as_xy
from cam_round.geometry.path import circle, path_length
from tests.support.control import assert_smooth, parse
from tests.support.jobs import ELL, box, codes_of, job_for, lines_of, moves_of, pocket, text_of


def standing(job, height):
    """The stretches of the outlines' centre lines where material still reaches above a height."""
    below = []
    for move in moves_of(job):
        low, high = sorted((move.start_z, move.end_z))
        if low < height:
            share = 1 if high < height else (height - low) / (high - low)
            segment = move.segment if move.start_z == low else move.segment.reversed()
            below.append([segment.part(0, segment.length * share)])
    swept = shapely.union_all(shapely.buffer(shapely.get_parts(lines_of(below, 1e-3)), 3))
    left = lines_of(pass_.path for pass_ in job.toolpaths[0].passes).difference(swept)
    return shapely.get_parts(shapely.line_merge(left))


@pytest.mark.parametrize(
    "options",
    [{}, {"entry": "plunge"}, {"conventional": True}, {"ramp_angle": 0.3}, {"step_down": 0.7}],
    ids=str,
)
def test_tabs_keep_their_width_and_height_whatever_the_entry(options):
    job = job_for(pocket(box(80, 50)), cut="part", depth=6, tabs=4, tab_width=5, **options)
    assert shapely.length(standing(job, -4 - 1e-6)) == pytest.approx([5] * 4, abs=0.01)
    assert shapely.length(standing(job, -6 + 1e-6)) == pytest.approx([9] * 4, abs=0.01)
    assert not len(standing(job, -4 + 1e-6))
    assert not job.warnings
    assert_smooth(parse(text_of(job)), 1, convex=-1 if options.get("conventional") else 1)


@pytest.mark.parametrize("count", [1, 2, 3, 4, 5, 6])
@pytest.mark.parametrize("part", [pocket(box(80, 50)), ELL])
def test_tabs_are_spread_out_and_away_from_corners(part, count):
    job = job_for(part, cut="part", depth=3, tabs=count)
    tabs = standing(job, -3 + 1e-6)
    corners = shapely.multipoints(as_xy(np.array([segment.start for segment in part.wall])))
    assert len(tabs) == count
    assert shapely.distance(tabs, corners).min() > 3.3
    (outline,) = job.toolpaths[0].passes
    lap = path_length(outline.path)
    along = sorted(shapely.line_locate_point(lines_of([outline.path]), shapely.centroid(tabs)))
    assert max(b - a for a, b in itertools.pairwise([*along, along[0] + lap])) < 1.5 * lap / count


def test_holes_get_no_tabs():
    moves = moves_of(job_for(pocket(box(80, 50), circle(40 + 25j, 15)), cut="part", tabs=3))
    assert {move.role for move in moves if move.feed and move.end_z > move.start_z} == {"outline"}


def test_a_round_part_has_no_corner_to_warn_of():
    job = job_for(pocket(circle(0j, 12)), cut="part", tabs=3)
    assert len(standing(job, -1 + 1e-6)) == 3
    assert not job.warnings


def test_tabs_that_do_not_fit_are_a_warning():
    job = job_for(pocket(circle(0j, 3)), cut="part", tabs=4)
    assert codes_of(job.warnings) == ["tabs-do-not-fit"]
    assert "2 of 4" in job.warnings[0].message


def test_tabs_hold_on_to_waste_rather_than_to_a_neighbour():
    parts = pocket(box(60, 60)), pocket(box(60, 60, 68))
    job = job_for(*parts, cut="part", tabs=2)
    assert len(standing(job, -1 + 1e-6)) == 4
    assert not job.warnings


def test_neighbours_share_the_tabs_across_a_narrow_gap():
    job = job_for(pocket(box(10, 300)), pocket(box(10, 300, 18)), cut="part", tabs=8)
    shared = [tab for tab in job.toolpaths[0].tabs if abs(tab.start.real + tab.end.real - 28) < 0.1]
    assert len(shared) >= 3
    assert len(job.toolpaths[0].tabs) + len(shared) == 16
    assert not job.warnings


def test_tabs_on_a_square_stand_in_the_middles_of_its_sides():
    part = pocket(box(300, 300))
    tabs = standing(job_for(part, cut="part", depth=3, tabs=4), -3 + 1e-6)
    corners = shapely.multipoints(as_xy(np.array([segment.start for segment in part.wall])))
    assert shapely.distance(tabs, corners).min() > 130
