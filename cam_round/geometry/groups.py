"""Connected groups and nesting depths of items that are numbered from 0."""

from __future__ import annotations

from collections.abc import Iterable, Sequence


def group_labels(count: int, pairs: Iterable[Sequence[int]]) -> list[int]:
    """Label each of `count` items with the lowest item that the pairs connect it to."""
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
    """Return how many items enclose an item, where `parents` gives the one directly round each.

    If the parents form a cycle, the count stops at the number of items.
    """
    depth = 0
    while (parent := parents[item]) is not None and depth < len(parents):
        item, depth = parent, depth + 1
    return depth
