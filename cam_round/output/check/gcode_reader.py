"""G-code read back as a control would read it. A word that is not known here is a failure."""

from __future__ import annotations

import math
import re

import numpy as np

from cam_round.geometry.flatten import Floats, Points
from cam_round.output.check.trace import Trace, failure, refuse_any

_NUMBER = r"(-?\d+\.?\d*)"
_MOVE = re.compile(
    r"G([0-3])(?: G43 H(\d+))?" + "".join(f"(?: {letter}{_NUMBER})?" for letter in "XYZIJF")
)
_COMMENT = re.compile(r"\((?![A-Za-z]+,)[A-Za-z][A-Za-z0-9 .,_-]*\)")
_HARMLESS = re.compile(
    r"%|O\d+|G4 P\d+|G64 P[\d.]+ Q0|M[789]|M2|M30|(?: ?G(?:17|40|54|61|80|90|91\.1|94))+"
)
_RETRACTS = ("G28 G91 Z0.", "G53 G0 Z0.")
_ENDS = ("M2", "M30")
_TIGHT = "(TIGHT SPOT)"

# The columns of a parsed line. All but the first four keep their value until it is set again.
_CODE, _I, _J, _CHANGE, _X, _Y, _Z, _FEED, _LENGTH, _UNIT, _TOOL, _SPIN, _MODE, _SPOT = range(14)
_UNKNOWN = math.inf  # sets a column back to NaN

Row = list[float]


def read_gcode(data: bytes, loaded_tool: int | None) -> Trace:
    """`loaded_tool` is the tool in the spindle of a control that cannot change tools."""
    lines = data.decode("ascii", "replace").splitlines()
    if not any(line in _ENDS for line in lines[-2:]) or sum(map(lines.count, _ENDS)) > 1:
        raise failure("a program that does not end at its last line")
    known: dict[str, int] = {}  # the levels of a pass repeat its lines
    order = [known.setdefault(line, len(known)) for line in lines]
    table = np.array([_parsed(line) for line in known]).T[:, order]
    if loaded_tool is not None:
        table[[_TOOL, _LENGTH], 0] = loaded_tool
    for column in range(_X, len(table)):
        table[column] = _held(table[column])
    table[[_I, _J, _X, _Y, _Z]] *= table[_UNIT]
    moves = np.flatnonzero(~np.isnan(table[_CODE]))
    now, before = table[:, moves], table[:, moves - 1]
    start, end = before[_X] + 1j * before[_Y], now[_X] + 1j * now[_Y]
    _check_state(now, end)
    changes = np.flatnonzero(table[_CHANGE] == 1)
    if (table[_Z, changes - 1] <= 0).any() or table[_Z, moves[-1:]].min(initial=1) <= 0:
        raise failure("a tool that is left in the stock")
    sweep, mismatch = _arcs(now, start, end)
    rapid, tight = now[_CODE] == 0, now[_SPOT] == 1
    tool = now[_TOOL].astype(np.intp)
    return Trace(start, end, sweep, mismatch, before[_Z], now[_Z], rapid, tool, tight)


def _parsed(line: str) -> Row:
    nan = math.nan
    if move := _MOVE.fullmatch(line):
        code, length, x, y, z, i, j, feed = [float(word) if word else nan for word in move.groups()]
        return [code, i, j, nan, x, y, z, feed, length, nan, nan, nan, nan, nan]
    row = [nan] * (_SPOT + 1)
    for column, value in _setting(line).items():
        row[column] = value
    return row


def _setting(line: str) -> dict[int, float]:
    if _COMMENT.fullmatch(line):
        return {_SPOT: line.upper() == _TIGHT}
    if line in ("G20", "G21"):
        return {_UNIT: 25.4 if line == "G20" else 1.0}
    if line in _RETRACTS:
        return {_Z: _UNKNOWN} | ({_MODE: 91} if "G91" in line else {})
    if change := re.fullmatch(r"T(\d+) M6", line):  # it may move every axis, and stops the spindle
        return dict.fromkeys((_X, _Y, _Z), _UNKNOWN) | {_TOOL: int(change[1]), _CHANGE: 1, _SPIN: 0}
    if re.fullmatch(r"S[1-9]\d* M3|M5", line):
        return {_SPIN: line != "M5"}
    if _HARMLESS.fullmatch(line):
        return {_MODE: 90} if "G90" in line else {}
    raise failure(f"a line that it does not know, {line[:60]!a}")


def _held(column: Floats) -> Floats:
    held = column[np.maximum.accumulate(np.where(np.isnan(column), 0, np.arange(len(column))))]
    return np.where(held == _UNKNOWN, np.nan, held)


def _check_state(moves: Floats, points: Points) -> None:
    feeding = moves[_CODE] > 0
    for faulty, fault in (
        (np.isnan(moves[_UNIT]), "a move before the units are set"),
        (moves[_MODE] != 90, "a move that is not in absolute coordinates"),
        (moves[_LENGTH] != moves[_TOOL], "a move without its tool's length offset"),
        (feeding & ~(moves[_FEED] > 0), "a cut without a feed"),
        (feeding & (moves[_SPIN] != 1), "a cut with the spindle stopped"),
    ):
        refuse_any(faulty, points, fault)


def _arcs(moves: Floats, start: Points, end: Points) -> tuple[Floats, Floats]:
    """Each move's sweep, and by how much its two radii differ."""
    arcs = np.flatnonzero(moves[_CODE] > 1)
    first = -(moves[_I, arcs] + 1j * moves[_J, arcs])
    last = first + (end - start)[arcs]
    refuse_any(~(np.abs(first) > 0) | np.isnan(last), start[arcs], "an arc without a centre")
    side = np.where(moves[_CODE, arcs] == 3, 1, -1)
    turn = side * np.angle(last / first) % math.tau
    sweep, mismatch = np.zeros((2, len(start)))
    sweep[arcs] = side * np.where(turn > 0, turn, math.tau)
    mismatch[arcs] = np.abs(np.abs(last) - np.abs(first))
    return sweep, mismatch
