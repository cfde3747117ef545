"""Pockets run out into whatever is cut as deep, and the leftover is what really stands."""

import math

import pytest
import shapely

from cam_round.errors import CamroundError
from cam_round.geometry.path import circle, loop_from_vertices
from cam_round.toolpath import features
from tests.support.adjoining import cut, gouged, hole, made, random_cuts, standing, swept
from tests.support.jobs import box, codes_of, moves_of, pocket

CORNER = 16 * (1 - math.pi / 4)  # what a tool of radius 3 leaves, with a turn radius of 1
RING = pocket(circle(0j, 10), circle(0j, 8))
BORE = pocket(circle(0j, 8))
PLATE = pocket(box(70, 56))


def is_cut(result, depth, x, y):
    return shapely.contains_xy(swept(result, depth), x, y)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("depth", [2, 6])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"clear": True},
        {"finish": 0.3},
        {"rest_tool_radii": (1.5,)},
        {"clear": True, "adaptive": True},
    ],
)
def test_a_ledge_narrower_than_the_tool_opens_into_the_pocket_within_it(order, depth, options):
    cuts = [cut(RING, 2, **options), cut(BORE, depth)][::order]
    result = made(*cuts)
    assert swept(result, 2).buffer(0.02).covers(shapely.Point(0, 0).buffer(10).boundary)
    assert gouged(result, cuts) == 0
    assert result.leftover.area == 0
    assert set(codes_of(result.warnings)) <= {"tool-not-used"}


def test_a_ledge_opens_into_a_drilled_hole():
    cuts = [cut(pocket(circle(0j, 7), circle(0j, 5)), 2, clear=True), hole(0j, 10, 10)]
    result = made(*cuts)
    assert is_cut(result, 2, 6.9, 0)
    assert (gouged(result, cuts), result.leftover.area) == (0, 0)


def test_a_ledge_does_not_open_into_a_shallower_pocket():
    cuts = [cut(RING, 4, clear=True), cut(BORE, 2, clear=True)]
    result = made(*cuts)
    assert swept(result, 4).is_empty
    assert codes_of(result.warnings) == ["pocket-not-cut"]
    assert result.leftover.area == pytest.approx(36 * math.pi, rel=1e-3)


def test_a_pocket_does_not_open_beside_an_outline_that_is_shallower():
    cuts = [cut(pocket(box(20, 20, 20, 0)), 4, clear=True), cut(PLATE, 2, cut="part")]
    assert swept(made(*cuts), 4).bounds == pytest.approx((20, 0, 40, 20), abs=0.02)


def test_a_rebate_round_a_tabbed_slug_leaves_its_own_corners_and_the_windows():
    window = box(40, 28, 15, 14)
    cuts = [
        cut(pocket(box(48, 36, 11, 10), window), 2, clear=True),
        cut(pocket(window), slugs="tab"),
        cut(PLATE, cut="part", tabs=4),
    ]
    result = made(*cuts)
    assert [spot.area for spot in result.spots] == [pytest.approx(CORNER, abs=0.05)] * 8
    assert not result.warnings
    assert not result.simulation.loose_pieces
    assert gouged(result, cuts) == 0


def test_touching_pockets_of_one_depth_leave_no_corners_between_them():
    result = made(*(cut(pocket(box(20, 20, x)), 2, clear=True) for x in (0, 20)))
    assert result.leftover.area == pytest.approx(4 * CORNER, abs=0.05)


def test_running_out_spares_the_stock_that_the_next_pocket_leaves():
    result = made(cut(pocket(box(20, 20)), 2), cut(pocket(box(20, 20, 20)), 4, leave=0.5))
    assert not is_cut(result, 2, 24, 0.4)
    assert is_cut(result, 2, 24, 0.6)


@pytest.mark.parametrize("outer", [box(20, 20), box(40, 20), box(60, 60, -20, -20)])
def test_a_pocket_that_lies_in_another_keeps_its_own_passes(outer):
    inner = cut(pocket(box(20, 20)), 2, relief="dogbone" if outer == box(20, 20) else "none")
    together = made(inner, cut(pocket(outer), 2))
    assert together.toolpaths[0].passes == made(inner).toolpaths[0].passes


def test_a_corner_that_pokes_just_through_the_outline_keeps_its_relief():
    diamond = pocket(loop_from_vertices([(30, -0.5), (45, 14.5), (30, 29.5), (15, 14.5)]))
    result = made(cut(diamond, 2, clear=True, relief="dogbone"), cut(PLATE, cut="part", tabs=4))
    assert is_cut(result, 2, 30, 0.3)
    assert any(move.role == "relief" for move in moves_of(result))


