"""What each operation has to cut, given what the others do."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import assert_never

from cam_round.drawing.model import Features
from cam_round.errors import Notice, place
from cam_round.geometry.region import Face
from cam_round.job.operations import (
    Drill,
    Engrave,
    Finish,
    Milling,
    Operation,
    Pocket,
    Profile,
    Selection,
)
from cam_round.text import counted
from cam_round.toolpath.operations.drill import DrilledHoles, holes_for
from cam_round.toolpath.operations.open_pockets import OpenPockets, Parts


def features_to_cut(
    operations: Sequence[Operation], drawn: Mapping[Selection, Features], tolerance: float
) -> tuple[dict[Operation, Features], list[Notice]]:
    """Return what each operation cuts, and warnings about anything that no drill fits.

    Holes that are drilled are not milled again, and pockets open through the edges of parts.
    """
    found = {operation: drawn[operation.selection] for operation in operations}
    drills, pockets, profiles = list[Drill](), list[Pocket](), list[Profile]()
    for operation in found:
        match operation:
            case Drill():
                drills.append(operation)
            case Pocket():
                pockets.append(operation)
            case Profile():
                profiles.append(operation)
            case Engrave():
                pass  # Its lines are cut as drawn, whatever the other operations do.
            case _:
                assert_never(operation)
    drilled = DrilledHoles(tolerance)
    for drill in drills:
        found[drill] = replace(found[drill], holes=holes_for(drill, found[drill].holes, tolerance))
        drilled.add(drill, found[drill].holes)
    warnings = list(_not_drilled(drills, found, drawn, tolerance))
    millings: list[Milling] = [*pockets, *profiles]
    for milling in millings:
        faces = _undrilled(milling, found[milling].faces, drilled)
        found[milling] = replace(found[milling], faces=faces)
    distinct = {profile.selection: profile for profile in profiles}.values()
    outlines = [face for profile in distinct for face in found[profile].faces]
    if outlines and pockets:
        parts = Parts(outlines, tolerance)
        found.update({pocket: _opened(pocket, found[pocket], parts) for pocket in pockets})
    return found, warnings


def _opened(pocket: Pocket, features: Features, parts: Parts) -> Features:
    """Return a pocket's features, drawn out into the waste wherever they reach a part's edge."""
    # A finishing step uses the roughing tool again, so it needs no opening of its own.
    steps = [step for step in pocket.steps if not isinstance(step, Finish)]
    corners = [step.clearance + step.turn_radius for step in steps]
    opened = parts.opened(features.faces, steps[0].tool.radius, corners)
    if opened == features.faces:
        return features
    return OpenPockets(**vars(replace(features, faces=opened)), parts=parts.solid)


def _undrilled(
    operation: Milling, faces: Sequence[Face], drilled: DrilledHoles
) -> tuple[Face, ...]:
    if not operation.cuts_out:
        return tuple(
            face
            for face in faces
            if face.islands or not drilled.include(face.wall, operation.depth)
        )
    return tuple(
        Face(
            face.wall,
            tuple(hole for hole in face.islands if not drilled.include(hole, operation.depth)),
        )
        for face in faces
    )


def _not_drilled(
    drills: Sequence[Drill],
    found: Mapping[Operation, Features],
    drawn: Mapping[Selection, Features],
    tolerance: float,
) -> Iterator[Notice]:
    """Warn of what lies on drilled layers, fits no drill, and is cut by no other operation."""
    milled = {layer for other in found if other not in drills for layer in found[other].layers}
    for selection in dict.fromkeys(drill.selection for drill in drills):
        features = drawn[selection]
        sharing = [drill for drill in drills if set(found[drill].layers) & set(features.layers)]
        left = [
            hole
            for hole in features.holes
            if not any(holes_for(drill, [hole], tolerance) for drill in sharing)
        ]
        layers = ", ".join(map(repr, features.layers))
        if left and not milled.issuperset(features.layers):
            sizes = ", ".join(
                f"{size:g}" for size in sorted({round(hole.diameter, 3) for hole in left})
            )
            message = (
                f"no drill fits {counted(len(left), 'circle')} of diameter {sizes} mm on {layers}, "
                f"the first at {place(left[0].centre)}. Add a drill of that size, or mill them."
            )
            yield Notice("layer-not-cut", message, left[0].centre)
        lines = [layer for layer in features.not_hole_layers if layer not in milled]
        if lines and features.layers:
            layers = ", ".join(map(repr, sorted(set(lines))))
            message = (
                f"drilling leaves {counted(len(lines), 'line')} on {layers} uncut, since "
                "it takes only points and circles. Mill them in another operation, or leave their "
                "layer out with --layer or --skip-layer."
            )
            yield Notice("layer-not-cut", message)
