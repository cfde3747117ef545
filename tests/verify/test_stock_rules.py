"""Each fault is put into a right job's moves or text, and the stock must show it."""

import dataclasses
import functools
import itertools

import numpy as np
import pytest

from cam_round.errors import CamroundError
from cam_round.geometry.segment import Segment
from cam_round.job.resolve import to_job
from cam_round.pipeline.simulating import planned_program
from cam_round.pipeline.writing import check_programs
from cam_round.stock.cuts import Cuts
from cam_round.toolpath.model import Move
from cam_round.verify.check import check_in_stock
from cam_round.verify.cutting_data import check_bites
from tests.support.jobs import ELL, RECTANGLE, job_for, simulate
from tests.support.operations import made
from tools.fuzz.stock import with_files


@functools.cache
def job(shape=RECTANGLE, **options):
    return job_for(shape, **options)


def changed(result, index=0, **fields):
    toolpaths = list(result.toolpaths)
    toolpaths[index] = dataclasses.replace(toolpaths[index], **fields)
    return dataclasses.replace(result, toolpaths=tuple(toolpaths))


def simulated(result):
    return simulate(
        planned_program(result.toolpaths), result.toolpaths, result.target, to_job(result.settings)
    )


def refused(result, fault, run=simulated):
    with pytest.raises(CamroundError, match=fault) as caught:
        run(result)
    assert caught.value.code == "self-check-failed"
    return caught.value.position


def raised(move, z):
    return move._replace(start_z=max(move.start_z, z), end_z=max(move.end_z, z))


def with_rapid(result, at, z, index=-1):
    moves, spot = result.toolpaths[index].moves, Segment.line(at, at)
    over = Move("rapid", Segment.line(moves[-1].segment.end, at), 5, 5, 0, "wall")
    more = (over, Move("rapid", spot, 5, z, 0, "wall"), Move("rapid", spot, z, 5, 0, "wall"))
    return changed(result, index, moves=moves + more)


@pytest.mark.parametrize(
    ("clear", "at", "z", "fine"),
    [
        (False, 3.05 + 20j, -0.9, False),  # its edge clips the floor that is left
        (False, 30 + 20j, -0.1, False),
        (True, 22.2 + 17.3j, -0.9, True),  # over several rings, and within none
    ],
)
def test_a_rapid_goes_only_where_the_stock_is_gone(clear, at, z, fine):
    result = with_rapid(job(clear=clear), at, z)
    if fine:
        assert with_files(result).simulation.program.end_z[-2] == pytest.approx(z)
    else:
        assert refused(result, "a rapid into the stock", with_files) == pytest.approx(at)


def cautions_of(result):
    """Return what is said of the moves when they come as a stored program."""
    steps = [toolpath.step for toolpath in result.toolpaths]
    findings = check_in_stock(planned_program(result.toolpaths), steps, result.target, 0.001, True)
    return [caution.fault for caution in findings.cautions]


@pytest.mark.parametrize(("clear", "at"), [(False, 3 + 20j), (True, 3.4 + 20j)])
def test_a_rapid_needs_room_on_all_sides(clear, at):
    result = with_rapid(job(clear=clear), at, -0.5)
    assert refused(result, "without room on all sides") == pytest.approx(at)
    assert cautions_of(result) == [
        "a rapid below the stock top without room on all sides of the tool"
    ]


def test_a_rapid_stays_above_the_floor_of_an_earlier_tool():
    result = job(rest_tool_radii=(1,), clear=True, depth=4)
    assert cautions_of(with_rapid(result, 30 + 20j, -3)) == []
    assert cautions_of(with_rapid(result, 30 + 20j, -3.9, index=0)) == []
    low = with_rapid(result, 30 + 20j, -3.1)
    refused(low, "before the last tool change")
    assert len(cautions_of(low)) == 1


