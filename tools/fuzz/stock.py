"""Stock removal by polygons: what a job's moves really take away, sharing no logic with it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.drawing.model import Drawing, Features
from cam_round.errors import CamroundError
from cam_round.geometry.arrays import as_xy, path_points
from cam_round.geometry.path import path_box
from cam_round.geometry.region import Face
from cam_round.geometry.segment import Segment
from cam_round.job.resolve import to_job
from cam_round.job.settings import Settings
from cam_round.pipeline.planning import planned
from cam_round.pipeline.simulating import planned_program
from cam_round.pipeline.writing import written
from cam_round.readers.reading import read_drawing
from cam_round.result import FileFormat, PartResult
from cam_round.toolpath.model import Move, Toolpath
from cam_round.verify.check import check_in_stock
from cam_round.verify.moves import FULL_PRECISION

CHORD_ERROR = 5e-4
_OF_THE_STOCK = (
    "pocket-not-cut",
    "tight-spot-skipped",
    "feature-not-cut",
    "part-not-separated",
    "part-comes-loose",
)


def planned_job(faces: Sequence[Face], settings: Settings, name: str = "part.dxf") -> PartResult:
    """A job planned without a file."""
    job, box = to_job(settings), path_box(segment for face in faces for segment in face.wall)
    features = {job.operations[0].selection: Features(tuple(faces))}
    drawing = Drawing(features, box, "mm", "header", (), ())
    return planned(PartResult(Path(name), settings), drawing, job, lambda _: None)


def measured_job(faces: Sequence[Face], settings: Settings, name: str = "part.dxf") -> PartResult:
    """A job planned without a file, with the leftover and the warnings of its planned moves."""
    result = planned_job(faces, settings, name)
    assert result.target
    steps, program = (
        [toolpath.step for toolpath in result.toolpaths],
        planned_program(result.toolpaths),
    )
    stock = check_in_stock(program, steps, result.target, FULL_PRECISION.resolution).stock
    return replace(result, leftover=stock.leftover, warnings=(*result.warnings, *stock.warnings))


def read_with(path: Path, settings: Settings) -> Drawing:
    """The drawing as a job with these settings reads it."""
    job = to_job(settings)
    return read_drawing(path, job.read, [operation.selection for operation in job.operations])


def with_files(result: PartResult, file_format: FileFormat = "nc") -> PartResult:
    """A planned job, written in memory and past the self-check."""
    # A job that has been measured already has these, and the self-check gives them again.
    planned_only = tuple(
        warning for warning in result.warnings if warning.code not in _OF_THE_STOCK
    )
    result = replace(result, warnings=planned_only)
    assert result.drawing
    return written(result, result.drawing, to_job(result.settings), file_format)


def checked_job(faces: Sequence[Face], settings: Settings) -> PartResult:
    """A job planned without a file, whose G-code has passed the self-check."""
    return with_files(planned_job(faces, settings))


def checked_if_cut(faces: Sequence[Face], settings: Settings) -> PartResult | None:
    """The same, or None when the tool fits nowhere."""
    try:
        return checked_job(faces, settings)
    except CamroundError as error:
        if error.code == "nothing-to-cut":
            return None
        raise


def floor_moves(program: Toolpath, depth: float) -> list[Move]:
    """The moves that run or end at full depth."""
    return [
        move
        for move in program.moves
        if move.end_z == -depth and (move.start_z == -depth or not move.segment.length)
    ]


def swept(segments: Iterable[Segment], radius: float) -> BaseGeometry:
    lines = [shapely.LineString(as_xy(path_points([segment], CHORD_ERROR))) for segment in segments]
    chords = int(np.pi / 2 * np.sqrt(radius / (8 * CHORD_ERROR))) + 1
    return shapely.union_all(shapely.buffer(lines, radius, quad_segs=chords))


def removed(job: PartResult, margin: float = 0.0) -> BaseGeometry:
    """The floor that tools larger by a margin would leave bare."""
    return shapely.union_all(
        [
            swept(
                (m.segment for m in floor_moves(toolpath, job.settings.depth)),
                toolpath.step.tool.radius + margin,
            )
            for toolpath in job.toolpaths
        ]
    )


def drawn(faces: Iterable[Face]) -> BaseGeometry:
    rings = [[as_xy(path_points(loop, CHORD_ERROR)) for loop in face.loops] for face in faces]
    polygons = [shapely.Polygon(shell, holes) for shell, *holes in rings]
    return shapely.union_all(shapely.make_valid(polygons, method="structure"))


def plunges_into_stock(job: PartResult) -> list[complex]:
    """The places where a tool goes straight down, below the level that is already cut there."""
    found = []
    done: list[tuple[Move, float]] = []
    for program in job.toolpaths:
        radius = program.step.tool.radius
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
