"""Warnings about leftover that is more than a rounded corner, with what would help."""

from __future__ import annotations

from collections.abc import Iterator

import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.errors import Notice, place
from cam_round.geometry.path import signed_area
from cam_round.geometry.region import as_valid_polygons, inner_point, innermost_around
from cam_round.job.operations import MillingStep, is_companion
from cam_round.reach.areas import Area
from cam_round.reach.centre_region import Reach
from cam_round.reach.narrow_places import narrow_places
from cam_round.reach.tight_spots import spot_position
from cam_round.target.model import Target
from cam_round.text import area_text
from cam_round.verify.finished.leftover import Leftover

_LARGEST_CORNER = 4  # square corner radii, which is what a corner of 20 degrees leaves


def uncut_warnings(target: Target, leftover: Leftover) -> Iterator[Notice]:
    """Warn of each place that its last tool cannot reach, unless another cut has taken it."""
    for own in (own for own in target.milled if not is_companion(own.operation)):
        last, standing = own.operation.steps[-1], leftover.standing[own.operation]
        named = []
        for area, reached in zip(own.areas, own.last_reaches, strict=True):
            for warning, zone in _out_of_reach(area, reached, last, target.tolerance):
                if not standing.is_mostly_cut(zone):
                    named.append(zone)
                    yield warning
            yield from _unseparated_parts(area, reached)
        if opening := target.openings.get(own.operation):
            corner = last.tool.radius + last.turn_radius
            for shape in standing.shapes[standing.areas > _LARGEST_CORNER * corner**2]:
                if shape.intersects(opening.pockets) and not any(map(shape.intersects, named)):
                    yield _open_pocket_warning(shape)


def _out_of_reach(
    area: Area, reached: Reach, step: MillingStep, tolerance: float
) -> Iterator[tuple[Notice, BaseGeometry]]:
    """Yield a warning for each place that a tool cannot cut, and the zone that it speaks of."""
    radius, size = step.tool.radius, f"diameter {2 * step.tool.radius:g} mm"
    skipped = () if step.wall.cuts_tight_spots else reached.tight
    if not reached.rounded and (skipped or not reached.tight):
        at, noun = inner_point(area.region[0]), "hole" if step.operation.cuts_out else "pocket"
        why = (
            "the tool fits but has no room to turn. Use --tight-spots slow, a smaller "
            "--turn-radius or a smaller tool"
            if skipped
            else f"a tool of {size} does not fit. Use a smaller tool or --rest-tool-diameter"
        )
        message = f"the {noun} at {place(at)} gets no path: {why}."
        yield Notice("pocket-not-cut", message, at), as_valid_polygons(area.region, tolerance)
        return
    for at in map(spot_position, skipped):
        message = (
            f"the tool fits at {place(at)} but has no room to turn, so that place is not cut. "
            "Use --tight-spots slow, a smaller --turn-radius or a smaller tool."
        )
        yield Notice("tight-spot-skipped", message, at), _disk(at, 1.5 * radius)
    for at in narrow_places(area, reached.eased, tolerance):
        message = (
            f"the notch or arm at {place(at)} is too narrow for a tool of {size}, so it is "
            "not cut. Use a smaller tool or --rest-tool-diameter."
        )
        yield Notice("feature-not-cut", message, at), _disk(at, radius / 10)


def _disk(centre: complex, radius: float) -> BaseGeometry:
    return shapely.Point(centre.real, centre.imag).buffer(radius, quad_segs=4)


def _open_pocket_warning(shape: BaseGeometry) -> Notice:
    at = complex(*shape.point_on_surface().coords[0])
    message = (
        f"{area_text(shape.area)} of the open pocket at {place(at)} is not cut, as the tool has "
        "no room beside it. Use a smaller tool or --rest-tool-diameter, or move the next part."
    )
    return Notice("feature-not-cut", message, at)


def _unseparated_parts(area: Area, reached: Reach) -> Iterator[Notice]:
    laps = [loop for loop in reached.rounded if signed_area(loop) < 0] if area.outlines else []
    owners = innermost_around(area.outlines, laps)
    seen: set[int | None] = {None}
    for outline, owner in zip(area.outlines, owners, strict=True):
        if owner in seen:
            at = inner_point(outline)
            message = (
                f"the part at {place(at)} is not cut free: the tool cannot pass between it and "
                "its neighbour. Move them apart or use a smaller tool."
            )
            yield Notice("part-not-separated", message, at)
        seen.add(owner)
