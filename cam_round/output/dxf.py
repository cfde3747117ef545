"""The toolpath as a drawing: exact lines and arcs in the plane, one layer for each kind."""

from __future__ import annotations

import io
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from cam_round.dxf_library import load_ezdxf
from cam_round.geometry.flatten import Floats
from cam_round.geometry.loop import Path
from cam_round.geometry.segment import Segment
from cam_round.job import Job
from cam_round.output.grid import MM_PER_UNIT
from cam_round.toolpath.model import Role

_SIGNATURE = "999\ncamround toolpath\n"
_UNIT_CODES = {"mm": 4, "in": 1}  # of $INSUNITS
_COLOURS = {"POCKET": 8, "LEFTOVER": 1, "TOOLPATH": 5, "CLEARING": 4, "REST": 3, "TIGHT": 6}
_LAYERS = {"wall": "TOOLPATH", "outline": "TOOLPATH", "clearing": "CLEARING", "rest": "REST"}

Polyline = tuple[str, Floats, bool]  # the layer, rows of x, y and bulge, and whether it is closed


def write_dxf(job: Job) -> bytes:
    ezdxf = load_ezdxf()
    # Without this option, every file would hold the time and two random identifiers.
    fixed = ezdxf.options.write_fixed_meta_data_for_testing
    ezdxf.options.write_fixed_meta_data_for_testing = True
    try:
        document = ezdxf.new("R2000", units=_UNIT_CODES[job.settings.units])
        for polyline in _polylines(job):
            _add(document, *polyline)
        stream = io.StringIO()
        document.write(stream)
    finally:
        ezdxf.options.write_fixed_meta_data_for_testing = fixed
    return (_SIGNATURE + stream.getvalue()).encode("ascii")


def layer_for(role: Role, tool_number: int, first_tool: int) -> str:
    """A finer tool's layers end in its number, as in REST_T2."""
    layer = _LAYERS.get(role, "TIGHT")
    return layer if tool_number == first_tool else f"{layer}_T{tool_number}"


def _polylines(job: Job) -> Iterator[Polyline]:
    unit = MM_PER_UNIT[job.settings.units]
    for operation in job.operations:
        for each in operation.passes:
            layer = layer_for(each.role, operation.tool.number, job.settings.tool_number)
            yield layer, _vertices(each.path, each.closed, unit), each.closed
    for pocket in job.drawing.pockets:
        for loop in pocket.loops:
            yield "POCKET", _vertices(loop, True, unit), True
    shapes = np.array([spot.shape for spot in job.leftover.spots], object)
    for ring in shapely.get_rings(shapely.get_parts(shapes)):
        points = shapely.get_coordinates(ring)[:-1] / unit
        yield "LEFTOVER", np.column_stack([points, np.zeros(len(points))]), True


def _vertices(path: Path, closed: bool, unit: float) -> Floats:
    if unit != 1:  # a bulge is worked out from the ends as they are stored
        path = tuple(
            Segment(start / unit, end / unit, tangent, curvature * unit, length / unit)
            for start, end, tangent, curvature, length in path
        )
    rows = [(s.start.real, s.start.imag, s.bulge) for s in path if s.start != s.end]
    if not closed or not rows:
        rows.append((path[-1].end.real, path[-1].end.imag, 0.0))
    return np.array(rows) + 0.0


def _add(document: Any, layer: str, vertices: Floats, closed: bool) -> None:
    if layer not in document.layers:
        document.layers.add(layer, color=_COLOURS[layer.partition("_")[0]])
    space, attributes = document.modelspace(), {"layer": layer}
    if len(vertices) == 1:  # a hole of the tool's own size
        space.add_point(vertices[0, :2].tolist(), dxfattribs=attributes)
        return
    # Given to add_lwpolyline, the vertices would be appended one by one, in quadratic time.
    rows = np.zeros((len(vertices), 5))
    rows[:, [0, 1, 4]] = vertices
    space.add_lwpolyline([], close=closed, dxfattribs=attributes).lwpoints.extend(rows)
