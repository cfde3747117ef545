"""The stock that still stands where the target has none.

The check has already shown that all which the tools can reach is gone. So the leftover is the exact
outline of what they cannot reach, less whatever the program's moves have taken of that. The middle
of a floor that is not cleared, and the stock of --leave, do not count.
"""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.geometry.arrays import (
    Floats,
    Indices,
    SegmentArrays,
    Shapes,
    as_shapes,
    owners,
)
from cam_round.geometry.buffers import eroded
from cam_round.geometry.region import Face, region_area
from cam_round.geometry.tolerances import LEFTOVER_SHARE
from cam_round.job.operations import Milling, MillingStep, is_companion
from cam_round.job.tools import Tool
from cam_round.offset.inward import inward_offset
from cam_round.stock.cuts import Cuts
from cam_round.target.model import MilledTarget, Target
from cam_round.target.places import Opening
from cam_round.verify.finished.bites import TracksNear
from cam_round.verify.finished.corners import is_thick, unreached_pieces
from cam_round.verify.moves import failure

_SPARE = 1.1  # times the corner radius; a tool that is this much larger must have had room
_LEAST_LEDGE = 0.05  # corner radii; stock that is thinner than this may be a tie


@dataclass(frozen=True)
class Spot:
    """A spot is one connected piece of leftover stock."""

    position: complex  # a point inside it
    area: float
    shape: BaseGeometry


class Standing(NamedTuple):
    """Holds what one operation's tools cannot reach, and the pieces of that which still stand."""

    out_of_reach: Shapes
    shapes: Shapes
    areas: Floats

    def is_mostly_cut(self, zone: BaseGeometry) -> bool:
        """Return whether other cuts have taken most of what was out of reach in a zone."""
        if self.shapes is self.out_of_reach:
            return False
        before, after = (
            shapely.area(shapely.intersection(shapes[shapely.intersects(zone, shapes)], zone)).sum()
            for shapes in (self.out_of_reach, self.shapes)
        )
        return bool(after < before / 2)


@dataclass(frozen=True)
class Leftover:
    """Holds the stock that no tool reaches. Areas are square millimetres."""

    area: float
    spots: tuple[Spot, ...]  # largest first
    by_face: Mapping[Milling, Sequence[float]]
    standing: Mapping[Milling, Standing] = field(repr=False, compare=False)
    _counts: Sequence[Callable[[], Iterable[tuple[Tool, float]]]] = field(repr=False, compare=False)

    @cached_property
    def removed_by_tool(self) -> Mapping[Tool, float]:
        """The area that each tool mills is found only when asked for, as it can cost an offset."""
        removed: dict[Tool, float] = defaultdict(float)
        for tool, area in (pair for count in self._counts for pair in count()):
            removed[tool] += area
        return dict(removed)


def find_leftover(cuts: Cuts, target: Target, slack: float) -> Leftover:
    """Measure the leftover of a whole job. A place that two operations leave counts once.

    Raise CamroundError for leftover in an open pocket that the tool could have reached.
    """
    tolerance, by_face, counts = target.tolerance, {}, []
    tracks = TracksNear(cuts, slack)
    standing = {own.operation: _standing(tracks, own, target, slack) for own in target.milled}
    # Exact pieces come first, so that those which are only polygons are the ones to give way.
    milled = sorted(target.milled, key=lambda own: _is_trimmed(standing[own.operation]))
    neighbours = _earlier_neighbours([standing[own.operation].shapes for own in milled])
    spots_of: list[tuple[Spot, ...]] = []
    for own, earlier in zip(milled, neighbours, strict=True):
        _, shapes, areas = standing[own.operation]
        if not is_companion(own.operation):
            counts.append(partial(_removed_by_tool, own, math.fsum(areas)))
        counted = np.array([spot.shape for index in earlier for spot in spots_of[index]], object)
        overlaps = shapely.STRtree(counted).query(shapes, "intersects")
        covers = shapely.buffer(counted[overlaps[1]], tolerance * LEFTOVER_SHARE)
        found = _spots(*_without(shapes, areas, overlaps[0], covers, tolerance))
        by_face[own.operation] = _by_face(own.fitted, found, tolerance)
        spots_of.append(found)
    spots = [spot for found in spots_of for spot in found]
    return Leftover(
        math.fsum(spot.area for spot in spots),
        tuple(sorted(spots, key=lambda spot: -round(spot.area, 6))),
        by_face,
        standing,
        tuple(counts),
    )


def _earlier_neighbours(groups: Sequence[Shapes]) -> list[list[int]]:
    """Return for each group of shapes the earlier groups that it may overlap, in order."""
    found: list[list[int]] = [[] for _ in groups]
    if len(groups) > 1:
        shapes = np.concatenate(groups)
        later, earlier = owners(groups)[shapely.STRtree(shapes).query(shapes)]
        for one, other in sorted(set(zip(later.tolist(), earlier.tolist(), strict=True))):
            if other < one:
                found[one].append(other)
    return found


def _is_trimmed(standing: Standing) -> bool:
    return standing.shapes is not standing.out_of_reach


