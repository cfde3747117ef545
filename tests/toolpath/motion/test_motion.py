"""Entries, levels, leads and order, on the exact moves."""

import itertools
import math

import numpy as np
import pytest
import shapely

from cam_round.errors import CamroundError
from cam_round.geometry.path import circle, path_length
from cam_round.geometry.segment import Segment
from cam_round.toolpath.model import Pass
from cam_round.toolpath.motion.ordering import nearest_first, short_tour
from tests.support import jobs
from tests.support.jobs import ELL, ISLANDS, RECTANGLE, box, job_for, motion_for, moves_of, pocket

LAP = 2 * (52 + 32) + math.tau  # of the rectangle's wall pass


def flat_lengths(moves):
    lengths = {}
    for move in moves:
        if move.kind == "cut":
            lengths[move.end_z] = lengths.get(move.end_z, 0) + move.segment.length
    return lengths


def steepest(moves):
    sloping = [move for move in moves if move.segment.length > 1e-6]
    return math.degrees(max(math.atan2(m.start_z - m.end_z, m.segment.length) for m in sloping))


def plunges(moves):
    return [move for move in moves if move.kind == "plunge" and move.end_z < 0]


@pytest.mark.parametrize("shape", [RECTANGLE, ELL, ISLANDS, pocket(circle(0j, 4.2))])
@pytest.mark.parametrize(
    "options",
    [{}, {"conventional": True}, {"entry": "plunge"}, {"clear": True}, {"rest_tool_radii": (1,)}],
    ids=str,
)
def test_moves_join_smoothly_and_travel_high(shape, options):
    convex = -1 if options.get("conventional") else 1
    for program in job_for(shape, depth=5, step_down=2, **options).toolpaths:
        moves = program.moves
        assert moves[0].start_z == moves[-1].end_z == 5
        for one, other in itertools.pairwise(moves):
            assert abs(one.segment.end - other.segment.start) < 1e-6
            assert one.end_z == other.start_z
            if one.feed and other.feed and one.segment.length and other.segment.length:
                assert abs(one.segment.end_tangent - other.segment.tangent) < 1e-5
        for move in moves:
            assert convex * move.segment.curvature * program.step.turn_radius < 1 + 1e-6
            assert move.feed or not move.segment.length or move.end_z == 5
        assert steepest(moves) <= 3 + 1e-6


@pytest.mark.parametrize(
    ("depth", "step_down", "levels"),
    [(5, 2, [-5 / 3, -10 / 3, -5]), (0.9, 0.3, [-0.3, -0.6, -0.9]), (1, 3, [-1])],
)
def test_each_level_goes_round_once_and_the_last_is_levelled(depth, step_down, levels):
    moves = moves_of(job_for(RECTANGLE, depth=depth, step_down=step_down))
    lengths = flat_lengths(moves)
    assert list(lengths) == pytest.approx(levels)
    *upper, last = lengths.values()
    ramp = -levels[0] / math.tan(math.radians(3))
    assert all(LAP - ramp - 0.1 < length < LAP - ramp + 2.5 for length in upper)
    assert LAP - 1e-6 < last < LAP + 13
    assert not plunges(moves)
    assert sum(move.end_z > move.start_z for move in moves) == 1


def test_a_small_loop_is_entered_by_a_helix_at_the_ramp_angle():
    moves = moves_of(job_for(pocket(circle(0j, 4)), depth=2, ramp_angle=2))
    ramp = [move.segment for move in moves if move.kind == "ramp"]
    assert path_length(ramp) == pytest.approx(2 / math.tan(math.radians(2)), abs=0.1)
    assert all(abs(segment.midpoint) == pytest.approx(1) for segment in ramp)


def test_a_steep_ramp_sinks_no_faster_than_the_plunge_feed():
    moves = moves_of(job_for(RECTANGLE, depth=3, ramp_angle=60, plunge_feed=100))
    sinking = [m for m in moves if m.feed and m.end_z < m.start_z]
    rates = [m.feed * math.sin(math.atan2(m.start_z - m.end_z, m.segment.length)) for m in sinking]
    assert max(rates) == pytest.approx(100)
    assert len(rates) > 1


def test_a_plunge_entry_goes_down_clear_of_the_wall_at_the_plunge_feed():
    moves = moves_of(job_for(RECTANGLE, depth=4, step_down=2, entry="plunge", plunge_feed=90))
    assert [(move.end_z, move.feed) for move in plunges(moves)] == [(-2, 90), (-4, 90)]
    inner = shapely.box(4, 4, 56, 36)
    assert all(shapely.contains_xy(inner, m[1].end.real, m[1].end.imag) for m in plunges(moves))
    assert [move.end_z for move in moves if move.kind == "lead"] == [-2, -2, -4, -4]


