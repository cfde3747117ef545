"""This module mends overlaps, gaps and near duplicates among lines that do not close."""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from cam_round.drawing.chaining.graph import (
    Chain,
    end_point,
    ends_by_node,
    merged,
    node_of,
    runs,
    split_edges,
)
from cam_round.drawing.entity_log import EntityLog, Reason
from cam_round.drawing.limits import COINCIDENT, FINEST_FEATURE, SEAM
from cam_round.drawing.proximity import close_pairs, find_feet, lie_along, pair_nearest
from cam_round.geometry.groups import group_labels
from cam_round.geometry.path import path_length
from cam_round.geometry.segment import cross
from cam_round.job.read_options import ReadOptions

_PARALLEL = 0.02  # sine of the angle under which a piece runs along another, not into it
_BENT = 1.1  # length over the distance between its ends, above which a line may close on itself
_SHORT_PIECE = 1.0  # mm: a longer bent line may close on itself
_DETOUR = 2.0  # two places are neighbours on a line, not sides of a gap, if it is no longer way


def repaired(edges: list[Chain], options: ReadOptions, log: EntityLog) -> list[Chain]:
    """Repair chains of one segment, and join them into chains that are as long as possible."""
    near = max(min(options.gap, options.tolerance), COINCIDENT)
    if any(len(ends) > 2 for ends in ends_by_node(edges).values()):
        # Two lines that leave a node together have no order there, until they are one.
        edges = split_at_overlaps(edges, range(2 * len(edges)), min(near, SEAM))
    edges = split_at_overlaps(edges, loose_ends(edges), near)
    edges = _joined_across_gaps(edges, options.gap * (1 + 1e-9) + 1e-9, near)
    chains, copy_distance = merged(edges), max(near, min(options.tolerance, FINEST_FEATURE))
    while len(fewer := _without_duplicates(chains, copy_distance, log)) < len(chains):
        chains = merged(fewer)
    return chains


def loose_ends(chains: Sequence[Chain]) -> list[int]:
    """Return the ends that meet no other."""
    return [ends[0] for ends in ends_by_node(chains).values() if len(ends) == 1]


