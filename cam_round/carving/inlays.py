"""The outlines of the two halves of an inlay."""

from __future__ import annotations

from collections.abc import Sequence

from cam_round.geometry.path import Loop, loop_from_vertices, path_box, reversed_path
from cam_round.geometry.region import Face, complement, components
from cam_round.geometry.segment import Box, Segment
from cam_round.geometry.tolerances import TOOL_FITS
from cam_round.offset.inward import inward_offset, outward_offset


def box_of(faces: Sequence[Face]) -> Box:
    """Return the bounding box of some faces."""
    return path_box(segment for face in faces for segment in face.wall)


def round_plug(faces: Sequence[Face], box: Box, margin: float) -> tuple[Face, ...]:
    """Return what is cut away round a plug: a box grown by a margin, less the mirrored faces."""
    left, bottom, right, top = box
    frame = loop_from_vertices([(left, bottom), (right, bottom), (right, top), (left, top)])
    plug = tuple(_mirrored(loop, left + right) for face in faces for loop in face.loops)
    return tuple(components((*outward_offset((frame,), margin), *complement(plug))))


def rounded_both_ways(faces: Sequence[Face], radius: float) -> tuple[Face, ...]:
    """Return the faces with their inside and outside corners rounded to a radius.

    Points and strokes that are too narrow for it are dropped, and then such notches are filled.
    """
    region = tuple(loop for face in faces for loop in face.loops)
    core = inward_offset(region, radius - TOOL_FITS, unbounded=False)
    if not core:
        return ()
    grown = outward_offset(core, 2 * radius - 3 * TOOL_FITS)
    return tuple(components(inward_offset(grown, radius - 2 * TOOL_FITS, unbounded=False)))


def _mirrored(loop: Loop, twice_x: float) -> Loop:
    """Return a loop mirrored about an upright line, with its region still on its left."""
    return reversed_path(
        [
            Segment(
                twice_x - start.conjugate(),
                twice_x - end.conjugate(),
                -tangent.conjugate(),
                -curvature,
                length,
            )
            for start, end, tangent, curvature, length in loop
        ]
    )
