"""Clearing a floor from the inside out, staying down wherever a smooth link fits."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.geometry.arrays import SegmentArrays, as_shapes, owners, path_line
from cam_round.geometry.fitting.biarc import biarc
from cam_round.geometry.measured_path import MeasuredPath
from cam_round.geometry.path import Loop, Path
from cam_round.geometry.region import Face, as_polygons
from cam_round.geometry.segment import Segment, dot
from cam_round.geometry.tidy import unbroken, welded
from cam_round.geometry.tolerances import CHORD_SHARE, OVERLAP_SHARE
from cam_round.job.operations import MillingStep
from cam_round.toolpath.clearing.cleanup_lines import cleanup_lines
from cam_round.toolpath.clearing.offset_rings import Ring, nested_rings
from cam_round.toolpath.model import Pass, Role, in_cutting_direction

_TRIES = 24  # places on the ring just cut, before giving up and lifting
_STRETCHES = (1.0, 1.5, 2.2)  # lengths to try, as multiples of the shortest S that could fit


@dataclass(eq=False)
class _Lap:
    track: MeasuredPath
    outward: list[_Lap] = field(default_factory=list)  # the laps that lie next outside it
    waiting_for: int = 0
    done: bool = False


def clearing_passes(wall: Face, step: MillingStep, tolerance: float, role: Role) -> list[Pass]:
    """Return the passes that clear one rounded region before its wall pass is cut."""
    error = tolerance * CHORD_SHARE
    rings = nested_rings(wall, step, tolerance * OVERLAP_SHARE)
    lines = [line for ring in rings[::-1] for line in cleanup_lines(ring, step, error)]
    # Cleanup lines next to the wall may start on it, so then it is cut once before them.
    laps = _laps(rings if rings[0].missed else rings[1:], step)
    centre_region = as_polygons(wall.loops, error)
    shapely.prepare(centre_region)
    return [
        # Each chain uses up laps further on.
        *(_chain(lap, centre_region, step, error, role) for lap in laps if not lap.done),
        *(Pass((line,), role, closed=False, starts_clear=True) for line in lines),
    ]


def _laps(rings: list[Ring], step: MillingStep) -> list[_Lap]:
    """Return a lap for each loop, inner rings first, noting which laps must wait for which."""
    by_ring = {
        ring: [_Lap(MeasuredPath(in_cutting_direction(loop, step))) for loop in ring.shape.loops]
        for ring in rings
    }
    for ring, outer in by_ring.items():
        inner = [lap for inner_ring in ring.inner for lap in by_ring[inner_ring]]
        for inside, outside in _neighbours(inner, outer, step.stepover):
            inside.outward.append(outside)
            outside.waiting_for += 1
    # Depth first, so that one end of a pocket is finished before the tool crosses to the other.
    order, stack = [], [ring for ring in rings if ring.depth == rings[0].depth]
    while stack:
        ring = stack.pop()
        order += by_ring[ring]
        stack += ring.inner
    return order[::-1]


def _neighbours(inner: list[_Lap], outer: list[_Lap], spacing: float) -> list[tuple[_Lap, _Lap]]:
    """Pair each inner lap with the outer laps that it runs beside."""
    if len(outer) == 1 or not inner:
        return [(lap, outer[0]) for lap in inner]
    samples = [lap.track.samples(spacing)[0] for lap in outer]
    probes = [SegmentArrays.of(lap.track.loop).start for lap in inner]
    tree = shapely.STRtree(as_shapes(np.concatenate(samples)))
    nearest = tree.nearest(as_shapes(np.concatenate(probes)))
    pairs = set(zip(owners(probes).tolist(), owners(samples)[nearest].tolist(), strict=True))
    return [(inner[i], outer[j]) for i, j in sorted(pairs)]


def _chain(
    lap: _Lap, centre_region: BaseGeometry, step: MillingStep, error: float, role: Role
) -> Pass:
    """Return one pass that cuts a lap, and then as many laps outward as can be linked to it."""
    at = _middle_of_longest(lap.track.loop)
    first_lap = welded(lap.track.between(at, at + lap.track.length))
    path: list[Segment] = list(first_lap)
    while True:
        lap.done = True
        for outer in lap.outward:
            outer.waiting_for -= 1
        for outer in (other for other in lap.outward if not other.waiting_for):
            if link := _find_link(lap.track, at, outer.track, centre_region, step, error):
                break
        else:
            return Pass(unbroken(path), role, closed=False, ramp_loop=first_lap)
        path += lap.track.between(at, link.leaves)
        lap, at = outer, link.arrives
        path += [*link.path, *lap.track.between(at, at + lap.track.length)]


def _middle_of_longest(loop: Loop) -> float:
    lengths = [segment.length for segment in loop]
    index = lengths.index(max(lengths))
    return sum(lengths[:index]) + lengths[index] / 2


class _Link(NamedTuple):
    leaves: float  # along the ring just cut
    path: Path
    arrives: float  # along the next ring


def _find_link(
    source: MeasuredPath,
    at: float,
    target: MeasuredPath,
    centre_region: BaseGeometry,
    step: MillingStep,
    error: float,
) -> _Link | None:
    """Return the first link from `at` onward that stays in the region and bends gently enough."""
    bend = max(step.turn_radius, step.stepover / 2)
    shortest = 2 * math.sqrt(bend * step.stepover)
    points, distances = target.samples(shortest / 4)
    for attempt in range(_TRIES):
        # Close by at first, as the way there is cut twice; then further and further round.
        leaves = at + source.length * (attempt / _TRIES) ** 2
        start, heading = source.pose(leaves)
        nearest = int(np.argmin(np.abs(points - start)))
        if abs(points[nearest] - start) > 1.5 * step.stepover + shortest / 4:
            continue
        for stretch in _STRETCHES:
            arrives = float(distances[nearest]) + stretch * shortest
            end, end_heading = target.pose(arrives)
            if min(dot(end - start, heading), dot(end - start, end_heading)) <= 0:
                continue
            path = biarc(start, heading, end, end_heading)
            gentle = all(arc.radius >= step.turn_radius for arc in path)
            if gentle and centre_region.contains_properly(path_line(path, error)):
                return _Link(leaves, path, arrives)
    return None
