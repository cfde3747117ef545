"""What comes loose, what is said about it, and where it is shown."""

import dataclasses
import math

import pytest

from cam_round.errors import CamroundError
from cam_round.geometry.path import circle
from cam_round.pipeline.simulating import planned_program
from cam_round.preview.sheet import draw_preview
from cam_round.report.entries import part_report
from cam_round.stock.cuts import Cuts
from cam_round.verify.finished.loose import loose_pieces
from tests.support.jobs import RECTANGLE, box, codes_of, job_for, pocket, simulate
from tests.support.operations import made, milling, run
from tools.fuzz.stock import with_files

PLATE = pocket(box(100, 60), box(30, 20, 10, 10), circle(70 + 30j, 5))


def cut_out(*faces, **options):
    return with_files(job_for(*faces, **{"cut": "part", "depth": 6, **options}))


def kinds(result):
    return [piece.kind for piece in result.simulation.loose_pieces]


def test_a_part_without_tabs_is_loose_and_that_is_no_warning():
    result = cut_out(RECTANGLE)
    (piece,) = result.simulation.loose_pieces
    assert (piece.kind, piece.area) == ("part", pytest.approx(2400, rel=0.001))
    assert (result.warnings, result.notes) == ((), ())


def test_a_slug_is_a_note_and_is_drawn():
    result = cut_out(PLATE, tabs=4)
    (piece,) = part_report(result)["simulation"]["loose_pieces"]
    assert (piece["kind"], piece["area_mm2"]) == ("slug", pytest.approx(18 * 8, rel=0.03))
    assert abs(complex(*piece["position_mm"]) - (25 + 20j)) < 4
    assert (codes_of(result.warnings), codes_of(result.notes)) == ([], ["slug-comes-loose"])
    assert ">loose slug<" in draw_preview(result).document()


@pytest.mark.parametrize("options", [{"slugs": "auto"}, {"slugs": "clear"}, {"thickness": 7}])
def test_nothing_is_loose(options):
    result = cut_out(PLATE, tabs=4, **options)
    assert kinds(result) == []
    assert "loose" not in draw_preview(result).document()


def test_an_island_of_a_through_pocket_is_a_slug():
    result = with_files(
        job_for(pocket(box(60, 40), circle(30 + 20j, 8)), clear=True, depth=3, thickness=3)
    )
    (piece,) = result.simulation.loose_pieces
    assert (piece.kind, piece.area) == ("slug", pytest.approx(math.pi * 64, rel=0.01))


def test_a_part_that_its_tabs_do_not_hold():
    result = cut_out(pocket(circle(0j, 1)), pocket(box(60, 40, 30)), tabs=2, tab_width=15)
    assert kinds(result) == ["part"]
    (warning,) = (found for found in result.warnings if found.code == "part-comes-loose")
    assert abs(warning.position) < 1


@pytest.mark.parametrize(("neck", "expected"), [(0.5, ["part"]), (1.5, [])])
def test_only_a_neck_of_real_width_holds(neck, expected):
    job, result = run([milling("plate", cut="part", depth=2, entry="plunge")])
    (toolpath,) = result.toolpaths
    moves = [move for move in toolpath.moves if move.kind == "cut"]
    long = max(moves, key=lambda move: move.segment.length)
    moves.remove(long)
    spans = ((0, 20), (26 + neck, long.segment.length))
    moves += [long._replace(segment=long.segment.part(*span)) for span in spans]
    toolpaths = [dataclasses.replace(toolpath, moves=tuple(moves))]
    pieces = loose_pieces(Cuts(planned_program(toolpaths)), job.steps, result.target)
    assert [piece.kind for piece in pieces] == expected


def test_no_operation_cuts_on_a_loose_part():
    job, result = run([milling("recess", "Recess", depth=1), milling("plate", cut="part", depth=4)])
    backwards = result.toolpaths[::-1]
    with pytest.raises(CamroundError, match="the operation 'Recess'") as caught:
        simulate(planned_program(backwards), backwards, result.target, job)
    assert caught.value.code == "cuts-loose-part"


def test_an_operation_may_pass_a_loose_part():
    assert kinds(made("two parts")[1]) == ["part", "part"]


def test_the_report_lists_the_operations_with_their_times():
    report = part_report(made("whole")[1])
    rows = [
        (x["cut"], x["tool"]["number"], x["depth"], x["feeds"]["rpm"]) for x in report["operations"]
    ]
    assert rows == [
        ("pocket", 1, 3, 10000),
        ("engrave", 1, 0.5, 12000),
        ("drill", 3, 8, 2000),
        ("part", 1, 6, 10000),
    ]
    seconds = report["simulation"]["machine_seconds"]
    assert sum(x["time"] for x in report["operations"]) == pytest.approx(seconds, abs=0.3)
    assert seconds > report["toolpath"]["estimated_time_s"] * 0.95


def test_engagement_is_measured_only_when_it_is_asked_for():
    plain, loaded = (with_files(job_for(RECTANGLE, **x)) for x in ({}, {"radial_depth": 0.5}))
    peaks = [
        part_report(*arguments)["simulation"]["peak_engagement_deg"]
        for arguments in ((plain, False), (plain, True), (loaded, False))
    ]
    assert peaks == [None, 180, 180]
