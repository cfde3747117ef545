"""This module refuses open lines that enclose an area, although their ends do not nearly meet."""

from __future__ import annotations

import heapq
from collections.abc import Sequence

import numpy as np
import shapely

from cam_round.drawing.chaining.branches import is_straight
from cam_round.drawing.chaining.graph import Chain, end_point
from cam_round.drawing.entity_log import EntityLog
from cam_round.drawing.model import DrawingError, DrawnPath
from cam_round.drawing.proximity import find_feet
from cam_round.errors import place
from cam_round.geometry.arrays import as_xy, loop_polygons, path_points
from cam_round.geometry.path import path_length

LARGER_THAN_LETTERS = 25.0  # mm2: the eye of an engraved A or P is less
_MOSTLY_OUTLINE = 0.4  # of their length: lines that spend less round an area only happen to cross
_MOST_CHAINS = 300  # the longest are looked at; cross-hatching meets itself quadratically often


def reject_ambiguous_branches(
    chains: Sequence[Chain], loops: Sequence[DrawnPath], distance: float, log: EntityLog
) -> None:
    """Refuse a bent line that leaves an outline of its own layer and joins it again.

    It may be a boss against that wall, so either could be the edge to cut.
    """
    bent = [chain for chain in chains if not is_straight(chain, distance)]
    if not bent or not loops:
        return
    owners = [index for index, loop in enumerate(loops) for _ in loop.path]
    tips = np.array([end_point(bent, end) for end in range(2 * len(bent))])
    feet = find_feet(tips, [segment for loop in loops for segment in loop.path], distance)
    ends_on_loops = {
        (end, owners[k]) for end, k in zip(*(column.tolist() for column in feet[:2]), strict=True)
    }
    for end, owner in sorted(ends_on_loops):
        chain = bent[end // 2]
        if (end ^ 1, owner) not in ends_on_loops:
            continue
        layers = {log.layers[source] for source in chain.sources}
        if any(log.layers[source] in layers for source in loops[owner].sources):
            raise DrawingError(
                "ambiguous-outline",
                f"an open line on {log.layers_of(chain.sources)} leaves an outline at "
                f"{place(tips[end])} and joins it again at {place(tips[end ^ 1])}, so either "
                "could be the wall. Close it to make it a loop, or move it to another layer.",
                complex(tips[end]),
            )


def reject_untrimmed(
    chains: Sequence[Chain], loops: Sequence[DrawnPath], tolerance: float, log: EntityLog
) -> None:
    """Refuse an outline whose lines run on far past its corners.

    If the drawing has loops and the enclosed area touches none, it is taken for a dimension.
    """
    chains = heapq.nlargest(_MOST_CHAINS, chains, key=lambda chain: path_length(chain.path))
    if not chains:
        return
    lines = np.array([extended_line(chain, tolerance, 2 * tolerance) for chain in chains])
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.union_all(lines))))
    faces, tree = faces[shapely.area(faces) >= LARGER_THAN_LETTERS], shapely.STRtree(lines)
    if len(faces) and loops:
        closed = shapely.STRtree(loop_polygons([loop.path for loop in loops], 10 * tolerance))
        faces = faces[np.unique(closed.query(faces, "intersects")[0])]
    for face in faces:
        around = tree.query(face.exterior, "dwithin", tolerance)
        if face.exterior.length >= _MOSTLY_OUTLINE * shapely.length(lines[around]).sum():
            position = complex(*face.representative_point().coords[0])
            layers = log.layers_of(source for index in around for source in chains[index].sources)
            raise DrawingError(
                "untrimmed-loop",
                f"open lines on {layers} enclose the area round {place(position)} but run on past "
                "its corners. Trim them; if not meant to be cut, put them on another layer.",
                position,
            )


def extended_line(chain: Chain, error: float, by: float) -> shapely.LineString:
    """Return a chain made a little longer at both ends, so that it crosses a line it ends on."""
    first, last = chain.path[0], chain.path[-1]
    before, after = first.start - by * first.tangent, last.end + by * last.end_tangent
    return shapely.LineString(as_xy(np.r_[before, path_points(chain.path, error), after]))
