"""Where the target says that a tool must find no stock once the program has ended."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import assert_never

import numpy as np
import shapely

from cam_round.geometry.arrays import SegmentArrays, as_shapes
from cam_round.geometry.buffers import eroded
from cam_round.geometry.path import Path
from cam_round.geometry.segment import Segment
from cam_round.geometry.tolerances import SAME_CORNER
from cam_round.job.operations import MillingStep
from cam_round.stock.tab import Tab
from cam_round.target.edges import broken_edges
from cam_round.target.model import (
    CarvedTarget,
    ChamferedTarget,
    DrilledTarget,
    EngravedTarget,
    FacedTarget,
    MilledTarget,
    Target,
)
from cam_round.target.places import Opening
from cam_round.verify.finished.coverage import Goal, split_evenly

_DEEPEST_CORNER = 3  # turn radii that rounding takes off a corner of 30 degrees; less is a slot
_PIECES_PER_RADIUS = 6


def goals_of(target: Target, tabs: Sequence[Tab]) -> Iterator[Goal]:
    """Yield all that the job's tools can reach. `tabs` are those found in the stock."""
    widest = max(
        (
            step.tool.radius
            for operation in target.of
            for step in operation.steps
            if step.tool.kind != "vbit" and operation.depth
        ),
        default=0.0,
    )
    for own in target.of.values():
        tool, floor = own.operation.steps[0].tool, -own.operation.depth
        match own:
            case MilledTarget():
                for step in _deciding_steps(own) if own.faces else ():
                    walls = _wall_paths(own, step, target)
                    # Where a larger tool did the work, it rose sooner for a tab.
                    reach = 2 * widest - step.tool.radius
                    yield Goal("a wall", step.tool, floor, walls, own.floors(step), tabs, reach)
            case FacedTarget():
                pass  # It ends at Z0, above all that this model of the stock holds.
            case DrilledTarget():
                spots = [(Segment.line(hole.centre, hole.centre),) for hole in own.holes]
                yield Goal("a hole", tool, floor, spots, (), tabs, tool.radius)
            case EngravedTarget():
                yield Goal("a line", tool, floor, own.paths, (), tabs, tool.radius)
            case CarvedTarget():
                pass  # No level path describes it, so `verify/pointed.py` has a check of its own.
            case ChamferedTarget():
                edges = broken_edges(target)[own.operation].paths
                for depth in sorted({edge.depth for edge in edges}):
                    paths = [edge.path for edge in edges if edge.depth == depth]
                    yield Goal("a chamfer", tool, -depth, paths, (), (), tool.radius)
            case _:
                assert_never(own)


def _deciding_steps(own: MilledTarget) -> list[MillingStep]:
    """Return the last step, and any earlier one that turns tightly enough to reach further."""
    *earlier, last = own.operation.steps
    corner = last.clearance + last.turn_radius
    return [*(step for step in earlier if step.clearance + step.turn_radius < corner), last]


def _wall_paths(own: MilledTarget, step: MillingStep, target: Target) -> list[Path]:
    paths: list[Path] = list(own.centre_region(step))
    if step.wall.miter_limit:  # A mitered pass does not roll round a corner.
        paths = [
            (segment,)
            for loop in paths
            for segment in loop
            if abs(1 + segment.curvature * step.clearance) > SAME_CORNER
        ]
    opening = target.openings.get(own.operation)
    if step.is_last and step.wall.cuts_tight_spots:
        tight = [path for reached in own.last_reaches for path in reached.tight]
        if opening and tight:
            tight = _without_mere_corners(tight, step, opening, target.tolerance)
        paths += tight
    if not (opening and paths) or any(map(own.is_cleared, own.areas)):
        return paths
    # No wall stands at a mouth, so the floor beside it may stay like the rest of the floor.
    whole = SegmentArrays.of_paths(paths)[0]
    pieces = split_evenly(whole, np.maximum(np.ceil(whole.length / step.tool.radius), 1))
    mouths = opening.mouths(target.tolerance)
    shapely.prepare(mouths)
    reach = 2 * (step.clearance + step.turn_radius) + step.tool.radius
    away = ~shapely.dwithin(mouths, as_shapes(pieces.start), reach)
    return [(pieces.segment(index),) for index in np.flatnonzero(away).tolist()]


def _without_mere_corners(
    tight: Sequence[Path], step: MillingStep, opening: Opening, tolerance: float
) -> list[Path]:
    """Return the tight paths of pockets as drawn, less the corners that their mouths make roomy.

    A tool that turns in front of a mouth rounds such a corner, as it does any other.
    """
    centres = eroded(opening.room, step.clearance + step.turn_radius)
    turning = centres.buffer(step.turn_radius + tolerance / 4)
    shapely.prepare(turning)
    whole = SegmentArrays.of_paths(tight)[0]
    counts = np.ceil(whole.length * _PIECES_PER_RADIUS / step.tool.radius)
    pieces = split_evenly(whole, np.maximum(counts, 1))
    starts, ends = as_shapes(pieces.start), as_shapes(pieces.end)
    reached = shapely.contains(turning, starts) & shapely.contains(turning, ends)
    in_a_corner = shapely.dwithin(turning, starts, _DEEPEST_CORNER * step.turn_radius)
    return [(pieces.segment(index),) for index in np.flatnonzero(reached | ~in_a_corner).tolist()]
