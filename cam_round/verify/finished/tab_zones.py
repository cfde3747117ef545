"""Where a tool may rise for a tab. The stock shows only the piece of a tab that lies in a cut.

The rest of its rectangle may overhang a corner, run on through waste past another part, or stand
in a gap that `--leave` has closed. A pass that comes near it rises all the same.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from cam_round.geometry.arrays import Flags, Points, SegmentArrays, as_shapes, expand
from cam_round.geometry.distance import CurveTree
from cam_round.job.operations import Tabs
from cam_round.reach.centre_region import reach
from cam_round.stock.cuts import Cuts
from cam_round.stock.tab import Tab
from cam_round.target.model import MilledTarget, Target
from cam_round.verify.moves import as_spots

_PROBES = 24  # along the longest tab


def firm_waste(radius: float) -> float:
    """Return how far from a wall a tab ends, if there is nothing but waste beyond."""
    return 2.5 * radius + 1.0


def overhanging(tab: Tab, width: float, radius: float) -> Tab:
    """Return a rectangle that holds a tab on a bend, whichever way the tab points."""
    heading = (tab.end - tab.start) / abs(tab.end - tab.start)
    spare = max(width / 2, firm_waste(radius))
    return tab._replace(start=tab.start - heading * width / 2, width=tab.width + 2 * spare)


def run_on(tabs: Sequence[Tab], cuts: Cuts, target: Target, radius: float) -> list[Tab]:
    """Return each tab drawn out through the waste, as far as a cut, a part or its longest."""
    if not tabs:
        return []
    start, end, _, top = (np.array(column) for column in zip(*tabs, strict=True))
    step = (end - start) / np.abs(end - start) * (3 * firm_waste(radius) + 2 * radius) / _PROBES
    points = (start[:, None] + step[:, None] * np.arange(1, _PROBES + 1)).ravel()
    floor = -max(operation.depth for operation in target.of)
    goes_on = cuts.stands_at(points, np.repeat((top + floor) / 2, _PROBES))
    parts = [part for x in target.of if x.cuts_out for part in target.places.shapes_of(x)]
    goes_on[shapely.STRtree(as_shapes(points)).query(np.array(parts, object), "contains")[1]] = 0
    steps = np.logical_and.accumulate(goes_on.reshape(-1, _PROBES), axis=1).sum(axis=1) + 1
    return [
        tab._replace(end=far)
        for tab, far in zip(tabs, (start + step * steps).tolist(), strict=True)
    ]


def in_closed_gaps(own: MilledTarget, size: Tabs) -> list[Tab]:
    """Return the places for tabs that only the stock left on the walls keeps the tool out of."""
    last = own.operation.steps[-1]
    radius, passes = last.tool.radius, own.centre_region(last)
    if last.wall.leave <= 0 or not passes:
        return []
    areas = (area for area in own.areas if not own.is_cleared(area))
    loops = [x for area in areas for x in reach(area.region, radius, last.turn_radius).rounded]
    if not loops:
        return []
    segments = SegmentArrays.of_paths(loops)[0]
    counts = np.maximum(np.ceil(2 * segments.length / radius), 1).astype(np.intp)
    which, number = expand(counts)
    along = segments.length[which] * number / counts[which]
    points, across = segments.points_at(which, along), 1j * segments.tangents_at(which, along)
    off = 1.5 * last.wall.leave  # A square corner moves less than this.
    tree = CurveTree([segment for loop in passes for segment in loop], 2 * off)
    closed = tree.gaps(as_spots(points)) > off
    return [
        Tab(point - way * radius, point + way * radius, size.width + radius / 2, size.top)
        for point, way in zip(points[closed].tolist(), across[closed].tolist(), strict=True)
    ]


class Surroundings:
    """The places near some tabs, where a pass along another wall may have had to rise."""

    def __init__(self, tabs: Sequence[Tab], distance: float) -> None:
        lines = [[(at.real, at.imag) for at in (tab.start, tab.end)] for tab in tabs]
        self._lines = np.array(list(map(shapely.LineString, lines)), object)
        self._distances = distance + np.array([tab.width for tab in tabs]) / 2

    def hold(self, points: Points) -> Flags:
        """Return whether each point is near a tab."""
        near = shapely.STRtree(as_shapes(points)).query(self._lines, "dwithin", self._distances)
        return np.isin(np.arange(len(points)), near[1])
