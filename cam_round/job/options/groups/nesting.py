"""The options that lay the parts of all drawings out on sheets."""

from functools import partial

from cam_round.job.options.declaration import declare, option_group
from cam_round.job.options.kinds import LENGTH, SWITCH, Count

_option = partial(declare, "Nesting", whole_job=True)
_WEB = "2.5 x tool diameter + 3 mm"


@option_group
class NestingOptions:
    """These options stand under "Nesting" in the help."""

    nest: bool = _option(
        SWITCH, "Lay all parts out on sheets of --stock, and write NAME-sheet1.nc and so on.", False
    )
    copies: int = _option(Count(1, 10_000), "How many of each part to nest.", 1)
    spacing: float | None = _option(LENGTH, "The least gap between nested parts.", shown=_WEB)
    margin: float | None = _option(
        LENGTH.within(0), "The least gap from a nested part to the sheet's edge.", shown=_WEB
    )
    rotations: int = _option(
        Count(1, 360), "Equal turns that a nested part may take; 2 keeps the grain.", 4
    )
