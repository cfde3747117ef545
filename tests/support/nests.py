"""Parts to nest, and the operations that cut them."""

from dataclasses import replace

from cam_round.drawing.model import Features
from cam_round.geometry.path import loop_from_vertices
from cam_round.geometry.region import Face
from cam_round.job.resolve import to_job
from cam_round.job.settings import Settings
from cam_round.nesting.parts import split_into_parts
from tests.support.drawings import box

ANGLE = [(0, 0), (60, 0), (60, 12), (12, 12), (12, 40), (0, 40)]


def operation(cut="part", tool_radius=1.0, **options):
    depth = {} if cut == "part" else {"depth": 1.0}
    settings = Settings(cut=cut, tool_radius=tool_radius, thickness=3.0, **depth | options)
    return to_job(settings).operations[0]


def face(points):
    return Face(loop_from_vertices(points))


def faces(*boxes):
    return Features(faces=tuple(face(box(*corner_and_size)) for corner_and_size in boxes))


def part(points, rotations=4):
    (found,), _, _ = split_into_parts("part.dxf", {operation(): Features(faces=(face(points),))})
    return replace(found, rotations=rotations)
