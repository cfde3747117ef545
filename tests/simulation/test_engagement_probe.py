"""Bounds on engagement spare most of the exact measurements, and change no figure."""

import math

import numpy as np
import pytest

from cam_round.geometry.path import circle
from cam_round.simulation import engagement
from cam_round.simulation.engagement_probe import EngagementProbe, ProbeReadings
from tests.support.jobs import box, job_for, pocket
from tools.fuzz.stock import with_files


@pytest.fixture(scope="module", params=[(40, False), (90, True)])
def simulation(request):
    limit, conventional = request.param
    face = pocket(box(26, 22), circle(13 + 11j, 1))
    options = {"depth": 3, "step_down": 3, "ramp_angle": 10, "conventional": conventional}
    return with_files(job_for(face, clear=True, max_engagement=limit, **options)).simulation


def probes_of(simulation, expected):
    program = simulation.program
    move = np.flatnonzero(program.cutting & (program.plan.length > 0))
    along, count = program.plan.length[move] / 2, len(program.rapid)
    probe = EngagementProbe(simulation.cuts)
    readings = ProbeReadings(probe, np.full(count, 0.5), np.full(count, expected))
    readings.add(move, along)
    return readings, probe.degrees(move, along, 0.5)


@pytest.mark.parametrize("expected", [5.0, 60.0, -60.0, 150.0])
def test_a_bound_is_never_low_and_a_poor_guess_still_finds_the_highest(simulation, expected):
    readings, exact = probes_of(simulation, expected)
    assert (readings.at_most >= exact - 1e-6).all()
    highest = readings.highest(np.arange(len(exact)), 10, decimals=9)
    assert readings.at_most[highest] == pytest.approx(np.sort(exact)[::-1][:10])
    assert readings.highest_by_move(len(simulation.seconds))[readings.move] == pytest.approx(exact)


def test_most_bounds_are_exact_on_either_side_of_the_tool(simulation):
    (step,) = simulation.steps
    side = -1 if step.wall.conventional else 1
    readings, exact = probes_of(simulation, side * step.engagement_limit)
    assert np.mean(readings.at_most < exact + 0.01) > 0.6


def test_the_figures_are_those_of_measuring_every_probe_exactly(simulation, monkeypatch):
    def exact_readings(probe, min_depth, expected):
        return ProbeReadings(probe, min_depth, np.full(len(expected), math.inf))

    quick = simulation.engagement
    monkeypatch.setattr(engagement, "ProbeReadings", exact_readings)
    exact = engagement.measure_engagement(simulation.cuts, simulation.steps, simulation.resolution)
    assert quick.peak == pytest.approx(exact.peak)
    assert quick.shallow_length == pytest.approx(exact.shallow_length)
    assert quick.by_move == pytest.approx(exact.by_move, abs=1e-6)
