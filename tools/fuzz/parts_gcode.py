"""A G-code reader that shares nothing with the product. It gives millimetres."""

from __future__ import annotations

import cmath
import math
import re
from collections.abc import Mapping
from typing import NamedTuple

_HOME = 1000.0  # stands for the top of the machine's travel
_COMMENT = re.compile(r"\([^)]*\)|;.*")
_WORD = re.compile(r"([A-Z])\s*([-+]?(?:\d+\.?\d*|\.\d+))")
_MOTIONS = {0, 1, 2, 3, 80, 81, 83}
_MODES = {4, 17, 20, 21, 28, 40, 43, 49, 53, 54, 61, 64, 90, 91, 91.1, 94, 98}


class Move(NamedTuple):
    """One motion, and the machine's state while it runs."""

    start: complex
    end: complex
    start_z: float
    end_z: float
    centre: complex | None
    sweep: float  # radians, positive to the left
    feed: float | None  # None for a rapid
    tool: int
    rpm: float  # 0 when stopped
    line: str  # the file's suffix and the line's number

    @property
    def length(self) -> float:
        """In plan."""
        if self.centre is None:
            return abs(self.end - self.start)
        return abs(self.sweep * (self.start - self.centre))


def read(files: Mapping[str, bytes]) -> list[Move]:
    """The moves of a job's files, run in the order of their names. Raises on an unknown word."""
    moves: list[Move] = []
    for suffix in sorted(files):
        text = files[suffix].decode("ascii").upper()
        # Without a changer, the operator fits the tool that the file's name or header gives.
        named = re.search(r"-T(\d+)$", suffix) or re.search(r"TOOL (\d+)", text)
        machine = _Machine(moves, int(named[1]) if named else 0)
        for number, line in enumerate(text.splitlines(), 1):
            code = _COMMENT.sub("", line).strip()
            if code and code != "%" and not re.match(r"M(0|117)\s", code):
                if _WORD.sub("", code).strip():
                    raise ValueError(f"not G-code: {line}")
                machine.line = f"job{suffix}.nc:{number}"
                machine.run([(letter, float(value)) for letter, value in _WORD.findall(code)])
    return moves


class _Machine:
    def __init__(self, moves: list[Move], tool: int) -> None:
        self.moves, self.tool, self.line = moves, tool, ""
        self.position, self.z = complex(math.nan, math.nan), _HOME
        self.unit, self.motion, self.turning, self.relative = math.nan, 80.0, False, False
        self.held: dict[str, float] = {}

    def run(self, words: list[tuple[str, float]]) -> None:
        g, m = ({value for letter, value in words if letter == each} for each in "GM")
        if not g <= _MOTIONS | _MODES:
            raise ValueError(f"unknown G word in {self.line}")
        if 4 in g or 106 in m:  # there S is a time, or the power of Marlin's fan pin
            return
        self.unit = 25.4 if 20 in g else 1.0 if 21 in g else self.unit
        self.relative = 91 in g or (self.relative and 90 not in g)
        self.motion = min(g & _MOTIONS, default=self.motion)
        values = {key: value * (self.unit if key in "XYZIJRQF" else 1) for key, value in words}
        self.held |= values
        self.tool = int(self.held["T"]) if 6 in m else self.tool
        self.turning = 3 in m or (self.turning and not m & {4, 5, 6})
        if g & {28, 53}:
            self._go(self.position, _HOME if "Z" in values else self.z)
        elif values.keys() & set("XYZ"):
            self._move(values)

    def _move(self, values: dict[str, float]) -> None:
        if self.relative or self.motion == 80:
            raise ValueError(f"a relative move, or one with no mode, in {self.line}")
        end = complex(values.get("X", self.position.real), values.get("Y", self.position.imag))
        z = values.get("Z", self.z)
        if self.motion in (81, 83):
            self._drill(end)
        elif self.motion in (2, 3):
            centre = self.position + complex(values.get("I", 0), values.get("J", 0))
            side = 1 if self.motion == 3 else -1
            turn = side * cmath.phase((end - centre) / (self.position - centre)) % math.tau
            self._go(end, z, self.held["F"], centre, side * (turn or math.tau))
        else:
            self._go(end, z, self.held["F"] if self.motion else None)

    def _drill(self, point: complex) -> None:
        clear, bottom, start = self.held["R"], self.held["Z"], self.z
        peck = self.held["Q"] if self.motion == 83 else math.inf
        if peck <= 0:
            raise ValueError(f"a peck of no depth in {self.line}")
        self._go(point, start)
        reached = clear
        while reached > bottom:
            self._go(point, reached)
            reached = max(reached - peck, bottom)
            self._go(point, reached, self.held["F"])
            self._go(point, clear)
        self._go(point, max(start, clear))

    def _go(
        self,
        end: complex,
        z: float,
        feed: float | None = None,
        centre: complex | None = None,
        sweep: float = 0.0,
    ) -> None:
        state = (feed, self.tool, self.held["S"] if self.turning else 0, self.line)
        self.moves.append(Move(self.position, end, self.z, z, centre, sweep, *state))
        self.position, self.z = end, z
