"""Pockets are drawn out through the edges of parts. What they gain that way must be waste."""

from __future__ import annotations

from collections.abc import Mapping

import shapely

from cam_round.drawing.model import Features
from cam_round.geometry.region import as_valid_polygons
from cam_round.geometry.tolerances import CHORD_SHARE
from cam_round.job.operations import Operation, Pocket, Profile, Selection
from cam_round.verify.moves import failure

_SLIVER = 1.2  # tolerances: a wall under twice this thick is an edge drawn twice, and may go


def check_open_pockets(
    features: Mapping[Operation, Features], drawn: Mapping[Selection, Features], tolerance: float
) -> None:
    """The pockets that moves are held to take no more of any part than the drawn ones do."""
    error = CHORD_SHARE * tolerance
    profiles = dict.fromkeys(each.selection for each in features if isinstance(each, Profile))
    for operation, found in features.items():
        if not (profiles and isinstance(operation, Pocket)):
            continue
        as_drawn = drawn[operation.selection].faces
        kept = set(map(id, as_drawn))
        if changed := [face for face in found.faces if id(face) not in kept]:
            parts = [face for selection in profiles for face in drawn[selection].faces]
            opened, pockets, solid = (
                shapely.union_all([as_valid_polygons(face.loops, error) for face in faces])
                for faces in (changed, as_drawn, parts)
            )
            harm = opened.difference(pockets).intersection(solid).buffer(-_SLIVER * tolerance)
            if not harm.is_empty:
                point = complex(*harm.representative_point().coords[0])
                raise failure("an open pocket that takes more of a part than is drawn", point)
