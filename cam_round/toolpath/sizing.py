"""The work of a job, measured on its drawing before planning and on its passes after."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from cam_round.geometry.path import Path, path_length
from cam_round.geometry.region import Face, region_area
from cam_round.job.operations import Milling, Profile, Selection
from cam_round.toolpath.model import Toolpath
from cam_round.toolpath.motion.closed_pass import SHORTEST_LAP
from cam_round.toolpath.workload import (
    Floor,
    Outline,
    Work,
    floor_work,
    pass_work,
    search_work,
    total,
    wall_work,
)


def estimated_work(
    operations: Sequence[Milling], faces: Mapping[Selection, Sequence[Face]]
) -> Work:
    """A low estimate from the drawing alone, in time proportional to its segments."""
    pairs = ((face, each) for each in operations for face in faces[each.selection])
    return total(work for pair in pairs for work in _face_work(*pair))


def planned_work(toolpaths: Sequence[Toolpath]) -> Work:
    """A close count of the moves that planned passes will become."""
    return total(work for toolpath in toolpaths for work in _passes_work(toolpath))


def _face_work(face: Face, operation: Milling) -> Iterator[Work]:
    walls = [_outline(loop) for loop in face.loops]
    if isinstance(operation, Profile):
        if operation.last:
            tabs = operation.tabs.count if operation.tabs else 0
            yield wall_work(walls[0]._replace(tabs=tabs), operation)
        walls = walls[1:]
        areas = [-region_area([hole]) for hole in face.islands]
        floors = [Floor(a, w.length, w.segments) for a, w in zip(areas, walls, strict=True)]
    else:
        length, segments = sum(w.length for w in walls), sum(w.segments for w in walls)
        floors = [Floor(region_area(face.loops), length, segments)]
    if larger := operation.rest_of:
        yield from (search_work(wall, operation) for wall in walls)
        # A floor too narrow for the larger tool is left whole to this one.
        floors = [each for each in floors if 2 * each.area < larger.tool.radius * each.perimeter]
    else:
        yield from (wall_work(wall, operation) for wall in walls)
    if larger or operation.clear:
        yield from (floor_work(floor, operation) for floor in floors)


def _passes_work(toolpath: Toolpath) -> Iterator[Work]:
    operation = toolpath.operation
    tabs = operation.tabs if isinstance(operation, Profile) else None
    for each in toolpath.passes:
        path = _outline(each.path)
        if tabs and each.role == "outline":
            pitch = tabs.width + 3 * operation.tool.radius
            path = path._replace(tabs=min(tabs.count, int(path.length / pitch)))
        ramp = path if each.closed else _outline(each.ramp_loop or ())
        # The shortest laps are plunged, and a tight pass steepens its ramp to keep it short.
        ramped = ramp.length >= SHORTEST_LAP and each.role != "tight"
        yield pass_work(path, operation, ramp if ramped else None)


def _outline(path: Path) -> Outline:
    return Outline(path_length(path), len(path))
