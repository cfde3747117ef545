"""The options from which feeds and speeds are chosen."""

from functools import partial

from cam_round.job.cutting.materials import MATERIALS
from cam_round.job.options.declaration import declare, option_group
from cam_round.job.options.kinds import NAME, SWITCH, Count

_option = partial(declare, "Feeds")


@option_group
class FeedOptions:
    """These options stand under "Feeds" in the help."""

    material: str | None = _option(
        NAME,
        "Choose whichever of rpm, feeds, step-down and ramp angle are not given, and let the feed "
        f"follow the load. One of {', '.join(MATERIALS)}, or of the config file's materials.",
        whole_job=True,
    )
    flutes: int = _option(Count(1, 20), "The number of the tool's cutting edges.", 2)
    constant_feed: bool = _option(
        SWITCH, "One feed for each operation, safe for its worst move.", False
    )
