"""What the numbers of a file measure."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from cam_round.drawing.entity_log import EntityLog
from cam_round.drawing.model import DrawingError
from cam_round.readers.dxf.library import Vec3

_LARGEST_PART = 3200.0  # mm: a little over the longest common sheet
_SMALLEST_PART = 1.0  # mm
_JOINED = 1e-2  # of its own size: a shape's end this close to another is no stray

_BY_CODE = {  # $INSUNITS
    1: ("in", 25.4),
    2: ("ft", 304.8),
    3: ("miles", 1609344.0),
    4: ("mm", 1.0),
    5: ("cm", 10.0),
    6: ("m", 1000.0),
    7: ("km", 1e6),
    8: ("microinches", 25.4e-6),
    9: ("mils", 0.0254),
    10: ("yd", 914.4),
    11: ("angstroms", 1e-7),
    12: ("nm", 1e-6),
    13: ("microns", 1e-3),
    14: ("dm", 100.0),
    15: ("dam", 1e4),
    16: ("hm", 1e5),
    17: ("Gm", 1e12),
    18: ("astronomical units", 1.495978707e14),
    19: ("light years", 9.4607304725808e18),
    20: ("parsecs", 3.0856775814914e19),
    21: ("US survey feet", 304.8006096),
    22: ("US survey inches", 25.4000508),
    23: ("US survey yards", 914.4018288),
    24: ("US survey miles", 1609347.219),
}


class Units(NamedTuple):
    name: str
    scale: float  # millimetres in one
    source: str


def choose_units(
    header_code: int, option: str | None, outlines: Sequence[Sequence[Vec3]], log: EntityLog
) -> Units:
    """`outlines` are points along each shape, in the file's own numbers."""
    if option:
        return Units(option, dict(_BY_CODE.values())[option], "option")
    size = _size(outlines)
    if header_code not in _BY_CODE:
        log.warn(
            "units-assumed",
            f"the drawing does not state its units; read as millimetres, it is {size:.6g} mm "
            "across. If that is wrong, give --drawing-units.",
        )
        return Units("mm", 1.0, "assumed")
    units = Units(*_BY_CODE[header_code], "header")
    if size * units.scale > _LARGEST_PART:
        size = _size(_without_strays(outlines)) or size
    if size * units.scale > _LARGEST_PART and units.name == "m":
        log.warn(
            "units-assumed",
            f"the header says metres, which would make the part {size:.6g} m across; it was read "
            "as millimetres. If that is wrong, give --drawing-units.",
        )
        return Units("mm", 1.0, "assumed")
    check_size(units, size * units.scale)
    return units


def check_size(units: Units, size: float) -> None:
    """Refuse a header that gives the part an unlikely size, in millimetres."""
    if units.source == "header" and size and not _SMALLEST_PART <= round(size, 6) <= _LARGEST_PART:
        raise DrawingError(
            "unlikely-units",
            f"the header gives the units as {units.name}, which makes the part {size:.6g} mm "
            f"across ({size / units.scale:.6g} units). Say what the units are with "
            "--drawing-units mm, cm, m or in.",
        )


def _size(outlines: Sequence[Sequence[Vec3]]) -> float:
    xs = [point.x for outline in outlines for point in outline] or [0.0]
    ys = [point.y for outline in outlines for point in outline] or [0.0]
    return float(max(max(xs) - min(xs), max(ys) - min(ys)))


def _without_strays(outlines: Sequence[Sequence[Vec3]]) -> list[Sequence[Vec3]]:
    """A far-off leader or centre line says nothing about the size of the part."""
    ends = shapely.points([(o[i].x, o[i].y) for o in outlines for i in (0, -1)])
    sizes = np.array([_size([outline]) for outline in outlines]).repeat(2)
    _, apart = shapely.STRtree(ends).query_nearest(
        ends, return_distance=True, exclusive=True, all_matches=False
    )
    places = shapely.get_coordinates(ends) @ np.array([1, 1j])
    _, place, sharing = np.unique(places, return_inverse=True, return_counts=True)
    joined = sharing[place] > 1
    if len(apart):
        joined |= apart < _JOINED * sizes
    kept = joined[::2] & joined[1::2] & (sizes[::2] > 0)
    return [outline for outline, keep in zip(outlines, kept.tolist(), strict=True) if keep]
