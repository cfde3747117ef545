"""Nearest neighbour first, in n log n: a k-d tree that sheds what has been visited."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence

_LEAF = 12  # points in a node that is searched one by one

Door = tuple[complex, int]  # a way in, and the place that it belongs to


def nearest_first(
    doors: Sequence[Sequence[complex]], position: Callable[[], complex]
) -> Iterator[int]:
    """The index of every place once, each the nearest to where the last one left the tool."""
    if len(doors) < 2:
        yield from range(len(doors))
        return
    root = _Node([(door, place) for place, each in enumerate(doors) for door in each])
    visited = [False] * len(doors)
    for _ in doors:
        _, place = root.nearest(position(), visited, (math.inf, -1))
        visited[place] = True
        yield place


class _Node:
    __slots__ = ("box", "doors", "halves")

    def __init__(self, doors: list[Door]) -> None:
        xs, ys = [door.real for door, _ in doors], [door.imag for door, _ in doors]
        self.box = left, bottom, right, top = min(xs), min(ys), max(xs), max(ys)
        self.doors = doors
        self.halves: list[_Node] = []
        if len(doors) > _LEAF:
            along = xs if right - left > top - bottom else ys
            ordered = [doors[i] for i in sorted(range(len(doors)), key=along.__getitem__)]
            half = len(doors) // 2
            self.doors, self.halves = [], [_Node(ordered[:half]), _Node(ordered[half:])]

    def nearest(
        self, point: complex, visited: list[bool], best: tuple[float, int]
    ) -> tuple[float, int]:
        if not self.halves:
            self.doors = [door for door in self.doors if not visited[door[1]]]
            return min([best, *[(abs(door - point), place) for door, place in self.doors]])
        near, far = self.halves
        to_near, to_far = near.distance_to(point), far.distance_to(point)
        if to_far < to_near:
            near, far, to_near, to_far = far, near, to_far, to_near
        if to_near < best[0]:
            best = near.nearest(point, visited, best)
        if to_far < best[0]:
            best = far.nearest(point, visited, best)
        for spent, other in ((near, far), (far, near)):
            if not spent.halves and not spent.doors:
                self.box, self.doors, self.halves = other.box, other.doors, other.halves
                break
        return best

    def distance_to(self, point: complex) -> float:
        left, bottom, right, top = self.box
        x, y = point.real, point.imag
        return math.hypot(
            left - x if x < left else x - right if x > right else 0.0,
            bottom - y if y < bottom else y - top if y > top else 0.0,
        )
