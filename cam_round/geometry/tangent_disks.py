"""Disks that touch two segments, which are the bisector computations that `rounding` needs.

Everything is measured from the corner under study and written so that nothing cancels, which
keeps a corner of a microradian as accurate as a square one.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from cam_round.geometry.segment import Segment, advance, dot


class Arm(NamedTuple):
    """An arm is a segment seen from a corner, so that one formula serves both of its sides."""

    origin: complex
    direction: complex  # away from the corner
    normal: complex  # into the region
    curvature: float  # positive when convex
    length: float

    @staticmethod
    def ahead(segment: Segment, origin: complex = 0j) -> Arm:
        """Return a segment as seen from its start, which is put at `origin`."""
        tangent = segment.tangent
        return Arm(origin, tangent, 1j * tangent, segment.curvature, segment.length)

    @staticmethod
    def behind(segment: Segment, origin: complex = 0j) -> Arm:
        """Return a segment as seen from its end, which is put at `origin`."""
        tangent = segment.end_tangent
        return Arm(origin, -tangent, 1j * tangent, segment.curvature, segment.length)

    def point_at(self, distance: float) -> complex:
        """Return the point at a distance along the arm."""
        step = advance(self.curvature, distance)
        return self.origin + self.direction * step.real + self.normal * step.imag

    def normal_at(self, distance: float) -> complex:
        """Return the unit normal into the region, at a distance along the arm."""
        angle = self.curvature * distance
        return self.normal * math.cos(angle) - self.direction * math.sin(angle)

    def foot(self, point: complex) -> float:
        """Return the distance along the whole line or circle at which it is nearest to a point."""
        offset, curvature = point - self.origin, self.curvature
        along = dot(self.direction, offset)
        if not curvature:
            return along
        return _angle_to_distance(
            abs(curvature) * along, 1 - curvature * dot(self.normal, offset), self, 1
        )


def touching_disk(one: Arm, other: Arm, radius: float) -> tuple[float, float] | None:
    """Return how far along each arm a disk wedged between them touches it, or None if none fits.

    The arms count as whole lines or circles, so a distance may lie beyond either end.
    """
    other_scale = 1 - other.curvature * radius
    if other_scale <= 0 or one.curvature * radius >= 1:
        return None
    apart, tilt = one.origin - other.origin, one.normal - other.normal
    between = apart + radius * tilt
    height = dot(other.normal, apart) - radius * dot(tilt, tilt) / 2
    value = other_scale * height - other.curvature * dot(between, between) / 2
    gradient = other_scale * other.normal - other.curvature * between
    along = rising_root(one, radius, value, gradient, other.curvature)
    if along is None:
        return None
    return along, other.foot(one.point_at(along) + radius * one.normal_at(along))


def disk_through(arm: Arm, point: complex, radius: float) -> float | None:
    """Return how far along an arm it is touched by a disk wedged against a point, or None."""
    if arm.curvature * radius >= 1:
        return None
    apart = arm.origin - point
    value = dot(apart, apart) / 2 + radius * dot(arm.normal, apart)
    return rising_root(arm, radius, value, apart + radius * arm.normal, -1.0)


def last_disk(one: Arm, other: Arm) -> tuple[float, float] | None:
    """Find the disk that touches `one` at its far end and also touches `other`.

    Return its radius and the distance along `other` at which it touches, or None if there is none.
    """
    tip, normal = one.point_at(one.length), one.normal_at(one.length)
    apart, tilt = tip - other.origin, normal - other.normal
    closing = dot(tilt, tilt) / 2 + other.curvature * dot(apart, normal)
    if closing <= 0:
        return None
    radius = (dot(other.normal, apart) - other.curvature * dot(apart, apart) / 2) / closing
    return radius, other.foot(tip + radius * normal)


def rising_root(
    arm: Arm, left: float, value: float, gradient: complex, bend: float
) -> float | None:
    """Return how far along an arm a circle's or line's equation rises through zero, or None.

    The equation is value + gradient . w - bend |w|^2 / 2, where w is the step that a point
    `left` of the arm has made. In the half-angle parameter of the arm that is a quadratic.
    """
    curvature = arm.curvature
    scale = 1 - curvature * left
    a = (
        value * curvature * curvature / 4
        + scale * (curvature * dot(gradient, arm.normal) - bend * scale) / 2
    )
    b = scale * dot(gradient, arm.direction)
    discriminant = b * b - 4 * a * value
    if discriminant < 0:
        return None
    root = math.sqrt(discriminant)
    top, bottom = (-2 * value, b + root) if b > 0 else (root - b, 2 * a)
    if not curvature:
        return top / bottom if bottom else None
    if bottom < 0:
        top, bottom = -top, -bottom
    return _angle_to_distance(abs(curvature) * top, 2 * bottom, arm, 2)


def _angle_to_distance(sine: float, cosine: float, arm: Arm, times: int) -> float:
    """Convert an angle on an arm's circle to a distance, within half a turn of the arm's middle."""
    rate = abs(arm.curvature)
    angle = times * math.atan2(sine, cosine)
    if angle < rate * arm.length / 2 - math.pi:
        angle += math.tau
    return angle / rate
