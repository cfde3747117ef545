"""Disks that touch two segments: the bisector computations of the paper.

Everything is measured from the corner under study and written so that nothing cancels, which
keeps a corner of a microradian as accurate as a square one.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from cam_round.geometry.segment import Segment, advance, dot


class Arm(NamedTuple):
    """A segment seen from one of its ends, so that one formula serves both sides of a corner."""

    origin: complex
    direction: complex  # away from the corner
    normal: complex  # into the region
    curvature: float  # positive when convex
    length: float

    @staticmethod
    def ahead(segment: Segment, origin: complex = 0j) -> Arm:
        """A segment seen from its start, which is put at `origin`."""
        tangent = segment.tangent
        return Arm(origin, tangent, 1j * tangent, segment.curvature, segment.length)

    @staticmethod
    def behind(segment: Segment, origin: complex = 0j) -> Arm:
        """A segment seen from its end, which is put at `origin`."""
        tangent = segment.end_tangent
        return Arm(origin, -tangent, 1j * tangent, segment.curvature, segment.length)

    def point_at(self, distance: float) -> complex:
        """The point at a distance from the origin."""
        step = advance(self.curvature, distance)
        return self.origin + self.direction * step.real + self.normal * step.imag

    def normal_at(self, distance: float) -> complex:
        """The unit normal into the region, at a distance from the origin."""
        angle = self.curvature * distance
        return self.normal * math.cos(angle) - self.direction * math.sin(angle)

    def foot(self, point: complex) -> float:
        """How far along lies the nearest point of the whole line or circle."""
        offset, curvature = point - self.origin, self.curvature
        along = dot(self.direction, offset)
        if not curvature:
            return along
        return _distance(abs(curvature) * along, 1 - curvature * dot(self.normal, offset), self, 1)


def touching_disk(one: Arm, other: Arm, radius: float) -> tuple[float, float] | None:
    """Where a disk wedged between two arms touches each, on their whole lines or circles."""
    room = 1 - other.curvature * radius
    if room <= 0 or one.curvature * radius >= 1:
        return None
    apart, tilt = one.origin - other.origin, one.normal - other.normal
    between = apart + radius * tilt
    height = dot(other.normal, apart) - radius * dot(tilt, tilt) / 2
    value = room * height - other.curvature * dot(between, between) / 2
    gradient = room * other.normal - other.curvature * between
    along = rising_root(one, radius, value, gradient, other.curvature)
    if along is None:
        return None
    return along, other.foot(one.point_at(along) + radius * one.normal_at(along))


def disk_through(arm: Arm, point: complex, radius: float) -> float | None:
    """Where a disk wedged between an arm and a point touches the arm."""
    if arm.curvature * radius >= 1:
        return None
    apart = arm.origin - point
    value = dot(apart, apart) / 2 + radius * dot(arm.normal, apart)
    return rising_root(arm, radius, value, apart + radius * arm.normal, -1.0)


def last_disk(one: Arm, other: Arm) -> tuple[float, float] | None:
    """The disk that touches one arm at its far end: its radius, and where it touches the other."""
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
    """How far along an arm a circle's or line's equation passes upward through zero.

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
    return _distance(abs(curvature) * top, 2 * bottom, arm, 2)


def _distance(sine: float, cosine: float, arm: Arm, times: int) -> float:
    """An angle on an arm's circle as a distance along it, within half a turn of its middle."""
    rate = abs(arm.curvature)
    angle = times * math.atan2(sine, cosine)
    if angle < rate * arm.length / 2 - math.pi:
        angle += math.tau
    return angle / rate
