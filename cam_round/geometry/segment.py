"""A line or a circular arc."""

from __future__ import annotations

import cmath
import math
from typing import NamedTuple

Box = tuple[float, float, float, float]  # least x, least y, greatest x, greatest y


def dot(a: complex, b: complex) -> float:
    """Return the scalar product of two vectors."""
    return a.real * b.real + a.imag * b.imag


def cross(a: complex, b: complex) -> float:
    """Return the cross product of two vectors, which is positive when b points left of a."""
    return a.real * b.imag - a.imag * b.real


def angle_between(a: complex, b: complex) -> float:
    """Return the angle by which direction b lies to the left of direction a, from -pi to pi."""
    return cmath.phase(b * a.conjugate())


def advance(curvature: float, distance: float) -> complex:
    """Return the point at a distance along a line or arc that leaves the origin along +x."""
    if not curvature:
        return complex(distance)
    half = curvature * distance / 2
    return cmath.rect(2 * math.sin(half) / curvature, half)


def arc_along(chord: complex, radius: float) -> tuple[complex, float]:
    """Return the start direction and sweep of the shorter left-turning arc over a chord.

    A chord that is longer than the diameter gets a half turn.
    """
    half = math.asin(min(abs(chord) / (2 * radius), 1.0))
    return cmath.rect(1, cmath.phase(chord) - half), 2 * half


def chord_box(start: complex, end: complex, pad: float = 0.0) -> Box:
    """Return the bounding box of two points, grown by `pad`."""
    left, right, bottom, top = start.real, end.real, start.imag, end.imag
    if right < left:
        left, right = right, left
    if top < bottom:
        bottom, top = top, bottom
    return left - pad, bottom - pad, right + pad, top + pad


