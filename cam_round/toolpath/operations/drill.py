"""Drilling: which holes a tool makes, and the moves that make them."""

from __future__ import annotations

import math
from collections.abc import Sequence

from cam_round.drawing.model import Hole
from cam_round.geometry.grid import Cell, cells_around, nearest_cell
from cam_round.geometry.path import Loop, path_box, signed_area
from cam_round.geometry.segment import Segment
from cam_round.job.operations import Drill, Drilling
from cam_round.job.spec import Machine
from cam_round.stock.model import Stock
from cam_round.toolpath.model import Cycle, DrillingToolpath, Pass, Site, Toolpath
from cam_round.toolpath.motion.builder import APPROACH, FLOOR_APPROACH, MoveBuilder
from cam_round.toolpath.motion.ordering import short_tour

# A drill fits a circle whose diameter is off by this many tolerances, as the wall is within one.
_DIAMETER_SLACK = 2


def holes_for(drill: Drill, holes: Sequence[Hole], tolerance: float) -> tuple[Hole, ...]:
    """Return one hole for each point, and for each circle of the drill's diameter.

    A point that marks the centre of a smaller circle is not drilled, just as that circle is not.
    """
    diameter, found = 2 * drill.steps[0].tool.radius, dict[Cell, Hole]()
    least = diameter - _DIAMETER_SLACK * tolerance
    small = {nearest_cell(hole.centre, tolerance) for hole in holes if 0 < hole.diameter < least}
    for hole in sorted(holes, key=lambda hole: -hole.diameter):
        cells = cells_around(nearest_cell(hole.centre, tolerance))
        fits = least <= hole.diameter <= 2 * diameter - least
        is_point = not hole.diameter and small.isdisjoint(cells)
        if (fits or is_point) and found.keys().isdisjoint(cells):
            found[nearest_cell(hole.centre, tolerance)] = Hole(hole.centre, diameter)
    return tuple(found.values())


class DrilledHoles:
    """The holes that a job drills, kept so that their circles are not milled as well."""

    def __init__(self, tolerance: float) -> None:
        self._tolerance = tolerance
        self._holes: dict[Cell, list[tuple[Hole, float]]] = {}

    def add(self, drill: Drill, holes: Sequence[Hole]) -> None:
        """Note the holes of one operation."""
        depth = math.inf if drill.through else drill.depth
        for hole in holes:
            self._holes.setdefault(nearest_cell(hole.centre, self._tolerance), []).append(
                (hole, depth)
            )

    def include(self, loop: Loop, depth: float) -> bool:
        """Return whether a loop is a circle that is drilled at least to a depth."""
        if not self._holes:
            return False
        left, bottom, right, top = path_box(loop)
        centre, slack = complex(left + right, bottom + top) / 2, _DIAMETER_SLACK * self._tolerance
        sizes = (right - left, top - bottom, 2 * math.sqrt(abs(signed_area(loop)) / math.pi))
        return any(
            deep >= depth and all(abs(size - hole.diameter) <= 2 * slack for size in sizes)
            for cell in cells_around(nearest_cell(centre, self._tolerance))
            for hole, deep in self._holes.get(cell, ())
        )


def plan_drilling(drill: Drilling, holes: Sequence[Hole]) -> DrillingToolpath:
    """Return a toolpath without moves that has a pass of no length at each hole."""
    spots = (Pass((Segment.line(at, at),), "drill", closed=False) for at, _ in holes)
    return DrillingToolpath(drill, tuple(Site((spot,), ()) for spot in spots))


def with_cycles(
    toolpath: Toolpath, drill: Drilling, machine: Machine, stock: Stock
) -> DrillingToolpath:
    """Return the toolpath with its cycles, and the plain moves that they stand for."""
    builder = MoveBuilder(drill, machine, stock)
    centres = [pass_.path[0].start for pass_ in toolpath.passes]
    tops = [stock.top_at(centre, drill.tool.radius) for centre in centres]
    cycles = []
    for index in short_tour([[centre] for centre in centres], 0j):
        centre, top = centres[index], tops[index]
        if top > -drill.depth:
            start = top + FLOOR_APPROACH if top < 0 else min(APPROACH, machine.safe_z)
            cycles.append(Cycle(centre, start, -drill.depth, drill.peck))
            builder.drill(cycles[-1])
    builder.remove_cuts()
    return DrillingToolpath(
        drill, toolpath.sites, moves=tuple(builder.moves), tabs=toolpath.tabs, cycles=tuple(cycles)
    )
