"""Spot and pilot drills, which start the holes that later operations make."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import shapely

from cam_round.drawing.entity_log import name_layers
from cam_round.drawing.model import Features, Hole
from cam_round.drawing.shapes import as_circle
from cam_round.errors import Notice, place
from cam_round.geometry.arrays import path_line
from cam_round.geometry.grid import cells_around, nearest_cell
from cam_round.job.hole_tools import hole_diameters
from cam_round.job.operations import Drill, Milling, Operation, Selection
from cam_round.text import counted


class _HoleIndex:
    """The round holes that one operation makes, found by their centres."""

    def __init__(self, operation: Operation, found: Features, tolerance: float) -> None:
        self.operation, self._tolerance = operation, tolerance
        holes = found.holes if isinstance(operation, Drill) else ()
        if isinstance(operation, Milling):
            holes = tuple(_milled_holes(operation, found, tolerance))
        self._holes = {nearest_cell(hole.centre, tolerance): hole for hole in holes}

    def at(self, centre: complex) -> Hole | None:
        """Return the hole that has a centre, if there is one."""
        cells = cells_around(nearest_cell(centre, self._tolerance))
        return next((self._holes[cell] for cell in cells if cell in self._holes), None)


def pilot_holes(
    found: Mapping[Operation, Features], drawn: Mapping[Selection, Features], tolerance: float
) -> dict[Drill, list[Hole]]:
    """Return the circles of other sizes that each spot or pilot drill takes.

    `found` gives each drill the points and circles that fit it. A drill is a spot or pilot drill if
    it finishes none of them: there is none, or a later drill on its layers takes each one again. It
    then takes every circle in which it stays inside the hole that a later operation makes.
    """
    operations, pilots = list(found), dict[Drill, list[Hole]]()
    for number, drill in enumerate(operations):
        if not isinstance(drill, Drill) or drill.tool.follows_a_hole or drill.tool.kind == "spot":
            continue
        # Parts are cut out last, wherever they are written.
        later = [other for n, other in enumerate(operations) if n > number or other.cuts_out]
        later = [x for x in later if not (isinstance(x, Drill) and x.tool.kind == "spot")]
        redrilled = [
            _HoleIndex(other, found[other], tolerance)
            for other in later
            if isinstance(other, Drill) and set(found[other].layers) & set(found[drill].layers)
        ]
        if not all(any(made.at(at) for made in redrilled) for at, _ in found[drill].holes):
            continue
        finals = [_HoleIndex(other, found[other], tolerance) for other in later]
        taken = {nearest_cell(hole.centre, tolerance) for hole in found[drill].holes}
        for centre, _ in drawn[drill.selection].holes:
            is_new = taken.isdisjoint(cells_around(nearest_cell(centre, tolerance)))
            if is_new and any(_stays_inside(drill, centre, final, tolerance) for final in finals):
                taken.add(nearest_cell(centre, tolerance))
                pilots.setdefault(drill, []).append(Hole(centre, 2 * drill.steps[0].tool.radius))
    return pilots


def undrilled_points(
    found: Mapping[Operation, Features],
    drawn: Mapping[Selection, Features],
    tolerance: float,
    warned: Sequence[Notice],
) -> list[Notice]:
    """Warn of points on drilled layers where no hole is made, unless `warned` covers the layer."""
    warnings, places = [], {warning.position for warning in warned}
    for selection in dict.fromkeys(drill.selection for drill in found if isinstance(drill, Drill)):
        features = drawn[selection]
        points = [hole.centre for hole in features.holes if not hole.diameter]
        if any(hole.centre in places for hole in features.holes):
            continue
        for operation in sorted(found, key=lambda operation: not isinstance(operation, Drill)):
            if points:
                made = _HoleIndex(operation, found[operation], tolerance)
                points = [point for point in points if not made.at(point)]
        if points:
            message = (
                f"drilling leaves out {counted(len(points), 'point')} on "
                f"{name_layers(features.layers)}, the first at {place(points[0])}, since a circle "
                "round it is smaller than the drill. Add a drill of that size, or move the circle "
                "to another layer."
            )
            warnings.append(Notice("layer-not-cut", message, points[0]))
    return warnings


def _stays_inside(pilot: Drill, centre: complex, final: _HoleIndex, tolerance: float) -> bool:
    """Return whether a drill cuts only what a later operation removes at a centre."""
    hole, maker, tool = final.at(centre), final.operation, pilot.steps[0].tool
    if hole and isinstance(maker, Drill) and maker.tool.follows_a_hole:
        # Its hole goes deeper than it does, and must leave it something to cut.
        return 2 * tool.radius_at(pilot.depth) < hole_diameters(maker.tool)[1]
    if not hole or (pilot.depth > maker.depth and not maker.through):
        return False
    room = hole.diameter / 2
    if isinstance(maker, Drill) and not maker.through:
        # A blind drilled hole narrows to a point, which the pilot's shoulder must stay inside.
        shoulder = max(pilot.depth - tool.tip, 0.0)
        room = maker.steps[0].tool.radius_at(maker.depth - shoulder)
    return tool.radius_at(pilot.depth) <= room + tolerance


def _milled_holes(operation: Milling, found: Features, tolerance: float) -> Iterator[Hole]:
    """Yield the circles with only waste inside, at the size that the operation leaves them."""
    loops = [face.wall for face in found.faces if not face.islands]
    if operation.cuts_out:
        corners = [face.wall[0].start for face in found.faces]
        parts = shapely.STRtree([shapely.Point(corner.real, corner.imag) for corner in corners])
        loops = [
            island
            for face in found.faces
            for island in face.islands
            if not len(parts.query(path_line(island, tolerance).convex_hull, "contains"))
        ]
    for loop in loops:
        if hole := as_circle(loop, tolerance):
            yield Hole(hole.centre, hole.diameter - 2 * operation.steps[-1].wall.leave)
