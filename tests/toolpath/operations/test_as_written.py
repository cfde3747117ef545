"""Every operation runs as it is written, or is named in a warning."""

import dataclasses

import pytest

from cam_round.drawing.model import Features, Hole
from cam_round.errors import CamroundError
from cam_round.geometry.path import circle
from cam_round.geometry.segment import Segment
from cam_round.job.operations import Drill, Engrave
from cam_round.job.tools import Tool
from cam_round.pipeline.writing import check_programs, written
from tests.support.jobs import box, codes_of, pocket
from tests.support.operations import END_MILL, FEATURES, milling, other, run

DRAWN = FEATURES | {
    "mixed": Features(holes=(Hole(10 + 10j, 5), Hole(30 + 10j, 8)), layers=("mixed",)),
    "bore": Features((pocket(circle(30 + 10j, 4)),), layers=("bore",)),
    "marked": Features(holes=(Hole(10 + 10j, 0), Hole(10 + 10j, 2), Hole(30j, 5)), layers=("a",)),
    "marks": Features(paths=((Segment.line(15 + 20j, 35 + 20j),),)),
    "dots": Features(paths=tuple((Segment.line(at, at),) for at in (5j, 9 + 5j))),
    "washer": Features((pocket(box(60, 40), circle(30 + 10j, 4)),), layers=("washer",)),
}


def drill(diameter, depth, layer="mixed", **changes):
    tool = Tool(number=10 + diameter, radius=diameter / 2, name=f"d{diameter}", kind="drill")
    return other(Drill, layer, tool, depth, f"Drill {diameter}", changes)


def result_of(*operations, post="linuxcnc"):
    return run(operations, DRAWN, post=post)[1]


def drilled(result):
    return [sorted(cycle.centre.real for cycle in path.cycles) for path in result.toolpaths]


@pytest.mark.parametrize(
    ("drills", "places"),
    [
        ([(3, 1), (5, 9), (8, 9)], [[10, 30], [10], [30]]),
        ([(6, 1), (5, 9), (8, 9)], [[10, 30], [10], [30]]),  # Only its point enters.
        ([(6, 5), (5, 9), (8, 9)], [[30], [10], [30]]),
        ([(5, 9), (8, 9)], [[10], [30]]),
        ([(5, 9), (5, 9), (8, 9)], [[10, 30], [10], [30]]),
    ],
)
def test_a_pilot_takes_the_later_holes_that_it_stays_inside(drills, places):
    result = result_of(*(drill(*row) for row in drills))
    assert drilled(result) == places
    assert not result.warnings


@pytest.mark.parametrize("drills", [[(3, 10), (5, 9), (8, 9)], [(5, 9), (8, 9), (3, 1)]])
def test_a_pilot_that_is_too_deep_or_too_late_is_named(drills):
    (warning,) = result_of(*(drill(*row) for row in drills)).warnings
    assert (warning.code, "'Drill 3'" in warning.message) == ("operation-not-cut", True)


@pytest.mark.parametrize("cut", [{"layer": "bore"}, {"layer": "washer", "cut": "part", "tabs": 2}])
def test_a_pilot_for_a_milled_hole(cut):
    result = result_of(drill(3, 4), milling(depth=4, **cut))
    assert [cycle.centre for cycle in result.toolpaths[0].cycles] == [30 + 10j]


def test_a_skipped_point_is_named():
    warnings = result_of(drill(5, 4, "marked")).warnings
    assert [(warning.code, warning.position) for warning in warnings] == [
        ("layer-not-cut", 10 + 10j)
    ]


@pytest.mark.parametrize(
    ("layer", "options", "lap"),
    [
        ("recess", {}, 76),
        ("recess", {"entry": "plunge"}, 76),
        ("plate", {"cut": "part", "tabs": 3, "tab_height": 3}, 259),
    ],
)
def test_a_spring_pass_is_one_lap(layer, options, lap):
    twice = [milling(layer, name, depth=8, step_down=1, **options) for name in "ab"]
    result = result_of(*twice)
    moves = [move for move in result.toolpaths[1].moves if move.kind != "rapid"]
    assert 0.9 * lap < sum(move.segment.length for move in moves) < 1.25 * lap
    assert min(move.end_z for move in moves) == -8
    assert not result.warnings


