"""The simple polygons that stand for parts during the search, in each turn that fits."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.geometry.segment import Box
from cam_round.nesting.parts import filled
from cam_round.nesting.placement import direction_at, turned_shape
from cam_round.nesting.space import SAME_LENGTH, SheetSpace

_COARSENESS = 1 / 400  # of the square root of a part's area: its outline is this much too large
_MITRE_LIMIT = 1.1  # A corner is cut off this many distances out, which still covers a round one.


@dataclass(frozen=True, eq=False)
class TurnedOutline:
    """This is a part's outline in one turn, with the lower left corner of its box at X0 Y0."""

    part: int
    degrees: float
    polygon: shapely.Polygon
    corner: complex  # where that corner was after the turn
    size: complex  # its width and height


class LaidOutline(NamedTuple):
    """This is an outline with the lower left corner of its box at a point of the sheet."""

    outline: TurnedOutline
    at: complex

    @property
    def box(self) -> Box:
        """Return its box on the sheet."""
        far = self.at + self.outline.size
        return self.at.real, self.at.imag, far.real, far.imag

    @property
    def polygon(self) -> shapely.Polygon:
        """Return its polygon on the sheet."""
        return turned_shape(self.outline.polygon, 0, self.at)


class PartOutlines:
    """These are the outlines of one part. Each covers its footprint with few vertices."""

    def __init__(
        self, part: int, footprint: shapely.Polygon, rotations: int, space: SheetSpace
    ) -> None:
        self.part, self._spacing = part, space.spacing
        # Drawings may lie far from their origin, and the engine works in single precision.
        self._centre = complex(*footprint.centroid.coords[0])
        self._footprint = footprint
        simple = footprint.simplify(_COARSENESS * math.sqrt(footprint.area))
        error = shapely.hausdorff_distance(footprint, simple)
        self._covering = grown(simple, error) if error > SAME_LENGTH else filled(simple)
        left, bottom, right, top = space.box
        turns = (self._turned(360 * turn / rotations) for turn in range(rotations))
        self.turns = [
            outline
            for outline in turns
            if outline.size.real <= right - left + SAME_LENGTH
            and outline.size.imag <= top - bottom + SAME_LENGTH
        ]

    @cached_property
    def area(self) -> float:
        """Return the area that the part takes of a sheet, with half of the spacing round it."""
        return grown(self._covering, self._spacing / 2).area

    def centred(self, pad: float) -> shapely.Polygon:
        """Return the unturned outline grown by `pad`, with the part's centroid at X0 Y0."""
        return turned_shape(grown(self._covering, pad), 0, -self._centre)

    def laid(self, outline: TurnedOutline, centroid: complex) -> LaidOutline:
        """Return one of the turns, laid with the part's centroid at a point."""
        turned_centre = self._centre * direction_at(outline.degrees)
        return LaidOutline(outline, centroid - turned_centre + outline.corner)

    def _turned(self, degrees: float) -> TurnedOutline:
        left, bottom, right, top = box = turned_shape(self._footprint, degrees).bounds
        polygon = filled(turned_shape(self._covering, degrees).intersection(shapely.box(*box)))
        corner, size = complex(left, bottom), complex(right - left, top - bottom)
        return TurnedOutline(self.part, degrees, turned_shape(polygon, 0, -corner), corner, size)


def grown(shape: BaseGeometry, distance: float) -> shapely.Polygon:
    """Return a polygon without holes that covers all within a distance of a shape."""
    return filled(shape.buffer(distance, join_style="mitre", mitre_limit=_MITRE_LIMIT))
