"""Marks, holes and pockets of which nothing stays, because a deeper pocket takes their place."""

from __future__ import annotations

from collections.abc import Iterator

import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.drawing.entity_log import name_layers
from cam_round.errors import Notice, place
from cam_round.job.operations import Drill, Engrave, Operation, Pocket
from cam_round.target.model import Target


def covered_warnings(target: Target) -> Iterator[Notice]:
    """Warn once for each operation that has a feature which deeper pockets remove altogether."""
    for operation, features in target.features.items():
        pockets = [other for other in target.features if _can_cover(other, operation, target)]
        if not pockets or not (lost := _covered(operation, pockets, target)):
            continue
        shape, pocket = lost[0]
        point = shape.point_on_surface()
        at = complex(point.x, point.y)
        noun = {Engrave: "engraving", Drill: "hole"}.get(type(operation), "pocket")
        more = f" The same holds for {len(lost) - 1} more." if len(lost) > 1 else ""
        yield Notice(
            "cut-removed",
            f"the {noun} at {place(at)} on {name_layers(features.layers)} is {operation.depth:g} "
            f"mm deep, and lies in a pocket that is {pocket.depth:g} mm deep, so nothing of it "
            f"stays.{more} Depths count from the top of the stock: to cut it into the pocket's "
            f"floor, make it {pocket.depth + operation.depth:g} mm deep.",
            at,
        )


def _can_cover(pocket: Operation, operation: Operation, target: Target) -> bool:
    """Return whether a user would be surprised to lose an operation's work to a pocket.

    Nobody expects to keep what lies in a through hole, an earlier stage of the same layer, or a
    hole that is drilled to the floor for the cutter to enter by.
    """
    if not (isinstance(pocket, Pocket) and pocket.clear) or pocket.through or operation.cuts_out:
        return False
    if set(target.features[operation].layers) <= set(target.features[pocket].layers):
        return False
    deeper_by = pocket.depth - operation.depth
    return deeper_by >= 0 if isinstance(operation, Engrave) else deeper_by > target.tolerance


def _covered(
    operation: Operation, pockets: list[Operation], target: Target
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
