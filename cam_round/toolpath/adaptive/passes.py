"""Bounded clearing for an operation: its stock, its direction of cut and its walls."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.geometry.path import Loop, Path, joints, reversed_path
from cam_round.geometry.region import Face, Region, as_valid_polygons
from cam_round.geometry.segment import Segment, angle_between
from cam_round.geometry.tolerances import U_TURN
from cam_round.job.operations import MillingStep
from cam_round.offset.inward import outward_offset
from cam_round.toolpath.adaptive.cutter import Cutter
from cam_round.toolpath.adaptive.planner import Planner, beside_loops
from cam_round.toolpath.model import Pass, Role

_WALL_FILM = 2.8  # chord errors: so much of the stock on a wall is left out of the model
_LEAST_KINK = 1e-5  # radians
_MITER_TIP = 1 / 10  # tool radii, at most, that rounding takes off each side of a miter's point


class Earlier(NamedTuple):
    """What a tool has cleared: all within its radius of a region."""

    region: Region
    radius: float
    swept: BaseGeometry

    @staticmethod
    def of(region: Region, radius: float, cutter: Cutter) -> Earlier:
        """The polygon is as fine as a cutter's model of the stock."""
        swept = outward_offset(region, radius - 0.4 * cutter.error) if region else ()
        return Earlier(region, radius, as_valid_polygons(swept, cutter.error))


def bounded_passes(
    shape: Face,
    walls: Region,
    step: MillingStep,
    cutter: Cutter,
    role: Role,
    earlier: Earlier | None,
    report: Callable[[float], None],
) -> list[Pass]:
    """Open passes that clear all that the tool sweeps in one part of its rounded region.

    `walls` are the part's loops, mitered or not. `report` is told the share that is done.
    """
    reach = outward_offset(shape.loops, cutter.full_radius - _WALL_FILM * cutter.error)
    stock, region, outward = as_valid_polygons(reach, cutter.error), Region(), 0.0
    if earlier:
        stock = shapely.difference(stock, earlier.swept)
        region, outward = earlier.region, max(earlier.radius - cutter.full_radius, 0.0)
    if stock.is_empty:
        return []
    room = tuple(tuple(_without_points(loop, cutter.radius)) for loop in walls)
    if mirrored := step.wall.conventional:
        room, region = (tuple(reversed_path(_mirror(x)) for x in each) for each in (room, region))
        stock = shapely.transform(stock, lambda points: points * (1, -1))
    guides = beside_loops(region, outward, cutter.radius)
    passes = Planner(room, stock, cutter, role, report).passes(guides)
    if not mirrored:
        return passes
    return [
        replace(each, path=(path := _mirror(each.path)), ramp_loop=each.ramp_loop and path)
        for each in passes
    ]


def _mirror(path: Path) -> Path:
    return tuple(
        Segment(
            x.start.conjugate(), x.end.conjugate(), x.tangent.conjugate(), -x.curvature, x.length
        )
        for x in path
    )


def _without_points(loop: Loop, radius: float) -> Iterator[Segment]:
    """A loop with a small arc at the point of each miter, since the planner takes no right kink."""
    cuts = []
    for before, after in joints(loop):
        turn = angle_between(before.end_tangent, after.tangent)
        # A half turn is the end of a slot of no width, whichever way it is rounded off.
        pointed = U_TURN - math.pi < turn < -_LEAST_KINK
        pointed &= not before.curvature and not after.curvature
        cuts.append(pointed * min(before.length / 3, after.length / 3, _MITER_TIP * radius))
    for index, (segment, after) in enumerate(joints(loop)):
        yield (kept := segment.part(cuts[index - 1], segment.length - cuts[index]))
        if cuts[index]:
            turn = angle_between(segment.tangent, after.tangent)
            yield Segment.from_bulge(kept.end, after.point_at(cuts[index]), math.tan(turn / 4))
