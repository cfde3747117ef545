"""G-code read back as a control would read it. A word that is not known here is a failure."""

from __future__ import annotations

import math
import re

import numpy as np

from cam_round.geometry.arrays import Flags, Floats, Points
from cam_round.job.posts import Post
from cam_round.units import MM_PER_UNIT
from cam_round.verify.cycles import spelt_out
from cam_round.verify.moves import NUMBER, ParsedMoves, failure, refuse_any

# G43 is known only with Z alone: without a Z, some controls move by the offset there and then.
_MOVE = re.compile(
    r"G([0-3])(?: G43 H(\d+)(?= Z))?" + "".join(f"(?: {letter}{NUMBER})?" for letter in "XYZIJF")
)
_INERT = re.compile(r"(?![A-Za-z]+,)[A-Za-z][A-Za-z0-9 .,_-]*")
_HARMLESS = re.compile(
    r"%|O\d+|G64 P[\d.]+ Q0|M[789]|M2|M30|M106 S255|M107|(?: ?G(?:17|40|5[4-9]|80|90|91\.1|94))+"
)
_RETRACTS = ("G28 G91 Z0.", "G53 G0 Z0.")
_ENDS = ("M2", "M30")
_MARKER = re.compile(r"OPERATION \d+, DEPTH ")
_TIGHT, _RELIEF = 1, 2
_HEADINGS = {"TIGHT SPOT": _TIGHT, "RELIEF": _RELIEF}

# The columns of a parsed line. From _X on, they keep their value until it is set again.
_COLUMNS = 18
_CODE, _I, _J, _OWN_FEED, _CHANGE, _RETRACT, _MARK, _X, _Y, _Z = range(10)
_FEED, _LENGTH, _UNIT, _TOOL, _SPIN, _WAITED, _MODE, _HEADING = range(10, _COLUMNS)
_UNKNOWN = math.inf  # sets a column back to NaN
_TOP = 1e12  # the Z of a retract: above any height that a program can name

Row = list[float]


def read_gcode(data: bytes, post: Post, first_tool: int) -> ParsedMoves:
    """The moves of a program. Raises CamroundError where its lines come in an unsafe order.

    `first_tool` is in the spindle from the start where the post cannot change tools.
    """
    lines = data.decode("ascii", "replace").splitlines()
    ends = sum(map(lines.count, _ENDS))
    if ends != bool(post.closing) or ends != sum(map(lines[-2:].count, _ENDS)):
        raise failure("a program that does not end at its last line")
    numbers = np.arange(len(lines)) + 1
    if post.drill_cycles and b"G98" in data:
        plain = list(spelt_out(lines))
        numbers, lines = np.array([number for number, _ in plain]), [line for _, line in plain]
    known: dict[str, int] = {}  # the levels of a pass repeat its lines
    order = [known.setdefault(line, len(known)) for line in lines]
    table = np.array([_parsed(line, post) for line in known]).T[:, order]
    if not post.tool_changer:
        table[[_TOOL, _LENGTH], 0] = first_tool
    for column in range(_X, len(table)):
        table[column] = _held(table[column])
    retracted = table[_Z] == _TOP
    table[[_I, _J, _X, _Y, _Z]] *= table[_UNIT]
    moves = np.flatnonzero(~np.isnan(table[_CODE]))
    now, before = table[:, moves], table[:, moves - 1]
    start, end = before[_X] + 1j * before[_Y], now[_X] + 1j * now[_Y]
    _check_leaving(table, retracted, post)
    _check_state(now, retracted[moves], end, post)
    if post.tool_changer:
        lowered = np.isnan(start) & ~retracted[moves]
        refuse_any(lowered, end, "a tool that comes down before it has crossed the table")
    sweep, mismatch = _arcs(now, start, end)
    rapid = now[_CODE] == 0
    tool, feed = now[_TOOL].astype(np.intp), np.where(rapid, 0.0, now[_FEED] * now[_UNIT])
    # Without markers, each operation starts with a tool change or has a file of its own.
    opening = table[_MARK if (table[_MARK] == 1).any() else _CHANGE] == 1
    step = np.maximum(np.cumsum(opening)[moves] - 1, 0)
    return ParsedMoves(
        start,
        end,
        sweep,
        mismatch,
        before[_Z],
        now[_Z],
        rapid,
        step,
        tool,
        feed,
        numbers[moves],
        now[_HEADING] == _TIGHT,
        now[_HEADING] == _RELIEF,
        now[_SPIN],
        moves * 0,
    )


