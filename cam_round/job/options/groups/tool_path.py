"""The options about the tool and its path round corners."""

from functools import partial

from cam_round.job.options.declaration import declare, option_group
from cam_round.job.options.kinds import LENGTH, NAME, SWITCH

_TOLERANCE = LENGTH.within(1e-5)  # The geometry decides ties at 2e-6.
_ALLOWANCE = LENGTH.within(-1000)
_option = partial(declare, "Tool path")


@option_group
class ToolPathOptions:
    """These options stand under "Tool path" in the help."""

    tool_radius: float | None = _option(
        LENGTH, "The cutter's radius. This, its diameter or a named tool is required."
    )
    tool: str | None = _option(NAME, "A tool from the config file's tools.")
    turn_radius: float | None = _option(
        LENGTH.within(0),
        "The tightest inside turn of the tool centre. 0 turns rounding off.",
        shown="tool radius / 3",
    )
    miter: bool = _option(
        SWITCH, "Pass sharp outside corners on straight lines, not on an arc.", False
    )
    miter_limit: float | None = _option(
        LENGTH,
        "How far from its corner a miter may go.",
        shown="2 tool radii",
    )
    leave: float = _option(
        _ALLOWANCE, "Stock left on the walls. Below 0, the tool cuts past them.", 0.0
    )
    tolerance: float = _option(
        _TOLERANCE, "All deviation from the drawing together.", 0.01, whole_job=True
    )
