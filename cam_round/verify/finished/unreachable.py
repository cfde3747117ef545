"""The exact outline of what a tool cannot reach.

It is the wall less the rounded region grown by the tool radius. Those two curves coincide
nearly everywhere, so the stretches they share are struck out first, and only the short loops
that remain go through the overlay.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from cam_round.geometry.arrays import (
    Floats,
    Indices,
    Points,
    SegmentArrays,
    along_circle,
    as_shapes,
    expand,
)
from cam_round.geometry.boolean.winding import wound_region
from cam_round.geometry.path import Loop
from cam_round.geometry.region import Region
from cam_round.geometry.segment import Segment
from cam_round.geometry.tolerances import ON_WALL, ROUND_OFF, SHORTEST_TRACE, TOOL_GROWTH


class _MeasuredLoops:
    """Holds closed curves, with one running length through them all."""

    def __init__(self, arrays: SegmentArrays, loop: Indices) -> None:
        self.arrays, self.loop = arrays, loop
        self.first: Indices = np.searchsorted(loop, loop)
        self.last: Indices = np.searchsorted(loop, loop, "right") - 1
        self.finish: Floats = np.cumsum(arrays.length)
        self.begin: Floats = self.finish - arrays.length
        self.lap: Floats = self.finish[self.last] - self.begin[self.first]

    def walk(self, index: Indices, distance: Floats) -> tuple[Indices, Floats]:
        """Go a distance round from a segment's start, and return the segment and place reached."""
        first, last = self.first[index], self.last[index]
        run = (self.begin[index] - self.begin[first] + distance) % self.lap[index]
        run += self.begin[first]
        found = np.clip(np.searchsorted(self.finish, run), first, last)
        return found, run - self.begin[found]


class _WallTraces(NamedTuple):
    """Holds the segments of the tool edge's trace that lie on the wall, in the path's order."""

    trace: Indices
    first_wall: Indices  # the wall segment on which each begins
    begin: Floats  # and how far along that


def unreached(walls: Region, rounded: Region, tool_radius: float) -> Region:
    """Return the part of a region further than the tool radius from a rounded offset of it."""
    if not rounded or not walls:
        return walls
    wall = _MeasuredLoops(*SegmentArrays.of_paths(walls))
    trace = _edge_trace(_MeasuredLoops(*SegmentArrays.of_paths(rounded)), tool_radius)
    contacts = _contacts(wall, trace.arrays)
    wall_segments = [segment for loop in walls for segment in loop]
    untouched = np.setdiff1d(np.arange(len(walls)), wall.loop[contacts.first_wall])
    loops = [walls[index] for index in untouched.tolist()]
    loops += map(_closed, _gaps(wall, wall_segments, trace, contacts))
    return wound_region(loops)


def _edge_trace(path: _MeasuredLoops, radius: float) -> _MeasuredLoops:
    """Return the trace of the tool's right-hand edge: an arc at each corner, then a segment."""
    start, end, tangent, curvature, length = path.arrays
    index = np.arange(len(start))
    leaving = path.arrays.end_tangents()
    arriving = leaving[np.where(index == path.first, path.last, index - 1)]
    turn = np.angle(tangent * np.conj(arriving))
    turn[turn < -np.pi / 2] += 2 * np.pi  # An offset has no concave corner, so this is a cusp.
    scale = np.maximum(1 + curvature * radius, 1e-30)
    edge = start - 1j * radius * tangent
    pairs = (
        (start - 1j * radius * arriving, edge),
        (edge, end - 1j * radius * leaving),
        (arriving, tangent),
        (np.full(len(start), 1 / radius), curvature / scale),
        (turn * radius, length * scale),
    )
    arrays = SegmentArrays._make(np.stack(pair, axis=1).ravel() for pair in pairs)
    kept = arrays.length > SHORTEST_TRACE
    return _MeasuredLoops(arrays.take(kept), np.repeat(path.loop, 2)[kept])


def _contacts(wall: _MeasuredLoops, trace: SegmentArrays) -> _WallTraces:
    """Return the segments of the trace whose middles and both ends lie on the wall."""
    middles = trace.points_at(np.arange(len(trace.start)), trace.length / 2)
    which, near, along = _feet(wall.arrays, middles)
    half = trace.length[which] / 2
    first_wall, begin = wall.walk(near, along - half)
    misses = np.maximum(
        np.abs(wall.arrays.points_at(first_wall, begin) - trace.start[which]),
        np.abs(wall.arrays.points_at(*wall.walk(near, along + half)) - trace.end[which]),
    )
    good = np.flatnonzero(misses < ON_WALL)
    good = good[np.unique(which[good], return_index=True)[1]]
    return _WallTraces(which[good], first_wall[good], begin[good])


