"""What a control remembers from line to line, apart from where the tool is."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from cam_round.job.posts import RESTATED_MODES, WORK_OFFSETS, Post
from cam_round.job.tools import Tool
from cam_round.units import MM_PER_UNIT
from cam_round.verify.moves import COOLANT_FLAGS, failure

_LEAST_PAUSE = 1.0  # seconds that count as waiting for the spindle


class Setup(NamedTuple):
    """This is what the job says about the machine on which a program runs."""

    post: Post
    first_tool: int  # in the spindle from the start, where the post cannot change tools
    work_offset: str = "G54"
    tolerance: float = math.inf  # mm by which the control may round a corner
    is_own: bool = True  # Camround has just written the program, and no one has edited it.
    stock_top: float = 0.0  # the program's Z there, in mm. The moves are measured from it.
    pitches: Mapping[int, float] = {}  # of each tap, in mm, by its number
    wear_registers: Mapping[int, int] = {}  # the D of each tool

    def with_tools(self, tools: Collection[Tool]) -> Setup:
        """Return the setup with the pitches and the registers of a job's tools."""
        return self._replace(
            pitches={tool.number: tool.pitch for tool in tools if tool.pitch},
            wear_registers={tool.number: tool.wear_register for tool in tools},
        )


@dataclass(slots=True)
class ModalState:
    """Each value is None, NaN or empty until the program states it."""

    setup: Setup
    unit: float = math.nan  # mm
    is_absolute: bool = False
    work_offset: str | None = None
    cycle_return: str | None = None  # G98 or G99
    tool: int | None = None
    next_tool: int | None = None  # which T has chosen for M6
    length_offset: int | None = None
    speed: float = 0.0
    is_turning: bool = False
    has_waited: bool = False  # for the spindle, since its speed last changed
    coolant: int = 0  # the sum of some COOLANT_FLAGS
    unstated: set[str] = field(default_factory=set)  # the modes not stated since a tool change
    side: int = 0  # of the path, to which compensation moves the tool: 1 is left and -1 right
    is_switching: bool = False  # The next move turns compensation on or off.
    is_rigid: bool = False  # M29 has tied the spindle to Z.

    def __post_init__(self) -> None:
        if not self.setup.post.tool_changer:
            self.tool = self.next_tool = self.length_offset = self.setup.first_tool

    def change_tool(self) -> None:
        """Put the chosen tool in the spindle."""
        if self.next_tool is None:
            raise failure("a tool change that names no tool")
        self.tool, self.length_offset, self.is_turning = self.next_tool, None, False
        self.unstated = set(RESTATED_MODES)

    def choose_tool(self, number: int) -> None:
        """Take a T word, which changes nothing until M6."""
        if not self.setup.post.tool_changer and number != self.tool:
            raise failure(f"a call for tool {number} in the file of tool {self.tool}")
        self.next_tool = number

    def obey(self, codes: frozenset[str], values: dict[str, float]) -> None:
        """Take a line's settings in a control's order, and remove the values that they use."""
        if "G4" in codes:
            seconds = self._pause(values)
        if "M106" in codes:  # This is a relay, and its S is not a speed.
            values.pop("S", None)
        self._set_spindle(codes, values)
        if "G4" in codes and seconds >= _LEAST_PAUSE:
            self.has_waited = True
        self.coolant |= COOLANT_FLAGS["mist"] * ("M7" in codes)
        self.coolant |= COOLANT_FLAGS["flood"] * ("M8" in codes)
        self.coolant *= "M9" not in codes
        self._set_modes(codes, values)
        self._set_compensation(codes, values)
        self.unstated -= codes

    def stop(self) -> None:
        """Wait for the operator, as M0 and M1 do."""
        if self.setup.post.stop_ends_spindle:
            self.is_turning, self.coolant = False, 0

    def fault_of_moving(self) -> str | None:
        """Return what is wrong with making any move now, if anything is."""
        post, wanted = self.setup.post, self.setup.work_offset
        if math.isnan(self.unit):
            return "a move before the units are set"
        if not self.is_absolute:
            return "a move that is not in absolute coordinates"
        if self.work_offset != (None if wanted == post.unwritten_offset else wanted):
            if self.work_offset is None:
                return f"a move before the job's work offset, {wanted}, is chosen"
            if self.work_offset == wanted:
                return f"a move in {wanted}, which drops the zero that was set on this control,"
            return f"a move in the work offset {self.work_offset}, not the job's {wanted},"
        return None

    def fault_of_cutting(self) -> str | None:
        """Return what is wrong with making a move at a feed now, if anything is."""
        if not (self.is_turning and self.speed):
            return "a cut with the spindle stopped"
        if self.setup.post.spin_up and not self.has_waited:
            return "a cut before the spindle is up"
        return None

    def _set_compensation(self, codes: frozenset[str], values: dict[str, float]) -> None:
        if "G40" in codes and self.side:
            self.side, self.is_switching = 0, not self.is_switching
        if codes.isdisjoint(("G41", "G42")):
            return
        if self.side or self.is_switching:
            raise failure("compensation that is switched on while it is still on")
        if (wanted := self.setup.wear_registers.get(self.tool or 0)) is None:
            raise failure("compensation that was not asked for")
        if values.pop("D", None) != wanted:
            raise failure(f"compensation that does not name its tool's register, D{wanted},")
        self.side, self.is_switching = 1 if "G41" in codes else -1, True

    def _pause(self, values: dict[str, float]) -> float:
        """Return the seconds of a dwell."""
        spin_up = " ".join(self.setup.post.spin_up)
        if " S" in spin_up:  # Marlin counts S in seconds and P in milliseconds.
            scales = {"S": 1.0, "P": 0.001}
        else:
            scales = {"P": 1.0, "X": 1.0} if self.setup.post.needs_point else {"P": 1.0}
        for letter, scale in scales.items():
            if letter in values:
                return values.pop(letter) * scale
        raise failure("a dwell without a time")

    def _set_spindle(self, codes: frozenset[str], values: dict[str, float]) -> None:
        before = self.speed, self.is_turning
        self.speed = values.pop("S", self.speed)
        self.is_turning = "M3" in codes or (self.is_turning and "M5" not in codes)
        if (self.speed, self.is_turning) != before:
            self.has_waited = False

    def _set_modes(self, codes: frozenset[str], values: dict[str, float]) -> None:
        for code in codes:
            if code in ("G20", "G21"):
                self.unit = MM_PER_UNIT["in" if code == "G20" else "mm"]
            elif code in ("G90", "G91"):
                self.is_absolute = code == "G90"
            elif code in ("G98", "G99"):
                self.cycle_return = code
            elif code in WORK_OFFSETS:
                self.work_offset = code
            elif code == "G49" and self.setup.post.tool_changer:
                self.length_offset = None
        if "G43" in codes:
            if "H" not in values:
                raise failure("a G43 without an H")
            if self.setup.post.length_offset_moves and "Z" not in values:
                raise failure("a G43 without a Z, at which this control may move by the offset,")
            self.length_offset = int(values.pop("H"))
        if "G64" in codes:
            blend = max(values.pop("P", 0.0) or math.inf, values.pop("Q", 0.0))
            if blend * (1.0 if math.isnan(self.unit) else self.unit) > self.setup.tolerance:
                raise failure("a G64 that lets corners be rounded by more than the tolerance")