def test_a_lead_out_barely_cuts_stock_that_stands_at_full_height():
    def bite(**options):
        end = moves_of(job_for(RECTANGLE, **options))[-2]
        assert end.kind == "lead"
        x, y = end.segment.end.real, end.segment.end.imag
        return min(x - 3, 57 - x, y - 3, 37 - y)

    assert bite(depth=1) == pytest.approx(1.5)
    assert bite(depth=9) == pytest.approx(0.3)
    assert bite(depth=9, clear=True) == pytest.approx(2.4)


def test_a_lead_out_barely_cuts_a_loose_slug():
    moves = moves_of(job_for(pocket(box(80, 60, -10, -10), box(60, 40)), cut="part"))
    last = [move for move in moves if move.role == "wall" and move.kind == "lead"][-1].segment
    assert last.radius * (1 - math.cos(last.sweep)) == pytest.approx(0.3)


@pytest.mark.parametrize("width", [6, 6.001, 7])
@pytest.mark.parametrize("conventional", [False, True])
def test_no_lead_is_made_in_a_groove_without_room(width, conventional):
    groove = pocket(circle(0j, 20 + width), circle(0j, 20))
    moves = moves_of(job_for(groove, conventional=conventional))
    assert not any(move.kind == "lead" and move.segment.curvature for move in moves)
    off_wall = abs(abs(moves[-1].segment.start) - (20 + width / 2))
    assert off_wall == pytest.approx(0.2 if width == 7 else (width - 6) / 2, abs=1e-5)


@pytest.mark.parametrize("options", [{}, {"conventional": True}, {"entry": "plunge"}], ids=str)
@pytest.mark.parametrize("radius", [4, 4.2])
def test_the_tool_leaves_the_wall_of_a_small_bore_before_it_rises(radius, options):
    *_, step, retract = moves_of(job_for(pocket(circle(0j, radius)), depth=6, **options))
    assert (step.kind, step.end_z, retract.kind) == ("lead", pytest.approx(-5.9), "rapid")
    assert abs(retract.segment.start) == pytest.approx(radius - 3 - 0.3)


@pytest.mark.parametrize("gap", [6, 6.5, 8, 10])
@pytest.mark.parametrize("entry", ["ramp", "plunge"])
def test_leads_round_a_part_spare_its_neighbour(gap, entry):
    parts = [pocket(box(20, 90, x)) for x in (0, 20 + gap, 40 + 2 * gap)]
    moves = moves_of(job_for(*parts, cut="part", entry=entry))
    leads = [[move.segment] for move in moves if move.kind == "lead"]
    walls = jobs.lines_of(part.wall for part in parts)
    assert jobs.lines_of(leads).distance(walls) > 3 - 1e-4


@pytest.mark.parametrize("conventional", [False, True])
def test_edge_feed_slows_convex_arcs_only(conventional):
    job = job_for(ELL, edge_feed=True, conventional=conventional)
    feeds = {(round(m[1].radius, 6), round(m.feed, 6)) for m in moves_of(job) if m.kind == "cut"}
    assert feeds == {(math.inf, 600), (3, 600), (1, 150)}
    assert {m.feed for m in moves_of(job_for(ELL)) if m.kind == "cut"} == {600}