def test_a_fillet_in_which_a_mouth_begins_is_relieved_or_warned_of():
    bulge = math.tan(math.pi / 8)
    vertices = [(0, 1.5, bulge), (1.5, 0, 0), (18.5, 0, bulge), (20, 1.5, 0), (20, 20), (0, 20)]
    mortise = cut(pocket(loop_from_vertices(vertices)), 2, clear=True, relief="dogbone")
    result = made(mortise, cut(pocket(box(60, 30, -20, 1.2)), 4, clear=True))
    assert is_cut(result, 2, 0.5, 0.5) or "relief-not-cut" in codes_of(result.warnings)


@pytest.mark.parametrize("depth", [2, 4])
def test_a_ledge_left_uncut_is_refused(monkeypatch, depth):
    monkeypatch.setattr(features, "opened", lambda _, drawn, *rest: drawn)
    with pytest.raises(CamroundError, match="a ledge that is not cut to depth"):
        made(cut(RING, 2, clear=True), cut(BORE, depth, clear=True))


@pytest.mark.parametrize("seed", [0, 2, 4, 6, 8, 166])
def test_the_leftover_is_what_the_moves_leave(seed):
    cuts = random_cuts(seed)
    result = made(*cuts)
    assert result.leftover.area == pytest.approx(standing(result, cuts).area, rel=0.02, abs=0.4)
    assert gouged(result, cuts) < 0.01


def test_a_tab_in_the_mouth_of_a_through_pocket_is_no_ledge():
    result = made(cut(pocket(box(20, 20, 0, 16)), slugs="tab"), cut(PLATE, cut="part", tabs=4))
    assert result.leftover.area == pytest.approx(2 * CORNER, abs=0.05)


@pytest.mark.parametrize("options", [{}, {"tool_radius": 4, "rest_tool_radii": (3,)}])
def test_a_corner_that_is_tight_only_without_the_mouth_is_rounded_like_any_other(options):
    # The tool fits into the ring's four corners, but can turn there only by way of the middle.
    bore = circle(15 + 15j, 13)
    cuts = [
        cut(pocket(box(30, 30), bore), 2, clear=True, tight_spots="slow", **options),
        cut(pocket(bore), 5, clear=True),
    ]
    result = made(*cuts)
    assert gouged(result, cuts) == 0
    assert [spot.area for spot in result.spots] == [pytest.approx(CORNER, abs=0.05)] * 4


def test_a_run_out_keeps_its_allowance_from_the_corners_where_two_pockets_cross():
    cuts = [
        cut(pocket(box(30, 14, 0, 13)), 2, clear=True, leave=0.5),
        cut(pocket(box(20, 40, 25, 0)), 4, clear=True, leave=0.5),
    ]
    walls = (shapely.box(0, 13, 30, 27) | shapely.box(25, 0, 45, 40)).boundary
    assert swept(made(*cuts), 2).distance(walls) == pytest.approx(0.5, abs=0.01)


def test_a_pocket_runs_out_over_the_round_end_of_a_window_of_its_own_width():
    bend = math.tan(math.pi / 8)
    left, right, bottom, top = 172.6412, 177.1494, 147.7631, 153.9058
    window = loop_from_vertices(
        [
            *((right - 2, bottom, bend), (right, bottom + 2), (right, top - 2, bend)),
            *((right - 2, top), (left + 2, top, bend), (left, top - 2)),
            *((left, bottom + 2, bend), (left + 2, bottom)),
        ]
    )
    slot = pocket(box(right - left, 6.7137, left, top - 2))
    cuts = [
        cut(slot, 4.5, tool_radius=1, clear=True, leave=0.1),
        cut(pocket(box(30, 25, 160, 140), window), cut="part", tool_radius=1),
    ]
    result = made(*cuts)
    assert is_cut(result, 4.5, right - 0.12, top - 1.1)
    assert gouged(result, cuts) == 0


def test_a_hole_in_a_wall_does_not_bring_the_next_corner_within_reach():
    corners = [(149.8739, 146.9062), (161.1912, 146.7584), (161.3197, 156.5925)]
    recess = pocket(loop_from_vertices([*corners, (150.0024, 156.7404)]))
    cuts = [cut(recess, 1.8, tool_radius=1.5, clear=True, leave=0.1), hole(160.8918 + 153.3774j, 3)]
    areas = [spot.area for spot in made(*cuts).spots]
    assert areas == [pytest.approx(CORNER / 4, abs=0.05)] * 4
