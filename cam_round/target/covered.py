"""Marks, holes and pockets of which nothing stays, because a deeper pocket takes their place."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.drawing.entity_log import name_layers
from cam_round.errors import Notice, place
from cam_round.job.operations import Carve, Drill, Engrave, Operation, Pocket, is_companion
from cam_round.target.model import Target


def covered_warnings(target: Target) -> Iterator[Notice]:
    """Warn once for each operation that has a feature which deeper pockets remove altogether."""
    yield from _carvings_in_pockets(target)
    for operation, features in target.features.items():
        pockets = [other for other in target.features if _can_cover(other, operation, target)]
        if not pockets or not (lost := _covered(operation, pockets, target)):
            continue
        shape, pocket = lost[0]
        point = shape.point_on_surface()
        at = complex(point.x, point.y)
        noun = {Engrave: "engraving", Drill: "hole", Carve: "carving"}.get(
            type(operation), "pocket"
        )
        more = f" The same holds for {len(lost) - 1} more." if len(lost) > 1 else ""
        yield Notice(
            "cut-removed",
            f"the {noun} at {place(at)} on {name_layers(features.layers)} is {operation.depth:g} "
            f"mm deep, and lies in a pocket that is {pocket.depth:g} mm deep, so nothing of it "
            f"stays.{more} Depths count from the top of the stock: to cut it into the pocket's "
            f"floor, make it {pocket.depth + operation.depth:g} mm deep.",
            at,
        )


def _carvings_in_pockets(target: Target) -> Iterator[Notice]:
    """Warn of a carving whose upper part a pocket takes away, so that it comes out narrower."""
    pockets = [x for x in target.of if isinstance(x, Pocket) and x.clear and not is_companion(x)]
    for carve in (operation for operation in target.of if isinstance(operation, Carve)):
        shallower = [pocket for pocket in pockets if pocket.depth <= carve.depth]
        for shape, pocket in _covered(carve, shallower, target)[:1] if shallower else ():
            at = complex(*shape.point_on_surface().coords[0])
            yield Notice(
                "carving-in-pocket",
                f"the carving at {place(at)} lies in a pocket that is {pocket.depth:g} mm deep. "
                "Its walls start from the top of the stock, so it comes out narrower than it is "
                "drawn. Carve it in a job of its own, with Z0 on the pocket's floor.",
                at,
            )


def _can_cover(pocket: Operation, operation: Operation, target: Target) -> bool:
    """Return whether a user would be surprised to lose an operation's work to a pocket.

    Nobody expects to keep what lies in a through hole, an earlier stage of the same layer, or a
    hole that is drilled to the floor for the cutter to enter by.
    """
    if not (isinstance(pocket, Pocket) and pocket.clear) or pocket.through or operation.cuts_out:
        return False
    if is_companion(operation):
        return False
    if set(target.features[operation].layers) <= set(target.features[pocket].layers):
        return False
    deeper_by = pocket.depth - operation.depth
    return deeper_by >= 0 if isinstance(operation, Engrave) else deeper_by > target.tolerance


def _covered(
    operation: Operation, pockets: Sequence[Operation], target: Target
) -> list[tuple[BaseGeometry, Operation]]:
    """Return each shape of an operation that the pockets cover, with the deepest that is there."""
    owners = [pocket for pocket in pockets for _ in target.places.shapes_of(pocket)]
    floors = [shape for pocket in pockets for shape in target.places.shapes_of(pocket)]
    tree, lost = shapely.STRtree(shapely.buffer(floors, target.tolerance)), []
    for shape in target.places.shapes_of(operation):
        near = tree.query(shape, "intersects").tolist()
        if near and shapely.union_all(tree.geometries[near]).covers(shape):
            lost.append((shape, max((owners[i] for i in near), key=lambda pocket: pocket.depth)))
    return lost
