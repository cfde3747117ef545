"""The options about the stock, the clamps and which share of the job is written."""

from functools import partial
from typing import Literal

from cam_round.job.machines import BUILT_IN_MACHINES, DEFAULT_MACHINE
from cam_round.job.options.declaration import UnsetWord, declare, option_group
from cam_round.job.options.kinds import CHOICE, GLOB, LENGTH, NAME, Count
from cam_round.job.options.setup_kinds import POINT, SIZE, ChoiceOrCount

_option = partial(declare, "Setup", whole_job=True)


@option_group
class SetupOptions:
    """These options stand under "Setup" in the help."""

    machine: str = _option(
        NAME,
        f"One of {', '.join(BUILT_IN_MACHINES)}, or of the config file's machines.",
        UnsetWord(DEFAULT_MACHINE),
    )
    stock: tuple[float, float] | None = _option(
        SIZE, "The size of the stock. A part that is not on it is refused."
    )
    stock_corner: tuple[float, float] | None = _option(
        POINT, "The stock's lower left corner, in the program's coordinates.", shown="0,0"
    )
    z_zero: Literal["top", "bottom"] = _option(
        CHOICE, "The face of the stock that is Z0. Depths still count from the top.", "top"
    )
    breakthrough: float = _option(
        LENGTH.within(0), "How far through cuts go past the underside.", 0.0
    )
    clamp_layers: tuple[str, ...] = _option(
        GLOB, "Layers whose outlines are clamps. Repeatable.", (), each="clamp-layer"
    )
    clamp_height: float | None = _option(LENGTH, "How far those clamps stand above the stock.")
    side: Literal["top", "bottom"] = _option(
        CHOICE,
        "The face to cut. For the bottom, turn the stock over from left to right.",
        "top",
        whole_job=False,
    )
    sheet: int | Literal["all"] | None = _option(
        ChoiceOrCount(metavar="N", choices=("all",)),
        "Cut one drawn sheet, or write NAME-sheet1.nc and so on for each.",
    )
    start_at: int | None = _option(Count(), "Write the plan from this operation on.")
    stop_after: int | None = _option(Count(), "Write the plan up to this operation.")