@pytest.mark.parametrize("options", [{"clear": True}, {"finish": 0.3}, {"max_engagement": 60}])
def test_a_repeated_pocket_stays_on_its_floor(options):
    twice = [milling("recess", name, depth=6, **{"clear": True} | options) for name in "ab"]
    again = [path for path in result_of(*twice).toolpaths if path.step.name == "b"]
    sideways = [move for path in again for move in path.moves if move.feed and move.segment.length]
    assert sideways
    assert max(move.start_z for move in sideways) <= -5.6


@pytest.mark.parametrize("conventional", [False, True])
def test_a_spring_pass_round_a_loose_part_is_a_warning(conventional):
    twice = [
        milling("plate", name, cut="part", depth=3, conventional=conventional) for name in "ab"
    ]
    result = result_of(*twice)
    assert len(result.toolpaths) == 2
    assert codes_of(result.warnings) == ["spring-pass-on-loose-piece"]


def test_a_hole_and_a_line_are_cut_where_a_pocket_has_been():
    recess = milling("recess", depth=6, clear=True)
    result = result_of(recess, other(Engrave, "marks", END_MILL, 1), drill(5, 4, "holes"))
    assert min(move.end_z for move in result.toolpaths[1].moves) == -1
    starts = {cycle.centre: cycle.start_z for cycle in result.toolpaths[2].cycles}
    assert starts == {25 + 20j: -3.75, 5 + 5j: 1, 60 + 33j: 1}


def test_a_cycle_starts_a_millimetre_above_another_tools_floor():
    result = result_of(milling("recess", depth=3, clear=True), drill(5, 9, "holes", peck=0.5))
    assert sorted(cycle.start_z for cycle in result.toolpaths[1].cycles) == [-2, 1, 1]


def test_a_slot_is_entered_at_the_link_feed():
    result = result_of(milling("recess", "a", depth=8), milling("recess", "b", depth=10))
    down = [move for move in result.toolpaths[1].moves if move.end_z < move.start_z][:3]
    assert [(move.feed, move.end_z) for move in down] == [(0, 1), (1800, -7.75), (200, -8)]


def test_a_program_without_a_written_operation_is_refused():
    job, result = run([drill(3, 1), drill(5, 9), drill(8, 9)], DRAWN, post="linuxcnc")
    short = dataclasses.replace(result, toolpaths=result.toolpaths[1:])
    with pytest.raises(CamroundError, match="the operation 'Drill 3' is left out"):
        written(short, result.drawing, job, "nc")


def test_dots_are_cut_and_checked():
    job, result = run([other(Engrave, "dots", END_MILL, 1, step_down=0.5)], DRAWN, post="linuxcnc")
    (toolpath,), (data,) = result.toolpaths, result.files.values()
    assert {move.segment.end for move in toolpath.moves if move.end_z == -1} == {5j, 9 + 5j}
    assert codes_of(result.warnings) == []
    with pytest.raises(CamroundError, match="a line that is not cut"):
        check_programs([(data.replace(b"Z-1 ", b"Z-0.8 ", 1), [toolpath])], result.target, job)


def test_endless_pecks_are_refused():
    with pytest.raises(CamroundError, match=r"--peck 0\.001 mm makes 9,000 pecks") as caught:
        result_of(drill(5, 9, peck=0.001))
    assert caught.value.code == "program-too-long"


def test_what_is_shallow_follows_from_the_depth_of_a_level():
    pockets = [
        milling("recess", depth=2.4, step_down=step_down, clear=True, max_engagement=60)
        for step_down in (2.4, 12)
    ]
    exact, larger = map(result_of, pockets)
    assert larger.toolpaths[0].moves == exact.toolpaths[0].moves
    assert larger.simulation.engagement.peak[0] == pytest.approx(60, abs=3)
