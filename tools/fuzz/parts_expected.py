"""What a job must remove and what it may remove, from its drawing and the manual alone."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from tools.fuzz.parts_model import Job, Operation, area_of, disk, flatten

MARGIN = 0.03  # mm: the default tolerance, and the chords of these polygons
_CORNER = 4 / 3  # the radius of an inside corner in tool radii, at the default turn radius


class Floor(NamedTuple):
    """An area and its depth."""

    kind: str
    area: BaseGeometry
    depth: float


def grown(area: BaseGeometry, by: float) -> BaseGeometry:
    return area.buffer(by, quad_segs=24) if by else area


def outline_of(job: Job) -> Operation:
    return next(each for each in job.operations if each.cut == "part")


def sheet(job: Job) -> BaseGeometry:
    """Stock enough for all that is drawn, and for a tool to pass round it."""
    loops = (loop for each in job.operations for loop in each.loops)
    drawn = shapely.MultiLineString([flatten(loop) for loop in loops]).envelope
    widest = max(tool.diameter for each in job.operations for tool in each.tools)
    return drawn.buffer(2 * widest + 4).envelope


def material(job: Job) -> BaseGeometry:
    """The parts before any feature is cut. A circle that is drilled is not one of their holes."""
    return area_of(outline_of(job).loops)


def allowed(job: Job) -> Iterator[Floor]:
    """How deep each place may be cut. The rest of the stock must stay whole."""
    parts = material(job)
    for each in job.operations:
        depth, radius = each.depth or job.thickness, each.tools[-1].radius
        leave = each.options.get("leave", 0)
        if each.cut == "drill":
            tip = 0.61 * radius if each.depth is None and each.tools[0].kind == "drill" else 0
            for centre in each.holes:
                yield Floor("hole", disk(centre, radius + MARGIN), depth + tip)
        elif each.cut == "engrave":
            yield Floor("line", grown(_lines(each), radius + MARGIN), depth)
        else:
            area = area_of(each.loops) if each.cut == "pocket" else sheet(job) - parts
            walls = _with_waste(job, area) if each.cut == "pocket" else area
            cut = grown(walls, MARGIN - leave) & grown(area, MARGIN)
            cut = shapely.union_all([cut, *_reliefs(each, area), *_reliefs(each, walls)])
            yield Floor(each.cut, cut - _nicked(job, each, area), depth)
    # An open pocket may run out into the waste, and with it through what the outline leaves.
    for each in job.operations:
        area = area_of(each.loops)
        if each.cut == "pocket" and area.distance(parts.boundary) < MARGIN:
            waste = grown(area, 4 * each.tools[0].diameter) - grown(parts, -MARGIN)
            yield Floor("waste", waste, each.depth or 0)


def required(job: Job) -> Iterator[Floor]:
    """What must be gone, but for tabs."""
    for each in job.operations:
        depth, radius = each.depth or job.thickness, each.tools[-1].radius
        if each.cut == "drill":
            blind_point = each.depth is not None and each.tools[0].kind == "drill"
            for centre in each.holes:
                floor = depth - 0.61 * radius * blind_point
                yield Floor("hole-not-drilled", disk(centre, radius - MARGIN), floor)
                yield Floor("hole-not-drilled", disk(centre, 0.2), depth - 0.13 * blind_point)
        elif each.cut == "engrave":
            yield Floor("line-not-engraved", grown(_lines(each), radius - MARGIN), depth)
        elif each.cut == "part":
            parts = material(job)
            band = grown(parts, radius)
            yield Floor(
                "outline-not-cut", _reached(each, grown(sheet(job), 20) - parts) & band, depth
            )
        else:
            area, part = area_of(each.loops), area_of(job.parts[each.owner])
            closed = _reached(each, area) & part
            if not each.options["clear"]:
                yield Floor("wall-not-cut", closed - grown(area, -radius), depth)
                continue
            yield Floor("floor-not-cut", closed, depth)
            if area.distance(area_of(job.parts[each.owner][:1]).boundary) < 0.001:
                mouth = _reached(each, _with_waste(job, area), corners=False)
                yield Floor("fillet-at-mouth", grown(mouth & area & part, -MARGIN) - closed, depth)


def _lines(operation: Operation) -> BaseGeometry:
    lines = [flatten(line, closed=False) for line in operation.lines]
    return shapely.MultiLineString([*lines, *map(flatten, operation.loops)])


def _with_waste(job: Job, pocket: BaseGeometry) -> BaseGeometry:
    """A pocket and the waste about it, without the cracks that rounded numbers leave between."""
    joined = pocket | (pocket.buffer(30).envelope - material(job))
    return joined.buffer(0.001, join_style="mitre").buffer(-0.001, join_style="mitre")


def _nicked(job: Job, operation: Operation, area: BaseGeometry) -> BaseGeometry:
    """The neighbours that a pocket enters by less than a tool's width, or not at all."""
    others = [area_of(part) for index, part in enumerate(job.parts) if index != operation.owner]
    radius = operation.tools[-1].radius
    spared = [part for part in others if grown(part & area, -0.9 * radius).is_empty]
    return grown(shapely.union_all(spared if operation.cut == "pocket" else []), -MARGIN)


def _reached(operation: Operation, area: BaseGeometry, corners: bool = True) -> BaseGeometry:
    """Where the last tool can go without a turn that is too tight, and into reliefs."""
    radius, options = operation.tools[-1].radius, operation.options
    if leave := options.get("leave"):  # a miter keeps the corners of what is left sharp
        area = area.buffer(-leave, join_style="mitre" if options.get("miter") else "round")
    corner = _CORNER * radius + MARGIN
    if options.get("tight-spots") == "slow" and grown(area, -corner + 2 * MARGIN).is_empty:
        return grown(grown(area, 0.003 - radius), radius - 2 * MARGIN)
    reached = grown(grown(area, -corner), corner)
    if corners and "relief" in options:
        for point, angle in _corners(area):
            tip = disk(point, 0.3 * radius) & area
            if 80 < angle < 130 and reached.distance(tip) < 0.5 * radius:
                reached |= tip
    return grown(reached, -MARGIN)


def _reliefs(operation: Operation, area: BaseGeometry) -> Iterator[BaseGeometry]:
    radius, kind = operation.tools[-1].radius, operation.options.get("relief")
    area = grown(area, -operation.options.get("leave", 0))
    for point, angle in _corners(area) if kind else ():
        if 44 < angle < 136:
            overcut = radius * (1 if kind == "tbone" else 1 - math.sin(math.radians(angle / 2)))
            yield disk(point, (2.5 if kind == "tbone" else 2) * radius + MARGIN) & grown(
                area, overcut + MARGIN
            )


def _corners(area: BaseGeometry) -> Iterator[tuple[complex, float]]:
    """Each vertex of an area, and its inside angle in degrees."""
    for polygon in shapely.get_parts(area.simplify(0.001).normalize()):
        for ring in shapely.get_rings(polygon):  # each runs with the area on its right
            points = [complex(x, y) for x, y in ring.coords[:-1]]
            for index, point in enumerate(points):
                after, before = points[(index + 1) % len(points)], points[index - 1]
                yield point, 180 + math.degrees(cmath.phase((after - point) / (point - before)))
