"""The pockets, holes and lines that go below a tab's top, and that a tab would spoil."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from cam_round.geometry.arrays import Floats, as_xy, path_line
from cam_round.geometry.region import as_valid_polygons
from cam_round.job.operations import Operation
from cam_round.toolpath.model import MillingToolpath, Toolpath
from cam_round.toolpath.tabs.candidates import Candidates


class DeeperCuts:
    """Those of a job that go below a height, but for the operation that the tabs are for."""

    def __init__(self, toolpaths: Sequence[Toolpath], top: float, own: Operation) -> None:
        shapes: list[shapely.Geometry] = []
        floors: list[float] = []
        for each in toolpaths:
            step, radius = each.step, each.step.tool.radius
            if -step.depth >= top or step.operation is own:
                continue
            if not isinstance(each, MillingToolpath):
                shapes += [path_line(x.path, radius / 100).buffer(radius) for x in each.passes]
            elif not step.operation.cuts_out:
                shapes += [as_valid_polygons(face.loops, radius / 100) for face in each.faces]
            floors += [-step.depth] * (len(shapes) - len(floors))
        self._shapes, self._floors = shapely.STRtree(shapes), np.array(floors)

    def lowest_at(self, places: Candidates, width: float, height: float) -> Floats:
        """For each place, the lowest floor that a tab or its flanks would overlap, or else 0."""
        lowest = np.zeros(len(places.start))
        if len(self._floors):
            lines = shapely.linestrings(as_xy(np.stack([places.start, places.end], axis=1)))
            tabs = shapely.buffer(lines, width / 2, cap_style="flat")
            tab, shape = self._shapes.query(tabs, "dwithin", height)
            np.minimum.at(lowest, tab, self._floors[shape])
        return lowest
