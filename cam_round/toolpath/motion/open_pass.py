"""Cutting a path that does not end where it starts."""

from __future__ import annotations

import math
from collections.abc import Sequence

from cam_round.geometry.measured_path import MeasuredPath
from cam_round.geometry.path import path_length, reversed_path
from cam_round.toolpath.model import SHORTEST_LAP, Pass
from cam_round.toolpath.motion.builder import MoveBuilder
from cam_round.toolpath.motion.closed_pass import TIGHT_LAPS, can_ramp, ramp_on, warn_of_plunge


def cut_open_passes(builder: MoveBuilder, passes: Sequence[Pass]) -> None:
    """In the order given, level by level. A slot depends on no other pass, so it stays down."""
    chains = [each for each in passes if each.ramp_loop or each.starts_clear]
    ramps = [_ramp_track(builder, each) for each in chains]
    for above, level in zip([0.0, *builder.levels], builder.levels, strict=False):
        for each, ramp in zip(chains, ramps, strict=True):
            if ramp:
                # The level above is cut all round the loop, so the ramp may start anywhere on it.
                length = ramp_on(ramp, (above - level) / builder.slope, each.role)
                helix = ramp.between(-length, 0.0)
                builder.enter((helix or each.path)[0].start, above, each.role)
                builder.follow(helix, level)
            else:
                builder.enter(each.path[0].start, level, each.role)
            builder.follow(each.path, level)
    for each in passes:
        if not (each.ramp_loop or each.starts_clear):
            (_cut_slot if 2 * path_length(each.path) >= SHORTEST_LAP else _peck)(builder, each)


def _ramp_track(builder: MoveBuilder, chain: Pass) -> MeasuredPath | None:
    if chain.starts_clear or not chain.ramp_loop:
        return None
    track = MeasuredPath(chain.ramp_loop)
    return track if can_ramp(builder, track, chain.role) else None


def _peck(builder: MoveBuilder, hole: Pass) -> None:
    """A hole of about the tool's size: the tool comes out after each level, to clear the chips."""
    slot = hole.path if path_length(hole.path) else ()
    if slot and builder.ramps:
        warn_of_plunge(builder, slot[0].start)
    for level in builder.levels:
        builder.enter(hole.path[0].start, level, hole.role)
        builder.follow(slot, level)


def _cut_slot(builder: MoveBuilder, slot: Pass) -> None:
    """Zig-zag down at one end, run to the other, and start the next level from there."""
    ways = MeasuredPath(slot.path), MeasuredPath(reversed_path(slot.path))
    builder.enter(slot.path[0].start, 0.0, slot.role)
    for number, level in enumerate(builder.levels):
        track = ways[number % 2]
        if builder.ramps:
            _zig_zag(builder, track, level)
        builder.plunge(level)
        builder.follow(track.loop, level)


def _zig_zag(builder: MoveBuilder, track: MeasuredPath, level: float) -> None:
    top, length = builder.z, (builder.z - level) / builder.slope
    legs = 2 * min(math.ceil(length / (2 * track.length)), TIGHT_LAPS)
    out = track.between(0.0, min(length / legs, track.length))
    for leg in range(legs):
        height = level + (top - level) * (legs - 1 - leg) / legs
        builder.follow(reversed_path(out) if leg % 2 else out, height)
