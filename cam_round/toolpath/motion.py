"""From passes in the plane to the moves of each tool, in the order in which they are cut."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from cam_round.errors import Notice
from cam_round.geometry.loop import Path
from cam_round.settings import Settings
from cam_round.toolpath.closed_pass import ClosedPass
from cam_round.toolpath.cutter import Cutter
from cam_round.toolpath.leads import Leads
from cam_round.toolpath.model import Operation, Pass, Program, Site
from cam_round.toolpath.nearby import Nearby
from cam_round.toolpath.open_pass import cut_open_passes
from cam_round.toolpath.ordering import nearest_first
from cam_round.toolpath.tabs import TabPlacer
from cam_round.toolpath.track import CutTrack


class _Visit(NamedTuple):
    """A site's passes, sorted by when they are cut."""

    site: Site
    open_passes: list[Pass]
    clearing: list[ClosedPass]  # from the inside out, as given
    rounds: list[list[ClosedPass]]  # one after another, each in the handiest order

    @property
    def doors(self) -> list[complex]:
        if self.open_passes:
            return [self.open_passes[0].path[0].start]
        return [door for each in self.clearing[:1] or self.rounds[0] for door in each.doors]


def plan_motion(
    operations: Sequence[Operation], settings: Settings, finishing: Operation | None = None
) -> tuple[tuple[Program, ...], tuple[Notice, ...]]:
    """One program for each operation. That of a tool with nothing to cut has no moves.

    `finishing` holds the outlines as they would be without `leave`. Tabs are placed on those.
    """
    programs, warnings = [], []
    for operation in operations:
        cutter = Cutter(operation.tool, settings)
        tabbed = settings.tabs and any(each.role == "outline" for each in operation.passes)
        placer = TabPlacer(operation, settings, finishing) if tabbed else None
        visits = [_sorted_passes(site, placer) for site in operation.sites if site.passes]
        _cut_sites(cutter, visits)
        programs.append(Program(operation.tool, tuple(cutter.moves)))
        warnings += [*(placer.warnings if placer else ()), *cutter.warnings]
    return tuple(programs), tuple(warnings)


def _cut_sites(cutter: Cutter, visits: list[_Visit]) -> None:
    tabs = Nearby(_tab_tops(visits))
    rooms: dict[int, Leads] = {}  # by identity: many sites may share one large room
    by_stage = sorted(visits, key=lambda visit: visit.site.stage)
    for _, group in itertools.groupby(by_stage, lambda visit: visit.site.stage):
        stage = list(group)
        for index in nearest_first([visit.doors for visit in stage], lambda: cutter.position):
            room = stage[index].site.room
            if id(room) not in rooms:
                rooms[id(room)] = Leads(room, cutter.tool, cutter.convex, tabs)
            _cut_site(cutter, stage[index], rooms[id(room)])
    cutter.lift()


def _cut_site(cutter: Cutter, visit: _Visit, leads: Leads) -> None:
    cut_open_passes(cutter, visit.open_passes)
    for loop in visit.clearing:
        loop.cut(cutter, None, cleared=False)
    cleared = any(each.role == "clearing" for each in visit.site.passes)
    for loops in visit.rounds:
        for index in nearest_first([loop.doors for loop in loops], lambda: cutter.position):
            loop = loops[index]
            loop.cut(cutter, leads if visit.site.room else None, cleared and loop.role == "wall")


def _sorted_passes(site: Site, placer: TabPlacer | None) -> _Visit:
    clearing: list[ClosedPass] = []
    walls: list[ClosedPass] = []
    outlines: list[ClosedPass] = []
    for each in site.passes:
        if each.closed:
            track = CutTrack(each.path)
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
