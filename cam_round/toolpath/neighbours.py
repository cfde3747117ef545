"""Parts that different operations cut out of one sheet."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from cam_round.errors import CamroundError, place
from cam_round.geometry.arrays import SegmentArrays
from cam_round.geometry.distance import CurveTree
from cam_round.geometry.region import as_valid_polygons
from cam_round.geometry.tolerances import NO_AREA, PROBE_ERROR
from cam_round.toolpath.model import MillingToolpath


def with_neighbours(
    toolpaths: Sequence[MillingToolpath], tolerance: float
) -> list[MillingToolpath]:
    """Return the toolpaths, with each profile told of the parts that other profiles cut out.

    Raises CamroundError if a profile would cut into one of those parts.
    """
    profiles = {
        toolpath.step.operation: toolpath.faces
        for toolpath in toolpaths
        if toolpath.step.operation.cuts_out
    }
    if len(profiles) < 2:
        return list(toolpaths)
    faces = [(operation, face) for operation, parts in profiles.items() for face in parts]
    shapes = np.array([as_valid_polygons(face.loops, PROBE_ERROR) for _, face in faces])
    one, other = shapely.STRtree(shapes).query(shapes, "intersects")
    shared = shapely.area(shapely.intersection(shapes[one], shapes[other])) > NO_AREA
    # A part that overlaps one of an operation's own is that part again, or a step on it.
    same = {
        (faces[i][0], j) for i, j in zip(one[shared].tolist(), other[shared].tolist(), strict=True)
    }
    found = []
    for toolpath in toolpaths:
        operation = toolpath.step.operation
        others = [
            face
            for j, (_, face) in enumerate(faces)
            if operation in profiles and (operation, j) not in same
        ]
        found.append(
            replace(toolpath, neighbours=tuple(loop for face in others for loop in face.loops))
        )
        _refuse_harm(found[-1], tolerance)
    return found


def _refuse_harm(toolpath: MillingToolpath, tolerance: float) -> None:
    step, path = toolpath.step, [segment for pass_ in toolpath.passes for segment in pass_.path]
    if not (toolpath.neighbours and path):
        return
    walls = CurveTree(
        [segment for loop in toolpath.neighbours for segment in loop], step.tool.radius
    )
    gaps = walls.gaps(SegmentArrays.of(path))
    if gaps.min() < step.tool.radius - tolerance / 10:
        at = path[int(gaps.argmin())].midpoint
        raise CamroundError(
            "parts-too-close",
            f"{step.label} would cut into a part of another operation near {place(at)}. "
            "Move the parts apart, use a smaller tool, or cut them in one operation.",
            at,
        )
