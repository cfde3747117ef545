"""From pockets or parts to the passes of one tool."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from cam_round.errors import Notice
from cam_round.geometry.local_frame import moved_region
from cam_round.geometry.path import Loop, Path, is_closed, signed_area
from cam_round.geometry.region import Face, Region, components
from cam_round.job.operations import Milling
from cam_round.toolpath.areas import Area, areas_of
from cam_round.toolpath.clearing.link_rings import clearing_passes
from cam_round.toolpath.model import Pass, Site, Toolpath, in_cutting_direction
from cam_round.toolpath.operations.rest import Rest
from cam_round.toolpath.operations.warnings import area_warnings, spot_position
from cam_round.toolpath.walls.centre_region import reach
from cam_round.toolpath.walls.miter import miter_loops
from cam_round.toolpath.walls.near_fits import with_near_fits


def plan_milling(
    operation: Milling, faces: tuple[Face, ...], larger: Toolpath | None, tolerance: float
) -> Toolpath:
    """The passes, without moves. `larger` is the toolpath whose leftover the operation takes."""
    sites: list[Site] = []
    rounded: list[Region] = []
    allowed: list[Callable[[], Region]] = []
    tight: list[Path] = []
    warnings: list[Notice] = []
    for index, area in enumerate(areas_of(operation, faces)):
        # No tool may work on a part that is already loose, so the last one cuts the outlines.
        if area.outlines and not operation.last:
            rounded.append(())
            continue
        reached = reach(area.region, operation.clearance, operation.turn_radius)
        walls = _wall_loops(area, reached.rounded, operation)
        if area.outlines:
            sites += _outline_sites(area, walls, reached.rounded, operation)
        elif larger:
            rest = Rest(larger.rounded[index], larger.operation.tool.radius, operation, tolerance)
            for shape in components(reached.rounded):
                laps = tuple(walls[id(loop)] for loop in shape.loops)
                sites += rest.sites(shape, laps, area.stage)
        else:
            shapes = components(reached.rounded)
            sites += [_pocket_site(area, each, walls, operation, tolerance) for each in shapes]
        if area.outlines or not larger:
            allowed.append(reached.allowed)
        rounded.append(reached.rounded)
        if operation.last and operation.wall.cuts_tight_spots:
            reached = with_near_fits(area, reached, operation.clearance, tolerance)
            room = moved_region(reached.eased.offset, reached.eased.origin) if reached.tight else ()
            sites += [_tight_site(area, path, room, operation) for path in reached.tight]
            tight += reached.tight
        if operation.last:
            warnings += area_warnings(area, reached, operation, tolerance)
    return Toolpath(
        operation,
        faces,
        tuple(sites),
        tuple(rounded),
        partial(_all_loops, allowed),
        tuple(map(spot_position, tight)),
        tuple(warnings),
    )


def _all_loops(regions: Sequence[Callable[[], Region]]) -> Region:
    return tuple(loop for region in regions for loop in region())


def _wall_loops(area: Area, rounded: Region, operation: Milling) -> dict[int, Loop]:
    """The wall pass of each rounded loop, by that loop's identity."""
    walls = rounded
    if operation.wall.miter_limit and rounded:
        walls = miter_loops(rounded, area.region, operation.clearance, operation.wall.miter_limit)
    return dict(zip(map(id, rounded), walls, strict=True))


def _pocket_site(
    area: Area, shape: Face, walls: dict[int, Loop], operation: Milling, tolerance: float
) -> Site:
    floor = clearing_passes(shape, operation, tolerance, "clearing") if operation.clear else []
    laps = [Pass(in_cutting_direction(walls[id(loop)], operation), "wall") for loop in shape.loops]
    return Site((*floor, *laps), shape.loops, area.stage)


def _outline_sites(
    area: Area, walls: dict[int, Loop], room: Region, operation: Milling
) -> list[Site]:
    """The loops round parts, and apart from them the loops round the waste that they enclose."""
    outlines: list[Pass] = []
    others: list[Pass] = []
    for loop in walls.values():
        if signed_area(loop) < 0:
            outlines.append(Pass(in_cutting_direction(loop, operation), "outline"))
        else:
            others.append(Pass(in_cutting_direction(loop, operation), "wall"))
    groups = ((outlines, -2 * area.nesting), (others, area.stage))
    return [Site(tuple(passes), room, stage) for passes, stage in groups if passes]


def _tight_site(area: Area, path: Path, room: Region, operation: Milling) -> Site:
    is_pocket = not area.nesting and not area.outlines
    stage = -2 * area.nesting - 1 if area.outlines else area.stage + is_pocket
    return Site(
        (Pass(in_cutting_direction(path, operation), "tight", is_closed(path)),), room, stage
    )
