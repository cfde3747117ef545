"""This module refuses parts that are drawn open and use a neighbour's outline as one side."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from cam_round.drawing.chaining.enclosures import LARGER_THAN_LETTERS, extended_line
from cam_round.drawing.chaining.graph import Chain, end_point
from cam_round.drawing.entity_log import EntityLog
from cam_round.drawing.model import DrawingError, DrawnPath
from cam_round.drawing.proximity import find_feet
from cam_round.errors import place
from cam_round.geometry.arrays import loop_polygons

_REACH = 0.25  # mm: more than a laser's kerf, less than a dimension line keeps from its part
_MOST_CHAINS = 2000  # cross-hatching meets itself quadratically often
_ERROR = 0.02  # mm, of the polygons


def reject_common_lines(
    chains: Sequence[Chain], loops: Sequence[DrawnPath], log: EntityLog
) -> None:
    """Refuse lines that end on outlines of their layer and so enclose an area beside them."""
    layers = {log.layers[source] for loop in loops for source in loop.sources}
    chains = [chain for chain in chains if log.layers[chain.sources[0]] in layers]
    if not chains:
        return
    tips = np.array([end_point(chains, end) for end in range(2 * len(chains))])
    ends_on_line = np.zeros(len(tips), bool)
    ends_on_line[
        find_feet(tips, [segment for loop in loops for segment in loop.path], _REACH).point
    ] = True
    if not ends_on_line.any():
        return
    owner = np.array([index for index, chain in enumerate(chains) for _ in chain.path])
    feet = find_feet(tips, [segment for chain in chains for segment in chain.path], _REACH)
    ends_on_line[feet.point[owner[feet.segment] != feet.point // 2]] = True
    chains = [
        chains[i] for i in np.flatnonzero(ends_on_line[::2] & ends_on_line[1::2])[:_MOST_CHAINS]
    ]
    if not chains:
        return
    lines = np.array([extended_line(chain, _ERROR, _REACH + _ERROR) for chain in chains])
    polygons = loop_polygons([loop.path for loop in loops], _ERROR)
    rings = shapely.get_exterior_ring(polygons)
    near = rings[np.unique(shapely.STRtree(rings).query(lines, "intersects")[1])]
    noded = shapely.get_parts(shapely.union_all([*lines, *near]))
    faces = shapely.get_parts(shapely.polygonize(noded))
    closed, open_ = shapely.STRtree(polygons), shapely.STRtree(lines)
    for face in faces[shapely.area(faces) >= LARGER_THAN_LETTERS]:
        point = face.representative_point()
        around = open_.query(face.exterior, "dwithin", _ERROR / 100)
        if len(around) and not len(closed.query(point, "within")):
            chain = chains[min(around)]
            position = chain.path[0].start
            raise DrawingError(
                "open-loop",
                f"a loop on {log.layers_of(chain.sources)} is not closed: it ends at "
                f"{place(position)}, where a neighbour's edge stands for its missing side. Draw "
                "each part as a closed outline, with room for the tool between them; if these "
                "lines are not meant to be cut, put them on another layer.",
                position,
            )
