"""This module sketches the faces of a drawing that is refused, so that its units can be judged."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import shapely

from cam_round.drawing.chaining.join import chain_paths
from cam_round.drawing.entity_log import EntityLog
from cam_round.drawing.limits import COINCIDENT
from cam_round.drawing.model import DrawnPath, Features
from cam_round.drawing.origin import box_round
from cam_round.drawing.shapes import sides_of
from cam_round.geometry.path import Loop, path_box, signed_area
from cam_round.geometry.region import Face
from cam_round.geometry.segment import Box, Segment
from cam_round.job.read_options import ReadOptions

_BROKEN_OUTLINE = 0.5  # of the drawing's size, that the closed loops span at most if it is broken


def rough_features(paths: Sequence[DrawnPath], options: ReadOptions, log: EntityLog) -> Features:
    """Return faces of about the right sizes, even if loops cross. Nothing is refused or logged.

    Loops nest by their boxes alone. Where the outline seems to be broken, the box round all the
    paths stands in for it, so that its holes do not pass for tiny parts.
    """
    if not paths:
        return Features()
    chained = chain_paths(paths, replace(options, overlaps="union"), log.scratch())
    loops = [loop.path for loop in chained.loops if abs(signed_area(loop.path)) > COINCIDENT]
    whole = path_box(segment for drawn in paths for segment in drawn.path)
    largest = max((max(sides_of(path_box(loop))) for loop in loops), default=0.0)
    if chained.open and largest < _BROKEN_OUTLINE * max(sides_of(whole)):
        return Features((Face(_rectangle(whole), tuple(loops)),), box=whole)
    by_box = {path_box(loop): loop for loop in loops}
    if not by_box:
        return Features()
    loops, boxes = list(by_box.values()), [shapely.box(*box) for box in by_box]
    outer, inner = shapely.STRtree(boxes).query(boxes, "contains").tolist()
    held = {one: other for other, one in zip(outer, inner, strict=True) if one != other}
    islands: dict[int, list[Loop]] = {i: [] for i in range(len(loops)) if i not in held}
    for wall, island in zip(outer, inner, strict=True):
        if wall != island and wall in islands:
            islands[wall].append(loops[island])
    faces = tuple(Face(loops[wall], tuple(inside)) for wall, inside in islands.items())
    return Features(faces, box=box_round(by_box))


def _rectangle(box: Box) -> Loop:
    left, bottom, right, top = box
    corners = [complex(left, bottom), complex(right, bottom), complex(right, top)]
    corners.append(complex(left, top))
    return tuple(map(Segment.line, corners, [*corners[1:], corners[0]]))
