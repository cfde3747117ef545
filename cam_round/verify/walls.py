"""How the moves of a milling step keep to the walls of the target: no gouge, and no tight turn."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import shapely

from cam_round.geometry.arrays import Flags, Indices, Points, as_shapes, loop_polygons
from cam_round.geometry.distance import CurveTree
from cam_round.geometry.path import Loop
from cam_round.geometry.region import Face, Region, as_valid_polygons
from cam_round.job.operations import MillingStep
from cam_round.target.model import Target
from cam_round.verify.cutting_data import FEED_ROUNDING
from cam_round.verify.moves import ParsedMoves, Precision, as_spots
from cam_round.verify.reliefs import check_overcuts

_SMOOTH = 1e-4  # radians by which a tangent joint may turn, apart from rounding
_SLOW_SHARE = 0.5  # of the feed, at which the tool may turn more tightly than the turn radius
_LONGEST_MOVES = 50  # along walls, which decide the direction of cut


def walls_of(step: MillingStep, target: Target) -> Region:
    """Return the loops that a step's tool must not cross. An open pocket has none at its mouth."""
    if opening := target.openings.get(step.operation):
        return opening.walls
    return tuple(loop for face in target.features[step.operation].faces for loop in face.loops)


def is_slow(parsed: ParsedMoves, step: MillingStep) -> Flags:
    """Return which moves are slow enough for a tight spot or a relief."""
    return parsed.feed <= _SLOW_SHARE * step.cutting.feed + FEED_ROUNDING


def check_milling(
    parsed: ParsedMoves, moves: Indices, step: MillingStep, target: Target, precision: Precision
) -> float:
    """Check the cutting moves of one step, and return their least clearance from a wall."""
    if step.operation.relief == "none":
        parsed.refuse(moves[parsed.relief[moves]], "a relief that was not asked for")
    if not (loops := walls_of(step, target)):
        parsed.refuse(moves, "a cut where nothing is drawn")
    least = _check_walls(parsed, moves, step, loops, target, precision.tolerance)
    if step.operation.cuts_out and (parts := target.places.neighbours_of(step.operation)):
        _check_neighbours(parsed, parsed.distinct(moves), step, parts, precision.tolerance)
    if step.turn_radius:
        is_free = (parsed.tight | parsed.relief) & is_slow(parsed, step)
        _check_turns(
            parsed, moves[~(is_free | (parsed.start == parsed.end))[moves]], step, precision
        )
    return least


def inside_loops(points: Points, loops: Sequence[Loop], error: float) -> Flags:
    """Return whether each point lies inside an odd number of the loops."""
    _, held = shapely.STRtree(as_shapes(points)).query(loop_polygons(loops, error), "contains")
    inside: Flags = np.bincount(held, minlength=len(points)) % 2 == 1
    return inside


def _check_neighbours(
    parsed: ParsedMoves, moves: Indices, step: MillingStep, parts: Sequence[Face], tolerance: float
) -> None:
    radius, loops = step.tool.radius, [loop for part in parts for loop in part.loops]
    walls = CurveTree([segment for loop in loops for segment in loop], radius)
    faulty = walls.gaps(parsed.segments(moves)) < radius - tolerance
    shapes = [as_valid_polygons(part.loops, radius / 100) for part in parts]
    faulty[shapely.STRtree(as_shapes(parsed.start[moves])).query(shapes, "contains")[1]] = True
    parsed.refuse(moves[faulty], "a cut into a part of another operation")


def _check_walls(
    parsed: ParsedMoves,
    moves: Indices,
    step: MillingStep,
    loops: Region,
    target: Target,
    tolerance: float,
) -> float:
    clearance = step.clearance
    walls = CurveTree([segment for loop in loops for segment in loop], clearance + 2 * tolerance)
    if len(reliefs := moves[(parsed.relief & is_slow(parsed, step))[moves]]):
        overcuts = reliefs[walls.gaps(parsed.segments(reliefs)) < clearance - tolerance]
        if len(overcuts):
            check_overcuts(parsed, parsed.distinct(overcuts), walls, step, target, tolerance)
        if not len(moves := np.setdiff1d(moves, overcuts)):
            return math.inf
    distinct = parsed.distinct(moves)
    gaps = walls.gaps(parsed.segments(distinct))
    least = float(gaps.min())
    if not least >= clearance - tolerance:
        parsed.refuse(
            distinct[[gaps.argmin()]], f"a gouge of {clearance - least:.4f} mm by the move"
        )
    # No cut has met a wall, so each unbroken run lies on the side on which it starts.
    entries = moves[np.append(True, parsed.start[moves[1:]] != parsed.end[moves[:-1]])]
    if tolerance < clearance:
        inside = inside_loops(parsed.start[entries], loops, max(least / 4, clearance / 100))
        parsed.refuse(entries[inside == step.operation.cuts_out], "a cut on the wrong side")
    _check_direction(parsed, distinct[gaps < clearance + tolerance], step, walls, tolerance)
    return least - step.tool.radius


def _check_direction(
    parsed: ParsedMoves, on_walls: Indices, step: MillingStep, walls: CurveTree, tolerance: float
) -> None:
    """Refuse a step that has its walls mostly on the wrong hand. A link may run either way."""
    is_free = (parsed.tight | parsed.relief) & is_slow(parsed, step)
    # Where the feed follows the load, a light cut may be as fast as a link, and is left out too.
    under_links = max(step.cutting.link_feed - 2 * FEED_ROUNDING, step.cutting.feed)
    fastest = step.cutting.fastest_feed
    is_link = parsed.feed > min(fastest, under_links) + FEED_ROUNDING
    moves = on_walls[~(is_free | is_link)[on_walls]]
    moves = moves[np.argsort(-np.abs(parsed.end - parsed.start)[moves], kind="stable")]
    segments = parsed.segments(moves := moves[:_LONGEST_MOVES])
    every, half = np.arange(len(moves)), segments.length / 2
    side = (1j if step.wall.conventional else -1j) * step.clearance
    middle, to_wall = segments.points_at(every, half), side * segments.tangents_at(every, half)
    gaps = walls.gaps(as_spots(np.append(middle + to_wall, middle - to_wall)))
    right, wrong = np.split(gaps < 2 * tolerance, 2)
    if segments.length[wrong & ~right].sum() > segments.length[right].sum():
        found = "climb" if step.wall.conventional else "conventional"
        parsed.refuse(moves[wrong & ~right], f"{found} milling, which was not asked for,")


def _check_turns(
    parsed: ParsedMoves, moves: Indices, step: MillingStep, precision: Precision
) -> None:
    resolution, flat, shortest = precision[:3]
    _, _, tangent, curvature, length = parsed.segments(moves)
    convex = -1 if step.wall.conventional else 1
    slack = 3 * resolution + 5 * flat  # how far the end of a move may be from its true heading
    tight = convex * curvature * (step.turn_radius - slack) > 1
    parsed.refuse(moves[tight], "an arc under the turn radius")
    arriving = tangent * np.exp(1j * curvature * length)
    kink = convex * np.angle(tangent[1:] / arriving[:-1])
    kink[kink < 1e-9 - math.pi] = math.pi
    play = slack * np.maximum(1 / length, np.abs(curvature))
    allowed = _SMOOTH + play[:-1] + play[1:] + 2 * shortest / step.turn_radius
    parsed.refuse(moves[1:][(np.diff(moves) == 1) & (kink > allowed)], "a sharp convex corner")
