"""The outlines that inlays, and the floors of carvings, take from the drawn ones."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import shapely

from cam_round.carving.inlays import box_of, round_plug, rounded_both_ways
from cam_round.errors import CamroundError, Notice, place
from cam_round.geometry.fitting import fit_faces
from cam_round.geometry.region import Face, as_valid_polygons, components, inner_point
from cam_round.geometry.tolerances import DRAWING_SHARE
from cam_round.job.operations import Carve, Inlay, Pocket
from cam_round.offset.inward import inward_offset

_LARGEST_CORNER = 4  # square corner radii, which is what a corner of 20 degrees loses


def outline_of(
    operation: Pocket | Carve, drawn: tuple[Face, ...], tolerance: float
) -> tuple[tuple[Face, ...], list[Notice]]:
    """Return the faces that an operation cuts away, and warnings of what they lose of the drawn."""
    faces, inlay, warnings = drawn, operation.inlay, list[Notice]()
    if inlay and inlay.corner_radius and faces:
        faces = rounded_both_ways(fit_faces(faces, tolerance * DRAWING_SHARE), inlay.corner_radius)
        if not faces:
            at = inner_point(drawn[0].wall)
            raise CamroundError(
                "nothing-to-cut",
                f"no shape of the inlay has room for corners of radius {inlay.corner_radius:.3g} "
                "mm. Use a smaller tool, or a V-bit with --cut vcarve.",
                at,
            )
        warnings += _lost_details(drawn, faces, inlay, tolerance)
    if inlay and inlay.half == "plug" and faces:
        faces = round_plug(faces, box_of(drawn), inlay.margin)
    if isinstance(operation, Pocket) and (foot := operation.wall_foot):
        # The end mill keeps a little off the wall's foot, so that the two tools' errors do not add.
        inset = (operation.depth - foot.outline_depth) / foot.rise + 2.3 * tolerance
        fitted = fit_faces(faces, tolerance * DRAWING_SHARE)
        faces = tuple(
            floor for face in fitted for floor in components(inward_offset(face.loops, inset))
        )
    return faces, warnings


def _lost_details(
    drawn: Sequence[Face], rounded: Sequence[Face], inlay: Inlay, tolerance: float
) -> Iterator[Notice]:
    """Warn of each change to an inlay's outline that is more than a rounded corner."""
    before, after = (
        shapely.union_all([as_valid_polygons(face.loops, tolerance / 4) for face in faces])
        for faces in (drawn, rounded)
    )
    changes = shapely.get_parts(before.symmetric_difference(after).buffer(-tolerance))
    shapes = shapely.get_parts(before)
    holes = shapely.polygons([ring for shape in shapes for ring in shape.interiors] or None)
    lost = [
        *changes[shapely.area(changes) > _LARGEST_CORNER * inlay.corner_radius**2],
        *shapes[~shapely.intersects(after, shapes)],
        *(hole for hole in shapely.get_parts(holes) if after.covers(hole)),
    ]
    for index, shape in enumerate(lost):
        if not any(map(shape.intersects, lost[:index])):
            at = complex(*shape.point_on_surface().coords[0])
            message = (
                f"the detail at {place(at)} is too narrow for the tool, so both halves of the "
                "inlay leave it out. Use a smaller tool, or a V-bit with --cut vcarve."
            )
            yield Notice("feature-not-cut", message, at)
