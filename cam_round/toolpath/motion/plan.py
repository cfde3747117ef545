"""From passes in the plane to the moves of one operation, in the order in which they are cut."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from cam_round.geometry.distance import Nearby
from cam_round.job.operations import Finish, MillingStep, Step
from cam_round.job.spec import Machine
from cam_round.stock.model import Stock
from cam_round.toolpath.adaptive.cutter import shallow_step
from cam_round.toolpath.adaptive.levels import cut_bounded
from cam_round.toolpath.model import MillingToolpath, Pass, Site, Toolpath
from cam_round.toolpath.motion.builder import MoveBuilder
from cam_round.toolpath.motion.closed_pass import ClosedPass, Layers
from cam_round.toolpath.motion.leads import Leads
from cam_round.toolpath.motion.open_pass import cut_open_passes
from cam_round.toolpath.motion.ordering import short_tour


class _Visit(NamedTuple):
    """A site's passes, sorted by when they are cut."""

    site: Site
    open_passes: list[Pass]
    loops: list[ClosedPass]  # in the handiest order

    @property
    def entry_points(self) -> list[complex]:
        if self.open_passes:
            return [self.open_passes[0].path[0].start]
        return [point for each in self.loops for point in each.entry_points]


def with_moves(toolpath: Toolpath, machine: Machine, stock: Stock) -> Toolpath:
    """The toolpath with its moves, which are also cut in the stock, and warnings about them."""
    step, milling = toolpath.step, None
    if isinstance(toolpath, MillingToolpath):
        milling, convex = toolpath.step, -1 if toolpath.step.wall.conventional else 1
        walls = (*(loop for face in toolpath.faces for loop in face.loops), *toolpath.neighbours)
        builder = MoveBuilder(
            milling, machine, stock, toolpath.tabs, walls, milling.clearance, convex
        )
        obstacles = Nearby([*(tab.outline for tab in builder.tabs.tabs), *toolpath.neighbours])
    else:
        builder = MoveBuilder(step, machine, stock, toolpath.tabs)
    rooms: dict[int, Leads] = {}  # by identity: many sites may share one large room
    by_stage = sorted(toolpath.sites, key=lambda site: site.stage)
    for _, sites in itertools.groupby(by_stage, lambda site: site.stage):
        visits = [_visit(site, builder) for site in sites if site.passes]
        for index in short_tour([visit.entry_points for visit in visits], builder.position):
            room = visits[index].site.room
            if milling and room and id(room) not in rooms:
                rooms[id(room)] = Leads(room, milling, convex, obstacles)
            _cut_site(builder, step, visits[index], rooms.get(id(room)))
    builder.lift()
    builder.remove_cuts()
    return replace(toolpath, moves=tuple(builder.moves), warnings=tuple(builder.warnings))


def _visit(site: Site, builder: MoveBuilder) -> _Visit:
    loops = [ClosedPass(each, builder) for each in site.passes if each.closed]
    return _Visit(site, [each for each in site.passes if not each.closed], loops)


def _cut_site(builder: MoveBuilder, step: Step, visit: _Visit, leads: Leads | None) -> None:
    site = visit.site
    if visit.open_passes and (layers := _layers(builder, step, site, site.passes)):
        if site.bounded and (level_depth := _shallow_step(step)):
            cut_bounded(builder, visit.open_passes, layers, level_depth)
        else:
            cut_open_passes(builder, visit.open_passes, layers)
    if site.bounded and not _measures_walls(step):
        return
    closed = [each for each in site.passes if each.closed]
    frees = step.through and site.bottom is None and not visit.open_passes
    for index in short_tour([loop.entry_points for loop in visit.loops], builder.position):
        layers = _layers(builder, step, site, closed[index : index + 1])
        if layers and not _is_cut(builder, step, closed[index], layers):
            visit.loops[index].cut(layers, leads, frees)


def _is_cut(builder: MoveBuilder, step: Step, wall: Pass, layers: Layers) -> bool:
    """Whether clearing has already run along a wall. One whose load is measured is cut anyway."""
    if not wall.stock_beside or _measures_walls(step):
        return False
    floor = layers.levels[-1]
    return builder.is_clear(wall.path[0].start, floor) and builder.stock.is_clear(
        wall.path, step.tool.radius, floor
    )


def _measures_walls(step: Step) -> bool:
    return isinstance(step, MillingStep) and bool(step.wall.radial_depth)


def _shallow_step(step: Step) -> float | None:
    """The deepest layer of a cut that may bury the tool, in an operation that has a limit."""
    if isinstance(step, MillingStep) and step.engagement_limit:
        return shallow_step(step, step.engagement_limit)
    return None


def _layers(builder: MoveBuilder, step: Step, site: Site, passes: Sequence[Pass]) -> Layers | None:
    """From the floor that other operations have left over some passes. None if no stock is left."""
    top, bottom = site.top, -step.depth if site.bottom is None else site.bottom
    stock, radius, own = builder.stock, step.tool.radius, step.steps_so_far
    if stock.top_at(passes[0].path[0].start, radius, own) < top:
        path = [segment for each in passes for segment in each.path]
        top = min(top, stock.top_along(path, radius, own))
    if top <= bottom:
        return None
    finishes = all(each.finishing for each in passes)
    level_depth = step.pass_depth if isinstance(step, Finish) and finishes else None
    if not level_depth and not site.bounded:
        level_depth = _shallow_step(step)
    return Layers(top, step.levels(top, bottom, level_depth))
