"""The check that every rounded region passes before anything uses it."""

from __future__ import annotations

import numpy as np

from cam_round.geometry.arrays import SegmentArrays
from cam_round.geometry.fault import GeometryError
from cam_round.geometry.region import Region
from cam_round.geometry.tolerances import (
    SAME_DIRECTION,
    WORST_DRIFT,
    WORST_KINK,
)


def verify_rounded(region: Region, radius: float) -> None:
    """Raise GeometryError unless the loops are closed and turn left no tighter than the radius."""
    if not region:
        return
    arrays, owner = SegmentArrays.of_paths(region)
    every, sizes = np.arange(len(owner)), np.bincount(owner)
    following = every + 1
    following[np.cumsum(sizes) - 1] -= sizes
    turn = np.angle(arrays.tangent[following] / arrays.end_tangents())
    cusp, concave = (
        np.abs(turn) > np.pi - SAME_DIRECTION,
        arrays.curvature + arrays.curvature[following] > 0,
    )
    drift = np.abs(arrays.points_at(every, arrays.length) - arrays.end)
    sound = {
        "a loop is not closed": (arrays.end == arrays.start[following]) & (drift <= WORST_DRIFT),
        "a convex corner is left": np.where(cusp, concave, turn <= WORST_KINK),
        "an arc is tighter than the turn radius": arrays.curvature * radius <= 1 + 1e-12,
    }
    for problem, holds in sound.items():
        if not holds.all():
            raise GeometryError(problem, complex(arrays.end[np.argmin(holds)]))
