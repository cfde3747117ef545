"""Dogbones and T-bones on sharp, rounded and bevelled corners, and beside thin webs."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from tools.fuzz.parts import expected
from tools.fuzz.parts.expected import MARGIN, Floor, grown
from tools.fuzz.parts.face import Face
from tools.fuzz.parts.feature import Feature
from tools.fuzz.parts.model import Fault, Job, Operation, area_of, disk
from tools.fuzz.parts.shapes import box, moved, rounded
from tools.fuzz.parts.stock import numbered_pieces

if TYPE_CHECKING:
    from tools.fuzz.parts.inspection import Inspection

_WEB = 2  # mm; a relief that would leave less beside another cut may be left out, with a warning


class _Corner(NamedTuple):
    point: complex
    angle: float  # degrees inside the cut; 90 for one that is rounded or bevelled


class Reliefs(Feature):
    share = 0.3

    def draw(self, face: Face) -> list[Operation]:
        """Return one mortise, or two with a thin web between them."""
        random, tool = face.random, face.random.choice(face.mills[-2:])
        width, height = (2 * tool.diameter + random.uniform(0.5, 4) for _ in range(2))
        blunt = rounded(width, height, random.uniform(0.15, 0.6) * tool.radius)
        bevelled = [(point, 0.0) for point, _ in blunt]
        loops = [random.choice((box(width, height), blunt, bevelled))]
        if random.random() < 0.4:
            apart = (width + random.uniform(0.8, 3)) / 2
            loops = [moved(loops[0], -apart), moved(loops[0], apart)]
        for place in face.place(*loops):
            options = {"clear": True, "relief": random.choice(("dogbone", "tbone"))}
            placed = [moved(loop, *place) for loop in loops]
            return [Operation("pocket", [tool], face.depths.pop(), options, placed)]
        return []

    def allowed(self, job: Job) -> Iterator[Floor]:
        for operation in _relieved(job):
            radius, is_tbone = operation.tools[-1].radius, operation.options["relief"] == "tbone"
            area, spared = expected.drawn_area(job, operation), expected.nicked(job, operation)
            for walls in (area, expected.open_space(job, operation)):
                walls = grown(walls, -operation.options.get("leave", 0))
                for point, angle in (*_vertices(walls), *_blunt_corners(job, operation, 4 / 3)):
                    if 44 < angle < 136:
                        overcut = radius * (1 - (not is_tbone) * math.sin(math.radians(angle / 2)))
                        near = disk(point, (2.5 if is_tbone else 2) * radius + MARGIN)
                        cut = grown(walls & near.envelope.buffer(radius), overcut + MARGIN) & near
                        yield Floor("relief", cut - spared, operation.depth or job.thickness)

    def faults(self, inspection: Inspection) -> Iterator[Fault]:
        job, stock = inspection.job, inspection.stock
        warned = any(warning.startswith("relief-not-cut") for warning in inspection.warnings)
        for operation in _relieved(job):
            depth = operation.depth or job.thickness
            for tip in _tips(job, operation):
                wrong = stock.within(tip) & (stock.heights > MARGIN - depth)
                if wrong.any() and not (warned and _is_crowded(job, operation, tip)):
                    inspection.wrong |= wrong
                    yield Fault("corner-not-relieved", stock.place(wrong))
            mortises = shapely.get_parts(area_of(operation.loops))
            if operation.cut == "pocket" and len(mortises) == 2:
                floors = numbered_pieces(abs(stock.heights + depth) < MARGIN)
                first, second = (floors[stock.within(mortise)] for mortise in mortises)
                if np.intersect1d(first, second).any():
                    yield Fault("web-cut", stock.place(stock.within(mortises[0])))


def _relieved(job: Job) -> list[Operation]:
    return [operation for operation in job.operations if "relief" in operation.options]


def _tips(job: Job, operation: Operation) -> Iterator[BaseGeometry]:
    """Yield the stock in each corner that the tool comes near, which a relief must take."""
    radius, drawn = operation.tools[-1].radius, expected.drawn_area(job, operation)
    area, near = expected.less_leave(operation, drawn), expected.reached(operation, drawn)
    is_outline = operation.cut == "part"  # The corners of the sheet are none of its corners.
    part = (
        grown(expected.material(job), radius) if is_outline else area_of(job.parts[operation.owner])
    )
    owed = area & part
    # At a mouth there is no corner, and the tool keeps off what the deeper pocket leaves there.
    for other in () if is_outline else expected.deeper_pockets(job, operation):
        if other.options.get("leave", 0) > operation.options.get("leave", 0):
            owed -= grown(area_of(other.loops), radius)
    for point, angle in (*_vertices(area), *_blunt_corners(job, operation, 0.7)):
        tip = disk(point, 0.3 * radius) & owed
        if 80 < angle < 130 and near.distance(tip) < 0.5 * radius:
            yield grown(tip, -MARGIN)


def _is_crowded(job: Job, operation: Operation, tip: BaseGeometry) -> bool:
    """Return whether the wall of some other cut is within reach of a corner's relief."""
    radius = operation.tools[-1].radius
    loops = [loop for other in job.operations for loop in other.loops]
    walls = [area_of([loop]).boundary for loop in loops]
    walls += [disk(hole, 3) for other in job.operations for hole in other.holes]
    return sum(wall.distance(tip) < 2 * radius + _WEB for wall in walls) > 1


def _blunt_corners(job: Job, operation: Operation, largest: float) -> Iterator[_Corner]:
    """Yield the middle of each fillet or bevel of at most `largest` tool radii inside the cut."""
    area, longest = expected.drawn_area(job, operation), largest * operation.tools[-1].radius
    for loop in operation.loops:
        for (start, bulge), (end, _) in zip(loop, loop[1:] + loop[:1], strict=True):
            middle = (start + end) / 2 - 0.5j * bulge * (end - start)
            around = disk(middle, abs(end - start))
            is_short = abs(end - start) < math.sqrt(2) * longest and abs(bulge) < 0.5
            if is_short and (around & area).area < 0.48 * around.area:
                yield _Corner(middle, 90)


def _vertices(area: BaseGeometry) -> Iterator[_Corner]:
    for polygon in shapely.get_parts(area.simplify(0.001).normalize()):
        for ring in shapely.get_rings(polygon):  # Each runs with the area on its right.
            points = shapely.get_coordinates(ring)[:-1] @ (1, 1j)
            turns = np.angle((np.roll(points, -1) - points) / (points - np.roll(points, 1)), True)
            yield from map(_Corner, points.tolist(), (180 + turns).tolist())


FEATURE = Reliefs()
