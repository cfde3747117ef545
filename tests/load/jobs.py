"""Whole jobs from outlines, without a file."""

from cam_round.drawing.model import Drawing
from cam_round.geometry.loop import loop_from_vertices, path_box
from cam_round.geometry.region import Pocket
from cam_round.pipeline import plan_job
from cam_round.settings import Settings


def pocket_of(outline):
    wall, *islands = map(loop_from_vertices, outline)
    return Pocket(wall, tuple(islands))


def job_for(*outlines, tool_radius=3.0, **options):
    pockets = tuple(map(pocket_of, outlines))
    box = path_box(segment for pocket in pockets for segment in pocket.wall)
    drawing = Drawing(pockets, box, "mm", "header", (), ())
    return plan_job("test.dxf", drawing, Settings(tool_radius=tool_radius, **options))


def box(left, bottom, right, top):
    return [(left, bottom, 0), (right, bottom, 0), (right, top, 0), (left, top, 0)]


def disk(x, y, radius, turn=1):
    return [(x + radius, y, turn), (x - radius, y, turn)]
