"""What each controller is sent. A post is a description; gcode/writer.py is the one writer."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from cam_round.errors import Notice, SettingsError, bad_setting

WORK_OFFSETS = ("G54", "G55", "G56", "G57", "G58", "G59")
DEFAULT_PROGRAM_NUMBER = 1001
RESTATED_MODES = ("G17", "G90", "G94")  # after each tool change, since its macro may leave others

# How a control taps: by G84 alone, by M29 and then G84, by G33.1, or by a G84 that does not follow
# the spindle and so needs a floating holder.
Tapping = Literal["G84", "M29", "G33.1", "floating"]


class RapidFeeds(NamedTuple):
    """These feeds, in millimetres a minute, are for a control that runs G0 at the last feed."""

    sideways: float
    vertical: float


@dataclass(frozen=True, kw_only=True)
class Post:
    """A post gives the lines round the moves, the form of numbers, and what the control takes.

    Lines may use {units} (G20 or G21), {offset} (G54 to G59), {program} (its number), {blend}
    (a length), {tool} (its number) and {rpm}. A line that comes out empty is left out.
    """

    opening: tuple[str, ...] = ()  # before the header comments
    modes: tuple[str, ...]
    retract: tuple[str, ...] = ()  # to the top of Z's travel, before each change and at the end
    tool_change: tuple[str, ...] = ()
    length_offset: str = ""  # words for the first Z move of each tool
    spindle_on: tuple[str, ...] = ("S{rpm} M3",)
    spin_up: tuple[str, ...] = ()  # a pause, where the control does not wait for the spindle
    spindle_off: tuple[str, ...] = ("M5",)
    closing: tuple[str, ...] = ("M30",)
    drill_cycles: bool = False  # G81, G83 and G85 under G98; without them, holes are plain moves
    tapping: Tapping | None = None
    # What the control's table holds for G41 and G42, or None if it has no compensation.
    wear_entry: str | None = None
    shares_registers: bool = False  # On some builds, D1 and H1 are one register.

    decimals: int = 4  # in millimetres; inches get one more
    most_decimals: int = 6  # a fine tolerance may add decimals up to this
    most_digits: int | None = None  # in one coordinate
    always_point: bool = False  # without a decimal point, X1 may mean one step
    comment: str = "({})"
    upper_case: bool = False
    rapid_feeds: RapidFeeds | None = None

    tool_numbers: range | None = None  # None: no T is written, or the control has no fixed limit
    program_numbers: range | None = None  # None: no number is written
    reserved_numbers: range = range(0)  # where machine builders keep their own programs
    unwritten_offset: str | None = None  # stands for the zero that the operator has set
    units: tuple[str, ...] = ("mm", "in")
    coolants: tuple[str, ...] = ("off", "flood", "mist")  # those that every build knows
    clips_negative: bool = False  # X and Y stop at the machine's zero, and the job goes on

    # These say how the control reads a program, which the check must know.
    needs_point: bool = False  # It may count a number without a decimal point in smallest steps.
    one_command_a_line: bool = False
    feed_mode_clears_feed: bool = False  # After G94, F must be given again.
    length_offset_moves: bool = False  # G43 without a Z may move the tool by the offset.
    stop_ends_spindle: bool = False  # M0 and M1 may also stop the spindle and the coolant.

    @property
    def tool_changer(self) -> bool:
        """Return whether one program can hold several tools."""
        return bool(self.tool_change)


_CHANGE = ("T{tool} M6", " ".join(RESTATED_MODES))
_LENGTH_OFFSET = "G43 H{tool}"
_PAUSE = ("G4 P3",)  # seconds on Grbl and LinuxCNC. With a decimal point, Fanuc would refuse it
_SAFE_MODES = "G17 G40 G80 G90 G94"
_TO_REFERENCE = ("G28 G91 Z0.", "G90")
_TO_MACHINE_ZERO = ("G53 G0 Z0.",)

_FANUC = Post(
    opening=("%", "O{program:04}"),
    modes=("{units}", _SAFE_MODES),
    retract=_TO_REFERENCE,
    tool_change=(*_CHANGE, "{offset}"),
    length_offset=_LENGTH_OFFSET,
    closing=("M30", "%"),
    drill_cycles=True,
    tapping="M29",
    shares_registers=True,
    wear_entry="radius or diameter, as the control is set",
    decimals=3,
    most_decimals=3,
    most_digits=8,
    always_point=True,
    upper_case=True,
    program_numbers=range(1, 10_000),
    reserved_numbers=range(8000, 10_000),
    needs_point=True,
    length_offset_moves=True,
    stop_ends_spindle=True,
)

POSTS = {
    # Marlin obeys only the command that opens a line, takes G91.1 for G91, and deletes a file
    # with M30. G61 stops Mach, Fanuc and Haas after every block. The first G0 cancels any cycle.
    "generic": Post(
        modes=("{units}", "G90", "G17", "G40", "G94", "{offset}"),
        spindle_on=("M3 S{rpm}",),
        spin_up=_PAUSE,
        closing=("M2",),
        always_point=True,
        upper_case=True,
        coolants=("off", "flood"),
    ),
    "linuxcnc": Post(
        opening=("%",),
        modes=("{units}", _SAFE_MODES, "G91.1", "{offset}", "G64 P{blend} Q0"),
        retract=_TO_MACHINE_ZERO,
        tool_change=_CHANGE,
        length_offset=_LENGTH_OFFSET,
        spin_up=_PAUSE,
        closing=("M2", "%"),
        feed_mode_clears_feed=True,
        drill_cycles=True,
        tapping="G33.1",
        wear_entry="diameter",
    ),
    "grbl": Post(
        modes=("{units}", "G17 G90 G94", "{offset}"), spin_up=_PAUSE, coolants=("off", "flood")
    ),
    "fanuc": _FANUC,
    "haas": replace(
        _FANUC,
        opening=("%", "O{program:05}"),
        retract=_TO_MACHINE_ZERO,
        tapping="G84",
        shares_registers=False,
        tool_numbers=range(1, 201),
        program_numbers=range(1, 100_000),
        reserved_numbers=range(9000, 10_000),
    ),
    "mach": Post(
        modes=("{units}", _SAFE_MODES, "G91.1", "{offset}"),
        retract=_TO_REFERENCE,
        tool_change=_CHANGE,
        length_offset=_LENGTH_OFFSET,
        drill_cycles=True,
        tapping="floating",
        wear_entry="diameter",
        always_point=True,
        upper_case=True,
        tool_numbers=range(1, 256),
    ),
    "marlin": Post(
        modes=("{units}", "G90", "G17", "{offset}"),
        spindle_on=("M3 S{rpm}", "M106 S255"),  # V1's builds have a relay on the fan pin, and no M3
        spin_up=("G4 S3",),
        spindle_off=("M5", "M107"),
        closing=(),
        comment="; {}",
        rapid_feeds=RapidFeeds(2100, 480),  # under the 50 and 15 mm/s of V1's builds
        unwritten_offset="G54",  # Marlin starts outside G54, which would drop a zero set by G92
        units=("mm",),
        coolants=("off",),
        clips_negative=True,
        one_command_a_line=True,
    ),
}


def check_post(
    post: str, tool_numbers: Sequence[int], program_number: int | None, units: str
) -> None:
    """Raise SettingsError for what the post's control cannot take."""
    control = POSTS[post]
    if units not in control.units:
        raise bad_setting(
            f"--post {post} writes only millimetres, since a build without inches would skip "
            f"G20 and cut 25.4 times too small. Leave out --units {units}; a length can still be "
            "given in inches, as in 0.25in."
        )
    for number in tool_numbers:
        if control.tool_numbers and number not in control.tool_numbers:
            raise bad_setting(
                f"--post {post} takes tool numbers {_span(control.tool_numbers)}, and this job "
                f"would call tool {number}. Change --tool-number, or a named tool's number; "
                "rest tools take the numbers that follow it."
            )
    if program_number is None:
        return
    if control.program_numbers is None:
        numbered = " or ".join(name for name, other in POSTS.items() if other.program_numbers)
        message = f"--program-number does nothing without --post {numbered}."
        raise SettingsError("unused-option", message)
    if program_number not in control.program_numbers:
        raise bad_setting(
            f"--post {post} takes program numbers {_span(control.program_numbers)}, not "
            f"{program_number}. Choose another --program-number."
        )


