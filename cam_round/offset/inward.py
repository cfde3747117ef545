"""The points of a region that keep a distance from its boundary."""

from __future__ import annotations

from cam_round.geometry.boolean.winding import wound_region
from cam_round.geometry.local_frame import local_frame, moved_region
from cam_round.geometry.region import Region, complement, region_area
from cam_round.geometry.tidy import tidy_loop
from cam_round.offset.bridges import bridged
from cam_round.offset.raw import raw_offset


def inward_offset(region: Region, distance: float, unbounded: bool | None = None) -> Region:
    """The exact offset. Loops may touch. Ties may go either way: `reach` decides them.

    A region is unbounded when its outermost loops are holes, which its area tells by default.
    """
    if not region:
        return ()
    if unbounded is None:
        unbounded = region_area(region) < 0
    with local_frame(region) as origin:
        walls = (bridged(loop, distance) for loop in moved_region(region, -origin))
        offset = wound_region([raw_offset(wall, distance) for wall in walls], 0 if unbounded else 1)
    return moved_region(tuple(loop for loop in map(tidy_loop, offset) if loop), origin)


def outward_offset(region: Region, distance: float, unbounded: bool = False) -> Region:
    """The points within a distance of a region, which may have no area."""
    return complement(inward_offset(complement(region), distance, not unbounded))