def test_a_rapid_does_not_count_on_later_cuts():
    result = job()
    moves = with_rapid(result, 3 + 20j, -0.5).toolpaths[0].moves
    refused(changed(result, moves=moves[-2:] + moves[:-3]), "a rapid into the stock")


def test_the_stock_carries_from_file_to_file():
    result = with_files(job(rest_tool_radii=(1,), clear=True, depth=4))
    programs = [
        (data, [x]) for data, x in zip(result.files.values(), result.toolpaths, strict=True)
    ]
    spec = to_job(result.settings)
    assert set(check_programs(programs, result.target, spec).cuts.program.file) == {0, 1}
    with pytest.raises(CamroundError, match="1800 mm/min, over the feed of 600"):
        check_programs(programs[::-1], result.target, spec)


@pytest.mark.parametrize("file_format", ["nc", "dxf"])
def test_a_program_that_stops_a_little_short(file_format):
    result = job(depth=4)
    short = changed(result, moves=tuple(raised(x, -3.95) for x in result.toolpaths[0].moves))
    refused(short, "a wall that is not cut", lambda each: with_files(each, file_format))


@pytest.mark.parametrize("miter", [False, True])
def test_every_stretch_of_wall_is_missed_if_it_is_left_out(miter):
    result = job(ELL, miter=miter, entry="plunge")
    moves = result.toolpaths[0].moves
    cuts = [n for n, x in enumerate(moves) if x.kind == "cut" and x.segment.length > 5]
    cuts += [n for n, x in enumerate(moves) if x.kind == "cut" and x.segment.curvature > 0]
    assert len(cuts) > 10
    for n in cuts:
        at = refused(changed(result, moves=moves[:n] + moves[n + 1 :]), "a wall that is not cut")
        assert moves[n].segment.distance_to(at) < 0.5


def test_a_short_gap_in_a_long_wall():
    result = job(entry="plunge")
    moves = list(result.toolpaths[0].moves)
    n = max(range(len(moves)), key=lambda n: moves[n].segment.length)
    line = moves[n].segment
    moves[n : n + 1] = [
        moves[n]._replace(segment=line.part(*x)) for x in ((0, 17), (18.2, line.length))
    ]
    at = refused(changed(result, moves=tuple(moves)), "a wall that is not cut")
    assert at == pytest.approx(line.point_at(17.6), abs=0.6)


@pytest.mark.parametrize(("shape", "less"), [(RECTANGLE, 0.1), (ELL, 0.5)])
def test_ridges_that_too_wide_a_stepover_leaves(shape, less):
    result = job(shape, clear=True, stepover=6)
    simulated(result)
    program = planned_program(result.toolpaths)
    clearing = np.array([x.role == "clearing" for x in result.toolpaths[0].moves])
    radius = program.radius - less * clearing
    thin = program._replace(tool=program.tool._replace(flat_radius=radius, radius=radius))
    with pytest.raises(CamroundError, match="a floor that is not cut"):
        simulate(thin, result.toolpaths, result.target, to_job(result.settings))


def test_a_floor_that_was_never_planned():
    walls_only = changed(job(clear=True), moves=job().toolpaths[0].moves)
    refused(walls_only, "a floor that is not cut", with_files)


def test_a_skin_is_owed_by_the_last_tool():
    result = job(ELL, cut="part", depth=6, rest_tool_radii=(1,))
    skin = result.toolpaths[0].step.operation.skin_top
    assert [piece.kind for piece in simulated(result).loose_pieces] == ["part"]
    moves = tuple(raised(x, skin) for x in result.toolpaths[1].moves)
    refused(changed(result, 1, moves=moves), "a wall that is not cut")


@pytest.mark.parametrize(("kind", "fault"), [("peck", "a hole"), ("engrave", "a line")])
def test_holes_and_lines_reach_their_depth(kind, fault):
    result = made(kind)[1]
    (toolpath,) = result.toolpaths
    moves = tuple(raised(x, 0.1 - toolpath.step.depth) for x in toolpath.moves)
    refused(changed(result, moves=moves), f"{fault} that is not cut")