class Segment(NamedTuple):
    """A segment is a line (curvature 0) or an arc (curvature positive when it turns left).

    It holds a direction and a curvature rather than a centre, so a nearly straight arc loses no
    precision and a very short segment still knows its heading.
    """

    start: complex
    end: complex
    tangent: complex  # unit direction at the start
    curvature: float
    length: float

    @staticmethod
    def line(start: complex, end: complex) -> Segment:
        """Return the line between two points. A line of length 0 heads along +x."""
        length = abs(end - start)
        return Segment(start, end, (end - start) / length if length else 1 + 0j, 0.0, length)

    @staticmethod
    def from_bulge(start: complex, end: complex, bulge: float) -> Segment:
        """Return a DXF polyline's edge, whose bulge is the tangent of a quarter of its sweep."""
        chord = abs(end - start)
        if not bulge or not chord:
            return Segment.line(start, end)
        half = 2 * math.atan(bulge)
        curvature = 4 * bulge / (1 + bulge * bulge) / chord
        tangent = (end - start) / chord * cmath.rect(1, -half)
        return Segment(start, end, tangent, curvature, 2 * half / curvature)

    @staticmethod
    def leaving(start: complex, tangent: complex, curvature: float, length: float) -> Segment:
        """Return the segment of a curvature and length that leaves a point in a unit direction."""
        end = start + tangent * advance(curvature, length)
        return Segment(start, end, tangent, curvature, length)

    @staticmethod
    def reaching(start: complex, tangent: complex, end: complex) -> Segment:
        """Return the one arc or line that leaves a point in a direction and reaches another."""
        return Segment.from_bulge(start, end, math.tan(angle_between(tangent, end - start) / 2))

    @property
    def sweep(self) -> float:
        """Return the angle in radians by which the segment turns left."""
        return self.curvature * self.length

    @property
    def radius(self) -> float:
        """Return the radius, which is positive for any arc and infinite for a line."""
        return 1 / abs(self.curvature) if self.curvature else math.inf

    @property
    def centre(self) -> complex:
        """Return the centre of an arc. A line has none, and raises ZeroDivisionError."""
        return self.start + 1j * self.tangent / self.curvature

    @property
    def bulge(self) -> float:
        """Return the DXF bulge that keeps this radius between the two ends as they are stored."""
        if abs(self.sweep) > 2:  # towards a half turn, chord and radius no longer fix the sweep
            return math.tan(self.sweep / 4)
        return math.tan(math.asin(self.curvature * abs(self.end - self.start) / 2) / 2)

    @property
    def end_tangent(self) -> complex:
        """Return the unit direction at the end."""
        if not self.curvature:
            return self.tangent
        return self.tangent * cmath.rect(1, self.curvature * self.length)

    @property
    def midpoint(self) -> complex:
        """Return the point halfway along."""
        return self.point_at(self.length / 2)

    def point_at(self, distance: float) -> complex:
        """Return the point at a distance from the start, which may lie beyond either end."""
        if not self.curvature:
            return self.start + self.tangent * distance
        return self.start + self.tangent * advance(self.curvature, distance)

    def tangent_at(self, distance: float) -> complex:
        """Return the unit direction at a distance from the start."""
        turn = self.curvature * distance
        return self.tangent * cmath.rect(1, turn) if turn else self.tangent

    def part(self, begin: float, finish: float) -> Segment:
        """Return the part of the segment between two distances from its start."""
        if not begin and finish == self.length:
            return self
        start = self.point_at(begin) if begin else self.start
        end = self.end if finish == self.length else self.point_at(finish)
        return Segment(start, end, self.tangent_at(begin), self.curvature, finish - begin)

    def split(self, greatest_sweep: float) -> list[Segment]:
        """Split the segment into equal pieces that turn by at most `greatest_sweep` radians."""
        count = math.ceil(abs(self.sweep) / greatest_sweep - 1e-9)
        if count <= 1:
            return [self]
        stops = [self.length * i / count for i in range(count)] + [self.length]
        return [self.part(stops[i], stops[i + 1]) for i in range(count)]

    def reversed(self) -> Segment:
        """Return the same segment, run the other way."""
        return Segment(self.end, self.start, -self.end_tangent, -self.curvature, self.length)

    def moved(self, by: complex) -> Segment:
        """Return the segment moved by a vector."""
        return Segment(self.start + by, self.end + by, self.tangent, self.curvature, self.length)

    def shifted(self, left: float) -> Segment:
        """Return the parallel segment at a distance to the left.

        For an arc, the shift must stop short of its centre.
        """
        start, end, tangent, curvature, length = self
        step = 1j * left * tangent
        if not curvature:
            return Segment(start + step, end + step, tangent, 0.0, length)
        scale = 1 - curvature * left
        end += 1j * left * self.end_tangent
        return Segment(start + step, end, tangent, curvature / scale, length * scale)

    def locate(self, point: complex) -> float:
        """Return the distance along the whole line or circle at which it is nearest to a point.

        On a circle the answer is within half a turn of the midpoint.
        """
        local = (point - self.start) * self.tangent.conjugate()
        curvature = self.curvature
        if not curvature:
            return local.real
        angle = math.atan2(curvature * local.real, 1 - curvature * local.imag)
        behind = curvature * self.length / 2 - angle
        if abs(behind) > math.pi:
            angle += math.copysign(math.tau, behind)
        return angle / curvature

    def nearest(self, point: complex) -> float:
        """Return the distance along the segment at which it is nearest to a point."""
        return min(max(self.locate(point), 0.0), self.length)

    def distance_to(self, point: complex) -> float:
        """Return the distance from a point to the nearest point of the segment."""
        along = self.locate(point)
        if 0 < along < self.length:
            return abs(point - self.point_at(along))
        return min(abs(point - self.start), abs(point - self.end))

    def box(self) -> Box:
        """Return the exact bounding box."""
        if not self.curvature:
            return chord_box(self.start, self.end)
        quarter, rate = math.pi / 2, abs(self.curvature)
        heading = cmath.phase(self.tangent) * math.copysign(1, self.curvature)
        angle, points = quarter - heading % quarter, [self.start, self.end]
        while angle < rate * self.length:  # each place where the arc runs along an axis
            points.append(self.point_at(angle / rate))
            angle += quarter
        xs, ys = [p.real for p in points], [p.imag for p in points]
        return min(xs), min(ys), max(xs), max(ys)
