"""The work of a job, measured on its drawing before planning and on its passes after."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

from cam_round.geometry.loop import Path, path_length
from cam_round.geometry.region import Pocket, region_area
from cam_round.settings import Settings
from cam_round.toolpath.closed_pass import SHORTEST_LAP
from cam_round.toolpath.model import Operation
from cam_round.toolpath.workload import (
    Cut,
    Floor,
    Outline,
    Work,
    floor_work,
    pass_work,
    search_work,
    total,
    wall_work,
)


def cuts_of(settings: Settings) -> list[Cut]:
    """How each tool cuts, largest first."""
    radii = (settings.tool_radius, *settings.rest_tool_radii)
    return [_cut(radius, settings) for radius in radii]


def estimated_work(pockets: Sequence[Pocket], settings: Settings) -> Work:
    """A low estimate from the drawing alone, in time proportional to its segments."""
    cuts = cuts_of(settings)
    return total(work for pocket in pockets for work in _pocket_work(pocket, cuts, settings))


def planned_work(operations: Sequence[Operation], settings: Settings) -> Work:
    """A close count of the moves that planned passes will become."""
    return total(work for operation in operations for work in _passes_work(operation, settings))


def _pocket_work(pocket: Pocket, cuts: list[Cut], settings: Settings) -> Iterator[Work]:
    walls = [_outline(loop) for loop in pocket.loops]
    if settings.cut == "part":
        yield wall_work(walls[0]._replace(tabs=settings.tabs), cuts[-1])
        walls = walls[1:]
        areas = [-region_area([hole]) for hole in pocket.islands]
        floors = [Floor(a, w.length, w.segments) for a, w in zip(areas, walls, strict=True)]
    else:
        length, segments = sum(w.length for w in walls), sum(w.segments for w in walls)
        floors = [Floor(region_area(pocket.loops), length, segments)]
    yield from (wall_work(wall, cuts[0]) for wall in walls)
    if settings.clear:
        yield from (floor_work(floor, cuts[0]) for floor in floors)
    for larger, cut in itertools.pairwise(cuts):
        yield from (search_work(wall, cut) for wall in walls)
        # A floor too narrow for the larger tool is left whole to this one.
        narrow = (floor for floor in floors if 2 * floor.area < larger.radius * floor.perimeter)
        yield from (floor_work(floor, cut) for floor in narrow)


def _passes_work(operation: Operation, settings: Settings) -> Iterator[Work]:
    cut = _cut(operation.tool.radius, settings)
    pitch = settings.tab_width_or_default + 3 * cut.radius
    for each in operation.passes:
        path = _outline(each.path)
        if each.role == "outline":
            path = path._replace(tabs=min(settings.tabs, int(path.length / pitch)))
        ramp = path if each.closed else _outline(each.ramp_loop or ())
        # The shortest laps are plunged, and a tight pass steepens its ramp to keep it short.
        ramped = ramp.length >= SHORTEST_LAP and each.role != "tight"
        yield pass_work(path, cut, ramp if ramped else None)


def _cut(radius: float, settings: Settings) -> Cut:
    scale = radius / settings.tool_radius
    return Cut(
        radius=radius,
        stepover=settings.stepover_or_default * scale,
        depth=settings.depth,
        step_down=settings.step_down_or_default * scale,
        ramp_angle=settings.ramp_angle if settings.entry == "ramp" else None,
    )


def _outline(path: Path) -> Outline:
    return Outline(path_length(path), len(path))
