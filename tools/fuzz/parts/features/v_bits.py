"""A shape that a V-bit carves, and chamfers with the same bit on all that the job cuts."""

from __future__ import annotations

from collections.abc import Iterator
from copy import deepcopy
from functools import partial
from random import Random

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from tools.fuzz.parts import expected
from tools.fuzz.parts.expected import MARGIN, Floor, grown
from tools.fuzz.parts.face import Face
from tools.fuzz.parts.feature import Feature
from tools.fuzz.parts.model import Job, Operation, Tool, area_of
from tools.fuzz.parts.shapes import any_shape, moved
from tools.fuzz.parts.stock import Heights

V_BIT = Tool("vee", 17, 6, "vbit", 730, 210, 13700, 1.2, "plunge", {"angle": 90})
_RIDGE = 0.1  # mm that may stand on a flat floor


class VBits(Feature):
    def draw(self, face: Face) -> list[Operation]:
        loop = any_shape(face.random, face.random.uniform(4, 8), face.random.uniform(3, 6))
        depth = face.random.uniform(0.8, min(2.9, face.thickness - 1))
        return [
            Operation("vcarve", [V_BIT], round(depth, 2), loops=[moved(loop, *place)])
            for place in (() if face.by_layer else face.place(loop))
        ]

    def vary(self, job: Job, random: Random) -> None:
        if carvings := job.operations_that("vcarve"):
            job.tools.append(deepcopy(V_BIT))  # Other features add keys to a job's tools.
            for carve in carvings:
                carve.tools = job.tools[-1:]
            if random.random() < 0.8:
                job.options |= {"chamfer": random.choice((0.3, 0.6)), "chamfer-tool": V_BIT.name}

    def allowed(self, job: Job) -> Iterator[Floor]:
        for carve in job.operations_that("vcarve"):
            area = area_of(carve.loops)
            yield _sloping("carving", area, area.boundary, MARGIN, 1, carve.depth or 0)
        if width := job.options.get("chamfer"):
            floors = [floor for floor in expected.allowed(job) if floor.kind != "line"]
            for top in [Floor("top", expected.sheet(job), 0.0), *floors]:
                deeper = shapely.union_all([x.area for x in floors if x.depth > top.depth])
                if not (band := (grown(deeper, width) - deeper) & top.area).is_empty:
                    yield _sloping("chamfer", band, deeper, top.depth + width, -1, job.thickness)

    def required(self, job: Job) -> Iterator[Floor]:
        for carve in job.operations_that("vcarve"):
            area, depth = area_of(carve.loops), (carve.depth or 0) - _RIDGE
            yield _sloping("carving-not-cut", area, area.boundary, -MARGIN, 1, depth)

    def replaces(self, job: Job) -> list[str]:
        """A chamfer's bit rightly moves in a hole that a drill has made."""
        return ["hole-milled-again"] if "chamfer" in job.options else []


def _sloping(
    kind: str, area: BaseGeometry, edge: BaseGeometry, depth: float, slope: float, most: float
) -> Floor:
    """Return a floor that has a depth at an edge, and slopes with the distance from it."""
    return Floor(kind, area, most, partial(_depths, area, edge, depth, slope, most))


def _depths(
    area: BaseGeometry,
    edge: BaseGeometry,
    depth: float,
    slope: float,
    most: float,
    x: Heights,
    y: Heights,
) -> Heights:
    x, y = np.broadcast_arrays(x, y)
    shapely.prepare(area)
    inside, depths = shapely.contains_xy(area, x, y), np.zeros(x.shape)
    distances = shapely.distance(edge, shapely.points(x[inside], y[inside]))
    depths[inside] = np.clip(depth + slope * distances, 0, most)
    return depths


FEATURE = VBits()
