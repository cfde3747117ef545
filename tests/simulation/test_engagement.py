"""Engagement, air and machine time, on moves whose answers are known."""

import dataclasses
import math

import numpy as np
import pytest
import shapely

from cam_round.geometry.path import circle
from cam_round.geometry.segment import Segment
from cam_round.job.resolve import to_job
from cam_round.job.settings import Settings
from cam_round.pipeline.simulating import planned_program
from cam_round.simulation.machine_time import move_seconds
from cam_round.simulation.run import Simulation
from cam_round.stock.cuts import Cuts
from cam_round.stock.rims import Rims, angle_in_stock
from cam_round.toolpath.model import Move, Toolpath
from tools.fuzz.stock import swept


def cut(segment, z=-3.0, end_z=None, feed=600.0):
    return Move("cut", segment, z, z if end_z is None else end_z, feed, "wall")


def line(start, end, *heights, **feed):
    return cut(Segment.line(start, end), *heights, **feed)


def toolpath(moves, radius=3, **changes):
    (operation,) = to_job(Settings(tool_radius=radius, depth=3, step_down=3)).operations
    return Toolpath(dataclasses.replace(operation, **changes).steps[0], (), moves=tuple(moves))


def run(*toolpaths):
    program = planned_program(toolpaths)
    steps = tuple(toolpath.step for toolpath in toolpaths)
    return Simulation(Cuts(program), steps, move_seconds(program, 500, 5000), (), 0.001)


@pytest.mark.parametrize("width", [0.3, 1.5, 3, 4.5])
def test_beside_a_straight_wall(width):
    moves = [line(-20, 80), line(width * 1j, 60 + width * 1j)]
    degrees = run(toolpath(moves)).engagement.by_move
    assert degrees == pytest.approx([180, math.degrees(math.acos(1 - width / 3))], abs=0.3)


def test_round_the_inside_of_a_bore():
    laps = [cut(arc) for radius in (2, 3) for arc in circle(0j, radius)]
    expected = math.degrees(math.acos((5**2 - 3**2 - 3**2) / (2 * 3 * 3)))
    assert run(toolpath(laps)).engagement.by_move[-1] == pytest.approx(expected, abs=0.3)


def test_a_path_that_is_cut_again_meets_nothing_until_it_goes_deeper():
    again = [[line(0, 50, z), line(50, 0, z)] for z in (-3, -6, -9)]
    degrees = run(toolpath([move for pair in again for move in pair])).engagement.by_move
    assert degrees == pytest.approx([180, 0] * 3, abs=0.3)


def test_shallow_layers_count_by_length():
    layers = [line(*(0, 40)[:: (-1) ** n], -0.75 * (n + 1)) for n in range(4)]
    engagement = run(toolpath(layers, engagement_limit=60)).engagement
    assert (engagement.peak[0], engagement.shallow_length) == pytest.approx((0, 160), abs=12)
    assert run(toolpath(layers, engagement_limit=55)).engagement.peak[0] == pytest.approx(180)
    assert run(toolpath(layers)).engagement.shallow_length is None


@pytest.mark.parametrize("seed", range(12))
def test_the_angle_in_stock_agrees_with_polygons(seed):
    rng, count = np.random.default_rng(seed), 60 if seed % 2 else 3
    ends = rng.uniform(-7, 7, (count, 2)) + 1j * rng.uniform(-7, 7, (count, 2))
    paths = [Segment.from_bulge(a, b, rng.choice([0, rng.uniform(-1, 1)])) for a, b in ends]
    radii = rng.uniform(0.5, 3, count) / (count / 3) ** 0.8
    cuts = run(*(toolpath([cut(x)], r) for x, r in zip(paths, radii, strict=True))).cuts
    gone = shapely.union_all([swept([x], r) for x, r in zip(paths, radii, strict=True)])
    centre, heading = rng.uniform(-5, 5, (20, 2)) @ (1, 1j), np.exp(1j * rng.uniform(0, 7, 20))
    ones = np.ones(20)
    rims = Rims(centre, heading, 2 * ones, -ones, np.full(20, count), 0 * ones)
    ((_, sweeps),) = cuts.near(rims, rims.radius)
    rim = centre + 2 * heading * np.exp(1j * np.radians(np.arange(-89.95, 90, 0.1)))[:, None]
    expected = 180 * (1 - shapely.contains_xy(gone, rim.real, rim.imag).mean(axis=0))
    assert np.degrees(angle_in_stock(rims, sweeps)) == pytest.approx(expected, abs=1)


def test_the_share_of_air():
    assert run(toolpath([line(0, 100)])).air_share == 0
    assert run(toolpath([line(0, 100), line(100, 0, feed=1800)])).air_share == pytest.approx(
        0.25, abs=0.01
    )
    plunges = [line(0, 0, 2, -4), line(0, 0, -4, 2), line(0, 0, 2, -6)]
    assert run(toolpath(plunges)).air_share == pytest.approx(14 / 20, abs=0.02)


@pytest.mark.parametrize(
    ("moves", "seconds"),
    [
        ([line(0, 100, feed=6000)], 1 + 100 / 500),
        ([line(0, 40, feed=6000), line(40, 100, feed=6000)], 1 + 100 / 500),
        ([line(0, 100, feed=6000), line(100, 0, feed=6000)], 2.4),
        ([line(0, 5, feed=6000)], 2 * math.sqrt(5 / 500)),  # never reaches its feed
        ([cut(arc, feed=6000) for arc in circle(0j, 5)], math.tau * 5 / 50 + 50 / 500),
    ],
)
def test_machine_time(moves, seconds):
    assert run(toolpath(moves)).machine_seconds == pytest.approx(seconds)
