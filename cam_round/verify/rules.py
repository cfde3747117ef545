"""What every written file must satisfy. It knows the drawing, and nothing of how paths are made."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple, assert_never

import numpy as np
import shapely

from cam_round.drawing.model import Features, Hole
from cam_round.geometry.arrays import Flags, Indices, Points, as_shapes, loop_polygons
from cam_round.geometry.distance import CurveTree
from cam_round.geometry.path import Loop, Path
from cam_round.geometry.region import Face, as_valid_polygons
from cam_round.geometry.tolerances import NO_AREA, PROBE_ERROR
from cam_round.job.operations import (
    Drilling,
    Engraving,
    Finish,
    MillingStep,
    Operation,
    Rest,
    Rough,
    Step,
)
from cam_round.verify.centre_lines import check_holes, check_lines
from cam_round.verify.moves import ParsedMoves, as_spots, failure, refuse_any
from cam_round.verify.reliefs import check_overcuts

_MOST_SWEEP = 1.1 * math.pi  # no arc is planned beyond a half turn; more is one that has flipped
_MISMATCH_STEPS = 3  # the most by which rounding can part an arc's two radii
_SMOOTH = 1e-4  # radians by which a tangent joint may turn, apart from rounding
_RELIEF_POINTS = 20  # to a tool radius, at which an overcut is measured


class Precision(NamedTuple):
    """What writing has done to the exact path, in millimetres."""

    resolution: float  # between neighbouring numbers
    flat: float  # arcs this near their chords became lines
    shortest: float  # shorter moves were gathered into lines
    tolerance: float  # all that a wall may be missed by


FULL_PRECISION = Precision(1e-6, 0.0, 0.0, 0.0)  # the offset's ties are this wide


class Limits(NamedTuple):
    """What one operation's moves are held to: its tool, depth and side, and what is drawn."""

    step: Step
    faces: Sequence[Face]
    holes: Sequence[Hole] = ()
    paths: Sequence[Path] = ()
    neighbours: Sequence[Face] = ()  # of a profile: the parts that other operations cut out
    every_hole: bool = False  # no other operation can have taken a hole's stock already

    @staticmethod
    def of(step: Step, features: Mapping[Operation, Features]) -> Limits:
        """Those of one operation, given the features of all in the job."""
        own = features[step.operation]
        others = [x for x in features if x is not step.operation]
        parts = [face for x in others if x.cuts_out for face in features[x].faces]
        neighbours = _apart(parts, own.faces) if parts and step.operation.cuts_out else []
        deepest = all(x.cuts_out or x.depth < step.depth for x in others)
        return Limits(step, own.faces, own.holes, own.paths, neighbours, deepest)


def _apart(parts: Sequence[Face], own: Sequence[Face]) -> list[Face]:
    """A part that overlaps one of an operation's own is that part again, or a step on it."""
    theirs, ours = (
        np.array([as_valid_polygons(face.loops, PROBE_ERROR) for face in faces], object)
        for faces in (parts, own)
    )
    one, other = shapely.STRtree(ours).query(theirs, "intersects")
    same = set(one[shapely.area(shapely.intersection(theirs[one], ours[other])) > NO_AREA].tolist())
    return [part for index, part in enumerate(parts) if index not in same]


def check_motion(
    parsed: ParsedMoves, limits: Sequence[Limits], safe_z: float, precision: Precision
) -> None:
    """Depths, speeds, pecks, rapids and arcs. An unknown position counts as a fault."""
    resolution, depths = precision.resolution, np.array([each.step.depth for each in limits])
    floor = -depths.take(parsed.step, mode="clip")  # check_cuts refuses one too many
    speeds = np.array([max(each.step.cutting.rpm, 1) for each in limits])
    off_speed = np.abs(parsed.rpm - speeds.take(parsed.step, mode="clip")) > 0.5
    unknown = np.isnan(parsed.start) & np.isnan(parsed.end)
    sideways = ~unknown & (parsed.start != parsed.end)
    lowest = np.minimum(parsed.start_z, parsed.end_z)
    high = (lowest >= safe_z - resolution) & (lowest > 0)
    for faulty, fault in (
        (parsed.rapid & sideways & ~high, "a sideways rapid below the safe height"),
        (parsed.end_z < floor - resolution, "a move below the depth"),
        (~parsed.rapid & np.isnan(parsed.start + lowest), "a cut from an unknown position"),
        (~parsed.rapid & off_speed, "a cut at another speed than its operation's"),
        (_long_pecks(parsed, limits, resolution), "a peck that is deeper than asked"),
        (parsed.mismatch > _MISMATCH_STEPS * resolution, "an arc whose ends do not fit its centre"),
        (np.abs(parsed.sweep) > _MOST_SWEEP, "an arc that runs the long way round"),
    ):
        refuse_any(faulty, parsed.start, fault)


def _long_pecks(parsed: ParsedMoves, limits: Sequence[Limits], resolution: float) -> Flags:
    """The feeds that go more than a peck below where they start, or where the last one ended."""
    steps = (each.step for each in limits)
    pecks = np.array([(isinstance(x, Drilling) and x.peck) or math.inf for x in steps])
    faulty, feeds = np.zeros(len(parsed.rapid), bool), np.flatnonzero(~parsed.rapid)
    top, bottom = parsed.start_z[feeds], parsed.end_z[feeds]
    same_hole = np.diff(parsed.end[feeds]) == 0
    top[1:] = np.where(same_hole, np.minimum(top[1:], bottom[:-1]), top[1:])
    faulty[feeds] = top - bottom > pecks.take(parsed.step[feeds], mode="clip") + 2 * resolution
    return faulty


