"""What a program does to the stock, whichever way its moves are planned."""

import math

import numpy as np
import pytest
import shapely
from pytest import approx

from tests.end_to_end.drawings import box, circle, corners, polyline
from tests.end_to_end.stock import Stock, cut, swept

# A room with an arm that only the finer tool can enter, and a pocket that it has to itself.
ROOM = [(0, 0), (20, 0), (20, 6), (30, 6), (30, 11.6), (20, 11.6), (20, 16), (0, 16)]
TWO_TOOLS = (polyline(ROOM), box(33, 0, 5.6, 10))
RADII = {1: 3, 2: 1}
SLACK = 0.002  # mm, for printed numbers


def two_tools(**settings):
    return cut(*TWO_TOOLS, rest_tool_radii=(1,), post="linuxcnc", **settings)[1]


def milled(program, bounds, radii=RADII):
    """The stock after a program, and each move with the tallest stock that it met."""
    stock = Stock(*bounds)
    return stock, [(move, stock.mill(move, radii[move.tool or 1])) for move in program.moves]


@pytest.mark.parametrize("entry", ["ramp", "plunge"])
def test_each_tool_keeps_its_own_step_down_and_the_floor_is_flat(entry):
    program = two_tools(clear=True, depth=3.4, step_down=3, entry=entry)
    stock, bites = milled(program, (-1, -1, 40, 17))
    for tool, step_down in ((1, 3), (2, 1)):
        assert 0 < max(bite for move, bite in bites if move.tool == tool) <= step_down + SLACK
    assert all(bite <= 0 for move, bite in bites if move.feed is None)
    drawn = shapely.MultiPolygon([shapely.Polygon(ROOM), shapely.box(33, 0, 38.6, 10)])
    assert stock.under(drawn.buffer(-1.4).buffer(1.3)) == approx(-3.4)
    assert not stock.under(shapely.box(-1, -1, 40, 17) - drawn.buffer(0.01)).any()


@pytest.mark.parametrize("conventional", [False, True])
def test_with_ramps_no_tool_goes_straight_down_into_stock(conventional):
    program = two_tools(clear=True, depth=4, conventional=conventional)
    _, bites = milled(program, (-1, -1, 40, 17))
    assert max(bite for move, bite in bites if not move.length > 0) <= SLACK


@pytest.mark.parametrize(
    ("outline", "turn_radius"), [(ROOM, 4), ([(0, 0), (38, 0), (0, 16)], 3)], ids=["room", "wedge"]
)
def test_stock_that_wide_turns_miss_is_reached_from_a_place_already_cut(outline, turn_radius):
    job = {"rest_tool_radii": (1,), "post": "linuxcnc", "turn_radius": turn_radius, "depth": 0.5}
    _, bites = milled(cut(polyline(outline), **job)[1], (-1, -1, 40, 17))
    assert max(bite for move, bite in bites if not move.length > 0) <= SLACK


def test_a_finer_tool_steps_over_in_proportion_to_its_size():
    program = cut(
        circle(0, 0, 2.9), box(10, 0, 12, 12), stepover=1.2, rest_tool_radii=(1,), post="linuxcnc"
    )[1]
    floor = [m for m in program.cuts if m.tool == 2 and m.start_z == m.end_z == -1]
    # Its passes lie 0.4 apart, so a pen of that width colours in all that they span.
    assert swept(floor, 0.21).contains(
        shapely.Point(0, 0).buffer(1.9) - shapely.Point(0, 0).buffer(1)
    )


@pytest.mark.parametrize("conventional", [False, True])
def test_every_kind_of_pass_runs_in_the_direction_asked_for(conventional):
    program = two_tools(clear=True, conventional=conventional)
    middles = {1: [10 + 8j], 2: [35.8 + 5j, 10 + 8j]}
    for tool, points in middles.items():
        for middle in points:
            near = [
                m
                for m in program.cuts
                if m.tool == tool and (m.end.real > 32) == (middle.real > 32)
            ]
            areas = np.array(
                [((m.start - middle).conjugate() * (m.end - middle)).imag for m in near]
            )
            assert (areas.sum() < 0) == conventional
    # Within the wall pass too: these are the rings that clear the floor.
    rings = [m for m in program.cuts if m.tool == 1 and 4 < m.end.imag < 12 and 4 < m.end.real < 16]
    assert (sum(m.sweep for m in rings) < 0) == conventional


def test_leaving_a_deep_wall_only_brushes_the_stock_beside_it():
    program = cut(circle(12, 12, 12), depth=12, step_down=2)[1]
    _, bites = milled(program, (0, 0, 24, 24))
    assert max(bite for _, bite in bites) <= 2 + SLACK


