"""Stock removal by polygons: what a job's moves really take away, sharing no logic with it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.drawing.model import Drawing
from cam_round.geometry.flatten import as_xy, path_points
from cam_round.geometry.loop import path_box
from cam_round.geometry.region import Pocket
from cam_round.geometry.segment import Segment
from cam_round.job import Job
from cam_round.output.render import render
from cam_round.pipeline import plan_job
from cam_round.settings import Settings
from cam_round.toolpath.model import Move, Program

CHORD_ERROR = 5e-4


def checked_job(pockets: Sequence[Pocket], settings: Settings) -> Job:
    """A job planned without a file, whose G-code has passed the self-check."""
    box = path_box(segment for pocket in pockets for segment in pocket.wall)
    job = plan_job("part.dxf", Drawing(tuple(pockets), box, "mm", "header", (), ()), settings)
    render(job, "nc")
    return job


def floor_moves(program: Program, depth: float) -> list[Move]:
    """The moves that run or end at full depth."""
    return [
        move
        for move in program.moves
        if move.end_z == -depth and (move.start_z == -depth or not move.segment.length)
    ]


def swept(segments: Iterable[Segment], radius: float) -> BaseGeometry:
    lines = [shapely.LineString(as_xy(path_points([each], CHORD_ERROR))) for each in segments]
    chords = int(np.pi / 2 * np.sqrt(radius / (8 * CHORD_ERROR))) + 1
    return shapely.union_all(shapely.buffer(lines, radius, quad_segs=chords))


def removed(job: Job, margin: float = 0.0) -> BaseGeometry:
    """The floor that tools larger by a margin would leave bare."""
    return shapely.union_all(
        [
            swept(
                (m.segment for m in floor_moves(each, job.settings.depth)),
                each.tool.radius + margin,
            )
            for each in job.programs
        ]
    )


def drawn(pockets: Iterable[Pocket]) -> BaseGeometry:
    rings = [[as_xy(path_points(loop, CHORD_ERROR)) for loop in each.loops] for each in pockets]
    polygons = [shapely.Polygon(shell, holes) for shell, *holes in rings]
    return shapely.union_all(shapely.make_valid(polygons, method="structure"))


def plunges_into_stock(job: Job) -> list[complex]:
    """The places where a tool goes straight down, below the level that is already cut there."""
    found = []
    done: list[tuple[Move, float]] = []
    for program in job.programs:
        radius = program.tool.radius
        for move in program.moves:
            at = move.segment.start
            if move.kind == "plunge" and move.end_z < 0 and move.role != "tight":
                tool = shapely.Point(at.real, at.imag).buffer(radius - 0.02)
                near = [
                    swept([old.segment], size)
                    for old, size in done
                    if max(old.start_z, old.end_z) <= move.end_z + 1e-9
                    and old.segment.distance_to(at) < size + radius
                ]
                if tool.difference(shapely.union_all(near)).area > 1e-3 * tool.area:
                    found.append(at)
            if move.segment.length and move.end_z < 0:
                done.append((move, radius))
    return found
