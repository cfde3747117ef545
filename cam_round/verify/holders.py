"""How far each tool must reach, judged by the stock that stands round it as it cuts."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from cam_round.errors import Notice, place
from cam_round.geometry.arrays import Indices, expand
from cam_round.job.operations import Drilling, Step
from cam_round.job.setup import Clamp
from cam_round.job.tools import Tool
from cam_round.stock.cuts import Cuts
from cam_round.stock.rims import Rims
from cam_round.text import length_text
from cam_round.verify.setup import CLEARANCE, collision, moves_of, stick_out_over

_BESIDE = 0.1  # mm; a wall this near to the shank rubs it
_FILM = 0.002  # mm of height, which is the error of printed numbers
_FIRST_BATCH = 16  # moves; the deepest nearly always settle the matter
_FINEST = 0.1  # mm, to which a least length is rounded up
_SCALLOP = 0.05  # mm that the disks along a move leave unprobed between them


class LeastLengths(NamedTuple):
    """These are the shortest flutes and stick-out with which a tool can do its work."""

    flute_length: float
    stick_out: float


def check_holders(cuts: Cuts, steps: Sequence[Step]) -> None:
    """Refuse a move in which the holder of a tool with a known stick-out meets the stock."""
    tools = [step.tool for step in steps]
    for tool in dict.fromkeys(tools):
        if not tool.stick_out:
            continue
        moves, radius = moves_of(tool, cuts.program, tools), tool.holder_radius + CLEARANCE
        if met := _meets_stock(cuts, moves, radius, tool.stick_out - CLEARANCE):
            least = length_text(_least_rise(cuts, moves, radius) + CLEARANCE)
            remedy = f"Its stick-out is {length_text(tool.stick_out)}, and must be {least}."
            fault = f"the holder of {tool.label} into the stock"
            source = cuts.program.source_of(met[0])
            raise collision("holder-hits-stock", fault, remedy, met[1], source)


def flute_warnings(cuts: Cuts, steps: Sequence[Step]) -> Iterator[Notice]:
    """Warn of each operation in which a tool runs beside a wall that is taller than its flutes."""
    warned = set()
    for index, step in enumerate(steps):
        tool = step.tool
        if not tool.flute_length or (step.operation, tool) in warned:
            continue
        moves, radius = np.flatnonzero(cuts.program.step == index), tool.radius + _BESIDE
        if met := _meets_stock(cuts, moves, radius, tool.flute_length):
            warned.add((step.operation, tool))
            harm = (
                "chips cannot clear" if isinstance(step, Drilling) else "shank would rub the wall"
            )
            yield Notice(
                "deeper-than-flutes",
                f"{step.label} cuts beside a wall {length_text(_least_rise(cuts, moves, radius))} "
                f"high, but the flutes of {tool.label} are {tool.flute_length:g} mm long, so its "
                f"{harm}, as at {place(met[1])}. Use a longer tool.",
                met[1],
            )


def least_lengths(
    cuts: Cuts, steps: Sequence[Step], tool: Tool, clamps: Sequence[Clamp]
) -> LeastLengths:
    """Return the lengths that keep a tool's shank and holder off the stock and the clamps."""
    program = cuts.program
    moves = moves_of(tool, program, [step.tool for step in steps])
    over_stock = _least_rise(cuts, moves, tool.holder_radius + CLEARANCE) + CLEARANCE
    over_clamps = (stick_out_over(clamp, program, moves, tool) for clamp in clamps)
    return LeastLengths(
        _least_rise(cuts, moves, tool.radius + _BESIDE),
        _rounded_up(max([over_stock, *over_clamps])),
    )


def _rounded_up(length: float) -> float:
    return round(math.ceil((length - _FILM) / _FINEST) * _FINEST, 6)


def _least_rise(cuts: Cuts, moves: Indices, radius: float) -> float:
    """Return the least height above the tool's end at which a disk meets no stock in some moves."""
    low, high = 0, round(_rounded_up(-cuts.program.end_z[moves].min(initial=0)) / _FINEST)
    tried = high - 1  # Most walls reach the stock top, which this one try shows.
    while high - low > 1:
        if _meets_stock(cuts, moves, radius, tried * _FINEST):
            low = tried
        else:
            high = tried
        tried = (low + high) // 2
    return round(high * _FINEST, 6)


def _meets_stock(
    cuts: Cuts, moves: Indices, radius: float, rise: float
) -> tuple[int, complex] | None:
    """Return a move, and a place on it, at which a disk `rise` above the tool's end meets stock."""
    program, rise = cuts.program, rise + _FILM
    lowest = np.minimum(program.start_z, program.end_z)
    moves = moves[lowest[moves] + rise < 0]
    moves = moves[np.argsort(lowest[moves], kind="stable")]
    spacing, done = math.sqrt(8 * radius * _SCALLOP), 0
    while done < len(moves):
        batch = moves[done : 4 * done + _FIRST_BATCH]
        done += len(batch)
        counts = np.maximum(np.ceil(program.plan.length[batch] / spacing), 1).astype(np.intp)
        which, number = expand(counts)
        move, share = batch[which], (number + 1) / counts[which]
        height = program.start_z[move] + (program.end_z - program.start_z)[move] * share + rise
        move, share, height = move[height < 0], share[height < 0], height[height < 0]
        centre = program.plan.points_at(move, program.plan.length[move] * share)
        ones = np.ones(len(move))
        disks = Rims(centre, np.ones_like(centre), radius * ones, height, move + 1, 0 * ones)
        for found in cuts.meets_stock(disks):
            return int(move[found[0]]), complex(centre[found[0]])
    return None
