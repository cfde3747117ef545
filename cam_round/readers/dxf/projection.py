"""This module turns shapes into chains of exact segments in the XY plane, in millimetres."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import pairwise

import numpy as np

from cam_round.drawing.entity_log import EntityLog, Reason
from cam_round.drawing.layers import LayerChoice, Mark, RawDrawing
from cam_round.drawing.limits import COINCIDENT, MAX_COORDINATE, check_segment_count
from cam_round.drawing.model import DrawingError, DrawnPath, Layer
from cam_round.drawing.units import Units, choose_units, units_under_width
from cam_round.errors import place
from cam_round.geometry.path import Path
from cam_round.geometry.segment import Segment, cross
from cam_round.geometry.tolerances import DRAWING_SHARE
from cam_round.job.read_options import ReadOptions
from cam_round.readers.bezier import curve_segments
from cam_round.readers.dxf.blocks import Contents
from cam_round.readers.dxf.coordinates import Vec3
from cam_round.readers.dxf.document import CURVE_KINDS, Document
from cam_round.readers.dxf.entities import TEXT_KINDS
from cam_round.readers.dxf.shapes import Curve, Polyline, Shape, elliptical_arc

_SAME_SCALE = 1e-9  # scales that differ by less than this share keep a circle a circle
_GREATEST_BULGE = 1e9  # all but a few nanoradians of a full turn


def project(
    contents: Contents,
    log: EntityLog,
    document: Document,
    choice: LayerChoice,
    options: ReadOptions,
    units: Units | None,
) -> RawDrawing:
    """Return the entities as seen from above. The units are chosen here unless they are given."""
    entities = list(contents.expanded())
    outlines = [shape.outline_points() for entity in entities for shape in entity.shapes]
    lettering = None
    if options.font:  # The fonts' code is imported only for a job that needs it.
        from cam_round.readers.dxf.lettering import DxfLettering

        lettering = DxfLettering(contents, document, choice, options.font)
    if options.dpi:
        log.warn(
            "option-ignored",
            "--dpi does nothing here, because a DXF file has no pixels. To change its size, give "
            "--drawing-units, --scale or --width.",
        )
    if not units and options.width:
        units = units_under_width(document.units, options.drawing_units)
    if not units:
        flat = [[complex(point.x, point.y) for point in outline] for outline in outlines if outline]
        flat += lettering.outlines() if lettering else ()
        units = choose_units(document.units, options.drawing_units, flat, log)
        del flat  # a large drawing needs the memory
    resized_by = options.scale or 1.0
    scale, tolerance = units.scale * resized_by, options.tolerance
    paths: list[DrawnPath] = []
    drawn_points: dict[int, complex] = {}
    specks: dict[int, complex] = {}
    tilted: dict[int, Vec3] = {}
    raised: dict[int, Vec3] = {}
    count, remaining = 0, iter(outlines)
    for kind, layer, shapes, is_dashed in entities:
        source, before = log.enter(kind, layer, is_dashed), len(paths)
        for shape, points in zip(shapes, remaining, strict=False):
            _check_range(points, scale, kind, layer)
            heights = [point.z * scale for point in points] or [0.0]
            if max(heights) - min(heights) > tolerance and not _is_sloping_lines(shape):
                tilted[source] = points[0] * scale
                continue
            if kind == "POINT":
                drawn_points[source] = complex(points[0].x, points[0].y) * scale
            elif path := _path(shape, scale, tolerance * DRAWING_SHARE):
                paths.append(DrawnPath(path, (source,)))
                check_segment_count(count := count + len(path))
            else:
                if points and kind != "HATCH":
                    specks[source] = complex(points[0].x, points[0].y) * scale
                continue
            if max(map(abs, heights)) > tolerance:
                raised[source] = max(points, key=lambda point: abs(point.z)) * scale
        if len(paths) == before:
            log.skip([source], Reason.TILTED if source in tilted else Reason.ZERO_LENGTH)
    _warn_off_plane(tilted, "is not parallel to the XY plane and was skipped", log)
    _warn_off_plane(raised, "lies off the XY plane and was read as seen from above", log)
    if lettering:
        paths += lettering.paths(scale, options, log)
    layers = _layers(document, log, lettering.count_not_taken() if lettering else Counter())
    marks = _marks(contents, scale, lettering.layers if lettering else ())
    return RawDrawing(
        layers, document.hidden, paths, drawn_points, units, log, specks, marks, resized_by
    )


def _marks(contents: Contents, scale: float, lettered: Collection[str]) -> list[Mark]:
    """Return what shows but gives no path. The text on the `lettered` layers is cut."""

    def in_plan(point: Vec3 | None) -> complex | None:
        if point is None or not point.magnitude * scale < MAX_COORDINATE:
            return None
        return complex(point.x, point.y) * scale

    return [
        Mark(reason, layer, in_plan(position), height * scale)
        for (_, layer), anchors in contents.anchors.items()
        for reason, position, height, text, _ in anchors
        if not (text and layer in lettered)
    ]


def _layers(document: Document, log: EntityLog, texts: Counter[str]) -> tuple[Layer, ...]:
    """List the layers from the log's counts, so that damage on an unchosen one is harmless.

    `texts` counts the texts that could be cut and are not among the log's numbered entities.
    """
    curves, points = texts.copy(), Counter[str]()
    curves.update(
        layer for kind, layer in zip(log.kinds, log.layers, strict=True) if kind in TEXT_KINDS
    )
    for row in log.counts():
        if row.kind in (*CURVE_KINDS, "HATCH", "POINT") and row.skipped_because != Reason.PAPER:
            (points if row.kind == "POINT" else curves)[row.layer] += row.count
    return tuple(
        Layer(name, name.casefold() in document.hidden, curves[name], points[name])
        for name in sorted(curves + points)
    )


def _is_sloping_lines(shape: Shape) -> bool:
    """Return whether a shape is made of straight lines, of which one is more level than upright.

    A line that was snapped to a point at the wrong Z is still a side of its outline.
    """
    if isinstance(shape, Curve) or shape.bulges or shape.axes[0].z or shape.axes[1].z:
        return False
    return any(
        abs(start.x - end.x) + abs(start.y - end.y) > abs(start.z - end.z)
        for start, end in pairwise(shape.points)
    )


def _check_range(points: Sequence[Vec3], scale: float, kind: str, layer: str) -> None:
    for point in points:
        if not point.magnitude * scale < MAX_COORDINATE:
            raise DrawingError(
                "out-of-range",
                f"{kind} on layer {layer!r} reaches ({point.x:.6g}, {point.y:.6g}), past the limit "
                f"of {MAX_COORDINATE:g} mm from the origin. Delete it or move the drawing.",
            )


def _warn_off_plane(entities: dict[int, Vec3], what: str, log: EntityLog) -> None:
    if entities:
        first = next(iter(entities.values()))
        position = complex(first.x, first.y)
        log.warn(
            "off-plane",
            f"geometry on {log.layers_of(entities)} {what} (entities: {len(entities):,}, one at "
            f"{place(position)} and Z {first.z:.6g}). Flatten the drawing in your CAD program.",
            position,
        )


def _path(shape: Shape, scale: float, tolerance: float) -> Path:
    if isinstance(shape, Curve):
        segments = _curve(shape, scale, tolerance)
    else:
        segments = _polyline(shape, scale, tolerance)
    return tuple(segment for segment in segments if segment.length > COINCIDENT / 2)


def _curve(curve: Curve, scale: float, tolerance: float) -> list[Segment]:
    return curve_segments(curve.spans[:, :, [0, 1, 3]] * np.array([scale, scale, 1]), tolerance)


def _polyline(shape: Polyline, scale: float, tolerance: float) -> list[Segment]:
    points = _without_repeats([complex(point.x * scale, point.y * scale) for point in shape.points])
    if not shape.bulges:
        return list(map(Segment.line, points, points[1:]))
    x, y = (complex(axis.x, axis.y) for axis in shape.axes)
    side = math.copysign(1, cross(x, y))
    is_uniform = abs(y - side * 1j * x) <= _SAME_SCALE * abs(x)
    segments: list[Segment] = []
    for start, end, bulge in zip(points, points[1:], shape.bulges, strict=False):
        bulge = min(max(bulge, -_GREATEST_BULGE), _GREATEST_BULGE)
        if abs(bulge * (end - start)) < COINCIDENT / 1e3 or not cross(x, y):
            segments.append(Segment.line(start, end))
        elif is_uniform:
            segments += Segment.from_bulge(start, end, side * bulge).split(math.pi)
        else:
            segments += _curve(_stretched_arc(start, end, bulge, x, y), 1.0, tolerance)
    return segments


def _without_repeats(points: list[complex]) -> list[complex]:
    """Move each vertex that all but repeats the one before onto it, so that no gap opens."""
    for index in range(1, len(points)):
        if abs(points[index] - points[index - 1]) <= COINCIDENT / 2:
            points[index] = points[index - 1]
    return points


def _stretched_arc(start: complex, end: complex, bulge: float, x: complex, y: complex) -> Curve:
    """Return the elliptical arc that an arc becomes when its block's axes become `x` and `y`."""
    chord = end - start
    arc = Segment.from_bulge(0j, complex(cross(chord, y), cross(x, chord)) / cross(x, y), bulge)
    radial = -arc.centre
    centre, major, minor = (
        Vec3(x.real, x.imag) * vector.real + Vec3(y.real, y.imag) * vector.imag
        for vector in (arc.centre, radial, radial * math.copysign(1, bulge) * 1j)
    )
    return elliptical_arc(centre + Vec3(start.real, start.imag), major, minor, 0, abs(arc.sweep))
