"""Fitting biarcs between knots, with more knots wherever they deviate, for all runs at once."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cam_round.geometry.arrays import Flags, Floats, Indices, Points, SegmentArrays, expand
from cam_round.geometry.fitting.circles import SMALLEST_RADIUS
from cam_round.geometry.fitting.corners import Run
from cam_round.geometry.fitting.deviation import Chains
from cam_round.geometry.path import Path
from cam_round.geometry.segment import Segment
from cam_round.geometry.tolerances import KINK

_SHORTEST_SPAN = 2.7  # edges: two arcs gain nothing over fewer
_SPAN_SHARE = 0.89  # of the longest span that would fit, when the knots are spread afresh


class Fit(NamedTuple):
    """Holds the arcs that replace a run, or else the edges that prevent a fit."""

    arcs: Path  # empty when there are misfits
    misfits: Indices  # the edges of the run that no arc could follow


class _Spans(NamedTuple):
    """Holds the spans of the runs in order. A span reaches from one knot to the next."""

    run: Indices
    begin: Floats
    finish: Floats
    section: Indices  # the first span that it came from, whose ends never move

    def take(self, which: Indices | Flags) -> _Spans:
        return _Spans(self.run[which], self.begin[which], self.finish[which], self.section[which])


class _Biarcs(NamedTuple):
    """Holds the biarc of each span, with one row for each span in every field."""

    knots: Points  # start, joint, end
    half_sweeps: Floats  # of the two arcs
    error: Floats  # in tolerances


def fit_runs(runs: Sequence[Run], tolerance: float) -> list[Fit]:
    """Return a fit for each run, in order, that stays within the tolerance of the run."""
    fitter = _Fitter(runs, tolerance)
    spans, biarcs = fitter.refine(fitter.first_spans())
    fits = fitter.results(spans, biarcs)
    # Halving leaves many spans shorter than they need be. Their errors tell a better spacing.
    failed = np.bincount(spans.run, biarcs.error > 1) > 0
    again = ~failed[spans.run] & (np.bincount(spans.run)[spans.run] > 2)
    if again.any():
        spread = _respaced(spans.take(again), biarcs.error[again])
        spread = _respaced(spread, fitter.errors(spread))
        for run, fit in fitter.results(*fitter.refine(spread)).items():
            if 0 < len(fit.arcs) < len(fits[run].arcs):
                fits[run] = fit
    return [fits[run] for run in range(len(runs))]


class _Fitter:
    def __init__(self, runs: Sequence[Run], tolerance: float) -> None:
        self.runs, self.tolerance, self.chains = runs, tolerance, Chains(runs)
        self.closed: Flags = np.array([run.closed for run in runs])
        self.given: Points = np.array([(run.leaving, run.arriving) for run in runs])

    def first_spans(self) -> _Spans:
        chains, rows = self.chains, []
        for index, run in enumerate(self.runs):
            stops = chains.along[chains.first[index] + np.array([*run.anchors, len(run.edges)])]
            rows += [(index, stops[k], stops[k + 1]) for k in range(len(stops) - 1)]
        owner, begin, finish = np.array(rows).T
        return _Spans(owner.astype(np.intp), begin, finish, np.arange(len(rows)))

    def refine(self, spans: _Spans) -> tuple[_Spans, _Biarcs]:
        """Halve each span that deviates too far, until it fits or is too short to be worth it."""
        count = len(spans.run)
        biarcs = _Biarcs(np.zeros((count, 3), complex), np.zeros((count, 2)), np.zeros(count))
        used = np.zeros((count, 2))
        while True:
            reaches = _smoothing_lengths(spans)
            stale = np.flatnonzero((reaches != used).any(axis=1))
            for column, fresh in zip(
                biarcs, self._biarcs(spans.take(stale), reaches[stale]), strict=True
            ):
                column[stale] = fresh
            begin, finish = self._counts(spans)
            split = (biarcs.error > 1) & (finish - begin > _SHORTEST_SPAN)
            split &= spans.finish - spans.begin > self.tolerance
            if not split.any():
                return spans, biarcs
            which, half = expand(1 + split.astype(np.intp))
            spans, split, used = spans.take(which), split[which], reaches[which]
            biarcs = _Biarcs(biarcs.knots[which], biarcs.half_sweeps[which], biarcs.error[which])
            middle = (spans.begin + spans.finish) / 2
            spans.begin[half == 1] = middle[half == 1]
            spans.finish[split & (half == 0)] = middle[split & (half == 0)]
            used[split] = 0

    def errors(self, spans: _Spans) -> Floats:
        return self._biarcs(spans, _smoothing_lengths(spans)).error

    def results(self, spans: _Spans, biarcs: _Biarcs) -> dict[int, Fit]:
        begin, finish = self._counts(spans)
        knots = (biarcs.knots + self.chains.origin[spans.run, None]).tolist()
        halves, fits = biarcs.half_sweeps.tolist(), {}
        owners, heads = np.unique(spans.run, return_index=True)
        tails = [*heads[1:].tolist(), len(knots)]
        for index, head, tail in zip(owners.tolist(), heads.tolist(), tails, strict=True):
            bad = head + np.flatnonzero(biarcs.error[head:tail] > 1)
            if len(bad):
                first = np.floor(begin[bad] + 1e-6).astype(np.intp)
                which, step = expand(np.maximum(np.ceil(finish[bad] - 1e-6) - first, 1).astype(int))
                fits[index] = Fit((), (first[which] + step) % len(self.runs[index].edges))
            else:
                fits[index] = Fit(_path(self.runs[index], knots[head:tail], halves[head:tail]), bad)
        return fits

    def _counts(self, spans: _Spans) -> tuple[Floats, Floats]:
        count_at = self.chains.count_at
        return count_at(spans.run, spans.begin), count_at(spans.run, spans.finish)

    def _biarcs(self, spans: _Spans, reaches: Floats) -> _Biarcs:
        """Return the biarc of every span and its error. This is the array form of `biarc`."""
        chains, (run, begin, finish, _) = self.chains, spans
        places, owner = np.stack([begin, finish], axis=1), np.stack([run, run], axis=1)
        ends, headings = chains.smoothed(owner, places, reaches)
        fixed = ~self.closed[owner] & (places == np.stack([chains.begin, chains.finish], 1)[run])
        ends[fixed] = chains.point_at(owner[fixed], places[fixed])
        headings[fixed] = self.given[run][fixed]
        start, chord = ends[:, 0], ends[:, 1] - ends[:, 0]
        leaves, arrives = np.angle(headings * np.conj(chord)[:, None]).T
        free = headings == 0
        loose = np.flatnonzero(free.any(axis=1))
        if len(loose):
            half = self._half_sweep(spans.take(loose), ends[loose], free[loose].all(axis=1))
            first, second = free[loose].T
            leaves[loose] = np.where(
                first, np.where(second, -half, arrives[loose] - 2 * half), leaves[loose]
            )
            arrives[loose] = np.where(second, leaves[loose] + 2 * half, arrives[loose])
        joint = start + chord / 2 * (1 + 1j * np.tan((leaves - arrives) / 4))
        knots = np.stack([start, joint, ends[:, 1]], axis=1)
        halves = np.stack([-3 * leaves - arrives, leaves + 3 * arrives], axis=1) / 4
        usable = (np.abs(halves).max(axis=1) < np.pi / 2 + 1e-9) & (np.abs(chord) > self.tolerance)
        error = np.full(len(run), np.inf)
        if usable.any():
            error[usable] = self._error(spans.take(usable), knots[usable], halves[usable])
        return _Biarcs(knots, halves, error)

    def _half_sweep(self, spans: _Spans, ends: Points, may_be_line: Flags) -> Floats:
        """Return half the sweep of the single arc that fits each span best.

        It is found from the angle at which each point of the span sees the two ends.
        """
        points, which = self.chains.stretches(spans.run, spans.begin, spans.finish)
        heads = np.searchsorted(which, np.arange(len(ends)))
        seen = (ends[which, 1] - points) * np.conj(points - ends[which, 0])
        half = np.angle(np.add.reduceat(seen * np.abs(seen), heads))
        height = np.maximum.reduceat(np.abs(seen.imag), heads)
        flat = height < 0.97 * self.tolerance * np.abs(ends[:, 1] - ends[:, 0])
        return np.where(may_be_line & flat, 0.0, half)

    def _error(self, spans: _Spans, knots: Points, halves: Floats) -> Floats:
        """Return how far each biarc deviates, in tolerances, or infinity if it is too tight."""
        chains, (run, begin, finish, _) = self.chains, spans
        chords = np.diff(knots, axis=1)
        size = np.abs(chords)
        tangent, length = chords / size * np.exp(-1j * halves), size / np.sinc(halves / np.pi)
        curvature, pace = 2 * halves / length, (finish - begin) / length.sum(axis=1)
        abreast = begin + length[:, 0] * pace
        for _step in range(4):  # towards the point of the run that is abreast of the joint
            ahead = ((knots[:, 1] - chains.point_at(run, abreast)) * np.conj(tangent[:, 1])).real
            abreast = np.minimum(np.maximum(abreast + ahead * pace, begin), finish)
        fields = (knots[:, :2], knots[:, 1:], tangent, curvature, length)
        stops = np.stack([begin, abreast, finish], axis=1)
        arcs = SegmentArrays._make(field.ravel() for field in fields)
        errors = chains.deviation(run.repeat(2), stops[:, :2].ravel(), stops[:, 1:].ravel(), arcs)
        tight = np.abs(curvature).max(axis=1) * SMALLEST_RADIUS * self.tolerance > 1
        return np.where(tight, np.inf, errors.reshape(-1, 2).max(axis=1) / self.tolerance)


def _smoothing_lengths(spans: _Spans) -> Floats:
    """Return the length of curve over which the direction at each end of a span is averaged.

    That is half the length of the shorter of the two spans that meet there.
    """
    index, length = np.arange(len(spans.run)), spans.finish - spans.begin
    first = np.searchsorted(spans.run, spans.run)
    last = np.searchsorted(spans.run, spans.run, "right") - 1
    before, after = (
        np.where(index == first, last, index - 1),
        np.where(index == last, first, index + 1),
    )
    return np.minimum(length[:, None], np.stack([length[before], length[after]], axis=1)) / 2


def _respaced(spans: _Spans, error: Floats) -> _Spans:
    """Return new spans that share the error evenly, taking it to grow as the cube of length."""
    weight = np.cbrt(error).clip(0.3, 2)
    total = np.append(0, np.cumsum(weight))
    _, heads = np.unique(spans.section, return_index=True)
    tails = np.append(heads[1:], len(weight))
    amounts = total[tails] - total[heads]
    counts = np.ceil(amounts / _SPAN_SHARE).astype(np.intp)
    which, step = expand(counts)
    level = total[heads][which] + amounts[which] * step / counts[which]
    old = np.where(step == 0, heads[which], np.searchsorted(total, level, "right") - 1)
    begin = (
        spans.begin[old] + (level - total[old]) / weight[old] * (spans.finish - spans.begin)[old]
    )
    finish = np.where(step + 1 == counts[which], spans.finish[tails - 1][which], np.roll(begin, -1))
    return _Spans(spans.run[old], begin, finish, spans.section[old])


def _path(run: Run, knots: list[list[complex]], halves: list[list[float]]) -> Path:
    """Return a run's biarcs as an exactly joined path.

    A biarc that lies on one circle becomes one arc, if that is at most half a turn.
    """
    edges: list[tuple[complex, float]] = []
    for (start, joint, _), (one, other) in zip(knots, halves, strict=True):
        if abs(one - other) < KINK / 8 and abs(one + other) < np.pi / 2 + 1e-9:
            edges.append((start, one + other))
        else:
            edges += [(start, one), (joint, other)]
    points = [point for point, _ in edges]
    if not run.closed:
        points[0] = complex(run.points[0])
    points.append(points[0] if run.closed else complex(run.points[-1]))
    bulges = np.tan([half / 2 for _, half in edges]).tolist()
    return tuple(map(Segment.from_bulge, points, points[1:], bulges))
