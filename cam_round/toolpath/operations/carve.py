"""The passes of a V-bit: carvings and chamfers."""

from __future__ import annotations

from collections.abc import Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.carving.chamfers import ChamferPath
from cam_round.carving.floors import floor_rows, milled_floor
from cam_round.carving.walls import carve_walls
from cam_round.errors import Notice, place
from cam_round.geometry.path import Path, is_closed, path_box, reversed_path
from cam_round.geometry.region import Face, Region
from cam_round.job.operations import Carving, Chamfering, Milling
from cam_round.target.model import surface_of
from cam_round.toolpath.model import MillingToolpath, Pass, Role, Site, Toolpath

_LIFT_SECONDS = 0.55  # to rise, cross and come down to where the feed starts
_MOST_WARNINGS = 10


def plan_carving(
    step: Carving, faces: Sequence[Face], floor: MillingToolpath | None, tolerance: float
) -> Toolpath:
    """Return a toolpath without moves. `floor` is that of the end mill which has cut before it."""
    surface, cutting = surface_of(step.operation, faces), step.cutting
    lift = cutting.feed * (_LIFT_SECONDS / 60 + 1 / cutting.plunge_feed)
    passes, narrow = list[Pass](), list[complex]()
    milled = shapely.STRtree(
        [milled_floor(centres, floor.step.tool.radius, tolerance / 4) for centres in floor.floors]
        if floor
        else []
    )
    for face in carve_walls(surface, tolerance, lift):
        rows = floor_rows(face.floor, surface.cone, _near(milled, face.floor))
        passes += [Pass(path, "carve", False, heights=heights) for path, heights in face.grooves]
        passes += [_level_pass(loop, step.depth, "carve") for loop in face.floor]
        passes += [_level_pass(row, step.depth, "clearing") for row in rows]
        narrow += face.too_narrow
    warnings = [_too_narrow(step, at, len(narrow)) for at in narrow[:_MOST_WARNINGS]]
    return Toolpath(step, tuple(Site((pass_,), ()) for pass_ in passes), tuple(warnings))


def plan_chamfering(step: Chamfering, edges: Sequence[ChamferPath]) -> Toolpath:
    """Return a toolpath without moves, which runs the same way round as the walls were milled."""
    milled = (x for x in step.operation.edges_of if isinstance(x, Milling))
    conventional = any(operation.steps[-1].wall.conventional for operation in milled)
    passes = (
        _level_pass(reversed_path(path) if conventional else path, depth, "chamfer")
        for path, depth, _ in edges
    )
    return Toolpath(step, tuple(Site((pass_,), ()) for pass_ in passes))


def _level_pass(path: Path, depth: float, role: Role) -> Pass:
    return Pass(path, role, is_closed(path), heights=(-depth,) * (len(path) + 1))


def _near(shapes: shapely.STRtree, region: Region) -> BaseGeometry:
    if not region:
        return shapely.Polygon()
    box = shapely.box(*path_box(segment for loop in region for segment in loop))
    return shapely.union_all(shapes.geometries[shapes.query(box)])


def _too_narrow(step: Carving, at: complex, count: int) -> Notice:
    among = f" It is one of {count} such places." if count > _MOST_WARNINGS else ""
    message = (
        f"the stroke at {place(at)} is narrower than the tip of {step.tool.label}, so it is not "
        f"cut. Use a finer tip, or draw it wider.{among}"
    )
    return Notice("feature-not-cut", message, at)
