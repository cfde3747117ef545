"""Ridding a lap of the short moves that the foot and the top of a tab cut off its segments."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from cam_round.geometry.arrays import Floats
from cam_round.geometry.path import Path
from cam_round.toolpath.model import Move
from cam_round.toolpath.walls.long_moves import MoveLimits, ShortMoveError, with_long_moves

_SAME_SLOPE = 0.02
_MOST_DIP = 0.005  # mm by which a joined stretch may pass lower than its moves did


def long_stretches(moves: Sequence[Move], limits: MoveLimits) -> list[tuple[list[Move], Path]]:
    """Return runs of moves that can be cut at one slope, each with a path of long segments.

    A run that is too short for that is joined to a neighbour, unless that would cut into a tab.
    Raises ShortMoveError if it can be joined to neither.
    """
    stretches, paths = list(_even_stretches(moves)), list[Path]()
    while (index := len(paths)) < len(stretches):
        try:
            path = tuple(move.segment for move in stretches[index])
            paths.append(with_long_moves(path, limits, closed=False))
        except ShortMoveError:
            options = [
                (errors.max(), first)
                for first in range(max(index - 1, 0), min(index + 1, len(stretches) - 1))
                if "lead" not in (stretches[first][0].kind, stretches[first + 1][0].kind)
                and (errors := _rises(stretches[first] + stretches[first + 1])).min() > -_MOST_DIP
            ]
            if not options:
                raise
            first = min(options)[1]
            stretches[first : first + 2] = [stretches[first] + stretches[first + 1]]
            del paths[first:]
    return list(zip(stretches, paths, strict=True))


def _rises(moves: Sequence[Move]) -> Floats:
    """Return how much higher one even slope would pass than the end of each move."""
    along = np.cumsum([move.segment.length for move in moves])
    even = np.interp(along, (0, along[-1]), (moves[0].start_z, moves[-1].end_z))
    rises: Floats = even - [move.end_z for move in moves]
    return rises


def _even_stretches(moves: Sequence[Move]) -> Iterator[list[Move]]:
    """Yield the runs of moves that have one slope, and are all leads or all on the wall."""
    stretch = [moves[0]]
    for before, move in itertools.pairwise(moves):
        slopes = [(x.end_z - x.start_z) / x.segment.length for x in (stretch[0], move)]
        is_even = abs(slopes[0] - slopes[1]) <= _SAME_SLOPE * abs(slopes[0]) + 1e-9
        if not is_even or "lead" in (before.kind, move.kind):
            yield stretch
            stretch = []
        stretch.append(move)
    yield stretch
