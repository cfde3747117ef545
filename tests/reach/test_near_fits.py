"""Slots and holes of the tool's size, as drawings saved with four decimals have them."""

import cmath
import math

import pytest
import shapely

from cam_round.errors import CamroundError
from cam_round.geometry.path import path_length
from cam_round.job.settings import Settings
from tests.support.shapes import dead_end, disk, dog_bone, pocket, polygon, rectangle
from tools.fuzz.stock import checked_job, drawn, removed

SLOW = Settings(tool_radius=3, tight_spots="slow")
WIDTHS = [5.992, 5.9999, 6, 6.0001, 6.006]


def saved(outline, degrees):
    points = [(complex(x, y) * cmath.rect(1, math.radians(degrees)), b) for x, y, b in outline]
    return [(round(p.real, 4), round(p.imag, 4), round(b, 6)) for p, b in points]


def slot(width):
    return [(0, -width / 2, 0), (30, -width / 2, 1), (30, width / 2, 0), (0, width / 2, 1)]


def arc_slot(width):
    far, near, bulge = 20 + width / 2, 20 - width / 2, math.tan(math.pi / 8)
    return [(far, 0, bulge), (0, far, 1), (0, near, -bulge), (near, 0, 1)]


def codes(job):
    return [warning.code for warning in job.warnings]


@pytest.mark.parametrize("degrees", [0, 17, 33, 118])
@pytest.mark.parametrize("width", WIDTHS)
@pytest.mark.parametrize(("shape", "length"), [(slot, 30), (arc_slot, 10 * math.pi)])
def test_a_slot_gets_one_centre_line_from_end_to_end(shape, length, width, degrees):
    job = checked_job([pocket(saved(shape(width), degrees))], SLOW)
    [line] = job.toolpaths[0].passes
    assert not line.closed
    assert path_length(line.path) == pytest.approx(length, abs=0.02)
    assert (job.leftover.area, codes(job)) == (0, [])


@pytest.mark.parametrize("width", WIDTHS)
def test_a_hole_is_plunged_at_its_centre(width):
    job = checked_job([pocket(disk(width / 2, at=(7, 9)))], SLOW)
    [hole] = job.toolpaths[0].passes
    assert [(s.start, s.length) for s in hole.path] == [(pytest.approx(7 + 9j, abs=1e-4), 0)]
    assert job.leftover.area == 0


def ell(w):
    return [polygon((0, 0), (30, 0), (30, w), (w, w), (w, 30), (0, 30))]


def ring(w):
    return [disk(20 + w), disk(20)]


@pytest.mark.parametrize(("width", "degrees"), [(5.992, 17), (5.9999, 0), (6, 17), (6, 33)])
@pytest.mark.parametrize(
    "outlines", [lambda w: [dead_end(w)], lambda w: [dog_bone(w)], ell, ring], ids=range(4)
)
def test_nothing_but_corners_is_left_of_any_channel(outlines, width, degrees):
    shape = pocket(*(saved(outline, degrees) for outline in outlines(width)))
    job = checked_job([shape], Settings(tool_radius=3, tight_spots="slow", clear=True))
    assert drawn([shape]).difference(removed(job, 0.01)).buffer(-0.75).is_empty
    assert not codes(job)


def test_the_tolerance_decides_what_fits():
    narrow = [pocket(saved(slot(5.97), 33))]
    with pytest.raises(CamroundError, match="no pocket has room"):
        checked_job(narrow, SLOW)
    assert checked_job(narrow, Settings(tool_radius=3, tight_spots="slow", tolerance=0.04))


def test_a_near_fit_is_cut_only_when_asked():
    with pytest.raises(CamroundError, match="--tight-spots slow would cut it"):
        checked_job([pocket(slot(5.9999))], Settings(tool_radius=3))


def test_no_tight_pass_frees_a_part_from_its_neighbour():
    parts = [pocket(rectangle(30, 30)), pocket(rectangle(30, 30, at=(35.999, 0)))]
    job = checked_job(parts, Settings(tool_radius=3, tight_spots="slow", cut="part"))
    assert not removed(job).intersects(shapely.box(30, 10, 36, 20))
    assert codes(job) == ["part-not-separated"]


@pytest.mark.parametrize(("turn", "leave", "largest"), [(None, 0, 2.9), (1, 0, 2.9), (1, 0.5, 2.4)])
def test_the_largest_tool_needs_no_room_to_turn(turn, leave, largest):
    settings = Settings(tool_radius=3, tight_spots="slow", turn_radius=turn, leave=leave)
    with pytest.raises(CamroundError, match=f"fits is {largest} mm"):
        checked_job([pocket(disk(2.9))], settings)
