"""This module removes edges that were meant to be shared, but lie a little apart or overlap.

Left alone they bound a sliver, which the tool would go round as if it were a wall.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from cam_round.drawing.chaining.graph import Chain, split_edges
from cam_round.drawing.proximity import close_pairs, find_feet
from cam_round.geometry.groups import group_labels
from cam_round.geometry.segment import dot

SliverWidth = Callable[[Chain, Chain], float]  # of the widest sliver between two edges; 0 for none
Pair = tuple[int, int]

_OPPOSITE = -0.9  # cosine of the angle from which two directions run against each other
_LONG_SIDE = 1.0  # mm: the chords of curves that only graze each other lie together for less


def without_slivers(
    edges: list[Chain], width: SliverWidth, widest: float
) -> tuple[list[Chain], list[Chain]]:
    """Return the edges that bound no sliver, and one side of each with the sources of both sides.

    Edges have one segment each. Those that are kept do not move, so a gap stays at each node that a
    sliver ended on. No `width` may be over `widest`.
    """
    if not edges:
        return edges, []
    pieces = _split_opposite_ends(edges, width, widest)
    pairs = _without_grazes(pieces, _without_rings(pieces, _facing_pairs(pieces, width, widest)))
    if not pairs:
        return edges, []
    node, gone = _joined_nodes(pieces, pairs), set(itertools.chain(*pairs))
    kept = [
        edge._replace(tail=node[edge.tail], head=node[edge.head])
        for index, edge in enumerate(pieces)
        if index not in gone
    ]
    sides = [pieces[i]._replace(sources=pieces[i].sources + pieces[j].sources) for i, j in pairs]
    return [
        edge for edge in kept if edge.tail != edge.head or edge.path[0].length > 4 * widest
    ], sides


def _split_opposite_ends(edges: list[Chain], width: SliverWidth, widest: float) -> list[Chain]:
    """Split each edge opposite the ends of any other edge that runs back along it."""
    segments = [edge.path[0] for edge in edges]
    tips = [point for segment in segments for point in segment[:2]]
    feet = find_feet(np.array(tips), segments, widest)
    stops: dict[int, list[tuple[float, float]]] = defaultdict(list)
    for end, index, along in zip(*(column.tolist() for column in feet), strict=True):
        near, own, other = width(edges[end // 2], edges[index]), segments[end // 2], segments[index]
        if not near or not 0 < along < other.length:
            continue
        heading = own.end_tangent if end % 2 else own.tangent
        apart = abs(other.point_at(along) - tips[end])
        is_at_end = min(abs(tips[end] - other.start), abs(tips[end] - other.end)) <= near
        if apart <= near and not is_at_end and dot(heading, other.tangent_at(along)) < _OPPOSITE:
            stops[index].append((along, near))
    fresh = itertools.count(1 + max(max(edge.tail, edge.head) for edge in edges))
    cuts: dict[int, list[tuple[float, int]]] = defaultdict(list)
    for index in sorted(stops):
        for along, near in sorted(stops[index]):
            if not cuts[index] or along - cuts[index][-1][0] > near / 100:
                cuts[index].append((along, next(fresh)))
    return split_edges(edges, cuts)


def _facing_pairs(edges: Sequence[Chain], width: SliverWidth, widest: float) -> list[Pair]:
    """Return the pairs of edges that run against each other from end to end, nearest first."""
    segments = [edge.path[0] for edge in edges]
    middles = np.array([segment.midpoint for segment in segments])
    pairs: list[Pair] = []
    taken: set[int] = set()
    for i, j in close_pairs(middles, middles, widest):
        if i >= j or i in taken or j in taken:
            continue
        one, other = segments[i], segments[j]
        gaps = one.start - other.end, one.end - other.start, middles[i] - middles[j]
        is_near = max(map(abs, gaps)) <= width(edges[i], edges[j])
        if is_near and dot(one.tangent, other.end_tangent) < _OPPOSITE:
            pairs.append((i, j))
            taken.update((i, j))
    return pairs


def _joined_nodes(edges: Sequence[Chain], pairs: Sequence[Pair]) -> list[int]:
    """Renumber the nodes, so that those which face each other across a sliver share a number."""
    facing = (
        nodes
        for i, j in pairs
        for nodes in ((edges[i].tail, edges[j].head), (edges[i].head, edges[j].tail))
    )
    return group_labels(1 + max(max(edge.tail, edge.head) for edge in edges), facing)


def _without_grazes(edges: Sequence[Chain], pairs: list[Pair]) -> list[Pair]:
    """Drop the pairs where curves only touch, and so draw apart smoothly at the sliver's ends."""
    node, paired = _joined_nodes(edges, pairs), set(itertools.chain(*pairs))
    run = group_labels(len(node), ((node[edges[i].tail], node[edges[i].head]) for i, _ in pairs))
    arriving, departing = defaultdict(list), defaultdict(list)
    for index, edge in enumerate(edges):
        if index not in paired and node[edge.tail] != node[edge.head]:
            arriving[node[edge.head]].append(edge.path[0].end_tangent)
            departing[node[edge.tail]].append(edge.path[0].tangent)

    shared: set[int] = set()
    grazing: set[int] = set()
    for edge in (edges[i] for i, _ in pairs):
        if edge.path[0].length > _LONG_SIDE:
            shared.add(run[node[edge.tail]])
        for end in (node[edge.tail], node[edge.head]):
            for turn in itertools.product(arriving[end], departing[end]):
                (shared if dot(*turn) > _OPPOSITE else grazing).add(run[end])
    grazing -= shared
    return [(i, j) for i, j in pairs if run[node[edges[i].tail]] not in grazing]


def _without_rings(edges: Sequence[Chain], pairs: list[Pair]) -> list[Pair]:
    """Drop the pairs that go all the way round a loop.

    Copies of loops are gone by now, so such a sliver is a thin wall that was meant.
    """
    paired = set(itertools.chain(*pairs))
    stays = {edge.sources for index, edge in enumerate(edges) if index not in paired}
    tails = {(edge.sources, edge.tail) for edge in edges}
    stays.update(edge.sources for edge in edges if (edge.sources, edge.head) not in tails)
    return [pair for pair in pairs if all(edges[index].sources in stays for index in pair)]
