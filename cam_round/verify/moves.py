"""What a written file makes the tool do."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cam_round.errors import CamroundError, place
from cam_round.geometry.arrays import Flags, Floats, Indices, Points, SegmentArrays, expand

NUMBER = r"(-?\d+\.?\d*)"  # as every post prints one


class ParsedMoves(NamedTuple):
    """One entry for each move, in millimetres. NaN stands for what the file has not yet said."""

    start: Points
    end: Points
    sweep: Floats  # positive to the left; 0 for a line
    mismatch: Floats  # between an arc's radii at its two ends
    start_z: Floats
    end_z: Floats
    rapid: Flags
    step: Indices  # counted from 0, in the order of the file
    tool: Indices
    feed: Floats  # mm/min; 0 for a rapid
    line: Indices  # of the file, from 1
    tight: Flags  # marked as an exception to the curvature bound
    relief: Flags  # marked as a dogbone or a T-bone
    rpm: Floats  # NaN in a drawing

    def segments(self, which: Indices) -> SegmentArrays:
        """The chosen moves in plan, as lines and arcs."""
        start, end, half = self.start[which], self.end[which], self.sweep[which] / 2
        chord = np.abs(end - start)
        divisor = np.where(chord > 0, chord, 1)
        tangent = np.where(chord > 0, (end - start) / divisor * np.exp(-1j * half), 1)
        length = chord / np.sinc(half / np.pi)
        return SegmentArrays(start, end, tangent, 2 * np.sin(half) / divisor, length)

    def points_along(self, which: Indices, spacing: float) -> Points:
        """The ends and middles of the chosen moves in plan, and points at most so far apart."""
        segments = self.segments(which)
        counts = 2 * np.ceil(segments.length / spacing / 2).astype(np.intp)
        move, step = expand(counts + 1)
        along = segments.length[move] * step / np.maximum(counts[move], 1)
        return segments.points_at(move, along)


def as_spots(points: Points) -> SegmentArrays:
    """Segments of no length."""
    return SegmentArrays(points, points, np.ones_like(points), *np.zeros((2, len(points))))


def failure(fault: str, point: complex | None = None) -> CamroundError:
    """The error to raise for a fault, with its place if that is known."""
    position = None if point is None or np.isnan(point) else complex(point)
    where = "" if position is None else f" at {place(position)}"
    return CamroundError(
        "self-check-failed",
        f"the self-check found {fault}{where}, so nothing is written. This is a fault in "
        "camround: please report it, with the drawing and the options.",
        position,
    )


def refuse_any(faulty: Flags, points: Points, fault: str) -> None:
    """Raises the failure at the first faulty entry, if there is one."""
    if faulty.any():
        raise failure(fault, points[faulty.argmax()])
