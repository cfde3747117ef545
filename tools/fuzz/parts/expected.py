"""What a job must remove and what it may remove, from its drawing and the manual alone."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from tools.fuzz.parts.model import Job, Operation, area_of, disk, flatten
from tools.fuzz.parts.stock import Heights

MARGIN = 0.03  # mm: the default tolerance, and the chords of these polygons
_THINNEST_WALL = 0.024  # mm; at the default tolerance, a thinner wall is an edge drawn twice
_CORNER = 4 / 3  # the radius of an inside corner in tool radii, at the default turn radius


class Floor(NamedTuple):
    """An area and its depth."""

    kind: str
    area: BaseGeometry
    depth: float
    # A sloping floor gives its depth at each X and Y, in place of `depth`.
    depth_at: Callable[[Heights, Heights], Heights] | None = None


def grown(area: BaseGeometry, by: float) -> BaseGeometry:
    return area.buffer(by, quad_segs=24) if by else area


def outline_of(job: Job) -> Operation:
    return next(operation for operation in job.operations if operation.cut == "part")


def sheet(job: Job) -> BaseGeometry:
    """Stock enough for all that is drawn, and for a tool to pass round it."""
    loops = (loop for operation in job.operations for loop in operation.loops)
    drawn = shapely.MultiLineString([flatten(loop) for loop in loops]).envelope
    widest = max(tool.diameter for operation in job.operations for tool in operation.tools)
    return drawn.buffer(2 * widest + 4).envelope


def material(job: Job) -> BaseGeometry:
    """The parts before any feature is cut. A circle that is drilled is not one of their holes."""
    return area_of(outline_of(job).loops)


def allowed(job: Job) -> Iterator[Floor]:
    """How deep each place may be cut. The rest of the stock must stay whole."""
    parts = material(job)
    for operation in job.operations:
        depth, radius = operation.depth or job.thickness, operation.tools[-1].radius
        leave = operation.options.get("leave", 0)
        if operation.cut == "drill":
            tip = (
                0.61 * radius
                if operation.depth is None and operation.tools[0].kind == "drill"
                else 0
            )
            for centre in operation.holes:
                yield Floor("hole", disk(centre, radius + MARGIN), depth + tip)
        elif operation.cut == "engrave":
            yield Floor("line", grown(_lines(operation), radius + MARGIN), depth)
        elif operation.cut in ("pocket", "part"):
            area, space = drawn_area(job, operation), open_space(job, operation)
            if operation.cut == "pocket":  # The tip of a cusp is no wall, and keeps no allowance.
                space |= _without_cracks(space, _THINNEST_WALL)
            # A tool that runs out of a pocket's mouth may take what is left on the walls there.
            cut = grown(space, MARGIN - leave) & grown(area, 4 * operation.tools[0].diameter)
            yield Floor(operation.cut, cut - nicked(job, operation), depth)
            if operation.cut == "pocket" and area.distance(parts.boundary) < MARGIN:
                waste = grown(area, 4 * operation.tools[0].diameter) - grown(parts, -MARGIN)
                yield Floor("waste", waste, depth)


def required(job: Job) -> Iterator[Floor]:
    """What must be gone, but for tabs."""
    for operation in job.operations:
        depth, radius = operation.depth or job.thickness, operation.tools[-1].radius
        if operation.cut == "drill":
            blind_point = operation.depth is not None and operation.tools[0].kind == "drill"
            for centre in operation.holes:
                floor = depth - 0.61 * radius * blind_point
                yield Floor("hole-not-drilled", disk(centre, radius - MARGIN), floor)
                yield Floor("hole-not-drilled", disk(centre, 0.2), depth - 0.13 * blind_point)
        elif operation.cut == "engrave":
            yield Floor("line-not-engraved", grown(_lines(operation), radius - MARGIN), depth)
        elif operation.cut == "part":
            parts = material(job)
            band = grown(parts, radius)
            yield Floor(
                "outline-not-cut", reached(operation, grown(sheet(job), 20) - parts) & band, depth
            )
        elif operation.cut == "pocket":
            area, part = area_of(operation.loops), area_of(job.parts[operation.owner])
            closed = reached(operation, area) & part
            if operation.options.get("tight-spots") == "slow":
                # A tight corner is an ordinary one if the tool can turn in front of the mouth.
                roomy = reached(operation, open_space(job, operation))
                closed -= grown(roomy, radius) - roomy
            if not operation.options["clear"]:
                yield Floor("wall-not-cut", closed - grown(area, -radius), depth)
                continue
            yield Floor("floor-not-cut", closed, depth)
            if area.distance(part.boundary) < 0.001:
                mouth = reached(operation, _with_waste(job, area))
                yield Floor("fillet-at-mouth", grown(mouth & area & part, -MARGIN) - closed, depth)


def _lines(operation: Operation) -> BaseGeometry:
    lines = [flatten(line, closed=False) for line in operation.lines]
    return shapely.MultiLineString([*lines, *map(flatten, operation.loops)])


def _with_waste(job: Job, pocket: BaseGeometry) -> BaseGeometry:
    """A pocket and the waste about it, without the cracks that rounded numbers leave between."""
    joined = pocket | (pocket.buffer(30).envelope - material(job))
    return _without_cracks(joined, 0.002)


def _without_cracks(area: BaseGeometry, width: float) -> BaseGeometry:
    return area.buffer(width / 2, join_style="mitre").buffer(-width / 2, join_style="mitre")


def drawn_area(job: Job, operation: Operation) -> BaseGeometry:
    """Return the inside of a pocket, or all the waste about the parts."""
    return area_of(operation.loops) if operation.cut == "pocket" else sheet(job) - material(job)


def deeper_pockets(job: Job, pocket: Operation) -> list[Operation]:
    """Return the pockets of other layers that meet this one, and are at least as deep."""
    return [
        other
        for other in job.operations_that("pocket")
        if other.layer != pocket.layer
        and (other.depth or 0) >= (pocket.depth or 0)
        and area_of(other.loops).distance(area_of(pocket.loops)) < 0.001
    ]


def open_space(job: Job, operation: Operation) -> BaseGeometry:
    """Return an operation's area, with the waste and the deeper pockets into which it opens."""
    area = drawn_area(job, operation)
    if operation.cut != "pocket":
        return area
    deeper = (area_of(other.loops) for other in deeper_pockets(job, operation))
    pieces = shapely.get_parts(_with_waste(job, shapely.union_all([area, *deeper])))
    return shapely.union_all(pieces[shapely.intersects(pieces, area)])


