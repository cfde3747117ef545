"""Cutting a pass that carries its own heights, one level at a time."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cam_round.geometry.segment import Segment
from cam_round.toolpath.model import SHORTEST_LAP, Pass
from cam_round.toolpath.motion.builder import MoveBuilder
from cam_round.toolpath.motion.closed_pass import Levels
from cam_round.toolpath.motion.ramps import TIGHT_LAPS, warn_of_plunge

_SAME_HEIGHT = 1e-9  # Heights that differ by fewer millimetres differ by float error alone.


class _Slope(NamedTuple):
    """A segment along which the height changes evenly."""

    segment: Segment
    start_z: float
    end_z: float

    def reversed(self) -> _Slope:
        return _Slope(self.segment.reversed(), self.end_z, self.start_z)

    def split(self, share: float, z: float) -> tuple[_Slope, _Slope]:
        """Return the parts before and after a share of the length, where the height is `z`."""
        segment, at = self.segment, share * self.segment.length
        if not segment.length:
            return _Slope(segment, self.start_z, z), _Slope(segment, z, self.end_z)
        return (
            _Slope(segment.part(0.0, at), self.start_z, z),
            _Slope(segment.part(at, segment.length), z, self.end_z),
        )


def cut_sloped_pass(builder: MoveBuilder, sloped: Pass, layers: Levels) -> None:
    """Follow a pass's heights, but at each level go no deeper than that level.

    A level cuts only the stretches that the level above could not finish. The slopes of the pass
    itself may be steeper than the ramp angle, and the tool sinks on them at the plunge feed at
    most. The builder lifts the tool over tabs.
    """
    heights = sloped.heights
    if min(heights) < -builder.step.depth - _SAME_HEIGHT:
        raise ValueError("a pass goes below the depth of its step")
    slopes = [_Slope(*row) for row in zip(sloped.path, heights[:-1], heights[1:], strict=True)]
    for above, level in zip([layers.top, *layers.levels], layers.levels, strict=False):
        for stretch in _stretches_below(slopes, above):
            run = _no_lower_than(stretch, level, level)
            start, z = run[0].segment.start, run[0].start_z
            if builder.ramps and z < above - _SAME_HEIGHT and not builder.is_clear(start, z):
                builder.enter(start, above, sloped.role)
                if 2 * _length(run) >= SHORTEST_LAP:
                    _zig_zag(builder, run, above)
                elif _length(run) and above == layers.top:
                    warn_of_plunge(builder, start)
                builder.plunge(z)
            else:
                builder.enter(start, z, sloped.role)
            _follow(builder, run)


def _follow(builder: MoveBuilder, slopes: Sequence[_Slope]) -> None:
    for slope in slopes:
        builder.follow([slope.segment], slope.end_z)


def _zig_zag(builder: MoveBuilder, run: Sequence[_Slope], top: float) -> None:
    """Ramp down to the start of a run by going out and back along it, never below its heights."""
    bottom = run[0].start_z
    length = (top - bottom) / builder.slope
    legs = 2 * min(math.ceil(length / (2 * _length(run))), TIGHT_LAPS)
    out = _first_part(run, length / legs)
    back = [slope.reversed() for slope in reversed(out)]
    for leg in range(legs):
        start_z, end_z = (bottom + (top - bottom) * (legs - n) / legs for n in (leg, leg + 1))
        _follow(builder, _no_lower_than(back if leg % 2 else out, start_z, end_z))


def _stretches_below(slopes: Sequence[_Slope], z: float) -> Iterator[list[_Slope]]:
    """Yield each unbroken run of the slopes that lies below a height."""
    stretch: list[_Slope] = []
    for slope in slopes:
        for part in _split_at_line(slope, z, z):
            if min(part.start_z, part.end_z) < z - _SAME_HEIGHT:
                stretch.append(part)
            elif stretch:
                yield stretch
                stretch = []
    if stretch:
        yield stretch


def _no_lower_than(slopes: Sequence[_Slope], start_z: float, end_z: float) -> list[_Slope]:
    """Return the slopes, raised wherever they lie below an even ramp along all of them."""
    length = _length(slopes)
    gradient = (end_z - start_z) / length if length else 0.0
    raised, floor = [], start_z
    for slope in slopes:
        for part in _split_at_line(slope, floor, floor + gradient * slope.segment.length):
            before, floor = floor, floor + gradient * part.segment.length
            raised.append(_Slope(part.segment, max(part.start_z, before), max(part.end_z, floor)))
    return raised


def _split_at_line(slope: _Slope, start_z: float, end_z: float) -> tuple[_Slope, ...]:
    """Return a slope in two parts if it crosses the even line between two heights, else whole."""
    before, after = slope.start_z - start_z, slope.end_z - end_z
    if min(before, after) > -_SAME_HEIGHT or max(before, after) < _SAME_HEIGHT:
        return (slope,)
    share = before / (before - after)
    return slope.split(share, start_z + share * (end_z - start_z))


def _first_part(slopes: Sequence[_Slope], length: float) -> list[_Slope]:
    """Return the slopes as far as a distance from their start."""
    found: list[_Slope] = []
    for slope in slopes:
        if slope.segment.length >= length:
            share = length / slope.segment.length
            z = slope.start_z + share * (slope.end_z - slope.start_z)
            return [*found, slope.split(share, z)[0]]
        found.append(slope)
        length -= slope.segment.length
    return found


def _length(slopes: Sequence[_Slope]) -> float:
    return sum(slope.segment.length for slope in slopes)
