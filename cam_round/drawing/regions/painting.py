"""This module finds the outline of what filled shapes look like when each is painted over the last.

All edges are first cut where they meet. The winding numbers of every fill are then counted from
face to face, so lines and arcs stay exact, and shapes may share edges. Wherever edges meet, the
result is checked against the same painting done with polygons.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import shapely

from cam_round.drawing.chaining.graph import Chain, coincident, edges_of, faces, leaving
from cam_round.drawing.chaining.snap_ends import clean_loop
from cam_round.drawing.limits import FINEST_FEATURE, SEAM
from cam_round.drawing.model import DrawnPath
from cam_round.drawing.regions.filling import cut_at_crossings
from cam_round.drawing.regions.polygon_painting import PolygonPainting
from cam_round.drawing.regions.shared_edges import split_at_vertices, traced
from cam_round.drawing.shapes import mean_width
from cam_round.geometry.groups import group_labels
from cam_round.geometry.path import Loop, path_box, path_length, signed_area, winding_number

_Windings = dict[int, int]  # by the index of a fill; those of 0 are left out


class Fill(NamedTuple):
    """A fill is an area that is painted, or that is erased if it is white."""

    loops: Sequence[Loop]
    is_even_odd: bool = False  # Otherwise all that the loops wind round is filled.
    erases: bool = False
    colour: str = ""
    is_outlined: bool = False  # Its edge is drawn in another colour.


@dataclass
class Painting:
    """This is the result of painting. Its sources and keys are the indices of fills."""

    loops: list[DrawnPath] = field(default_factory=list)
    # Each of these gives a place on a fill's edge that shows in the picture, but bounds nothing.
    inside_paint: dict[int, complex] = field(default_factory=dict)
    outside_paint: dict[int, complex] = field(default_factory=dict)


def painted(fills: Sequence[Fill], tolerance: float) -> Painting:
    """Return the loops round all that is left painted, with the paint on their left."""
    owned = [
        (owner, loop)
        for owner, fill in enumerate(fills)
        for drawn in fill.loops
        if len(loop := clean_loop(drawn, tolerance)) > 1
    ]
    painting = Painting()
    if not owned:
        return painting
    owners, loops = [owner for owner, _ in owned], [loop for _, loop in owned]
    boxes = shapely.STRtree([shapely.box(*path_box(loop)) for loop in loops])
    for groups in _connected_edges(loops):
        own = {edge.sources[0] for group in groups for edge in group}
        probe = groups[0][0].path[0].start
        around: _Windings = {}
        for index in boxes.query(shapely.Point(probe.real, probe.imag)).tolist():
            if index not in own:
                around = _added(around, {owners[index]: winding_number(loops[index], probe)}, 1)
        boundary = list(_boundary(groups, owners, around, fills, painting))
        found = traced(boundary, tolerance)
        nodes = {node for group in groups for node in (group[0].tail, group[0].head)}
        if len(own) > 1 or len(nodes) != len(groups):  # It is more than one simple loop.
            found = _checked(
                found, [owned[index] for index in sorted(own)], around, fills, tolerance
            )
        painting.loops += found
    painting.loops = _without_slivers(painting.loops, tolerance)
    return painting


def _checked(
    found: list[DrawnPath],
    owned: Sequence[tuple[int, Loop]],
    around: _Windings,
    fills: Sequence[Fill],
    tolerance: float,
) -> list[DrawnPath]:
    """Return the loops that were found if polygons confirm them, or else those of the polygons."""

    def is_painted(windings: _Windings) -> bool:
        top = _top_fill(windings, fills)
        return top >= 0 and not fills[top].erases

    def differs(turns_by_loop: dict[int, int]) -> bool:
        windings = around
        for index, turns in turns_by_loop.items():
            windings = _added(windings, {owned[index][0]: turns}, 1) if turns else windings
        return is_painted(windings) != is_painted(around)

    polygons = PolygonPainting([loop for _, loop in owned], differs, tolerance)
    if polygons.agrees_with([drawn.path for drawn in found]):
        return found
    return [
        DrawnPath(path, tuple(dict.fromkeys(owned[index][0] for index in indices)))
        for path, indices in polygons.boundary(not is_painted(around))
    ]


def _without_slivers(loops: list[DrawnPath], tolerance: float) -> list[DrawnPath]:
    """Drop hair-thin loops, and both sides of a hair-thin ring, which would pass for copies."""
    loops = [drawn for drawn in loops if mean_width(drawn.path) > min(tolerance, FINEST_FEATURE)]
    if len(loops) < 2:
        return loops
    boxes = np.array([path_box(drawn.path) for drawn in loops])
    areas = [signed_area(drawn.path) for drawn in loops]
    corners, dropped = np.asarray(shapely.points(boxes[:, :2])), set[int]()
    for one, other in shapely.STRtree(corners).query(corners, "dwithin", 3 * tolerance).T.tolist():
        if (
            areas[one] > 0 > areas[other]
            and dropped.isdisjoint((one, other))
            and np.abs(boxes[one] - boxes[other]).max() <= 2 * tolerance
            and abs(areas[one] + areas[other]) <= tolerance * path_length(loops[one].path)
        ):
            dropped |= {one, other}
    return [drawn for index, drawn in enumerate(loops) if index not in dropped]


def _connected_edges(loops: Sequence[Loop]) -> list[list[list[Chain]]]:
    """Return each connected set of edges. An edge is the list of its copies in different loops."""
    groups = coincident(split_at_vertices(edges_of(cut_at_crossings(loops), SEAM)), 2 * SEAM)
    first_at: dict[int, int] = {}
    meetings = [
        (first_at.setdefault(node, index), index)
        for index, group in enumerate(groups)
        for node in (group[0].tail, group[0].head)
    ]
    connected = defaultdict(list)
    for group, label in zip(groups, group_labels(len(groups), meetings), strict=True):
        connected[label].append(group)
    return list(connected.values())


def _boundary(
    groups: list[list[Chain]],
    owners: Sequence[int],
    around: _Windings,
    fills: Sequence[Fill],
    painting: Painting,
) -> Iterator[Chain]:
    """Yield the edges that have paint on one side only, and record the others that show."""
    edges = [group[0] for group in groups]
    on_left = _top_fills(groups, owners, around, fills)
    for index, group in enumerate(groups):
        sides = on_left[2 * index], on_left[2 * index + 1]
        left, right = (side >= 0 and not fills[side].erases for side in sides)
        top = max(sides)
        if left != right:
            yield leaving(edges, 2 * index + right)._replace(sources=(top,))
        elif sides[0] != sides[1]:
            is_recoloured = left and fills[sides[0]].colour != fills[sides[1]].colour
            if fills[top].is_outlined or is_recoloured:
                shown = painting.inside_paint if left else painting.outside_paint
                shown.setdefault(top, group[0].path[0].midpoint)


def _top_fills(
    groups: list[list[Chain]], owners: Sequence[int], around: _Windings, fills: Sequence[Fill]
) -> dict[int, int]:
    """Return the last fill on the left of the edge that leaves by each end, or -1 for none."""
    walks = faces([group[0] for group in groups])
    face_of = {end: face for face, walk in enumerate(walks) for end in walk}
    windings, waiting = {0: around}, [0]
    for face in waiting:
        for end in walks[face]:
            if (beyond := face_of[end ^ 1]) not in windings:
                group, rises = groups[end // 2], defaultdict[int, int](int)
                for edge in group:
                    rises[owners[edge.sources[0]]] += 1 if edge.tail == group[0].tail else -1
                windings[beyond] = _added(windings[face], rises, 1 if end % 2 else -1)
                waiting.append(beyond)
    tops = {face: _top_fill(winding, fills) for face, winding in windings.items()}
    return {end: tops[face] for end, face in face_of.items()}


def _top_fill(windings: _Windings, fills: Sequence[Fill]) -> int:
    covering = (key for key, turns in windings.items() if turns % 2 or not fills[key].is_even_odd)
    return max(covering, default=-1)


def _added(windings: _Windings, change: _Windings, sign: int) -> _Windings:
    total = windings | {key: windings.get(key, 0) + sign * turns for key, turns in change.items()}
    return {key: turns for key, turns in total.items() if turns}
