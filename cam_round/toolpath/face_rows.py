"""The path on which a tool faces a rectangle."""

from __future__ import annotations

import math

from cam_round.geometry.path import Path
from cam_round.geometry.segment import Box, Segment

_AIR_GAP = 2.0  # mm between the tool and the stock's side, where it goes down and where it lifts
_OVERHANG = 0.1  # tool radii by which a row overlaps the next, at least, and the last one the edge
_TURN = 0.3  # tool radii; with a wider turn, the overhang would not reach into the corners


def face_rows(box: Box, radius: float, stepover: float) -> Path:
    """Return one smooth path that sweeps a box, to and fro along its longer side.

    It starts and ends with the tool clear of the box. In between, the tool's centre turns on the
    box's edge. No row takes more than the stepover, and the first one is climb milled.
    """
    left, bottom, right, top = box
    length, width, origin, along = right - left, top - bottom, complex(left, top), 1 + 0j
    if width > length:
        length, width, origin, along = width, length, complex(left, bottom), 1j
    covered = width + _OVERHANG * radius
    count = math.ceil(covered / min(stepover, 2 * radius * (1 - _OVERHANG)) - 1e-9)
    spacing = covered / count
    turn = min(spacing / 2, _TURN * radius, length / 2)
    outside = radius + _AIR_GAP
    # The rows advance to the right of the first, which so has the stock on its right.
    point, heading = origin + along * complex(-outside, radius - spacing), along
    path: list[Segment] = []
    for row in range(count):
        is_last, bend = row == count - 1, (1 if row % 2 else -1) / turn
        run = length + (-turn if row else outside) + (outside if is_last else -turn)
        quarter = (bend, turn * math.pi / 2)
        turning = [] if is_last else [quarter, (0.0, spacing - 2 * turn), quarter]
        for curvature, distance in [(0.0, run), *turning]:
            if distance > 1e-9:
                path.append(Segment.leaving(point, heading, curvature, distance))
                point, heading = path[-1].end, path[-1].end_tangent
    return tuple(path)
