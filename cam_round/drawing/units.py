"""This module decides which unit the numbers of a file are in."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from cam_round.drawing.entity_log import EntityLog
from cam_round.drawing.model import DrawingError
from cam_round.geometry.arrays import as_shapes
from cam_round.units import MM_PER_UNIT

LARGEST_PART = 3200.0  # mm: a little over the longest common sheet
SMALLEST_PART = 1.0  # mm
_LARGEST_LAYOUT = 50_000.0  # mm: a dozen sheets in a row, and the page round them
_LARGEST_IN_METRES = 8.0
_JOINED = 1e-2  # of a shape's size: an end this close to another end meets it


class Units(NamedTuple):
    """This is the unit that a file is read in. Its source is "option", "header" or "assumed"."""

    name: str
    scale: float  # millimetres in one
    source: str
    may_be_inches: bool = True  # False where the numbers were converted from pixels or a page
    explanation: str = ""  # how the size was decided, if the source alone does not tell


_ASSUMED = Units("mm", 1.0, "assumed")


def choose_units(
    stated: Units | None, option: str | None, outlines: Sequence[Sequence[complex]], log: EntityLog
) -> Units:
    """Return the unit of --drawing-units, or else the one that the file states.

    Millimetres are assumed, with a warning, if the file states no unit or states metres for a shape
    that would be too large. Any other unit that gives an unlikely size raises DrawingError.
    `outlines` are points along each shape, in the file's own numbers.
    """
    if option:
        return Units(option, MM_PER_UNIT[option], "option")
    if not outlines:  # nothing is measured, so nothing is worth a warning
        return stated or _ASSUMED
    size = _size(outlines)
    if stated is None:
        log.warn(
            "units-assumed",
            f"the drawing does not state its units; read as millimetres, it is {size:.6g} mm "
            "across. If that is wrong, give --drawing-units.",
        )
        return _ASSUMED
    if size * stated.scale > LARGEST_PART:
        outlines = _connected_outlines(outlines) or outlines
        size = _size(outlines)
    if stated.name == "m" and (
        size > _LARGEST_IN_METRES
        or max(_size([outline]) for outline in outlines) > LARGEST_PART / 1000
    ):
        log.warn(
            "units-assumed",
            f"the header says metres, which would make the part {size:.6g} m across; it was read "
            "as millimetres. If that is wrong, give --drawing-units.",
        )
        return _ASSUMED
    # Parts are judged once they are known. This only spares fitting arcs to miles of curve.
    is_vast = size * stated.scale > _LARGEST_LAYOUT and stated.name != "mm"
    if is_vast or (size and round(size * stated.scale, 6) < SMALLEST_PART):
        raise unlikely_size(stated, size * stated.scale)
    return stated


def units_under_width(stated: Units | None, option: str | None) -> Units:
    """Return the unit of a drawing whose size --width settles, so that no unit is in doubt."""
    units = Units(option, MM_PER_UNIT[option], "option") if option else stated or _ASSUMED
    return units._replace(source="option", explanation="with the size set by --width")


def unlikely_size(units: Units, size: float, what: str = "part") -> DrawingError:
    """Return the error for a header whose unit gives an unlikely `size`, in millimetres."""
    if units.explanation:
        return DrawingError(
            "unlikely-units",
            f"the size is {units.explanation}, which makes the {what} {size:.6g} mm across. Look "
            "for shapes far off the page, or set the size with --width or --scale.",
        )
    return DrawingError(
        "unlikely-units",
        f"the header gives the units as {units.name}, which makes the {what} {size:.6g} mm "
        f"across ({size / units.scale:.6g} units). Say what the units are with "
        "--drawing-units mm, cm, m or in.",
    )


def _size(outlines: Sequence[Sequence[complex]]) -> float:
    xs = [point.real for outline in outlines for point in outline] or [0.0]
    ys = [point.imag for outline in outlines for point in outline] or [0.0]
    return float(max(max(xs) - min(xs), max(ys) - min(ys)))


def _connected_outlines(outlines: Sequence[Sequence[complex]]) -> list[Sequence[complex]]:
    """Return the outlines whose ends both meet something.

    A leader or a centre line that lies far off says nothing about the size of the part.
    """
    places = np.array([outline[i] for outline in outlines for i in (0, -1)])
    ends = as_shapes(places)
    sizes = np.array([_size([outline]) for outline in outlines]).repeat(2)
    _, apart = shapely.STRtree(ends).query_nearest(
        ends, return_distance=True, exclusive=True, all_matches=False
    )
    _, place, sharing = np.unique(places, return_inverse=True, return_counts=True)
    joined = sharing[place] > 1
    if len(apart):
        joined |= apart < _JOINED * sizes
    kept = joined[::2] & joined[1::2] & (sizes[::2] > 0)
    return [outline for outline, keep in zip(outlines, kept.tolist(), strict=True) if keep]
