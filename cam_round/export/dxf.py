"""The DXF output holds the passes as exact lines and arcs, with a layer for each kind of pass."""

from __future__ import annotations

import io
import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.geometry.arrays import path_points
from cam_round.geometry.path import Path, Vertex
from cam_round.geometry.region import Face
from cam_round.geometry.segment import Segment
from cam_round.job.labels import inert, need_labels
from cam_round.job.tools import Tool
from cam_round.readers.dxf.loading import load_ezdxf
from cam_round.toolpath.model import Pass, Role, Toolpath
from cam_round.units import MM_PER_UNIT

_SIGNATURE = "999\ncamround toolpath\n"
_UNIT_CODES = {"mm": 4, "in": 1}  # of $INSUNITS
_COLOURS = {"POCKET": 8, "LEFTOVER": 1, "TOOLPATH": 5, "CLEARING": 4, "REST": 3, "TIGHT": 6}
_COLOURS |= {"RELIEF": 30, "DRILL": 40, "ENGRAVE": 200, "VCARVE": 140, "CHAMFER": 50}
_COLOURS |= {"FACING": 8}
_LAYERS: dict[Role, str] = {
    "wall": "TOOLPATH",
    "outline": "TOOLPATH",
    "clearing": "CLEARING",
    "rest": "REST",
    "tight": "TIGHT",
    "relief": "RELIEF",
    "drill": "DRILL",
    "engrave": "ENGRAVE",
    "face": "FACING",
    "carve": "VCARVE",
    "chamfer": "CHAMFER",
}
_LONGEST_NAME = 60  # of a step's name within a layer's name, well inside the format's 255

_ENTITIES = "  2\nENTITIES\n"
_CHORD_ERROR = 2e-4  # mm, of a pass that has heights
_LEFTOVER_DECIMALS = 6  # its outlines are polygons that only show where material stays


class _LayerPath(NamedTuple):
    layer: str
    vertices: Sequence[Vertex]
    closed: bool = True
    in_space: bool = False  # The third number of each vertex is then its Z, and not a bulge.


def write_dxf(
    toolpaths: Sequence[Toolpath],
    faces: Sequence[Face],
    leftover: Sequence[BaseGeometry],
    first_tool: Tool,
    units: str,
) -> bytes:
    """Return an R2000 file of the passes, the faces and the leftover, the same on every run.

    ezdxf writes the document. The polylines are inserted as text, which is several times quicker.
    """
    ezdxf, unit = load_ezdxf(), MM_PER_UNIT[units]
    polylines = [*_passes(toolpaths, first_tool, unit), *_outlines(faces, leftover, unit)]
    # Without this option, every file would hold the time and two random identifiers.
    fixed = ezdxf.options.write_fixed_meta_data_for_testing
    ezdxf.options.write_fixed_meta_data_for_testing = True
    try:
        document = ezdxf.new("R2000", units=_UNIT_CODES[units])
        for layer in dict.fromkeys(polyline.layer for polyline in polylines):
            document.layers.add(layer, color=_COLOURS[layer.partition("_")[0]])
        owner = document.modelspace().block_record_handle
        entities = [
            _polyline_in_space(polyline, document.entitydb.next_handle, owner)
            if polyline.in_space
            else _entity(polyline, document.entitydb.next_handle(), owner)
            for polyline in polylines
        ]
        stream = io.StringIO()
        document.write(stream)
    finally:
        ezdxf.options.write_fixed_meta_data_for_testing = fixed
    head, marker, tail = stream.getvalue().partition(_ENTITIES)
    return "".join([_SIGNATURE, head, marker, *entities, tail]).encode("ascii")


def pass_layers(toolpaths: Sequence[Toolpath], first_tool: Tool) -> list[dict[Role, str]]:
    """Return each toolpath's layer name for each role, as in REST_T2 or TOOLPATH_03_T1_OUTLINE."""
    steps = [toolpath.step for toolpath in toolpaths]
    endings = ["" if step.tool == first_tool else f"_T{step.tool.number}" for step in steps]
    if need_labels(steps):
        names = ["_".join(re.findall(r"[A-Z0-9]+", inert(step.name).upper())) for step in steps]
        endings = [
            f"_{number:02}_T{step.tool.number}_{name[:_LONGEST_NAME]}".rstrip("_")
            for number, (step, name) in enumerate(zip(steps, names, strict=True), 1)
        ]
    return [{role: layer + ending for role, layer in _LAYERS.items()} for ending in endings]


