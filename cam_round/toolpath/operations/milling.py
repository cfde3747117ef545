"""This module plans the passes of one step in its pockets or round its parts."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import assert_never

import numpy as np
import shapely

from cam_round.geometry.arrays import Flags, SegmentArrays, as_shapes
from cam_round.geometry.distance import CurveTree
from cam_round.geometry.local_frame import moved_region
from cam_round.geometry.measured_path import MeasuredPath
from cam_round.geometry.path import Loop, Path, is_closed, path_box, signed_area
from cam_round.geometry.region import Face, Region, components
from cam_round.job.operations import Finish, MillingStep, Rest, Rough
from cam_round.reach.areas import Area, areas_of
from cam_round.reach.centre_region import reach
from cam_round.reach.near_fits import with_near_fits
from cam_round.reach.tight_spots import spot_position
from cam_round.target.relief_room import Relief
from cam_round.target.reliefs import reliefs_alone
from cam_round.toolpath.adaptive.cutter import Cutter
from cam_round.toolpath.adaptive.passes import Earlier, bounded_passes
from cam_round.toolpath.adaptive.repeats import Floor, RepeatedFloors
from cam_round.toolpath.clearing.link_rings import clearing_passes
from cam_round.toolpath.model import (
    MillingToolpath,
    Pass,
    Role,
    Site,
    in_cutting_direction,
    needs_whole_laps,
)
from cam_round.toolpath.operations.rest import rest_sites
from cam_round.toolpath.operations.slugs import slug_treatment
from cam_round.toolpath.order import Order, Phase, order_above_skin, order_of
from cam_round.toolpath.walls.miter import miter_loops
from cam_round.toolpath.walls.relief import relief_paths

_CORNER_STOCK = 2  # times as thick as on a wall: what roughing leaves in a corner of 60 degrees


def plan_milling(
    step: MillingStep,
    faces: tuple[Face, ...],
    larger: MillingToolpath | None,
    tolerance: float,
    report: Callable[[float], None] = lambda _: None,
    reliefs: Sequence[Relief] | None = None,
) -> MillingToolpath:
    """Return a step's passes, without moves. `larger` is the toolpath of the step before it.

    While floors are cleared under a limit, `report` is told the share of them that is done.
    `reliefs` are the target's. Without them, reliefs keep clear only of this step's own walls.
    """
    if not step.is_last or step.operation.relief == "none":
        reliefs = ()
    elif reliefs is None:
        reliefs = reliefs_alone(step, faces, tolerance)
    relief_starts = shapely.STRtree(as_shapes(np.array([x.start for x in reliefs], complex)))
    sites: list[Site] = []
    rounded: list[Region] = []
    floors: list[Region] = []
    allowed: list[Callable[[], Region]] = []
    tight: list[Path] = []
    areas = list(areas_of(step, faces))
    reaches = [reach(area.region, step.clearance, step.turn_radius) for area in areas]
    planners, repeated = [], RepeatedFloors()
    for index, area in enumerate(areas):
        progress = partial(_report_part, report, index, len(areas))
        centre_region = reaches[index].rounded
        planners.append(_AreaPlanner(step, area, centre_region, repeated, tolerance, progress))
    for index, planner in enumerate(planners):
        area, reached, clear = planner.area, reaches[index], planner.clear
        if clear and index and step.engagement_limit:
            planner.report(0.0)
        first_site = len(sites)
        if larger:
            sites += planner.after(larger.step, larger.rounded[index])
        else:
            sites += planner.first()
            allowed.append(reached.allowed)
        rounded.append(reached.rounded)
        floors += [reached.rounded] * clear
        if step.is_last and step.wall.cuts_tight_spots:
            reached = with_near_fits(area, reached, step.clearance, tolerance)
            centre_region = (
                moved_region(reached.eased.offset, reached.eased.origin) if reached.tight else ()
            )
            sites += [_tight_site(area, path, centre_region, step) for path in reached.tight]
            tight += reached.tight
        if reliefs and area.region:
            boxes = [shapely.box(*path_box(loop)) for loop in area.region]
            near = np.unique(relief_starts.query(boxes, "dwithin", 3 * step.clearance)[1])
            passes = [pass_.path for site in sites[first_site:] for pass_ in site.passes]
            sites += planner.reliefs([reliefs[index] for index in near], passes)
    return MillingToolpath(
        step,
        tuple(sites),
        faces=faces,
        rounded=tuple(rounded),
        floors=tuple(floors),
        allowed=partial(_all_loops, allowed),
        tight_spots=tuple(map(spot_position, tight)),
    )


class _AreaPlanner:
    """Plans the sites of one step in one area. The tool centre stays in `centre_region`."""

    def __init__(
        self,
        step: MillingStep,
        area: Area,
        centre_region: Region,
        repeated: RepeatedFloors,
        tolerance: float,
        report: Callable[[float], None],
    ) -> None:
        self.step, self.area, self.centre_region = step, area, centre_region
        self.repeated, self.tolerance, self.report = repeated, tolerance, report
        self.clear = slug_treatment(step, area) == "clear"
        degrees = step.engagement_limit
        self.cutter = Cutter.of(step, degrees, tolerance) if degrees else None
        walls, limit = centre_region, step.wall.miter_limit
        if limit and centre_region:
            walls = miter_loops(centre_region, area.region, step.clearance, limit)
        self.wall_of = dict(zip(map(id, centre_region), walls, strict=True))
        # Without tabs, parts are held by a skin of stock until the last tool has done all else.
        self.skin_top = step.operation.skin_top if area.outlines else None
        if self.cutter and self.clear and not area.outlines:
            repeated.expect(map(self._floor, components(centre_region)))

    def first(self) -> list[Site]:
        """Return the sites of a step that cuts stock which its operation has not yet touched."""
        if self.area.outlines:
            return [replace(site, bottom=self.skin_top) for site in self._round_parts()]
        return [self._pocket_site(shape, self.clear) for shape in components(self.centre_region)]

    def after(self, larger: MillingStep, earlier: Region) -> list[Site]:
        """Return the sites for what a larger tool left, whose centre kept to `earlier`."""
        step, area = self.step, self.area
        if self.cutter and self.clear and not area.outlines:
            sites = self._bounded_after(larger, earlier, self.cutter)
        elif _finishes_walls(step):
            sites = self._finishing(larger, earlier)
        else:
            # Before every lap through a skin, which counts on the stock above it being gone.
            order = order_above_skin(area) if area.outlines else order_of(area)
            radius = larger.tool.radius
            found = rest_sites(
                self.centre_region, self.wall_of, earlier, radius, step, self.tolerance
            )
            sites = [replace(site, order=order) for site in found]
        sites = [replace(site, bottom=self.skin_top) for site in sites]
        if self.skin_top is not None and step.is_last:
            sites += [replace(site, top=self.skin_top) for site in self._round_parts()]
        return sites

    def reliefs(self, reliefs: Sequence[Relief], passes: list[Path]) -> list[Site]:
        """Return the corner reliefs. They follow the wall passes, unless those free a part."""
        step, area = self.step, self.area
        if area.outlines:
            is_held = bool(step.operation.tabs.count)
            order = Order(area.nesting, Phase.FOLLOW_UP if is_held else Phase.DETAILS)
        else:
            order = Order(
                order_of(area).nesting, Phase.DETAILS if area.nesting else Phase.FOLLOW_UP
            )
        paths = relief_paths(
            reliefs, area.region, [*self.centre_region, *passes], step, self.tolerance
        )
        directed = (in_cutting_direction(path, step) for path in paths)
        return [Site((Pass(path, "relief", closed=False),), (), order) for path in directed]

    def _bounded_after(self, larger: MillingStep, earlier: Region, cutter: Cutter) -> list[Site]:
        """Return rest or finishing sites that keep the limit on engagement in a cleared floor."""
        cleared, sites = Earlier.of(earlier, larger.tool.radius, cutter), []
        near = self._near_roughing(larger, earlier) if _finishes_walls(self.step) else None
        most = cutter.thickest_layer(self.step.turn_radius)
        thin = self._near_roughing(larger, earlier, most) if near else None
        for shape in components(self.centre_region):
            if thin and all(thin(loop).all() for loop in shape.loops):
                sites.append(self._finished(self._pocket_site(shape, clear=False), larger, thin))
                continue
            passes = self._bounded(self._floor(shape), cutter, "wall" if near else "rest", cleared)
            if near and all(near(loop).all() for loop in shape.loops):
                passes = [replace(pass_, finishing=True) for pass_ in passes]
            if passes and needs_whole_laps(self.step):
                laps = self._finished(self._pocket_site(shape, clear=False), larger, _everywhere)
                passes = [*passes, *laps.passes]
            if passes:
                sites.append(Site(tuple(passes), shape.loops, order_of(self.area), bounded=True))
        return sites

    def _floor(self, shape: Face) -> Floor:
        return Floor(shape, tuple(self.wall_of[id(loop)] for loop in shape.loops))

    def _bounded(
        self, floor: Floor, cutter: Cutter, role: Role, earlier: Earlier | None = None
    ) -> list[Pass]:
        return bounded_passes(*floor, self.step, cutter, role, earlier, self.report)

    def _near_roughing(
        self, roughing: MillingStep, earlier: Region, most: float = math.inf
    ) -> Callable[[Path], Flags]:
        """Return a test of where, along a path, only the stock left for finishing stands."""
        thickness, radius = roughing.wall.leave - self.step.wall.leave, roughing.tool.radius
        limit = min(_CORNER_STOCK * thickness + radius / 10, most)
        roughed = (
            CurveTree([segment for loop in earlier for segment in loop], limit) if earlier else None
        )

        def near(path: Path) -> Flags:
            points = MeasuredPath(path).samples(radius / 4)[0]
            spots = SegmentArrays(points, points, points * 0 + 1, *np.zeros((2, len(points))))
            return roughed.gaps(spots) < limit if roughed else np.zeros(len(points), bool)

        return near

    def _finishing(self, roughing: MillingStep, earlier: Region) -> list[Site]:
        """Return the finishing sites, with deep passes where only the finishing stock stands."""
        most = self.cutter.thickest_layer(self.step.turn_radius) if self.cutter else math.inf
        near = self._near_roughing(roughing, earlier, most)
        finished = partial(self._finished, roughing=roughing, near=near)
        if self.area.outlines:
            order = order_above_skin(self.area)
            sites = map(finished, self._round_parts())
            return [site if self.skin_top is None else replace(site, order=order) for site in sites]
        return [
            finished(self._pocket_site(shape, clear=False))
            if near(shape.wall).any()
            else self._pocket_site(shape, self.clear)
            for shape in components(self.centre_region)
        ]

    def _finished(self, site: Site, roughing: MillingStep, near: Callable[[Path], Flags]) -> Site:
        thickness = roughing.wall.leave - self.step.wall.leave
        laps = (
            replace(pass_, stock_beside=thickness, finishing=bool(near(pass_.path).all()))
            for pass_ in site.passes
        )
        return replace(site, passes=tuple(laps))

    def _pocket_site(self, shape: Face, clear: bool) -> Site:
        step = self.step
        if clear and self.cutter:
            laps = [Pass(self._wall(loop), "wall") for loop in shape.loops]
            plan = partial(self._bounded, cutter=self.cutter, role="clearing")
            floor = self.repeated.passes(self._floor(shape), plan)
            return Site((*floor, *laps), shape.loops, order_of(self.area), bounded=True)
        floor = clearing_passes(shape, step, self.tolerance, "clearing") if clear else []
        beside = step.stepover if floor else 0.0
        laps = [Pass(self._wall(loop), "wall", stock_beside=beside) for loop in shape.loops]
        return Site((*floor, *laps), shape.loops, order_of(self.area))

    def _round_parts(self) -> Iterator[Site]:
        """Yield a site for the loops round parts, and one for those round enclosed waste."""
        outlines = [
            Pass(self._wall(loop), "outline")
            for loop in self.centre_region
            if signed_area(loop) < 0
        ]
        others = [
            Pass(self._wall(loop), "wall") for loop in self.centre_region if signed_area(loop) >= 0
        ]
        cutting_free = Order(self.area.nesting, Phase.OUTLINES)
        for passes, order in ((outlines, cutting_free), (others, order_of(self.area))):
            if passes:
                yield Site(tuple(passes), self.centre_region, order)

    def _wall(self, loop: Loop) -> Loop:
        return in_cutting_direction(self.wall_of[id(loop)], self.step)


def _finishes_walls(step: MillingStep) -> bool:
    """Return whether a step follows every wall again, and not only where stock is left."""
    match step:
        case Finish():
            return True
        case Rough() | Rest():
            return False
        case _:
            assert_never(step)


def _everywhere(path: Path) -> Flags:
    return np.ones(len(path), bool)


def _report_part(report: Callable[[float], None], index: int, count: int, share: float) -> None:
    report((index + share) / count)


def _all_loops(regions: Sequence[Callable[[], Region]]) -> Region:
    return tuple(loop for region in regions for loop in region())


def _tight_site(area: Area, path: Path, centre_region: Region, step: MillingStep) -> Site:
    if area.outlines:
        order = Order(area.nesting, Phase.INSIDE)
    else:
        order = order_of(area) if area.nesting else Order(0, Phase.DETAILS)
    tight = Pass(in_cutting_direction(path, step), "tight", is_closed(path))
    return Site((tight,), centre_region, order)
