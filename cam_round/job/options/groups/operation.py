"""The options about what is cut, and in which steps."""

from functools import partial
from typing import Literal

from cam_round.job.options.declaration import UnsetWord, declare, option_group
from cam_round.job.options.kinds import CHOICE, LENGTH, LENGTH_OR_PERCENT, NAME, SWITCH, Count

CutKind = Literal["pocket", "part", "drill", "engrave", "vcarve", "face"]
_option = partial(declare, "Operation")


@option_group
class OperationOptions:
    """These options stand under "Operation" in the help."""

    by_layer: bool = _option(
        SWITCH, "Take operations and depths from the layers' names.", False, whole_job=True
    )
    cut: CutKind = _option(
        CHOICE,
        "Cut inside the loops, cut parts out, drill, follow each line, or V-carve.",
        "pocket",
    )
    clear: bool = _option(SWITCH, "Clear the whole floor before the wall pass.", False)
    adaptive: bool = _option(
        SWITCH, "Clear with no more engagement than the stepover gives on a straight wall.", False
    )
    rest_tool_radii: tuple[float, ...] = _option(
        LENGTH, "A finer tool for what is left. Repeatable.", (), each="rest-tool-radius"
    )
    rest_tool_diameters: tuple[float, ...] = _option(
        LENGTH, "The same, by its diameter.", (), each="rest-tool-diameter"
    )
    rest_tools: tuple[str, ...] = _option(
        NAME, "The same, from the config file's tools.", (), each="rest-tool"
    )
    slugs: Literal["leave", "tab", "clear", "auto"] = _option(
        CHOICE,
        "What becomes of the waste inside a through hole.",
        UnsetWord("leave"),
    )
    stepover: float | None = _option(
        LENGTH_OR_PERCENT,
        "Between clearing passes.",
        shown="40% of the diameter, 20% with --adaptive, 70% in facing",
    )
    finish: float | None = _option(
        LENGTH, "Rough leaving this much on the walls, then take it in one deep pass."
    )
    relief: Literal["none", "dogbone", "tbone"] = _option(
        CHOICE, "Overcut tight inside corners so that a square tenon seats.", "none"
    )
    tight_spots: Literal["skip", "slow"] = _option(
        CHOICE, "Places where the tool fits but cannot turn.", UnsetWord("skip")
    )
    tabs: int = _option(
        Count(0, 1000),
        "Holding tabs on each outline, with --cut part.",
        0,
    )
    tab_width: float | None = _option(
        LENGTH, "The length of material in a tab.", shown="tool diameter"
    )
    tab_height: float | None = _option(
        LENGTH,
        "The height of a tab, from the stock's underside.",
        shown="a third of the stock, at most 2 mm",
    )
    peck: float | None = _option(
        LENGTH,
        "The depth of each peck, with --cut drill.",
        shown="an end mill's step-down; none for a drill",
    )
