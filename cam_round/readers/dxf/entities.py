"""This module reads the geometry of each kind of DXF entity."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cam_round.drawing.entity_log import Reason
from cam_round.readers.dxf.coordinates import Axes, Vec3
from cam_round.readers.dxf.fields import BadEntityError, Fields
from cam_round.readers.dxf.shapes import (
    Polyline,
    Shape,
    circular_arc,
    elliptical_arc,
    planar_polyline,
)
from cam_round.readers.dxf.splines import from_control_points, from_fit_points

_CLOSED, _THREE_D, _MESH = 1, 8, 16 | 64  # POLYLINE flags
_SPLINE_FRAME = 16  # a VERTEX that steers a fitted polyline and is not on it
_PERIODIC = 2  # SPLINE flag
_ONE_POINT = ("ARC", "CIRCLE", "ELLIPSE", "LINE", "POINT")  # under group code 10
_SWEEP_CODES = {"ARC": (50, 51), "ELLIPSE": (41, 42)}

_HIDDEN_ATTRIBUTE, _CONSTANT_ATTRIBUTE = 1, 2  # ATTRIB and ATTDEF flags
TEXT_KINDS = ("TEXT", "MTEXT", "ATTRIB", "ATTDEF")  # those that --font cuts
_NEVER_CUT = ("ACAD_TABLE", "VIEWPORT", "WIPEOUT", "LIGHT", "SUN")

_NOT_OUTLINES = {
    kind: reason
    for reason, kinds in {
        Reason.TEXT: "TEXT MTEXT RTEXT ATTDEF ATTRIB ARCALIGNEDTEXT ACAD_TABLE",
        Reason.DIMENSION: "DIMENSION ARC_DIMENSION LARGE_RADIAL_DIMENSION LEADER MLEADER "
        "MULTILEADER TOLERANCE",
        Reason.CONSTRUCTION: "XLINE RAY",
        Reason.PICTURE: "VIEWPORT IMAGE WIPEOUT OLEFRAME OLE2FRAME PDFUNDERLAY DWFUNDERLAY "
        "DGNUNDERLAY LIGHT SUN",
    }.items()
    for kind in kinds.split()
}


@dataclass(frozen=True)
class Insert:
    """This is a block reference, or a grid of them."""

    block: str
    matrix: Axes  # from the block's base point
    columns: int
    rows: int
    column_step: Vec3
    row_step: Vec3

    def matrices(self, base: Vec3) -> Iterator[Axes]:
        """Yield the transformation of each copy, given the block's base point."""
        first = Axes(origin=-base) @ self.matrix
        for column in range(self.columns):
            for row in range(self.rows):
                yield first @ Axes(origin=self.column_step * column + self.row_step * row)


Content = tuple[Shape, ...] | Insert | Reason | BadEntityError


class Anchor(NamedTuple):
    """This says where an entity shows that gives no path, if its place is known."""

    reason: Reason
    position: Vec3 | None = None
    height: float = 0.0  # of letters
    text: tuple[str, Fields] | None = None  # the kind and the record of text that can be cut
    matrix: Axes | None = None  # from the record's block, if it is in one

    def placed(self, matrix: Axes) -> Anchor:
        """Return the anchor transformed by a matrix."""
        position = None if self.position is None else matrix.transform(self.position)
        whole = matrix if self.matrix is None else self.matrix @ matrix
        return Anchor(self.reason, position, self.height * matrix.uy.magnitude, self.text, whole)


class Entity(NamedTuple):
    """This is one entity of a block or a space, in the coordinates of that block or space."""

    kind: str
    layer: str
    content: Content
    is_dashed: bool
    anchor: Anchor | None = None


def read_content(kind: str, fields: Fields, vertices: Sequence[Fields], block: str) -> Content:
    """Return an entity's shapes, or the block reference that it is.

    If it is neither, return the reason for skipping it or the error that describes its damage.
    """
    if kind in _NOT_OUTLINES:
        return _NOT_OUTLINES[kind]
    try:
        if fields.integer(60):
            return Reason.INVISIBLE
        if kind in _ONE_POINT and [code for code, _ in fields.tags].count(10) > 1:
            raise BadEntityError("has run together with the entity after it")
        if kind in _SWEEP_CODES and _has_no_sweep(fields, *_SWEEP_CODES[kind]):
            return Reason.NO_SWEEP
        if kind in _SHAPES:
            return (_SHAPES[kind](fields),)
        if kind == "POLYLINE" and not fields.integer(70) & _MESH:
            return (_polyline(fields, vertices),)
        if kind == "INSERT":
            return _insert(fields, block)
        if kind == "HATCH":
            from cam_round.readers.dxf.hatches import hatch_boundaries  # This loads ezdxf.

            return hatch_boundaries(fields)
    except BadEntityError as error:
        return error.with_traceback(None)
    return Reason.UNSUPPORTED


