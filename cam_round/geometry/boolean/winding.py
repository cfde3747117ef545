"""The region that closed curves wind round, when they may cross themselves and each other."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from cam_round.geometry.arrays import Indices, as_shapes, expand
from cam_round.geometry.boolean.intersections import Crossings, end_orders, find_crossings
from cam_round.geometry.boolean.monotone import Pieces
from cam_round.geometry.fault import GeometryError
from cam_round.geometry.path import Loop, joints, sub_path, turn_between
from cam_round.geometry.region import Region
from cam_round.geometry.segment import Segment, dot
from cam_round.geometry.tidy import welded
from cam_round.geometry.tolerances import SAME_CROSSING

_FEW_CURVES = 64  # up to here, trying every pair is quicker than building an index


class CurveSection(NamedTuple):
    """A section is the part of a curve from one crossing to the next."""

    path: list[Segment]
    from_crossing: int
    to_crossing: int


def wound_region(curves: Sequence[Loop], least: int = 1) -> Region:
    """Return the region of the points that the curves wind round at least `least` times."""
    curves = [curve for curve in curves if len(curve) > 1]
    if not curves:
        return ()
    if len(curves) == 1 and _is_convex(curves[0]):  # most regions; the arrays cost a millisecond
        return tuple(curves) if least == 1 else ()
    segments = [segment for curve in curves for segment in curve]
    sizes = np.array([len(curve) for curve in curves])
    pieces = Pieces(segments, sizes)
    crossings = find_crossings(pieces)
    winding = _winding_at_starts(pieces, crossings)
    if not len(crossings.one):
        return tuple(curves[i] for i in np.flatnonzero(winding == least).tolist())
    crossed = np.zeros(len(curves), bool)
    crossed[pieces.loop[crossings.one]] = crossed[pieces.loop[crossings.other]] = True
    whole = [curves[i] for i in np.flatnonzero(~crossed & (winding == least)).tolist()]
    return (*whole, *_linked(_sections(curves, sizes, pieces, crossings, winding, least)))


def _is_convex(curve: Loop) -> bool:
    """Return whether a curve turns only left and only once round, and so cannot cross itself."""
    total = 0.0
    for before, after in joints(curve):
        turn = turn_between(before, after)
        if before.curvature < 0 or not -1e-12 <= turn < 3:
            return False
        total += turn + before.sweep
    return total < 3 * math.pi


def _winding_at_starts(pieces: Pieces, crossings: Crossings) -> Indices:
    """Return the winding number just to the left of each curve's start."""
    leftmost = pieces.by_rank[np.minimum.reduceat(pieces.rank, pieces.first)]
    arriving = np.argsort(pieces.following)[leftmost]
    one, other = np.minimum(leftmost, arriving), np.maximum(leftmost, arriving)
    own = end_orders(pieces, one, other)[0] == (one == arriving)
    change = np.zeros(len(pieces.loop) + 1, np.intp)
    np.add.at(change, crossings.one + 1, crossings.rise)
    np.add.at(change, crossings.other + 1, -crossings.rise)
    so_far = np.cumsum(change)
    winding: Indices = own + _winding_by_others(pieces, leftmost)
    return winding - (so_far[leftmost] - so_far[pieces.first])


def _winding_by_others(pieces: Pieces, vertices: Indices) -> Indices:
    """Return how often the other curves wind round the given vertex of each curve.

    This counts the pieces above the vertex, among the curves whose bounding box holds it.
    """
    if len(vertices) == 1:
        return np.zeros(1, np.intp)
    points, first = pieces.start, pieces.first
    left, bottom = (np.minimum.reduceat(z, first) for z in (points.real, points.imag))
    right, top = (np.maximum.reduceat(z, first) for z in (points.real, points.imag))
    if len(vertices) <= _FEW_CURVES:
        x, y = points.real[vertices, None], points.imag[vertices, None]
        probe, curve = np.nonzero((left <= x) & (x <= right) & (bottom <= y) & (y <= top))
    else:
        boxes = np.asarray(shapely.box(left, bottom, right, top))
        curve, probe = shapely.STRtree(as_shapes(points[vertices])).query(boxes)
    curve, probe = curve[curve != probe], probe[curve != probe]
    keys = curve * len(points) + pieces.rank[vertices[probe]]
    order = np.argsort(keys)
    keys, probe = keys[order], probe[order]
    begin = np.searchsorted(keys, pieces.loop * len(points) + pieces.low)
    piece, step = expand(np.searchsorted(keys, pieces.loop * len(points) + pieces.high) - begin)
    probe = probe[begin[piece] + step]
    over = ~pieces.above(points[vertices[probe]], piece)
    signs = np.where(pieces.rightward[piece], -1, 1) * over
    return np.bincount(probe, signs, len(vertices)).astype(np.intp)


