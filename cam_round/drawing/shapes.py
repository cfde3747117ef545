"""This module tells whether a loop is a circle, and how large and how wide it is."""

from __future__ import annotations

import math

import numpy as np

from cam_round.drawing.model import Hole
from cam_round.geometry.path import Loop, path_length, signed_area
from cam_round.geometry.segment import Box

_SIDE_SAG = 0.02  # radii: a regular polygon of 16 sides or more stands for its circle
_ROUGHLY = 0.02  # mm, from a circle, where the shape is only evidence of what a loop is for
_COMPACT = 0.97  # of a circle's area for its length; a 16-gon has 0.987


def as_circle(loop: Loop, tolerance: float) -> Hole | None:
    """Return the circle that a loop's arcs and vertices lie on, if the loop goes right round it."""
    arcs = [segment for segment in loop if segment.curvature]
    points = np.array([segment.start for segment in loop] + [arc.midpoint for arc in arcs])
    local = points - points[0]
    terms = np.column_stack([2 * local.real, 2 * local.imag, np.ones(len(local))])
    x, y, _ = np.linalg.lstsq(terms, np.abs(local) ** 2, rcond=None)[0]
    centre = complex(points[0]) + complex(x, y)
    radii = np.abs(points - centre)
    radius = float(radii.mean())
    sag = max(radius - abs(segment.midpoint - centre) for segment in loop)
    is_round = np.abs(radii - radius).max() <= tolerance and sag <= _SIDE_SAG * radius
    if not is_round or abs(signed_area(loop)) <= math.pi * radius**2 / 2:
        return None
    # The fit leaves float noise on numbers that were drawn round.
    return Hole(complex(round(centre.real, 9), round(centre.imag, 9)), round(2 * radius, 9))


def rough_circle(loop: Loop) -> Hole | None:
    """Return the circle that a loop roughly is, by a quick test with a fixed tolerance."""
    first = loop[0]
    if len(loop) == 2 and first.curvature and abs(first.end_tangent - loop[1].tangent) < 1e-9:
        return Hole(first.centre, 2 * first.radius)
    if 4 * math.pi * abs(signed_area(loop)) < _COMPACT * path_length(loop) ** 2:
        return None
    return as_circle(loop, _ROUGHLY)


def are_concentric(one: Hole | None, other: Hole | None) -> bool:
    """Return whether both are circles and have the same centre."""
    return bool(one and other and abs(one.centre - other.centre) <= 2 * _ROUGHLY)


def mean_width(loop: Loop) -> float:
    """Return four times a loop's area divided by its length.

    That is a circle's diameter or a square's side. For a long slot it is up to twice the width.
    """
    return 4 * abs(signed_area(loop)) / path_length(loop)


def sides_of(box: Box) -> tuple[float, float]:
    """Return a box's width and height."""
    return box[2] - box[0], box[3] - box[1]
