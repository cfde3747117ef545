"""From passes in the plane to the moves of each tool, in the order in which they are cut."""

from __future__ import annotations

import itertools
from dataclasses import replace
from typing import NamedTuple

from cam_round.geometry.distance import Nearby
from cam_round.geometry.measured_path import MeasuredPath
from cam_round.geometry.path import Path
from cam_round.job.operations import Profile
from cam_round.toolpath.model import Pass, Site, Toolpath
from cam_round.toolpath.motion.builder import MoveBuilder
from cam_round.toolpath.motion.closed_pass import ClosedPass
from cam_round.toolpath.motion.leads import Leads
from cam_round.toolpath.motion.open_pass import cut_open_passes
from cam_round.toolpath.motion.ordering import nearest_first
from cam_round.toolpath.motion.tabs import TabPlacer


class _Visit(NamedTuple):
    """A site's passes, sorted by when they are cut."""

    site: Site
    open_passes: list[Pass]
    clearing: list[ClosedPass]  # from the inside out, as given
    rounds: list[list[ClosedPass]]  # one after another, each in the handiest order

    @property
    def entry_points(self) -> list[complex]:
        if self.open_passes:
            return [self.open_passes[0].path[0].start]
        return [
            point for each in self.clearing[:1] or self.rounds[0] for point in each.entry_points
        ]


def with_moves(toolpath: Toolpath, safe_z: float, finishing: Toolpath | None = None) -> Toolpath:
    """The toolpath with its moves, and the warnings about them.

    `finishing` holds the outlines as they would be without `leave`. Tabs are placed on those.
    """
    builder = MoveBuilder(toolpath.operation, safe_z)
    tabs = toolpath.operation.tabs if isinstance(toolpath.operation, Profile) else None
    outlines = any(each.role == "outline" for each in toolpath.passes)
    placer = TabPlacer(toolpath, tabs, finishing) if tabs and outlines else None
    _cut_sites(builder, [_sorted_passes(site, placer) for site in toolpath.sites if site.passes])
    warnings = (*(placer.warnings if placer else ()), *builder.warnings)
    return replace(toolpath, moves=tuple(builder.moves), warnings=warnings)


def _cut_sites(builder: MoveBuilder, visits: list[_Visit]) -> None:
    tabs = Nearby(_tab_tops(visits))
    rooms: dict[int, Leads] = {}  # by identity: many sites may share one large room
    by_stage = sorted(visits, key=lambda visit: visit.site.stage)
    for _, group in itertools.groupby(by_stage, lambda visit: visit.site.stage):
        stage = list(group)
        for index in nearest_first(
            [visit.entry_points for visit in stage], lambda: builder.position
        ):
            room = stage[index].site.room
            if id(room) not in rooms:
                rooms[id(room)] = Leads(room, builder.operation, builder.convex, tabs)
            _cut_site(builder, stage[index], rooms[id(room)])
    builder.lift()


def _cut_site(builder: MoveBuilder, visit: _Visit, leads: Leads) -> None:
    cut_open_passes(builder, visit.open_passes)
    for loop in visit.clearing:
        loop.cut(builder, None, cleared=False)
    cleared = any(each.role == "clearing" for each in visit.site.passes)
    for loops in visit.rounds:
        for index in nearest_first([loop.entry_points for loop in loops], lambda: builder.position):
            loop = loops[index]
            loop.cut(builder, leads if visit.site.room else None, cleared and loop.role == "wall")


def _sorted_passes(site: Site, placer: TabPlacer | None) -> _Visit:
    clearing: list[ClosedPass] = []
    walls: list[ClosedPass] = []
    outlines: list[ClosedPass] = []
    for each in site.passes:
        if each.closed:
            track = MeasuredPath(each.path)
            tabs = placer.tabs_on(track) if placer and each.role == "outline" else None
            group = {"clearing": clearing, "outline": outlines}.get(each.role, walls)
            group.append(ClosedPass(track, each.role, tabs))
    open_passes = [each for each in site.passes if not each.closed]
    return _Visit(site, open_passes, clearing, [group for group in (walls, outlines) if group])


def _tab_tops(visits: list[_Visit]) -> list[Path]:
    """The stretches over which the tool is lifted, which no lead may come near."""
    return [
        loop.track.between(centre - loop.tabs.span / 2, centre + loop.tabs.span / 2)
        for visit in visits
        for loop in itertools.chain.from_iterable(visit.rounds)
        if loop.tabs
        for centre in loop.tabs.centres
    ]
