"""What every written file must satisfy. It knows the drawing, and nothing of how paths are made."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from cam_round.geometry.arrays import Indices, Points, as_xy, loop_polygons
from cam_round.geometry.distance import CurveTree
from cam_round.geometry.path import Loop
from cam_round.geometry.region import Face
from cam_round.job.operations import Milling, Profile
from cam_round.verify.moves import Flags, Trace, failure, refuse_any

_MOST_SWEEP = 1.1 * math.pi  # no arc is planned beyond a half turn; more is one that has flipped
_MISMATCH_STEPS = 3  # the most by which rounding can part an arc's two radii
_SMOOTH = 1e-4  # radians by which a tangent joint may turn, apart from rounding


class Precision(NamedTuple):
    """What writing has done to the exact path, in millimetres."""

    step: float  # between neighbouring numbers
    flat: float  # arcs this near their chords became lines
    shortest: float  # shorter moves were gathered into lines
    tolerance: float  # all that a wall may be missed by


FULL_PRECISION = Precision(1e-6, 0.0, 0.0, 0.0)  # the offset's ties are this wide


class Limits(NamedTuple):
    """What one operation's moves are held to: its tool, depth and side, and its walls as drawn."""

    operation: Milling
    faces: Sequence[Face]


def check_motion(
    trace: Trace, limits: Sequence[Limits], safe_z: float, precision: Precision
) -> None:
    """Depths, rapids and arcs. A comparison with an unknown position counts as a fault."""
    step, floor = precision.step, np.full(len(trace.tool), -math.inf)
    for operation, _ in limits:
        floor[trace.tool == operation.tool.number] = -operation.depth
    unknown = np.isnan(trace.start) & np.isnan(trace.end)
    sideways = ~unknown & (trace.start != trace.end)
    lowest = np.minimum(trace.start_z, trace.end_z)
    high = (lowest >= safe_z - step) & (lowest > 0)
    for faulty, fault in (
        (trace.rapid & sideways & ~high, "a sideways rapid below the safe height"),
        (trace.rapid & ~(trace.end_z > 0), "a rapid into the stock"),
        (~trace.rapid & np.isnan(trace.start + lowest), "a cut from an unknown position"),
        (trace.end_z < floor - step, "a move below the depth"),
        (trace.mismatch > _MISMATCH_STEPS * step, "an arc whose ends do not fit its centre"),
        (np.abs(trace.sweep) > _MOST_SWEEP, "an arc that runs the long way round"),
    ):
        refuse_any(faulty, trace.start, fault)


def check_cuts(trace: Trace, limits: Sequence[Limits], precision: Precision) -> float:
    """Walls and turns. Returns the least distance from a tool's edge to a wall."""
    numbers = [each.operation.tool.number for each in limits]
    refuse_any(~np.isin(trace.tool, numbers), trace.end, "a tool that is not the job's")
    cutting = np.minimum(trace.start_z, trace.end_z) < 0
    least = math.inf
    for operation, faces in limits:
        own = cutting & (trace.tool == operation.tool.number)
        if not own.any():
            raise failure(f"no cut by tool {operation.tool.number}")
        loops = [loop for face in faces for loop in face.loops]
        gap = _check_walls(trace, np.flatnonzero(own), operation, loops, precision.tolerance)
        least = min(least, gap)
        if operation.turn_radius:
            bounded = own & ~trace.tight & (trace.start != trace.end)
            _check_turns(trace, bounded, operation, precision)
    return least


def _check_walls(
    trace: Trace, moves: Indices, operation: Milling, loops: list[Loop], tolerance: float
) -> float:
    clearance, distinct = operation.clearance, _distinct(trace, moves)
    walls = CurveTree([s for loop in loops for s in loop], clearance + tolerance)
    gaps = walls.gaps(trace.segments(distinct))
    least = float(gaps.min())
    if not least >= clearance - tolerance:
        fault = f"a gouge of {clearance - least:.4f} mm by the move"
        raise failure(fault, trace.start[distinct[gaps.argmin()]])
    # No cut has met a wall, so each unbroken run lies on the side on which it starts.
    starts, ends = trace.start[moves], trace.end[moves]
    entries = np.unique(starts[np.append(True, starts[1:] != ends[:-1])])
    if tolerance < clearance:
        inside = _inside(entries, loops, max(least / 4, clearance / 100))
        refuse_any(inside == isinstance(operation, Profile), entries, "a cut on the wrong side")
    return least - operation.tool.radius


def _inside(points: Points, loops: list[Loop], error: float) -> Flags:
    index = shapely.STRtree(np.asarray(shapely.points(as_xy(points))))
    _, held = index.query(loop_polygons(loops, error), "contains")
    inside: Flags = np.bincount(held, minlength=len(points)) % 2 == 1
    return inside


def _check_turns(trace: Trace, bounded: Flags, operation: Milling, precision: Precision) -> None:
    step, flat, shortest = precision[:3]
    moves = np.flatnonzero(bounded)
    start, _, tangent, curvature, length = trace.segments(moves)
    convex = -1 if operation.wall.conventional else 1
    slack = 3 * step + 5 * flat  # how far the end of a move may be from its true heading
    tight = convex * curvature * (operation.turn_radius - slack) > 1
    refuse_any(tight, start, "an arc under the turn radius")
    arriving = tangent * np.exp(1j * curvature * length)
    kink = convex * np.angle(tangent[1:] / arriving[:-1])
    kink[kink < 1e-9 - math.pi] = math.pi
    play = slack * np.maximum(1 / length, np.abs(curvature))
    allowed = _SMOOTH + play[:-1] + play[1:] + 2 * shortest / operation.turn_radius
    refuse_any((np.diff(moves) == 1) & (kink > allowed), start[1:], "a sharp convex corner")


def _distinct(trace: Trace, moves: Indices) -> Indices:
    """One of each set of moves that are the same in plan, as those of the levels are."""
    start, end, sweep = trace.start[moves], trace.end[moves], trace.sweep[moves]
    order = np.lexsort((end.real, start.imag, start.real))
    rows = np.array([start, end, sweep])[:, order]
    return np.sort(moves[order[np.append(True, (rows[:, 1:] != rows[:, :-1]).any(axis=0))]])
