"""Splitting a drawing into parts, and moving them."""

import cmath
import math

import pytest
import shapely

from cam_round.drawing.model import Features, Hole
from cam_round.errors import CamroundError
from cam_round.geometry.arrays import path_line
from cam_round.geometry.path import circle, reversed_path, signed_area
from cam_round.geometry.region import Face
from cam_round.geometry.segment import Segment
from cam_round.nesting.parts import split_into_parts
from cam_round.nesting.placement import PartPlacement
from tests.support.drawings import box
from tests.support.nests import face, faces, operation

OUTLINE, POCKET = operation(), operation("pocket")
DRILL, ENGRAVE = operation("drill"), operation("engrave")
TWO = faces((100, 0, 40, 30), (0, 0, 50, 30))


def test_a_part_takes_what_lies_in_it_or_crosses_it():
    line = (Segment.line(120 + 10j, 150 + 10j),)
    (left, right), warnings, notes = split_into_parts(
        "a.dxf",
        {
            POCKET: faces((10, 20, 10, 15)),
            DRILL: Features(holes=(Hole(110 + 5j, 2.0), Hole(5 + 5j, 2.0))),
            ENGRAVE: Features(paths=(line,)),
            OUTLINE: TWO,
        },
    )
    assert (left.name, right.name, warnings, notes) == ("a.dxf #1", "a.dxf #2", [], [])
    assert list(left.features) == [POCKET, DRILL, OUTLINE]
    assert left.features[DRILL].holes == (Hole(5 + 5j, 2.0),)
    assert right.features[ENGRAVE].paths == (line,)
    assert (left.area, right.area) == (1500, 1200)
    assert left.footprint.bounds == (0, 0, 50, 35)
    assert right.footprint.bounds == pytest.approx((100, 0, 151, 30))  # with the tool's radius


def test_a_feature_outside_every_part_is_named_in_a_warning():
    parts, (warning,), _ = split_into_parts("a.dxf", {POCKET: faces((60, 0, 9, 9)), OUTLINE: TWO})
    assert [list(part.features) for part in parts] == [[OUTLINE], [OUTLINE]]
    assert (warning.code, warning.position) == ("feature-not-cut", 64.5 + 4.5j)


def test_outlines_that_one_pocket_crosses_stay_together():
    (part,), _, (note,) = split_into_parts("a.dxf", {POCKET: faces((40, 5, 70, 9)), OUTLINE: TWO})
    assert (part.name, part.area, note.code) == ("a.dxf", 2700, "parts-kept-together")


def test_outlines_that_share_an_edge_come_apart():
    features = {POCKET: faces((40, 5, 10, 9)), OUTLINE: faces((0, 0, 50, 30), (50, 0, 40, 30))}
    parts, _, _ = split_into_parts("a.dxf", features)
    assert [list(part.features) for part in parts] == [[POCKET, OUTLINE], [OUTLINE]]


def test_a_part_in_a_hole_of_another_stays_there():
    ring = Face(face(box(0, 0, 90, 90)).wall, (reversed_path(face(box(10, 10, 70, 70)).wall),))
    features = {OUTLINE: Features(faces=(ring, face(box(30, 30, 20, 20))))}
    (part,), _, notes = split_into_parts("a.dxf", features)
    assert (part.area, notes) == (90**2 - 70**2 + 20**2, [])


def test_a_drawing_without_outlines_is_refused():
    with pytest.raises(CamroundError, match="--cut part") as refusal:
        split_into_parts("a.dxf", {POCKET: TWO})
    assert refusal.value.code == "no-part-to-nest"


@pytest.mark.parametrize("degrees", [0, 90, 270, 360 / 7])
def test_a_moved_part_keeps_its_arcs_and_its_hand_and_lies_in_its_footprint(degrees):
    features = {OUTLINE: Features(faces=(Face(circle(30 + 10j, 20)),))}
    (part,), _, _ = split_into_parts("a.dxf", features)
    placement = PartPlacement(part, degrees, 100 + 7j)
    wall = placement.features(part.features[OUTLINE]).faces[0].wall
    centre = (30 + 10j) * cmath.rect(1, math.radians(degrees)) + 100 + 7j
    assert [segment.centre for segment in wall] == pytest.approx([centre] * 2, abs=1e-12)
    assert signed_area(wall) == pytest.approx(400 * math.pi, rel=1e-14)
    assert wall[0].end == wall[1].start
    assert shapely.covers(placement.footprint.buffer(1e-9), path_line(wall, 1e-5))
    assert placement.footprint.area < math.pi * 20.03**2
