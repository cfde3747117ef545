"""What each controller is sent. A post is a description; gcode.py is the one writer."""

from __future__ import annotations

from dataclasses import dataclass

from cam_round.errors import Notice


@dataclass(frozen=True, kw_only=True)
class Post:
    """Lines may use {units} (G20 or G21), {blend} (a length) and {tool} (its number)."""

    opening: tuple[str, ...] = ()  # before the header comments
    modes: tuple[str, ...]
    tool_change: tuple[str, ...] = ()
    length_offset: str = ""  # words for the first Z move of each tool
    spin_up: tuple[str, ...] = ()  # a pause, where the control does not wait for the spindle
    closing: tuple[str, ...] = ("M30",)
    decimals: int = 4  # in millimetres; inches get one more
    most_decimals: int = 6  # a fine tolerance may add decimals up to this
    most_digits: int | None = None  # in one coordinate
    always_point: bool = False  # without a decimal point, X1 may mean one step
    upper_case: bool = False
    mist: bool = True  # whether every build of the control knows M7

    @property
    def tool_changer(self) -> bool:
        return bool(self.tool_change)


_CHANGE = ("T{tool} M6",)
_LENGTH_OFFSET = "G43 H{tool}"
_PAUSE = ("G4 P3",)  # seconds on both Grbl and LinuxCNC


def _industrial(number: str, retract: tuple[str, ...]) -> Post:
    return Post(
        opening=("%", number),
        modes=("{units}", "G17 G40 G80 G90 G94"),
        tool_change=(*retract, *_CHANGE, "G54"),
        length_offset=_LENGTH_OFFSET,
        closing=(*retract, "M30", "%"),
        decimals=3,
        most_decimals=3,
        most_digits=8,
        always_point=True,
        upper_case=True,
    )


POSTS = {
    # G61 is the one path mode that both know; LinuxCNC would otherwise blend without bound.
    "generic": Post(
        modes=("{units}", "G17 G40 G80 G90 G94", "G91.1", "G54", "G61"), spin_up=_PAUSE, mist=False
    ),
    "linuxcnc": Post(
        opening=("%",),
        modes=("{units}", "G17 G40 G80 G90 G94", "G91.1", "G54", "G64 P{blend} Q0"),
        tool_change=_CHANGE,
        length_offset=_LENGTH_OFFSET,
        spin_up=_PAUSE,
        closing=("M2", "%"),
    ),
    "grbl": Post(modes=("{units}", "G17 G90 G94", "G54"), spin_up=_PAUSE, mist=False),
    "fanuc": _industrial("O1001", ("G28 G91 Z0.", "G90")),
    "haas": _industrial("O01001", ("G53 G0 Z0.",)),
    "mach": Post(
        modes=("{units}", "G17 G40 G80 G90 G94", "G91.1", "G54"),
        tool_change=_CHANGE,
        length_offset=_LENGTH_OFFSET,
        always_point=True,
        upper_case=True,
    ),
}


def post_warnings(post: str, coolant: str) -> tuple[Notice, ...]:
    """What a program asks for that its control may not have."""
    if coolant != "mist" or POSTS[post].mist:
        return ()
    message = (
        "--coolant mist writes M7, which Grbl refuses unless it was built with ENABLE_M7. "
        "On a standard Grbl, use --coolant flood."
    )
    return (Notice("mist-not-standard", message),)
