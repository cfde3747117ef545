"""The options about V-bits and what they cut."""

from functools import partial
from typing import Literal

from cam_round.job.options.declaration import declare, option_group
from cam_round.job.options.kinds import ANGLE, CHOICE, LENGTH, NAME

_option = partial(declare, "Pointed tools")


@option_group
class PointedOptions:
    """These options stand under "Pointed tools" in the help."""

    tool_angle: float | None = _option(
        ANGLE.within(1, 179), "The tool is a V-bit of this included angle."
    )
    tip_diameter: float = _option(LENGTH.within(0), "Of a V-bit's flat tip.", 0.0)
    floor_tool: str | None = _option(
        NAME, "An end mill for the flat floor of --cut vcarve, from the config file's tools."
    )
    floor_tool_diameter: float | None = _option(LENGTH, "The same, by its diameter.")
    inlay: Literal["none", "pocket", "plug"] = _option(
        CHOICE, "Cut one half of an inlay that is --depth deep.", "none"
    )
    glue_gap: float = _option(LENGTH.within(0), "An inlay's pocket is this much deeper.", 0.5)
    saw_gap: float = _option(LENGTH.within(0), "The floor round a plug is this much deeper.", 2.0)
    chamfer: float | None = _option(
        LENGTH, "Break the top edges of pockets, parts and holes, this wide."
    )
    chamfer_tool: str | None = _option(
        NAME, "The V-bit for that, from the config file's tools.", shown="the only V-bit"
    )
