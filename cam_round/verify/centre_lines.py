"""Drilling and engraving, in which the tool's centre stays on what is drawn."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from cam_round.drawing.model import Hole
from cam_round.geometry.arrays import Indices, as_shapes
from cam_round.geometry.distance import CurveTree
from cam_round.geometry.path import Path
from cam_round.verify.cycles import BACK_OFF
from cam_round.verify.moves import ParsedMoves, as_spots, refuse_any

_SPACING = 0.25  # mm between the points of a move that are held against the lines


def check_holes(
    parsed: ParsedMoves, moves: Indices, holes: Sequence[Hole], every: bool, tolerance: float
) -> None:
    """The moves go only up and down, at the holes, into none twice, and if asked into every one."""
    at = parsed.end[moves]
    refuse_any(parsed.start[moves] != at, at, "a drill that moves sideways in the stock")
    centres = np.array([hole.centre for hole in holes], complex)
    asked, found = shapely.STRtree(as_shapes(centres)).query_nearest(
        as_shapes(at), tolerance, all_matches=False
    )
    refuse_any(~np.isin(np.arange(len(at)), asked), at, "a hole that is not in the drawing")
    feeding = ~parsed.rapid[moves[asked]]
    order = np.argsort(found[feeding], kind="stable")
    strokes, hole = moves[asked][feeding][order], found[feeding][order]
    # The next peck starts just above the last. A stroke from higher up drills the hole again.
    above = parsed.start_z[strokes[1:]] - parsed.end_z[strokes[:-1]]
    again = (np.diff(hole) == 0) & (above > BACK_OFF + tolerance)
    refuse_any(again, centres[hole[1:]], "a hole that is drilled twice")
    if every:
        refuse_any(~np.isin(np.arange(len(centres)), hole), centres, "a hole that is not drilled")


def check_lines(
    parsed: ParsedMoves, moves: Indices, paths: Sequence[Path], tolerance: float
) -> None:
    """The moves stay within a tolerance of the paths."""
    points = parsed.points_along(moves, _SPACING)
    lines = CurveTree([segment for path in paths for segment in path], 2 * tolerance)
    refuse_any(lines.gaps(as_spots(points)) > tolerance, points, "engraving that leaves its line")
