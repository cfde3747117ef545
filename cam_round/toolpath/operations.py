"""From pockets to the passes of every tool."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from cam_round.errors import Notice
from cam_round.geometry.frame import moved_region
from cam_round.geometry.loop import Loop, Path, reversed_path, signed_area
from cam_round.geometry.nesting import components
from cam_round.geometry.region import Pocket, Region
from cam_round.settings import Settings
from cam_round.toolpath.areas import Area, pocket_areas, waste_areas
from cam_round.toolpath.clearing import clearing_passes
from cam_round.toolpath.miter import miter_loops
from cam_round.toolpath.model import Operation, Pass, Plan, Site, Tool
from cam_round.toolpath.near_fit import with_near_fits
from cam_round.toolpath.reach import reach
from cam_round.toolpath.rest import Rest
from cam_round.toolpath.turn_radius import choose_turn_radius
from cam_round.toolpath.uncut import area_warnings, nothing_fits, spot_position


def plan_operations(pockets: Sequence[Pocket], settings: Settings) -> Plan:
    areas = waste_areas(pockets) if settings.cut == "part" else pocket_areas(pockets)
    tools = _tools(settings)
    sites: list[list[Site]] = [[] for _ in tools]
    rounded: list[list[Loop]] = [[] for _ in tools]
    allowed: list[Callable[[], Region]] = []
    tight: list[Path] = []
    warnings: list[Notice] = []
    slow = settings.tight_spots == "slow"
    for area in areas:
        earlier: Region = ()
        # No tool may work on a part that is already loose, so the last one cuts the outlines.
        first = len(tools) - 1 if area.outlines else 0
        for index, tool in enumerate(tools[first:], first):
            reached = reach(area.region, tool.radius + settings.leave, tool.turn_radius)
            walls = _wall_loops(area, reached.rounded, tool, settings)
            if area.outlines:
                sites[index] += _outline_sites(area, walls, reached.rounded, settings)
            elif index:
                rest = Rest(earlier, tools[index - 1], tool, settings)
                for shape in components(reached.rounded):
                    sites[index] += rest.sites(
                        shape, tuple(walls[id(loop)] for loop in shape.loops), _stage(area)
                    )
            else:
                sites[index] += [
                    _pocket_site(area, shape, walls, tool, settings)
                    for shape in components(reached.rounded)
                ]
            if index == first:
                allowed.append(reached.allowed)
            rounded[index] += reached.rounded
            earlier = reached.rounded
        if slow:
            clearance = tools[-1].radius + settings.leave
            reached = with_near_fits(area, reached, clearance, settings.tolerance)
        tight += reached.tight
        if slow and reached.tight:
            room = moved_region(reached.room.eased, reached.room.origin)
            sites[-1] += [_tight_site(area, path, room, settings) for path in reached.tight]
        warnings += area_warnings(area, reached, tools[-1], settings)
    used = [index for index in range(len(tools)) if sites[index]]
    if not used:
        raise nothing_fits(areas, tools[-1], bool(tight), settings)
    warnings += [_idle(tool) for index, tool in enumerate(tools) if index not in used]
    return Plan(
        operations=tuple(Operation(tools[index], tuple(sites[index])) for index in used),
        allowed=partial(_all_loops, allowed),
        rounded=tuple(tuple(rounded[index]) for index in used),
        tight_spots=tuple(map(spot_position, tight)) if slow else (),
        warnings=tuple(warnings),
    )


def _all_loops(regions: Sequence[Callable[[], Region]]) -> Region:
    return tuple(loop for region in regions for loop in region())


def _tools(settings: Settings) -> list[Tool]:
    """Each finer tool turns, steps down and steps over in the same proportion to its size."""
    turn_radius = choose_turn_radius(settings).value
    return [
        Tool(
            number=settings.tool_number + index,
            radius=radius,
            turn_radius=turn_radius * (radius / settings.tool_radius),
            step_down=settings.step_down_or_default * (radius / settings.tool_radius),
            stepover=settings.stepover_or_default * (radius / settings.tool_radius),
        )
        for index, radius in enumerate((settings.tool_radius, *settings.rest_tool_radii))
    ]


def _wall_loops(area: Area, rounded: Region, tool: Tool, settings: Settings) -> dict[int, Loop]:
    """The wall pass of each rounded loop, by that loop's identity."""
    walls = rounded
    if settings.miter and rounded:
        limit = settings.miter_limit_or_default * tool.radius / settings.tool_radius
        walls = miter_loops(rounded, area.region, tool.radius + settings.leave, limit)
    return dict(zip(map(id, rounded), walls, strict=True))


def _pocket_site(
    area: Area, shape: Pocket, walls: dict[int, Loop], tool: Tool, settings: Settings
) -> Site:
    floor = clearing_passes(shape, tool, settings, "clearing") if settings.clear else []
    laps = [Pass(_directed(walls[id(loop)], settings), "wall") for loop in shape.loops]
    return Site((*floor, *laps), shape.loops, _stage(area))


def _outline_sites(
    area: Area, walls: dict[int, Loop], room: Region, settings: Settings
) -> list[Site]:
    """The loops round parts, and apart from them the loops round the waste that they enclose."""
    outlines: list[Pass] = []
    others: list[Pass] = []
    for loop in walls.values():
        if signed_area(loop) < 0:
            outlines.append(Pass(_directed(loop, settings), "outline"))
        else:
            others.append(Pass(_directed(loop, settings), "wall"))
    groups = ((outlines, -2 * area.nesting), (others, _stage(area)))
    return [Site(tuple(passes), room, stage) for passes, stage in groups if passes]


def _tight_site(area: Area, path: Path, room: Region, settings: Settings) -> Site:
    closed = len(path) > 1 and path[0].start == path[-1].end
    stage = -2 * area.nesting - 1 if area.outlines else _stage(area) + (settings.cut == "pocket")
    return Site((Pass(_directed(path, settings), "tight", closed),), room, stage)


def _stage(area: Area) -> int:
    """A hole comes after the outlines in it (one less) and before the one round it (one more)."""
    return min(1 - 2 * area.nesting, -1)


def _directed(path: Path, settings: Settings) -> Path:
    return reversed_path(path) if settings.conventional else path


def _idle(tool: Tool) -> Notice:
    message = f"the tool of radius {tool.radius:g} mm has nothing to cut and is left out."
    return Notice("tool-not-used", message)
