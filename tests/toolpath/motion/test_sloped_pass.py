"""Passes that carry their own heights, judged on the exact moves."""

import itertools
import math
import random

import pytest

from cam_round.geometry.path import circle
from cam_round.geometry.segment import Segment
from cam_round.job.resolve import to_job
from cam_round.job.settings import Settings
from cam_round.stock.model import Stock
from cam_round.stock.tab import Tab
from cam_round.toolpath.model import Pass, Site, Toolpath
from cam_round.toolpath.motion.plan import with_moves

ENTRIES = ["ramp", "plunge"]


def along_x(*points):
    """Return a pass along the X axis through pairs of X and Z."""
    xs, heights = zip(*points, strict=True)
    path = tuple(Segment.line(complex(a), complex(b)) for a, b in itertools.pairwise(xs))
    return Pass(path, "engrave", closed=False, heights=heights)


def cut(sloped, tabs=(), bottom=None, **options):
    settings = {"cut": "engrave", "tool_radius": 1, "depth": 6, "step_down": 2, **options}
    job = to_job(Settings(**settings))
    toolpath = Toolpath(job.steps[0], (Site((sloped,), (), bottom=bottom),), tabs=tabs)
    toolpath = with_moves(toolpath, job.machine, Stock())
    for one, other in itertools.pairwise(toolpath.moves):
        assert abs(one.segment.end - other.segment.start) < 1e-9
        assert one.end_z == other.start_z
    assert toolpath.moves[0].start_z == toolpath.moves[-1].end_z == job.machine.safe_z
    return toolpath


def visits(toolpath, x):
    """Return the height of the tool each time that it passes over a point of the X axis."""
    found = []
    for move in toolpath.moves:
        start, end = move.segment.start.real, move.segment.end.real
        if min(start, end) < x < max(start, end):
            found.append(move.start_z + (move.end_z - move.start_z) * (x - start) / (end - start))
    return found


def test_each_level_cuts_only_what_the_level_above_could_not_finish():
    toolpath = cut(along_x((0, 0), (6, -6), (12, 0)), entry="plunge")
    cuts = [
        (move.segment.start.real, move.start_z, move.segment.end.real, move.end_z)
        for move in toolpath.moves
        if move.feed and move.segment.length
    ]
    expected = [
        *[(0, 0, 2, -2), (2, -2, 6, -2), (6, -2, 10, -2), (10, -2, 12, 0)],
        *[(2, -2, 4, -4), (4, -4, 6, -4), (6, -4, 8, -4), (8, -4, 10, -2)],
        *[(4, -4, 6, -6), (6, -6, 8, -4)],
    ]
    assert cuts == [pytest.approx(row) for row in expected]


@pytest.mark.parametrize("entry", ENTRIES)
@pytest.mark.parametrize("seed", range(12))
def test_random_heights_are_reached_exactly_and_a_step_down_at_a_time(seed, entry):
    rng = random.Random(seed)
    points = [(5 * n, rng.choice([0, -2, -6, *(-6 * rng.random(),) * 3])) for n in range(9)]
    toolpath = cut(along_x(*points), entry=entry)
    for (x0, z0), (_, z1) in itertools.pairwise(points):
        for share in (0.013, 0.31, 0.503, 0.77, 0.987):
            floor = 0.0
            for z in visits(toolpath, x0 + 5 * share):
                assert z >= floor - 2 - 1e-9
                floor = min(floor, z)
            assert floor == pytest.approx(z0 + (z1 - z0) * share, abs=1e-9)
    for index, move in enumerate(toolpath.moves):
        if move.kind == "link":  # It goes down only through air.
            stock = Stock()
            stock.remove(toolpath.moves[:index], toolpath.step.tool, toolpath.step)
            assert stock.is_clear((move.segment,), toolpath.step.tool.radius, move.end_z)
        elif move.feed and (drop := move.start_z - move.end_z) > 0:
            sinking = move.feed * drop / math.hypot(drop, move.segment.length)
            assert sinking <= toolpath.step.cutting.plunge_feed + 1e-6
        assert move.feed or not move.segment.length or move.end_z > 0


def test_a_pass_that_starts_deep_is_entered_on_a_ramp():
    toolpath = cut(along_x((0, -4), (30, -4)), entry="ramp", ramp_angle=5)
    sinking = [move for move in toolpath.moves if move.kind == "ramp"]
    assert sum(move.start_z - move.end_z for move in sinking) == pytest.approx(4)
    for move in sinking:
        assert move.start_z - move.end_z <= math.tan(math.radians(5)) * move.segment.length + 1e-9


def test_a_pass_too_short_for_its_ramp_warns_once_of_the_plunge():
    toolpath = cut(along_x((0, -5), (0.1, -5)), entry="ramp")
    assert [warning.code for warning in toolpath.warnings] == ["plunged-entry"]
    assert min(visits(toolpath, 0.05)) == -5


@pytest.mark.parametrize("entry", ENTRIES)
def test_a_dot_and_an_upright_step_are_cut_to_their_heights(entry):
    dot = cut(along_x((3, -5), (3, -5)), entry=entry)
    assert min(move.end_z for move in dot.moves) == -5
    step = cut(along_x((0, -1), (5, -1), (5, -5), (10, -5)), entry=entry)
    assert [min(visits(step, x)) for x in (4.99, 5.01)] == pytest.approx([-1, -5])


@pytest.mark.parametrize("entry", ENTRIES)
def test_the_tool_rises_over_a_tab_and_returns_to_its_heights(entry):
    tab = Tab(20 - 5j, 20 + 5j, 4, -3)
    toolpath = cut(along_x((0, -4), (40, -6)), tabs=(tab,), entry=entry)
    assert [min(visits(toolpath, x)) for x in (17.01, 20.1, 22.99)] == pytest.approx([-3] * 3)
    assert [min(visits(toolpath, x)) for x in (10.1, 30.1)] == pytest.approx([-4.505, -5.505])


def test_a_site_that_stops_short_holds_the_heights_up():
    toolpath = cut(along_x((0, 0), (6, -6)), bottom=-3)
    assert [min(visits(toolpath, x)) for x in (1.1, 5.1)] == pytest.approx([-1.1, -3])


def test_heights_change_evenly_along_the_arcs_of_a_closed_pass():
    loop = circle(0j, 10)
    heights = (0, *[-4] * (len(loop) - 1), 0)
    toolpath = cut(Pass(loop, "engrave", heights=heights))
    arcs = [move for move in toolpath.moves if move.feed and move.segment.length]
    assert all(abs(move.segment.midpoint) == pytest.approx(10) for move in arcs)
    assert (arcs[0].end_z, arcs[0].segment.length) == pytest.approx((-2, loop[0].length / 2))
    assert min(move.end_z for move in arcs) == -4


def test_heights_that_cannot_be_followed_are_refused():
    line = (Segment.line(0j, 5 + 0j),)
    for heights in ((-1,), (-1, -1, -1), (-1, math.nan)):
        with pytest.raises(ValueError, match="one finite height"):
            Pass(line, "engrave", heights=heights)
    with pytest.raises(ValueError, match="own way"):
        Pass(line, "engrave", starts_clear=True, heights=(-1, -1))
    with pytest.raises(ValueError, match="below the depth"):
        cut(along_x((0, 0), (5, -6.1)))
