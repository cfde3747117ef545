"""What the numbers of a file measure."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from cam_round.drawing.entity_log import EntityLog
from cam_round.drawing.model import DrawingError
from cam_round.geometry.arrays import as_shapes
from cam_round.units import MM_PER_UNIT

_LARGEST_PART = 3200.0  # mm: a little over the longest common sheet
_SMALLEST_PART = 1.0  # mm
_JOINED = 1e-2  # of its own size: a shape's end this close to another is no stray


class Units(NamedTuple):
    """The unit that a file is read in, and who said so: "option", "header" or "assumed"."""

    name: str
    scale: float  # millimetres in one
    source: str


_ASSUMED = Units("mm", 1.0, "assumed")


def choose_units(
    stated: Units | None, option: str | None, outlines: Sequence[Sequence[complex]], log: EntityLog
) -> Units:
    """The option, or the stated unit if it gives a likely size, or millimetres with a warning.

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
    if size * stated.scale > _LARGEST_PART:
        size = _size(_without_strays(outlines)) or size
    if size * stated.scale > _LARGEST_PART and stated.name == "m":
        log.warn(
            "units-assumed",
            f"the header says metres, which would make the part {size:.6g} m across; it was read "
            "as millimetres. If that is wrong, give --drawing-units.",
        )
        return _ASSUMED
    check_size(stated, size * stated.scale)
    return stated


def check_size(units: Units, size: float) -> None:
    """Refuse a header that gives the part an unlikely size, in millimetres."""
    if units.source == "header" and size and not _SMALLEST_PART <= round(size, 6) <= _LARGEST_PART:
        raise DrawingError(
            "unlikely-units",
            f"the header gives the units as {units.name}, which makes the part {size:.6g} mm "
            f"across ({size / units.scale:.6g} units). Say what the units are with "
            "--drawing-units mm, cm, m or in.",
        )


def _size(outlines: Sequence[Sequence[complex]]) -> float:
    xs = [point.real for outline in outlines for point in outline] or [0.0]
    ys = [point.imag for outline in outlines for point in outline] or [0.0]
    return float(max(max(xs) - min(xs), max(ys) - min(ys)))


def _without_strays(outlines: Sequence[Sequence[complex]]) -> list[Sequence[complex]]:
    """A far-off leader or centre line says nothing about the size of the part."""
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
