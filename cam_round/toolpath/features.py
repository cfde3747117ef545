"""What each operation has to cut, given what the others do."""

from __future__ import annotations

from dataclasses import replace

from cam_round.drawing.model import Features
from cam_round.geometry.fitting import fit_faces
from cam_round.geometry.tolerances import DRAWING_SHARE
from cam_round.job.operations import (
    Finish,
    Operation,
    Pocket,
)
from cam_round.target.model import Target
from cam_round.toolpath.operations.open_pockets import OpenPockets, Parts


def features_to_cut(target: Target) -> dict[Operation, Features]:
    """Return what each operation cuts, fitted with arcs. Pockets open through parts' edges."""
    found, tolerance = dict(target.features), target.tolerance
    profiles = {operation.selection: operation for operation in found if operation.cuts_out}
    outlines = [face for profile in profiles.values() for face in found[profile].faces]
    pockets = [operation for operation in found if isinstance(operation, Pocket)]
    if outlines and pockets:
        parts = Parts(outlines, tolerance)
        found.update({pocket: _opened(pocket, found[pocket], parts) for pocket in pockets})
    for own in target.milled:
        features = found[own.operation]
        is_as_drawn = features.faces is own.faces
        faces = own.fitted if is_as_drawn else fit_faces(features.faces, tolerance * DRAWING_SHARE)
        found[own.operation] = replace(features, faces=faces)
    return found


def _opened(pocket: Pocket, features: Features, parts: Parts) -> Features:
    """Return a pocket's features, drawn out into the waste wherever they reach a part's edge."""
    # A finishing step uses the roughing tool again, so it needs no opening of its own.
    steps = [step for step in pocket.steps if not isinstance(step, Finish)]
    corners = [step.clearance + step.turn_radius for step in steps]
    opened = parts.opened(features.faces, steps[0].tool.radius, corners)
    if opened == features.faces:
        return features
    return OpenPockets(**vars(replace(features, faces=opened)), parts=parts.solid)
