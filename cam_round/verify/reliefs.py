"""How far a dogbone or a T-bone may cut into the walls."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import shapely

from cam_round.geometry.arrays import Floats, Points, SegmentArrays, as_shapes
from cam_round.geometry.path import Loop
from cam_round.job.operations import MillingStep
from cam_round.verify.moves import refuse_any

_LEAST_TURN = math.radians(12)  # arc fitting may sharpen this to the bluntest relieved corner
_SQUARE = math.radians(89)  # a narrower corner has no room for a T-bone
_NARROWEST = math.radians(10)  # half the opening of a corner, which bounds the length of a relief
_SLACK = 4  # tolerances by which arc fitting may turn a relief aside
_LOOK_AHEAD = np.linspace(0.1, 1.3, 7)  # along the walls, in lengths of the relief


def check_overcuts(
    points: Points, loops: Sequence[Loop], step: MillingStep, tolerance: float
) -> None:
    """Each of these tool positions, too near a wall, belongs to the relief of an inside corner.

    A dogbone runs along the corner's bisector until the tool's edge meets the corner. A T-bone
    may turn aside as far as a wall. Walls that bend near the corner widen both by as much.
    """
    radius, clearance, slack = step.tool.radius, step.clearance, _SLACK * tolerance
    found = zip(*(_corners(loop, step, tolerance) for loop in loops), strict=True)
    apex, bisector, half, bend = map(np.concatenate, found)
    far = clearance / np.sin(np.maximum(half - bend, _NARROWEST)) + slack
    asked, corner = shapely.STRtree(as_shapes(points)).query(as_shapes(apex), "dwithin", far)[::-1]
    local, half, bend = (
        (points[asked] - apex[corner]) / bisector[corner],
        half[corner],
        bend[corner],
    )
    tbone = (step.operation.relief == "tbone") & (2 * (half + bend) > _SQUARE - slack / radius)
    # In a blunt corner, the straight way to the wall passes nearer to the apex than it ends.
    short = 1 - np.clip(1 / np.tan(np.minimum(half + bend, math.pi / 2)), 0, 1)
    near = np.where(tbone, radius / np.hypot(1, short), clearance)
    aside = np.abs(np.angle(local)) - tbone * half - bend
    fits = (np.abs(local) >= near - tolerance) & (aside * np.abs(local) <= slack)
    along_wall = np.abs(local) * np.cos(half - np.abs(np.angle(local)))
    fits &= along_wall <= far[corner] * (np.maximum(np.cos(half), np.sin(half)) + bend)
    fault = f"a relief that cuts more than a corner's {step.operation.relief}"
    refuse_any(~np.isin(np.arange(len(points)), asked[fits]), points, fault)


def _corners(
    loop: Loop, step: MillingStep, tolerance: float
) -> tuple[Points, Points, Floats, Floats]:
    """Of each inside corner: its apex, its bisector, half its opening, and how its walls bend."""
    walls = SegmentArrays.of(loop)
    begins = np.cumsum(walls.length) - walls.length

    def seen(corners: Floats, distance: Floats | float) -> Points:
        along = (corners + distance) % walls.length.sum()
        which = np.searchsorted(begins, along, "right") - 1
        apex = walls.start[np.searchsorted(begins, corners)]
        return np.asarray(
            np.exp(1j * np.angle(walls.points_at(which, along - begins[which]) - apex))
        )

    # Chords, not tangents, since a fillet within the tolerance is no fillet.
    behind, ahead = seen(begins, -_SLACK * tolerance), seen(begins, _SLACK * tolerance)
    side = -1 if step.operation.cuts_out else 1
    turn = side * np.angle(-ahead / behind)
    sharp = turn > _LEAST_TURN
    half, behind, ahead = (math.pi - turn[sharp]) / 2, behind[sharp], ahead[sharp]
    length, bend = step.clearance / np.sin(np.maximum(half, _NARROWEST)), np.zeros(len(half))
    for share in _LOOK_AHEAD:
        for way, heading in ((-1, behind), (1, ahead)):
            turned = np.angle(seen(begins[sharp], way * share * length) / heading)
            bend = np.maximum(bend, 2 * np.abs(turned))  # an arc turns twice as far as its chord
    return walls.start[sharp], ahead * np.exp(1j * side * half), half, bend
