"""Clearing under a limit on engagement. Each job passes the self-check: walls, turns and floor."""

import cmath
import itertools
import math

import numpy as np
import pytest

from cam_round import CamroundError, Settings
from cam_round.geometry.path import circle, loop_from_vertices, path_length, reversed_path
from cam_round.geometry.segment import Segment
from cam_round.job.resolve import to_job
from cam_round.toolpath.adaptive.cutter import Cutter
from cam_round.toolpath.adaptive.walls import BoundaryCurves, WallPieces
from cam_round.toolpath.operations.milling import plan_milling
from tests.support.jobs import box, job_for, moves_of, pocket
from tools.fuzz.adaptive import FAMILIES, check_clearing, generate
from tools.fuzz.stock import checked_job, plunges_into_stock, with_files

SMALL = pocket(box(22, 16))
ISLAND = pocket(box(30, 26), circle(15 + 13j, 2))
DOG_BONE = pocket(
    loop_from_vertices(
        [
            *[(0, 0), (14, 0), (14, 3.5), (26, 3.5), (26, 0), (40, 0)],
            *[(40, 14), (26, 14), (26, 10.5), (14, 10.5), (14, 14), (0, 14)],
        ]
    )
)
GROOVE = pocket(circle(0j, 14), circle(0j, 7))
ELL = pocket(loop_from_vertices([(0, 0), (24, 0), (24, 11), (11, 11), (11, 24), (0, 24)]))


def cleared(face, limit=60, **options):
    options = {"depth": 3, "step_down": 3, "ramp_angle": 10, "feed": 600, **options}
    if options.get("entry") == "plunge":
        del options["ramp_angle"]
    return with_files(job_for(face, clear=True, max_engagement=limit, **options))


def peak(job):
    return job.simulation.engagement.peak[0]


@pytest.mark.parametrize("limit", [30, 60, 90, 120])
def test_the_tool_works_at_the_limit_and_never_over_it(limit):
    assert limit - 1.5 < peak(cleared(SMALL, limit)) <= limit + 0.3


@pytest.mark.parametrize(
    ("face", "options"),
    [
        (ISLAND, {}),
        (DOG_BONE, {"depth": 5}),
        (SMALL, {"conventional": True, "leave": 0.3, "post": "fanuc"}),
        (SMALL, {"turn_radius": 0}),
        (SMALL, {"turn_radius": 4.5}),
        (SMALL, {"entry": "plunge"}),
        (SMALL, {"rest_tool_radii": (1.5,), "relief": "dogbone"}),
        (SMALL, {"finish": 0.6, "depth": 6}),
        (ELL, {"miter": True}),
        (SMALL, {"cut": "part", "tabs": 2}),
    ],
)
def test_the_limit_holds_for_the_whole_job(face, options):
    assert peak(cleared(face, **options)) <= 60.5


@pytest.mark.parametrize(("width", "height", "limit"), [(6, 4, 60), (6, 5, 75), (8, 5, 75)])
def test_a_small_tool_keeps_the_limit_in_the_coarsest_numbers(width, height, limit):
    face = pocket(box(width, height), circle(complex(width / 3, height / 2), 0.6))
    options = {"tool_radius": 0.5, "depth": 0.5, "post": "haas", "units": "in"}
    assert peak(with_files(job_for(face, clear=True, max_engagement=limit, **options))) < limit + 1


@pytest.mark.parametrize("wall", [box(40, 40), circle(20j, 20), reversed_path(circle(-20j, 20))])
def test_a_single_arc_meets_a_straight_or_curved_wall_on_a_tangent(wall):
    step = to_job(Settings(tool_radius=3)).steps[0]
    walls = WallPieces((wall,), Cutter.of(step, 60, 0.01))
    foot = walls.pose(0, 1.0)
    start = Segment.leaving(foot.pivot(0.1), foot.heading * cmath.rect(1, -0.1), 0.0, 1.0)
    arc, wall_pose = walls.tangent_arc(start, 0)
    assert (arc.start, arc.tangent) == (start.start, start.tangent)
    assert arc.end == pytest.approx(wall_pose.point, abs=1e-9)
    assert arc.end_tangent == pytest.approx(wall_pose.heading, abs=1e-9)
    assert walls.tangent_arc(start.reversed(), 0) is None


def test_open_floors_are_shallow_only_in_the_helix_and_entered_by_it():
    job = cleared(ISLAND)
    helix = 3 / math.tan(math.radians(10))
    assert job.simulation.engagement.shallow_length < helix + 4 * math.tau * 3
    assert not plunges_into_stock(job)


def test_returns_stay_down_at_the_link_feed():
    moves = moves_of(cleared(SMALL, link_feed=2000))
    links = [move for move in moves if move.kind == "link" and move.start_z == -3]
    assert len(links) > 20
    assert {move.feed for move in links} == {2000}
    assert sum(move.kind == "rapid" for move in moves) < 8


