"""Whole jobs from outlines, without a file."""

from cam_round.geometry.path import loop_from_vertices
from cam_round.geometry.region import Face
from cam_round.job.settings import Settings
from tools.fuzz.stock import measured_job


def pocket_of(outline):
    wall, *islands = map(loop_from_vertices, outline)
    return Face(wall, tuple(islands))


def job_for(*outlines, tool_radius=3.0, **options):
    pockets = tuple(map(pocket_of, outlines))
    return measured_job(pockets, Settings(tool_radius=tool_radius, **options), "test.dxf")


def box(left, bottom, right, top):
    return [(left, bottom, 0), (right, bottom, 0), (right, top, 0), (left, top, 0)]


def disk(x, y, radius, turn=1):
    return [(x + radius, y, turn), (x - radius, y, turn)]
