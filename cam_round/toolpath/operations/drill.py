"""The moves that drill holes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from cam_round.drawing.model import Hole
from cam_round.errors import CamroundError, Notice, place
from cam_round.geometry.segment import Segment
from cam_round.job.hole_tools import hole_diameters, usual_drill
from cam_round.job.operations import Drilling
from cam_round.job.spec import Machine
from cam_round.stock.model import Stock
from cam_round.toolpath.model import Cycle, DrillingToolpath, Pass, Site, Toolpath
from cam_round.toolpath.motion.builder import FLOOR_APPROACH, MoveBuilder
from cam_round.toolpath.motion.ordering import short_tour

_RUN_UP = 2  # pitches in which Z falls into step with the spindle, before the tap meets the stock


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
    warnings = []
    if drill.tool.follows_a_hole:
        warnings = [notice for centre in centres for notice in _check_hole(drill, centre, stock)]
    if pitch := drill.tool.pitch:
        starts = [min(start + _RUN_UP * pitch, machine.safe_z) for start in starts]
    cycles = []
    for index in short_tour([[centre] for centre in centres], 0j):
        cycles.append(Cycle(centres[index], starts[index], -drill.depth, drill.peck))
        builder.drill(cycles[-1])
    # The crests of a thread stay, so later tools must take its hole to be as it was drilled.
    stock.remove([] if drill.tool.pitch else builder.moves, drill.tool, drill)
    return DrillingToolpath(
        drill,
        toolpath.sites,
        tuple(warnings[:1]),
        moves=tuple(builder.moves),
        tabs=toolpath.tabs,
        cycles=tuple(cycles),
    )


def _check_hole(step: Drilling, centre: complex, stock: Stock) -> Iterator[Notice]:
    """Refuse a tap or a reamer whose hole does not suit it, and warn of one that barely does."""
    tool, underside, spot = step.tool, step.operation.underside, (Segment.line(centre, centre),)
    (least, most), depth = hole_diameters(tool), min(step.depth, underside)
    reached, usual = -stock.top_at(centre, least / 2), usual_drill(tool)
    hole = f"the hole at {place(centre)}"
    fault, remedy = "", f"Drill it to {usual:g} mm in an earlier operation on the same layers."
    if reached < depth - 1e-6:
        fault = "is not drilled by then"
        if reached > 0:
            fault = (
                f"has its full width only {reached:.4g} mm deep, and must have it {depth:g} deep"
            )
            remedy = f"Drill deeper, allowing for the point, or lower the {tool.kind}'s depth."
        elif stock.top_at(centre, least / 20) < -depth / 2:
            fault = f"is too small: it must be {least:.4g} mm across or more"
    elif stock.is_clear(spot, most / 2, -depth):
        if tool.pitch:
            fault = f"is too wide for a thread: it must be under {most:.4g} mm across"
        else:
            message = f"{tool.label} cuts nothing, since {hole} is as wide already. {remedy}"
            yield Notice("nothing-to-ream", message, centre)
    if fault:
        message = f"{tool.label} cannot {'tap' if tool.pitch else 'ream'} {hole}, which {fault}."
        raise CamroundError("hole-not-ready", f"{message} {remedy}", centre)
    if tool.pitch and reached < min(depth + tool.pitch, underside) - 1e-6:
        message = (
            f"{tool.label} stops only {reached - depth:.2g} mm above the end of {hole}. It runs "
            "on while the spindle reverses, and needs room for chips. Drill a pitch or two deeper."
        )
        yield Notice("tap-near-bottom", message, centre)
