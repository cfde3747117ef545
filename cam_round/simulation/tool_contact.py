"""Which part of the tool's rim is in the stock, at many moments at once.

The stock is every point within the radial depth of a wall, less every point within the tool
radius of the path so far. Both are a disk swept along lines and arcs, and each segment covers
one interval of the rim, which has a closed form.
"""

from __future__ import annotations

import numpy as np
import shapely

from cam_round.geometry.arrays import (
    Floats,
    Indices,
    Points,
    SegmentArrays,
    along_circle,
    expand,
    line_tree,
)
from cam_round.geometry.tolerances import TOUCHING

_BATCH = 2048  # moments at once, which bounds the memory

Intervals = tuple[Indices, Floats, Floats]  # the moment, and two angles from its heading


class SweptSegments:
    """Segments cut short enough that each covers one interval of the rim, and indexed."""

    def __init__(self, whole: SegmentArrays, longest: float) -> None:
        needed = whole.length * np.maximum(1 / longest, np.abs(whole.curvature) * 4 / np.pi)
        counts = np.maximum(np.ceil(needed), 1).astype(np.intp)
        self.segment, step = expand(counts)
        length, bend = (whole.length / counts)[self.segment], whole.curvature[self.segment]
        self.begin: Floats = step * length
        start, end = (whole.points_at(self.segment, self.begin + at) for at in (0, length))
        tangent = whole.tangents_at(self.segment, self.begin)
        self.pieces = SegmentArrays(start, end, tangent, bend, length)
        self._tree = line_tree(start, end)
        self._bulge = float((np.abs(bend) * length**2 / 7).max())

    def near(self, points: Points, distance: float) -> tuple[Indices, Indices]:
        """Pairs of a point and a piece that may be within a distance of each other."""
        x, y, reach = points.real, points.imag, distance + self._bulge
        boxes = shapely.box(x - reach, y - reach, x + reach, y + reach)
        point, piece = self._tree.query(np.asarray(boxes))
        apart = np.abs(points[point] - (self.pieces.start + self.pieces.end)[piece] / 2)
        close = apart < reach + self.pieces.length[piece] / 2
        return point[close], piece[close]


