"""The JSON report is stored data: keys may be added, but never renamed or redefined."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from cam_round.errors import CamroundError, Notice
from cam_round.job.resolve import values_in_force
from cam_round.job.spec import Machine
from cam_round.report.kinds import has_walls
from cam_round.report.nest import nest_entry
from cam_round.report.setup import setup_entry
from cam_round.report.simulation import operation_entries, simulation_entry
from cam_round.report.values import Json as Json
from cam_round.report.values import number, point
from cam_round.version import VERSION

if TYPE_CHECKING:
    from cam_round.drawing.model import Drawing, EntityCount
    from cam_round.geometry.region import Face
    from cam_round.job.operations import Step
    from cam_round.job.settings import Settings
    from cam_round.job.tools import Tool
    from cam_round.result import PartResult
    from cam_round.verify.finished.leftover import Leftover

SCHEMA = 1


def report_bytes(parts: Iterable[Json]) -> bytes:
    """Return the whole report as ASCII JSON, given the entries of its parts."""
    report = {"schema": SCHEMA, "camround": VERSION, "parts": list(parts)}
    return (json.dumps(report, indent=2, allow_nan=False) + "\n").encode("ascii")


def part_report(result: PartResult, complete: bool = True) -> Json:
    """Return one part's entry. Unless `complete`, it omits costly figures that no summary shows."""
    drawing, leftover = result.drawing, result.leftover
    if result.error and result.programs:  # A wrong program's moves are kept only for the preview.
        result = replace(result, toolpaths=(), simulation=None)
    entry = {
        "input": str(result.path),
        "output": None,
        "outputs": [],
        "status": "failed" if result.error else "ok",
        "error": result.error and message_entry(result.error),
        "warnings": [message_entry(warning) for warning in result.warnings],
        "notes": [message_entry(note) for note in result.notes],
        "failed_gates": [],
        "pocket_area_mm2": None,
        "leftover_area_mm2": leftover and number(leftover.area),
        "settings": _settings(result.settings),
        "drawing": drawing and _drawing(drawing),
        "entities": _entities(getattr(drawing or result.error, "entities", ())),
        "pockets": [],
        "leftover_spots": [
            {"position_mm": point(spot.position), "area_mm2": number(spot.area)}
            for spot in result.spots
        ],
        "toolpath": leftover and _toolpath(result, leftover, complete),
        "operations": list(operation_entries(result, complete)),
        "simulation": result.simulation and simulation_entry(result.simulation, complete),
        "setup": setup_entry(result, complete),
    }
    if result.nest:
        entry["nest"] = nest_entry(result.nest)
    if result.programs:
        entry["verification"] = _verification(result)
    if drawing:
        from cam_round.geometry.region import region_area

        loops = (loop for pocket in drawing.faces for loop in pocket.loops)
        entry["pocket_area_mm2"] = region_area(loops)
        entry["pockets"] = _pockets(result, drawing) if complete else []
    return entry


def message_entry(message: CamroundError | Notice) -> Json:
    """Return an error, a warning or a note as the report holds it."""
    position = None if message.position is None else point(message.position)
    return {"code": message.code, "message": message.message, "position_mm": position}


def _verification(result: PartResult) -> Json:
    names, line = [str(program.path) for program in result.programs], result.faulty_line
    return {
        "programs": names,
        "passed": not result.error,
        "line": line
        and {
            "file": names[line.file],
            "number": line.number,
            "text": line.text,
            "is_nearest": line.is_nearest,
        },
    }


def _settings(settings: Settings) -> Json:
    """Return the values in force, with derived defaults filled in."""
    values = values_in_force(settings)
    if isinstance(settings.origin, tuple):  # the key is text in schema 1
        values["origin"] = ",".join(f"{value:.15g}" for value in settings.origin)
    return {
        key: list(value) if isinstance(value, tuple) else value for key, value in values.items()
    }


def _drawing(drawing: Drawing) -> Json:
    return {
        "units": drawing.units,
        "units_source": drawing.units_source,
        "box_mm": [number(edge) for edge in drawing.box],
        "origin_mm": point(drawing.origin),
        "pocket_count": len(drawing.faces),
        "island_count": sum(len(pocket.islands) for pocket in drawing.faces),
    }


def _entities(counts: Iterable[EntityCount]) -> Json:
    entities: Json = {"used": [], "skipped": []}
    for counted in counts:
        entry = {"type": counted.kind, "layer": counted.layer, "count": counted.count}
        if counted.skipped_because:
            entities["skipped"].append({**entry, "reason": counted.skipped_because})
        else:
            entities["used"].append(entry)
    return entities


def _pockets(result: PartResult, drawing: Drawing) -> list[Json]:
    from cam_round.geometry.path import path_box
    from cam_round.geometry.region import region_area

    faces: list[tuple[Face, float | None]] = [(face, None) for face in drawing.faces]
    if result.leftover:
        left_in = result.leftover.by_face
        faces = [
            (face, left_in[operation][index] if operation in left_in else None)
            for operation, features in result.features.items()
            if has_walls(operation)
            for index, face in enumerate(features.faces)
        ]
    pockets = []
    for pocket, uncut in faces:
        left, bottom, right, top = box = path_box(pocket.wall)
        pockets.append(
            {
                "position_mm": point(complex(left + right, bottom + top) / 2),
                "box_mm": [number(edge) for edge in box],
                "area_mm2": number(region_area(pocket.loops)),
                "island_count": len(pocket.islands),
                "leftover_area_mm2": number(uncut),
            }
        )
    return pockets


def _toolpath(result: PartResult, leftover: Leftover, complete: bool) -> Json:
    from cam_round.simulation.statistics import tightest_convex_radius, travel_of
    from cam_round.toolpath.model import milled

    travel = travel_of(result.toolpaths, (result.machine or Machine).rapid_feed)
    # A tool is listed by its first step along walls, if any, as no other has a turn radius.
    first_use: dict[Tool, Step] = {}
    for step in (toolpath.step for toolpath in result.toolpaths):
        if not has_walls(first_use.setdefault(step.tool, step).operation):
            first_use[step.tool] = step
    steps = first_use.values()
    removed = leftover.removed_by_tool if complete or len(result.steps) > 1 else {}
    return {
        "cut_length_mm": number(travel.cut),
        "rapid_length_mm": number(travel.rapid),
        "estimated_time_s": round(travel.seconds, 1),
        "tightest_convex_radius_mm": number(tightest_convex_radius(result.toolpaths)),
        "least_clearance_mm": number(result.least_clearance),
        "tools": [
            {
                "number": step.tool.number,
                "radius_mm": number(step.tool.radius),
                "turn_radius_mm": number(step.turn_radius),
                "corner_radius_mm": number(step.tool.radius + step.turn_radius),
                "removed_area_mm2": number(removed.get(step.tool)),
            }
            for step in steps
        ],
        "tight_spots": [
            {"position_mm": point(spot)}
            for toolpath in milled(result.toolpaths)
            for spot in toolpath.tight_spots
        ],
        "engagement": result.load
        and {
            "peak_degrees": round(float(result.load.peak), 2),
            "position_mm": point(result.load.position),
            "unrounded_peak_degrees": round(float(result.load.unrounded_peak), 2),
            "unrounded_position_mm": point(result.load.unrounded_position),
        },
    }
