"""Contour-parallel rings that clear a floor, and what they miss."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from cam_round.geometry.loop import Loop, path_box, signed_area
from cam_round.geometry.nesting import components
from cam_round.geometry.overlay import wound_region
from cam_round.geometry.region import Pocket, Region, region_area
from cam_round.geometry.tolerances import TOOL_FITS
from cam_round.offset.inward import complement, inward_offset, outward_offset
from cam_round.toolpath.closed_pass import SHORTEST_LAP
from cam_round.toolpath.model import Tool
from cam_round.toolpath.reach import rounded_offset

_LEAST_TURN = 0.25  # tool radii: ramping in on a smaller ring would take hundreds of laps
_LEAST_STEP = 0.3  # stepovers: below this, strokes over the missed spots are the shorter way
_SPECK = 1e-8  # square millimetres, far inside the overlap between passes


@dataclass(eq=False)
class Ring:
    """One connected region, whose loops are passes."""

    shape: Pocket
    depth: int  # 0 for the wall pass
    inner: list[Ring] = field(default_factory=list)
    missed: Region = ()  # stock that lies between this ring and its inner rings


def nested_rings(
    wall: Pocket, tool: Tool, overlap: float, wanted: Callable[[Pocket], bool] = lambda _: True
) -> list[Ring]:
    """Every ring from the wall inward, outer ones first. Passes overlap by at least `overlap`."""
    rings = [Ring(wall, 0)]
    for ring in rings:
        inner, ring.missed = _step_inward(ring.shape.loops, tool, tool.radius - overlap)
        ring.inner = [Ring(shape, ring.depth + 1) for shape in components(inner) if wanted(shape)]
        rings += ring.inner
    return rings


def _step_inward(region: Region, tool: Tool, sweep: float) -> tuple[Region, Region]:
    """The next ring and what it misses: a stepover in, or less where that misses nothing."""
    turn = max(tool.turn_radius, _LEAST_TURN * tool.radius, SHORTEST_LAP / 6)
    full = min(tool.stepover, 2 * sweep * (1 - 1e-4))
    safe = sweep - turn  # every point out of this ring's reach then has room for a whole turn
    widest = _widest_disk_at_most(region[0]) if len(region) == 1 else math.inf
    stock: Region = ()
    if full > safe and widest > sweep:
        stock = inward_offset(region, sweep, False)
        if len(region) == 1:  # the same disk, less the sweep, lies in the stock
            widest = sweep + max(map(_widest_disk_at_most, stock), default=0.0)

    def ring_at(step: float) -> Region:
        # Any rounded loop holds a disk of the turn radius, so most small places need no offset.
        too_small = widest < step + turn - 2 * TOOL_FITS
        return () if too_small else rounded_offset(region, step, turn)

    inner = ring_at(full)
    missed = _beyond_reach(stock, inner, sweep)
    if not missed:
        return inner, ()
    for step in (0.8 * full, 0.6 * full):
        if step > safe:
            closer = ring_at(step)
            if not _beyond_reach(stock, closer, sweep):
                return closer, ()
    if safe >= _LEAST_STEP * full:
        return ring_at(safe), ()
    return inner, missed


def _widest_disk_at_most(loop: Loop) -> float:
    left, bottom, right, top = path_box(loop)
    by_area = math.sqrt(max(signed_area(loop), 0) / math.pi)
    return min((right - left) / 2, (top - bottom) / 2, by_area)


def _beyond_reach(stock: Region, inner: Region, sweep: float) -> Region:
    if not stock or not inner:
        return stock
    missed = wound_region([*stock, *complement(outward_offset(inner, sweep))])
    return missed if region_area(missed) > _SPECK else ()
