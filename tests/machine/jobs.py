"""Small jobs, planned without a file."""

import dataclasses
import math

import numpy as np
import shapely

from cam_round.drawing.model import Drawing
from cam_round.geometry.flatten import as_xy, path_points
from cam_round.geometry.loop import circle, loop_from_vertices, path_box, reversed_path
from cam_round.geometry.region import Pocket
from cam_round.output.render import render
from cam_round.pipeline import plan_job
from cam_round.settings import Settings
from cam_round.toolpath.model import Operation, Site, Tool
from cam_round.toolpath.motion import plan_motion


def box(width, height, x=0.0, y=0.0):
    return loop_from_vertices([(x, y), (x + width, y), (x + width, y + height), (x, y + height)])


def pocket(wall, *islands):
    return Pocket(wall, tuple(map(reversed_path, islands)))


RECTANGLE = pocket(box(60, 40))
ELL = pocket(loop_from_vertices([(0, 0), (60, 0), (60, 20), (30, 20), (30, 50), (0, 50)]))
ISLANDS = pocket(box(70, 40), circle(20 + 20j, 4), box(10, 8, 42, 16))


def noisy(seed, count=400, noise=0.03):
    rng = np.random.default_rng(seed)
    angles = np.arange(count) * math.tau / count
    radii = 20 + 4 * np.sin(3 * angles + seed) + rng.normal(0, noise, count)
    return pocket(loop_from_vertices(as_xy(radii * np.exp(1j * angles)).tolist()))


def job_for(*pockets, name="part.dxf", **options):
    extent = path_box(segment for each in pockets for segment in each.wall)
    drawing = Drawing(pockets, extent, "mm", "header", (), ())
    return plan_job(name, drawing, Settings(**{"tool_radius": 3, **options}))


def text_of(job):
    (file,) = render(job, "nc").files
    return file.data.decode("ascii")


def motion_for(*passes, room=(), **options):
    """The moves and warnings for passes made by hand, with a tool of radius 3."""
    settings = Settings(**{"tool_radius": 3, "turn_radius": 1, **options})
    tool = Tool(1, 3, settings.turn_radius, settings.step_down_or_default, 2.4)
    (program,), warnings = plan_motion([Operation(tool, (Site(passes, room),))], settings)
    return program.moves, warnings


def job_with(moves, **options):
    """A job in a pocket so large that any moves near the origin fit."""
    job = job_for(pocket(box(2000, 2000, -1000, -1000)), turn_radius=1, **options)
    return dataclasses.replace(job, programs=(dataclasses.replace(job.programs[0], moves=moves),))


def moves_of(job):
    return [move for program in job.programs for move in program.moves]


def lines_of(paths, error=1e-4):
    return shapely.MultiLineString([as_xy(path_points(path, error)) for path in paths])


def codes_of(warnings):
    return [warning.code for warning in warnings]
