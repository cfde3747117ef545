"""Sharing a drawing's features among the operations of a job."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import assert_never

from cam_round.drawing.model import Features
from cam_round.errors import Notice
from cam_round.geometry.segment import Box
from cam_round.job.operations import (
    Carve,
    Chamfer,
    Drill,
    Engrave,
    FaceTop,
    Milling,
    Operation,
    Pocket,
    Profile,
    Selection,
)
from cam_round.job.setup import Hollow
from cam_round.target.holes import DrilledHoles, holes_for, undrilled_warnings
from cam_round.target.model import (
    CarvedTarget,
    ChamferedTarget,
    DrilledTarget,
    EngravedTarget,
    FacedTarget,
    MilledTarget,
    OperationTarget,
    Target,
    surface_of,
)
from cam_round.target.outlines import outline_of
from cam_round.target.overruns import Overruns
from cam_round.target.pilots import pilot_holes, undrilled_points
from cam_round.target.threads import finished_by, share_threaded_holes


def build_target(
    operations: Sequence[Operation],
    drawn: Mapping[Selection, Features],
    tolerance: float,
    thickness: float | None = None,
    hollows: Sequence[Hollow] = (),
    top: Box = (0.0, 0.0, 0.0, 0.0),
) -> Target:
    """Return what the operations must make of the drawing. Drilled holes are not milled again.

    `top` is the rectangle of the stock, which facing covers.
    """
    found = {operation: drawn[operation.selection] for operation in operations}
    drills = [operation for operation in operations if isinstance(operation, Drill)]
    for face in (operation for operation in operations if isinstance(operation, FaceTop)):
        found[face] = Features()  # It cuts nothing that is drawn.
    for drill in drills:
        found[drill] = replace(found[drill], holes=holes_for(drill, found[drill].holes, tolerance))
    share_threaded_holes(found, drawn, tolerance)
    drilled = DrilledHoles(tolerance)
    for drill in (drill for drill in drills if drill.tool.kind != "spot"):
        drilled.add(drill, finished_by(drill, found, tolerance))
    warnings = list(undrilled_warnings(drills, found, drawn, tolerance))
    for drill, holes in pilot_holes(found, drawn, tolerance).items():
        found[drill] = replace(found[drill], holes=(*found[drill].holes, *holes))
    warnings += undrilled_points(found, drawn, tolerance, warnings)
    for operation, features in found.items():
        if isinstance(operation, Milling):
            found[operation] = replace(features, faces=drilled.left_to(operation, features.faces))
    for operation, features in found.items():
        if isinstance(operation, Pocket | Carve):
            faces, lost = outline_of(operation, features.faces, tolerance)
            found[operation] = replace(features, faces=faces)
            warnings += lost
    warnings += _trim_overruns(found, tolerance)
    targets = {
        operation: _target_of(operation, features, tolerance, top)
        for operation, features in found.items()
    }
    return Target(targets, found, tolerance, thickness, tuple(warnings), tuple(hollows))


def _trim_overruns(found: dict[Operation, Features], tolerance: float) -> list[Notice]:
    """Keep each pocket off the parts that it only nicks, and return the warnings about them."""
    profiles = {operation.selection: operation for operation in found if operation.cuts_out}
    parts = [face for profile in profiles.values() for face in found[profile].faces]
    pockets = [operation for operation in found if isinstance(operation, Pocket)]
    if len(parts) < 2 or not pockets:
        return []
    overruns = Overruns(parts, tolerance)
    for pocket in pockets:
        radius = pocket.steps[0].tool.radius
        faces = (kept for face in found[pocket].faces for kept in overruns.trimmed(face, radius))
        found[pocket] = replace(found[pocket], faces=tuple(faces))
    return overruns.warnings


def _target_of(
    operation: Operation, features: Features, tolerance: float, top: Box
) -> OperationTarget:
    match operation:
        case Pocket() | Profile():
            return MilledTarget(operation, features.faces, tolerance)
        case Drill():
            return DrilledTarget(operation, features.holes)
        case Engrave():
            return EngravedTarget(operation, features.paths)
        case Carve():
            return CarvedTarget(operation, surface_of(operation, features.faces), tolerance)
        case Chamfer():
            return ChamferedTarget(operation)
        case FaceTop():
            return FacedTarget(operation, top)
        case _:
            assert_never(operation)
