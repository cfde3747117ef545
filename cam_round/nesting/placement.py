"""Where a part lies on its sheet. It is turned and moved as exact lines and arcs."""

from __future__ import annotations

import cmath
import math
from dataclasses import replace
from typing import NamedTuple, TypeVar

import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.drawing.model import Features, Hole
from cam_round.drawing.origin import box_round
from cam_round.geometry.arrays import as_xy
from cam_round.geometry.path import Path, path_box
from cam_round.geometry.region import Face
from cam_round.geometry.segment import Segment, chord_box
from cam_round.nesting.parts import DrawnPart

_Shape = TypeVar("_Shape", bound=BaseGeometry)


class PartPlacement(NamedTuple):
    """A part is turned counter-clockwise about its drawing's X0 Y0, and then moved."""

    part: DrawnPart
    degrees: float
    shift: complex

    def point(self, drawn: complex) -> complex:
        """Return where a point of the part's drawing lies on the sheet."""
        return drawn * direction_at(self.degrees) + self.shift

    @property
    def footprint(self) -> shapely.Polygon:
        """Return the part's footprint on the sheet."""
        return turned_shape(self.part.footprint, self.degrees, self.shift)

    def features(self, drawn: Features) -> Features:
        """Return some of the part's features as they lie on the sheet."""
        faces = tuple(
            Face(self._path(face.wall), tuple(map(self._path, face.islands)))
            for face in drawn.faces
        )
        paths = tuple(map(self._path, drawn.paths))
        holes = tuple(Hole(self.point(centre), diameter) for centre, diameter in drawn.holes)
        boxes = [path_box(path) for path in (*(face.wall for face in faces), *paths)]
        boxes += [chord_box(centre, centre, diameter / 2) for centre, diameter in holes]
        return replace(drawn, faces=faces, paths=paths, holes=holes, box=box_round(boxes))

    def _path(self, path: Path) -> Path:
        turn, shift = direction_at(self.degrees), self.shift
        return tuple(
            Segment(start * turn + shift, end * turn + shift, tangent * turn, curvature, length)
            for start, end, tangent, curvature, length in path
        )


def direction_at(degrees: float) -> complex:
    """Return the unit vector at an angle. That of a quarter turn is exact."""
    quarters, rest = divmod(degrees, 90)
    return (
        cmath.rect(1, math.radians(degrees))
        if rest
        else (1 + 0j, 1j, -1 + 0j, -1j)[int(quarters) % 4]
    )


def turned_shape(shape: _Shape, degrees: float, shift: complex = 0j) -> _Shape:
    """Return a shapely shape turned about X0 Y0, and then moved."""
    turn = direction_at(degrees)
    return shapely.transform(shape, lambda xy: as_xy((xy[:, 0] + 1j * xy[:, 1]) * turn + shift))
