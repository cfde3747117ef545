"""Brute-force distances and insideness, sharing no logic with the offset or the core."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from cam_round.geometry.arrays import Floats, Points, SegmentArrays
from cam_round.geometry.region import Region


def boundary_samples(region: Region, per_segment: int = 3) -> Points:
    arrays = SegmentArrays.of([segment for loop in region for segment in loop])
    return arrays.divided(np.full(len(arrays.length), per_segment))[0]


def depth_in(region: Region, points: Points) -> Floats:
    """Each point's distance to the boundary, negative outside the region."""
    if not region:
        return np.full(len(points), -np.inf)
    start, end, tangent, curvature, length = SegmentArrays.of([s for loop in region for s in loop])
    to_start, to_end = start - points[:, None], end - points[:, None]
    local = -to_start * np.conj(tangent)
    x, y = local.real, local.imag
    power = y - curvature * (x * x + y * y) / 2
    beside = np.abs(2 * power / (1 + np.hypot(curvature * x, 1 - curvature * y)))
    rate = np.abs(curvature)
    angle = np.arctan2(rate * x, 1 - curvature * y) % (2 * np.pi)
    abreast = np.where(rate > 0, angle <= rate * length, (x >= 0) & (x <= length))
    distance = np.where(abreast, beside, np.abs(to_start)).min(axis=1)
    distance = np.minimum(distance, np.abs(to_start).min(axis=1))
    seen = np.angle(to_end * np.conj(to_start))
    in_bulge: NDArray[np.bool_] = (curvature * power > 0) & (seen * curvature < 0)
    winding = (seen + in_bulge * np.sign(curvature) * 2 * np.pi).sum(axis=1) / (2 * np.pi)
    depth: Floats = np.where(winding > 0.5, distance, -distance)
    return depth
