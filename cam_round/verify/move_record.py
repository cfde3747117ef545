"""Collecting the moves that a control makes, and turning them into arrays."""

from __future__ import annotations

import math
from array import array
from typing import NamedTuple

import numpy as np

from cam_round.geometry.arrays import Floats, Points, expand
from cam_round.verify.moves import ParsedMoves, failure

TOP = 1e12  # the Z of a retract, which is above any height that a program can name
_NUMBERS_OF_A_MOVE = 11
_RADIUS_ROUNDING = 0.0005  # mm by which R may fall short of half an arc's chord


class Conditions(NamedTuple):
    """These hold for a run of moves."""

    unit: float  # mm
    tool: int
    rpm: float
    coolant: int
    tight: bool  # The last comment was the heading of a tight spot.
    relief: bool  # The last comment was the heading of a relief.
    markers: int  # how many comments have opened an operation
    tool_changes: int  # how many there have been
    side: int  # 1 under G41, -1 under G42, and otherwise 0


class MoveRecord:
    """This records moves as plain numbers, since a program may have a million of them.

    `add` takes the line, the G number, the start's X, Y and Z, the end's, I, J and the feed.
    """

    def __init__(self) -> None:
        self._numbers: list[float] = []
        self._conditions: list[Conditions] = []
        self._first_moves: list[int] = []
        self.add = self._numbers.extend

    def set_conditions(self, conditions: Conditions) -> None:
        """Set the conditions of the moves that are added from now on."""
        self._conditions.append(conditions)
        self._first_moves.append(len(self._numbers) // _NUMBERS_OF_A_MOVE)

    def moves(self, halve_long_arcs: bool) -> ParsedMoves:
        """Return all the moves, or raise CheckError for an arc that has no centre."""
        table = np.array(array("d", self._numbers)).reshape(-1, _NUMBERS_OF_A_MOVE).T.copy()
        line, code, start_x, start_y, start_z, x, y, z, i, j, feed = table
        counts = np.diff([*self._first_moves, len(line)])
        held = np.array(self._conditions, float).reshape(-1, len(Conditions._fields))
        now = dict(zip(Conditions._fields, np.repeat(held.T, counts, axis=1), strict=True))
        # Without markers, each operation starts with a tool change or has a file of its own.
        opened = now["markers"] if now["markers"].any() else now["tool_changes"]
        moves = ParsedMoves(
            start=start_x + 1j * start_y,
            end=x + 1j * y,
            sweep=np.zeros(len(line)),
            mismatch=np.zeros(len(line)),
            start_z=start_z,
            end_z=z,
            rapid=code == 0,
            step=np.maximum(opened - 1, 0).astype(np.intp),
            tool=now["tool"].astype(np.intp),
            feed=np.where(code == 0, 0.0, feed * now["unit"]),
            line=line.astype(np.intp),
            tight=now["tight"] == 1,
            relief=now["relief"] == 1,
            rpm=now["rpm"],
            file=np.zeros(len(line), np.intp),
            coolant=now["coolant"].astype(np.intp),
            side=now["side"].astype(np.intp),
        )
        _measure_arcs(moves, code, i, j)
        return _halved(moves, moves.start + i + 1j * j) if halve_long_arcs else moves


def _measure_arcs(moves: ParsedMoves, code: Floats, i: Floats, j: Floats) -> None:
    """Fill in each arc's sweep, and by how much its two radii differ."""
    arcs = np.flatnonzero(code > 1)
    first = -(i[arcs] + 1j * j[arcs])
    last = first + (moves.end - moves.start)[arcs]
    moves.refuse(arcs[~(np.abs(first) > 0) | np.isnan(last)], "an arc without a centre")
    side = np.where(code[arcs] == 3, 1, -1)
    turn = side * np.angle(last / first) % math.tau
    is_closed = (turn == 0) | (last == first)
    moves.sweep[arcs] = side * np.where(is_closed, math.tau, turn)
    moves.mismatch[arcs] = np.abs(np.abs(last) - np.abs(first))


def _halved(moves: ParsedMoves, centres: Points) -> ParsedMoves:
    """Return the moves with each arc of more than half a turn cut in two."""
    is_long = np.abs(moves.sweep) > 1.01 * math.pi
    which, half = expand(is_long + 1)
    halved = ParsedMoves._make(column[which] for column in moves)
    second = np.flatnonzero(half == 1)
    first, centre, sweep = second - 1, centres[is_long], moves.sweep[is_long] / 2
    middle = centre + (moves.start[is_long] - centre) * np.exp(1j * sweep)
    halved.end[first] = halved.start[second] = middle
    halved.end_z[first] = halved.start_z[second] = (moves.start_z + moves.end_z)[is_long] / 2
    halved.sweep[first] = halved.sweep[second] = sweep
    return halved


def centre_by_radius(chord: complex, radius: float, turns_left: bool, unit: float) -> complex:
    """Return an arc's centre, measured from its start. A negative radius goes the long way."""
    half = abs(chord) / 2
    if not 0 < half <= abs(radius) + _RADIUS_ROUNDING / unit:
        raise failure("an arc whose R does not fit its ends")
    side = 1j if turns_left == (radius > 0) else -1j
    return chord / 2 + side * chord / abs(chord) * math.sqrt(max(radius**2 - half**2, 0))
