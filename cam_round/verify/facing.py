"""The check of facing. It cuts above Z0, where the model of the stock ends."""

from __future__ import annotations

import numpy as np
import shapely

from cam_round.geometry.arrays import Indices, as_shapes, path_line
from cam_round.job.operations import Facing
from cam_round.target.model import FacedTarget, Target
from cam_round.verify.cutting_data import FEED_ROUNDING
from cam_round.verify.moves import COOLANT_FLAGS, ParsedMoves, Precision, failure

_CHORD_ERROR = 0.001  # mm


def facing_moves(moves: ParsedMoves, step: Facing) -> int:
    """Return how many of a stored program's first moves belong to its facing."""
    lowest = np.minimum(moves.start_z, moves.end_z)
    is_before_other_cuts = np.cumsum(lowest < 0) == 0
    rows = ~moves.rapid & (moves.start != moves.end) & (lowest < step.operation.allowance)
    last = np.flatnonzero(rows & is_before_other_cuts & (moves.tool == step.tool.number))
    return int(last[-1]) + 1 if len(last) else 0


def check_facing(
    parsed: ParsedMoves, index: int, step: Facing, target: Target, precision: Precision
) -> None:
    """Check that a step comes first, enters from outside, and sweeps the whole top down to Z0."""
    own_target = target.of[step.operation]
    assert isinstance(own_target, FacedTarget)
    stock, radius = shapely.box(*own_target.box), step.tool.radius
    is_own, top = parsed.step == index, step.operation.allowance
    if np.isnan(parsed.rpm).all():  # A drawing of the path has no heights.
        _check_swept(parsed, np.flatnonzero(is_own), stock, radius, precision)
        return
    is_low = np.minimum(parsed.start_z, parsed.end_z) < top + precision.resolution
    is_row = is_own & is_low & ~parsed.rapid & (parsed.start != parsed.end)
    if not len(rows := np.flatnonzero(is_row)):
        raise failure(f"that {step.label} is left out", complex(*own_target.box[:2]))
    early = is_low & (~is_own | (parsed.tool != step.tool.number) | np.isnan(parsed.end))
    parsed.refuse(np.flatnonzero(early[: rows[-1] + 1]), "a move into stock that is not yet faced")
    down = np.flatnonzero((is_low & (parsed.end_z < parsed.start_z))[: rows[-1] + 1])
    over = shapely.distance(stock, as_shapes(parsed.end[down])) < radius
    parsed.refuse(down[over], "a facing tool that goes down over the stock, not beside it,")
    cutting = step.cutting
    too_fast = parsed.feed[rows] > cutting.feed + FEED_ROUNDING
    parsed.refuse(rows[too_fast], f"a facing cut over the feed of {cutting.feed:.0f},")
    other_coolant = parsed.coolant[rows] != COOLANT_FLAGS[cutting.coolant]
    parsed.refuse(rows[other_coolant], "a facing cut with other coolant than the job's")
    heights = np.maximum(parsed.start_z, parsed.end_z)[rows]
    for level in np.split(np.arange(len(rows)), np.flatnonzero(np.diff(heights)) + 1):
        height = float(heights[level[0]])
        if top - height > cutting.step_down + 2 * precision.resolution:
            fault = f"a cut that is deeper than the step-down of {cutting.step_down:g} mm"
            parsed.refuse(rows[level], fault)
        if height < top:
            _check_swept(parsed, rows[level], stock, radius, precision)
            top = height
    if top > precision.resolution:
        parsed.refuse(rows[-1:], f"a face that ends {top:.3g} mm above Z0")


def _check_swept(
    parsed: ParsedMoves, moves: Indices, stock: shapely.Polygon, radius: float, precision: Precision
) -> None:
    segments = parsed.segments(moves)
    lines = [path_line((segments.segment(index),), _CHORD_ERROR) for index in range(len(moves))]
    swept = shapely.union_all(shapely.buffer(lines, radius + precision.tolerance, quad_segs=64))
    if not (left := stock.difference(swept)).is_empty:
        raise failure("stock that facing leaves", complex(*left.point_on_surface().coords[0]))
