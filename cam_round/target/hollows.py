"""Where the stock is missing from below before a job starts."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import assert_never

import shapely

from cam_round.drawing.model import Features
from cam_round.geometry.arrays import path_line
from cam_round.geometry.region import as_valid_polygons
from cam_round.geometry.segment import Box
from cam_round.job.operations import (
    Carve,
    Chamfer,
    Drill,
    Engrave,
    FaceTop,
    Operation,
    Pocket,
    Profile,
)
from cam_round.job.setup import Hollow

_CHORD_ERROR = 0.01  # mm
_BEYOND_THE_EDGE = 1000.0  # mm, which is farther than any cut round a part on the stock


def beside_the_stock(stock: Box) -> Hollow:
    """Return the air all round the stock."""
    sheet = shapely.box(*stock)
    return Hollow(sheet.buffer(_BEYOND_THE_EDGE, quad_segs=1).difference(sheet), float("inf"))


def hollows_of(features: Mapping[Operation, Features]) -> Iterator[Hollow]:
    """Yield what each operation of the other side removes."""
    for operation, found in features.items():
        radius, depth = operation.steps[0].tool.radius, operation.depth
        faces = [as_valid_polygons(face.loops, _CHORD_ERROR) for face in found.faces]
        match operation:
            case Pocket() | Carve():
                shapes = faces
            case Profile():
                shapes = [part.buffer(2 * radius).difference(part) for part in faces]
                if operation.tabs.count:  # Below the top of its tabs, the kerf is not unbroken.
                    depth = min(depth, -operation.tabs.top)
            case Drill():
                radius = operation.radius
                shapes = [shapely.Point(at.real, at.imag).buffer(radius) for at, _ in found.holes]
            case Engrave():
                shapes = [path_line(path, _CHORD_ERROR).buffer(radius) for path in found.paths]
            case Chamfer() | FaceTop():
                shapes = []
            case _:
                assert_never(operation)
        if shapes:
            yield Hollow(shapely.union_all(shapes), depth)
