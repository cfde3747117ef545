"""Checking a program against the clamps and the machine's travel."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from cam_round.errors import place
from cam_round.geometry.arrays import Floats, Indices, as_xy
from cam_round.job.setup import Clamp
from cam_round.job.tools import Tool
from cam_round.stock.program import Program, whole_curves
from cam_round.text import length_text
from cam_round.verify.moves import CheckError, ParsedMoves

CLEARANCE = 0.5  # mm; a clamp or a holder that comes nearer than this counts as touching
_CHORD_ERROR = 0.01  # mm


def collision(
    code: str, fault: str, remedy: str, position: complex, source: tuple[int, int]
) -> CheckError:
    """Return the refusal of a move that the setup has no room for, which is no fault of ours."""
    error = CheckError(code, f"the job would put {fault} at {place(position)}. {remedy}", position)
    error.fault, error.source = fault, source
    return error


def check_crossings(moves: ParsedMoves, clamps: Sequence[Clamp]) -> None:
    """Refuse a move from an unknown place that is not above every clamp."""
    if clamps:
        tallest = max(clamps, key=lambda clamp: clamp.height)
        low = np.isnan(moves.start) & (moves.end_z < tallest.height + CLEARANCE)
        fault = f"a move from an unknown place that is too low to clear {tallest.name}"
        moves.refuse(np.flatnonzero(low), fault)


def check_clamps(program: Program, tools: Sequence[Tool], clamps: Sequence[Clamp]) -> None:
    """Refuse a move in which a tool or its holder touches a clamp. `tools` has each step's."""
    for clamp in clamps:
        for tool in dict.fromkeys(tools):
            own = moves_of(tool, program, tools)
            bodies = [(tool.label, tool.radius, 0.0, "Move the clamp, or the part.")]
            if tool.stick_out:
                least = length_text(stick_out_over(clamp, program, own, tool), decimals=1)
                remedy = f"Move the clamp, or give the tool a stick-out of {least}."
                holder = f"the holder of {tool.label}"
                bodies.append((holder, tool.holder_radius, tool.stick_out, remedy))
            for body, radius, rise, remedy in bodies:
                height = clamp.height + CLEARANCE - rise - 1e-6
                moves, places = _moves_near(clamp, program, own, radius, height)
                if len(moves):
                    first = moves.argmin()
                    at, source = complex(*places[first]), program.source_of(moves[first])
                    raise collision("hits-clamp", f"{body} into {clamp.name}", remedy, at, source)


def moves_of(tool: Tool, program: Program, tools: Sequence[Tool]) -> Indices:
    """Return the moves that one tool makes. `tools` has each step's."""
    return np.flatnonzero(np.array([other == tool for other in tools])[program.step])


def stick_out_over(clamp: Clamp, program: Program, moves: Indices, tool: Tool) -> float:
    """Return the stick-out that keeps a tool's holder above a clamp in some moves."""
    near, _ = _moves_near(clamp, program, moves, tool.holder_radius, clamp.height)
    lowest = np.minimum(program.start_z, program.end_z)[near]
    return clamp.height + CLEARANCE - float(lowest.min()) if len(near) else 0.0


def _moves_near(
    clamp: Clamp, program: Program, moves: Indices, radius: float, height: float
) -> tuple[Indices, Floats]:
    """Return the moves that bring a disk to a clamp below a height, and the places on it."""
    shape = shapely.Polygon(as_xy(np.array(clamp.outline)))
    moves = moves[np.minimum(program.start_z, program.end_z)[moves] < height]
    plan, reach = program.plan.take(moves), radius + CLEARANCE
    left, bottom, right, top = shape.bounds
    around = abs(complex(right - left, top - bottom)) / 2 + reach
    moves = moves[
        np.abs(plan.start - complex(left + right, bottom + top) / 2) <= around + plan.length
    ]
    if not len(moves):
        return moves, np.empty((0, 2))
    tree, which = program.below(moves, height).chord_tree(_CHORD_ERROR)
    # A vertical move is a line of no length, which is only valid as a point.
    chords = shapely.make_valid(tree.geometries)
    near = np.flatnonzero(shapely.distance(shape, chords) < reach)
    places = shapely.get_coordinates(shapely.shortest_line(shape, chords[near]))[::2]
    return moves[which[near]], places


def check_travel(program: Program, travel: tuple[float, float, float], machine: str) -> None:
    """Refuse a program that needs more travel than the machine has, wherever its zero is put."""
    left, bottom, right, top = whole_curves(program.plan).bounds()
    heights = np.array([program.start_z, program.end_z])
    spans = ((left, right), (bottom, top), (heights.min(axis=0), heights.max(axis=0)))
    for axis, (low, high), most in zip("XYZ", spans, travel, strict=True):
        if (needed := float(high.max() - low.min())) > most + 1e-6:
            fault = (
                f"moves that span {length_text(needed)} in {axis}, which is "
                f"{length_text(needed - most)} more than the travel of the machine {machine!r}"
            )
            remedy = "Turn or split the drawing"
            if axis == "Z":
                remedy = "Lower --safe-z or the clamps, or cut less deep"
            error = CheckError("beyond-travel", f"the job has {fault}. {remedy}.")
            error.fault, error.source = fault, program.source_of(int(high.argmax()))
            raise error
