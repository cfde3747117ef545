"""Running a program on the stock, and the faults of its single moves."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from tools.fuzz.parts.expected import MARGIN
from tools.fuzz.parts.model import Fault, Job, Operation, Tool
from tools.fuzz.parts.stock import Stock
from tools.gcode_reader import Move

_PRINTED = 0.01  # the share by which a printed feed, or a printed slope, may be off


def run(job: Job, moves: list[Move], stock: Stock) -> Iterator[Fault]:
    """Cut the stock, and give what is wrong with each move as it meets it."""
    tools = {tool.number: tool for operation in job.operations for tool in operation.tools}
    for index, move in enumerate(moves):
        if min(move.start_z, move.end_z) >= 0 or (move.end_z > move.start_z and not move.length):
            continue
        if move.tool not in tools or math.isnan(move.length):
            yield Fault("wrong-tool", f"T{move.tool} is down, or lost, in {move.line}")
            continue
        tool = tools[move.tool]
        window, floor = stock.sweep(move, tool.radius, tool.slope)
        bite = (stock.heights[window] - np.maximum(floor, -job.thickness)).max(initial=0)
        for kind, detail in _faults(job, tool, move, stock, float(bite)):
            place = f"X{move.end.real:.2f} Y{move.end.imag:.2f} Z{move.end_z:.2f}"
            yield Fault(kind, f"{detail}, T{tool.number} to {place} in {move.line}")
        stock.cut(window, floor, index)


def _faults(job: Job, tool: Tool, move: Move, stock: Stock, bite: float) -> Iterator[Fault]:
    """`bite` is that of the whole tool. A rule that it breaks is tried again without the rim."""

    def deeper(limit: float, rim: float = MARGIN) -> bool:
        limit += MARGIN
        return bite > limit and stock.bite(move, tool.radius - rim, tool.slope) > limit

    if move.rpm != tool.rpm:
        yield Fault("wrong-speed", f"S{move.rpm:g}")
    if tool.kind == "drill" and move.length:
        yield Fault("wrong-tool", "a drill moves sideways")
    drilling = _drilling(job, tool, move)
    if drilling and _mills_again(job, drilling, tool, move):
        yield Fault("hole-milled-again", drilling.layer)
    if move.feed is None or move.feed > tool.feed * (1 + _PRINTED):
        if deeper(0):
            yield Fault("link-into-stock" if move.feed else "rapid-into-stock", f"{bite:.2f} deep")
        return
    drop = move.start_z - move.end_z
    sinking = move.feed * drop / (math.hypot(drop, move.length) or 1)
    if (
        drop > 0.02
        and sinking > tool.plunge_feed * (1 + 5 * _PRINTED)
        and deeper(0, 0.2 * tool.radius)
    ):
        yield Fault("wrong-feed", f"sinks at {sinking:.0f}")
    if drilling and tool in drilling.tools and not move.length:
        peck = drilling.options.get("peck", math.inf if tool.kind == "drill" else tool.step_down)
        if deeper(peck):
            yield Fault("peck-too-deep", f"{bite:.2f}")
        if not _is_one_of(move.feed, tool.plunge_feed) and deeper(0):
            yield Fault("wrong-feed", f"drills at F{move.feed:.0f}")
        return
    level = not drop and move.length > 0.5
    if level and not _is_one_of(move.feed, tool.feed, tool.feed / 2) and deeper(0):
        yield Fault("wrong-feed", f"F{move.feed:.0f}")
    steep = drop > 0.02 and drop > 1.1 * move.length  # steeper than the flank of a tab
    if steep and tool.entry == "ramp" and deeper(0, 0.2 * tool.radius):
        yield Fault("plunge", f"{bite:.2f} deep")
    # A lead ends a tenth of the radius off its tangent, which is 0.14 off the path round a corner.
    # In a corner, a finishing pass meets more than was left on the walls.
    finish = max(
        operation.options.get("finish", 0)
        for operation in job.operations
        if tool in operation.tools
    )
    if deeper(tool.step_down, min(MARGIN + 0.14 * tool.radius + 2 * finish, 0.9 * tool.radius)):
        yield Fault("bite-too-deep", f"{bite:.2f} for a step-down of {tool.step_down}")


def _is_one_of(feed: float, *feeds: float) -> bool:
    return any(math.isclose(feed, known, rel_tol=_PRINTED) for known in feeds)


def _drilling(job: Job, tool: Tool, move: Move) -> Operation | None:
    """Return the operation in whose hole a move ends. Of several, the tool's own comes first."""
    for drilling in sorted(job.operations_that("drill"), key=lambda own: tool not in own.tools):
        if any(abs(move.end - hole) < drilling.tools[0].radius for hole in drilling.holes):
            return drilling
    return None


def _mills_again(job: Job, drilling: Operation, tool: Tool, move: Move) -> bool:
    """Return whether a tool is in another's hole, below every floor that opens into it."""
    hole = min(drilling.holes, key=lambda centre: abs(centre - move.end))
    # A hole that is spotted first ends up as wide as its largest drill.
    drills = [own.tools[0] for own in job.operations_that("drill") if hole in own.holes]
    pockets = job.pockets_over(hole, max(drill.radius for drill in drills))
    return tool not in drilling.tools and not any(
        operation.depth and move.end_z > -operation.depth - MARGIN
        for operation in (*job.operations_that("engrave"), *pockets)
    )
