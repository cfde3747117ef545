"""Rest machining: the stretches of a small tool's passes that meet what a larger tool left."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np
import shapely

from cam_round.geometry.arrays import path_line
from cam_round.geometry.groups import group_labels
from cam_round.geometry.measured_path import MeasuredPath
from cam_round.geometry.path import Loop, Path, circle, path_box
from cam_round.geometry.region import (
    Face,
    Region,
    as_polygons,
    as_valid_polygons,
    components,
    region_area,
)
from cam_round.geometry.segment import Segment
from cam_round.geometry.tidy import unbroken
from cam_round.geometry.tolerances import CHORD_SHARE, OVERLAP_SHARE, THINNEST_REST_SHARE
from cam_round.job.operations import MillingStep
from cam_round.offset.inward import inward_offset, outward_offset
from cam_round.toolpath.clearing.cleanup_lines import cleanup_lines
from cam_round.toolpath.clearing.link_rings import clearing_passes
from cam_round.toolpath.clearing.offset_rings import nested_rings
from cam_round.toolpath.model import Pass, Site, in_cutting_direction

_SAMPLES_PER_RADIUS = 16  # between samples this close, a pass can miss radius / 2000 of stock
_WALL_OVERLAP = 0.3  # of the overlap: enough to blend with the larger tool's wall
_LEAD_SWEEP = math.pi / 4


def rest_sites(
    centre_region: Region,
    wall_of: Mapping[int, Loop],
    earlier: Region,
    larger_radius: float,
    step: MillingStep,
    tolerance: float,
) -> list[Site]:
    """Return the sites in a centre region where a larger tool has left stock.

    That tool's centre kept to `earlier`. `wall_of` gives the wall pass of each loop, by the loop's
    identity.
    """
    if (
        region_area(centre_region) < 0
    ):  # round parts it is unbounded; frames far outside them bound it
        left, bottom, right, top = path_box(segment for loop in centre_region for segment in loop)
        middle, half = (
            complex(left + right, bottom + top) / 2,
            math.hypot(right - left, top - bottom) / 2,
        )
        inner, outer = (
            circle(middle, half + larger_radius * n + step.turn_radius) for n in (8, 16)
        )
        centre_region, earlier, wall_of = (
            (inner, *centre_region),
            (outer, *earlier),
            {**wall_of, id(inner): ()},
        )
    rest = _Rest(earlier, larger_radius, step, tolerance)
    return [
        site
        for shape in components(centre_region)
        for site in rest.sites(
            shape, tuple(filter(None, (wall_of[id(loop)] for loop in shape.loops)))
        )
    ]


class _Rest:
    """What one tool has to do in one area, after a larger tool has been there."""

    def __init__(
        self, earlier: Region, larger_radius: float, step: MillingStep, tolerance: float
    ) -> None:
        self.step, self.tolerance, self.tool = step, tolerance, step.tool
        tool = step.tool
        self.error = tolerance * CHORD_SHARE
        # Going no further than this into the earlier cut keeps clear of an uncleared floor.
        self.overlap = min(tool.radius, larger_radius - tool.radius)
        skin = tolerance * THINNEST_REST_SHARE
        swept = outward_offset(earlier, larger_radius - skin / 4)
        # Where the small tool would cut only air.
        self.idle = as_valid_polygons(inward_offset(swept, tool.radius - skin, False), self.error)
        shapely.prepare(self.idle)

    def sites(self, shape: Face, walls: Region) -> list[Site]:
        """Return the sites in one piece of the centre region, whose wall passes are `walls`."""
        outline = as_polygons(shape.loops, self.error)
        if not self.idle.intersects(outline):
            floor = clearing_passes(shape, self.step, self.tolerance, "rest")
            laps = [Pass(in_cutting_direction(loop, self.step), "rest") for loop in walls]
            return [Site((*floor, *laps), shape.loops)]
        margin = self.tolerance * OVERLAP_SHARE
        rings = nested_rings(shape, self.step, margin, self._meets_stock)
        passes = [
            pass_
            for ring in rings[:0:-1]
            for loop in ring.shape.loops
            for pass_ in self._stretches(loop, on_wall=False)
        ]
        lines = [
            line for ring in rings for line in cleanup_lines(ring, self.step, self.error, self.idle)
        ]
        on_wall = [pass_ for loop in walls for pass_ in self._stretches(loop, on_wall=True)]
        if lines:  # one may start on the outermost ring, which a mitered wall pass does not follow
            plain = [pass_ for loop in shape.loops for pass_ in self._stretches(loop, on_wall=True)]
            passes += [
                *plain,
                *(Pass((line,), "rest", closed=False, starts_clear=True) for line in lines),
            ]
            on_wall = [pass_ for pass_ in on_wall if pass_ not in plain]
        return [Site(group, shape.loops) for group in self._by_place(passes + on_wall)]

    def _meets_stock(self, shape: Face) -> bool:
        return any(self._in_stock(MeasuredPath(loop))[0].any() for loop in shape.loops)

    def _in_stock(self, track: MeasuredPath) -> tuple[np.ndarray, np.ndarray]:
        points, distances = track.samples(self.tool.radius / _SAMPLES_PER_RADIUS)
        return ~shapely.contains_xy(self.idle, points.real, points.imag), distances

    def _stretches(self, loop: Loop, on_wall: bool) -> list[Pass]:
        """Return the stretches of a loop that meet stock, each extended into the earlier cut."""
        track = MeasuredPath(in_cutting_direction(loop, self.step))
        cutting, distances = self._in_stock(track)
        if not cutting.any():
            return []
        begins = distances[~cutting & np.roll(cutting, -1)]
        ends = np.sort(distances[~cutting & np.roll(cutting, 1)])
        if len(ends) and ends[0] <= begins[0]:
            ends = np.append(ends[1:], ends[0] + track.length)
        gaps = np.append(begins[1:], begins[:1] + track.length) - ends
        breaks = np.flatnonzero(gaps > 3 * self.overlap)  # across a shorter gap, stay down
        if not len(breaks):
            return [Pass(track.loop, "rest", closed=False, ramp_loop=track.loop)]
        passes = []
        for begin, end in zip(
            begins[(np.roll(breaks, 1) + 1) % len(begins)], ends[breaks], strict=True
        ):
            first, last = float(begin), float(begin + (end - begin) % track.length)
            run_on = self.overlap * (_WALL_OVERLAP if on_wall else 1)
            before, after = track.between(first - run_on, first), track.between(last, last + run_on)
            if on_wall:
                before, after = self._with_leads(before, after)
            path = unbroken([*before, *track.between(first, last), *after])
            air = frozenset({*range(len(before)), *range(len(path) - len(after), len(path))})
            passes.append(Pass(path, "rest", closed=False, starts_clear=True, in_air=air))
        return passes

    def _with_leads(self, head: Path, tail: Path) -> tuple[Path, Path]:
        """Add tangent arcs onto the wall and off it, where they fit in the earlier cut."""
        radius = max(self.step.turn_radius, self.overlap)
        length = min(radius * _LEAD_SWEEP, self.overlap)
        bend = (-1 if self.step.wall.conventional else 1) / radius
        lead_in = Segment.leaving(head[0].start, -head[0].tangent, -bend, length).reversed()
        lead_out = Segment.leaving(tail[-1].end, tail[-1].end_tangent, bend, length)
        before, after = (
            (arc,) if self.idle.contains_properly(path_line((arc,), self.error)) else ()
            for arc in (lead_in, lead_out)
        )
        return (*before, *head), (*tail, *after)

    def _by_place(self, passes: list[Pass]) -> list[tuple[Pass, ...]]:
        """Group the passes that come within a tool's width of each other, keeping their order."""
        if not passes:
            return []
        lines = np.array([path_line(pass_.path, self.tool.radius / 20) for pass_ in passes])
        pairs = shapely.STRtree(lines).query(lines, "dwithin", 2.2 * self.tool.radius).T.tolist()
        groups: dict[int, list[Pass]] = {}
        for label, pass_ in zip(group_labels(len(passes), pairs), passes, strict=True):
            groups.setdefault(label, []).append(pass_)
        return [tuple(group) for group in groups.values()]