def _feet(wall: SegmentArrays, points: Points) -> tuple[Indices, Indices, Floats]:
    """Return each point that is on a wall segment, that segment, and how far along it."""
    counts = np.ceil(wall.length / (2 * wall.length.mean())).astype(np.intp)
    segment, step = expand(counts)
    size = wall.length[segment] / counts[segment]
    along = (step + 0.5) * size
    centre, half = wall.points_at(segment, along), size / 2 + ON_WALL
    x, y = centre.real, centre.imag
    tree = shapely.STRtree(as_shapes(points))
    piece, which = tree.query(np.asarray(shapely.box(x - half, y - half, x + half, y + half)))
    segment, along = segment[piece], along[piece]
    bend = wall.curvature[segment]
    local = (points[which] - centre[piece]) * np.conj(wall.tangents_at(segment, along))
    ahead = along_circle(local, bend)
    aside = local.imag - bend * np.abs(local) ** 2 / 2
    on = (np.abs(aside) < ON_WALL) & (np.abs(ahead) < half[piece])
    return which[on], segment[on], (along + ahead)[on]


def _gaps(
    wall: _MeasuredLoops, segments: list[Segment], trace: _MeasuredLoops, contacts: _WallTraces
) -> Iterator[list[Segment]]:
    """Yield loops that go forward along untouched wall and come back along the tool's edge."""
    backward = _free_traces(trace.arrays, contacts.trace)
    never_touches = ~np.isin(trace.loop, trace.loop[contacts.trace])
    for first in np.unique(trace.first[never_touches]).tolist():
        yield [backward[index] for index in range(trace.last[first], first - 1, -1)]
    count = len(contacts.trace)
    if not count:
        return
    run = wall.begin[contacts.first_wall] + contacts.begin
    covered = trace.arrays.length[contacts.trace]
    ahead, wraps = _next_in_loop(wall.loop[contacts.first_wall], run)
    bare = run[ahead] + wraps * wall.lap[contacts.first_wall] - run - covered
    bare_wall, bare_begin = wall.walk(contacts.first_wall, contacts.begin + covered)
    behind = np.argsort(_next_in_loop(trace.loop[contacts.trace], contacts.trace)[0])[ahead]
    top = contacts.trace[ahead]
    size = trace.last[top] - trace.first[top] + 1
    free = (top - contacts.trace[behind] - 1) % size
    todo = np.flatnonzero((bare > SHORTEST_TRACE) | (free > 0) | (behind != np.arange(count)))
    columns = (
        *(bare_wall, bare_begin, bare, wall.first[bare_wall], wall.last[bare_wall]),
        *(top - trace.first[top], trace.first[top], size, free, behind),
    )
    rows = zip(*(column[todo].tolist() for column in columns), strict=True)
    steps = dict(zip(todo.tolist(), rows, strict=True))
    for contact in todo.tolist():
        loop: list[Segment] = []
        while contact in steps:
            *stretch, place, first, lap, back, contact = steps.pop(contact)
            loop += _along_wall(segments, *stretch)
            loop += [backward[first + (place - k) % lap] for k in range(1, back + 1)]
        if loop:
            yield loop


def _next_in_loop(loop: Indices, position: Floats | Indices) -> tuple[Indices, Indices]:
    """Return the next item round each item's loop, and 1 where that passes the loop's start."""
    order = np.lexsort((position, loop))
    wraps = np.append(np.diff(loop[order]) != 0, True)
    after = np.where(wraps, np.searchsorted(loop[order], loop[order]), np.arange(len(loop)) + 1)
    rank = np.argsort(order)
    return order[after][rank], wraps[rank].astype(np.intp)


def _free_traces(trace: SegmentArrays, on_wall: Indices) -> dict[int, Segment]:
    """Return the segments of the trace that are off the wall, reversed and slightly grown."""
    free = np.setdiff1d(np.arange(len(trace.start)), on_wall)
    start, end, tangent, curvature, length = trace.take(free)
    leaving = trace.end_tangents()[free]
    scale = 1 + curvature * TOOL_GROWTH
    grown = end - 1j * TOOL_GROWTH * leaving, start - 1j * TOOL_GROWTH * tangent
    columns = (*grown, -leaving, -curvature / scale, length * scale)
    segments = map(Segment, *(column.tolist() for column in columns))
    return dict(zip(free.tolist(), segments, strict=True))


def _along_wall(
    segments: list[Segment], index: int, begin: float, length: float, first: int, last: int
) -> list[Segment]:
    stretch = []
    while length > ON_WALL:
        segment = segments[index]
        finish = min(segment.length, begin + length)
        if not begin and finish == segment.length:
            stretch.append(segment)
        elif finish - begin > ON_WALL:
            stretch.append(segment.part(begin, finish))
        length -= finish - begin
        index, begin = first if index == last else index + 1, 0.0
    return stretch


def _closed(pieces: list[Segment]) -> Loop:
    """Return the pieces as a loop, with a line across each tiny gap."""
    loop, tip = [], pieces[-1].end
    for piece in pieces:
        if abs(piece.start - tip) > ROUND_OFF:
            loop.append(Segment.line(tip, piece.start))
        loop.append(piece)
        tip = piece.end
    return tuple(loop)
