"""Contour-parallel rings that clear a floor, and what they miss."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from cam_round.geometry.boolean.winding import wound_region
from cam_round.geometry.path import Loop, path_box, signed_area
from cam_round.geometry.region import (
    Face,
    Region,
    complement,
    components,
    loops_within,
    region_area,
)
from cam_round.geometry.tidy import true_to_ends
from cam_round.geometry.tolerances import NO_STOCK, TOOL_FITS
from cam_round.job.operations import MillingStep
from cam_round.offset.inward import inward_offset, outward_offset
from cam_round.rounding.core import round_region
from cam_round.toolpath.model import SHORTEST_LAP

_LEAST_TURN = 0.25  # tool radii: ramping in on a smaller ring would take hundreds of laps
_LEAST_STEP = 0.3  # stepovers: below this, cleanup lines over the missed spots are the shorter way


@dataclass(eq=False)
class Ring:
    """One connected region, whose loops are passes."""

    shape: Face
    depth: int  # 0 for the wall pass
    inner: list[Ring] = field(default_factory=list)
    missed: Region = ()  # stock that lies between this ring and its inner rings


def nested_rings(
    wall: Face, step: MillingStep, overlap: float, wanted: Callable[[Face], bool] = lambda _: True
) -> list[Ring]:
    """Return every ring from the wall inward. Their cuts overlap by at least `overlap`."""
    rings, level = [], [Ring(wall, 0)]
    while level:
        rings += level
        for ring, (inner, missed) in _step_inward(level, step, step.tool.radius - overlap).items():
            ring.inner = [
                Ring(shape, ring.depth + 1) for shape in components(inner) if wanted(shape)
            ]
            ring.missed = missed
        level = [child for ring in level for child in ring.inner]
    return rings


def _step_inward(
    level: list[Ring], step: MillingStep, sweep: float
) -> dict[Ring, tuple[Region, Region]]:
    """Return the region inside each ring, and the stock that is missed between the two.

    It lies one stepover further in, or less far if that avoids missing any stock.
    """
    turn = max(step.turn_radius, _LEAST_TURN * step.tool.radius, SHORTEST_LAP / 6)
    full = min(step.stepover, 2 * sweep * (1 - 1e-4))
    safe = sweep - turn  # every point out of this ring's reach then has room for a whole turn
    spacings = [full, *(spacing for spacing in (0.8 * full, 0.6 * full) if spacing > safe)]
    spacings += [safe] if safe >= _LEAST_STEP * full else []
    widest = {ring: _widest_disk_at_most(ring.shape.wall) for ring in level}
    stocks = _offsets([ring for ring in level if full > safe and widest[ring] > sweep], sweep)
    for ring, stock in stocks.items():
        if len(stock) < 2:  # the same disk, less the sweep, lies in the stock
            widest[ring] = sweep + sum(map(_widest_disk_at_most, stock))
    found, missing = {}, level
    for spacing in spacings:
        # Any rounded loop holds a disk of the turn radius, so most small places need no offset.
        wide_enough = [ring for ring in missing if widest[ring] >= spacing + turn - 2 * TOOL_FITS]
        offsets = _offsets(wide_enough, spacing - TOOL_FITS)  # no need to be exact, off the wall
        for ring in missing:
            inner = round_region(offsets.get(ring, ()), turn)
            missed = _beyond_reach(stocks.get(ring, ()), inner, sweep) if spacing > safe else ()
            if spacing == full or not missed:
                found[ring] = inner, missed
        missing = [ring for ring in missing if found[ring][1]]
    return found


def _offsets(rings: list[Ring], distance: float) -> dict[Ring, Region]:
    """Offset all the rings in one call, since a call costs a millisecond however small it is."""
    # A segment may miss its end slightly: where a tiny one was dropped, or at the tip of a dead end
    # as wide as the tool. Offsets carry such a miss along, and it would grow from ring to ring.
    walls = tuple(true_to_ends(loop) for ring in rings for loop in ring.shape.loops)
    loops = inward_offset(walls, distance, False)
    outers = [ring.shape.wall for ring in rings]
    return dict(zip(rings, loops_within(loops, outers), strict=True))


def _widest_disk_at_most(loop: Loop) -> float:
    left, bottom, right, top = path_box(loop)
    by_area = math.sqrt(max(signed_area(loop), 0) / math.pi)
    return min((right - left) / 2, (top - bottom) / 2, by_area)


def _beyond_reach(stock: Region, inner: Region, sweep: float) -> Region:
    if not stock or not inner:
        return stock
    missed = wound_region([*stock, *complement(outward_offset(inner, sweep))])
    return missed if region_area(missed) > NO_STOCK else ()
