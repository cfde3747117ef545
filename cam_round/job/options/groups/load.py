"""The options about the load on the tool and the machine."""

from functools import partial

from cam_round.job.options.declaration import declare, option_group
from cam_round.job.options.kinds import ABOVE_ZERO, ACCELERATION, ANGLE, LENGTH, SWITCH

_option = partial(declare, "Load")


@option_group
class LoadOptions:
    """These options stand under "Load" in the help."""

    radial_depth: float | None = _option(
        LENGTH, "Measure engagement in a layer of stock this wide."
    )
    max_engagement: float | None = _option(
        ANGLE.within(ABOVE_ZERO, 180),
        "Keep engagement under this: in clearing, and in the layer of --radial-depth.",
    )
    max_accel: float | None = _option(
        ACCELERATION, "Turn widely enough to hold the feed at this acceleration.", whole_job=True
    )
    edge_feed: bool = _option(
        SWITCH, "Slow down in inside turns so that the edge keeps the feed.", False
    )