def _parsed(line: str, post: Post) -> Row:
    nan = math.nan
    if move := _MOVE.fullmatch(line):
        code, length, x, y, z, i, j, feed = [float(word) if word else nan for word in move.groups()]
        return [code, i, j, feed, nan, nan, nan, x, y, z, feed, length, *[nan] * 6]
    row = [nan] * _COLUMNS
    for column, value in _setting(line, post).items():
        row[column] = value
    return row


def _setting(line: str, post: Post) -> dict[int, float]:
    opens, closes = post.comment.split("{}")
    text = line.removeprefix(opens).removesuffix(closes)
    if line == opens + text + closes and _INERT.fullmatch(text):
        return {_HEADING: _HEADINGS.get(text.upper(), 0), _MARK: bool(_MARKER.match(text.upper()))}
    if line in ("G20", "G21"):
        return {_UNIT: MM_PER_UNIT["in" if line == "G20" else "mm"]}
    if line in _RETRACTS and post.tool_changer:  # elsewhere the machine may never have been homed
        mode = {_MODE: 91.0} if "G91" in line else {}
        return {_RETRACT: 1, _X: _UNKNOWN, _Y: _UNKNOWN, _Z: _TOP} | mode
    if (change := re.fullmatch(r"T(\d+) M6", line)) and post.tool_changer:
        moved = dict.fromkeys((_X, _Y, _LENGTH), _UNKNOWN)
        return moved | {_TOOL: int(change[1]), _CHANGE: 1, _SPIN: 0}
    if spin := re.fullmatch(r"S([1-9]\d*) M3|M3 S([1-9]\d*)|M5", line):
        return {_SPIN: int(spin[1] or spin[2] or 0), _WAITED: 0}
    if re.fullmatch(r"G4 [PS][1-9]\d*", line):
        return {_WAITED: 1}
    if _HARMLESS.fullmatch(line):
        return {_MODE: 90} if "G90" in line else {}
    raise failure(f"a line that it does not know, {line[:60]!a}")


def _held(column: Floats) -> Floats:
    held = column[np.maximum.accumulate(np.where(np.isnan(column), 0, np.arange(len(column))))]
    return np.where(held == _UNKNOWN, np.nan, held)


def _check_state(moves: Floats, retracted: Flags, points: Points, post: Post) -> None:
    feeding = moves[_CODE] > 0
    inherited = (~feeding | np.append(True, ~feeding[:-1])) & np.isnan(moves[_OWN_FEED])
    for faulty, fault in (
        (np.isnan(moves[_UNIT]), "a move before the units are set"),
        (moves[_MODE] != 90, "a move that is not in absolute coordinates"),
        (~retracted & (moves[_LENGTH] != moves[_TOOL]), "a move without its tool's length offset"),
        (feeding & ~(moves[_FEED] > 0), "a cut without a feed"),
        (inherited & bool(post.rapid_feeds), "a rapid and a cut that share a feed"),
        (feeding & ~(moves[_SPIN] > 0), "a cut with the spindle stopped"),
        (feeding & (moves[_WAITED] != 1) & bool(post.spin_up), "a cut before the spindle is up"),
    ):
        refuse_any(faulty, points, fault)


def _check_leaving(table: Floats, retracted: Flags, post: Post) -> None:
    """How each tool is put away, and how the machine is left."""
    changes, retracts = (np.flatnonzero(table[column] == 1) for column in (_CHANGE, _RETRACT))
    for faulty, fault in (
        ((table[_Z, retracts - 1] <= 0).any() or table[_Z, -1] <= 0, "a tool left in the stock"),
        (not retracted[changes].all(), "a tool change without a retract"),
        (post.tool_changer and not retracted[-1], "an end without a retract"),
        (table[_SPIN, -1] > 0, "an end with the spindle running"),
    ):
        if faulty:
            raise failure(fault)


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
