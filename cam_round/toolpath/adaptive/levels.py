"""Cutting the passes of bounded clearing, which are planned once, at each level."""

from __future__ import annotations

from collections.abc import Sequence

from cam_round.geometry.measured_path import MeasuredPath
from cam_round.geometry.path import Path
from cam_round.toolpath.model import Pass
from cam_round.toolpath.motion.builder import MoveBuilder
from cam_round.toolpath.motion.closed_pass import Layers
from cam_round.toolpath.motion.ramps import can_ramp, ramp_on


def cut_bounded(
    builder: MoveBuilder, passes: Sequence[Pass], layers: Layers, shallow_step: float
) -> None:
    """In the order given, level by level. No shallow pass takes more than its step at once."""
    for above, level in zip([layers.top, *layers.levels], layers.levels, strict=False):
        for each in passes:
            level_depth = shallow_step if each.shallow else above - level
            if each.ramp_loop:
                _helix(builder, each, above, level, level_depth)
                continue
            for layer in builder.step.levels(above, level, level_depth):
                _enter(builder, each, each.path, layer)
                builder.follow(each.path, layer, in_air=each.in_air)


def _helix(
    builder: MoveBuilder, loop: Pass, above: float, level: float, level_depth: float
) -> None:
    """Down a loop to a level, and once round there. It ends where the loop starts."""
    track = MeasuredPath(loop.path)
    layers = builder.step.levels(above, level, level_depth)
    if not can_ramp(builder, track):
        for layer in layers:
            _enter(builder, loop, loop.path, layer)
            builder.follow(loop.path, layer)
        return
    length = max((above - level) / builder.slope, (above - level) / level_depth * track.length)
    helix = track.between(-ramp_on(track, length, loop.role), 0.0)
    _enter(builder, loop, helix, above)
    builder.follow(helix, level)
    builder.follow(loop.path, level)


def _enter(builder: MoveBuilder, each: Pass, path: Path, z: float) -> None:
    last = builder.moves[-1].segment if builder.moves else None
    turns = last and last.length and abs(last.end_tangent - path[0].tangent) > 1e-4
    if turns and builder.position == path[0].start and builder.z == z:
        builder.lift()  # or the two cuts would meet in a corner
    builder.enter(path[0].start, z, each.role)
