"""This module turns splines into Bezier spans, from control points or from fit points."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from cam_round.drawing.limits import MAX_SPLINE_DEGREE
from cam_round.geometry.arrays import Floats
from cam_round.readers.dxf.coordinates import Vec3
from cam_round.readers.dxf.fields import BadEntityError
from cam_round.readers.dxf.shapes import Curve, Polyline, Shape

# A closed curve is solved as an open one that runs on round itself for this many points. The
# pull of the open ends at least halves with each point.
_WRAPPED_POINTS = 50


def from_control_points(
    points: Sequence[Vec3],
    weights: Sequence[float],
    knots: Sequence[float],
    degree: int,
    closed: bool,
) -> Shape:
    """Return a NURBS curve. If the degree is 0, it is worked out from the number of knots."""
    if len(points) < 2:
        return Polyline(points)
    if weights and (len(weights) != len(points) or min(weights) <= 0):
        raise BadEntityError("does not have one positive weight for each control point")
    controls = np.array([(*point.xyz, 1.0) for point in points])
    if weights:
        controls *= np.array(weights)[:, None]
    degree = degree or (len(knots) - len(points) - 1 if knots else 3)
    if not 1 <= degree <= MAX_SPLINE_DEGREE:
        raise BadEntityError(f"has degree {degree}")
    return Curve(_bezier_spans(*_completed(controls, list(knots), degree, closed)))


def from_fit_points(points: Sequence[Vec3], leaving: Vec3, arriving: Vec3, closed: bool) -> Shape:
    """Return the cubic spline that CAD programs pass through some points.

    Its knots are spaced by chord length. An end whose direction is the null vector is left free,
    and so has no curvature.
    """
    points = [
        point for i, point in enumerate(points) if not i or point.distance(points[i - 1]) > 1e-12
    ]
    if closed and len(points) > 1 and points[0].distance(points[-1]) <= 1e-9:
        points.pop()
    if len(points) < 2:
        return Polyline(points)
    rows = np.array([point.xyz for point in points])
    if closed:
        rows = rows[np.arange(-_WRAPPED_POINTS, len(rows) + _WRAPPED_POINTS + 1) % len(rows)]
    steps = np.linalg.norm(np.diff(rows, axis=0), axis=1)[:, None]
    slopes = _slopes(steps, np.diff(rows, axis=0) / steps, leaving, arriving)
    handles = rows[:-1] + slopes[:-1] * steps / 3, rows[1:] - slopes[1:] * steps / 3
    spans = np.stack([rows[:-1], *handles, rows[1:]], axis=1)
    spans = spans[_WRAPPED_POINTS:-_WRAPPED_POINTS] if closed else spans
    return Curve(np.concatenate([spans, np.ones((len(spans), 4, 1))], axis=2))


def _slopes(steps: Floats, chords: Floats, leaving: Vec3, arriving: Vec3) -> Floats:
    """Solve a tridiagonal system for the derivatives that make the curvature continuous."""
    from cam_round.readers.dxf.library import tridiagonal_vector_solver

    below, above = np.r_[0.0, steps[1:, 0], 1.0], np.r_[1.0, steps[:-1, 0], 0.0]
    diagonal = 2 * (below + above)
    inner = 3 * (steps[1:] * chords[:-1] + steps[:-1] * chords[1:])
    values: Floats = np.vstack([3 * chords[0], inner, 3 * chords[-1]])
    for row, direction in ((0, leaving), (-1, arriving)):
        if not direction.is_null:
            below[row], above[row], diagonal[row] = 0.0, 0.0, 1.0
            values[row] = direction.normalize().xyz
    matrix = [below.tolist(), diagonal.tolist(), above.tolist()]
    return np.column_stack([tridiagonal_vector_solver(matrix, axis) for axis in values.T.tolist()])


def _completed(
    controls: Floats, knots: list[float], degree: int, closed: bool
) -> tuple[Floats, Floats, int]:
    """Return the control points, knots and degree in textbook form, which files often shorten."""
    count = len(controls)
    wrapped = controls[np.arange(count + degree) % count]
    if not knots and closed and (controls[0] != controls[-1]).any():
        return wrapped, np.arange(count + 2.0 * degree + 1), degree
    if not knots:
        degree = min(degree, count - 1)
        return controls, np.clip(np.arange(-degree, count + 1.0), 0, count - degree), degree
    if (np.diff(knots) < -1e-9 * abs(knots[-1] - knots[0])).any():
        raise BadEntityError("has knots that are out of order")
    if len(knots) == count + degree + 1 and count > degree:
        return controls, np.array(knots), degree
    if closed and len(knots) == count + 2 * degree + 1:
        return wrapped, np.array(knots), degree
    if closed and len(knots) == count + 1:  # one period
        laps, index = np.divmod(np.arange(-degree, count + degree + 1), count)
        return wrapped, np.array(knots)[index] + laps * (knots[-1] - knots[0]), degree
    if len(knots) == count + degree - 1 and count > degree:  # without the two unused end knots
        return controls, np.array([knots[0], *knots, knots[-1]]), degree
    raise BadEntityError(f"has {len(knots)} knots for {count} control points of degree {degree}")


def _bezier_spans(controls: Floats, knots: Floats, degree: int) -> Floats:
    """Return a B-spline's Bezier spans, by inserting knots at both ends of all spans at once."""
    first = np.arange(len(controls) - degree)
    least = 1e-12 * (knots[-1] - knots[0])
    first = first[knots[first + degree + 1] - knots[first + degree] > least]
    if not len(first):
        raise BadEntityError("has knots that are all equal")
    spans: Floats = controls[first[:, None] + np.arange(degree + 1)]
    local = knots[first[:, None] + np.arange(1, 2 * degree + 1)]
    for _ in range(2):  # clamp the start, turn the span round, and do the same again
        start = local[:, degree - 1 : degree].copy()
        for level in range(1, degree):
            low, high = local[:, level - 1 : degree - 1], local[:, degree : 2 * degree - level]
            share = ((start - low) / (high - low))[:, :, None]
            count = degree - level
            spans[:, :count] += share * (spans[:, 1 : count + 1] - spans[:, :count])
        local[:, :degree] = start
        spans, local = spans[:, ::-1], -local[:, ::-1]
    return spans