def check_abilities(post: str, *, taps: bool, compensates: bool, stops: bool) -> None:
    """Raise SettingsError if the post's control cannot tap, compensate or stop as a job asks."""
    control = POSTS[post]
    if taps and not control.tapping:
        raise bad_setting(
            f"--post {post} cannot tap, since its control does not feed in step with the spindle. "
            f"Leave out the operation and tap by hand, or use {_posts_with('tapping')}."
        )
    if compensates and not control.wear_entry:
        raise bad_setting(
            f"--post {post} has no cutter compensation. Bring the wall to size with --leave, "
            f"which may be negative, or use {_posts_with('wear_entry')}."
        )
    if stops and not control.tool_changer:
        message = (
            f"--optional-stop does nothing with --post {post}, which writes a file for each tool "
            f"and no tool change. Leave it out, or use {_posts_with('tool_change')}."
        )
        raise SettingsError("unused-option", message)


def _posts_with(ability: str) -> str:
    *others, last = (name for name, post in POSTS.items() if getattr(post, ability))
    return f"--post {', '.join(others)} or {last}"


def post_warnings(post: str, coolant: str) -> tuple[Notice, ...]:
    """Return warnings for what a program asks for that its control may not have."""
    if coolant in POSTS[post].coolants:
        return ()
    if "flood" in POSTS[post].coolants:
        message = (
            "--coolant mist writes M7, which Grbl refuses unless it was built with ENABLE_M7. "
            "On a standard Grbl, use --coolant flood."
        )
        return (Notice("mist-not-standard", message),)
    message = (
        f"--coolant {coolant} writes M7 or M8, which Marlin skips unless it was built with "
        "COOLANT_CONTROL. On a standard build, switch the coolant on by hand."
    )
    return (Notice("coolant-not-standard", message),)


def _span(numbers: range) -> str:
    return f"from {numbers[0]} to {numbers[-1]}"
