"""Places are visited nearest first, using a k-d tree, and that tour is then shortened."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from cam_round.geometry.arrays import Indices, Points

_LEAF = 12  # points in a node that is searched one by one
_WINDOW = 1000  # places either side in the tour with which a step is compared
_LEAST_TRIES = 3000  # a small tour is improved until no more is gained; a large one in linear time
_LEAST_GAIN = 1e-6  # mm

EntryPoint = tuple[complex, int]  # where the tool may go in, and the place that it belongs to


def short_tour(entries: Sequence[Sequence[complex]], start: complex) -> list[int]:
    """Return the index of every place once, in an order with little travel from a start."""
    if len(entries) < 2:
        return list(range(len(entries)))
    points, places = zip(*nearest_first(entries, start), strict=True)
    order = _improved(np.array([start, *points])) if len(places) > 2 else range(len(places) + 1)
    return [places[index - 1] for index in order[1:]]


def nearest_first(entries: Sequence[Sequence[complex]], start: complex) -> Iterator[EntryPoint]:
    """Yield every place once, with its entry point that is nearest to the one before."""
    root = _Node([(entry, place) for place, points in enumerate(entries) for entry in points])
    visited = [False] * len(entries)
    for _ in entries:
        _, place = root.nearest(start, visited, (math.inf, -1))
        visited[place] = True
        start = min(entries[place], key=lambda entry: abs(entry - start))
        yield start, place


def _improved(points: Points) -> Indices:
    """Return an open tour from the first point, with long steps mended by 2-opt and Or-opt."""
    order, tries = np.arange(len(points)), max(_LEAST_TRIES, len(points) // 10)
    gained = True
    while gained and tries > 0:
        gained = False
        longest = order[1:][np.argsort(-np.abs(np.diff(points[order])), kind="stable")]
        for point in longest[:tries].tolist():
            at = int((order == point).argmax())
            low, high = max(at - _WINDOW, 0), at + _WINDOW
            window = order[low:high]
            gained |= _mend_step(window, points[window], at - low, high >= len(order))
        tries -= len(longest)
    return order


def _mend_step(order: Indices, points: Points, at: int, open_end: bool) -> bool:
    """Shorten the tour in place round the step into position `at`, and return whether it could."""
    before, here, steps = points[at - 1], points[at], np.abs(np.diff(points))
    to_before, to_here = np.abs(points - before), np.abs(points - here)
    # Reversing the stretch between this step and the step from each position; or all after it.
    swaps = steps[at - 1] + steps - to_before[:-1] - to_here[1:]
    swaps = np.append(swaps, steps[at - 1] - to_before[-1] if open_end else 0.0)
    swaps[at - 1] = 0.0
    # Moving the place at this position into the step from each position.
    moves = np.zeros(len(steps))
    if at < len(steps) or open_end:
        saved = steps[at - 1] + (steps[at] - to_before[at + 1] if at < len(steps) else 0.0)
        moves = saved + steps - to_here[:-1] - to_here[1:]
        moves[at - 1 : at + 1] = 0.0
    swap, move = int(swaps.round(6).argmax()), int(moves.round(6).argmax())
    if max(swaps[swap], moves[move]) < _LEAST_GAIN:
        return False
    if swaps[swap] >= moves[move] - _LEAST_GAIN and swaps[swap] >= _LEAST_GAIN:
        first, stop = sorted((at, swap + 1))
        order[first:stop] = order[first:stop][::-1].copy()
    else:
        first, stop, shift = (at, move + 1, -1) if move > at else (move + 1, at + 1, 1)
        order[first:stop] = np.roll(order[first:stop], shift)
    return True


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
