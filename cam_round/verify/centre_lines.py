"""These rules hold for drilling and engraving, where the tool's centre is on what is drawn."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import shapely

from cam_round.drawing.model import Hole
from cam_round.geometry.arrays import Indices, as_shapes
from cam_round.geometry.distance import CurveTree
from cam_round.geometry.path import Path
from cam_round.verify.cycles import BACK_OFF
from cam_round.verify.moves import ParsedMoves, as_spots, failure, refuse_any

_SPACING = 0.25  # mm between the points of a move that are held against the lines


def check_holes(
    parsed: ParsedMoves, moves: Indices, holes: Sequence[Hole], every: bool, tolerance: float
) -> None:
    """Check that the moves go straight into holes, into none twice, and if asked into every one."""
    at = parsed.end[moves]
    parsed.refuse(moves[parsed.start[moves] != at], "a drill that moves sideways in the stock")
    centres = np.array([hole.centre for hole in holes], complex)
    asked, found = shapely.STRtree(as_shapes(centres)).query_nearest(
        as_shapes(at), tolerance, all_matches=False
    )
    parsed.refuse(np.delete(moves, asked), "a hole that is not in the drawing")
    feeding = ~parsed.rapid[moves[asked]]
    order = np.argsort(found[feeding], kind="stable")
    strokes, hole = moves[asked][feeding][order], found[feeding][order]
    # The next peck starts just above the last. A stroke from higher up drills the hole again.
    above = parsed.start_z[strokes[1:]] - parsed.end_z[strokes[:-1]]
    again = (np.diff(hole) == 0) & (above > BACK_OFF + tolerance)
    parsed.refuse(strokes[1:][again], "a hole that is drilled twice")
    if every:
        refuse_any(~np.isin(np.arange(len(centres)), hole), centres, "a hole that is not drilled")


def check_lines(
    parsed: ParsedMoves,
    moves: Indices,
    paths: Sequence[Path],
    tolerance: float,
    fault: str = "engraving that leaves its line",
) -> None:
    """Check that the moves stay within a tolerance of the paths."""
    lines = CurveTree([segment for path in paths for segment in path], 2 * tolerance)
    # The ends come first, since a move that goes far astray would have too many points.
    for spacing in (math.inf, _SPACING):
        points, owner = parsed.owned_points(moves, spacing)
        for astray in np.flatnonzero(lines.gaps(as_spots(points)) > tolerance)[:1].tolist():
            raise failure(fault, points[astray], parsed.source_of(owner[astray]))