def test_scattered_holes_are_cut_with_short_rapids():
    places = np.random.default_rng(1).permutation(64)
    holes = [pocket(circle(complex(n % 8, n // 8) * 20, 5)) for n in places.tolist()]
    rapids = [move.segment for move in moves_of(job_for(*holes)) if move.kind == "rapid"]
    assert path_length(rapids) < 1.3 * 63 * 20


def test_the_first_order_is_nearest_neighbour():
    entries = np.random.default_rng(2).normal(0, 50, (300, 3, 2)).view(complex)[..., 0].tolist()
    at, left = 0j, set(range(300))
    for point, place in nearest_first(entries, at):
        assert abs(point - at) == min(abs(entry - at) for n in left for entry in entries[n])
        left.remove(place)
        at = point
    assert not left


@pytest.mark.parametrize("count", [3, 4, 60, 2500])
def test_the_tour_is_shorter_than_nearest_first(count):
    points = np.random.default_rng(count).uniform(0, 500, (count, 2)) @ (1, 1j)
    entries = points[:, None].tolist()

    def length(order):
        return np.abs(np.diff([0j, *points[order]])).sum()

    tour, nearest = short_tour(entries, 0j), [place for _, place in nearest_first(entries, 0j)]
    assert sorted(tour) == list(range(count))
    assert length(tour) <= (0.93 if count > 4 else 1) * length(nearest)


def test_holes_are_cut_before_their_outline():
    moves = moves_of(
        job_for(pocket(box(70, 40), circle(20 + 20j, 8), circle(50 + 20j, 8)), cut="part")
    )
    assert [role for role, _ in itertools.groupby(move.role for move in moves)] == [
        "wall",
        "outline",
    ]


def test_open_passes_go_level_by_level_and_before_closed_ones():
    ring = circle(0j, 2)
    chain = Pass((*ring, Segment.line(2 + 0j, 2 + 9j)), "clearing", False, ring)
    rest = Pass((Segment.line(20 + 0j, 30 + 0j),), "rest", False, starts_clear=True)
    moves, _ = motion_for(Pass(circle(0j, 40), "wall"), chain, rest, depth=2, step_down=1)
    order = [
        key for key, _ in itertools.groupby((m.role, -m.end_z) for m in moves if m[0] == "cut")
    ]
    assert order == [
        ("clearing", 1),
        ("rest", 1),
        ("clearing", 2),
        ("rest", 2),
        ("wall", 1),
        ("wall", 2),
    ]
    assert [(m.role, m.end_z) for m in plunges(moves)] == [
        ("rest", -1),
        ("clearing", -1),
        ("rest", -2),
    ]
    assert steepest(moves) <= 3 + 1e-9


@pytest.mark.parametrize("length", [1, 8, 80])
def test_a_slot_is_entered_by_a_zig_zag_and_run_at_depth(length):
    slot = Pass((Segment.line(0j, complex(length)),), "tight", False)
    moves, _ = motion_for(slot, depth=2, step_down=1)
    assert flat_lengths(moves) == pytest.approx({-1: length, -2: length})
    assert steepest(moves) <= 3 + 1e-9
    assert not plunges(moves)
    assert max(move.feed for move in moves) == 300


def test_a_hole_of_the_tools_size_is_pecked():
    moves, _ = motion_for(Pass((Segment.line(5j, 5j),), "tight", False), depth=2, step_down=1)
    assert [move.end_z for move in moves] == [5, 1, -1, 1, -0.75, -2, 5]
    assert {move.feed for move in plunges(moves)} == {100}


@pytest.mark.parametrize(("radius", "ramps"), [(1e-5, False), (0.01, False), (0.07, True)])
def test_a_tiny_bore_takes_few_moves(radius, ramps):
    moves, warnings = motion_for(Pass(circle(0j, radius), "tight"), depth=3, ramp_angle=0.1)
    assert len(moves) < 100
    assert bool(plunges(moves)) != ramps
    assert flat_lengths(moves) == pytest.approx({-3: math.tau * radius})
    assert jobs.codes_of(warnings) == ([] if ramps else ["plunged-entry"])


@pytest.mark.parametrize("entry", ["ramp", "plunge"])
@pytest.mark.parametrize(
    "hole",
    [
        Pass(circle(0j, 0.05), "tight"),
        Pass(circle(0j, 0.05), "wall"),
        Pass((Segment.line(0j, 0.1 + 0j),), "tight", False),
    ],
)
def test_a_hole_too_small_to_ramp_in_is_pecked(hole, entry):
    moves, warnings = motion_for(hole, depth=9, step_down=3, entry=entry, turn_radius=0)
    assert [(move.start_z, move.end_z) for move in plunges(moves)] == [
        (1, -3),
        (-2.75, -6),
        (-5.75, -9),
    ]
    assert sum(move.start_z < 0 < move.end_z for move in moves) == 3
    assert jobs.codes_of(warnings) == (["plunged-entry"] if entry == "ramp" else [])


def test_a_wall_too_small_to_ramp_on_is_a_warning():
    _, warnings = motion_for(Pass(circle(0j, 0.01), "wall"), turn_radius=0)
    assert jobs.codes_of(warnings) == ["plunged-entry"]


def test_an_endless_helix_is_refused():
    with pytest.raises(CamroundError, match="--ramp-angle"):
        motion_for(Pass(circle(0j, 0.1), "wall"), depth=3, ramp_angle=0.01, turn_radius=0.1)
