"""Joining the branches of the medial axis into few passes, with little of it cut twice."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence

from cam_round.carving.fitting import Groove
from cam_round.geometry.groups import group_labels
from cam_round.geometry.path import path_length

_MOST_PARTNERS = 16  # that are tried for each place where a run would end

_Links = dict[int, list[tuple[int, int]]]  # for each fork or end: a groove, and its other end


def routes(grooves: Sequence[Groove], longest_return: float) -> list[Groove]:
    """Return unbroken runs that cover all grooves. Each starts at its shallower end.

    A run must end wherever an odd number of grooves meet. Where two such places are less than
    `longest_return` apart along the grooves, going over that stretch again saves a lift.
    """
    numbers: dict[complex, int] = {}
    ends = [
        [numbers.setdefault(point, len(numbers)) for point in (path[0].start, path[-1].end)]
        for path, _ in grooves
    ]
    links: _Links = defaultdict(list)
    for index, (one, other) in enumerate(ends):
        links[one].append((index, other))
        links[other].append((index, one))
    lengths = [path_length(groove.path) for groove in grooves]
    groups = group_labels(len(numbers), ends)
    twice = _worth_repeating(links, lengths, groups, longest_return)
    used = [*range(len(grooves)), *sorted(twice)]
    runs = []
    for trail in _trails([ends[index] for index in used], groups):
        parts = [
            grooves[used[edge]] if forward else grooves[used[edge]].reversed()
            for edge, forward in trail
        ]
        run = Groove(
            tuple(segment for part in parts for segment in part.path),
            (parts[0].clearances[0], *(value for part in parts for value in part.clearances[1:])),
        )
        runs.append(run if run.clearances[0] <= run.clearances[-1] else run.reversed())
    return runs


def _worth_repeating(
    links: _Links, lengths: Sequence[float], groups: Sequence[int], longest: float
) -> set[int]:
    """Return the grooves to cut twice, by pairing the nearest places where a run would end."""
    odd = {node for node, around in links.items() if len(around) % 2}
    left = [0] * len(groups)
    for node in odd:
        left[groups[node]] += 1
    # An end of the axis has no other partner than its fork, so ends choose first.
    pairs = sorted(
        (len(links[node]) > 1, distance, node, other, way)
        for node in odd
        for distance, other, way in _within(links, lengths, node, longest)
        if other in odd and other != node
    )
    twice: set[int] = set()
    for _, _, node, other, way in pairs:
        if node in odd and other in odd and left[groups[node]] > 2:
            odd -= {node, other}
            left[groups[node]] -= 2
            twice ^= set(way)
    return twice


def _within(
    links: _Links, lengths: Sequence[float], start: int, longest: float
) -> Iterator[tuple[float, int, tuple[int, ...]]]:
    """Yield the distance and the way to the nearest few forks and ends, up to a distance."""
    queue: list[tuple[float, int, tuple[int, ...]]] = [(0.0, start, ())]
    seen: set[int] = set()
    while queue and len(seen) < _MOST_PARTNERS:
        distance, node, way = heapq.heappop(queue)
        if node not in seen:
            seen.add(node)
            yield distance, node, way
            for groove, other in links[node]:
                if distance + lengths[groove] <= longest:
                    heapq.heappush(queue, (distance + lengths[groove], other, (*way, groove)))


def _trails(
    ends: Sequence[Sequence[int]], groups: Sequence[int]
) -> Iterator[list[tuple[int, bool]]]:
    """Yield the fewest trails that take each edge once, as edges and whether each runs forward.

    An extra node is joined to each node of odd degree. A circuit through all edges then exists
    (Hierholzer's method), and it falls into trails where it visits that node.
    """
    extra = len(groups)
    around: list[list[tuple[int, int, bool]]] = [[] for _ in range(extra + 1)]
    for edge, (one, other) in enumerate(ends):
        around[one].append((edge, other, True))
        around[other].append((edge, one, False))
    for node in range(extra):
        if len(around[node]) % 2:
            around[node].append((-1 - node, extra, True))
            around[extra].append((-1 - node, node, True))
    taken: set[int] = set()
    for first in (extra, *range(extra)):
        stack, trail = [(-1, first, True)], list[tuple[int, bool]]()
        while stack:
            if ways := around[stack[-1][1]]:
                if (way := ways.pop())[0] not in taken:
                    taken.add(way[0])
                    stack.append(way)
                continue
            edge, _, forward = stack.pop()
            if edge >= 0:
                trail.append((edge, not forward))
            elif trail:
                yield trail
                trail = []
