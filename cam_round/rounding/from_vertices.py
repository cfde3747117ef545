"""Rounding a region that a caller gives as plain vertices."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence

from cam_round.errors import CamroundError, SettingsError, place
from cam_round.geometry.boolean.winding import wound_region
from cam_round.geometry.groups import nesting_depth
from cam_round.geometry.path import (
    Loop,
    Vertex,
    joints,
    loop_from_vertices,
    may_be_a_spike,
    path_length,
    reversed_path,
    signed_area,
    vertices_of,
)
from cam_round.geometry.region import Region, complement, innermost_around
from cam_round.geometry.tolerances import TOOL_FITS
from cam_round.offset.bridges import bridged
from cam_round.offset.inward import inward_offset
from cam_round.offset.raw import raw_offset
from cam_round.offset.tiny_offset import tiny_offset
from cam_round.rounding.core import round_region


def round_outlines(
    outlines: Iterable[Iterable[Sequence[float]]],
    turn_radius: float,
    tally: Counter[str] | None = None,
) -> list[list[Vertex]]:
    """Round the region that loops of (x, y) or (x, y, bulge) vertices bound.

    The loops may run either way, because nesting tells holes from walls. They must not cross.
    """
    if not (math.isfinite(turn_radius) and turn_radius >= 0):
        message = f"the turn radius must be zero or a positive number, not {turn_radius}."
        raise SettingsError("bad-turn-radius", message)
    loops = [_loop(number, outline) for number, outline in enumerate(outlines, 1)]
    region = _oriented(loops)
    _refuse_crossings(region)
    if turn_radius > 2 * TOOL_FITS and _touches_itself(region):
        # A tiny offset parts loops that touch, as the core needs, and is undone afterwards.
        parted = round_region(
            inward_offset(region, TOOL_FITS, False), turn_radius - TOOL_FITS, tally
        )
        region = tiny_offset(parted, -TOOL_FITS, turn_radius)
    else:
        region = round_region(region, turn_radius, tally)
    return [vertices_of(loop) for loop in region]


def _loop(number: int, outline: Iterable[Sequence[float]]) -> Loop:
    vertices = [tuple(vertex) for vertex in outline]
    if not all(len(v) in (2, 3) and all(map(math.isfinite, v)) for v in vertices):
        message = f"loop {number}: each vertex must be (x, y) or (x, y, bulge), in finite numbers."
        raise CamroundError("bad-loop", message)
    loop = loop_from_vertices(vertices)
    if not loop or not signed_area(loop):
        raise CamroundError("bad-loop", f"loop {number} encloses no area; remove it.")
    return tuple(piece for segment in loop for piece in segment.split(math.pi))


def _oriented(loops: list[Loop]) -> Region:
    loops = [loop if signed_area(loop) > 0 else reversed_path(loop) for loop in loops]
    owners = innermost_around(loops, loops, strictly=True)
    return tuple(
        reversed_path(loop) if nesting_depth(owners, index) % 2 else loop
        for index, loop in enumerate(loops)
    )


def _refuse_crossings(region: Region) -> None:
    """Raise an error if the loops cross or overlap.

    Loops that only touch wind round no point twice, and round no point backward.
    """
    for wrong in (wound_region(region, 2), wound_region(region, 0)):
        for loop in wrong:
            if abs(signed_area(loop)) > TOOL_FITS * max(path_length(loop), TOOL_FITS) / 4:
                message = f"the loops cross or overlap at {place(loop[0].start)}; separate them."
                raise CamroundError("loops-cross", message, loop[0].start)


def _touches_itself(region: Region) -> bool:
    """Return whether loops touch, by testing if a slight move to either side makes them cross."""
    if any(may_be_a_spike(*joint) for loop in region for joint in joints(loop)):
        return True
    for side, level in ((region, 1), (complement(region), 0)):
        beside = [raw_offset(bridged(loop, TOOL_FITS), TOOL_FITS) for loop in side]
        if not set(wound_region(beside, level)) >= set(beside):
            return True
    return False
