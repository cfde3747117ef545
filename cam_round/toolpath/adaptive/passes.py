"""This module sets up the planner for a step: its stock, its walls and its direction of cut."""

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

_LEAST_KINK = 1e-5  # radians
_MITER_TIP = 1 / 10  # tool radii, at most, that rounding takes off each side of a miter's point


class Earlier(NamedTuple):
    """An earlier tool has cleared everything within its radius of its centre region."""

    region: Region
    radius: float
    swept: BaseGeometry

    @staticmethod
    def of(region: Region, radius: float, cutter: Cutter) -> Earlier:
        """Return what a tool has cleared, with a polygon as fine as the cutter's stock model."""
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
    """Return open passes that clear all that the tool can sweep from one part of its region.

    `walls` are that part's loops, mitered or not. `report` is called with the share that is done.
    """
    reach = outward_offset(shape.loops, cutter.radius_to_film)
    stock, region, outward = as_valid_polygons(reach, cutter.error), Region(), 0.0
    if earlier:
        stock = shapely.difference(stock, earlier.swept)
        region, outward = earlier.region, max(earlier.radius - cutter.full_radius, 0.0)
    if stock.is_empty:
        return []
    centre_region = tuple(tuple(_with_rounded_miters(loop, cutter.radius)) for loop in walls)
    if mirrored := step.wall.conventional:
        # The planner only mills climb, so it works on the mirror image.
        centre_region, region = _mirror_region(centre_region), _mirror_region(region)
        stock = shapely.transform(stock, lambda points: points * (1, -1))
    guides = beside_loops(region, outward, cutter.radius)
    passes = Planner(centre_region, stock, cutter, role, report).passes(guides)
    if not mirrored:
        return passes
    return [
        replace(planned, path=(path := _mirror(planned.path)), ramp_loop=planned.ramp_loop and path)
        for planned in passes
    ]


def _mirror_region(region: Region) -> Region:
    return tuple(reversed_path(_mirror(loop)) for loop in region)


def _mirror(path: Path) -> Path:
    return tuple(
        Segment(
            segment.start.conjugate(),
            segment.end.conjugate(),
            segment.tangent.conjugate(),
            -segment.curvature,
            segment.length,
        )
        for segment in path
    )


def _with_rounded_miters(loop: Loop, radius: float) -> Iterator[Segment]:
    """Yield a loop with a small arc at the point of each miter.

    The planner cannot follow a wall that has a kink to the right.
    """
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