# Between wide turns and an island, the shortest link from ring to ring runs into a wall.
CROWDED = [
    (50, 26, [(37, 9, 2), (32, 15, 1)], 3, 2.4, 6),
    (29, 33, [(6, 16, 1), (21, 24, 2)], 2, 4, 2),
]


@pytest.mark.parametrize(("width", "height", "islands", "radius", "stepover", "turn"), CROWDED)
def test_clearing_stays_in_the_pocket(width, height, islands, radius, stepover, turn):
    drawing = (box(0, 0, width, height), *(circle(*island) for island in islands))
    program = cut(*drawing, clear=True, tool_radius=radius, stepover=stepover, turn_radius=turn)[1]
    points = np.concatenate([move.points(0.05)[0] for move in program.cuts])
    gaps = [points.real, points.imag, width - points.real, height - points.imag]
    gaps += [abs(points - complex(x, y)) - size for x, y, size in islands]
    assert np.min(gaps) == approx(radius, abs=SLACK)


def test_every_tool_leaves_the_stock_asked_for_on_the_walls():
    program = two_tools(leave=0.3)
    walls = shapely.MultiLineString([[*loop, loop[0]] for loop in (ROOM, corners(33, 0, 5.6, 10))])
    for tool, radius in RADII.items():
        removed = swept([move for move in program.cuts if move.tool == tool], radius)
        assert removed.distance(walls) == approx(0.3, abs=0.01)


@pytest.mark.parametrize("angle", [2, 10])
def test_ramps_keep_their_angle(angle):
    ramps = [m for m in two_tools(clear=True, ramp_angle=angle).cuts if m.length > 0.5]
    steepest = max(math.atan2(m.start_z - m.end_z, m.length) for m in ramps)
    assert math.degrees(steepest) == approx(angle, rel=0.02)


SLOT = polyline([(0, 0), (20, 0, 1), (20, 6), (0, 6, 1)])


@pytest.mark.parametrize(
    "spot", [SLOT, circle(0, 0, 3.5), circle(0, 0, 3)], ids=["slot", "bore", "hole"]
)
def test_tight_spots_are_cut_to_depth_at_half_the_feeds(spot):
    program = cut(spot, tight_spots="slow", depth=4, step_down=2, feed=600, plunge_feed=100)[1]
    stock, bites = milled(program, (-4, -4, 24, 7))
    # Only the way down through the air runs faster.
    assert all(
        move.feed <= (300 if move.length else 50) or (not move.length and bite <= SLACK)
        for move, bite in bites
        if move.feed
    )
    assert stock.heights.min() == -4
    assert max(bite for _, bite in bites) <= 2 + SLACK


def test_a_slot_of_the_tools_width_is_entered_on_a_slope():
    _, bites = milled(cut(SLOT, tight_spots="slow", depth=4)[1], (-4, -1, 24, 7))
    assert max(bite for move, bite in bites if not move.length > 0) <= SLACK


def test_the_tool_comes_out_of_a_hole_of_its_own_size_after_each_level():
    program = cut(circle(0, 0, 3), tight_spots="slow", depth=6, step_down=2)[1]
    exits = [move.start_z for move in program.moves if move.start_z < 0 <= move.end_z]
    assert exits == approx([-2, -4, -6])


def test_only_moves_through_air_run_at_the_link_feed():
    program = two_tools(clear=True, depth=4, link_feed=2222)
    fast = [bite for move, bite in milled(program, (-1, -1, 40, 17))[1] if move.feed == 2222]
    assert len(fast) > 20
    assert max(fast) <= SLACK


def test_the_wall_pass_after_clearing_has_no_ramp():
    program = cut(box(0, 0, 40, 30), clear=True, depth=6)[1]
    on_wall = [m for m in program.cuts if m.length and min(m.end.real, m.end.imag) < 3.01]
    assert {(move.start_z, move.end_z) for move in on_wall} == {(-3, -3), (-6, -6)}


def test_a_rest_tool_retracts_once_for_each_corner_and_feeds_through_little_air():
    program = cut(box(0, 0, 90, 60), clear=True, depth=12, rest_tool_radii=(1,), post="linuxcnc")[1]
    fine = [move for move in program.moves if move.tool == 2]
    assert sum(move.start_z < 0 < move.end_z for move in fine) == 4
    # Each corner is entered at the link feed, but for 1 mm above the first tool's floor.
    slow = [move for move in fine if move.feed and move.feed < 1800 and move.end_z < move.start_z]
    assert sum(move.start_z - move.end_z for move in slow) < 4.5
