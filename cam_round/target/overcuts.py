"""What a negative `--leave` cuts right through."""

from __future__ import annotations

from collections.abc import Iterator

import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.errors import Notice, place
from cam_round.target.model import Target


def overcut_warnings(target: Target) -> Iterator[Notice]:
    """Warn of each operation that cuts so far past its walls that a web, neck or island is gone."""
    for own in target.milled:
        operation, past = own.operation, -own.operation.steps[-1].wall.leave
        if past <= 0:
            continue
        drawn = shapely.union_all(target.places.shapes_of(operation))
        way = -past if operation.cuts_out else past
        cut = drawn.buffer(way)
        if _counts(cut) == _counts(drawn):
            continue
        # Going back by as much restores all but the corners, and what was cut through.
        lost = shapely.get_parts(cut.buffer(-way).symmetric_difference(drawn))
        wide = shapely.area(shapely.buffer(lost, -target.tolerance / 2))
        at = complex(*lost[wide.argmax()].point_on_surface().coords[0])
        message = (
            f"with --leave {-past:g} mm, {operation.label} cuts away all of the material at "
            f"{place(at)}, which is under {2 * past:g} mm wide. Cut less far past the walls."
        )
        yield Notice("leave-breaks-through", message, at)


def _counts(shape: BaseGeometry) -> tuple[int, int]:
    """Return how many pieces a shape has, and how many holes."""
    pieces = shapely.get_parts(shape)
    pieces = pieces[~shapely.is_empty(pieces)]
    return len(pieces), int(shapely.get_num_interior_rings(pieces).sum())
