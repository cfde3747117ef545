"""This module removes seams: stretches where two outlines run together, so neither is a wall."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from cam_round.drawing.chaining.graph import (
    Chain,
    closed_walks,
    edges_of,
    ends_by_node,
    fans,
    simple_loops,
    split_edges,
)
from cam_round.drawing.chaining.snap_ends import clean_loop
from cam_round.drawing.limits import SEAM
from cam_round.drawing.model import DrawnPath
from cam_round.drawing.proximity import find_feet
from cam_round.drawing.regions.slivers import without_slivers
from cam_round.geometry.groups import group_labels
from cam_round.geometry.path import Path, signed_area
from cam_round.geometry.tidy import tidy_loop

_SMOOTH = 1e-4  # radians


def without_seams(
    loops: Sequence[DrawnPath], tolerance: float, near: Callable[[int, int], float], widest: float
) -> tuple[list[DrawnPath], list[DrawnPath]]:
    """Return the region's boundary without seams, and the seams between different loops.

    The loops must keep the region on their left, so the two sides of a seam run opposite ways.
    `near` tells how far apart two loops, or one, may draw a seam, which is at most `widest`. Two
    outer loops stay separate unless they also share a stretch exactly, since each can be cut as
    drawn.
    """
    numbered = [DrawnPath(loop.path, (index,)) for index, loop in enumerate(loops)]
    edges, seams = _cancelled(split_at_vertices(edges_of(numbered, SEAM)))
    group = group_labels(len(loops), ((seam.sources[0], seam.sources[1]) for seam in seams))
    is_outer = [signed_area(loop.path) > 0 for loop in loops]

    def width(edge: Chain, facing: Chain) -> float:
        one, other = edge.sources[0], facing.sources[0]
        stay_two = is_outer[one] and is_outer[other] and group[one] != group[other]
        return 0.0 if stay_two else near(one, other)

    edges, slivers = without_slivers(edges, width, widest)
    seams += slivers

    def restored(path: Path, numbers: tuple[int, ...]) -> DrawnPath:
        return DrawnPath(
            path, tuple(source for index in numbers for source in loops[index].sources)
        )

    boundary = [restored(*loop) for loop in traced(_parted_at_tangents(edges), tolerance)]
    return boundary, [
        restored(seam.path, seam.sources) for seam in seams if seam.sources[0] != seam.sources[1]
    ]


def traced(edges: Sequence[Chain], tolerance: float) -> list[DrawnPath]:
    """Join edges that have a region on their left into one loop round each piece or hole."""
    onward = dict(pair for fan in fans(edges) for pair in _tightest_turns(fan))
    chains = (loop for walk in closed_walks(edges, onward) for loop in simple_loops(edges, walk))
    loops = (
        DrawnPath(tidy_loop(clean_loop(chain.path, tolerance)), chain.sources) for chain in chains
    )
    return [loop for loop in loops if loop.path]


def split_at_vertices(edges: list[Chain]) -> list[Chain]:
    """Split chains of one segment wherever one passes through the end of another."""
    if not edges:
        return edges
    places = {edge.tail: edge.path[0].start for edge in edges}
    nodes = list(places)
    feet = find_feet(np.array(list(places.values())), [edge.path[0] for edge in edges], SEAM)
    cuts: dict[int, list[tuple[float, int]]] = defaultdict(list)
    for point, index, along in zip(*(column.tolist() for column in feet), strict=True):
        edge = edges[index]
        if nodes[point] not in (edge.tail, edge.head) and 0 < along < edge.path[0].length:
            cuts[index].append((along, nodes[point]))
    return split_edges(edges, cuts)


def _cancelled(edges: list[Chain]) -> tuple[list[Chain], list[Chain]]:
    """Cancel the pairs of edges that take the same course in opposite directions.

    Return the other edges, and one edge of each pair with the sources of both.
    """
    waiting: dict[tuple[int, int], list[Chain]] = defaultdict(list)
    seams = []
    for edge in edges:
        opposite = waiting.get((edge.head, edge.tail), [])
        for twin in opposite:
            if abs(twin.path[0].midpoint - edge.path[0].midpoint) <= 2 * SEAM:
                opposite.remove(twin)
                seams.append(edge._replace(sources=edge.sources + twin.sources))
                break
        else:
            waiting[edge.tail, edge.head].append(edge)
    return [edge for group in waiting.values() for edge in group], seams


def _parted_at_tangents(edges: list[Chain]) -> list[Chain]:
    """Give curves that graze each other separate nodes, so a vertex there does not join them."""
    fresh = itertools.count(-1, -1)
    for ends in ends_by_node(edges).values():
        arriving = [end // 2 for end in ends if end % 2]
        departing = [end // 2 for end in ends if not end % 2]
        if len(arriving) != 2:
            continue
        for onward in (departing, departing[::-1]):
            pairs = list(zip(arriving, onward, strict=True))
            if all(
                edges[one].sources == edges[other].sources
                and abs(edges[one].path[0].end_tangent - edges[other].path[0].tangent) < _SMOOTH
                for one, other in pairs
            ):
                (one, other), node = pairs[0], next(fresh)
                edges[one] = edges[one]._replace(head=node)
                edges[other] = edges[other]._replace(tail=node)
                break
    return edges


def _tightest_turns(fan: list[int]) -> list[tuple[int, int]]:
    """Pair each arriving end with the next departing end clockwise, as brackets are matched."""
    pairs, arrived, spare = [], [], []
    for end in reversed(fan):
        if end % 2:
            arrived.append(end)
        elif arrived:
            pairs.append((arrived.pop(), end))
        else:
            spare.append(end)
    return [*pairs, *zip(reversed(arrived), spare, strict=True)]
