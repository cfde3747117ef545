"""A whole circle in place of a polygon."""

from __future__ import annotations

import math

import numpy as np

from cam_round.geometry.arrays import Points
from cam_round.geometry.path import Loop, circle, reversed_path

SMALLEST_RADIUS = 3.7  # tolerances: a tighter arc is a corner in all but name


def fit_circle(points: Points, tolerance: float) -> Loop:
    """Return the circle that a closed polygon follows within the tolerance, or an empty loop.

    The last point must repeat the first. The circle through the vertices is preferred, because that
    is the one that was drawn.
    """
    middle = points[:-1].mean()
    local = points[:-1] - middle
    squares = np.abs(local) ** 2
    spread, skew, moment = squares.sum(), (local * local).sum(), (local * squares).sum()
    if abs(skew) >= 0.999 * spread:
        return ()
    # Least squares on |p - c|^2 - r^2, which is linear in the centre.
    centre = middle + (moment * spread - skew * moment.conjugate()) / (spread**2 - abs(skew) ** 2)
    spokes = points - centre
    radii, edges = np.abs(spokes), np.diff(spokes)
    foot = -(spokes[:-1] * edges.conjugate()).real / np.maximum(np.abs(edges) ** 2, 1e-300)
    least, most = np.abs(spokes[:-1] + foot.clip(0, 1) * edges).min(), radii.max()
    if most - least > 2 * tolerance or least < SMALLEST_RADIUS * tolerance:
        return ()
    radius = float(radii[:-1].mean())
    if max(most - radius, radius - least) > tolerance:
        radius = float(least + most) / 2
    angles = np.cumsum(np.angle(spokes[1:] * spokes[:-1].conjugate()))
    travel = np.abs(angles) * radius
    if abs(abs(angles[-1]) - math.tau) > 1 or (np.maximum.accumulate(travel) - travel).max() > (
        2 * tolerance
    ):
        return ()
    loop = circle(complex(centre), radius)
    return loop if angles[-1] > 0 else reversed_path(loop)
