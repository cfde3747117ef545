"""Each fault is put into a right job's moves or text, and the stock must show it."""

import dataclasses
import functools

import numpy as np
import pytest

from cam_round.errors import CamroundError
from cam_round.geometry.segment import Segment
from cam_round.job.resolve import to_job
from cam_round.pipeline.simulating import check_engagement, planned_program, simulate
from cam_round.pipeline.writing import check_programs
from cam_round.toolpath.model import Move
from tests.support.jobs import ELL, RECTANGLE, job_for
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
        planned_program(result.toolpaths), result.toolpaths, to_job(result.settings), 0.001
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
        (False, 3 + 20j, -0.9, True),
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
    assert set(check_programs(programs, result.features, spec)[1].program.file) == {0, 1}
    with pytest.raises(CamroundError, match="a rapid into the stock"):
        check_programs(programs[::-1], result.features, spec)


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
        simulate(thin, result.toolpaths, to_job(result.settings), 0.001)


def test_a_floor_that_was_never_planned():
    floors = job(clear=True).toolpaths[0].floors
    refused(changed(job(), floors=floors), "a floor that is not cut", with_files)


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
    at = refused(changed(result, moves=plain.toolpaths[0].moves), "a cut into the tab", with_files)
    assert min(tab.distance_to(at) for tab in result.toolpaths[0].tabs) == 0


@pytest.mark.parametrize("change", [{"width": 6.2}, {"top": -3.9}])
def test_a_pass_that_shaves_a_tab(change):
    result = job(cut="part", depth=6, tabs=4)
    first, *others = result.toolpaths[0].tabs
    assert (first.width, first.top) == (6, -4)
    refused(changed(result, tabs=(first._replace(**change), *others)), "a cut into the tab")


def test_the_wall_above_a_tab_is_owed():
    result = job(cut="part", depth=6, tabs=4)
    moves = result.toolpaths[0].moves
    high = tuple(raised(x, -3.5) if x.start_z == x.end_z == -4 else x for x in moves)
    refused(changed(result, moves=high), "a wall that is not cut")


def test_rings_do_not_keep_an_engagement_limit():
    result = job(clear=True, depth=3)
    for limit in (179, 60):
        operation = dataclasses.replace(result.toolpaths[0].step.operation, engagement_limit=limit)
        limited = changed(result, step=operation.steps[0])
        if limit == 60:
            refused(
                limited,
                "180.0 degrees, over the limit of 60",
                lambda x: check_engagement(simulated(x)),
            )
        else:
            check_engagement(simulated(limited))
