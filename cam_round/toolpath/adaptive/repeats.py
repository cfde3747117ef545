"""Floors of one shape, such as the windows of a plate, are planned once and the passes moved."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from typing import NamedTuple

from cam_round.geometry.path import moved_path
from cam_round.geometry.region import Face, Region
from cam_round.geometry.segment import Segment
from cam_round.toolpath.model import Pass

_SAME = 1e-8  # mm: shapes must agree this closely, which allows only for floating-point error
_GRID_SHIFT = 0.13  # This keeps round numbers away from the places where rounding changes.


class Floor(NamedTuple):
    """A floor is one part of a centre region, with the loops that the tool follows round it."""

    shape: Face
    walls: Region

    @property
    def corner(self) -> tuple[float, float]:
        """Return the least x and the least y at which a segment of the floor's outline starts."""
        starts = [segment.start for segment in self.shape.wall]
        return min(start.real for start in starts), min(start.imag for start in starts)


class RepeatedFloors:
    """This gives the passes of one step's floors, and plans each shape among them only once.

    The floor that is planned is the leftmost of its shape, and the lowest of those. So the passes
    do not depend on the order of the floors, or on the order in which they are asked for.
    """

    def __init__(self) -> None:
        self._planned_floor: dict[Hashable, Floor] = {}
        self._passes: dict[Floor, list[Pass]] = {}

    def expect(self, floors: Iterable[Floor]) -> None:
        """Take note of some floors. All must be noted before any passes are asked for."""
        for floor in floors:
            key = _shape_key(floor)
            if floor.corner < self._planned_floor.setdefault(key, floor).corner:
                self._planned_floor[key] = floor

    def passes(self, floor: Floor, plan: Callable[[Floor], list[Pass]]) -> list[Pass]:
        """Return the passes of a floor. One of an unexpected shape is planned in place."""
        original = self._planned_floor.get(_shape_key(floor), floor)
        if original not in self._passes:
            self._passes[original] = plan(original)
        shift = complex(*floor.corner) - complex(*original.corner)
        return [_moved(pass_, shift) if shift else pass_ for pass_ in self._passes[original]]


def _shape_key(floor: Floor) -> Hashable:
    """Return a value that floors share if they differ only in place and in where loops start."""
    corner = complex(*floor.corner)
    return tuple(
        frozenset(_rounded(segment.moved(-corner)) for loop in loops for segment in loop)
        for loops in (floor.shape.loops, floor.walls)
    )


def _rounded(segment: Segment) -> tuple[int, ...]:
    points = segment.start, segment.midpoint, segment.end
    return tuple(
        round(value / _SAME + _GRID_SHIFT) for point in points for value in (point.real, point.imag)
    )


def _moved(pass_: Pass, shift: complex) -> Pass:
    ramp_loop = pass_.ramp_loop and moved_path(pass_.ramp_loop, shift)
    return replace(pass_, path=moved_path(pass_.path, shift), ramp_loop=ramp_loop)
