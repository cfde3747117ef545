"""This module finds what a program's moves take out of the stock that a tool cannot reach."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np
import shapely

from cam_round.geometry.arrays import Flags, Floats, Indices, Shapes, as_shapes, as_xy, expand
from cam_round.stock.cuts import Cuts


class TracksNear:
    """This finds a program's tracks near pieces of stock, for one operation after another."""

    def __init__(self, cuts: Cuts, slack: float) -> None:
        self._cuts, self._slack = cuts, slack
        self._down_to: dict[float, Indices] = {}

    def bites(self, shapes: Shapes, floor: float) -> tuple[Indices, Shapes]:
        """Return pairs of a piece of stock and an area that is swept in it, down to a floor."""
        cuts, slack, tree = self._cuts, self._slack, shapely.STRtree(shapes)
        tracks = self._within_bounds_of(shapes, floor)
        tracks = tracks[np.unique(tree.query(shapely.box(*self._bounds[:, tracks]))[0])]
        plan, radius, error = cuts.plan.take(tracks), cuts.radius[tracks], slack / 8
        counts = plan.chord_counts(error)
        which, number = expand(counts + 1)
        points = plan.points_at(which, plan.length[which] * number / counts[which])
        lines = np.asarray(shapely.linestrings(as_xy(points), indices=which), object)
        lines[plan.length == 0] = as_shapes(plan.start[plan.length == 0])
        line, piece = tree.query(lines, "dwithin", np.maximum(radius - slack, radius / 2))
        used, index = np.unique(line, return_inverse=True)
        # The sweeps are grown by the error of their chords, so that they leave no sliver at a wall.
        chords = math.ceil(math.pi / 2 * math.sqrt(radius.max(initial=error) / (4 * error)))
        sweeps = shapely.buffer(lines[used], radius[used] + 1.5 * error, quad_segs=chords)
        return piece, sweeps[index]

    def _within_bounds_of(self, shapes: Shapes, floor: float) -> Indices:
        """Return the tracks down to a floor that may cut in the box round all the shapes."""
        if floor not in self._down_to:
            self._down_to[floor] = self._cuts.tracks_down_to(floor + self._slack)
        tracks = self._down_to[floor]
        left, bottom, right, top = shapely.total_bounds(shapes)
        x0, y0, x1, y1 = self._bounds
        near: Flags = (x0 <= right) & (x1 >= left) & (y0 <= top) & (y1 >= bottom)
        return tracks[near[tracks]]

    @cached_property
    def _bounds(self) -> Floats:
        """Return the box round what each track may cut, as rows of left, bottom, right and top."""
        margin = float(self._cuts.radius.max(initial=0))
        bounds: Floats = self._cuts.curves.bounds() + np.array([[-1], [-1], [1], [1]]) * margin
        return bounds