def test_a_pass_that_ignores_the_tabs():
    result, plain = job(cut="part", depth=6, tabs=4), job(cut="part", depth=6)
    refused(changed(result, moves=plain.toolpaths[0].moves), "with 0 of 4 tabs", with_files)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"tab_width": 5.9}, r"a tab that is 5\.9\d* mm wide, not 6"),
        ({"tab_height": 1.9}, r"a tab that is 1\.9 mm high, not 2"),
        ({"tab_height": 0.5}, r"a tab that is 0\.5 mm high, not 2"),
        ({"tab_height": 2.1}, "a wall that is not cut"),
        ({"tabs": 3}, "with 3 of 4 tabs"),
    ],
)
def test_tabs_are_measured_in_the_stock(change, fault):
    asked = {"cut": "part", "depth": 6, "tabs": 4}
    refused(changed(job(**asked), moves=job(**asked | change).toolpaths[0].moves), fault)


def test_the_wall_above_a_tab_is_owed():
    result = job(cut="part", depth=6, tabs=4)
    moves = result.toolpaths[0].moves
    high = tuple(raised(x, -3.5) if x.start_z == x.end_z == -4 else x for x in moves)
    refused(changed(result, moves=high), "a wall that is not cut")


def test_rings_do_not_keep_an_engagement_limit():
    rings = job(clear=True, depth=3).toolpaths[0].moves
    simulated(changed(job(clear=True, depth=3, max_engagement=179), moves=rings))
    bounded = job(clear=True, depth=3, max_engagement=60)
    refused(changed(bounded, moves=rings), "180.0 degrees, over the limit of 60")


def test_one_deep_pass_where_levels_were_asked_for():
    deep = job(cut="part", depth=18, step_down=18).toolpaths[0].moves
    refused(changed(job(cut="part", depth=18, step_down=2), moves=deep), "step-down of 2 mm")


def test_a_deep_pass_of_tiny_moves():
    moves = []
    for move in job(depth=4, step_down=4, entry="plunge").toolpaths[0].moves:
        count = int(move.segment.length / 0.05) * (move.kind == "cut")
        pieces = np.linspace(0, move.segment.length, count + 1)
        moves += [
            move._replace(segment=move.segment.part(*span)) for span in itertools.pairwise(pieces)
        ] or [move]
    program = planned_program(changed(job(depth=4), moves=tuple(moves)).toolpaths)
    tiny = (program.plan.length > 0) & (program.plan.length < 0.1)
    # Only the tiny moves are held to the smaller step-down.
    steps = [job(depth=4, step_down=step_down).steps[0] for step_down in (4, 2)]
    with pytest.raises(CamroundError, match="step-down of 2 mm"):
        check_bites(Cuts(program._replace(step=tiny.astype(int))), steps, 0.01)


@pytest.mark.parametrize(
    ("faster", "fault"),
    [
        ({"feed": 15000, "plunge_feed": 200}, "over the feed of 600"),
        ({"feed": 601, "link_feed": 1800, "plunge_feed": 200}, "over the feed of 600"),
        ({"plunge_feed": 300}, "over the plunge feed of 200"),
        ({"link_feed": 2000}, "over the link feed of 1800"),
        ({"edge_feed": False}, "over the feed of"),
    ],
)
def test_feeds_are_checked_on_the_moves(faster, fault):
    asked = {"clear": True, "depth": 6, "entry": "plunge", "edge_feed": "edge_feed" in faster}
    refused(changed(job(**asked), moves=job(**asked | faster).toolpaths[0].moves), fault)


def test_a_link_through_stock():
    moves = job(clear=True).toolpaths[0].moves
    index = max(range(len(moves) // 2), key=lambda n: moves[n].segment.length * moves[n].feed)
    linked = (*moves[:index], moves[index]._replace(feed=1800), *moves[index + 1 :])
    refused(changed(job(clear=True), moves=linked), "1800 mm/min, over the feed of 600")