def read_anchor(kind: str, fields: Fields, content: Content) -> Anchor | None:
    """Return the anchor of visible text, a picture, a point or an entity that cannot be read."""
    if kind == "POINT" and isinstance(content, tuple):
        return Anchor(Reason.POINT, content[0].outline_points()[0])
    if content is Reason.UNSUPPORTED:
        return Anchor(Reason.UNSUPPORTED)
    reason = _NOT_OUTLINES.get(kind)
    if not reason or reason not in (Reason.TEXT, Reason.PICTURE) or kind in _NEVER_CUT:
        return None
    fields.repairs = set()  # Faults in these numbers matter only if the text comes to be cut.
    text = (kind, fields) if kind in TEXT_KINDS else None
    try:
        if fields.integer(60) or (reason is Reason.TEXT and not _shows_letters(kind, fields)):
            return None
        position = fields.point(10)
        if kind in ("TEXT", "ATTRIB", "ATTDEF") and (plane := fields.plane()):
            position = plane.transform_direction(position)
        return Anchor(reason, position, abs(fields.number(40, 0.0)), text)
    except BadEntityError:
        return Anchor(reason, text=text)


def _shows_letters(kind: str, fields: Fields) -> bool:
    """Return whether text shows. An ATTDEF is only the template of an ATTRIB, unless constant."""
    flags = fields.integer(70) if kind in ("ATTRIB", "ATTDEF") else 0
    if flags & _HIDDEN_ATTRIBUTE or (kind == "ATTDEF" and not flags & _CONSTANT_ATTRIBUTE):
        return False
    codes = (1, 3) if kind == "MTEXT" else (1,)
    return any(str(value).strip() for code, value in fields.tags if code in codes)


def _has_no_sweep(fields: Fields, start: int, end: int) -> bool:
    """Return whether an arc starts and ends at the same angle.

    An arc that has no size either does not count, since it is just an entity of zero length.
    """
    has_size = bool(fields.number(40, 0.0))
    return has_size and end in fields.last and fields.number(start, 0.0) == fields.number(end)


def _circle(fields: Fields) -> Shape:
    return circular_arc(fields.point(10), abs(fields.number(40)), 0, 360, fields.plane())


def _arc(fields: Fields) -> Shape:
    angles = fields.number(50, 0.0), fields.number(51, 360.0)
    return circular_arc(fields.point(10), abs(fields.number(40)), *angles, fields.plane())


def _ellipse(fields: Fields) -> Shape:
    major = fields.point(11)
    minor = fields.normal().cross(major) * fields.number(40)
    ends = fields.number(41, 0.0), fields.number(42, math.tau)
    return elliptical_arc(fields.point(10), major, minor, *ends)


def _spline(fields: Fields) -> Shape:
    closed = bool(fields.integer(70) & (_CLOSED | _PERIODIC))
    if 10 not in fields.last:
        return from_fit_points(fields.points(11), fields.vector(12), fields.vector(13), closed)
    weights, knots = fields.numbers(41), fields.numbers(40)
    return from_control_points(fields.points(10), weights, knots, fields.integer(71), closed)


def _light_polyline(fields: Fields) -> Shape:
    xs, ys, height = fields.numbers(10), fields.numbers(20), fields.number(38, 0.0)
    if len(xs) != len(ys):
        raise BadEntityError("has a vertex that lacks a coordinate")
    if len(xs) < fields.integer(90):
        fields.repairs.add("a polyline with fewer vertices than it declares")
    bulges, vertex = [0.0] * len(xs), -1
    for code, value in fields.tags if 42 in fields.last else ():
        if code == 10:
            vertex += 1
        elif code == 42 and vertex >= 0:
            bulges[vertex] = fields.parse(value)
    points = [Vec3(x, y, height) for x, y in zip(xs, ys, strict=True)]
    return planar_polyline(points, bulges, bool(fields.integer(70) & _CLOSED), fields.plane())


def _polyline(fields: Fields, vertices: Sequence[Fields]) -> Shape:
    flags = fields.integer(70)
    vertices = [vertex for vertex in vertices if not vertex.integer(70) & _SPLINE_FRAME]
    points = [vertex.point(10) for vertex in vertices]
    if flags & _THREE_D:
        return planar_polyline(points, [], bool(flags & _CLOSED), None)
    height = fields.number(30, 0.0) or (points[0].z if points else 0.0)
    points = [Vec3(point.x, point.y, height) for point in points]
    bulges = [vertex.number(42, 0.0) for vertex in vertices]
    return planar_polyline(points, bulges, bool(flags & _CLOSED), fields.plane())


def _insert(fields: Fields, block: str) -> Insert:
    x_scale, y_scale = fields.number(41, 1.0), fields.number(42, 1.0)
    if not x_scale or not y_scale:
        raise BadEntityError("has a scale of 0")
    plane = fields.plane() or Axes()
    quadrant, rest = divmod(fields.number(50, 0.0), 90)
    x = Vec3.from_degrees(rest)
    for _ in range(int(quadrant) % 4):  # exact at right angles
        x = x.orthogonal()
    x, y = plane.transform_direction(x), plane.transform_direction(x.orthogonal())
    z = plane.uz * fields.number(43, 1.0)
    matrix = Axes(x * x_scale, y * y_scale, z, plane.transform_direction(fields.vector(10)))
    across, up = fields.number(44, 0.0), fields.number(45, 0.0)
    columns = max(fields.integer(70), 1) if across else 1
    rows = max(fields.integer(71), 1) if up else 1
    return Insert(block, matrix, columns, rows, x * across, y * up)


_SHAPES: dict[str, Callable[[Fields], Shape]] = {
    "POINT": lambda fields: Polyline((fields.point(10),)),
    "LINE": lambda fields: Polyline((fields.point(10), fields.point(11))),
    "CIRCLE": _circle,
    "ARC": _arc,
    "ELLIPSE": _ellipse,
    "SPLINE": _spline,
    "LWPOLYLINE": _light_polyline,
}
