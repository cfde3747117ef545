"""The passes are planned once, and this module cuts them at each level."""

from __future__ import annotations

from collections.abc import Sequence

from cam_round.geometry.measured_path import MeasuredPath
from cam_round.geometry.path import Path
from cam_round.toolpath.model import Pass
from cam_round.toolpath.motion.builder import MoveBuilder
from cam_round.toolpath.motion.closed_pass import Levels
from cam_round.toolpath.motion.ramps import can_ramp, ramp_on


def cut_bounded(
    builder: MoveBuilder, passes: Sequence[Pass], layers: Levels, shallow_step: float
) -> None:
    """Cut the passes in the order given, level by level.

    A shallow pass is repeated in layers that are no deeper than `shallow_step`.
    """
    for above, level in zip([layers.top, *layers.levels], layers.levels, strict=False):
        for planned_pass in passes:
            level_depth = shallow_step if planned_pass.shallow else above - level
            if planned_pass.ramp_loop:
                _helix(builder, planned_pass, above, level, level_depth)
                continue
            for layer in builder.step.levels(above, level, level_depth):
                _enter(builder, planned_pass, planned_pass.path, layer)
                builder.follow(planned_pass.path, layer, in_air=planned_pass.in_air)


def _helix(
    builder: MoveBuilder, loop: Pass, above: float, level: float, level_depth: float
) -> None:
    """Ramp down a loop to a level and go once round there, ending where the loop starts."""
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


def _enter(builder: MoveBuilder, planned_pass: Pass, path: Path, z: float) -> None:
    last = builder.moves[-1].segment if builder.moves else None
    turns = last and last.length and abs(last.end_tangent - path[0].tangent) > 1e-4
    if turns and builder.position == path[0].start and builder.z == z:
        builder.lift()  # or the two cuts would meet in a corner
    builder.enter(path[0].start, z, planned_pass.role)
