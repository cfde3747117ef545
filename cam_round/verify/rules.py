"""What every written file must satisfy. It knows the drawing, and nothing of how paths are made."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from cam_round.geometry.arrays import Flags, Indices, Points, as_shapes, loop_polygons
from cam_round.geometry.distance import CurveTree
from cam_round.geometry.path import Loop
from cam_round.geometry.region import Face
from cam_round.geometry.segment import Segment
from cam_round.geometry.tolerances import STOCK_FILM
from cam_round.job.operations import Milling, Operation, Profile
from cam_round.stock.model import Stock
from cam_round.verify.moves import ParsedMoves, failure, refuse_any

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

    operation: Operation
    faces: Sequence[Face]


def check_motion(
    parsed: ParsedMoves, limits: Sequence[Limits], safe_z: float, precision: Precision, stock: Stock
) -> None:
    """Depths, rapids and arcs. A comparison with an unknown position counts as a fault."""
    step, depths = precision.step, np.array([each.operation.depth for each in limits])
    floor = -depths.take(parsed.operation, mode="clip")  # check_cuts refuses one too many
    unknown = np.isnan(parsed.start) & np.isnan(parsed.end)
    sideways = ~unknown & (parsed.start != parsed.end)
    lowest = np.minimum(parsed.start_z, parsed.end_z)
    high = (lowest >= safe_z - step) & (lowest > 0)
    for faulty, fault in (
        (parsed.rapid & sideways & ~high, "a sideways rapid below the safe height"),
        (parsed.end_z < floor - step, "a move below the depth"),
        (parsed.rapid & _into_stock(parsed, limits, step, stock), "a rapid into the stock"),
        (~parsed.rapid & np.isnan(parsed.start + lowest), "a cut from an unknown position"),
        (parsed.mismatch > _MISMATCH_STEPS * step, "an arc whose ends do not fit its centre"),
        (np.abs(parsed.sweep) > _MOST_SWEEP, "an arc that runs the long way round"),
    ):
        refuse_any(faulty, parsed.start, fault)


def _into_stock(parsed: ParsedMoves, limits: Sequence[Limits], step: float, stock: Stock) -> Flags:
    """The rapids that sink to where stock is left. The moves are cut in the stock meanwhile."""
    faulty = parsed.rapid & np.isnan(parsed.end_z)
    sinking = parsed.rapid & (parsed.end_z <= 0) & ~(parsed.end_z > parsed.start_z)
    rows = zip(*(x.tolist() for x in parsed.segments(np.arange(len(faulty)))), strict=True)
    for index, row in enumerate(rows):
        if parsed.end_z[index] <= 0 and parsed.operation[index] < len(limits):
            operation, segment = limits[parsed.operation[index]].operation, Segment(*row)
            radius, z = operation.tool.radius, min(parsed.end_z[index] + step, -step)
            if sinking[index]:
                faulty[index] = not stock.is_clear([segment], radius - 3 * step - STOCK_FILM, z)
            elif not parsed.rapid[index] and math.isfinite(segment.length):
                cut = _Cut(segment, parsed.start_z[index], parsed.end_z[index])
                stock.remove([cut], radius, operation)
    return faulty


class _Cut(NamedTuple):
    segment: Segment
    start_z: float
    end_z: float


def check_cuts(parsed: ParsedMoves, limits: Sequence[Limits], precision: Precision) -> float:
    """Walls and turns. Returns the least distance from a tool's edge to a wall."""
    numbers = np.array([*(each.operation.tool.number for each in limits), math.nan])
    wrong_tool = parsed.tool != numbers.take(parsed.operation, mode="clip")
    refuse_any(wrong_tool, parsed.end, "a tool that is not the job's for that operation")
    cutting = np.minimum(parsed.start_z, parsed.end_z) < 0
    least = math.inf
    for index, (operation, faces) in enumerate(limits):
        own = cutting & (parsed.operation == index)
        if not own.any():
            raise failure(f"no cut by tool {operation.tool.number}")
        if not isinstance(operation, Milling):
            continue
        loops = [loop for face in faces for loop in face.loops]
        gap = _check_walls(parsed, np.flatnonzero(own), operation, loops, precision.tolerance)
        least = min(least, gap)
        if operation.turn_radius:
            bounded = own & ~parsed.tight & (parsed.start != parsed.end)
            _check_turns(parsed, bounded, operation, precision)
    return least


def _check_walls(
    parsed: ParsedMoves, moves: Indices, operation: Milling, loops: list[Loop], tolerance: float
) -> float:
    clearance, distinct = operation.clearance, _distinct(parsed, moves)
    walls = CurveTree([s for loop in loops for s in loop], clearance + tolerance)
    gaps = walls.gaps(parsed.segments(distinct))
    least = float(gaps.min())
    if not least >= clearance - tolerance:
        fault = f"a gouge of {clearance - least:.4f} mm by the move"
        raise failure(fault, parsed.start[distinct[gaps.argmin()]])
    # No cut has met a wall, so each unbroken run lies on the side on which it starts.
    starts, ends = parsed.start[moves], parsed.end[moves]
    entries = np.unique(starts[np.append(True, starts[1:] != ends[:-1])])
    if tolerance < clearance:
        inside = _inside(entries, loops, max(least / 4, clearance / 100))
        refuse_any(inside == isinstance(operation, Profile), entries, "a cut on the wrong side")
    return least - operation.tool.radius


def _inside(points: Points, loops: list[Loop], error: float) -> Flags:
    _, held = shapely.STRtree(as_shapes(points)).query(loop_polygons(loops, error), "contains")
    inside: Flags = np.bincount(held, minlength=len(points)) % 2 == 1
    return inside


def _check_turns(
    parsed: ParsedMoves, bounded: Flags, operation: Milling, precision: Precision
) -> None:
    step, flat, shortest = precision[:3]
    moves = np.flatnonzero(bounded)
    start, _, tangent, curvature, length = parsed.segments(moves)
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


def _distinct(parsed: ParsedMoves, moves: Indices) -> Indices:
    """One of each set of moves that are the same in plan, as those of the levels are."""
    start, end, sweep = parsed.start[moves], parsed.end[moves], parsed.sweep[moves]
    order = np.lexsort((end.real, start.imag, start.real))
    rows = np.array([start, end, sweep])[:, order]
    return np.sort(moves[order[np.append(True, (rows[:, 1:] != rows[:, :-1]).any(axis=0))]])
