"""How deep a job's carvings and chamfers really go, which only the drawing can tell."""

from __future__ import annotations

import math
from dataclasses import replace

import shapely

from cam_round.drawing.model import Drawing
from cam_round.errors import CamroundError, Notice, place
from cam_round.geometry.region import as_valid_polygons
from cam_round.job.operations import Carve, Chamfer, Operation
from cam_round.job.spec import JobSpec
from cam_round.target.build import build_target
from cam_round.target.edges import broken_edges
from cam_round.target.outlines import outline_of

_DEPTH_STEP = 0.01  # mm to which a depth that follows from the drawing is rounded up


def with_true_depths(job: JobSpec, drawing: Drawing) -> tuple[JobSpec, list[Notice]]:
    """Return the job with each V-bit's depth lowered to what it needs, and notes about that.

    Raises CamroundError for a carving that is too deep for its bit or for the stock.
    """
    changed: dict[Operation, Operation | None] = {}
    notes = []
    for carve in (operation for operation in job.operations if isinstance(operation, Carve)):
        deepest, at = _deepest_point(carve, drawing, job.tolerance)
        _refuse_too_deep(carve, min(deepest, carve.depth), at, job.thickness)
        if deepest < carve.depth:
            changed[carve] = replace(carve, depth=deepest, floor=None)
            if carve.floor:
                changed[carve.floor] = None
                label = carve.floor.steps[0].tool.label
                message = f"no shape is wide enough for a flat floor, so {label} is left out."
                notes.append(Notice("operation-skipped", message))
        elif not carve.floor:
            message = (
                f"the carving has a flat floor at {place(at)}, {carve.depth:g} mm deep, which the "
                "V-bit clears in fine rows. An end mill is far quicker: give --floor-tool-diameter."
            )
            notes.append(Notice("floor-cut-by-v-bit", message, at))
    for chamfer in (operation for operation in job.operations if isinstance(operation, Chamfer)):
        kept = tuple(operation for operation in chamfer.edges_of if operation in job.operations)
        changed[chamfer] = replace(chamfer, edges_of=kept)
    operations = tuple(filter(None, (changed.get(x, x) for x in job.operations)))
    if any(isinstance(operation, Chamfer) for operation in operations):
        target = build_target(operations, drawing.features, job.tolerance, job.thickness)
        for chamfer, edges in broken_edges(target).items():
            depth = max((path.depth for path in edges.paths), default=chamfer.width)
            changed[chamfer] = replace(chamfer, depth=depth)
        operations = tuple(filter(None, (changed.get(x, x) for x in operations)))
    return replace(job, operations=operations), notes


def _deepest_point(carve: Carve, drawing: Drawing, tolerance: float) -> tuple[float, complex]:
    """Return a little more than the depth at which a carving's walls would meet, and where."""
    faces = outline_of(carve, drawing.features[carve.selection].faces, tolerance)[0]
    tool, widest, at = carve.steps[0].tool, 0.0, 0j
    for face in faces:
        shape = shapely.MultiPolygon(
            list(shapely.get_parts(as_valid_polygons(face.loops, tolerance / 4)))
        )
        # Most faces of a page of text cannot hold a wider circle than one that is already known.
        if shape.is_empty or shape.buffer(-widest, 4).is_empty:
            continue
        spoke = shapely.maximum_inscribed_circle(shape, tolerance / 2)
        if spoke.length + tolerance > widest:
            widest, at = spoke.length + tolerance, complex(*spoke.coords[0])
    depth = carve.outline_depth + (widest + 2 * tolerance - tool.tip_radius) * tool.rise
    return max(math.ceil(depth / _DEPTH_STEP), 1) * _DEPTH_STEP, at


def _refuse_too_deep(carve: Carve, depth: float, at: complex, thickness: float | None) -> None:
    tool = carve.steps[0].tool
    if thickness and depth >= thickness:
        raise CamroundError(
            "carving-too-deep",
            f"the carving at {place(at)} would be {depth:.3g} mm deep, and go through the stock of "
            f"{thickness:g} mm. Give a --depth for a flat floor, or use a blunter V-bit.",
            at,
        )
    if depth > tool.tip + 1e-9:
        raise CamroundError(
            "carving-too-deep",
            f"the carving at {place(at)} would be {depth:.3g} mm deep, but the cone of "
            f"{tool.label} is only {tool.tip:.3g} mm high. Lower --depth, or use a wider V-bit.",
            at,
        )
