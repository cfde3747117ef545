"""Drilling cycles, spelt out as the plain lines that a control makes of them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence

from cam_round.units import MM_PER_UNIT
from cam_round.verify.moves import NUMBER, failure

BACK_OFF = 0.254  # mm above the last peck, to which LinuxCNC rapids back
_CYCLE = re.compile(
    rf"G98 G8([13])( X{NUMBER} Y{NUMBER}) Z{NUMBER} R{NUMBER}(?: Q{NUMBER})? F{NUMBER}"
)
_HEIGHT = re.compile(rf"G[0-3] .*Z{NUMBER}")


def spelt_out(lines: Sequence[str]) -> Iterator[tuple[int, str]]:
    """Each plain line, after the number of the line that it comes from."""
    height, unit, active = math.nan, math.nan, False
    for number, line in enumerate(lines, 1):
        if cycle := _CYCLE.fullmatch(line):
            yield from ((number, each) for each in _moves(cycle, height, BACK_OFF / unit))
        elif active and line != "G80":
            raise failure("a drilling cycle that is not cancelled")
        else:
            yield number, line
        active = bool(cycle)
        if move := _HEIGHT.match(line):
            height = float(move[1])
        elif line.startswith(("G28", "G53", "T")):
            height = math.nan
        elif line in ("G20", "G21"):
            unit = MM_PER_UNIT["in" if line == "G20" else "mm"]


def _moves(cycle: re.Match[str], height: float, back_off: float) -> Iterator[str]:
    kind, crossing, _, _, z, r, q, feed = cycle.groups()
    bottom, start, peck = float(z), float(r), float(q or math.inf)
    # Controls differ on what they do where R is above the tool.
    if not (height >= start > bottom and back_off > 0):
        raise failure("a drilling cycle whose R is not between the tool and the hole's bottom")
    if (kind == "3") != bool(q) or peck <= 0:
        raise failure("a drilling cycle whose peck does not fit it")
    yield f"G0{crossing}"
    yield f"G0 Z{r}"
    for count in range(1, math.ceil((start - bottom) / peck - 1e-9)):
        reached = start - count * peck
        yield f"G1 Z{reached:.9f} F{feed}"
        yield f"G0 Z{r}"
        yield f"G0 Z{min(reached + back_off, start):.9f}"
    yield f"G1 Z{z} F{feed}"
    yield f"G0 Z{height:.9f}"
