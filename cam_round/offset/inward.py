"""The points of a region that keep a distance from its boundary."""

from __future__ import annotations

from cam_round.geometry.boolean.winding import wound_region
from cam_round.geometry.local_frame import local_frame, moved_region
from cam_round.geometry.region import Region, complement, region_area
from cam_round.geometry.tidy import tidy_loop
from cam_round.offset.bridges import bridged
from cam_round.offset.raw import raw_offset


def inward_offset(region: Region, distance: float, unbounded: bool | None = None) -> Region:
    """Return the points of a region that are at least a distance from its boundary.

    The result is exact, and its loops may touch. A gap exactly twice the distance wide may come out
    open or closed, so the toolpath decides such ties before it calls this.

    A region is unbounded when its outermost loops are holes. By default its area tells which it is.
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
    """Return the points within a distance of a region. The region may have no area."""
    return complement(inward_offset(complement(region), distance, not unbounded))
