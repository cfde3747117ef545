"""This module reads the numbers of one DXF record."""

from __future__ import annotations

import math
import re
from typing import Any

from cam_round.readers.dxf.coordinates import Z_AXIS, Axes, Vec3
from cam_round.readers.dxf.records import Record

_NUMBER_THEN_JUNK = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)[^\d#]*")
_NOT_FINITE = re.compile(r"#|nan|inf", re.IGNORECASE)  # Windows prints 1.#INF and -1.#IND
_HUGE = 1e100  # squares of anything less stay finite


class BadEntityError(Exception):
    """An entity cannot be read. That matters only if it is on a layer to be cut."""

    def __init__(self, problem: str, code: str = "damaged-entity") -> None:
        super().__init__(problem)
        self.problem, self.code = problem, code


class Fields:
    """This gives a record's values by group code."""

    def __init__(self, record: Record, repairs: set[str]) -> None:
        self.tags = record.tags
        self.last = dict(record.tags)
        self.repairs = repairs

    def number(self, code: int, default: float | None = None) -> float:
        """Return a code's last value, or the default. With neither, raise BadEntityError."""
        if code in self.last:
            return self.parse(self.last[code])
        if default is None:
            raise BadEntityError(f"lacks group code {code}")
        return default

    def integer(self, code: int) -> int:
        """Return a code's last value without its fraction, or 0 if there is none."""
        return int(self.parse(self.last[code])) if code in self.last else 0

    def numbers(self, code: int) -> list[float]:
        """Return every value of a code, in order."""
        return [self.parse(value) for found, value in self.tags if found == code]

    def point(self, code: int) -> Vec3:
        """Return the point whose x has this code. Only its z may be missing."""
        return Vec3(self.number(code), self.number(code + 10), self.number(code + 20, 0.0))

    def vector(self, code: int) -> Vec3:
        """Return the vector whose x has this code, with 0 for any part that is missing."""
        return Vec3(*(self.number(code + step, 0.0) for step in (0, 10, 20)))

    def points(self, code: int) -> list[Vec3]:
        """Return every point whose x has this code, in order."""
        xs, ys, zs = (self.numbers(code + step) for step in (0, 10, 20))
        if len(xs) != len(ys):
            raise BadEntityError("has a point that lacks a coordinate")
        return list(map(Vec3, xs, ys, zs + [0.0] * (len(xs) - len(zs))))

    def normal(self) -> Vec3:
        """Return the unit extrusion direction, which is +Z if the record has none."""
        if 230 not in self.last:
            return Z_AXIS
        extrusion = self.vector(210)
        return extrusion.normalize() if extrusion.magnitude else Z_AXIS

    def plane(self) -> Axes | None:
        """Return the object coordinate system, or None if it is the same as the world's."""
        normal = self.normal()
        return None if normal == Z_AXIS else Axes.facing(normal)

    def parse(self, value: Any) -> float:
        """Return a value as a finite number, mended if need be, or raise BadEntityError."""
        try:
            number = float(value)
        except ValueError:
            number = self._mended(value)
        if not abs(number) < _HUGE:
            raise BadEntityError(f"has a number that is not finite ({number})", "not-finite")
        return number

    def _mended(self, text: str) -> float:
        if _NOT_FINITE.search(text):
            return math.nan
        bare = re.sub(r"[\s\0]", "", text)
        match = _NUMBER_THEN_JUNK.fullmatch(bare.replace(",", "."))
        if not match:
            raise BadEntityError(f"has {text.strip()[:30]!r} where a number should be")
        self.repairs.add("decimal commas" if "," in bare else "stray characters in numbers")
        return float(match[1])
