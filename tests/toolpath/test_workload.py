"""Jobs too large to plan are refused with their likely cause, and real ones are far from that."""

import pytest

from cam_round import CamroundError, Settings
from cam_round.drawing.model import Features
from cam_round.geometry.path import circle, loop_from_vertices
from cam_round.job.resolve import to_job
from cam_round.toolpath.workload import (
    MOST_MOVES,
    MOST_PATH,
    Work,
    estimated_work,
    planned_work,
    total,
)
from tests.support.jobs import ELL, ISLANDS, RECTANGLE, box, job_for, moves_of, noisy, pocket

SHEET = pocket(box(2400, 1200))
CAUSES = ("inches", "--drawing-units", "--depth", "--step-down", "--stepover", "--ramp", "--tabs")


def estimate(faces, settings):
    operations = to_job(settings).operations
    return estimated_work(dict.fromkeys(operations, Features(faces)))


def refusal(*faces, **options):
    with pytest.raises(CamroundError) as caught:
        job_for(*faces, **options)
    assert caught.value.code == "program-too-long"
    return [cause for cause in CAUSES if cause in caught.value.message]


@pytest.mark.parametrize(
    ("part", "options", "causes"),
    [
        (SHEET, {"clear": True, "tool_radius": 0.0625}, ["inches"]),
        (SHEET, {"clear": True, "tool_radius": 0.0625, "depth": 0.05}, ["inches"]),
        (SHEET, {"clear": True, "depth": 18, "step_down": 0.002}, ["--step-down"]),
        (SHEET, {"clear": True, "stepover": 0.01}, ["--stepover"]),
        (
            RECTANGLE,
            {"clear": True, "depth": 10, "step_down": 0.001, "stepover": 0.06},
            ["--step-down", "--stepover"],
        ),
        (pocket(box(60_960, 30_480)), {"clear": True}, ["--drawing-units"]),
        (
            SHEET,
            {"cut": "part", "tabs": 1000, "depth": 18, "step_down": 0.01},
            ["--step-down", "--tabs"],
        ),
        (pocket(box(2400, 2)), {"rest_tool_radii": [0.002]}, ["inches"]),
    ],
)
def test_a_mistyped_job_is_refused_before_planning(monkeypatch, part, options, causes):
    monkeypatch.setattr("cam_round.pipeline.planning.plan_passes", None)
    assert refusal(part, **options) == causes


def test_ramps_in_small_bores_are_counted_once_the_passes_are_known():
    bores = [pocket(circle(complex(20 * n), 4.1)) for n in range(100)]
    options = {"depth": 18, "ramp_angle": 0.01}
    assert estimate(bores, Settings(tool_radius=3, **options)).moves < MOST_MOVES
    assert refusal(*bores, **options) == ["--ramp"]


def comb(bays):
    teeth = [(20 * n + x, y) for n in range(bays) for x, y in ((0, 40), (8, 40), (8, 10), (20, 10))]
    return pocket(loop_from_vertices([(0, 0), (20 * bays, 0), *teeth[::-1]]))


@pytest.mark.parametrize(
    ("faces", "options", "margin"),
    [
        (lambda: [SHEET], {"clear": True}, 100),
        (lambda: [SHEET], {"clear": True, "stepover": 0.6, "rest_tool_radii": [1.5, 0.5]}, 20),
        (lambda: [pocket(box(100, 50))] * 400, {"cut": "part", "tabs": 4}, 20),
        (lambda: [comb(25_000)], {}, 3),
        (lambda: [noisy(1, 100_000)], {"clear": True}, 3),
    ],
)
def test_real_jobs_lie_well_under_the_limits(faces, options, margin):
    work = estimate(faces(), Settings(tool_radius=3, depth=18, **options))
    assert 0 < work.moves * margin < MOST_MOVES
    assert work.path * margin < MOST_PATH


@pytest.mark.parametrize("part", [RECTANGLE, ELL, ISLANDS, noisy(1)])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"clear": True, "stepover": 1},
        {"ramp_angle": 0.05},
        {"cut": "part", "tabs": 4, "tab_height": 8},
        {"clear": True, "rest_tool_radii": [1]},
    ],
    ids=str,
)
def test_the_estimate_is_low_and_the_count_of_passes_is_close(part, options):
    job = job_for(part, depth=9, step_down=1, **options)
    moves = len(moves_of(job))
    assert moves / 20 < estimate([part], job.settings).moves < 1.5 * moves
    assert moves / 1.5 < planned_work(job.toolpaths).moves < 1.5 * moves


def test_work_adds_up():
    assert total([Work(1, 2), Work(10, 20)]) == Work(11, 22)
    assert total([]) == Work(0, 0)
