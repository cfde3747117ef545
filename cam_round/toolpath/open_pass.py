"""Cutting a path that does not end where it starts."""

from __future__ import annotations

import math
from collections.abc import Sequence

from cam_round.geometry.loop import path_length, reversed_path
from cam_round.toolpath.closed_pass import (
    SHORTEST_LAP,
    TIGHT_LAPS,
    can_ramp,
    ramp_on,
    warn_of_plunge,
)
from cam_round.toolpath.cutter import Cutter
from cam_round.toolpath.model import Pass
from cam_round.toolpath.track import CutTrack


def cut_open_passes(cutter: Cutter, passes: Sequence[Pass]) -> None:
    """In the order given, level by level. A slot depends on no other pass, so it stays down."""
    chains = [each for each in passes if each.ramp_loop or each.starts_clear]
    ramps = [_ramp_track(cutter, each) for each in chains]
    for above, level in zip([0.0, *cutter.levels], cutter.levels, strict=False):
        for each, ramp in zip(chains, ramps, strict=True):
            if ramp:
                # The level above is cut all round the loop, so the ramp may start anywhere on it.
                length = ramp_on(ramp, (above - level) / cutter.slope, each.role)
                helix = ramp.between(-length, 0.0)
                cutter.enter((helix or each.path)[0].start, above, each.role)
                cutter.follow(helix, level)
            else:
                cutter.enter(each.path[0].start, level, each.role)
            cutter.follow(each.path, level)
    for each in passes:
        if not (each.ramp_loop or each.starts_clear):
            (_cut_slot if 2 * path_length(each.path) >= SHORTEST_LAP else _peck)(cutter, each)


def _ramp_track(cutter: Cutter, chain: Pass) -> CutTrack | None:
    if chain.starts_clear or not chain.ramp_loop:
        return None
    track = CutTrack(chain.ramp_loop)
    return track if can_ramp(cutter, track, chain.role) else None


def _peck(cutter: Cutter, hole: Pass) -> None:
    """A hole of about the tool's size: the tool comes out after each level, to clear the chips."""
    slot = hole.path if path_length(hole.path) else ()
    if slot and cutter.settings.entry == "ramp":
        warn_of_plunge(cutter, slot[0].start)
    for level in cutter.levels:
        cutter.enter(hole.path[0].start, level, hole.role)
        cutter.follow(slot, level)


def _cut_slot(cutter: Cutter, slot: Pass) -> None:
    """Zig-zag down at one end, run to the other, and start the next level from there."""
    ways = CutTrack(slot.path), CutTrack(reversed_path(slot.path))
    cutter.enter(slot.path[0].start, 0.0, slot.role)
    for number, level in enumerate(cutter.levels):
        track = ways[number % 2]
        if cutter.settings.entry == "ramp":
            _zig_zag(cutter, track, level)
        cutter.plunge(level)
        cutter.follow(track.loop, level)


def _zig_zag(cutter: Cutter, track: CutTrack, level: float) -> None:
    top, length = cutter.z, (cutter.z - level) / cutter.slope
    legs = 2 * min(math.ceil(length / (2 * track.length)), TIGHT_LAPS)
    out = track.between(0.0, min(length / legs, track.length))
    for leg in range(legs):
        height = level + (top - level) * (legs - 1 - leg) / legs
        cutter.follow(reversed_path(out) if leg % 2 else out, height)
