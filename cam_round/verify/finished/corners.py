"""The pieces of stock that a tool cannot reach, as polygons with exact areas."""

from __future__ import annotations

import numpy as np
import shapely

from cam_round.geometry.arrays import (
    Flags,
    Floats,
    Shapes,
    loop_polygons,
)
from cam_round.geometry.local_frame import local_frame, moved_region
from cam_round.geometry.path import signed_area
from cam_round.geometry.region import Region
from cam_round.geometry.tolerances import LEFTOVER_SHARE, THINNEST_SHARE
from cam_round.verify.finished.unreachable import unreached


def unreached_pieces(
    walls: Region, centres: Region, radius: float, tolerance: float
) -> tuple[Shapes, Floats]:
    """Return what a tool leaves inside walls if its centre goes everywhere in a region."""
    with local_frame(walls) as origin:
        outline = unreached(moved_region(walls, -origin), moved_region(centres, -origin), radius)
    return _pieces(moved_region(outline, origin), tolerance)


def _pieces(outline: Region, tolerance: float) -> tuple[Shapes, Floats]:
    """Return each connected piece that is thick enough to count, and its exact area."""
    areas = np.array([signed_area(loop) for loop in outline])
    lengths = np.array([sum(segment.length for segment in loop) for loop in outline])
    kept = np.flatnonzero((areas < 0) | is_thick(areas, lengths, tolerance))
    rings = loop_polygons([outline[index] for index in kept], tolerance * LEFTOVER_SHARE)
    areas, lengths = areas[kept], lengths[kept]
    shells, holes = np.flatnonzero(areas > 0), np.flatnonzero(areas < 0)
    if len(holes) and len(shells):
        tree = shapely.STRtree(shapely.point_on_surface(rings[holes]))
        shell, hole = tree.query(rings[shells], "contains")
        shell, hole = shells[shell], holes[hole]
        around = np.flatnonzero(areas[shell] > -areas[hole])
        around = around[np.argsort(areas[shell[around]], kind="stable")]
        around = around[np.unique(hole[around], return_index=True)[1]]
        shell, hole = shell[around], hole[around]
        np.add.at(areas, shell, areas[hole])
        np.add.at(lengths, shell, lengths[hole])
        owner = np.concatenate([np.arange(len(shells)), np.searchsorted(shells, shell)])
        order = np.argsort(owner, kind="stable")
        borders = shapely.get_exterior_ring(rings[np.concatenate([shells, hole])[order]])
        rings[shells] = shapely.polygons(borders, indices=owner[order])
    shells = shells[is_thick(areas[shells], lengths[shells], tolerance)]
    shapes = rings[shells]
    crossed = ~shapely.is_valid(shapes)  # Chords can cross in a crescent's tip.
    shapes[crossed] = shapely.make_valid(shapes[crossed], method="structure", keep_collapsed=False)
    solid = ~shapely.is_empty(shapes)
    return shapes[solid], areas[shells][solid]


def is_thick(area: Floats, perimeter: Floats, tolerance: float) -> Flags:
    """Return whether each piece is thick enough to count as leftover."""
    return 2 * area > perimeter * tolerance * THINNEST_SHARE
