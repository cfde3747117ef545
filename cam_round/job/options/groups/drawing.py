"""The options about how the drawing is read."""

import os
from functools import partial
from typing import Any, Literal

from cam_round.job.options.declaration import UnsetWord, declare, option_group
from cam_round.job.options.kinds import CHOICE, CHOICE_OR_POINT, GLOB, LENGTH, Kind, Quantity

_option = partial(declare, "Drawing")
_DPI = Quantity("N", "a number of pixels to the inch, such as 96", {}, least=1, most=1e5)
_FACTOR = Quantity("FACTOR", "a factor such as 2, 0.5 or 1/3", {}, least=1e-4, most=1e4)


class FontName(Kind):
    """This kind takes the path of a font file, or the name of the built-in font."""

    def check(self, value: Any) -> str:
        """Return the path or the name as text."""
        name = os.fspath(value) if isinstance(value, os.PathLike) else value
        if not (isinstance(name, str) and name.strip()):
            raise ValueError(f"must be a font file or single-line, not {value!r}.")
        return "single-line" if name.lower() == "single-line" else name


@option_group
class DrawingOptions:
    """These options stand under "Drawing" in the help."""

    layers: tuple[str, ...] = _option(
        GLOB,
        "Read only these layers, in any letter case, or this colour of an SVG. Repeatable.",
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
    dpi: float | None = _option(
        _DPI,
        "Pixels to the inch, for an SVG file with no physical size.",
        shown="its maker's, or 96",
        whole_job=True,
    )
    scale: float | None = _option(_FACTOR, "Resize the drawing by this factor.", whole_job=True)
    width: float | None = _option(LENGTH, "Resize the drawing to this width.", whole_job=True)
    font: str | None = _option(
        FontName(metavar="FILE|single-line"),
        "Cut text, as outlines in this TrueType or OpenType font, or engraved in single lines.",
        whole_job=True,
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