def _standing(tracks: TracksNear, own: MilledTarget, target: Target, slack: float) -> Standing:
    """Return the stock that stands on an operation's floor, beyond the reach of its last tool."""
    operation, tolerance = own.operation, target.tolerance
    if is_companion(operation):  # The V-bit is held to what this tool leaves of the floor.
        nothing = np.empty(0, object)
        return Standing(nothing, nothing, np.zeros(0))
    out_of_reach, areas = _out_of_reach(own, operation.steps[-1])
    shapes, opening = out_of_reach, target.openings.get(operation)
    if not len(shapes):
        return Standing(shapes, shapes, areas)
    shapes, areas = _without(shapes, areas, *tracks.bites(shapes, -operation.depth), tolerance)
    if opening:
        # What stands in a deeper cut is that cut's leftover, and what stands in waste may stay.
        window = opening.pockets.buffer(10 * tolerance, join_style="mitre")
        deeper = target.places.deeper_than(operation, window)
        may_stay: list[BaseGeometry] = [deeper.buffer(tolerance / 4)]
        if not any(map(own.is_cleared, own.areas)):
            may_stay.append(eroded(opening.space, 2 * operation.steps[-1].tool.radius - slack))
        piece, cover = shapely.STRtree(may_stay).query(shapes, "intersects")
        shapes, areas = _without(shapes, areas, piece, np.array(may_stay, object)[cover], tolerance)
        if len(shapes):
            step = operation.steps[-1]
            reached = _within_reach(opening, step)
            if (top := max(_tab_tops(target), default=-math.inf)) > -operation.depth:
                # Where the tool has room, stock no higher than a tab is a tab in the mouth.
                piece, covers = tracks.bites(shapes, top)
                near = shapely.intersects(reached, shapes)[piece]
                covers = shapely.intersection(covers[near], reached.buffer(tolerance))
                shapes, areas = _without(shapes, areas, piece[near], covers, tolerance)
            _refuse_ledges(shapes, opening, reached, step, slack)
    return Standing(out_of_reach, shapes, areas)


def _tab_tops(target: Target) -> list[float]:
    """Return the height of the tabs of each operation that may have some."""
    return [
        operation.tabs.top
        for operation in (own.operation for own in target.milled)
        if operation.tabs.count or (operation.through and operation.slugs in ("tab", "auto"))
    ]


def _within_reach(opening: Opening, step: MillingStep) -> BaseGeometry:
    """Return the part of the space round open pockets in which a tool surely has room."""
    corner = _SPARE * (step.tool.radius + step.turn_radius)
    return eroded(opening.room, corner + step.wall.leave).buffer(corner)


def _refuse_ledges(
    shapes: Shapes, opening: Opening, reached: BaseGeometry, step: MillingStep, slack: float
) -> None:
    """Refuse stock that the tool could have reached by running out through a pocket's mouth."""
    outgoing = shapely.STRtree(list(opening.outgoing.values()))
    shapes = shapes[np.unique(outgoing.query(shapes, "intersects")[0])]
    thinnest = max(_LEAST_LEDGE * _SPARE * (step.tool.radius + step.turn_radius), 4 * slack)
    for ledge in shapely.buffer(shapely.intersection(shapes, reached), -thinnest / 2):
        if not ledge.is_empty:
            at = complex(*ledge.point_on_surface().coords[0])
            raise failure("a ledge that is not cut to depth", at)


def _out_of_reach(own: MilledTarget, step: MillingStep) -> tuple[Shapes, Floats]:
    """Return each piece of stock that a step's tool cannot reach, and its exact area."""
    return unreached_pieces(own.walls, own.centre_region(step), step.tool.radius, own.tolerance)


def _without(
    shapes: Shapes, areas: Floats, piece: Indices, covers: Shapes, tolerance: float
) -> tuple[Shapes, Floats]:
    """Take each cover away from its piece. A piece that has none keeps its exact area."""
    if not len(piece):
        return shapes, areas
    order = np.argsort(piece, kind="stable")
    hit, firsts = np.unique(piece[order], return_index=True)
    unions = [shapely.union_all(group) for group in np.split(covers[order], firsts[1:])]
    parts = shapely.get_parts(shapely.difference(shapes[hit], unions))
    parts = parts[is_thick(shapely.area(parts), shapely.length(parts), tolerance)]
    kept = np.delete(shapes, hit), np.delete(areas, hit)
    return np.append(kept[0], parts), np.append(kept[1], shapely.area(parts))


def _spots(shapes: Shapes, areas: Floats) -> tuple[Spot, ...]:
    x, y = shapely.get_coordinates(shapely.point_on_surface(shapes)).T
    order = np.lexsort((y.round(6), x.round(6), -areas.round(6)))
    return tuple(map(Spot, (x + 1j * y)[order].tolist(), areas[order].tolist(), shapes[order]))


def _by_face(faces: Sequence[Face], spots: Sequence[Spot], error: float) -> tuple[float, ...]:
    """Return each face's leftover area. A spot counts for the face whose wall is nearest."""
    areas = [spot.area for spot in spots]
    if len(faces) == 1 or not spots:
        return (math.fsum(areas),) * len(faces)
    walls, owner = SegmentArrays.of_paths([[*itertools.chain(*face.loops)] for face in faces])
    tree, which = walls.chord_tree(error)
    nearest = owner[which[tree.nearest(as_shapes(np.array([spot.position for spot in spots])))]]
    return tuple(np.bincount(nearest, areas, len(faces)).tolist())


def _removed_by_tool(own: MilledTarget, left: float) -> list[tuple[Tool, float]]:
    """Return the area that each tool reaches beyond the one before, less any uncleared floor.

    Outside a part, both regions in a difference are unbounded, but the difference is finite.
    """
    # A finishing step goes wherever the roughing before it went, with the same tool.
    steps = list({step.tool: step for step in own.operation.steps}.values())
    unreached_areas = [*(math.fsum(_out_of_reach(own, step)[1]) for step in steps[:-1]), left]
    reached = [region_area(own.walls) - area for area in unreached_areas]
    removed = [after - before for before, after in itertools.pairwise([0.0, *reached])]
    for area, first in zip(own.areas, own.reaches[steps[0]], strict=True):
        if not own.is_cleared(area):
            removed[0] -= region_area(inward_offset(first.rounded, steps[0].tool.radius))
    return [(step.tool, max(area, 0.0)) for step, area in zip(steps, removed, strict=True)]
