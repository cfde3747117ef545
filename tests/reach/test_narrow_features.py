"""Notches and arms that are too narrow for the last tool, and corners, which are not."""

import math

import pytest

from cam_round.geometry.region import Face
from cam_round.job.settings import Settings
from tests.support.shapes import (
    dead_end,
    disk,
    dog_bone,
    heart,
    placings,
    pocket,
    polygon,
    rectangle,
)
from tools.fuzz.stock import checked_job


def places(*shapes, **options):
    job = checked_job(shapes, Settings(tool_radius=3, **options))
    found = [warning.position for warning in job.warnings if warning.code == "feature-not-cut"]
    return sorted(found, key=lambda at: at.real)


def notched(*notch):
    """A plate of 60 x 40, with these vertices in its top edge from right to left."""
    return pocket([*polygon((0, 0), (60, 0), (60, 40)), *notch, (0, 40, 0)])


SQUARE = polygon((32, 40), (32, 15), (28, 15), (28, 40))
LIP = math.tan(math.pi / 8)
NOTCHES = {
    "square": SQUARE,
    "round end": [(32, 40, 0), (32, 15, -1), (28, 15, 0), (28, 40, 0)],
    "round lips": [
        (34, 40, LIP),
        *polygon((32, 38), (32, 15), (28, 15)),
        (28, 38, LIP),
        (26, 40, 0),
    ],
    "vee": polygon((32, 40), (30, 15), (28, 40)),
    "taper": polygon((34, 40), (31, 5), (29, 5), (26, 40)),
    "half round": [(32, 40, -1), (28, 40, 0)],
    "saw cut": polygon((30.1, 40), (30.1, 15), (29.9, 15), (29.9, 40)),
    "keyhole": [(32, 40, 0), (32, 25, -8), (28, 25, 0), (28, 40, 0)],
}


@pytest.mark.parametrize("name", NOTCHES)
def test_a_narrow_notch_in_a_part_is_one_warning_with_its_place(name):
    [at] = places(notched(*NOTCHES[name]), cut="part")
    assert at.real == pytest.approx(30, abs=0.01)
    assert 5 < at.imag < 40


def test_a_notch_is_found_however_it_lies():
    for [wall] in placings(notched(*SQUARE).loops):
        assert len(places(Face(wall), cut="part")) == 1


def test_each_gap_of_a_comb_is_named():
    teeth = polygon((34, 40), (32, 20), (30, 40), (28, 20), (26, 40), (24, 20), (22, 40))
    assert [at.real for at in places(notched(*teeth), cut="part")] == pytest.approx([24, 28, 32])


@pytest.mark.parametrize("tight_spots", ["skip", "slow"])
@pytest.mark.parametrize("shape", [dead_end, dog_bone])
def test_a_narrow_arm_or_passage_of_a_pocket_is_one_warning(shape, tight_spots):
    [at] = places(pocket(shape(4)), tight_spots=tight_spots)
    assert 20 <= at.real <= 40
    assert at.imag == pytest.approx(10)


def test_only_the_last_tool_counts():
    assert not places(pocket(dead_end(4)), rest_tool_radii=(1,))
    assert places(pocket(dead_end(4)), rest_tool_radii=(2.5,))


@pytest.mark.parametrize("cut", ["pocket", "part"])
@pytest.mark.parametrize(
    "shape",
    [
        pocket(rectangle(60, 40, fillet=1)),
        pocket(polygon((0, 0), (200, 0), (200, 30))),
        pocket(heart(0)),
        pocket(dead_end(7)),
        pocket(dog_bone(6)),
        pocket(rectangle(60, 40), disk(8, at=(30, 20))),
        notched(*polygon((32, 40), (32, 39.9), (28, 39.9), (28, 40))),
        notched(*polygon((40, 40), (30, 10), (20, 40))),
    ],
)
def test_corners_dents_and_tight_spots_are_no_narrow_features(shape, cut):
    assert not places(shape, cut=cut)


def test_a_neck_that_is_cut_from_both_sides_leaves_nothing():
    waist = [(0, 0), (19, 0), (20, 7.1), (21, 0), (40, 0), (40, 20), (21, 20), (20, 12.9), (19, 20)]
    assert not places(pocket(polygon(*waist, (0, 20))))


def test_a_gap_between_parts_has_only_its_own_warning():
    assert not places(pocket(rectangle(30, 30)), pocket(rectangle(30, 30, at=(34, 0))), cut="part")
