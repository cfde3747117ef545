"""The outlines of the two halves of an inlay."""

from __future__ import annotations

from collections.abc import Sequence

import shapely

from cam_round.errors import CamroundError, place
from cam_round.geometry.boolean.winding import wound_region
from cam_round.geometry.path import Loop, circle, loop_from_vertices, path_box, reversed_path
from cam_round.geometry.region import Face, Region, as_valid_polygons, complement, components
from cam_round.geometry.segment import Box, Segment
from cam_round.geometry.tidy import tidy_loop
from cam_round.geometry.tolerances import TOOL_FITS
from cam_round.offset.inward import inward_offset, outward_offset

_EASE = 1.1e-3  # mm by which one offset falls short of undoing another, so that no arc vanishes
_WIDENING = 1.05  # radii
_MOST_ROUNDS = 12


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
    """Return an outline near the faces', along both sides of which a circle of a radius can roll.

    Points and strokes that are too narrow for it are dropped, and such notches are filled. Where
    that leaves a neck which is too narrow, the neck is widened.
    """
    region = _opened(tuple(loop for face in faces for loop in face.loops), radius)
    for _ in range(_MOST_ROUNDS):
        if not region:
            return ()
        region = inward_offset(outward_offset(region, radius), radius - _EASE, unbounded=False)
        reached = as_valid_polygons(_opened(region, radius - 2 * _EASE), _EASE / 4)
        beyond = as_valid_polygons(region, _EASE / 4).difference(reached.buffer(2 * _EASE))
        necks = [part.centroid for part in shapely.get_parts(beyond) if not part.is_empty]
        if not necks:
            return tuple(components(region))
        centres = _one_for_each_neck([complex(point.x, point.y) for point in necks], radius)
        disks = [circle(centre, _WIDENING * radius) for centre in centres]
        region = tuple(filter(None, map(tidy_loop, wound_region([*region, *disks]))))
    raise CamroundError(
        "inlay-too-fine",
        f"the inlay's outline near {place(centres[0])} is too intricate for both halves to be cut "
        "alike. Use a smaller tool, or a V-bit with --cut vcarve.",
        centres[0],
    )


def _opened(region: Region, radius: float) -> Region:
    """Return all that a circle covers while it stays inside a region."""
    core = inward_offset(region, radius + TOOL_FITS, unbounded=False)
    return outward_offset(core, radius - _EASE) if core else ()


def _one_for_each_neck(points: list[complex], radius: float) -> list[complex]:
    """Return the middles of groups of near points, since a neck is too narrow on both sides."""
    middles = []
    while points:
        near = [point for point in points if abs(point - points[0]) < 2 * radius]
        middles.append(sum(near) / len(near))
        points = [point for point in points if point not in near]
    return middles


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
