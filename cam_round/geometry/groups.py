"""Items numbered from 0 that are linked to one another: their groups, and their depths."""

from __future__ import annotations

from collections.abc import Iterable, Sequence


def group_labels(count: int, pairs: Iterable[Sequence[int]]) -> list[int]:
    """For each of `count` items, the least item that pairs connect it to: a union-find."""
    leader = list(range(count))

    def root(item: int) -> int:
        while leader[item] != item:
            leader[item] = leader[leader[item]]
            item = leader[item]
        return item

    for one, other in pairs:
        low, high = sorted((root(one), root(other)))
        leader[high] = low
    return [root(item) for item in range(count)]


def nesting_depth(parents: Sequence[int | None], item: int) -> int:
    """How many items lie round one, given the one next round each. A cycle ends the count."""
    depth = 0
    while (parent := parents[item]) is not None and depth < len(parents):
        item, depth = parent, depth + 1
    return depth
