"""Each rule of the paper fires, and the result has the area worked out by hand. The radius is 1."""

import math
from collections import Counter

import pytest

from cam_round.geometry.region import region_area
from cam_round.geometry.segment import Segment
from cam_round.rounding.boundary import Boundary
from cam_round.rounding.core import round_region
from cam_round.rounding.perform import perform_cut
from cam_round.rounding.rules import cut_active_arc, cut_convex_vertex
from tests.support.shapes import CORNERS, cap, disk, placings, polygon, rectangle, region

ROUNDED_SQUARE = 100 - CORNERS
# Short edges that a fillet of radius 1 passes over altogether.
CHAMFER = polygon((0.3, 0), (10, 0), (10, 10), (0, 10), (0, 0.3))
FACETS = polygon((0.5, 0), (10, 0), (10, 10), (0, 10), (0, 0.5), (0.05, 0.3), (0.3, 0.05))
# A slot 1.5 wide in line with the left wall: the arc touches that wall and passes (1.5, 0), so
# its centre is (1, h) with h = sqrt(3) / 2, and its chord is sqrt(3).
SIDE_SLOT = polygon((0, -5), (1.5, -5), (1.5, 0), (10, 0), (10, 10), (0, 10))
SIDE_SLOT_AREA = 100 - CORNERS * 3 / 4 - 1.5 * math.sqrt(3) / 4 + cap(math.sqrt(3))
# A slot 1 wide in the middle of a wall: only the cap between its two corners stays.
MIDDLE_SLOT = polygon((0, 0), (4, 0), (4, -5), (5, -5), (5, 0), (10, 0), (10, 10), (0, 10))

CASES = {
    "1": (rectangle(10, 10, fillet=0.5), ROUNDED_SQUARE),
    "2.1": (polygon((0, 0), (12, 0), (0, 9)), 54 - (1 + 2 + 3 - math.pi)),  # cot of half angles
    "2.2": (CHAMFER, ROUNDED_SQUARE),
    "3": (FACETS, ROUNDED_SQUARE),
    "4.1": (FACETS, ROUNDED_SQUARE),
    "4.2.1": (CHAMFER, ROUNDED_SQUARE),
    "4.2.2": (MIDDLE_SLOT, ROUNDED_SQUARE + cap(1)),
    "5.1": (SIDE_SLOT, SIDE_SLOT_AREA),
    "5.2": (
        polygon((0, 0), (4, 0), (4, -0.3), (5, -3), (5, 0), (10, 0), (10, 10), (0, 10)),
        ROUNDED_SQUARE + cap(1),
    ),
    "no disk": (rectangle(10, 1.9), 0),
}


@pytest.mark.parametrize("rule", CASES)
def test_rule_fires_and_gives_the_known_area(rule):
    outline, area = CASES[rule]
    tally = Counter()
    for loops in placings(region(outline)):
        assert region_area(round_region(loops, 1, tally)) == pytest.approx(area, abs=1e-7)
    assert tally[rule]


def first_cut(loops, vertex):
    boundary = Boundary(loops, 1.0)
    edge = next(edge for edge in boundary.edges if edge.segment.start == vertex)
    cut = cut_convex_vertex(edge, 1.0)
    return boundary, cut, perform_cut(boundary, cut)[0]


def test_rule_2_2_ends_where_the_disk_touches_the_end_of_the_short_edge():
    narrow = polygon((0, -5), (0.5, -5), (0.5, 0), (10, 0), (10, 10), (0, 10))
    _, cut, [arc] = first_cut(region(narrow), -5j)
    assert cut.rule == "2.2"
    assert (arc.segment.start, arc.segment.end) == pytest.approx((-4.5j, 0.5 - 5j))


def test_a_perfect_arc_is_not_active():
    _, _, [arc] = first_cut(region(rectangle(10, 10)), 0j)
    assert cut_active_arc(arc, 1.0) is None


@pytest.mark.parametrize("forward", [False, True])
def test_the_convention_of_rule_4_1_picks_which_pair_rule_3_joins(forward):
    corners = [0j, 1 + 0j, 1 + 1j, 1j]
    bulge = math.tan(math.asin(0.5) / 2)
    arcs = [Segment.from_bulge(corners[i - 1], corners[i], bulge) for i in range(4)]
    boundary = Boundary((tuple(arc._replace(curvature=1.0) for arc in arcs),), 1.0)
    active = boundary.edges[1]
    active.pairs_forward = forward
    cut = cut_active_arc(active, 1.0)
    assert cut.rule == "3"
    assert (cut.first, cut.last) == ((active, active.after) if forward else (active.before, active))


def test_rule_4_1_pairs_its_arc_with_what_is_left_of_the_active_one():
    seen = set()
    wedge = polygon((0, 0), (0.2, 0), (0.3, 0.05), (9, 5), (5, 9), (0.05, 0.3), (0, 0.2))
    for vertex in [complex(x, y) for x, y, _ in wedge]:
        boundary, _, [arc] = first_cut(region(wedge), vertex)
        while cut := cut_active_arc(arc, 1.0):
            [arc] = perform_cut(boundary, cut)[0]
            if cut.rule == "4.1":
                following = cut_active_arc(arc, 1.0)
                remnant = arc.after if cut.pairs_forward else arc.before
                assert following.rule == "3"
                assert {following.first, following.last} == {arc, remnant}
                seen.add(cut.pairs_forward)
    assert seen == {False, True}


@pytest.mark.parametrize(
    ("island", "loops", "area"),
    [
        pytest.param(disk(0.05, at=(0.1, 0.1)), 1, ROUNDED_SQUARE, id="swallowed"),
        pytest.param(
            disk(0.05, at=(0.5, 0.5)), 2, ROUNDED_SQUARE - math.pi * 0.05**2, id="passed by"
        ),
        pytest.param(
            rectangle(0.4, 0.4, at=(0.2, 0.2)),
            1,  # two arcs touch the walls and meet on the island's far corner, (0.6, 0.6)
            100 - CORNERS * 3 / 4 - 0.6 * (0.6 + math.sqrt(0.84)) + 2 * cap(math.sqrt(1.2)),
            id="opened",
        ),
    ],
)
def test_a_cut_that_meets_an_island(island, loops, area):
    for placed in placings(region(rectangle(10, 10), island)):
        rounded = round_region(placed, 1)
        assert (len(rounded), region_area(rounded)) == (loops, pytest.approx(area, abs=1e-7))


def test_a_bent_corridor_is_cut_and_the_region_splits():
    bent = polygon(
        *[(0, 0), (10, 0), (10, 4), (20.1, 4), (20.1, 15), (25, 15), (25, 25)],
        *[(15, 25), (15, 15), (20, 15), (20, 4.1), (10, 4.1), (10, 10), (0, 10)],
    )
    for placed in placings(region(bent)):
        areas = [region_area([loop]) for loop in round_region(placed, 1)]
        assert areas == pytest.approx([ROUNDED_SQUARE + cap(0.1)] * 2, abs=1e-7)


def test_a_cut_leaves_the_piece_across_a_thin_wall():
    # A cup-shaped island reaches into the corner; the inside of the cup is another piece of F(C).
    cup = polygon((0.1, 0.1), (2, 1.9), (1.99, 1.92), (0.15, 0.15), (1.92, 1.99), (1.9, 2))
    boundary, _, arcs = first_cut(region(rectangle(10, 10), cup), 0j)
    vertices = {segment.start for loop in boundary.loops() for segment in loop}
    assert len(arcs) == 2
    assert 0.15 + 0.15j in vertices
    assert 0.1 + 0.1j not in vertices
