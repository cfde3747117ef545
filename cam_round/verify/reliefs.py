"""The overcuts of a step are the reliefs of its tight corners, and break through no wall."""

from __future__ import annotations

import itertools

import numpy as np
import shapely

from cam_round.geometry.arrays import Indices, as_shapes, as_xy, expand
from cam_round.geometry.distance import CurveTree
from cam_round.job.operations import MillingStep
from cam_round.target.model import Target
from cam_round.target.relief_room import Relief, clashes
from cam_round.target.reliefs import reliefs_of
from cam_round.verify.moves import ParsedMoves, as_spots

_POINTS = 20  # to a tool radius, at which an overcut is measured
_SLACK = 3  # tolerances by which arc fitting and printing may move a relief


def check_overcuts(
    parsed: ParsedMoves,
    moves: Indices,
    walls: CurveTree,
    step: MillingStep,
    target: Target,
    tolerance: float,
) -> None:
    """Refuse any of these moves, which come too near a wall, unless it is part of a sound relief.

    A corner may have any form of relief that the job allows, so long as it has room for it.
    """
    segments = parsed.segments(moves)
    counts = np.maximum(np.ceil(segments.length * _POINTS / step.tool.radius), 2).astype(np.intp)
    which, number = expand(counts + 1)
    points = segments.points_at(which, segments.length[which] * number / counts[which])
    too_near = walls.gaps(as_spots(points)) < step.clearance - tolerance
    points, move_at = points[too_near], moves[which[too_near]]
    fault = f"a relief that cuts more than a corner's {step.operation.relief}"
    own = reliefs_of(target).get(step.operation)
    forms = [form for forms in own.forms for form in forms] if own else []
    if not (own and forms):
        parsed.refuse(move_at, fault)
        return
    ways = shapely.linestrings(as_xy(np.array([(form.start, form.tip) for form in forms])))
    slack = _SLACK * max(tolerance, target.tolerance)
    point, way = shapely.STRtree(np.asarray(ways)).query_nearest(
        as_shapes(points), slack, all_matches=False
    )
    parsed.refuse(np.delete(move_at, point), fault)
    # Each relief is judged as far as the program takes it.
    depth = np.abs(points[point] - np.array([form.start for form in forms])[way])
    deepest_first = np.argsort(-depth, kind="stable")
    ends = deepest_first[np.unique(way[deepest_first], return_index=True)[1]]
    ends = ends[depth[ends] > 2 * slack]
    cut: list[Relief] = [forms[way[end]]._replace(tip=complex(points[point[end]])) for end in ends]
    has_room = [own.room.admits(relief, 0.0) for relief in cut]
    sound = list(itertools.compress(cut, has_room))
    # The two corners at the end of a slot may share a way, and then each gets a part of it.
    through = [
        index
        for index, relief in enumerate(cut)
        if not has_room[index] and not any(_lies_on(relief, other, tolerance) for other in sound)
    ]
    through += [second for _, second in clashes(cut, [own.room] * len(cut), 0.0)]
    parsed.refuse(move_at[point[ends[through]]], "a relief that breaks through a wall")


def _lies_on(relief: Relief, other: Relief, tolerance: float) -> bool:
    return bool(other.distances(np.array([relief.start, relief.tip])).max() < tolerance)
