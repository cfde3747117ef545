"""This module finds the outline of the area that crossing loops wind round.

Drawn loops share whole edges and touch exactly where a third crosses, which offset loops never do.
So points closer than `SEAM` are first merged, and the winding numbers are then counted from face to
face, with no further arithmetic.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from cam_round.drawing.chaining.graph import coincident, edges_of, faces, leaving
from cam_round.drawing.limits import SEAM
from cam_round.drawing.model import DrawnPath
from cam_round.drawing.regions.shared_edges import split_at_vertices, traced
from cam_round.geometry.boolean.intersections import find_crossings
from cam_round.geometry.boolean.monotone import Pieces
from cam_round.geometry.local_frame import local_origin, moved_region
from cam_round.geometry.path import Loop
from cam_round.geometry.segment import Segment


def filled_outline(
    loops: Sequence[Loop], is_filled: Callable[[int], bool], tolerance: float
) -> list[Loop]:
    """Return the boundary of the faces whose winding number passes a test.

    The loops must connect.
    """
    groups = coincident(split_at_vertices(edges_of(cut_at_crossings(loops), SEAM)), 2 * SEAM)
    edges = [group[0] for group in groups]
    # How much more the winding number is on the left of each edge than on its right.
    rises = [sum(1 if edge.tail == group[0].tail else -1 for edge in group) for group in groups]
    walks = faces(edges)
    face_of = {end: face for face, walk in enumerate(walks) for end in walk}
    winding, waiting = {0: 0}, [0]
    for face in waiting:
        for end in walks[face]:
            if (beyond := face_of[end ^ 1]) not in winding:
                winding[beyond] = winding[face] + rises[end // 2] * (1 if end % 2 else -1)
                waiting.append(beyond)
    filled = {end for end, face in face_of.items() if is_filled(winding.get(face, 0))}
    boundary = [leaving(edges, end) for end in sorted(filled) if end ^ 1 not in filled]
    return [loop.path for loop in traced(boundary, tolerance)]


def cut_at_crossings(loops: Sequence[Loop]) -> list[DrawnPath]:
    """Return the loops' segments, with one of each two that cross split at the crossing.

    That is enough, because the other is split at the new vertex later. The source of each path is
    the index of its loop.
    """
    near = moved_region(tuple(loops), -local_origin(tuple(loops)))
    pieces = Pieces(
        [segment for loop in near for segment in loop], np.array([len(loop) for loop in loops])
    )
    crossings = find_crossings(pieces)
    stops: dict[int, set[float]] = defaultdict(set)
    places = pieces.begin[crossings.one] + crossings.on_one
    for index, along in zip(pieces.segment[crossings.one].tolist(), places.tolist(), strict=True):
        stops[index].add(along)
    parts: list[list[Segment]] = [[] for _ in loops]
    owned = ((owner, segment) for owner, loop in enumerate(loops) for segment in loop)
    for index, (owner, segment) in enumerate(owned):
        inner = sorted(along for along in stops.get(index, ()) if 0 < along < segment.length)
        parts[owner] += map(segment.part, [0.0, *inner], [*inner, segment.length])
    return [DrawnPath(tuple(path), (owner,)) for owner, path in enumerate(parts)]
