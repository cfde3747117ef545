"""This module packs what the page needs to play one part's program. assets/program.js reads it."""

from __future__ import annotations

import base64
import json
import zlib
from collections.abc import Iterator, Sequence
from typing import assert_never

import numpy as np
import shapely

from cam_round.gcode.comments import tool_kind_name
from cam_round.job.operations import (
    Carving,
    Chamfering,
    Drilling,
    Engraving,
    Facing,
    Finish,
    Rest,
    Rough,
    Step,
)
from cam_round.job.posts import POSTS
from cam_round.job.tools import Tool
from cam_round.preview.layers import ENGAGEMENT_BANDS, shapes_data
from cam_round.preview.picture import Playback
from cam_round.preview.stock_needed import outline_data, stock_of, stock_plan
from cam_round.preview.svg import segments_data
from cam_round.preview.uncut import UncutLayer, uncut_layers
from cam_round.preview.workholding import clamps_data, edge_data, solid_facts
from cam_round.report.values import Json
from cam_round.result import PartResult
from cam_round.simulation.run import Simulation
from cam_round.text import length_text, printable
from cam_round.verify.parse_gcode import program_lines

_PROFILE_SAMPLES = 33
_PROFILE_ERROR = 0.0005  # tool radii


def playback_of(result: PartResult) -> Playback | None:
    """Return the playback of a part, or None if the part has no program."""
    simulation, drawing = result.simulation, result.drawing
    if (result.error and not result.programs) or not simulation or not drawing:
        return None
    program, units = simulation.program, result.settings.units
    stock, uncut = stock_of(result, drawing, program), uncut_layers(result, drawing)
    left, bottom, right, top = stock.box
    centre = complex(left + right, bottom + top) / 2  # single precision needs small numbers
    outline, columns = outline_data(drawing, centre), _columns(simulation, centre)
    is_written = bool(program.line.any())
    files = [stored.data for stored in result.programs] or list(result.files.values())
    files += result.unwritten_programs
    facts = {
        "units": units,
        "centre": [centre.real, centre.imag],
        "size": [right - left, top - bottom],
        "thickness": stock.thickness,
        **solid_facts(result.setup, centre),
        "stockTop": result.machine.stock_top if result.machine else 0.0,
        "deepest": stock.deepest,
        "count": len(program.rapid),
        "columns": list(columns),
        "operations": [_step_facts(step, units) for step in simulation.steps],
        "texts": ["\n".join(program_lines(data)) for data in files if is_written],
        "bands": ENGAGEMENT_BANDS,
        "outline": outline,
        "marks": [mark for mark in _marks(result, simulation, uncut, centre) if mark["data"]],
    }
    text = json.dumps(facts, separators=(",", ":"), allow_nan=False).encode("ascii")
    text += b" " * (-len(text) % 4)  # a typed array must be aligned
    table = np.array(list(columns.values()), "<f4").tobytes()
    packed = zlib.compress(len(text).to_bytes(4, "little") + text + table, 4)
    file_of_step = np.zeros(len(simulation.steps), int)
    file_of_step[program.step] = program.file
    return Playback(
        base64.b64encode(packed).decode("ascii"),
        stock,
        stock_plan(stock, outline, units, result.setup, result.nest).inline("plan"),
        result.settings.work_offset != POSTS[result.settings.post].unwritten_offset,
        file_of_step.tolist(),
        [step.cutting.coolant for step in simulation.steps],
        [_pass_depth(step) for step in simulation.steps],
        [(layer.name, bool(layer.paths)) for layer in uncut],
        _faulty_move(result, simulation),
    )


def _faulty_move(result: PartResult, simulation: Simulation) -> int | None:
    """Return the move that a wrong program's faulty line makes, or the last one before it."""
    if not (line := result.faulty_line):
        return None
    program = simulation.program
    is_done = (program.file < line.file) | (program.file == line.file) & (
        program.line <= line.number
    )
    return max(int(is_done.sum()) - 1, 0)


def _pass_depth(step: Step) -> float | None:
    """Return the most that one pass or peck goes deeper, or None for a hole drilled in one go."""
    match step:
        case Rough() | Finish() | Rest() | Engraving() | Carving() | Chamfering():
            return min(step.deepest_pass, step.depth)
        case Facing():
            return min(step.deepest_pass, step.operation.allowance)
        case Drilling():
            return step.peck
        case _:
            assert_never(step)


def tool_profile(tool: Tool) -> list[list[float]]:
    """Return the outline of a tool's end as [radius, height] corners, from its axis outward."""
    # The samples crowd towards the lowest point, where a rounded end widens fastest.
    heights = tool.tip * np.linspace(0, 1, _PROFILE_SAMPLES) ** 2
    points = [(0.0, 0.0), *((tool.radius_at(height), height) for height in heights.tolist())]
    outline = shapely.LineString(points).simplify(_PROFILE_ERROR * tool.radius)
    return [list(corner) for corner in outline.coords]


def _columns(simulation: Simulation, centre: complex) -> Json:
    program = simulation.program
    start, end = program.plan.start - centre, program.plan.end - centre
    return {
        "x0": start.real,
        "y0": start.imag,
        "z0": program.start_z,
        "x1": end.real,
        "y1": end.imag,
        "z1": program.end_z,
        "heading": np.angle(program.plan.tangent),
        "length": program.plan.length,
        "sweep": program.plan.curvature * program.plan.length,
        "feed": np.where(program.rapid, 0, program.feed),
        "seconds": simulation.seconds,
        "engagement": simulation.engagement.by_move,
        "operation": program.step,
        "file": program.file,
        "line": program.line,
    } | ({"load": simulation.load.by_move} if simulation.load else {})


def _step_facts(step: Step, units: str) -> Json:
    tool = step.tool
    words = f"T{tool.number}, {length_text(2 * tool.radius, units)} {tool_kind_name(tool.kind)}"
    words += f", {tool.angle:g}°" if tool.angle else ""
    return {
        "name": printable(step.name or step.operation.cut),
        "number": tool.number,
        "tool": f"{words} ({printable(tool.name)})" if tool.name else words,
        "radius": tool.radius,
        "profile": tool_profile(tool),
        "rpm": step.cutting.rpm,
    }


def _marks(
    result: PartResult, simulation: Simulation, uncut: Sequence[UncutLayer], centre: complex
) -> Iterator[Json]:
    """Yield each kind of mark: its path data, and the place and size of what may be too small."""

    def mark(kind: str, data: str, places: Sequence[tuple[complex, float]] = ()) -> Json:
        near = ((at - centre, size) for at, size in places)
        rows = [[round(value, 3) for value in (at.real, at.imag, size)] for at, size in near]
        return {"kind": kind, "data": data, "places": rows}

    lines = (segment for layer in uncut for path in layer.paths for segment in path)
    yield mark("edge", edge_data(result.setup, centre))
    yield mark("clamp", clamps_data(result.setup, centre))
    yield mark("uncut", segments_data(lines, centre))
    for kind in ("part", "slug"):
        pieces = [piece for piece in simulation.loose_pieces if piece.kind == kind]
        data = shapes_data([piece.shape for piece in pieces], centre)
        yield mark(kind, data, [(piece.position, piece.area**0.5) for piece in pieces])
    data = shapes_data([spot.shape for spot in result.spots], centre)
    yield mark("leftover", data, [(spot.position, spot.area**0.5) for spot in result.spots])
    tabs = result.toolpaths[-1].tabs
    data = segments_data((segment for tab in tabs for segment in tab.outline), centre)
    yield mark("tab", data, [((tab.start + tab.end) / 2, tab.width) for tab in tabs])
