"""This module holds the points, planes and transformations in space that DXF entities use.

ezdxf has the same arithmetic, but importing any part of it takes longer than a small job does.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

_NULL = 1e-12  # A vector is null if none of its parts is larger.
_NEAR_THE_POLE = 1 / 64  # This is the limit in DXF's "arbitrary axis algorithm".


class Vec3:
    """This is a point or a direction in space. It is never changed once it is made."""

    __slots__ = ("x", "y", "z")

    def __init__(self, x: float = 0.0, y: float = 0.0, z: float = 0.0) -> None:
        self.x, self.y, self.z = x, y, z

    def __repr__(self) -> str:
        return f"Vec3{self.xyz}"

    def __iter__(self) -> Iterator[float]:
        return iter(self.xyz)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Vec3) and self.xyz == other.xyz

    def __hash__(self) -> int:
        return hash(self.xyz)

    def __add__(self, other: Vec3) -> Vec3:
        return Vec3(self.x + other.x, self.y + other.y, self.z + other.z)

    def __sub__(self, other: Vec3) -> Vec3:
        return Vec3(self.x - other.x, self.y - other.y, self.z - other.z)

    def __neg__(self) -> Vec3:
        return Vec3(-self.x, -self.y, -self.z)

    def __mul__(self, factor: float) -> Vec3:
        return Vec3(self.x * factor, self.y * factor, self.z * factor)

    @staticmethod
    def from_degrees(angle: float) -> Vec3:
        """Return the unit vector in the XY plane that lies at an angle from +X."""
        return Vec3(math.cos(math.radians(angle)), math.sin(math.radians(angle)))

    @property
    def xyz(self) -> tuple[float, float, float]:
        """Return the three coordinates."""
        return self.x, self.y, self.z

    @property
    def magnitude(self) -> float:
        """Return the vector's length."""
        return math.sqrt(self.x * self.x + self.y * self.y + self.z * self.z)

    @property
    def is_null(self) -> bool:
        """Return whether the vector has no length but for rounding."""
        return all(abs(part) <= _NULL for part in self.xyz)

    def normalize(self, length: float = 1.0) -> Vec3:
        """Return the vector of a given length that has this one's direction."""
        return self * (length / self.magnitude)

    def orthogonal(self) -> Vec3:
        """Return the vector turned a quarter turn counter-clockwise about Z."""
        return Vec3(-self.y, self.x, self.z)

    def cross(self, other: Vec3) -> Vec3:
        """Return the cross product."""
        return Vec3(
            self.y * other.z - self.z * other.y,
            self.z * other.x - self.x * other.z,
            self.x * other.y - self.y * other.x,
        )

    def distance(self, other: Vec3) -> float:
        """Return the distance to another point."""
        return (self - other).magnitude


X_AXIS, Y_AXIS, Z_AXIS = Vec3(1.0, 0.0, 0.0), Vec3(0.0, 1.0, 0.0), Vec3(0.0, 0.0, 1.0)


class Axes(NamedTuple):
    """These are the axes and origin of one coordinate system, in the coordinates of another."""

    ux: Vec3 = X_AXIS
    uy: Vec3 = Y_AXIS
    uz: Vec3 = Z_AXIS
    origin: Vec3 = Vec3()

    @staticmethod
    def facing(extrusion: Vec3) -> Axes:
        """Return the object coordinate system of an entity with this extrusion direction."""
        uz = extrusion.normalize()
        if abs(uz.x) <= _NULL and abs(uz.y) <= _NULL and uz.z > 0:
            return Axes()
        is_polar = abs(uz.x) < _NEAR_THE_POLE and abs(uz.y) < _NEAR_THE_POLE
        ux = (Y_AXIS if is_polar else Z_AXIS).cross(uz).normalize()
        return Axes(ux, uz.cross(ux).normalize(), uz)

    def __matmul__(self, outer: Axes) -> Axes:
        """Return the transformation that applies this one and then `outer`."""
        ux, uy, uz = map(outer.transform_direction, (self.ux, self.uy, self.uz))
        return Axes(ux, uy, uz, outer.transform(self.origin))

    def transform(self, point: Vec3) -> Vec3:
        """Return a point of this system in the other's coordinates."""
        return self.transform_direction(point) + self.origin

    def transform_direction(self, vector: Vec3) -> Vec3:
        """Return a direction of this system in the other's coordinates."""
        (ux, uy, uz, _), x, y, z = self, vector.x, vector.y, vector.z
        return Vec3(
            x * ux.x + y * uy.x + z * uz.x,
            x * ux.y + y * uy.y + z * uz.y,
            x * ux.z + y * uy.z + z * uz.z,
        )

    def rows(self) -> list[tuple[float, float, float, float]]:
        """Return the 4 x 4 matrix that transforms rows of homogeneous coordinates."""
        return [(*axis.xyz, 0.0) for axis in self[:3]] + [(*self.origin.xyz, 1.0)]
