"""Laying parts out on as few sheets as the search finds, and checking the gaps of the result."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence

import numpy as np
import shapely

from cam_round.errors import CamroundError
from cam_round.nesting.layout import SheetLayout
from cam_round.nesting.outlines import LaidOutline, PartOutlines
from cam_round.nesting.parts import DrawnPart
from cam_round.nesting.placement import PartPlacement
from cam_round.nesting.search import SheetSearch
from cam_round.nesting.space import SheetSpace
from cam_round.nesting.strip import require_engine

_GAP_ERROR = 1e-3  # mm by which a gap may fall short


def parts_that_fit_no_sheet(parts: Sequence[DrawnPart], space: SheetSpace) -> list[DrawnPart]:
    """Return the parts that find no place on an empty sheet in any of their turns."""
    left, bottom, right, top = space.box
    if left >= right or bottom >= top:
        return list(parts)
    outlines, along_x = _along_x(parts, space)
    return [
        part
        for part, own in zip(parts, outlines, strict=True)
        if not own.turns or (space.clamps and not SheetLayout(along_x).add_anywhere(own))
    ]


def pack(
    copies: Mapping[DrawnPart, int],
    space: SheetSpace,
    report: Callable[[int], None] = lambda _: None,
) -> list[list[PartPlacement]]:
    """Return each sheet's parts from left to right. Every part must fit an empty sheet.

    The last sheet is packed towards the low end of its longer side. `report` is called several
    times a second with the number of parts that have their place.
    """
    require_engine()
    parts = list(copies)
    outlines, along_x = _along_x(parts, space)

    def placement(laid: LaidOutline) -> PartPlacement:
        outline, shift = laid.outline, laid.at - laid.outline.corner
        if along_x is space:
            return PartPlacement(parts[outline.part], outline.degrees, shift)
        # Swapping X and Y a second time undoes the mirroring, and reverses the turn.
        return PartPlacement(parts[outline.part], -outline.degrees % 360, 1j * shift.conjugate())

    sheets = [
        sorted(map(placement, laid), key=lambda placed: placed.footprint.bounds)
        for laid in SheetSearch(outlines, list(copies.values()), along_x, report).sheets()
    ]
    check_layout(sheets, copies, space)
    return sheets


def _along_x(
    parts: Sequence[DrawnPart], space: SheetSpace
) -> tuple[list[PartOutlines], SheetSpace]:
    """Return the outlines and the space, with X and Y swapped if the sheet is longer along Y."""
    left, bottom, right, top = space.box
    footprints = [part.footprint for part in parts]
    if top - bottom > right - left:
        space = space.transposed()
        footprints = [shapely.transform(shape, lambda xy: xy[:, ::-1]) for shape in footprints]
    outlines = [
        PartOutlines(index, shape, parts[index].rotations, space)
        for index, shape in enumerate(footprints)
    ]
    return outlines, space


def check_layout(
    sheets: Sequence[Sequence[PartPlacement]], copies: Mapping[DrawnPart, int], space: SheetSpace
) -> None:
    """Raise CamroundError unless every copy is laid, and keeps its gaps.

    This measures the parts' own footprints, and not the coarser outlines of the search.
    """
    laid = Counter(placed.part for sheet in sheets for placed in sheet)
    for part in (*copies, *laid):
        if laid[part] != copies.get(part, 0):
            raise _wrong(f"it has {laid[part]} of {part.name}, and not {copies.get(part, 0)}")
    inside = shapely.box(*space.box).buffer(_GAP_ERROR, join_style="mitre")
    clamps = shapely.union_all([shapely.box(*clamp).buffer(-_GAP_ERROR) for clamp in space.clamps])
    for number, sheet in enumerate(sheets, 1):
        shapes = np.array([placed.footprint for placed in sheet])
        for placed, shape in zip(sheet, shapes, strict=True):
            if not inside.covers(shape):
                raise _wrong(f"{placed.part.name} enters the margin of sheet {number}")
            if clamps.intersects(shape):
                raise _wrong(f"{placed.part.name} is too near a clamp on sheet {number}")
        pairs = shapely.STRtree(shapes).query(shapes, "dwithin", space.spacing - _GAP_ERROR)
        for one, other in pairs.T.tolist():
            if one != other:
                names = f"{sheet[one].part.name} and {sheet[other].part.name}"
                raise _wrong(f"{names} are closer than --spacing on sheet {number}")


def _wrong(fault: str) -> CamroundError:
    return CamroundError(
        "self-check-failed",
        f"the nest failed its own check: {fault}. Nothing is written. Please report it with the "
        "drawings and the options; another --spacing may get round it.",
    )
