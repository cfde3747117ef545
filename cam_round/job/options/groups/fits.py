"""The options about bringing walls and faces to size."""

from functools import partial
from typing import Literal

from cam_round.job.options.declaration import declare, option_group
from cam_round.job.options.kinds import CHOICE, FEED, LENGTH, SWITCH, Count

_option = partial(declare, "Fits")


@option_group
class FitOptions:
    """These options stand under "Fits" in the help."""

    finish_feed: float | None = _option(
        FEED, "The feed of the finishing pass, at the tool's edge.", shown="feed"
    )
    spring_passes: int = _option(Count(0, 20), "Further laps of the finishing pass.", 0)
    compensation: Literal["off", "wear"] = _option(
        CHOICE, "G41 or G42 on the last pass of each wall, for the operator to size it.", "off"
    )
    top_allowance: float | None = _option(
        LENGTH, "How far the stock stands above Z0, for --cut face to take off.", whole_job=True
    )
    optional_stop: bool = _option(SWITCH, "M1 between tools.", False, whole_job=True)
