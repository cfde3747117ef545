"""The rules for a V-bit that carves or cuts chamfers."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import shapely

from cam_round.carving.chamfers import ChamferPath
from cam_round.geometry.arrays import Flags, Indices
from cam_round.geometry.distance import CurveTree
from cam_round.geometry.region import as_valid_polygons
from cam_round.job.operations import Chamfer, Milling
from cam_round.stock.cuts import Cuts
from cam_round.target.edges import broken_edges
from cam_round.target.model import CarvedTarget, MilledTarget, Target
from cam_round.verify.centre_lines import check_lines
from cam_round.verify.finished.outline_distance import OutlineDistance
from cam_round.verify.finished.sloping_faces import (
    CHORD_ERROR,
    TipMoves,
    first_gouge,
    uncut_floor,
    uncut_wall,
)
from cam_round.verify.moves import ParsedMoves, Precision, failure

_TWIGS = 0.8  # of the tolerance may stay on a wall, where a twig of the medial axis is left off


def check_carving(
    parsed: ParsedMoves, moves: Indices, own: CarvedTarget, precision: Precision
) -> None:
    """Refuse a move whose cone cuts into a sloping wall."""
    if not own.surface.faces:
        parsed.refuse(moves, "a carving that is not in the drawing")
    rounding = precision.resolution * (1 + 1 / own.surface.cone.rise) / 2
    slack = precision.tolerance + rounding + 2 * CHORD_ERROR
    tips = TipMoves(parsed.segments(moves), parsed.start_z[moves], parsed.end_z[moves])
    outline = OutlineDistance(own.surface.faces, CHORD_ERROR)
    if gouge := first_gouge(tips, outline, own.surface, slack):
        raise failure("a gouge in a sloping wall", gouge[1], parsed.source_of(moves[gouge[0]]))


def outside_carving(parsed: ParsedMoves, moves: Indices, own: CarvedTarget) -> Flags:
    """Return whether each move ends outside a carving's outline."""
    if not own.surface.faces:
        return np.ones(len(moves), bool)
    distances = OutlineDistance(own.surface.faces, CHORD_ERROR).nearest(parsed.end[moves])[1]
    return distances < -own.tolerance


def check_carved_stock(cuts: Cuts, target: Target, slack: float) -> None:
    """Refuse a program that leaves stock on a carving's walls, or a ridge on its floor."""
    program = cuts.program
    for own in target.of.values():
        if not isinstance(own, CarvedTarget) or not own.surface.faces:
            continue
        tool, surface = own.operation.steps[0].tool, own.surface
        same_shape = (program.radius == tool.radius) & (program.tip == tool.tip)
        moves = np.flatnonzero(program.cutting & same_shape)
        tips = TipMoves(program.plan.take(moves), program.start_z[moves], program.end_z[moves])
        outline = OutlineDistance(surface.faces, CHORD_ERROR)
        at = uncut_wall(tips, outline, surface, slack + _TWIGS * target.tolerance)
        if at is not None:
            raise failure("a sloping wall that is not cut", at)
        rounding = max(slack - target.tolerance, 0.0) / 2
        if (at := uncut_floor(tips, surface, _milled(own, target, slack), rounding)) is not None:
            raise failure("a ridge on the floor of a carving", at)


def _milled(own: CarvedTarget, target: Target, slack: float) -> shapely.Geometry:
    """Return the floor that a carving's end mill must clear, which its own check holds it to."""
    floor = target.of[own.operation.floor] if own.operation.floor else None
    if not isinstance(floor, MilledTarget):
        return shapely.Polygon()
    step = floor.operation.steps[-1]
    centres = [as_valid_polygons(region, CHORD_ERROR) for region in floor.floors(step) if region]
    chords = math.ceil(math.sqrt(step.tool.radius / slack)) + 2
    return shapely.union_all(shapely.buffer(centres, step.tool.radius + slack, quad_segs=chords))


def check_chamfering(
    parsed: ParsedMoves, moves: Indices, chamfer: Chamfer, target: Target, precision: Precision
) -> None:
    """Refuse a move that is off the chamfer's paths, deeper than its path, or too near a wall."""
    edges = broken_edges(target)[chamfer].paths
    depth = -np.minimum(parsed.start_z, parsed.end_z)[moves] - precision.resolution
    above = -math.inf
    for level in sorted({edge.depth for edge in edges}):
        if len(deeper := moves[depth > above]):
            paths = [edge.path for edge in edges if edge.depth >= level]
            fault = "a chamfer that is off its edge or too deep"
            check_lines(parsed, parsed.distinct(deeper), paths, precision.tolerance, fault)
        above = level
    parsed.refuse(moves[depth > above], "a chamfer that is too deep")
    _check_width(parsed, moves, chamfer, edges, target)


def _check_width(
    parsed: ParsedMoves,
    moves: Indices,
    chamfer: Chamfer,
    edges: Sequence[ChamferPath],
    target: Target,
) -> None:
    """Hold the cone to the drawn walls, which does not rely on the paths that the target gives."""
    tool, lowest_edge = chamfer.steps[0].tool, max(edge.edge_depth for edge in edges)
    closed = (x for x in chamfer.edges_of if x not in target.openings)
    walls = [
        segment
        for operation in closed
        if isinstance(operation, Milling) and operation.steps[-1].wall.leave >= 0
        for face in target.features[operation].faces
        for loop in face.loops
        for segment in loop
    ]
    if walls and not chamfer.is_marked:
        below_edge = -np.minimum(parsed.start_z, parsed.end_z)[moves] - lowest_edge
        needed = tool.tip_radius + below_edge / tool.rise - chamfer.width - 2 * target.tolerance
        gaps = CurveTree(walls, tool.radius).gaps(parsed.segments(moves))
        parsed.refuse(moves[gaps < needed], "a chamfer that is too wide")
