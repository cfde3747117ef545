"""This module turns the passes of one step into moves, in the order in which they are cut."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, assert_never

from cam_round.geometry.distance import Nearby
from cam_round.job.operations import Drilling, Engraving, Finish, MillingStep, Rest, Rough, Step
from cam_round.job.spec import Machine
from cam_round.stock.model import Stock
from cam_round.toolpath.adaptive.cutter import shallow_step
from cam_round.toolpath.adaptive.levels import cut_bounded
from cam_round.toolpath.model import Pass, Site, Toolpath, as_milling
from cam_round.toolpath.motion.builder import MoveBuilder
from cam_round.toolpath.motion.closed_pass import ClosedPass, Levels
from cam_round.toolpath.motion.leads import Leads
from cam_round.toolpath.motion.open_pass import cut_open_passes
from cam_round.toolpath.motion.ordering import short_tour
from cam_round.toolpath.motion.sloped_pass import cut_sloped_pass


class _LevelRules(NamedTuple):
    """What the kind of a step changes in the way that its passes are cut."""

    measures_walls: bool = False  # The engagement on walls is measured, so each wall gets a lap.
    buried_depth: float | None = None  # Under a limit, a buried tool takes layers this deep.
    finishing_depth: float | None = None  # Finishing passes take layers this deep.


class _Visit(NamedTuple):
    """A site's passes, grouped by when they are cut."""

    site: Site
    open_passes: list[Pass]
    sloped_passes: list[Pass]
    closed_passes: list[Pass]
    loops: list[ClosedPass]  # There is one for each closed pass.

    @property
    def entry_points(self) -> list[complex]:
        if first := self.open_passes or self.sloped_passes:
            return [first[0].path[0].start]
        return [point for loop in self.loops for point in loop.entry_points]


def with_moves(toolpath: Toolpath, machine: Machine, stock: Stock) -> Toolpath:
    """Return the toolpath with its moves and their warnings, and cut the moves in the stock."""
    step, rules = toolpath.step, _level_rules(toolpath.step)
    if milling := as_milling(step):
        convex = -1 if milling.wall.conventional else 1
        walls = (*(loop for face in toolpath.faces for loop in face.loops), *toolpath.neighbours)
        builder = MoveBuilder(step, machine, stock, toolpath.tabs, walls, milling.clearance, convex)
        obstacles = Nearby([*(tab.outline for tab in builder.tabs.tabs), *toolpath.neighbours])
    else:
        builder = MoveBuilder(step, machine, stock, toolpath.tabs)
    leads: dict[int, Leads] = {}  # The key is a region's identity, since many sites may share one.
    in_order = sorted(toolpath.sites, key=lambda site: site.order)
    for _, sites in itertools.groupby(in_order, lambda site: site.order):
        visits = [_visit(site, builder) for site in sites if site.passes]
        for index in short_tour([visit.entry_points for visit in visits], builder.position):
            region = visits[index].site.centre_region
            if milling and region and id(region) not in leads:
                leads[id(region)] = Leads(region, milling, convex, obstacles)
            _cut_site(builder, rules, visits[index], leads.get(id(region)))
    builder.lift()
    builder.remove_cuts()
    return replace(toolpath, moves=tuple(builder.moves), warnings=tuple(builder.warnings))


def _level_rules(step: Step) -> _LevelRules:
    match step:
        case Rough() | Rest():
            return _LevelRules(bool(step.wall.radial_depth), _buried_depth(step))
        case Finish():
            return _LevelRules(bool(step.wall.radial_depth), _buried_depth(step), step.pass_depth)
        case Drilling() | Engraving():
            return _LevelRules()
        case _:
            assert_never(step)


def _buried_depth(step: MillingStep) -> float | None:
    return shallow_step(step, step.engagement_limit) if step.engagement_limit else None


def _visit(site: Site, builder: MoveBuilder) -> _Visit:
    flat = [pass_ for pass_ in site.passes if not pass_.heights]
    closed = [pass_ for pass_ in flat if pass_.closed]
    return _Visit(
        site,
        open_passes=[pass_ for pass_ in flat if not pass_.closed],
        sloped_passes=[pass_ for pass_ in site.passes if pass_.heights],
        closed_passes=closed,
        loops=[ClosedPass(pass_, builder) for pass_ in closed],
    )


def _cut_site(builder: MoveBuilder, rules: _LevelRules, visit: _Visit, leads: Leads | None) -> None:
    site = visit.site
    if visit.open_passes and (layers := _layers(builder, rules, site, site.passes)):
        if site.bounded and rules.buried_depth:
            cut_bounded(builder, visit.open_passes, layers, rules.buried_depth)
        else:
            cut_open_passes(builder, visit.open_passes, layers)
    for sloped in visit.sloped_passes:
        if layers := _layers(builder, rules, site, [sloped], min(sloped.heights)):
            cut_sloped_pass(builder, sloped, layers)
    if site.bounded and not rules.measures_walls:
        return
    frees = builder.step.through and site.bottom is None and not visit.open_passes
    for index in short_tour([loop.entry_points for loop in visit.loops], builder.position):
        wall = visit.closed_passes[index]
        layers = _layers(builder, rules, site, [wall])
        if layers and (rules.measures_walls or not _is_cut(builder, wall, layers)):
            visit.loops[index].cut(layers, leads, frees)


def _is_cut(builder: MoveBuilder, wall: Pass, layers: Levels) -> bool:
    """Return whether clearing has already run all along a wall."""
    if not wall.stock_beside:
        return False
    floor = layers.levels[-1]
    return builder.is_clear(wall.path[0].start, floor) and builder.stock.is_clear(
        wall.path, builder.tool.radius, floor
    )


def _layers(
    builder: MoveBuilder,
    rules: _LevelRules,
    site: Site,
    passes: Sequence[Pass],
    lowest: float = -math.inf,
) -> Levels | None:
    """Return the levels at which some passes are cut, or None if they have no stock left.

    The levels start from the floor that other operations have left, and go no lower than `lowest`.
    """
    step = builder.step
    top, bottom = site.top, max(-step.depth if site.bottom is None else site.bottom, lowest)
    stock, radius, own = builder.stock, step.tool.radius, step.steps_so_far
    if stock.top_at(passes[0].path[0].start, radius, own) < top:
        path = [segment for pass_ in passes for segment in pass_.path]
        top = min(top, stock.top_along(path, radius, own))
    if top <= bottom:
        return None
    level_depth = rules.finishing_depth if all(pass_.finishing for pass_ in passes) else None
    if not level_depth and not site.bounded:
        level_depth = rules.buried_depth
    return Levels(top, step.levels(top, bottom, level_depth))
