"""This module finds the largest tool that gets into every hole, slot and fillet of some faces."""

from __future__ import annotations

import bisect
from collections.abc import Sequence
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.drawing.shapes import rough_circle
from cam_round.geometry.fitting import fit_faces
from cam_round.geometry.path import joints, turn_between
from cam_round.geometry.region import Face, as_valid_polygons

LARGEST_TOOL = 25.4  # mm of diameter; no larger one is looked for
STEP = 0.05  # mm of diameter

_ERROR = 0.005  # mm, of fitting and of polygons
_FILLET = 0.5  # radians: a shorter arc is more likely a piece of some other curve
_SHARP = 0.35  # radians


class ToolFit(NamedTuple):
    """This is the largest tool that fits.

    Sharp corners are counted apart, as no round tool fits.
    """

    diameter: float  # rounded down to STEP; LARGEST_TOOL if nothing limits it
    sharp_corners: int


def reach_of(faces: Sequence[Face], outside: bool) -> ToolFit:
    """Return the largest tool that can cut round the outside of the faces, or else within them."""
    faces, side = fit_faces(faces, _ERROR), -1 if outside else 1
    loops = [loop for face in faces for loop in face.loops]
    corners = sum(side * turn_between(*joint) > _SHARP for loop in loops for joint in joints(loop))
    fillets = (
        2 * segment.radius for loop in loops for segment in loop if side * segment.sweep > _FILLET
    )
    bound = min(min(fillets, default=LARGEST_TOOL) + 2 * _ERROR, LARGEST_TOOL + _ERROR)
    # Round holes are among the fillets, and may be thousands.
    if outside:
        faces = tuple(
            Face(face.wall, tuple(island for island in face.islands if not rough_circle(island)))
            for face in faces
        )
    else:
        faces = tuple(face for face in faces if face.islands or not rough_circle(face.wall))
    sizes = [round(STEP * count, 2) for count in range(1, int(bound / STEP) + 1)]
    if faces and sizes:
        region = as_valid_polygons(tuple(loop for face in faces for loop in face.loops), _ERROR)
        if outside:
            region = region.envelope.buffer(2 * LARGEST_TOOL, join_style="mitre").difference(region)
        if not _reaches(region, sizes[-1]):
            del sizes[bisect.bisect(sizes, False, key=lambda size: not _reaches(region, size)) :]
    return ToolFit(sizes[-1] if sizes else 0.0, corners)


def _reaches(region: BaseGeometry, diameter: float) -> bool:
    """Return whether a tool of this diameter reaches all of a region but its sharp corners.

    The region is shrunk to where the tool's centre can go, and then grown back with mitred joins.
    That restores the corners, but not a slot or a neck that is too narrow.
    """
    radius = diameter / 2 - 2 * _ERROR
    centres = region.buffer(-radius)
    if _pieces_and_holes(centres) != _pieces_and_holes(region):
        return False
    swept = centres.buffer(radius * 1.01 + 4 * _ERROR, join_style="mitre", mitre_limit=12)
    return bool(region.difference(swept).area < STEP**2)


def _pieces_and_holes(region: BaseGeometry) -> tuple[int, int]:
    pieces = shapely.get_parts(region)
    pieces = pieces[~shapely.is_empty(pieces)]
    return len(pieces), int(shapely.get_num_interior_rings(pieces).sum())
