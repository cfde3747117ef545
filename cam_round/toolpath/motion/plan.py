"""This module turns the passes of one step into moves, in the order in which they are cut."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, assert_never

from cam_round.errors import Notice, place
from cam_round.geometry.distance import Nearby
from cam_round.geometry.path import path_length
from cam_round.geometry.region import inner_point
from cam_round.geometry.segment import Segment
from cam_round.geometry.tolerances import STOCK_FILM
from cam_round.job.operations import (
    Carving,
    Chamfering,
    Drilling,
    Engraving,
    Facing,
    Finish,
    MillingStep,
    Rest,
    Rough,
    Step,
)
from cam_round.job.spec import Machine
from cam_round.stock.model import Stock
from cam_round.toolpath.adaptive.cutter import shallow_step
from cam_round.toolpath.adaptive.levels import cut_bounded
from cam_round.toolpath.model import Pass, Site, Toolpath, as_milling, needs_whole_laps
from cam_round.toolpath.motion.builder import FLOOR_APPROACH, MoveBuilder
from cam_round.toolpath.motion.closed_pass import ClosedPass, Levels
from cam_round.toolpath.motion.compensated_pass import CompensatedPass, uncompensated_warnings
from cam_round.toolpath.motion.leads import Leads
from cam_round.toolpath.motion.open_pass import cut_open_passes
from cam_round.toolpath.motion.ordering import short_tour
from cam_round.toolpath.motion.sloped_pass import cut_sloped_pass


class _LevelRules(NamedTuple):
    """What the kind of a step changes in the way that its passes are cut."""

    measures_walls: bool = False  # The engagement on walls is measured, so each wall gets a lap.
    buried_depth: float | None = None  # Under a limit, a buried tool takes layers this deep.
    finishing_depth: float | None = None  # Finishing passes take layers this deep.
    spring_passes: bool = True  # It runs even where other operations have left it no stock.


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
        clearance = milling.clearance + milling.wall.wear  # Links also clear a wall left heavy.
        builder = MoveBuilder(step, machine, stock, toolpath.tabs, walls, clearance, convex)
        obstacles = Nearby([*(tab.outline for tab in builder.tabs.tabs), *toolpath.neighbours])
    else:
        builder = MoveBuilder(step, machine, stock, toolpath.tabs)
    rules = rules._replace(spring_passes=_makes_spring_passes(toolpath, stock))
    leads: dict[int, Leads] = {}  # The key is a region's identity, since many sites may share one.
    in_order = sorted(toolpath.sites, key=lambda site: site.order)
    for _, sites in itertools.groupby(in_order, lambda site: site.order):
        visits = [_visit(site, builder) for site in sites if site.passes]
        for index in short_tour([visit.entry_points for visit in visits], builder.position):
            region = visits[index].site.centre_region
            if milling and region and id(region) not in leads:
                leads[id(region)] = Leads(region, milling, convex, obstacles)
            _cut_site(builder, rules, visits[index], leads.get(id(region)))
    builder.warnings += uncompensated_warnings(toolpath)
    builder.lift()
    builder.remove_cuts()
    return replace(toolpath, moves=tuple(builder.moves), warnings=tuple(builder.warnings))


def _level_rules(step: Step) -> _LevelRules:
    match step:
        case Rough() | Rest():
            return _LevelRules(bool(step.wall.radial_depth), _buried_depth(step))
        case Finish():
            return _LevelRules(bool(step.wall.radial_depth), _buried_depth(step), step.pass_depth)
        case Drilling() | Engraving() | Carving() | Chamfering() | Facing():
            return _LevelRules()
        case _:
            assert_never(step)


def _makes_spring_passes(toolpath: Toolpath, stock: Stock) -> bool:
    """Return whether a step follows paths that other operations have already cut.

    An operation runs as it is written, with two exceptions. A rest tool takes only what is left.
    And a part that is cut out for the first time does not get a second lap in holes that are
    already through, where slugs may lie loose.
    """
    step = toolpath.step
    if isinstance(step, Rest):
        return not stock.has_cuts_of(step.steps_so_far)
    return not step.through or all(
        stock.top_at(outline.path[0].start, step.tool.radius, step.steps_so_far) < 0
        for outline in toolpath.passes
        if outline.role == "outline"
    )


def _buried_depth(step: MillingStep) -> float | None:
    return shallow_step(step, step.engagement_limit) if step.engagement_limit else None


def _visit(site: Site, builder: MoveBuilder) -> _Visit:
    flat = [pass_ for pass_ in site.passes if not pass_.heights]
    closed = [pass_ for pass_ in flat if _is_loop(pass_)]
    return _Visit(
        site,
        open_passes=[pass_ for pass_ in flat if not _is_loop(pass_)],
        sloped_passes=[pass_ for pass_ in site.passes if pass_.heights],
        closed_passes=closed,
        loops=[_lap_cutter(pass_, builder) for pass_ in closed],
    )


def _lap_cutter(loop: Pass, builder: MoveBuilder) -> ClosedPass:
    milling = as_milling(builder.step)
    if milling and milling.wall.wear and loop.role != "tight":
        return CompensatedPass(loop, builder, milling)
    return ClosedPass(loop, builder)


def _is_loop(pass_: Pass) -> bool:
    """Return whether a pass is cut in laps. An engraved dot is pecked, like a tight hole."""
    return pass_.closed and (pass_.role != "engrave" or path_length(pass_.path) > 0)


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
    laps_walls = rules.measures_walls or needs_whole_laps(builder.step)
    if site.bounded and not laps_walls:
        return
    frees = builder.step.through and site.bottom is None and not visit.open_passes
    for index in short_tour([loop.entry_points for loop in visit.loops], builder.position):
        wall = visit.closed_passes[index]
        layers = _layers(builder, rules, site, [wall])
        if layers and (laps_walls or not _is_cut(builder, wall, layers)):
            if layers.spring_pass and builder.step.through:
                _warn_if_loose(builder, wall)
            visit.loops[index].cut(layers, leads, frees)


def _warn_if_loose(builder: MoveBuilder, lap: Pass) -> None:
    """Warn, once for a step, of a spring pass round a part or a slug that no tab holds."""
    code, step = "spring-pass-on-loose-piece", builder.step
    if builder.tabs.meet(lap.path) or any(warning.code == code for warning in builder.warnings):
        return
    if builder.stock.top_at(inner_point(lap.path), step.tool.radius / 100) > -step.depth:
        start, piece = lap.path[0].start, "part" if lap.role == "outline" else "slug"
        message = (
            f"{step.label} runs round a {piece} at {place(start)} that an earlier operation has "
            "cut loose, and the tool may throw it. Give it tabs, or hold it down another way."
        )
        builder.warnings.append(Notice(code, message, start))


def _is_cut(builder: MoveBuilder, wall: Pass, layers: Levels) -> bool:
    """Return whether clearing has already run all along a wall."""
    if not wall.stock_beside or layers.spring_pass:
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
    """Return the levels at which some passes are cut, or None if they are not cut.

    The levels start from the floor that other operations have left, and go no lower than `lowest`.
    """
    step = builder.step
    top, bottom = site.top, max(-step.depth if site.bottom is None else site.bottom, lowest)
    stock, radius, own = builder.stock, step.tool.radius, step.steps_so_far
    if top <= bottom:
        return None
    # A carving's passes rise to the top of the stock, whatever lies under their deeper parts.
    if not isinstance(step, Carving) and stock.top_at(passes[0].path[0].start, radius, own) < top:
        path = [segment for pass_ in passes for segment in pass_.path]
        top = min(top, stock.top_along(path, radius, own))
        if top <= bottom or (rules.spring_passes and _only_tabs_stand(builder, path, top, bottom)):
            # A short ramp blends the pass into the floor that is there.
            top = min(bottom + min(FLOOR_APPROACH, step.cutting.step_down), site.top)
            return Levels(top, [bottom], spring_pass=True) if rules.spring_passes else None
    level_depth = rules.finishing_depth if all(pass_.finishing for pass_ in passes) else None
    if not level_depth and not site.bounded:
        level_depth = rules.buried_depth
    return Levels(top, step.levels(top, bottom, level_depth))


def _only_tabs_stand(
    builder: MoveBuilder, path: Sequence[Segment], top: float, bottom: float
) -> bool:
    """Return whether other operations have cut a path to a height, but for the tabs on it."""
    step, tabs = builder.step, builder.tabs
    if top > tabs.highest + STOCK_FILM or not tabs.meet(path):
        return False
    pieces = []
    for segment in path:
        count = math.ceil(2 * segment.length / step.tool.radius)
        ends = [segment.length * number / max(count, 1) for number in range(count + 1)]
        pieces += [segment.part(*span) for span in itertools.pairwise(ends)]
    between_tabs = [piece for piece in pieces if not tabs.meet((piece,))]
    return bool(between_tabs) and (
        builder.stock.top_along(between_tabs, step.tool.radius, step.steps_so_far) <= bottom
    )
