"""This module finds the points and segments that are near each other, without trying all pairs."""

from __future__ import annotations

import cmath
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from cam_round.drawing.limits import COINCIDENT
from cam_round.geometry.arrays import (
    Floats,
    Indices,
    Points,
    SegmentArrays,
    Shapes,
    along_circle,
    as_shapes,
    as_xy,
    expand,
)
from cam_round.geometry.groups import group_labels
from cam_round.geometry.path import Path
from cam_round.geometry.segment import Segment

_SKEW = cmath.rect(1, 0.7313)  # a direction along which no drawing lines up its points
_BATCH = 8192  # points asked about at once, which bounds the memory for candidate pairs


class Feet(NamedTuple):
    """Each row pairs a point with a segment near it.

    The foot is the place on the segment that is nearest to the point.
    """

    point: Indices
    segment: Indices
    along: Floats  # where the segment is nearest


def weld(points: Sequence[complex], tolerance: float) -> list[int]:
    """Return a number for each point. Points within a tolerance of each other share a number."""
    distinct, which = np.unique(np.array(points, complex), return_inverse=True)
    keys = (distinct * _SKEW).real
    order = np.argsort(keys)
    pairs: list[tuple[int, int]] = []
    ranks, lag = np.arange(len(order) - 1), 1
    while len(ranks := ranks[keys[order[ranks + lag]] - keys[order[ranks]] <= tolerance]):
        one, other = order[ranks], order[ranks + lag]
        close = np.abs(distinct[one] - distinct[other]) <= tolerance
        pairs += zip(one[close].tolist(), other[close].tolist(), strict=True)
        lag += 1
        ranks = ranks[ranks + lag < len(order)]
    labels: list[int] = np.array(group_labels(len(distinct), pairs), np.intp)[which].tolist()
    return labels


def close_pairs(points: Points, others: Points, distance: float) -> list[tuple[int, int]]:
    """Return the indices of each point and other point within a distance, nearest pairs first."""
    one, other = shapely.STRtree(as_shapes(others)).query(as_shapes(points), "dwithin", distance)
    order = np.argsort(np.abs(points[one] - others[other]), kind="stable")
    return list(zip(one[order].tolist(), other[order].tolist(), strict=True))


def pair_nearest(
    points: Points, limit: float, allowed: Callable[[int, int], bool]
) -> Iterator[tuple[int, int]]:
    """Pair each point with at most one other within a limit, and yield the nearest pairs first.

    The search widens in steps, and paired points leave it, so a large limit costs little.
    """
    free = np.ones(len(points), bool)
    distance = min(COINCIDENT * 100, limit)
    while len(left := np.flatnonzero(free)) > 1:
        names = left.tolist()
        for i, j in close_pairs(points[left], points[left], distance):
            one, other = names[i], names[j]
            if one < other and free[one] and free[other] and allowed(one, other):
                free[one] = free[other] = False
                yield one, other
        if distance >= limit:
            return
        distance = min(distance * 4, limit)


def find_feet(points: Points, segments: Sequence[Segment], distance: float) -> Feet:
    """Pair every point with every segment that is within a distance of it."""
    arrays = SegmentArrays.of(segments)
    boxes, owner = _boxes(arrays, distance)
    tree, found = shapely.STRtree(boxes), []
    for first in range(0, max(len(points), 1), _BATCH):
        point, box = tree.query(as_shapes(points[first : first + _BATCH]))
        point, segment = np.divmod(np.unique(point * len(segments) + owner[box]), len(segments))
        point += first
        along = _nearest_along(arrays, segment, points[point])
        near = np.abs(arrays.points_at(segment, along) - points[point]) <= distance
        found.append((point[near], segment[near], along[near]))
    return Feet(*(np.concatenate(column) for column in zip(*found, strict=True)))


def lie_along(paths: Sequence[Path], segments: Sequence[Segment], distance: float) -> list[bool]:
    """Return, for each path, whether all of it is within a distance of the segments."""
    if not paths or not segments:
        return [False] * len(paths)
    arrays, owner = SegmentArrays.of_paths(paths)
    points, which = arrays.divided(np.full(len(arrays.start), 5))
    points = np.append(points, [path[-1].end for path in paths])
    owner = np.append(owner[which], np.arange(len(paths)))
    apart = np.ones(len(points), bool)
    apart[find_feet(points, segments, distance).point] = False
    along: list[bool] = (np.bincount(owner, apart) == 0).tolist()
    return along


def _boxes(arrays: SegmentArrays, margin: float) -> tuple[Shapes, Indices]:
    """Return boxes that cover the segments, and the index of each box's segment.

    A long segment gets several boxes, because a single one would hold very many points.
    """
    counts = np.ceil(np.maximum(arrays.length / (2 * arrays.length.mean()), 1)).astype(np.intp)
    owner, step = expand(counts)
    length = (arrays.length / counts)[owner]
    start, end = (as_xy(arrays.points_at(owner, length * (step + k))) for k in (0, 1))
    pad = (margin + np.abs(arrays.curvature[owner]) * length**2 / 8)[:, None]
    low, high = np.minimum(start, end) - pad, np.maximum(start, end) + pad
    return np.asarray(shapely.box(*low.T, *high.T)), owner


def _nearest_along(arrays: SegmentArrays, which: Indices, points: Points) -> Floats:
    half = arrays.length[which] / 2
    local = (points - arrays.points_at(which, half)) * np.conj(arrays.tangents_at(which, half))
    along: Floats = half + np.clip(along_circle(local, arrays.curvature[which]), -half, half)
    return along
