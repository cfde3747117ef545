"""Small jobs, planned without a file."""

import dataclasses
import math

import numpy as np
import shapely

from cam_round.gcode.grid import Grid
from cam_round.gcode.writer import write_gcode
from cam_round.geometry.arrays import as_xy, path_points
from cam_round.geometry.path import circle, loop_from_vertices, reversed_path
from cam_round.geometry.region import Face
from cam_round.job.resolve import to_job
from cam_round.job.settings import Settings
from cam_round.pipeline.simulating import simulation_of
from cam_round.pipeline.writing import check_programs, precision_of
from cam_round.toolpath.model import MillingToolpath, Site
from cam_round.toolpath.planner import plan_moves
from cam_round.verify.check import check_in_stock
from cam_round.verify.parse_gcode import read_gcode
from cam_round.verify.rules import check_cuts, check_motion
from tools.fuzz.stock import measured_job, with_files


def box(width, height, x=0.0, y=0.0):
    return loop_from_vertices([(x, y), (x + width, y), (x + width, y + height), (x, y + height)])


def pocket(wall, *islands):
    return Face(wall, tuple(map(reversed_path, islands)))


RECTANGLE = pocket(box(60, 40))
ELL = pocket(loop_from_vertices([(0, 0), (60, 0), (60, 20), (30, 20), (30, 50), (0, 50)]))
ISLANDS = pocket(box(70, 40), circle(20 + 20j, 4), box(10, 8, 42, 16))


def noisy(seed, count=400, noise=0.03):
    rng = np.random.default_rng(seed)
    angles = np.arange(count) * math.tau / count
    radii = 20 + 4 * np.sin(3 * angles + seed) + rng.normal(0, noise, count)
    return pocket(loop_from_vertices(as_xy(radii * np.exp(1j * angles)).tolist()))


def job_for(*pockets, name="part.dxf", **options):
    return measured_job(pockets, Settings(**{"tool_radius": 3, **options}), name)


def text_of(job):
    (data,) = with_files(job).files.values()
    return data.decode("ascii")


def check_gcode(data, toolpaths, target, job):
    """The least clearance of a job that is one program."""
    return check_programs([(data, toolpaths)], target, job).least_clearance


def simulate(program, toolpaths, target, job):
    """The simulation of moves that have passed the checks in the stock."""
    steps = [toolpath.step for toolpath in toolpaths]
    return simulation_of(check_in_stock(program, steps, target, 0.001), job)


def motion_for(*passes, centre_region=(), **options):
    """Return the moves and warnings for passes made by hand, with a tool of radius 3."""
    job = to_job(Settings(**{"tool_radius": 3, "turn_radius": 1, **options}))
    toolpath = MillingToolpath(job.steps[0], (Site(passes, centre_region),))
    (toolpath,), warnings = plan_moves([toolpath], job.machine)
    return toolpath.moves, warnings


def text_with(moves, **options):
    """The program of any moves near the origin, which pass the rules that need no stock."""
    result = job_for(pocket(box(2000, 2000, -1000, -1000)), turn_radius=1, **options)
    toolpath, job = dataclasses.replace(result.toolpaths[0], moves=moves), to_job(result.settings)
    data = write_gcode("part.dxf", [toolpath], job.machine, Grid.of(job.machine, job.tolerance))
    parsed = read_gcode(data, job.machine.post, toolpath.step.tool.number)
    check_motion(parsed, [toolpath.step], job.machine.safe_z, precision_of(job))
    check_cuts(parsed, [toolpath.step], result.target, precision_of(job))
    return data.decode("ascii")


def moves_of(job):
    return [move for program in job.toolpaths for move in program.moves]


def lines_of(paths, error=1e-4):
    return shapely.MultiLineString([as_xy(path_points(path, error)) for path in paths])


def codes_of(warnings):
    return [warning.code for warning in warnings]
