"""The options about depths, feeds and the control."""

from dataclasses import replace
from functools import partial
from typing import Literal

from cam_round.job.options.declaration import (
    UnsetLength,
    UnsetNumber,
    UnsetWord,
    declare,
    option_group,
)
from cam_round.job.options.kinds import (
    ANGLE,
    CHOICE,
    FEED,
    LENGTH,
    SPEED,
    SWITCH,
    Choice,
    Count,
)
from cam_round.job.posts import POSTS, WORK_OFFSETS

_DOWNWARD = "It is measured downward from the stock top at Z0, so leave out the minus sign."
_UPWARD = "It is the height above the stock top at Z0 at which the tool moves at full speed."
_DEPTH = replace(LENGTH, if_negative=_DOWNWARD)
_HEIGHT = replace(LENGTH, if_negative=_UPWARD, if_zero=_UPWARD)
_option = partial(declare, "Machine")


@option_group
class MachineOptions:
    """These options stand under "Machine" in the help."""

    depth: float = _option(_DEPTH, "How far below the stock top, Z0, to cut.", UnsetLength(1.0))
    thickness: float | None = _option(
        LENGTH,
        "Of the stock. Parts and drilled holes go through it, unless --depth is given.",
        whole_job=True,
    )
    step_down: float | None = _option(
        LENGTH, "The most that one pass goes down.", shown="tool radius"
    )
    feed: float = _option(FEED, "The cutting feed.", UnsetNumber(600.0))
    plunge_feed: float | None = _option(FEED, "The feed straight down.", shown="feed / 3")
    link_feed: float | None = _option(
        FEED, "The feed through stock that is gone.", shown="3 x feed, at most 5000 mm/min"
    )
    rpm: float = _option(SPEED, "The spindle speed, clockwise.", UnsetNumber(10000.0))
    safe_z: float = _option(
        _HEIGHT, "The height of rapid moves above the stock top.", 5.0, whole_job=True
    )
    conventional: bool = _option(SWITCH, "Conventional milling instead of climb.", False)
    entry: Literal["ramp", "plunge"] = _option(
        CHOICE, "How the tool goes down into the stock.", "ramp"
    )
    ramp_angle: float = _option(ANGLE.within(0.01, 89.99), "The slope of a ramp.", UnsetNumber(3.0))
    tool_number: int = _option(Count(1, 9999), "The first tool's number. Finer tools follow it.", 1)
    coolant: Literal["off", "flood", "mist"] = _option(CHOICE, "Coolant while cutting.", "off")
    post: str = _option(
        Choice(choices=tuple(POSTS)),
        "The control that will run the program.",
        UnsetWord("generic"),
        whole_job=True,
    )
    work_offset: str = _option(
        Choice(choices=WORK_OFFSETS), "The work offset that holds X0 Y0 Z0.", "G54", whole_job=True
    )
    program_number: int | None = _option(
        Count(1, 99_999_999),
        "The O number; a batch counts up from it.",
        shown="1001, or by name in a batch",
        whole_job=True,
    )
    units: Literal["mm", "in"] = _option(
        CHOICE, "The units of the output and of bare numbers.", "mm", whole_job=True
    )