def _sections(
    curves: Sequence[Loop],
    sizes: Indices,
    pieces: Pieces,
    crossings: Crossings,
    winding: Indices,
    level: int,
) -> list[CurveSection]:
    """Return the sections that have the winding number `level` on their left."""
    piece = np.concatenate([crossings.one, crossings.other])
    at = np.concatenate([crossings.on_one, crossings.on_other])
    rise = np.concatenate([crossings.rise, -crossings.rise])
    order = np.lexsort((rise, at, piece))
    piece, rise, crossing = piece[order], rise[order], order % max(len(crossings.one), 1)
    at, curve = at[order] + pieces.begin[piece], pieces.loop[piece]
    index = pieces.segment[piece] - (np.cumsum(sizes) - sizes)[curve]
    # The changes along each closed curve sum to zero, so one running total serves them all.
    kept = np.flatnonzero(winding[curve] + np.cumsum(rise) == level)
    wraps = kept + 1 == np.searchsorted(curve, curve[kept], "right")
    ends = np.where(wraps, np.searchsorted(curve, curve[kept]), kept + 1)
    columns = (
        curve[kept],
        index[kept],
        at[kept],
        index[ends] + wraps * sizes[curve[kept]],
        at[ends],
    )
    rows = zip(*(column.tolist() for column in columns), strict=True)
    paths = [sub_path(curves[which], *places) for which, *places in rows]
    return list(map(CurveSection, paths, crossing[kept].tolist(), crossing[ends].tolist()))


def _linked(sections: list[CurveSection]) -> list[Loop]:
    """Join sections end to start into closed loops."""
    leaving: dict[int, list[int]] = {}
    for index, section in enumerate(sections):
        leaving.setdefault(section.from_crossing, []).append(index)
    following: dict[int, int] = {}
    for index, section in enumerate(sections):
        if leaving.get(section.to_crossing):
            following[index] = leaving[section.to_crossing].pop()
    loose_ends = [index for index in range(len(sections)) if index not in following]
    loose_starts = [index for indices in leaving.values() for index in indices]
    for end, start in _paired_by_distance(sections, loose_ends, loose_starts).items():
        following[end] = start
        _extend_to(sections[end].path, sections[start].path[0].start)
    loops = []
    for index in range(len(sections)):
        path: list[Segment] = []
        while index in following:
            path += sections[index].path
            index = following.pop(index)
        if len(path) > 1:
            loops.append(welded(path))
    return loops


def _paired_by_distance(
    sections: list[CurveSection], ends: list[int], starts: list[int]
) -> dict[int, int]:
    """Pair the end of each unjoined section with the nearest unjoined start.

    This is needed where three curves meet in a point, because their crossings are then in no order.
    """
    if not ends:
        return {}
    tips = np.array([sections[index].path[-1].end for index in ends])
    roots = np.array([sections[index].path[0].start for index in starts])
    tip, root = shapely.STRtree(as_shapes(roots)).query(as_shapes(tips), "dwithin", SAME_CROSSING)
    pairs: dict[int, int] = {}
    taken: set[int] = set()
    for k in np.argsort(np.abs(tips[tip] - roots[root]), kind="stable").tolist():
        end, start = ends[tip[k]], starts[root[k]]
        if end not in pairs and start not in taken:
            pairs[end] = start
            taken.add(start)
    for index in ends:
        if index not in pairs:
            raise GeometryError("an offset loop does not close", sections[index].path[-1].end)
    return pairs


def _extend_to(path: list[Segment], point: complex) -> None:
    """Lengthen or shorten a path in place, along its own course, so that it ends beside a point."""
    while True:
        last = path[-1]
        length = last.length + dot(point - last.end, last.end_tangent)
        if length >= 0 or len(path) == 1:
            path[-1] = last.part(0.0, max(length, 0.0))
            return
        path.pop()