def check_cuts(parsed: ParsedMoves, limits: Sequence[Limits], precision: Precision) -> float:
    """Walls, turns, holes and lines. Returns the least distance from a tool's edge to a wall.

    Reliefs do not count toward it, and it is infinite where no operation follows a wall.
    """
    numbers = np.array([*(each.step.tool.number for each in limits), math.nan])
    wrong_tool = parsed.tool != numbers.take(parsed.step, mode="clip")
    refuse_any(wrong_tool, parsed.end, "a tool that is not the job's for that operation")
    cutting = np.minimum(parsed.start_z, parsed.end_z) < 0
    least, tolerance = math.inf, precision.tolerance
    for index, each in enumerate(limits):
        step, own = each.step, cutting & (parsed.step == index)
        moves = np.flatnonzero(own)
        if not own.any():
            raise failure(f"no cut by tool {step.tool.number}")
        match step:
            case Rough() | Finish() | Rest():
                least = min(least, _check_milling(parsed, own, step, each, precision))
            case Drilling():
                check_holes(parsed, moves, each.holes, each.every_hole, tolerance)
            case Engraving():
                check_lines(parsed, _distinct(parsed, moves), each.paths, tolerance)
            case _:
                assert_never(step)
    return least


def _check_milling(
    parsed: ParsedMoves, own: Flags, step: MillingStep, limits: Limits, precision: Precision
) -> float:
    """Check the cutting moves of one milling step, and return their least clearance."""
    moves, tolerance = np.flatnonzero(own), precision.tolerance
    unasked = own & parsed.relief & (step.operation.relief == "none")
    refuse_any(unasked, parsed.start, "a relief that was not asked for")
    loops = [loop for face in limits.faces for loop in face.loops]
    least = _check_walls(parsed, moves, step, loops, tolerance)
    if limits.neighbours:
        _check_neighbours(parsed, _distinct(parsed, moves), limits, tolerance)
    if step.turn_radius:
        bounded = own & ~parsed.tight & ~parsed.relief & (parsed.start != parsed.end)
        _check_turns(parsed, bounded, step, precision)
    return least


def _check_neighbours(
    parsed: ParsedMoves, moves: Indices, limits: Limits, tolerance: float
) -> None:
    radius, parts, starts = limits.step.tool.radius, limits.neighbours, parsed.start[moves]
    walls = CurveTree([s for part in parts for loop in part.loops for s in loop], radius)
    faulty = walls.gaps(parsed.segments(moves)) < radius - tolerance
    shapes = [as_valid_polygons(part.loops, radius / 100) for part in parts]
    faulty[shapely.STRtree(as_shapes(starts)).query(shapes, "contains")[1]] = True
    refuse_any(faulty, starts, "a cut into a part of another operation")


def _check_walls(
    parsed: ParsedMoves, moves: Indices, step: MillingStep, loops: list[Loop], tolerance: float
) -> float:
    clearance = step.clearance
    walls = CurveTree([s for loop in loops for s in loop], clearance + tolerance)
    if len(reliefs := moves[parsed.relief[moves]]):
        overcuts = reliefs[walls.gaps(parsed.segments(reliefs)) < clearance - tolerance]
        if len(overcuts):
            spacing = step.tool.radius / _RELIEF_POINTS
            points = parsed.points_along(_distinct(parsed, overcuts), spacing)
            too_near = walls.gaps(as_spots(points)) < clearance - tolerance
            check_overcuts(points[too_near], loops, step, tolerance)
        moves = np.setdiff1d(moves, overcuts)
    distinct = _distinct(parsed, moves)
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
        refuse_any(inside == step.operation.cuts_out, entries, "a cut on the wrong side")
    return least - step.tool.radius


def _inside(points: Points, loops: list[Loop], error: float) -> Flags:
    _, held = shapely.STRtree(as_shapes(points)).query(loop_polygons(loops, error), "contains")
    inside: Flags = np.bincount(held, minlength=len(points)) % 2 == 1
    return inside


def _check_turns(
    parsed: ParsedMoves, bounded: Flags, step: MillingStep, precision: Precision
) -> None:
    resolution, flat, shortest = precision[:3]
    moves = np.flatnonzero(bounded)
    start, _, tangent, curvature, length = parsed.segments(moves)
    convex = -1 if step.wall.conventional else 1
    slack = 3 * resolution + 5 * flat  # how far the end of a move may be from its true heading
    tight = convex * curvature * (step.turn_radius - slack) > 1
    refuse_any(tight, start, "an arc under the turn radius")
    arriving = tangent * np.exp(1j * curvature * length)
    kink = convex * np.angle(tangent[1:] / arriving[:-1])
    kink[kink < 1e-9 - math.pi] = math.pi
    play = slack * np.maximum(1 / length, np.abs(curvature))
    allowed = _SMOOTH + play[:-1] + play[1:] + 2 * shortest / step.turn_radius
    refuse_any((np.diff(moves) == 1) & (kink > allowed), start[1:], "a sharp convex corner")


def _distinct(parsed: ParsedMoves, moves: Indices) -> Indices:
    """One of each set of moves that are the same in plan, as those of the levels are."""
    start, end, sweep = parsed.start[moves], parsed.end[moves], parsed.sweep[moves]
    order = np.lexsort((end.real, start.imag, start.real))
    rows = np.array([start, end, sweep])[:, order]
    return np.sort(moves[order[np.append(True, (rows[:, 1:] != rows[:, :-1]).any(axis=0))]])
