"""The pockets, holes, lines and reliefs that go below a tab's top, and that a tab would spoil."""

from __future__ import annotations

from collections.abc import Sequence
from typing import assert_never

import numpy as np
import shapely

from cam_round.geometry.arrays import Flags, Floats, Indices, as_xy, path_line
from cam_round.geometry.region import as_valid_polygons
from cam_round.job.operations import (
    Carving,
    Chamfering,
    Drill,
    Drilling,
    Engraving,
    Facing,
    Finish,
    Operation,
    Rest,
    Rough,
)
from cam_round.job.setup import Hollow
from cam_round.toolpath.model import Toolpath
from cam_round.toolpath.tabs.candidates import Candidates
from cam_round.toolpath.walls.relief import overcut_of

_ROOT = 1.0  # mm of solid stock that a tab needs all round it


class DeeperCuts:
    """The cuts that go below a height, except the walls that the tabs are for."""

    def __init__(
        self,
        toolpaths: Sequence[Toolpath],
        top: float,
        own: Operation,
        hollows: Sequence[Hollow] = (),
    ) -> None:
        self._hollows = shapely.STRtree(shapely.get_parts([hollow.shape for hollow in hollows]))
        shapes: list[shapely.Geometry] = []
        floors: list[float] = []
        for toolpath in toolpaths:
            step = toolpath.step
            if -step.depth >= top or step.operation is own:
                continue
            shapes += _shapes_cut(toolpath)
            floors += [-step.depth] * (len(shapes) - len(floors))
        self._shapes, self._floors = shapely.STRtree(shapes), np.array(floors)
        self._reliefs = shapely.STRtree(
            [
                path_line((overcut_of(pass_.path),), 1.0).buffer(toolpath.step.tool.radius)
                for toolpath in toolpaths
                if -toolpath.step.depth < top
                for pass_ in toolpath.passes
                if pass_.role == "relief"
            ]
        )

    def in_reliefs(self, places: Candidates, width: float, height: float) -> Flags:
        """Return for each place whether a tab or its flanks would stand in a relief."""
        found = np.zeros(len(places.start), bool)
        if len(self._reliefs):
            found[_near(self._reliefs, places, width, height)[0]] = True
        return found

    def over_hollows(self, places: Candidates, width: float) -> Flags:
        """Return for each place whether a tab would lack stock under it, or at either end."""
        found = np.zeros(len(places.start), bool)
        if len(self._hollows):
            found[_near(self._hollows, places, width, _ROOT)[0]] = True
        return found

    def lowest_at(self, places: Candidates, width: float, height: float) -> Floats:
        """Return for each place the lowest floor under a tab or its flanks, or 0 if none is."""
        lowest = np.zeros(len(places.start))
        if len(self._floors):
            tab, shape = _near(self._shapes, places, width, height)
            np.minimum.at(lowest, tab, self._floors[shape])
        return lowest


def _near(
    shapes: shapely.STRtree, places: Candidates, width: float, distance: float
) -> tuple[Indices, Indices]:
    """Return the pairs of a place and a shape that lies within a distance of a tab there."""
    lines = np.asarray(shapely.linestrings(as_xy(np.stack([places.start, places.end], axis=1))))
    # Few places are near anything, and only those are worth the cost of a footprint.
    close = np.unique(shapes.query(lines, "dwithin", distance + width)[0])
    footprints = shapely.buffer(lines[close], width / 2, cap_style="flat")
    place, shape = shapes.query(footprints, "dwithin", distance)
    return close[place], shape


def _shapes_cut(toolpath: Toolpath) -> list[shapely.Geometry]:
    """Return the shapes that a toolpath cuts into the work. The kerf round parts is not one."""
    step, radius = toolpath.step, toolpath.step.tool.radius
    match step:
        case Chamfering() | Facing():
            return []  # It stays above the tabs.
        case Drilling() | Engraving() | Carving():
            radius = step.operation.radius if isinstance(step.operation, Drill) else radius
            return [path_line(pass_.path, radius / 100).buffer(radius) for pass_ in toolpath.passes]
        case Rough() | Finish() | Rest():
            pockets = () if step.operation.cuts_out else toolpath.faces
            return [as_valid_polygons(pocket.loops, radius / 100) for pocket in pockets]
        case _:
            assert_never(step)