def _passes(toolpaths: Sequence[Toolpath], first_tool: Tool, unit: float) -> Iterator[_LayerPath]:
    for toolpath, layers in zip(toolpaths, pass_layers(toolpaths, first_tool), strict=True):
        for planned in toolpath.passes:
            layer = layers[planned.role]
            if planned.heights:
                yield _LayerPath(layer, _points_in_space(planned, unit), False, in_space=True)
            else:
                vertices = _vertices(planned.path, planned.closed, unit)
                yield _LayerPath(layer, vertices, planned.closed)


def _points_in_space(planned: Pass, unit: float) -> list[Vertex]:
    """Return the path of a V-bit's tip as chords, since the format has no arc that slopes."""
    rows = [(planned.path[0].start, planned.heights[0])]
    for segment, (top, bottom) in zip(
        planned.path, itertools.pairwise(planned.heights), strict=True
    ):
        points = path_points((segment,), _CHORD_ERROR).tolist()
        rows += zip(points[1:], np.linspace(top, bottom, len(points)).tolist()[1:], strict=True)
    return [(point.real / unit, point.imag / unit, z / unit) for point, z in rows]


def _polyline_in_space(polyline: _LayerPath, next_handle: Callable[[], str], owner: str) -> str:
    def head(kind: str) -> str:
        common = f"  5\n{next_handle()}\n330\n{owner}\n100\nAcDbEntity\n  8\n{polyline.layer}\n"
        return f"  0\n{kind}\n{common}"

    parts = [
        f"{head('POLYLINE')}100\nAcDb3dPolyline\n 66\n1\n 10\n0.0\n 20\n0.0\n 30\n0.0\n 70\n8\n"
    ]
    for x, y, z in polyline.vertices:
        place = f" 10\n{x}\n 20\n{y}\n 30\n{z}\n 70\n32\n"
        parts.append(f"{head('VERTEX')}100\nAcDbVertex\n100\nAcDb3dPolylineVertex\n{place}")
    return "".join([*parts, head("SEQEND")])


def _outlines(
    faces: Sequence[Face], leftover: Sequence[BaseGeometry], unit: float
) -> Iterator[_LayerPath]:
    for face in faces:
        for loop in face.loops:
            yield _LayerPath("POCKET", _vertices(loop, True, unit))
    shapes = np.array(leftover, object)
    rings = shapely.get_rings(shapely.get_parts(shapes))
    xs, ys = (shapely.get_coordinates(rings) / unit).round(_LEFTOVER_DECIMALS).T.tolist()
    vertices = zip(xs, ys, itertools.repeat(0.0))
    for count in shapely.get_num_coordinates(rings).tolist():
        yield _LayerPath("LEFTOVER", list(itertools.islice(vertices, count))[:-1])


def _vertices(path: Path, closed: bool, unit: float) -> list[Vertex]:
    if unit != 1:  # a bulge is worked out from the ends as they are stored
        path = tuple(
            Segment(start / unit, end / unit, tangent, curvature * unit, length / unit)
            for start, end, tangent, curvature, length in path
        )
    rows = [
        (segment.start.real, segment.start.imag, segment.bulge)
        for segment in path
        if segment.start != segment.end
    ]
    if len(rows) < 2 and (closed or not rows):
        return [(path[0].start.real, path[0].start.imag, 0.0)]
    if not closed:
        rows.append((path[-1].end.real, path[-1].end.imag, 0.0))
    return rows


def _entity(polyline: _LayerPath, handle: str, owner: str) -> str:
    layer, vertices, closed, _ = polyline
    common = f"  5\n{handle}\n330\n{owner}\n100\nAcDbEntity\n  8\n{layer}\n"
    points = "".join(
        [
            f" 10\n{x}\n 20\n{y}\n 42\n{bulge}\n" if bulge else f" 10\n{x}\n 20\n{y}\n"
            for x, y, bulge in vertices
        ]
    )
    if len(vertices) == 1:  # a drilled hole, or one of the tool's own size
        return f"  0\nPOINT\n{common}100\nAcDbPoint\n{points} 30\n0.0\n"
    shape = f"100\nAcDbPolyline\n 90\n{len(vertices)}\n 70\n{closed:d}\n"
    return f"  0\nLWPOLYLINE\n{common}{shape}{points}"
