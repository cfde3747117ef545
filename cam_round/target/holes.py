"""Which circles and points of a drawing each drill makes."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

from cam_round.drawing.model import Features, Hole
from cam_round.errors import Notice, place
from cam_round.geometry.grid import Cell, cells_around, nearest_cell
from cam_round.geometry.path import Loop, path_box, signed_area
from cam_round.geometry.region import Face
from cam_round.job.hole_tools import hole_diameters
from cam_round.job.operations import Drill, Milling, Operation, Selection
from cam_round.text import counted

# A drill fits a circle whose diameter is off by this many tolerances, as the wall is within one.
_DIAMETER_SLACK = 2


def holes_for(drill: Drill, holes: Sequence[Hole], tolerance: float) -> tuple[Hole, ...]:
    """Return one hole for each point, and for each circle of the drill's diameter.

    A point that marks the centre of a smaller circle is not drilled, just as that circle is not.
    A tap also takes the circles of its tap-drill size, and a spot drill takes all.
    """
    tool, diameter, found = drill.tool, 2 * drill.radius, dict[Cell, Hole]()
    sizes = [(diameter - _DIAMETER_SLACK * tolerance, diameter + _DIAMETER_SLACK * tolerance)]
    if tool.pitch:
        sizes.append(hole_diameters(tool))
    if tool.kind == "spot":
        sizes.append((0.0, math.inf))
    least = min(sizes)[0]
    small = {nearest_cell(hole.centre, tolerance) for hole in holes if 0 < hole.diameter < least}
    for hole in sorted(holes, key=lambda hole: -hole.diameter):
        cells = cells_around(nearest_cell(hole.centre, tolerance))
        fits = any(low <= hole.diameter <= high for low, high in sizes)
        is_point = not hole.diameter and small.isdisjoint(cells)
        if (fits or is_point) and found.keys().isdisjoint(cells):
            found[nearest_cell(hole.centre, tolerance)] = Hole(hole.centre, diameter)
    return tuple(found.values())


class DrilledHoles:
    """The holes that a job drills, kept so that their circles are not milled as well."""

    def __init__(self, tolerance: float) -> None:
        self._tolerance = tolerance
        self._holes: dict[Cell, list[tuple[Hole, float]]] = {}

    def add(self, drill: Drill, holes: Sequence[Hole]) -> None:
        """Note the holes of one operation."""
        depth = math.inf if drill.through else drill.depth
        for hole in holes:
            self._holes.setdefault(nearest_cell(hole.centre, self._tolerance), []).append(
                (hole, depth)
            )

    def include(self, loop: Loop, depth: float) -> bool:
        """Return whether a loop is a circle that is drilled at least to a depth."""
        if not self._holes:
            return False
        left, bottom, right, top = path_box(loop)
        centre, slack = complex(left + right, bottom + top) / 2, _DIAMETER_SLACK * self._tolerance
        sizes = (right - left, top - bottom, 2 * math.sqrt(abs(signed_area(loop)) / math.pi))
        return any(
            deep >= depth and all(abs(size - hole.diameter) <= 2 * slack for size in sizes)
            for cell in cells_around(nearest_cell(centre, self._tolerance))
            for hole, deep in self._holes.get(cell, ())
        )

    def left_to(self, operation: Milling, faces: Sequence[Face]) -> tuple[Face, ...]:
        """Return an operation's faces without the circles that are drilled as deep."""
        depth = operation.depth
        if not operation.cuts_out:
            return tuple(
                face for face in faces if face.islands or not self.include(face.wall, depth)
            )
        return tuple(
            Face(face.wall, tuple(hole for hole in face.islands if not self.include(hole, depth)))
            for face in faces
        )


def undrilled_warnings(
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
        # Spotting is all that is asked of a layer only if no other tool is sent to it.
        if any(drill.selection == selection and drill.tool.kind != "spot" for drill in drills):
            sharing = [drill for drill in sharing if drill.tool.kind != "spot"]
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
