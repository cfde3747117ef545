"""The strokes that a control makes of a drilling cycle."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from cam_round.verify.moves import failure

TAP_CYCLE, REAM_CYCLE = "G84", "G85"  # Both feed out again.
CYCLES = ("G81", "G83", TAP_CYCLE, REAM_CYCLE)
SYNCHRONISED_TAP = "G33.1"  # LinuxCNC taps to Z at the pitch K, and returns to where it began.
BACK_OFF = 0.254  # mm above the last peck, to which LinuxCNC rapids back
_MOST_PECKS = 100_000  # in one hole


class Stroke(NamedTuple):
    """A stroke is one move up or down in a hole."""

    is_rapid: bool
    end_z: float


class CycleWords(NamedTuple):
    """These values, in millimetres, hold from hole to hole until the cycle is cancelled."""

    initial_z: float  # of the tool before the first hole, to which G98 returns
    bottom: float = math.nan  # Z
    start_z: float = math.nan  # R
    peck: float | None = None  # Q


def strokes(code: str, words: CycleWords, tool_z: float, end_z: float) -> Iterator[Stroke]:
    """Yield the strokes at one hole, for a tool that is over it at `tool_z` and ends at `end_z`."""
    _, bottom, start, peck = words
    # Controls differ on what they do where R is above the tool.
    if not tool_z >= start > bottom:
        raise failure("a drilling cycle whose R is not between the tool and the hole's bottom")
    if (code == "G83") != (peck is not None) or (
        peck is not None and peck * _MOST_PECKS < start - bottom
    ):
        raise failure("a drilling cycle whose peck does not fit it")
    yield Stroke(True, start)
    if peck:
        for count in range(1, math.ceil((start - bottom) / peck - 1e-9)):
            reached = round(start - count * peck, 9)
            yield Stroke(False, reached)
            yield Stroke(True, start)
            yield Stroke(True, min(reached + BACK_OFF, start))
    yield Stroke(False, bottom)
    if code in (TAP_CYCLE, REAM_CYCLE):
        yield Stroke(False, start)
    yield Stroke(True, end_z)
