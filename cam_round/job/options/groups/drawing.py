"""The options about how the drawing is read."""

from dataclasses import dataclass
from functools import partial
from typing import Literal

from cam_round.job.options.declaration import UnsetWord, declare
from cam_round.job.options.kinds import CHOICE, CHOICE_OR_POINT, GLOB, LENGTH

_option = partial(declare, "Drawing")


@dataclass(frozen=True, kw_only=True)
class DrawingOptions:
    """These options stand under "Drawing" in the help."""

    layers: tuple[str, ...] = _option(
        GLOB,
        "Read only these layers, in any letter case. Repeatable.",
        (),
        shown="all",
        each="layer",
    )
    skip_layers: tuple[str, ...] = _option(
        GLOB, "Leave out these layers. Repeatable.", (), each="skip-layer"
    )
    frame: Literal["keep", "skip"] = _option(
        CHOICE,
        "Leave out an outermost loop that is the sheet or the page.",
        UnsetWord("keep"),
        whole_job=True,
    )
    drawing_units: Literal["mm", "cm", "m", "in"] | None = _option(
        CHOICE, "What the drawing's numbers mean.", shown="from its header", whole_job=True
    )
    gap: float = _option(LENGTH.within(0), "Join ends that are this close.", 0.01, whole_job=True)
    overlaps: Literal["error", "union", "subtract"] = _option(
        CHOICE,
        "Refuse loops that cross, merge them, or cut the smaller out.",
        "error",
        whole_job=True,
    )
    origin: Literal["drawing", "lower-left", "center"] | tuple[float, float] = _option(
        CHOICE_OR_POINT, "The point of the drawing that becomes X0 Y0.", "drawing", whole_job=True
    )
