"""The moves that drill holes."""

from __future__ import annotations

from collections.abc import Sequence

from cam_round.drawing.model import Hole
from cam_round.geometry.segment import Segment
from cam_round.job.operations import Drilling
from cam_round.job.spec import Machine
from cam_round.stock.model import Stock
from cam_round.toolpath.model import Cycle, DrillingToolpath, Pass, Site, Toolpath
from cam_round.toolpath.motion.builder import FLOOR_APPROACH, MoveBuilder
from cam_round.toolpath.motion.ordering import short_tour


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
    # A hole is drilled even where an earlier cut went as deep, so the feed starts above its bottom.
    lowest = min(FLOOR_APPROACH - drill.depth, machine.safe_z)
    starts = [max(builder.lowest_rapid(centre), lowest) for centre in centres]
    cycles = []
    for index in short_tour([[centre] for centre in centres], 0j):
        cycles.append(Cycle(centres[index], starts[index], -drill.depth, drill.peck))
        builder.drill(cycles[-1])
    builder.remove_cuts()
    return DrillingToolpath(
        drill, toolpath.sites, moves=tuple(builder.moves), tabs=toolpath.tabs, cycles=tuple(cycles)
    )
