"""What each operation has to cut, given what the others do."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from cam_round.drawing.model import Features
from cam_round.errors import Notice, place
from cam_round.geometry.region import Face
from cam_round.job.operations import Drill, Finish, Milling, Operation, Pocket, Profile, Selection
from cam_round.text import counted
from cam_round.toolpath.operations.drill import DrilledHoles, holes_for
from cam_round.toolpath.operations.open_pockets import OpenPockets, Parts


def features_to_cut(
    operations: Sequence[Operation], drawn: Mapping[Selection, Features], tolerance: float
) -> tuple[dict[Operation, Features], list[Notice]]:
    """Drilled holes are not milled, and pockets open through the edges of parts.

    The warnings are of what no drill fits.
    """
    found = {each: drawn[each.selection] for each in operations}
    drilled = DrilledHoles(tolerance)
    for drill, features in found.items():
        if isinstance(drill, Drill):
            found[drill] = replace(features, holes=holes_for(drill, features.holes, tolerance))
            drilled.add(drill, found[drill].holes)
    warnings = list(_not_drilled(found, drawn, tolerance))
    profiles = {each.selection: each for each in found if isinstance(each, Profile)}.values()
    outlines = [face for x in profiles for face in _undrilled(x, found[x].faces, drilled)]
    has_pockets = any(isinstance(each, Pocket) for each in found)
    parts = Parts(outlines, tolerance) if outlines and has_pockets else None
    for operation, features in found.items():
        if isinstance(operation, Milling):
            faces = _undrilled(operation, features.faces, drilled)
            found[operation] = replace(features, faces=faces)
            if parts and isinstance(operation, Pocket):
                steps = [step for step in operation.steps if not isinstance(step, Finish)]
                corners = [step.clearance + step.turn_radius for step in steps]
                if (opened := parts.opened(faces, steps[0].tool.radius, corners)) != faces:
                    same = vars(replace(features, faces=opened))
                    found[operation] = OpenPockets(**same, parts=parts.solid)
    return found, warnings


def _undrilled(
    operation: Milling, faces: Sequence[Face], drilled: DrilledHoles
) -> tuple[Face, ...]:
    if isinstance(operation, Pocket):
        return tuple(x for x in faces if x.islands or not drilled.include(x.wall, operation.depth))
    return tuple(
        Face(
            x.wall, tuple(hole for hole in x.islands if not drilled.include(hole, operation.depth))
        )
        for x in faces
    )


def _not_drilled(
    found: Mapping[Operation, Features], drawn: Mapping[Selection, Features], tolerance: float
) -> Iterator[Notice]:
    """What lies on drilled layers, fits no drill, and is left to no other operation."""
    drills = [each for each in found if isinstance(each, Drill)]
    milled = {x for each in found if not isinstance(each, Drill) for x in found[each].layers}
    for selection in dict.fromkeys(each.selection for each in drills):
        features = drawn[selection]
        sharing = [each for each in drills if set(found[each].layers) & set(features.layers)]
        left = [x for x in features.holes if not any(holes_for(y, [x], tolerance) for y in sharing)]
        layers = ", ".join(map(repr, features.layers))
        if left and not milled.issuperset(features.layers):
            sizes = ", ".join(f"{size:g}" for size in sorted({round(x.diameter, 3) for x in left}))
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