def may_pair(chains: Sequence[Chain], loose: Sequence[int]) -> Callable[[int, int], bool]:
    """Return a test of whether two ends, given as indices into `loose`, may be joined.

    The two ends of one fairly straight line may not, because what lies between them is no gap.
    """
    spans = {}
    for run in runs(chains):
        length = sum(segment.length for end in run for segment in chains[end // 2].path)
        spans[frozenset((run[0], run[-1] ^ 1))] = length

    def allowed(one: int, other: int) -> bool:
        length = spans.get(frozenset((loose[one], loose[other])))
        apart = abs(end_point(chains, loose[one]) - end_point(chains, loose[other]))
        # A short piece between two gaps belongs to its neighbours, however it wiggles.
        return length is None or length > max(_BENT * apart, min(_DETOUR * apart, _SHORT_PIECE))

    return allowed


def split_at_overlaps(edges: list[Chain], ends: Sequence[int], near: float) -> list[Chain]:
    """Split each edge where another ends along it, so that the overlap becomes a duplicate."""
    if not ends:
        return edges
    segments = [edge.path[0] for edge in edges]
    feet = find_feet(np.array([end_point(edges, end) for end in ends]), segments, near)
    cuts: dict[int, list[tuple[float, int]]] = defaultdict(list)
    for point, index, along in zip(*(column.tolist() for column in feet), strict=True):
        end, segment = ends[point], segments[index]
        own = segments[end // 2]
        heading = own.end_tangent if end % 2 else own.tangent
        is_parallel = abs(cross(heading, segment.tangent_at(along))) < _PARALLEL
        if is_parallel and near < along < segment.length - near and own.length > near:
            cuts[index].append((along, node_of(edges, end)))
    same: list[tuple[int, int]] = []
    for index, stops in cuts.items():
        stops.sort()
        cuts[index] = stops[:1]
        for stop in stops[1:]:
            if stop[0] - cuts[index][-1][0] > near:
                cuts[index].append(stop)
            else:
                same.append((stop[1], cuts[index][-1][1]))
    return _relabelled(split_edges(edges, cuts), same)


def _joined_across_gaps(edges: list[Chain], gap: float, near: float) -> list[Chain]:
    """Close the gaps. Loose ends pair off first, and only those left over may join other nodes."""
    loose = loose_ends(edges)
    points = np.array([end_point(edges, end) for end in loose], complex)
    pairs = [(loose[i], loose[j]) for i, j in pair_nearest(points, gap, may_pair(edges, loose))]
    # Four ends at one corner may have paired off wrongly, so such pairs become one node.
    corners = [
        one
        for one, other in pairs
        if min(edges[end // 2].path[0].length for end in (one, other)) > 8 * near
    ]
    points = np.array([end_point(edges, end) for end in corners], complex)
    pairs += [(corners[i], corners[j]) for i, j in close_pairs(points, points, near) if i < j]
    edges = _relabelled(
        edges, [(node_of(edges, one), node_of(edges, other)) for one, other in pairs]
    )
    return _relabelled(edges, list(_attachments(edges, gap)))


def _attachments(edges: list[Chain], gap: float) -> Iterator[tuple[int, int]]:
    """Pair each loose end with the nearest node within the gap, other than one just behind it."""
    ends, loose = ends_by_node(edges), loose_ends(edges)
    nodes = list(ends)
    tips = np.array([end_point(edges, end) for end in loose], complex)
    places = np.array([end_point(edges, ends[node][0]) for node in nodes], complex)
    ways: dict[int, dict[int, float]] = {}
    attached = set()
    for tip, target in close_pairs(tips, places, gap):
        node = node_of(edges, loose[tip])
        if node in attached or node == nodes[target]:
            continue
        if node not in ways:
            ways[node] = _distances_from(node, edges, ends, _DETOUR * gap)
        if ways[node].get(nodes[target], np.inf) > _DETOUR * gap:
            attached.add(node)
            yield node, nodes[target]


def _distances_from(
    start: int, edges: list[Chain], ends: dict[int, list[int]], limit: float
) -> dict[int, float]:
    """Return the distance along the lines from `start` to each node within a limit."""
    ways, waiting = {start: 0.0}, [start]
    for node in waiting:
        for end in ends[node]:
            way, other = ways[node] + edges[end // 2].path[0].length, node_of(edges, end ^ 1)
            if way <= limit and other not in ways:
                ways[other] = way
                waiting.append(other)
    return ways


def _relabelled(edges: list[Chain], same: Sequence[tuple[int, int]]) -> list[Chain]:
    if not same:
        return edges
    label = group_labels(1 + max(max(edge.tail, edge.head) for edge in edges), same)
    return [
        Chain(edge.path, label[edge.tail], label[edge.head], edge.sources, edge.copies)
        for edge in edges
    ]


def _without_duplicates(chains: list[Chain], distance: float, log: EntityLog) -> list[Chain]:
    """Keep only the best fitting of the chains that run together between the same nodes."""
    between: dict[frozenset[int], list[int]] = defaultdict(list)
    for index, chain in enumerate(chains):
        between[frozenset((chain.tail, chain.head))].append(index)
    ends, kept = ends_by_node(chains), []
    for nodes, rivals in between.items():
        if len(rivals) > 1 and len(nodes) > 1:
            rivals.sort(key=functools.partial(_misfit, chains, ends, set(rivals)))
        group = [chains[index] for index in rivals]
        while group:
            best, *others = group
            group = []
            doubles = lie_along([other.path for other in others], best.path, distance)
            for other, is_double in zip(others, doubles, strict=True):
                if is_double and path_length(other.path) > path_length(best.path) / 2:
                    best = best._replace(copies=best.copies + other.copies)
                    log.skip(other.sources, Reason.DUPLICATE)
                else:
                    group.append(other)
            kept.append(best)
    return kept


def _misfit(
    chains: list[Chain], ends: dict[int, list[int]], rivals: set[int], index: int
) -> tuple[float, int]:
    """Return a chain's sort key: the gaps to its neighbours, then its number of segments."""
    total = 0.0
    for end in (2 * index, 2 * index + 1):
        onward = [other for other in ends[node_of(chains, end)] if other // 2 not in rivals]
        apart = (abs(end_point(chains, other) - end_point(chains, end)) for other in onward)
        total += min(apart, default=0.0)
    return round(total, 7), len(chains[index].path)
