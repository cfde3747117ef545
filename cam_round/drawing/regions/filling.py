"""The outline of what crossing loops wind round.

Drawn loops share whole edges and touch exactly where a third crosses, which an offset never does.
So all that is closer than a seam is first made one, and the winding numbers are then counted from
face to face, with no further arithmetic.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from cam_round.drawing.chaining.graph import Chain, edges_of, faces, leaving
from cam_round.drawing.limits import SEAM
from cam_round.drawing.regions.shared_edges import split_at_vertices, traced
from cam_round.geometry.boolean.intersections import find_crossings
from cam_round.geometry.boolean.monotone import Pieces
from cam_round.geometry.local_frame import local_origin, moved_region
from cam_round.geometry.path import Loop
from cam_round.geometry.segment import Segment
from cam_round.readers.dxf.projection import Stroke


def filled_outline(
    loops: Sequence[Loop], is_filled: Callable[[int], bool], tolerance: float
) -> list[Loop]:
    """The boundary of the faces whose winding number passes a test. The loops must connect."""
    edges, rises = _distinct(split_at_vertices(edges_of([_cut_at_crossings(loops)], SEAM)))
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


def _cut_at_crossings(loops: Sequence[Loop]) -> Stroke:
    """Cutting one of each two that cross is enough: the other is then split at that vertex."""
    near = moved_region(tuple(loops), -local_origin(tuple(loops)))
    pieces = Pieces([s for loop in near for s in loop], np.array([len(loop) for loop in loops]))
    crossings = find_crossings(pieces)
    stops: dict[int, set[float]] = defaultdict(set)
    places = pieces.begin[crossings.one] + crossings.on_one
    for index, along in zip(pieces.segment[crossings.one].tolist(), places.tolist(), strict=True):
        stops[index].add(along)
    parts: list[Segment] = []
    for index, segment in enumerate(segment for loop in loops for segment in loop):
        inner = sorted(along for along in stops.get(index, ()) if 0 < along < segment.length)
        parts += map(segment.part, [0.0, *inner], [*inner, segment.length])
    return Stroke(tuple(parts), ())


def _distinct(edges: Sequence[Chain]) -> tuple[list[Chain], list[int]]:
    """One of each set of coincident edges, and how much more the winding is on its left."""
    kept: list[Chain] = []
    rises: list[int] = []
    between: dict[frozenset[int], list[int]] = defaultdict(list)
    for edge in edges:
        others = between[frozenset((edge.tail, edge.head))]
        for index in others:
            if abs(kept[index].path[0].midpoint - edge.path[0].midpoint) <= 2 * SEAM:
                rises[index] += 1 if kept[index].tail == edge.tail else -1
                break
        else:
            others.append(len(kept))
            kept.append(edge)
            rises.append(1)
    return kept, rises
