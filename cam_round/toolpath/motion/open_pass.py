"""Cutting a path that does not end where it starts."""

from __future__ import annotations

import math
from collections.abc import Sequence

from cam_round.geometry.measured_path import MeasuredPath
from cam_round.geometry.path import path_length, reversed_path
from cam_round.toolpath.model import SHORTEST_LAP, Pass
from cam_round.toolpath.motion.builder import MoveBuilder
from cam_round.toolpath.motion.closed_pass import Levels
from cam_round.toolpath.motion.ramps import TIGHT_LAPS, can_ramp, ramp_on, warn_of_plunge


def cut_open_passes(builder: MoveBuilder, passes: Sequence[Pass], layers: Levels) -> None:
    """Cut the passes level by level, in the order given.

    A slot depends on no other pass, so it is cut afterwards, to its full depth in one visit.
    """
    chains = [pass_ for pass_ in passes if pass_.ramp_loop or pass_.starts_clear]
    ramps = [_ramp_track(builder, pass_) for pass_ in chains]
    for above, level in zip([layers.top, *layers.levels], layers.levels, strict=False):
        for pass_, ramp in zip(chains, ramps, strict=True):
            start = pass_.path[0].start
            if ramp and not builder.is_clear(start, level):
                # The level above is cut all round the loop, so the ramp may start anywhere on it.
                length = ramp_on(ramp, (above - level) / builder.slope, pass_.role)
                helix = ramp.between(-length, 0.0)
                builder.enter((helix or pass_.path)[0].start, above, pass_.role)
                builder.follow(helix, level)
            elif (
                builder.ramps
                and level < builder.tabs.highest
                and not builder.is_clear(start, level)
            ):
                # Beside a tab a larger tool has left stock, and there is no room for a helix.
                builder.enter(start, above, "tight")
                _zig_zag(builder, MeasuredPath(pass_.path), level)
                builder.enter(start, level, pass_.role)
            else:
                builder.enter(start, level, pass_.role)
            builder.follow(pass_.path, level, in_air=_in_air(builder, pass_, level))
    for pass_ in passes:
        if not (pass_.ramp_loop or pass_.starts_clear):
            cut = cut_slot if 2 * path_length(pass_.path) >= SHORTEST_LAP else _peck
            cut(builder, pass_, layers)


def cut_slot(builder: MoveBuilder, slot: Pass, layers: Levels) -> None:
    """Zig-zag down at one end, run to the other, and start the next level from there."""
    ways = MeasuredPath(slot.path), MeasuredPath(reversed_path(slot.path))
    start, first = slot.path[0].start, layers.levels[0]
    builder.enter(start, first if builder.is_clear(start, first) else layers.top, slot.role)
    for number, level in enumerate(layers.levels):
        track = ways[number % 2]
        if builder.is_clear(builder.position, level):
            builder.enter(builder.position, level, slot.role)
        elif builder.ramps:
            _zig_zag(builder, track, level)
        builder.plunge(level)
        builder.follow(track.loop, level)


def _in_air(builder: MoveBuilder, pass_: Pass, level: float) -> frozenset[int]:
    """Return the segments that meet no stock, given that a larger tool left some beside tabs."""
    if level >= builder.tabs.highest or not pass_.starts_clear:
        return pass_.in_air
    stock, radius = builder.stock, builder.tool.radius
    return frozenset(n for n in pass_.in_air if stock.is_clear([pass_.path[n]], radius, level))


def _ramp_track(builder: MoveBuilder, chain: Pass) -> MeasuredPath | None:
    if chain.starts_clear or not chain.ramp_loop:
        return None
    track = MeasuredPath(chain.ramp_loop)
    return track if can_ramp(builder, track) else None


def _peck(builder: MoveBuilder, hole: Pass, layers: Levels) -> None:
    """Cut a hole of about the tool's size, coming out after each level to clear the chips."""
    slot = hole.path if path_length(hole.path) else ()
    if slot and builder.ramps:
        warn_of_plunge(builder, slot[0].start)
    for level in layers.levels:
        builder.enter(hole.path[0].start, level, hole.role)
        builder.follow(slot, level)
        if level != layers.levels[-1]:
            builder.clear_chips(layers.top)


def _zig_zag(builder: MoveBuilder, track: MeasuredPath, level: float) -> None:
    top, length = builder.level, (builder.level - level) / builder.slope
    legs = 2 * min(math.ceil(length / (2 * track.length)), TIGHT_LAPS)
    out = track.between(0.0, min(length / legs, track.length))
    for leg in range(legs):
        height = level + (top - level) * (legs - 1 - leg) / legs
        builder.follow(reversed_path(out) if leg % 2 else out, height)
