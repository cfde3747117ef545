"""Facing: the tool sweeps off the stock that stands above Z0."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from cam_round.geometry.path import Path
from cam_round.geometry.segment import Segment
from cam_round.job.operations import Facing
from cam_round.job.spec import Machine
from cam_round.toolpath.model import Move, Pass, Site, Toolpath
from cam_round.toolpath.motion.builder import APPROACH


def plan_facing(step: Facing, paths: Sequence[Path]) -> Toolpath:
    """Return a toolpath without moves that has the rows as its one pass."""
    return Toolpath(step, (Site((Pass(paths[0], "face", closed=False),), ()),))


def with_facing_moves(toolpath: Toolpath, step: Facing, machine: Machine) -> Toolpath:
    """Return the toolpath with its rows cut at each level. The tool goes down beside the stock."""
    rows, cutting, top = toolpath.passes[0].path, step.cutting, step.operation.allowance
    start, end, safe_z = rows[0].start, rows[-1].end, machine.safe_z
    beside, approach = Segment.line(start, start), min(top + APPROACH, safe_z)
    moves: list[Move] = []
    for level in step.levels(top, 0.0):
        crossing = Segment.line(end, start) if moves else beside
        moves += [
            Move("rapid", crossing, safe_z, safe_z, 0.0, "face"),
            Move("rapid", beside, safe_z, approach, 0.0, "face"),
            Move("plunge", beside, approach, level, cutting.plunge_feed, "face"),
            *(Move("cut", segment, level, level, cutting.feed, "face") for segment in rows),
            Move("rapid", Segment.line(end, end), level, safe_z, 0.0, "face"),
        ]
    return replace(toolpath, moves=tuple(moves))
