"""A random job as the fuzzer means it, in terms that owe nothing to the product."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

Loop = list[tuple[complex, float]]  # each vertex, and the bulge of the edge that leaves it
Options = dict[str, Any]  # by the keys of the config file

_SAGITTA = 0.002  # mm between an arc and its chords


class Fault(NamedTuple):
    """One thing that a program does wrong."""

    kind: str
    detail: str


@dataclass(frozen=True)
class Tool:
    """A named tool. No two of a job share a feed or a speed."""

    name: str
    number: int
    diameter: float
    kind: str
    feed: float
    plunge_feed: float
    rpm: int
    step_down: float
    entry: str
    options: Options = field(default_factory=dict)  # further keys of its table

    @property
    def radius(self) -> float:
        return self.diameter / 2

    @property
    def slope(self) -> float:
        """Return how far its end rises for each millimetre from its axis."""
        angle = self.options.get("angle", 118 if self.kind == "drill" else None)
        return 1 / math.tan(math.radians(angle / 2)) if angle else 0.0


@dataclass(eq=False)
class Operation:
    """One layer, what is drawn on it and how it is to be cut."""

    cut: str
    tools: list[Tool]  # the first, and any rest tool
    depth: float | None  # None goes through
    options: Options = field(default_factory=dict)
    loops: list[Loop] = field(default_factory=list)
    lines: list[Loop] = field(default_factory=list)  # open
    points: list[complex] = field(default_factory=list)
    circles: list[tuple[complex, float]] = field(default_factory=list)  # to be drilled, by radius
    owner: int = 0  # the part that a pocket is drawn for
    layer: str = ""
    repeats: bool = False  # It cuts what another operation has drawn on its layer.

    @property
    def holes(self) -> list[complex]:
        """The centres of all that is to be drilled."""
        return [*self.points, *(centre for centre, _ in self.circles)]


@dataclass
class Job:
    """A drawing with its tools, operations and the options of the whole program."""

    thickness: float
    tools: list[Tool]
    parts: list[list[Loop]]  # the outline of each, then its holes
    operations: list[Operation]
    options: Options
    by_layer: bool
    verifies: bool = False  # Its program must also pass --verify.
    drawing_name: str = "job.dxf"
    drawing_writer: Callable[[Job], str] | None = None  # for a format other than DXF

    def operations_that(self, cut: str) -> list[Operation]:
        """Return the operations of one kind of cut."""
        return [operation for operation in self.operations if operation.cut == cut]

    def pockets_over(self, point: complex, radius: float) -> list[Operation]:
        """Return the pockets that meet a circle."""
        pockets, near = self.operations_that("pocket"), disk(point, radius + 0.001)
        return [pocket for pocket in pockets if area_of(pocket.loops).intersects(near)]


def flatten(loop: Loop, closed: bool = True) -> list[tuple[float, float]]:
    """The points of a loop or a line, with its arcs as short chords."""
    points = [loop[0][0]]
    for (start, bulge), (end, _) in zip(loop, loop[1:] + loop[:closed], strict=False):
        if bulge:
            sweep = 4 * math.atan(bulge)
            centre = (start + end) / 2 + 1j * (end - start) / (2 * math.tan(sweep / 2))
            count = math.ceil(abs(sweep) / math.sqrt(8 * _SAGITTA / abs(start - centre)))
            turns = (cmath.exp(1j * sweep * step / count) for step in range(1, count))
            points += [centre + (start - centre) * turn for turn in turns]
        points.append(end)
    return [(point.real, point.imag) for point in points]


def area_of(loops: list[Loop]) -> BaseGeometry:
    """What lies within an odd number of the loops."""
    return _area_of(tuple(map(tuple, loops)))


@lru_cache(maxsize=256)
def _area_of(loops: tuple[tuple[tuple[complex, float], ...], ...]) -> BaseGeometry:
    area: BaseGeometry = shapely.Polygon()
    for loop in loops:
        area = area.symmetric_difference(shapely.Polygon(flatten(list(loop))))
    return area


def disk(centre: complex, radius: float) -> BaseGeometry:
    return shapely.Point(centre.real, centre.imag).buffer(radius, quad_segs=32)
