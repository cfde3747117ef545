"""Telling the samples of a curve from long lines and true corners."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from cam_round.geometry.arrays import Flags, Floats, Indices, Points, SegmentArrays
from cam_round.geometry.path import Loop
from cam_round.geometry.segment import Segment
from cam_round.geometry.tolerances import EQUALLY_FAR, SAME_POINT

FEWEST_EDGES = 4  # fewer can hardly be told from a chamfer

# None of the thresholds is round, so that no regular drawing lands on one.
_CORNER = math.radians(31.3)  # a sharper turn is a corner; a 12-gon's is not
_FAINT_CORNER = math.radians(0.93)  # so is one above this that stands out from its neighbours
_STANDS_OUT = 3.3  # times its neighbours, for a turn or a length
_NEIGHBOURS = 3  # on each side
_NOISE_REACH = 17.3  # tolerances: over this length, noise under the tolerance turns by under 13°
_NEVER_LONG = 53.0  # tolerances: rounded coordinates make straight stretches up to about this


class Run(NamedTuple):
    """A run is a row of consecutive short lines with no corner between them."""

    loop: int
    edges: Indices
    points: Points  # one more than the edges
    closed: bool
    leaving: complex = 0j  # the direction in which it must start; 0 where that is free
    arriving: complex = 0j
    anchors: tuple[int, ...] = (0,)  # the vertices at which the first knots go


class Edges:
    """Holds the segments of many loops as arrays. Vertex i is the start of edge i."""

    def __init__(self, loops: Sequence[Loop]) -> None:
        self.arrays, self.loop = SegmentArrays.of_paths(loops)
        sizes = np.bincount(self.loop)
        self.first: Indices = (np.cumsum(sizes) - sizes)[self.loop]
        self.size: Indices = sizes[self.loop]
        self.previous, self.following = self._shifted(-1), self._shifted(1)
        self.is_line: Flags = self.arrays.curvature == 0
        self.arriving: Points = self.arrays.end_tangents()[self.previous]
        self.turn: Floats = np.angle(self.arrays.tangent * np.conj(self.arriving))

    def short_lines(self, tolerance: float) -> Flags:
        """Mark the lines that may be chords of a curve."""
        length, turn = self.arrays.length, np.abs(self.turn)
        sagitta = length * np.minimum(turn, turn[self.following]) / 8
        sides = [length[list(self._neighbours(side))].sum(axis=0) for side in (-1, 1)]
        long = length > np.maximum(
            _STANDS_OUT * np.minimum(*sides) / _NEIGHBOURS, _NEVER_LONG * tolerance
        )
        short: Flags = self.is_line & ~long & (sagitta < 2 * tolerance)
        return short

    def corners(self, tolerance: float) -> Flags:
        """Mark the vertices that are true corners.

        A corner turns by the same angle whether it is measured over a short or a long distance.
        Over the short one, noise turns more and a curve turns less.
        """
        turn = np.abs(self.turn)
        far, near = (self._turn_over(share * _NOISE_REACH * tolerance) for share in (1, 0.5))
        sharp = (far > _CORNER) & (near > 0.77 * far)
        for index in (self.previous, self.following):
            close = np.abs(self.arrays.start[index] - self.arrays.start) < _NOISE_REACH * tolerance
            sharp &= ~close | (far + near > (far + near)[index] - 1e-6)
        usual = np.max(
            [turn[index] for side in (-1, 1) for index in self._neighbours(side)], axis=0
        )
        faint = (turn > np.maximum(_STANDS_OUT * usual, _FAINT_CORNER)) & (far > 0.77 * turn)
        corners: Flags = sharp | faint
        return corners

    def tangent_joints(self, short: Flags, tolerance: float) -> Flags:
        """Mark the vertices at which a run should meet its neighbour smoothly.

        Those are the ends at which the run turns hardly more than it does at its next vertex.
        """
        length, turn = self.arrays.length, np.abs(self.turn)
        further = np.where(short, turn[self.following], turn[self.previous])
        chord = np.where(short, length, length[self.previous])
        reach = _NOISE_REACH * tolerance
        in_noise = (chord < reach) & (self._turn_over(reach) < 2 / _NOISE_REACH)
        smooth: Flags = in_noise | ((turn < 1.13 * further) & (turn < _CORNER))
        smooth &= short != short[self.previous]
        return smooth

    def runs(self, short: Flags, corners: Flags, tangent: Flags) -> Iterator[Run]:
        """Yield each run of at least FEWEST_EDGES short lines. `tangent` marks the smooth ends."""
        start, joined = self.arrays.start, short & short[self.previous] & ~corners
        breaks = np.flatnonzero(~joined)
        unbroken = np.setdiff1d(np.unique(self.first), self.first[breaks])
        for first in unbroken[self.size[unbroken] >= FEWEST_EDGES].tolist():
            yield self._closed_run(first)
        firsts, sizes, after = self.first[breaks], self.size[breaks], np.roll(breaks, -1)
        wraps = np.diff(firsts, append=-1) != 0
        counts = np.where(wraps, breaks[np.searchsorted(breaks, firsts)] + sizes, after) - breaks
        for k in np.flatnonzero(counts >= FEWEST_EDGES).tolist():
            corner = firsts[k] + (breaks[k] - firsts[k] + np.arange(counts[k] + 1)) % sizes[k]
            head, tail = corner[0], corner[-1]
            leaving = complex(self.arriving[head]) if tangent[head] else 0j
            arriving = complex(self.arrays.tangent[tail]) if tangent[tail] else 0j
            yield Run(int(self.loop[head]), corner[:-1], start[corner], False, leaving, arriving)

    def _closed_run(self, first: int) -> Run:
        """Return a whole loop as a run, with its first knots at its outermost vertices.

        The fit then does not depend on the vertex at which the loop starts.
        """
        start, size = self.arrays.start, self.size[first]
        local = start[first : first + size] - start[first]
        distance = np.abs(local - local.mean())
        outermost = np.flatnonzero(distance > distance.max() - EQUALLY_FAR)
        corner = first + (outermost[0] + np.arange(size + 1)) % size
        anchors = tuple((outermost - outermost[0]).tolist())
        return Run(int(self.loop[first]), corner[:-1], start[corner], True, anchors=anchors)

    def _shifted(self, steps: int) -> Indices:
        along = np.arange(len(self.first)) - self.first
        return np.asarray(self.first + (along + steps) % self.size, np.intp)

    def _neighbours(self, side: int) -> Iterator[Indices]:
        index = step = self.following if side > 0 else self.previous
        for _ in range(_NEIGHBOURS):
            yield index
            index = step[index]

    def _turn_over(self, reach: float) -> Floats:
        """Return the turn at each vertex, measured to the points `reach` behind and ahead."""
        finish = np.cumsum(self.arrays.length)
        begin, last = finish - self.arrays.length, self.first + self.size - 1
        base = begin[self.first]
        chords = []
        for step in (-reach, reach):
            run = base + (begin - base + step) % (finish[last] - base)
            index = np.clip(np.searchsorted(finish, run), self.first, last)
            chords.append(self.arrays.points_at(index, run - begin[index]) - self.arrays.start)
        return np.abs(np.angle(-chords[1] * np.conj(chords[0])))


def merge_collinear(loops: list[Loop]) -> tuple[list[Loop], Edges]:
    """Replace each chain of exactly collinear lines by one. Return the loops and their edges."""
    edges = Edges(loops)
    start, length = edges.arrays.start, edges.arrays.length
    height = np.abs(edges.turn) * np.minimum(length, length[edges.previous])
    needless = edges.is_line & edges.is_line[edges.previous] & (height < SAME_POINT)
    needless &= np.abs(edges.turn) < 1
    if not needless.any():
        return loops, edges
    merged = list(loops)
    for first in np.unique(edges.first[needless]).tolist():
        index, span = int(edges.loop[first]), slice(first, first + edges.size[first])
        merged[index] = _without_vertices(loops[index], start[span], needless[span])
    return merged, Edges(merged)


def _without_vertices(loop: Loop, points: Points, needless: Flags) -> Loop:
    """Return the loop without its needless vertices, unless the chain through them is bowed."""
    kept = np.flatnonzero(~needless)
    if len(kept) < 2:
        return loop
    chain = (np.cumsum(~needless) - 1) % len(kept)
    origin, chord = points[kept], np.roll(points[kept], -1) - points[kept]
    aside = np.abs(((points - origin[chain]) * np.conj(chord[chain])).imag)
    bowed = aside >= 4 * SAME_POINT * np.abs(chord[chain])  # turns too faint to see can add up
    stops = np.flatnonzero(~needless | np.isin(chain, chain[bowed])).tolist()
    return tuple(
        loop[i] if (i + 1) % len(loop) == j else Segment.line(loop[i].start, loop[j].start)
        for i, j in zip(stops, [*stops[1:], stops[0]], strict=True)
    )
