"""The offset and its rounding on shapes with exact answers, most of them ties."""

import math

import numpy as np
import pytest

from cam_round.geometry.path import path_box, path_length
from cam_round.geometry.region import region_area
from cam_round.geometry.tolerances import TOOL_FITS
from cam_round.offset.bridges import bridged
from cam_round.offset.inward import inward_offset, outward_offset
from cam_round.reach.centre_region import reach
from tests.support.shapes import (
    CORNERS,
    dead_end,
    disk,
    dog_bone,
    heart,
    placings,
    polygon,
    rectangle,
    region,
)
from tools.fuzz.measure import boundary_samples, depth_in

# Beside a room, a corridor's offset gains a rectangle 3 long less two quarter disks of radius 3.
MOUTH = 3 * 6 - 9 * math.pi / 2
ROOM = 14 * 14 - CORNERS
EXACT = {
    "rectangle": (region(rectangle(60, 40)), 54 * 34 - CORNERS),
    "fillet under the tool": (region(rectangle(60, 40, 2)), 54 * 34 - CORNERS),
    "fillet of the tool": (region(rectangle(60, 40, 3)), 54 * 34 - CORNERS),
    "fillet under the turn": (region(rectangle(60, 40, 3.5)), 54 * 34 - CORNERS),
    "fillet of the turn": (region(rectangle(60, 40, 4)), 54 * 34 - CORNERS),
    "fillet over the turn": (region(rectangle(60, 40, 5)), 54 * 34 - 4 * CORNERS),
    "slot that just turns": (region(rectangle(60, 8)), 54 * 2 - CORNERS),
    "slot too narrow": (region(rectangle(60, 7.99999)), 0),
    "square that just turns": (region(rectangle(8, 8)), math.pi),
    "hole that just turns": (region(disk(4)), math.pi),
    "hole too small": (region(disk(3.99999)), 0),
    "ring groove": (region(disk(27), disk(20)), math.pi * (24**2 - 23**2)),
    "dog bone": (region(dog_bone(7)), 2 * (ROOM + MOUTH) + 26),
    "dog bone as wide as the tool": (region(dog_bone(6)), 2 * (ROOM + MOUTH)),
    "island 2r from the wall": (
        region(rectangle(60, 40), disk(5, at=(30, 11))),
        54 * 34 - CORNERS - 64 * math.pi,
    ),
}


@pytest.mark.parametrize("name", EXACT)
def test_exact_area_wherever_the_drawing_lies(name):
    loops, area = EXACT[name]
    for placed in placings(loops):
        assert region_area(reach(placed, 3, 1).rounded) == pytest.approx(area, abs=2e-7)


def test_a_rectangle_gives_four_lines_and_four_arcs():
    [loop] = reach(region(rectangle(60, 40)), 3, 1).rounded
    assert sorted(s.length for s in loop if not s.curvature) == pytest.approx(
        [32, 32, 52, 52], abs=1e-12
    )
    assert [s.radius for s in loop if s.curvature] == pytest.approx([1] * 4, abs=1e-12)
    assert region_area([loop]) == pytest.approx(54 * 34 - CORNERS, abs=1e-10)


@pytest.mark.parametrize(("corridor", "loops"), [(7, 1), (6, 1), (5.9999, 2)])
def test_a_corridor_survives_while_the_tool_fits(corridor, loops):
    for placed in placings(region(dog_bone(corridor))):
        assert len(reach(placed, 3, 1).rounded) == loops


def test_a_dead_end_slot_does_not_survive():
    [loop] = reach(region(dead_end(7)), 3, 1).rounded
    # The last disk rests on the two rolls of radius 3, whose centres are 7 apart.
    assert path_box(loop)[2] == pytest.approx(20 - math.sqrt(4**2 - 3.5**2) + 1)


def test_without_rounding_a_slot_as_wide_as_the_tool_keeps_its_centre_line():
    for placed in placings(region(rectangle(60, 6))):
        [loop] = reach(placed, 3, 0).rounded
        assert path_length(loop) == pytest.approx(2 * 54)


def test_an_offset_merges_islands_with_each_other_and_the_wall():
    islands = disk(2, at=(4, 20)), disk(2, at=(27, 20)), disk(2, at=(33, 20))
    offset = inward_offset(region(rectangle(60, 40), *islands), 3)
    lens = 2 * 25 * math.acos(3 / 5) - 24  # two disks of radius 5 whose centres are 6 apart
    outside = 25 * math.acos(1 / 5) - math.sqrt(24)  # of the first disk, left of x = 3
    assert len(offset) == 2
    assert region_area(offset) == pytest.approx(54 * 34 - 75 * math.pi + lens + outside)


@pytest.mark.parametrize("overshoot", [-1e-3, -1e-9, 0, 1e-9, 1e-6, 1e-3, 0.02])
def test_the_tool_rolls_round_a_cusp_whose_sides_cross_slightly(overshoot):
    for placed in placings(region(heart(overshoot))):
        tip = min((s.start for s in placed[0]), key=lambda p: abs(p - _middle(placed[0])))
        [loop] = inward_offset(placed, 3)
        assert min(segment.distance_to(tip) for segment in loop) == pytest.approx(3, abs=1e-6)
        assert depth_in((loop,), np.array([tip])) < 0


def test_a_crossed_cusp_of_short_arcs_is_not_taken_for_a_dent():
    [lobes] = region(heart(0.04))
    fine = tuple(piece for segment in lobes for piece in segment.split(0.01))
    [loop] = inward_offset((fine,), 3)
    assert min(segment.distance_to(0j) for segment in loop) == pytest.approx(3, abs=1e-6)


def _middle(loop):
    return sum(segment.start for segment in loop) / len(loop)


def test_growing_a_rectangle_rolls_round_its_corners():
    assert region_area(outward_offset(region(rectangle(4, 2)), 3)) == pytest.approx(
        8 + 36 + 9 * math.pi
    )


def test_bridges_thin_a_noisy_outline_and_keep_the_offset_exact():
    angles = np.arange(3000) * math.tau / 3000
    radii = 10 + np.random.default_rng(1).uniform(-0.05, 0.05, 3000)
    loops = region(
        polygon(
            *zip((radii * np.cos(angles)).tolist(), (radii * np.sin(angles)).tolist(), strict=True)
        )
    )
    assert len(bridged(loops[0], 3)) < 600
    assert depth_in(loops, boundary_samples(inward_offset(loops, 3))) == pytest.approx(3, abs=1e-9)


@pytest.mark.parametrize("spare", [0, 1e-12, 1e-8])
def test_a_slot_on_the_very_threshold_of_fitting_is_still_rounded(spare):
    for placed in placings(region(dead_end(6 - 2 * TOOL_FITS + spare))):
        area = region_area(reach(placed, 3, 1).rounded)
        assert area == pytest.approx(
            region_area(reach(region(dead_end(5.99999)), 3, 1).rounded), abs=1e-4
        )