class ToolContact:
    """One tool going along a path. Time is the length travelled, with a pause at each lift."""

    def __init__(
        self, walls: SweptSegments, path: SegmentArrays, lifted: Floats, radius: float, depth: float
    ) -> None:
        """`lifted` is 1 for each segment before which the tool was out of the stock."""
        self._walls, self._path, self._radius, self._depth = walls, path, radius, depth
        self.finish: Floats = np.cumsum(path.length + lifted * radius)
        self._past = SweptSegments(path, 2 * radius)
        self._past_time = (self.finish - path.length)[self._past.segment] + self._past.begin
        # The tolerance would let the last instants of the path cover the front of the tool.
        self._lag = 2 * np.sqrt(2 * radius * TOUCHING)

    def pose(self, time: Floats) -> tuple[Points, Points]:
        """The centre and the heading. At a corner the tool is still arriving."""
        segment = np.searchsorted(self.finish, time)
        along = self._path.length[segment] - (self.finish[segment] - time)
        return self._path.points_at(segment, along), self._path.tangents_at(segment, along)

    def engagement(self, time: Floats, plunging: bool = False) -> Floats:
        """Degrees from the first to the last point in contact."""
        batches = np.array_split(time, len(time) // _BATCH + 1)
        return np.concatenate([self._engagement(batch, plunging) for batch in batches])

    def _engagement(self, time: Floats, plunging: bool) -> Floats:
        centre, heading = self.pose(time)
        radius, walls, past = self._radius, self._walls, self._past
        moment, piece = walls.near(centre, radius + self._depth)
        pieces = walls.pieces.take(piece)
        stock = _covered(moment, centre, heading, radius, pieces, self._depth - TOUCHING)
        moment, piece = past.near(centre, 2 * radius)
        age = time[moment] - self._lag - self._past_time[piece]
        moment, piece, age = moment[age > 0], piece[age > 0], age[age > 0]
        pieces = past.pieces.take(piece)
        pieces = pieces._replace(length=np.minimum(pieces.length, age))
        gone = _covered(moment, centre, heading, radius, pieces, radius + TOUCHING)
        # The rear half of a tool that moves sideways is always in its own wake.
        return np.degrees(_extent(stock, gone, np.pi if plunging else np.pi / 2, len(time)))


def _covered(
    moment: Indices,
    centre: Points,
    heading: Points,
    radius: float,
    pieces: SegmentArrays,
    width: float,
) -> Intervals:
    """The interval of the rim within a width of each piece.

    Its ends come from a disk at an end of the piece, or from one at either of the two places
    where the side of the swept band crosses the rim.
    """
    start, _, tangent, bend, length = pieces
    local = (centre[moment] - start) * np.conj(tangent)
    x, y, curved = local.real, local.imag, bend != 0
    foot = along_circle(local, bend)
    aside = (2 * y - bend * (x * x + y * y)) / (1 + np.hypot(bend * x, 1 - bend * y))
    side = np.copysign(width, aside)
    stretch = np.maximum((1 - bend * aside) * (1 - bend * side), 1e-30)
    chord = np.sqrt(np.maximum(radius**2 - (aside - side) ** 2, 0) / stretch)
    spread = np.divide(2 * np.arcsin((bend * chord / 2).clip(-1, 1)), bend, out=chord, where=curved)
    stops = np.stack([foot, foot - spread, foot + spread, 0 * foot, length]).clip(0, length)
    index = np.broadcast_to(np.arange(len(moment)), stops.shape)
    spokes = (pieces.points_at(index, stops) - centre[moment]) * np.conj(heading[moment])
    apart = np.maximum(np.abs(spokes), 1e-30)
    cosine = (apart**2 + radius**2 - width**2) / (2 * apart * radius)
    half, meets = np.arccos(cosine.clip(-1, 1)), cosine < 1
    nearest = np.angle(spokes[0])
    bearing = nearest + (np.angle(spokes) - nearest + np.pi) % (2 * np.pi) - np.pi
    low = np.where(meets, bearing - half, np.inf).min(axis=0)
    high = np.where(meets, bearing + half, -np.inf).max(axis=0)
    return moment[low < high], low[low < high], high[low < high]


def _extent(stock: Intervals, gone: Intervals, window: float, count: int) -> Floats:
    """A whole turn less the widest gap in what is stock and not gone, within a window."""
    events = [_events(intervals, window) for intervals in (stock, gone)]
    moment, angle, step = (np.concatenate(column) for column in zip(*events, strict=True))
    is_stock = np.arange(len(step)) < len(events[0][0])
    order = np.argsort(moment * 8 + angle)  # 8 is more than a turn
    moment, angle, step, is_stock = moment[order], angle[order], step[order], is_stock[order]
    touching = (np.cumsum(step * is_stock) > 0) & (np.cumsum(step * ~is_stock) == 0)
    at = np.flatnonzero(touching & (np.diff(angle, append=0) > 1e-6))
    extent = np.zeros(count)
    if len(at):
        owners, heads = np.unique(moment[at], return_index=True)
        following = np.roll(angle[at], -1)
        following[np.append(heads[1:], len(at)) - 1] = angle[at[heads]] + 2 * np.pi
        extent[owners] = 2 * np.pi - np.maximum.reduceat(following - angle[at + 1], heads)
    return extent


def _events(intervals: Intervals, window: float) -> tuple[Indices, Floats, Indices]:
    """Where each interval opens (+1) and closes (-1) inside the window."""
    turns = np.array([[-2 * np.pi], [0], [2 * np.pi]])
    low, high = ((angle + turns).clip(-window, window) for angle in intervals[1:])
    inside = high - low > 1e-9
    moment = np.broadcast_to(intervals[0], inside.shape)[inside]
    steps = np.repeat(np.array([1, -1]), len(moment))
    return np.tile(moment, 2), np.concatenate([low[inside], high[inside]]), steps
