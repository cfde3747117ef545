"""Replacing the many points of the medial axis with a few lines and arcs."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cam_round.carving.medial_axis import Branch
from cam_round.geometry.arrays import Floats, Indices, Points, along_circle, expand
from cam_round.geometry.path import Path, reversed_path
from cam_round.geometry.segment import Segment

_FIRST_TRY = 16  # points for a segment to span
_SMALLEST_RADIUS = 0.2  # mm. A tighter arc prints badly and saves little.
_LARGEST_RADIUS = 2000.0  # mm. Some controls refuse a flatter arc.
_MOST_HALF_SWEEP = 1.2  # radians


class Groove(NamedTuple):
    """A path along which a value changes evenly from each end of a segment to the next."""

    path: Path
    clearances: tuple[float, ...]  # from the outline, at the start and at each segment's end

    def reversed(self) -> Groove:
        """Return the same groove, run the other way."""
        return Groove(reversed_path(self.path), self.clearances[::-1])


def fit_branches(branches: Sequence[Branch], error: float) -> list[Groove]:
    """Return a groove for each branch. Their circles differ by at most `error` on any side.

    Each segment is made as long as a search by doubling and halving finds that it can be. The
    searches of all branches advance together, so that the work is done on large arrays.
    """
    if not branches:
        return []
    points = np.concatenate([branch.points for branch in branches])
    radii = np.concatenate([branch.clearances for branch in branches])
    travelled = np.append(0, np.cumsum(np.abs(np.diff(points))))
    sizes = np.array([len(branch.points) for branch in branches])
    last = np.cumsum(sizes) - 1
    start = last - sizes + 1
    knots = [[(first, 0.0)] for first in start.tolist()]
    good, bad, bulge = start + 1, last + 1, np.zeros(len(sizes))
    while len(active := np.flatnonzero(start < last)):
        trying = active[bad[active] - good[active] > 1]
        first, low, high = start[trying], good[trying], bad[trying]
        doubled = np.minimum(first + np.maximum(2 * (low - first), _FIRST_TRY), last[trying])
        end = np.where(high > last[trying], doubled, (low + high) // 2)
        found = _bulges(points, radii, travelled, first, end, error)
        fits = ~np.isnan(found)
        good[trying[fits]], bulge[trying[fits]] = end[fits], found[fits]
        bad[trying[~fits]] = end[~fits]
        done = active[bad[active] - good[active] <= 1]
        for branch in done.tolist():
            knots[branch].append((int(good[branch]), float(bulge[branch])))
        start[done] = good[done]
        good[done], bad[done], bulge[done] = start[done] + 1, last[done] + 1, 0.0
    return [_groove(points, radii, own) for own in knots]


def _groove(points: Points, radii: Floats, knots: list[tuple[int, float]]) -> Groove:
    knots = knots * 2 if len(knots) == 1 else knots
    path = tuple(
        Segment.from_bulge(complex(points[start]), complex(points[end]), bulge)
        for (start, _), (end, bulge) in itertools.pairwise(knots)
    )
    return Groove(path, tuple(float(radii[knot]) for knot, _ in knots))


def _bulges(
    points: Points, radii: Floats, travelled: Floats, first: Indices, last: Indices, error: float
) -> Floats:
    """Return the bulge of a segment that fits each span of points: 0 for a line, NaN for none."""
    if not len(first):
        return np.zeros(0)
    middle = np.searchsorted(travelled, (travelled[first] + travelled[last]) / 2)
    middle = np.clip(middle, first + 1, last - 1)
    turn = np.angle((points[last] - points[middle]) * (points[middle] - points[first]).conj())
    chord, sine = np.abs(points[last] - points[first]), 2 * np.abs(np.sin(turn))
    usable = (chord > _SMALLEST_RADIUS * sine) & (chord < _LARGEST_RADIUS * sine)
    turn = np.where(usable & (np.abs(turn) < _MOST_HALF_SWEEP), turn, 0.0)
    half_sweeps = np.append(np.zeros(len(turn)), turn)
    errors = _errors(points, radii, np.tile(first, 2), np.tile(last, 2), half_sweeps)
    line_fits, arc_fits = (errors <= error).reshape(2, -1)
    return np.where(line_fits, 0.0, np.where(arc_fits, np.tan(turn / 2), np.nan))


def _errors(
    points: Points, radii: Floats, first: Indices, last: Indices, half_sweep: Floats
) -> Floats:
    """Return how far the circles of each span stand out of those of one segment, or within them."""
    chord = points[last] - points[first]
    length = np.maximum(np.abs(chord), 1e-12) / np.sinc(half_sweep / np.pi)
    counts = last - first + 1
    span, step = expand(counts)
    index = first[span] + step
    bend = (2 * half_sweep / length)[span]
    unturn = np.exp(1j * (half_sweep - np.angle(chord)))
    local = (points[index] - points[first][span]) * unturn[span]
    along = np.clip(along_circle(local, bend), 0, length[span])
    half = bend * along / 2
    aside = np.abs(local - along * np.sinc(half / np.pi) * np.exp(1j * half))
    even = radii[first][span] + ((radii[last] - radii[first]) / length)[span] * along
    # An arc also bows away from the straight edge between two points.
    gap = np.abs(np.diff(along, prepend=0)) * (step > 0)
    bow = np.abs(bend) * np.maximum(gap, np.roll(gap, -1)) ** 2 / 8
    worst: Floats = np.maximum.reduceat(
        aside + np.abs(radii[index] - even) + bow, np.cumsum(counts) - counts
    )
    return worst
