"""This module reads the boundaries of a HATCH."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

from cam_round.readers.dxf import library
from cam_round.readers.dxf.coordinates import Axes, Vec3
from cam_round.readers.dxf.fields import BadEntityError, Fields
from cam_round.readers.dxf.library import DXFTag, boundary_paths
from cam_round.readers.dxf.shapes import (
    Polyline,
    Shape,
    circular_arc,
    elliptical_arc,
    planar_polyline,
)
from cam_round.readers.dxf.splines import from_control_points, from_fit_points

_TEXT_BOX = 8  # a boundary that only keeps the pattern clear of a label
_LAST_NUMBER_CODE = 99
_PATH_CODES = {*range(10, 14), *range(20, 24), 30, 40, 42, 50, 51, 72, 73, 74, *range(92, 98), 330}


def hatch_boundaries(fields: Fields) -> tuple[Shape, ...]:
    """Return the boundaries in block coordinates, or raise BadEntityError for damage."""
    plane = fields.plane() or Axes()
    to_block = Axes(plane.ux, plane.uy, plane.uz, plane.uz * fields.number(30, 0.0))
    try:
        return tuple(shape.placed(to_block) for shape in _shapes(fields))
    except (library.DXFError, ArithmeticError, AssertionError, LookupError, ValueError) as error:
        raise BadEntityError("has a boundary that cannot be read") from error


def _shapes(fields: Fields) -> Iterator[Shape]:
    rest = itertools.dropwhile(lambda tag: tag[0] != 92, fields.tags)
    tags = [
        DXFTag(code, fields.parse(value) if code <= _LAST_NUMBER_CODE else value)
        for code, value in itertools.takewhile(lambda tag: tag[0] in _PATH_CODES, rest)
    ]
    if not tags:
        return
    compiled = library.tag_compiler(iter([*tags, DXFTag(75, 0)]))  # it looks one tag ahead
    for path in boundary_paths.BoundaryPaths.load_tags(library.Tags(compiled)):
        if path.path_type_flags & _TEXT_BOX:
            continue
        if isinstance(path, boundary_paths.PolylinePath):
            points = [Vec3(x, y) for x, y, _ in path.vertices]
            yield planar_polyline(points, [bulge for *_, bulge in path.vertices], True, None)
        elif isinstance(path, boundary_paths.EdgePath):
            yield from map(_edge, path.edges)


def _edge(edge: object) -> Shape:
    """Return the shape of one edge. ezdxf has already reversed the clockwise arcs."""
    if isinstance(edge, boundary_paths.LineEdge):
        return Polyline((Vec3(*edge.start), Vec3(*edge.end)))
    if isinstance(edge, boundary_paths.ArcEdge):
        return circular_arc(Vec3(*edge.center), edge.radius, edge.start_angle, edge.end_angle, None)
    if isinstance(edge, boundary_paths.EllipseEdge):
        major = Vec3(*edge.major_axis)
        start, end = edge.start_param, edge.end_param
        if abs(abs(edge.end_angle - edge.start_angle) - 360) < 1e-6:
            start, end = 0.0, math.tau
        return elliptical_arc(
            Vec3(*edge.center), major, major.orthogonal() * edge.ratio, start, end
        )
    assert isinstance(edge, boundary_paths.SplineEdge)
    closed = bool(edge.periodic)
    if edge.control_points:
        points = [Vec3(*point) for point in edge.control_points]
        return from_control_points(points, edge.weights, edge.knot_values, edge.degree, closed)
    ends = Vec3(*edge.start_tangent or ()), Vec3(*edge.end_tangent or ())
    return from_fit_points([Vec3(*point) for point in edge.fit_points], *ends, closed)