def less_leave(operation: Operation, area: BaseGeometry) -> BaseGeometry:
    """Return an area without the stock that stays on its walls. A miter keeps corners sharp."""
    leave, is_mitered = operation.options.get("leave"), operation.options.get("miter")
    return area.buffer(-leave, join_style="mitre" if is_mitered else "round") if leave else area


def nicked(job: Job, operation: Operation) -> BaseGeometry:
    """Return the neighbours that a pocket enters by less than a tool's width, or not at all."""
    area = area_of(operation.loops)
    others = [area_of(part) for index, part in enumerate(job.parts) if index != operation.owner]
    radius = operation.tools[-1].radius
    spared = [part for part in others if grown(part & area, -0.9 * radius).is_empty]
    return grown(shapely.union_all(spared if operation.cut == "pocket" else []), -MARGIN)


def reached(operation: Operation, area: BaseGeometry) -> BaseGeometry:
    """Return where the last tool can go without a turn that is too tight."""
    radius, options = operation.tools[-1].radius, operation.options
    area = less_leave(operation, area)
    corner = _CORNER * radius + MARGIN
    if options.get("tight-spots") == "slow" and grown(area, -corner + 2 * MARGIN).is_empty:
        return grown(grown(area, 0.003 - radius), radius - 2 * MARGIN)
    return grown(grown(grown(area, -corner), corner), -MARGIN)
