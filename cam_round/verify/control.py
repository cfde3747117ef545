"""A model of a control, which runs a program line by line and records the moves that it makes."""

from __future__ import annotations

import math
import re

from cam_round.verify.blocks import ENDS, MOTIONS, GcodeBlock, PlainMove
from cam_round.verify.cycles import CYCLES, SYNCHRONISED_TAP, TAP_CYCLE, CycleWords, strokes
from cam_round.verify.modal_state import ModalState, Setup
from cam_round.verify.move_record import TOP, Conditions, MoveRecord, centre_by_radius
from cam_round.verify.moves import failure
from cam_round.verify.tapping import check_tapping

_MARKER = re.compile(r"OPERATION \d+, DEPTH ")
_NOT_COMPENSATED = {*CYCLES, SYNCHRONISED_TAP, "G28", "G53", "M6"}


class Control:
    """The control raises CheckError at the first line that is unsafe or has no one meaning.

    Lengths are millimetres, and NaN stands for what the program has not yet said.
    """

    def __init__(self, setup: Setup) -> None:
        self.setup, self.state, self.record = setup, ModalState(setup), MoveRecord()
        self.line = 0
        self.x = self.y = self.z = self.feed = math.nan
        self.motion: str | None = None
        self.cycle: CycleWords | None = None
        self.has_ended = False
        self.lines_without_modes: list[int] = []  # each the first move after a tool change
        self._heading = ""
        self._tool_changes = self._markers = 0
        self._is_new_state = True  # The state has changed since it was last checked.
        self._fault_of_cutting: str | None = None
        self._was_rapid, self._is_new_feed = True, False
        self._shares_feed = bool(setup.post.rapid_feeds)
        self._is_tapping = False  # The move that is being made is a tapping stroke.

    def run_plain(self, move: PlainMove) -> None:
        """Run a line that is one move."""
        if self.cycle or self.has_ended:
            self._check_can_go_on(cancels_cycle=False)
            self._end_cycle()
        self.motion, x, y, z, i, j, feed = move
        if feed is not None:
            self.feed, self._is_new_feed = feed, True
        if not (x is None and y is None and z is None and i is None):
            self._move_by_words(MOTIONS[self.motion], x, y, z, i, j)

    def run(self, block: GcodeBlock) -> None:
        """Run any other line, taking its words in the order in which a control does."""
        codes, values = block.codes, dict(block.values)
        if codes or values or block.comment:
            next_hole = self.motion == TAP_CYCLE and bool(values) and not codes
            self._check_can_go_on(next_hole or "G80" in codes or not codes.isdisjoint(CYCLES))
        if (self.state.side or self.state.is_switching) and (barred := codes & _NOT_COMPENSATED):
            raise failure(f"{min(barred)} while compensation is on")
        if block.comment:
            self._heading, self._is_new_state = block.comment, True
            self._markers += bool(_MARKER.match(block.comment))
        if "G94" in codes and self.setup.post.feed_mode_clears_feed:
            self.feed = math.nan
        if "F" in values:
            self.feed, self._is_new_feed = values.pop("F"), True
        if "T" in values:
            self.state.choose_tool(int(values.pop("T")))
        if "M6" in codes:
            self._change_tool()
        if not codes <= MOTIONS.keys() or "S" in values:
            self.state.obey(codes, values)
            self._is_new_state = True
        self._set_motion(codes)
        if "M29" in codes:
            if "S" not in block.values or values:
                raise failure("an M29 that does not stand alone with its speed")
            self.state.is_rigid = True
        elif SYNCHRONISED_TAP in codes:
            self._tap_in_step(values)
        elif "G28" in codes or "G53" in codes:
            self._retract(codes, values)
        elif self.cycle:
            self._drill(self.cycle, values)
        else:
            self._move_by_values(values)
        for letter in values:
            raise failure(f"a word, {letter}, that nothing on its line uses")
        if "M0" in codes or "M1" in codes:
            self.state.stop()
            self._is_new_state = True
        self.has_ended |= not codes.isdisjoint(ENDS)

    def finish(self) -> None:
        """Check how the program leaves the machine."""
        post = self.setup.post
        for is_faulty, fault in (
            (post.closing and not self.has_ended, "a program that does not end with M2 or M30"),
            (self.state.side, "an end with compensation on"),
            (self.z <= 0, "a tool left in the stock"),
            (post.tool_changer and self.z != TOP, "an end without a retract"),
            # M2 and M30 stop the spindle too, but the writer does not rely on that.
            (
                self.state.is_turning and (self.setup.is_own or not self.has_ended),
                "an end with the spindle running",
            ),
        ):
            if is_faulty:
                raise failure(fault)

    def _check_can_go_on(self, cancels_cycle: bool) -> None:
        if self.has_ended:
            raise failure("a program that does not end at its last line")
        if self.cycle and self.setup.is_own and not cancels_cycle:
            raise failure("a drilling cycle that is not cancelled")

    def _set_motion(self, codes: frozenset[str]) -> None:
        if "G80" in codes:
            self._end_cycle()
            self.motion = None
        for code in codes:
            if code in MOTIONS or code == SYNCHRONISED_TAP:
                self._end_cycle()
                self.motion = code if code in MOTIONS else None
            elif code in CYCLES:
                # The writer states every cycle in full, so its lines inherit nothing.
                if self.cycle is None or self.setup.is_own:
                    self.cycle = CycleWords(self.z)
                elif code != self.motion:
                    self.cycle = CycleWords(self.cycle.initial_z)
                self.motion = code

    def _end_cycle(self) -> None:
        if self.cycle and self.motion == TAP_CYCLE and self.setup.post.tapping != "floating":
            # Rigid tapping leaves the spindle stopped.
            self.state.is_turning = self.state.is_rigid = False
            self._is_new_state = True
        self.cycle = None

    def _tap_in_step(self, values: dict[str, float]) -> None:
        """Tap down from where the tool is, and come back."""
        if values.keys() != {"Z", "K"}:
            raise failure("a G33.1 that has other words than Z and K")
        top, unit = self.z, self.state.unit
        bottom, feed = self._height(values.pop("Z") * unit), self.feed
        if not TOP > top > bottom:
            raise failure("a G33.1 that does not go down from a known height")
        self.feed = values.pop("K") * self.state.speed
        self._stroke(False, bottom, taps=True)
        self._stroke(False, top, taps=True)
        self.feed = feed

    def _stroke(self, is_rapid: bool, end_z: float, taps: bool) -> None:
        if taps:
            check_tapping(self.state, self.feed * self.state.unit)
        self._is_tapping = taps
        self._move(0 if is_rapid else 1, self.x, self.y, end_z)
        self._is_tapping = False

    def _change_tool(self) -> None:
        if self.z != TOP:
            raise failure("a tool change without a retract")
        self.state.change_tool()
        self.x = self.y = math.nan
        self._tool_changes += 1

    def _retract(self, codes: frozenset[str], values: dict[str, float]) -> None:
        """Go to the top of Z's travel, by G28 G91 Z0 or by G53 G0 Z0."""
        if self.cycle:
            raise failure("a drilling cycle that is not cancelled")
        # A control starts in G90, so G53 may come before the program has said so.
        fits = "G91" in codes if "G28" in codes else self.motion == "G0" and "G91" not in codes
        if not fits or values != {"Z": 0}:
            raise failure("a move in machine coordinates other than G28 G91 Z0 or G53 G0 Z0")
        if self.z <= 0:
            raise failure("a tool left in the stock", complex(self.x, self.y))
        values.clear()
        self.x, self.y, self.z = math.nan, math.nan, TOP

    def _drill(self, cycle: CycleWords, values: dict[str, float]) -> None:
        if values.keys().isdisjoint("XYZ"):
            return
        assert self.motion, "a cycle is a kind of motion"
        if fault := self.state.fault_of_moving():
            raise failure(fault)
        if not self.state.cycle_return:
            raise failure("a drilling cycle without G98 or G99")
        given = {key: values.pop(key) * self.state.unit for key in "XYZRQ" if key in values}
        given |= {key: self._height(given[key]) for key in "ZR" if key in given}
        self.cycle = cycle = CycleWords(
            cycle.initial_z,
            given.get("Z", cycle.bottom),
            given.get("R", cycle.start_z),
            given.get("Q", cycle.peck),
        )
        end_z = cycle.initial_z if self.state.cycle_return == "G98" else cycle.start_z
        tool_z = math.nan if self.z == TOP else self.z
        taps = self.motion == TAP_CYCLE
        if taps and self.setup.post.tapping != "floating":  # The cycle starts the spindle itself.
            self.state.is_turning = self._is_new_state = True
        self._move(0, given.get("X", self.x), given.get("Y", self.y), self.z)
        for stroke in strokes(self.motion, cycle, tool_z, end_z):
            self._stroke(*stroke, taps)

    def _move_by_values(self, values: dict[str, float]) -> None:
        if values.keys().isdisjoint("XYZIJ"):
            return
        if self.motion is None:
            raise failure("a move before G0, G1, G2 or G3 says what kind it is")
        code = MOTIONS[self.motion]
        x, y, z, i, j = (values.pop(letter, None) for letter in "XYZIJ")
        if code > 1 and "R" in values and i is None and j is None:
            unit = self.state.unit
            end = complex(self.x / unit if x is None else x, self.y / unit if y is None else y)
            chord = end - complex(self.x, self.y) / unit
            centre = centre_by_radius(chord, values.pop("R"), code == 3, unit)
            i, j = centre.real, centre.imag
        self._move_by_words(code, x, y, z, i, j)

    def _move_by_words(
        self,
        code: int,
        x: float | None,
        y: float | None,
        z: float | None,
        i: float | None,
        j: float | None,
    ) -> None:
        unit = self.state.unit
        if code < 2 and not (i is None and j is None):
            raise failure("a centre on a move that is not an arc")
        self._move(
            code,
            self.x if x is None else x * unit,
            self.y if y is None else y * unit,
            self.z if z is None else self._height(z * unit),
            i * unit if i else 0.0,
            j * unit if j else 0.0,
        )

    def _height(self, z: float) -> float:
        """Return a Z of the program as a height above the stock top, free of float error."""
        return round(z - self.setup.stock_top, 9) if self.setup.stock_top else z

    def _move(
        self, code: int, x: float, y: float, z: float, i: float = 0.0, j: float = 0.0
    ) -> None:
        if self.state.is_switching or self.state.is_rigid or self.setup.pitches:
            self._check_special_move(code, complex(x, y), z)
        if self._is_new_state or self.z == TOP:
            self._check_state(complex(x, y), z)
        if self._shares_feed:
            if (not code or self._was_rapid) and not self._is_new_feed:
                raise failure("a rapid and a cut that share a feed", complex(x, y))
            self._was_rapid, self._is_new_feed = not code, False
        if code and (self._fault_of_cutting or not self.feed > 0):
            raise failure(self._fault_of_cutting or "a cut without a feed", complex(x, y))
        self.record.add((self.line, code, self.x, self.y, self.z, x, y, z, i, j, self.feed))
        self.x, self.y, self.z = x, y, z

    def _check_special_move(self, code: int, end: complex, end_z: float) -> None:
        """Check a move that switches compensation, or that is made with a tap."""
        state = self.state
        if state.is_switching:
            is_line = code < 2 and end != complex(self.x, self.y)
            if not (is_line or (code < 2 and not state.side and self.z > 0)):
                raise failure("compensation that is not switched on a straight move in X or Y", end)
            state.is_switching = False
        if state.is_rigid and self.motion != TAP_CYCLE:
            raise failure("a move between M29 and its tapping cycle", end)
        if code and state.tool in self.setup.pitches and not self._is_tapping and end_z < 0:
            raise failure("a tap that is fed without a tapping cycle", end)

    def _check_state(self, end: complex, end_z: float) -> None:
        """Check the state in which the next moves are made, and record it for them."""
        state, is_lowered = self.state, end_z != TOP
        if fault := state.fault_of_moving():
            raise failure(fault, end)
        if is_lowered and (state.tool is None or state.length_offset != state.tool):
            raise failure("a move without its tool's length offset", end)
        if is_lowered and self.setup.post.tool_changer and math.isnan(self.x + self.y):
            raise failure("a tool that comes down before it has crossed the table", end)
        if state.unstated:
            if self.setup.is_own:
                modes = " ".join(sorted(state.unstated))
                raise failure(f"a move before {modes} is stated again after a tool change", end)
            self.lines_without_modes.append(self.line)
            state.unstated = set()
        self._fault_of_cutting, self._is_new_state = state.fault_of_cutting(), False
        self.record.set_conditions(
            Conditions(
                unit=state.unit,
                tool=state.tool or 0,
                rpm=state.speed * state.is_turning,
                coolant=state.coolant,
                tight=self._heading == "TIGHT SPOT",
                relief=self._heading == "RELIEF",
                markers=self._markers,
                tool_changes=self._tool_changes,
                side=state.side,
            )
        )
