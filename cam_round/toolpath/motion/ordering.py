"""Nearest neighbour first, in n log n: a k-d tree that sheds what has been visited."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence

_LEAF = 12  # points in a node that is searched one by one

EntryPoint = tuple[complex, int]  # where the tool may go in, and the place that it belongs to


def nearest_first(
    entries: Sequence[Sequence[complex]], position: Callable[[], complex]
) -> Iterator[int]:
    """The index of every place once, each the nearest to where the last one left the tool."""
    if len(entries) < 2:
        yield from range(len(entries))
        return
    root = _Node([(entry, place) for place, each in enumerate(entries) for entry in each])
    visited = [False] * len(entries)
    for _ in entries:
        _, place = root.nearest(position(), visited, (math.inf, -1))
        visited[place] = True
        yield place


class _Node:
    __slots__ = ("box", "entries", "halves")

    def __init__(self, entries: list[EntryPoint]) -> None:
        xs, ys = [entry.real for entry, _ in entries], [entry.imag for entry, _ in entries]
        self.box = left, bottom, right, top = min(xs), min(ys), max(xs), max(ys)
        self.entries = entries
        self.halves: list[_Node] = []
        if len(entries) > _LEAF:
            along = xs if right - left > top - bottom else ys
            ordered = [entries[i] for i in sorted(range(len(entries)), key=along.__getitem__)]
            half = len(entries) // 2
            self.entries, self.halves = [], [_Node(ordered[:half]), _Node(ordered[half:])]

    def nearest(
        self, point: complex, visited: list[bool], best: tuple[float, int]
    ) -> tuple[float, int]:
        if not self.halves:
            self.entries = [entry for entry in self.entries if not visited[entry[1]]]
            return min([best, *[(abs(entry - point), place) for entry, place in self.entries]])
        near, far = self.halves
        to_near, to_far = near.distance_to(point), far.distance_to(point)
        if to_far < to_near:
            near, far, to_near, to_far = far, near, to_far, to_near
        if to_near < best[0]:
            best = near.nearest(point, visited, best)
        if to_far < best[0]:
            best = far.nearest(point, visited, best)
        for spent, other in ((near, far), (far, near)):
            if not spent.halves and not spent.entries:
                self.box, self.entries, self.halves = other.box, other.entries, other.halves
                break
        return best

    def distance_to(self, point: complex) -> float:
        left, bottom, right, top = self.box
        x, y = point.real, point.imag
        return math.hypot(
            left - x if x < left else x - right if x > right else 0.0,
            bottom - y if y < bottom else y - top if y > top else 0.0,
        )
