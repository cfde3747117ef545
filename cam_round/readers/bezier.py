"""This module turns Bezier spans into lines and tangent-continuous arcs."""

from __future__ import annotations

import functools
import itertools
import math

import numpy as np

from cam_round.drawing.limits import COINCIDENT, check_segment_count
from cam_round.geometry.arrays import Floats, Points
from cam_round.geometry.fitting.biarc import biarc
from cam_round.geometry.segment import Segment, angle_between

# Here a span is its control points as rows (wx, wy, w).

_CORNER = 1e-3  # radians: a joint that turns less is smooth but for the rounding of its numbers
_EXACT = 2e-6  # of its chord: a span this close to a line or a circle is one
_NO_HANDLE = 1e-5  # of a span's size: a control point this close to the end sits on it
_SAMPLES = 32  # at least this many points of a curve are held against its arcs
_MARGIN = 0.93  # of the tolerance: the rest is for what lies between the samples
_WIDEST = 1.6  # radians between a tangent and the chord, past which a biarc may swing wide


def curve_segments(spans: Floats, tolerance: float) -> list[Segment]:
    """Return a chain of segments that stays within a tolerance of the spans and keeps corners."""
    origin = spans[0, 0, :2] / spans[0, 0, 2]
    spans = spans - spans[:, :, 2:] * np.array([*origin, 0.0])
    segments: list[Segment] = []
    run: list[int] = []  # spans that join smoothly and are neither lines nor arcs
    heading = 0j
    for index, points in enumerate(_as_points(spans).tolist()):
        leaving, arriving = _direction(points), -_direction(points[::-1])
        if not leaving:
            continue
        exact = _as_line(points) or _as_arc(spans[index], points, leaving, tolerance)
        if run and (exact or abs(angle_between(heading, leaving)) > _CORNER):
            segments += _fitted(spans[run], tolerance)
            run = []
        if exact:
            segments.append(exact)
        else:
            run.append(index)
        heading = arriving
    if run:
        segments += _fitted(spans[run], tolerance)
    return [segment.moved(complex(*origin)) for segment in segments]


def _as_line(points: list[complex]) -> Segment | None:
    line = Segment.line(points[0], points[-1])
    deviation = max((line.distance_to(point) for point in points[1:-1]), default=0.0)
    return line if deviation <= min(_EXACT * line.length, 10 * COINCIDENT) else None


def _as_arc(
    span: Floats, points: list[complex], leaving: complex, tolerance: float
) -> Segment | None:
    """Return the arc that a span draws, or None. Only a span with unequal weights can be one."""
    if span[0, 2] == span[1, 2] == span[-1, 2] or points[0] == points[-1]:
        return None
    arc = Segment.reaching(points[0], leaving, points[-1])
    allowed = min(_EXACT * arc.length, tolerance / 2)
    return arc if _distances(arc, _samples(span[None])).max() <= allowed else None


def _fitted(run: Floats, tolerance: float) -> list[Segment]:
    """Fit biarcs to a smooth run of spans, halving it until they are close enough.

    Halving treats both ends alike, so a curve and its reverse get the same arcs.
    """
    segments: list[Segment] = []
    leaving = _direction(_as_points(run[0]).tolist())
    waiting = [(run, -_direction(_as_points(run[-1, ::-1]).tolist()))]
    while waiting:
        run, arriving = waiting.pop()
        if arcs := _arcs(run, leaving, arriving, tolerance):
            segments += arcs
            leaving = arriving
            check_segment_count(len(segments))
            continue
        first, second = _halves(run)
        onward = _direction(_as_points(second[0]).tolist())
        backward = _direction(_as_points(first[-1, ::-1]).tolist())
        waiting += [(second, arriving), (first, onward - backward or onward)]
    return segments


def _arcs(run: Floats, leaving: complex, arriving: complex, tolerance: float) -> list[Segment]:
    """Return one biarc for a whole run, or an empty list if that is not close enough."""
    start, end = _as_points(run[[0, -1], [0, -1]]).tolist()
    samples, chord = _samples(run), end - start
    leaves, arrives = angle_between(chord, leaving), angle_between(chord, arriving)
    if chord and leaving and arriving and max(abs(leaves), abs(arrives)) < _WIDEST:
        arcs = list(biarc(start, leaving, end, arriving))
        if abs(leaves + arrives) < 1e-9:
            arcs = [Segment.reaching(start, leaving, end)]
        error = np.min([_distances(arc, samples) for arc in arcs], axis=0).max()
        if error <= _MARGIN * tolerance:
            return arcs
    if np.abs(samples - start).max() < tolerance / 64:  # a cusp, which no arc follows
        return [Segment.line(start, end)]
    return []


def _halves(run: Floats) -> tuple[Floats, Floats]:
    middle, odd = divmod(len(run), 2)
    if not odd:
        return run[:middle], run[middle:]
    split = _halving(run.shape[1])
    left, right = split @ run[middle], (split @ run[middle, ::-1])[::-1]
    return np.concatenate([run[:middle], [left]]), np.concatenate([[right], run[middle + 1 :]])


def _distances(segment: Segment, points: Points) -> Floats:
    local = (points - segment.start) * segment.tangent.conjugate()
    bend = segment.curvature
    aside = (2 * local.imag - bend * np.abs(local) ** 2) / (1 + np.abs(1j - bend * local))
    past_end = ((points - segment.end) * segment.end_tangent.conjugate()).real > 0
    outside = (local.real < 0, past_end)
    beyond = np.logical_and(*outside) if abs(segment.sweep) > math.pi else np.logical_or(*outside)
    to_ends = np.minimum(np.abs(local), np.abs(points - segment.end))
    return np.where(beyond, to_ends, np.abs(aside))


def _direction(points: list[complex]) -> complex:
    """Return the unit tangent at the first control point, or 0 for a span of no size."""
    steps = [point - points[0] for point in points[1:]]
    least = max(_NO_HANDLE * max(map(abs, steps)), 1e-11)
    return next((step / abs(step) for step in steps if abs(step) > least), 0j)


def _samples(run: Floats) -> Points:
    return _as_points(_basis(run.shape[1], max(_SAMPLES // len(run), 8)) @ run).ravel()


def _as_points(rows: Floats) -> Points:
    return np.asarray((rows[..., 0] + 1j * rows[..., 1]) / rows[..., 2], np.complex128)


@functools.cache
def _basis(order: int, samples: int) -> Floats:
    t, k = np.linspace(0, 1, samples + 1)[:, None], np.arange(order)
    choose = np.array([math.comb(order - 1, i) for i in range(order)])
    basis: Floats = choose * t**k * (1 - t) ** (order - 1 - k)
    return basis


@functools.cache
def _halving(order: int) -> Floats:
    """Return the matrix that gives a span's first half, by De Casteljau's construction."""
    pairs = itertools.product(range(order), repeat=2)
    return np.array([math.comb(row, k) / 2**row for row, k in pairs]).reshape(order, order)
