"""A G-code reader that shares nothing with the product. It gives millimetres."""

from __future__ import annotations

import cmath
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_HOME_Z = 1000.0  # stands for the top of the machine's travel
_UNKNOWN = complex(math.nan, math.nan)
_COMMENT = re.compile(r"\([^)]*\)|;.*")
_WORD = re.compile(r"([A-Z])\s*([-+]?(?:\d+\.?\d*|\.\d+))")
_MOTIONS = {0, 1, 2, 3, 81, 83, 84, 85, 33.1}
_MODES: set[float] = {4, 17, 20, 21, 28, 40, 41, 42, 43, 49, 53, 54, 55, 56, 57, 58, 59, 61, 64, 80}
_MODES |= {90, 91, 91.1, 94, 98, 99}

Words = dict[str, float]


class Move(NamedTuple):
    """One motion, and the machine's state while it runs."""

    start: complex
    end: complex
    start_z: float
    end_z: float
    centre: complex | None
    sweep: float  # radians, positive to the left
    feed: float | None  # None for a rapid
    tool: int | None  # None until a tool change
    rpm: float  # 0 when stopped, negative in reverse
    coolant: frozenset[float]  # of 7 and 8
    pauses: tuple[Words, ...]  # of each G4 since the spindle last started
    line: str  # the file and the number of the line

    @property
    def length(self) -> float:
        """In plan."""
        if self.centre is None:
            return abs(self.end - self.start)
        return abs(self.sweep * (self.start - self.centre))

    @property
    def lowest(self) -> float:
        return min(self.start_z, self.end_z)

    def points(self, spacing: float) -> tuple[NDArray[np.complex128], NDArray[np.float64]]:
        """Positions and heights along the move, both ends included."""
        share = np.linspace(0, 1, max(math.ceil(self.length / spacing), 1) + 1)
        heights = self.start_z + share * (self.end_z - self.start_z)
        if self.centre is None:
            return self.start + share.astype(np.complex128) * (self.end - self.start), heights
        return self.centre + (self.start - self.centre) * np.exp(1j * self.sweep * share), heights


@dataclass
class Program:
    """A program's moves, and the state in which it leaves the machine."""

    moves: list[Move] = field(default_factory=list)
    position: complex = _UNKNOWN
    z: float = _HOME_Z
    unit: float = math.nan
    motion: float | None = None
    relative: bool = False
    feed: float = math.nan
    speed: float = math.nan
    direction: int = 0
    selected: int | None = None
    tool: int | None = None
    coolant: frozenset[float] = frozenset()
    pauses: tuple[Words, ...] = ()
    cycle: Words = field(default_factory=dict)
    back_to_r: bool = False
    line: str = ""

    @property
    def cuts(self) -> list[Move]:
        """The feed moves that reach below the stock top."""
        return [move for move in self.moves if move.feed is not None and move.lowest < 0]

    def run(self, words: list[tuple[str, float]]) -> None:
        codes = {letter: {value for each, value in words if each == letter} for letter in "GM"}
        values = {letter: value for letter, value in words if letter not in "GM"}
        assert codes["G"] <= _MOTIONS | _MODES, f"unknown G word in {self.line}"
        self._set_modes(codes["G"], codes["M"], values)
        if 4 in codes["G"]:
            self.pauses += (values,)
        elif codes["G"] & {28, 53}:
            if "Z" in values:
                self._go(self.position, _HOME_Z)
            if values.keys() & {"X", "Y"}:
                self._go(_UNKNOWN, self.z)
        elif values.keys() & set("XYZIJ"):
            self._move({letter: value * self.unit for letter, value in values.items()})

    def _set_modes(self, g: set[float], m: set[float], values: Words) -> None:
        self.unit = 25.4 if 20 in g else 1.0 if 21 in g else self.unit
        self.relative = 91 in g or (self.relative and 90 not in g)
        self.back_to_r = 99 in g or (self.back_to_r and 98 not in g)
        self.motion = min(g & _MOTIONS, default=None if 80 in g else self.motion)
        self.feed = values["F"] * self.unit if "F" in values else self.feed
        if 4 not in g and 106 not in m:  # there S is a time, or the power of Marlin's fan pin
            self.speed = values.get("S", self.speed)
        self.selected = int(values["T"]) if "T" in values else self.selected
        if 6 in m:
            self.tool, self.direction = self.selected, 0
        if m & {3, 4, 5}:
            self.direction, self.pauses = (1 if 3 in m else -1 if 4 in m else 0), ()
        self.coolant = frozenset() if 9 in m else self.coolant | (m & {7, 8})

    def _move(self, values: Words) -> None:
        assert not self.relative, f"a relative move in {self.line}"
        assert self.motion is not None, f"a move with no mode in {self.line}"
        end = complex(values.get("X", self.position.real), values.get("Y", self.position.imag))
        z = values.get("Z", self.z)
        if self.motion == 33.1:
            top = self.z
            self._go(end, z, values["K"] * self.speed)
            self._go(end, top, values["K"] * self.speed)
        elif self.motion in (81, 83, 84, 85):
            self._drill(end, values)
        elif self.motion in (2, 3):
            centre = self.position + complex(values.get("I", 0), values.get("J", 0))
            side = 1 if self.motion == 3 else -1
            turn = side * cmath.phase((end - centre) / (self.position - centre)) % math.tau
            self._go(end, z, self.feed, centre, side * (turn or math.tau))
        else:
            self._go(end, z, self.feed if self.motion else None)

    def _drill(self, point: complex, values: Words) -> None:
        self.cycle.update(values)
        clear, bottom, start = self.cycle["R"], self.cycle["Z"], self.z
        peck = self.cycle["Q"] if self.motion == 83 else math.inf
        assert peck > 0, f"a peck of no depth in {self.line}"
        self._go(self.position, max(start, clear))
        self._go(point, self.z)
        reached = clear
        while reached > bottom:
            self._go(point, reached)
            reached = max(reached - peck, bottom)
            self._go(point, reached, self.feed)
            self._go(point, clear, self.feed if self.motion in (84, 85) else None)
        self._go(point, clear if self.back_to_r else max(start, clear))

    def _go(
        self,
        end: complex,
        z: float,
        feed: float | None = None,
        centre: complex | None = None,
        sweep: float = 0.0,
    ) -> None:
        rpm = self.direction and self.direction * self.speed
        state = (feed, self.tool, rpm, self.coolant, self.pauses, self.line)
        self.moves.append(Move(self.position, end, self.z, z, centre, sweep, *state))
        self.position, self.z = end, z


def read(data: bytes, name: str = "", tool: int | None = None) -> Program:
    """Run a program's bytes. A position that the program has not yet given is NaN."""
    program = Program(tool=tool)
    for count, line in enumerate(data.decode("ascii").upper().splitlines(), 1):
        program.line = f"{name}:{count}"
        code = _COMMENT.sub("", line).strip()
        if code != "%" and not re.match(r"M(0|117)\s", code):  # these two show a text on Marlin
            assert not _WORD.sub("", code).strip(), f"not G-code: {line}"
            program.run([(letter, float(number)) for letter, number in _WORD.findall(code)])
    return program


def read_job(files: Mapping[str, bytes]) -> list[Move]:
    """The moves of a job's files, by the suffixes of their names, run in that order."""
    moves: list[Move] = []
    for suffix, data in sorted(files.items()):
        # Without a changer, the operator fits the tool that the file's name or header gives.
        named = re.search(r"-T(\d+)$", suffix) or re.search(r"TOOL (\d+)", data.decode().upper())
        moves += read(data, f"job{suffix}.nc", int(named[1]) if named else None).moves
    return moves
