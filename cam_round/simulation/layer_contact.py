"""How much of a tool's rim is in the layer of stock along the walls, at many moments at once.

The layer is every point within the radial depth of a wall, less every point within the tool radius
of the path so far. Both are disks swept along lines and arcs, which `stock/rims.py` measures.
"""

from __future__ import annotations

import numpy as np
import shapely

from cam_round.geometry.arrays import Floats, Indices, Points, SegmentArrays, expand
from cam_round.geometry.tolerances import TOUCHING
from cam_round.stock.program import parts_of, whole_curves
from cam_round.stock.rims import Rims, RimSpans, Sweeps, swept_spans, unswept_spans, within_reach

_BATCH = 1024  # This many moments are measured at once, which bounds the memory.
_LONGEST_PIECE = 8  # tool radii; the box of a longer slanting piece would hold too much


class _IndexedPieces:
    """Holds segments cut into short pieces of at most half a turn, with an index of their boxes."""

    def __init__(self, whole: SegmentArrays, longest: float) -> None:
        needed = whole.length * np.maximum(1 / longest, np.abs(whole.curvature) / np.pi)
        counts = np.maximum(np.ceil(needed), 1).astype(np.intp)
        self.segment, number = expand(counts)
        length = (whole.length / counts)[self.segment]
        self.begin: Floats = number * length
        self.pieces = parts_of(whole, self.segment, self.begin, self.begin + length)
        self.curves = whole_curves(self.pieces)
        self._tree = shapely.STRtree(self.curves.boxes())

    def near(self, points: Points, distance: float) -> tuple[Indices, Indices]:
        """Return the pairs of a point and a piece that are within a distance of each other."""
        x, y = points.real, points.imag
        boxes = shapely.box(x - distance, y - distance, x + distance, y + distance)
        point, piece = self._tree.query(np.asarray(boxes))
        close = self.curves.take(piece).distance_to(points[point]) < distance
        return point[close], piece[close]


class LayerContact:
    """Follows one tool along a path. Time is the length travelled, with a pause at each lift."""

    def __init__(
        self, walls: SegmentArrays, path: SegmentArrays, lifted: Floats, radius: float, depth: float
    ) -> None:
        """`lifted` is 1 for each segment before which the tool was out of the stock."""
        self._path, self._radius, self._depth = path, radius, depth
        self.finish: Floats = np.cumsum(path.length + lifted * radius)
        self._walls = _IndexedPieces(walls, _LONGEST_PIECE * radius)
        self._past = _IndexedPieces(path, _LONGEST_PIECE * radius)
        self._past_time = (self.finish - path.length)[self._past.segment] + self._past.begin
        # The tolerance would let the last instants of the path cover the front of the tool.
        self._lag = 2 * np.sqrt(2 * radius * TOUCHING)

    def pose(self, time: Floats) -> tuple[Points, Points]:
        """Return the tool's centre and heading at each time. At a corner it is still arriving."""
        segment = np.searchsorted(self.finish, time)
        along = self._path.length[segment] - (self.finish[segment] - time)
        return self._path.points_at(segment, along), self._path.tangents_at(segment, along)

    def engagement(self, time: Floats, plunging: bool = False) -> Floats:
        """Return the degrees from the first to the last point of contact, at each time."""
        batches = np.array_split(time, len(time) // _BATCH + 1)
        return np.concatenate([self._engagement(batch, plunging) for batch in batches])

    def _engagement(self, time: Floats, plunging: bool) -> Floats:
        centre, heading = self.pose(time)
        count, radius = len(time), self._radius
        # The layer has one level and its own clock, so the rims need no height or move.
        unused = np.zeros(count)
        front = Rims(
            centre, heading, np.full(count, radius), unused, unused.astype(np.intp), unused
        )
        layer, removed = self._layer_near(centre), self._removed_near(centre, time)
        contact = _contact(front, layer, removed)
        # The rear half of a tool that moves sideways is always in its own cut.
        if plunging:
            rim, begin, finish = _contact(front._replace(heading=-heading), layer, removed)
            contact = contact.joined(RimSpans(rim, begin + np.pi, finish + np.pi))
        return np.degrees(_extent(contact, count))

    def _layer_near(self, centre: Points) -> Sweeps:
        """Return the layer as it was before any cut, near each centre."""
        rim, piece = self._walls.near(centre, self._radius + self._depth)
        depth = np.full(len(rim), self._depth - TOUCHING)
        return Sweeps(rim, self._walls.curves.take(piece), depth)

    def _removed_near(self, centre: Points, time: Floats) -> Sweeps:
        """Return what the tool has swept near each centre, up to the time at which it is there."""
        rim, piece = self._past.near(centre, 2 * self._radius)
        age = time[rim] - self._lag - self._past_time[piece]
        rim, piece, age = rim[age > 0], piece[age > 0], age[age > 0]
        pieces = self._past.pieces.take(piece)
        travelled = whole_curves(pieces._replace(length=np.minimum(pieces.length, age)))
        return Sweeps(rim, travelled, np.full(len(rim), self._radius + TOUCHING))


def _contact(rims: Rims, layer: Sweeps, removed: Sweeps) -> RimSpans:
    """Return the stretches of the rims that lie in the layer and not in what has been removed."""
    outside_layer = unswept_spans(rims, within_reach(rims, layer))
    already_cut = swept_spans(rims, within_reach(rims, removed))
    return outside_layer.joined(already_cut).gaps(len(rims.centre))


def _extent(contact: RimSpans, rim_count: int) -> Floats:
    """Return a whole turn less the widest gap between each rim's spans, or 0 if it has none."""
    order = np.argsort(contact.rim, kind="stable")
    rim, begin, finish = RimSpans._make(column[order] for column in contact)
    extent = np.zeros(rim_count)
    if len(rim):
        touching, heads = np.unique(rim, return_index=True)
        following = np.roll(begin, -1)
        following[np.append(heads[1:], len(rim)) - 1] = begin[heads] + 2 * np.pi
        extent[touching] = 2 * np.pi - np.maximum.reduceat(following - finish, heads)
    return extent
