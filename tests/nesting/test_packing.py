"""Laying parts out on sheets."""

import itertools
import sys

import pytest
import shapely

from cam_round.errors import CamroundError
from cam_round.nesting import layout, search
from cam_round.nesting.packing import check_layout, pack, parts_that_fit_no_sheet
from cam_round.nesting.placement import PartPlacement
from cam_round.nesting.space import SheetSpace, cut_width, default_gap
from tests.support.drawings import box
from tests.support.nests import ANGLE, operation, part


@pytest.fixture(autouse=True)
def short_search(monkeypatch):
    monkeypatch.setattr(layout, "_NODES", 8000)
    for name in ("_EFFORT", "_LAST_SHEET_EFFORT", "_EFFORT_TO_SAVE_A_SHEET"):
        monkeypatch.setattr(search, name, 5000)


def shapes_of(sheet):
    """Return the drawn outlines as they lie on a sheet."""
    placed = (p.features(found) for p in sheet for found in p.part.features.values())
    walls = (features.faces[0].wall for features in placed)
    return [shapely.Polygon([(s.start.real, s.start.imag) for s in wall]) for wall in walls]


def assert_keeps_gaps(sheets, space):
    for shapes in map(shapes_of, sheets):
        assert shapely.box(*space.box).buffer(1e-5).covers(shapely.union_all(shapes))
        for one, other in itertools.combinations(shapes, 2):
            assert one.distance(other) > space.spacing - 1e-5
        for shape, clamp in itertools.product(shapes, space.clamps):
            assert shape.intersection(shapely.box(*clamp)).area < 1e-4


def test_true_shapes_share_a_sheet_that_their_boxes_would_not_fit():
    space, copies = SheetSpace((5, 5, 145, 95), 4), {part(ANGLE): 6}
    (sheet,) = pack(copies, space)
    assert len(sheet) == 6
    assert sum(shape.envelope.area for shape in shapes_of(sheet)) > 140 * 90
    assert_keeps_gaps([sheet], space)
    assert pack(copies, space) == [sheet]


@pytest.mark.parametrize(("size", "axis"), [((400, 100), 0), ((100, 400), 1)])
def test_the_last_sheet_is_packed_to_one_end_of_its_longer_side(size, axis):
    space = SheetSpace((0, 0, *size), 4)
    (sheet,) = pack({part(ANGLE): 4}, space)
    assert max(shape.bounds[2 + axis] for shape in shapes_of(sheet)) < 100
    assert all(shape.exterior.is_ccw for shape in shapes_of(sheet))
    assert_keeps_gaps([sheet], space)


def test_rectangles_that_fit_exactly_fill_their_sheets():
    space, placed = SheetSpace((0, 0, 200, 100), 10), []
    sheets = pack({part(box(0, 0, 95, 45)): 9}, space, placed.append)
    assert list(map(len, sheets)) == [4, 4, 1]
    assert (placed[0], placed[-1], placed) == (0, 9, sorted(placed))
    assert_keeps_gaps(sheets, space)


def test_small_parts_fill_the_room_that_large_ones_leave():
    space = SheetSpace((0, 0, 200, 100), 5)
    sheets = pack({part(box(0, 0, 30, 40)): 4, part(box(0, 0, 160, 95)): 2}, space)
    assert list(map(len, sheets)) == [3, 3]


def test_clamps_are_kept_clear():
    space = SheetSpace((0, 0, 200, 120), 4, ((-5, -5, 25, 25), (90, 50, 110, 70)))
    (sheet,) = pack({part(ANGLE): 6}, space)
    assert_keeps_gaps([sheet], space)


def test_two_rotations_keep_the_grain():
    (sheet,) = pack({part(ANGLE, rotations=2): 4}, SheetSpace((0, 0, 300, 62), 4))
    assert {placement.degrees for placement in sheet} == {0, 180}


def test_a_part_fits_no_sheet_if_no_turn_has_room():
    tall, small = part(box(0, 0, 50, 150)), part(box(0, 0, 20, 20))
    space = SheetSpace((0, 0, 200, 100), 5)
    assert parts_that_fit_no_sheet([tall, small], space) == []
    grained = part(box(0, 0, 50, 150), rotations=2)
    assert parts_that_fit_no_sheet([grained, small], space) == [grained]
    clamped = SheetSpace(space.box, 5, ((95, 45, 105, 55),))
    assert parts_that_fit_no_sheet([tall, small], clamped) == [tall]
    assert parts_that_fit_no_sheet([small], SheetSpace((60, 60, 40, 40), 5)) == [small]


@pytest.mark.parametrize(
    ("shifts", "fault"),
    [
        ((0, 24.99), "closer than --spacing"),
        ((0, 80.01), "enters the margin"),
        ((0, 50 + 21j), "too near a clamp"),
        ((0,), "it has 1 of part.dxf, and not 2"),
    ],
)
def test_a_wrong_layout_is_refused(shifts, fault):
    square, space = part(box(0, 0, 20, 20)), SheetSpace((0, 0, 100, 50), 5, ((50, 40, 60, 50),))
    check_layout([[PartPlacement(square, 0, 0), PartPlacement(square, 0, 25)]], {square: 2}, space)
    with pytest.raises(CamroundError, match=fault):
        check_layout([[PartPlacement(square, 0, shift) for shift in shifts]], {square: 2}, space)


def test_without_the_engine_the_message_tells_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "spyrrow", None)
    with pytest.raises(CamroundError, match="pip install"):
        pack({part(ANGLE): 1}, SheetSpace((0, 0, 200, 100), 5))


def test_the_largest_clear_box_lies_between_the_clamps():
    space = SheetSpace((0, 0, 200, 100), 5, ((0, 0, 30, 10), (170, 85, 210, 100)))
    assert space.largest_clear_box() == (0, 10, 170, 100)
    assert SheetSpace((0, 0, 9, 9), 5, ((0, 0, 9, 9),)).largest_clear_box() is None


def test_the_gaps_follow_the_widest_tool_that_cuts_an_outline():
    operations = [operation(tool_radius=3.0), operation(), operation("pocket", tool_radius=9.0)]
    assert (cut_width(operations), default_gap(operations)) == (6, 18)