def test_a_cut_that_ends_just_short_of_a_wall_needs_no_lift():
    job = job_for(pocket(box(12, 10)), clear=True, max_engagement=15)
    assert [planned.shallow for planned in job.toolpaths[0].passes if not planned.closed] == [
        True,
        False,
    ]


def test_the_cut_is_not_much_longer_than_the_area_needs():
    moves = moves_of(cleared(pocket(box(40, 30))))
    length = path_length(move.segment for move in moves if move.kind == "cut")
    assert length < 1.2 * 40 * 30 / 1.5


def test_a_corridor_is_slotted_in_layers_of_the_same_chip_section():
    moves = moves_of(cleared(DOG_BONE))
    middle = [m for m in moves if m.kind == "cut" and m.segment.distance_to(20 + 7j) < 0.6]
    assert sorted({-move.end_z for move in middle}) == pytest.approx([0.75, 1.5, 2.25, 3])


def test_the_second_wall_of_a_groove_needs_no_layers():
    job = cleared(GROOVE)
    assert [planned.shallow for planned in job.toolpaths[0].passes if not planned.closed] == [
        True,
        False,
    ]
    assert peak(job) <= 60


def test_a_thin_finishing_pass_is_one_deep_lap_even_through_a_corridor():
    finishing = cleared(DOG_BONE, finish=0.1, depth=4).toolpaths[-1]
    cuts = [move for move in finishing.moves if move.kind == "cut"]
    assert {move.end_z for move in cuts} == {-4}
    assert all(a.segment.end == b.segment.start for a, b in itertools.pairwise(cuts))


def test_the_end_of_a_slot_of_no_width_is_not_taken_for_a_miter():
    corners = [(7, 0), (7, 3), (11, 3), (11, 11), (7, 11), (7, 12), (1, 12), (1, 0)]
    assert peak(cleared(pocket(loop_from_vertices(corners)), miter=True, turn_radius=0)) <= 60.5


def test_a_sliver_beyond_the_bound_is_seen_in_a_sharp_corner():
    options = {"tool_radius": 6, "turn_radius": 0, "rest_tool_radii": (4.2,), "conventional": True}
    assert peak(cleared(pocket(box(14, 36)), 93, **options)) <= 93.5


def test_progress_is_told():
    shares = []
    (step,) = to_job(Settings(tool_radius=3, clear=True, max_engagement=90)).steps
    plan_milling(step, (SMALL, pocket(box(12, 12, 40))), None, 0.01, shares.append)
    assert shares == [0.5]


def test_a_mistyped_job_is_refused_before_it_is_planned():
    with pytest.raises(CamroundError, match="only 10 degrees") as caught:
        job_for(pocket(box(2400, 1200)), clear=True, max_engagement=10)
    assert caught.value.code == "program-too-long"


def test_a_point_meets_the_rim_where_the_closed_form_says():
    (step,) = to_job(Settings(tool_radius=3)).steps
    cutter, arc = Cutter.of(step, 60, 0.01), Segment.leaving(0j, 1 + 0j, 0.4, 2)
    angles = np.radians([10, 60, 130])
    rim = arc.point_at(1) - 1j * cutter.radius * arc.tangent_at(1) * np.exp(1j * angles)
    hit, height = cutter.sweep(np.append(rim, 9), arc.curvature, arc.length)
    assert hit.tolist() == [True, True, True, False]
    assert height[:3] == pytest.approx(-cutter.radius * np.cos(angles))


def test_a_boundary_stops_a_path_that_crosses_it_and_none_that_touches_it():
    boundary = BoundaryCurves({7: Segment.line(-10 + 0j, 10 + 0j)}, 3)
    crossing = boundary.crossing(Segment.line(1j, 4 - 3j))
    assert (crossing.piece, crossing.point) == (7, pytest.approx(1, abs=1e-5))
    assert boundary.crossing(Segment.leaving(-1 + 1j, -1j, 1, math.pi)) is None
    assert boundary.crossing(Segment.line(0j, 5 + 0j)) is None


@pytest.mark.parametrize("family", FAMILIES)
def test_seeded_pockets(family):
    assert any([check_clearing(family, seed) for seed in range(2)])  # noqa: C419


@pytest.mark.parametrize(
    ("family", "seed"),
    [
        pytest.param("grooves", 893, id="over the border of a tile"),
        pytest.param("lobes", 2214, id="beside points that are cut"),
        pytest.param("islands", 2896, id="on a thin web"),
        pytest.param("spikes", 5495, id="in a sharp corner"),
        pytest.param("spikes", 4980, id="in a blunt corner"),
    ],
)
def test_the_edge_of_the_stock_is_met_within_the_limit(family, seed):
    faces, settings = generate(family, seed)
    assert peak(checked_job(faces, settings)) < settings.max_engagement
