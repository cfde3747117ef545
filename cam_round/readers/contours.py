"""Contours are the curves of SVG paths and glyphs, before their place and size are known."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from cam_round.drawing.limits import COINCIDENT, MAX_COORDINATE
from cam_round.drawing.model import DrawingError
from cam_round.geometry.path import Path
from cam_round.geometry.segment import Segment, cross
from cam_round.geometry.tidy import unbroken
from cam_round.readers.bezier import curve_segments

_ROUND = 1e-5  # mm: an ellipse whose axes differ by less is a circle


class Affine(NamedTuple):
    """This is a transformation of the plane, given by where it takes the axes and the origin."""

    x: complex = 1 + 0j
    y: complex = 1j
    origin: complex = 0j

    def vector(self, vector: complex) -> complex:
        """Return a transformed direction."""
        return self.x * vector.real + self.y * vector.imag

    def point(self, point: complex) -> complex:
        """Return a transformed point."""
        return self.origin + self.vector(point)

    def after(self, first: Affine) -> Affine:
        """Return the transformation that applies `first` and then this one."""
        return Affine(self.vector(first.x), self.vector(first.y), self.point(first.origin))

    @property
    def magnification(self) -> float:
        """Return the factor by which lengths grow, on average over all directions."""
        return math.sqrt(abs(cross(self.x, self.y)))


class EllipseArc(NamedTuple):
    """This arc is centre + u cos t + v sin t, for t from 0 to `sweep`, where u leads to `start`."""

    start: complex
    end: complex
    centre: complex
    v: complex
    sweep: float  # radians, above 0


Span = EllipseArc | tuple[complex, ...]  # The tuple holds a line's ends or a cubic's four points.


class Contour(NamedTuple):
    """A contour is a chain of spans. A closed one ends exactly where it starts."""

    spans: tuple[Span, ...]

    def placed(self, matrix: Affine) -> Contour:
        """Return the contour transformed by a matrix."""
        point = matrix.point
        return Contour(
            tuple(
                EllipseArc(
                    point(span.start),
                    point(span.end),
                    point(span.centre),
                    matrix.vector(span.v),
                    span.sweep,
                )
                if isinstance(span, EllipseArc)
                else tuple(map(point, span))
                for span in self.spans
            )
        )

    def control_points(self) -> Iterator[complex]:
        """Yield points that bound the contour roughly."""
        for span in self.spans:
            if isinstance(span, EllipseArc):
                yield from (span.start, span.end, _on_arc(span, span.sweep / 2))
            else:
                yield from span


class Pen:
    """A pen draws contours, one span after another."""

    def __init__(self) -> None:
        self.at = self._start = 0j
        self._spans: list[Span] = []
        self._contours: list[Contour] = []

    def move_to(self, point: complex) -> None:
        """End any contour, and start another."""
        if self._spans:
            self._contours.append(Contour(tuple(self._spans)))
        self.at = self._start = point
        self._spans = []

    def line_to(self, point: complex) -> None:
        """Draw a line."""
        self._add((self.at, point), point)

    def cubic_to(self, first: complex, second: complex, point: complex) -> None:
        """Draw a cubic Bezier curve with two handles."""
        self._add((self.at, first, second, point), point)

    def quadratic_to(self, handle: complex, point: complex) -> None:
        """Draw a quadratic Bezier curve, as the cubic that equals it."""
        self.cubic_to((self.at + 2 * handle) / 3, (point + 2 * handle) / 3, point)

    def arc_to(
        self, radii: complex, degrees: float, is_large: bool, is_positive: bool, point: complex
    ) -> None:
        """Draw an arc as SVG defines it. Radii that cannot reach the point grow until they do."""
        if point == self.at:
            return
        if not (radii.real and radii.imag):
            self.line_to(point)
            return
        turn, side = cmath.rect(1, math.radians(degrees)), 1 if is_positive else -1
        axes = Affine(turn * abs(radii.real), turn * 1j * abs(radii.imag))
        local = (point - self.at) / 2 / turn
        # This is half of the chord, in the coordinates where the ellipse is a unit circle.
        half = complex(local.real / abs(radii.real), local.imag / abs(radii.imag))
        if abs(half) > 1 - 1e-12:
            centre, sweep = 0j, math.pi
        else:
            centre = 1j * half / abs(half) * math.sqrt(1 - abs(half) ** 2)
            centre *= -side if is_large else side
            sweep = 2 * math.asin(abs(half))
            sweep = math.tau - sweep if is_large else sweep
        across = axes.vector((-half - centre) * 1j * side)
        middle = (self.at + point) / 2
        self._add(EllipseArc(self.at, point, middle + axes.vector(centre), across, sweep), point)

    def close(self) -> None:
        """Draw a line back to the start of the contour, and end it."""
        if self.at != self._start or not self._spans:
            self.line_to(self._start)
        self.move_to(self._start)

    def contours(self) -> tuple[Contour, ...]:
        """Return all that has been drawn."""
        self.move_to(self.at)
        return tuple(self._contours)

    def _add(self, span: Span, end: complex) -> None:
        self._spans.append(span)
        self.at = end


def contour_path(contour: Contour, tolerance: float) -> Path:
    """Return a contour in millimetres as lines and arcs. Only other curves use the tolerance.

    This raises DrawingError if the contour lies too far out to be worked on.
    """
    for point in contour.control_points():
        if not abs(point.real) + abs(point.imag) < MAX_COORDINATE:
            raise DrawingError(
                "out-of-range",
                f"a shape reaches ({point.real:.6g}, {point.imag:.6g}), past the limit of "
                f"{MAX_COORDINATE:g} mm from the origin. Delete it or move the drawing.",
            )
    segments: list[Segment] = []
    for is_cubic, spans in groupby(contour.spans, lambda span: len(span) == 4):
        if is_cubic:
            points = np.array(list(spans), complex)
            rows = np.stack([points.real, points.imag, np.ones(points.shape)], axis=-1)
            segments += curve_segments(rows, tolerance)
            continue
        for span in spans:
            if isinstance(span, EllipseArc):
                segments += _arc_segments(span, tolerance)
            else:
                segments.append(Segment.line(*span))
    path = unbroken([segment for segment in segments if segment.length > COINCIDENT / 2])
    if len(path) > 1 and abs(path[-1].end - path[0].start) <= COINCIDENT:
        return (*path[:-1], path[-1]._replace(end=path[0].start))
    return path


def closed_loop(path: Path) -> Path:
    """Return a path with a line back to its start if it is open, as filling it implies."""
    if path[0].start == path[-1].end:
        return path
    return (*path, Segment.line(path[-1].end, path[0].start))


def placed_contours(contours: Iterable[Contour], matrix: Affine) -> tuple[Contour, ...]:
    """Return the contours transformed by a matrix."""
    return tuple(contour.placed(matrix) for contour in contours)


def _on_arc(arc: EllipseArc, angle: float) -> complex:
    return arc.centre + (arc.start - arc.centre) * math.cos(angle) + arc.v * math.sin(angle)


def _arc_segments(arc: EllipseArc, tolerance: float) -> list[Segment]:
    u = arc.start - arc.centre
    side = math.copysign(1, cross(u, arc.v))
    is_round = abs(arc.v - side * 1j * u) <= _ROUND
    count = max(math.ceil(arc.sweep / (math.pi if is_round else math.pi / 2) - 1e-9), 1)
    step = arc.sweep / count
    stops = [arc.start, *(_on_arc(arc, step * index) for index in range(1, count)), arc.end]
    if is_round:
        bulge = side * (1.0 if step == math.pi else math.tan(step / 4))
        return [Segment.from_bulge(start, end, bulge) for start, end in pairwise(stops)]
    weight = math.cos(step / 2)
    rows = []
    for index, (start, end) in enumerate(pairwise(stops)):
        handle = _on_arc(arc, step * (index + 0.5)) + arc.centre * (weight - 1)  # times its weight
        rows.append(
            [
                [start.real, start.imag, 1],
                [handle.real, handle.imag, weight],
                [end.real, end.imag, 1],
            ]
        )
    return curve_segments(np.array(rows, float), tolerance)
