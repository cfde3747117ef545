"""What each operation has to cut, given what the others do."""

from __future__ import annotations

from dataclasses import replace

from cam_round.drawing.model import Features
from cam_round.geometry.fitting import fit_faces
from cam_round.geometry.tolerances import DRAWING_SHARE
from cam_round.job.operations import Operation, Pocket
from cam_round.target.model import FacedTarget, Target
from cam_round.toolpath.face_rows import face_rows
from cam_round.toolpath.operations.open_pockets import opened


def features_to_cut(target: Target) -> dict[Operation, Features]:
    """Return what each operation cuts, fitted with arcs. Pockets run out at their mouths."""
    found, tolerance = dict(target.features), target.tolerance
    for pocket, opening in target.openings.items():
        assert isinstance(pocket, Pocket)
        found[pocket] = opened(pocket, found[pocket], opening, tolerance)
    for own in target.milled:
        features = found[own.operation]
        is_as_drawn = features.faces is own.faces
        faces = own.fitted if is_as_drawn else fit_faces(features.faces, tolerance * DRAWING_SHARE)
        found[own.operation] = replace(features, faces=faces)
    for own_top in (own for own in target.of.values() if isinstance(own, FacedTarget)):
        step = own_top.operation.steps[0]
        rows = face_rows(own_top.box, step.tool.radius, step.stepover)
        found[own_top.operation] = Features(paths=(rows,))
    return found
