"""The boundary while it is being cut: linked edges, and a grid that finds them by place."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

from cam_round.geometry.path import Loop, signed_area, turn_between
from cam_round.geometry.region import Region
from cam_round.geometry.segment import Box, Segment, chord_box


class Edge:
    """An edge is a line or arc of the boundary, linked to its neighbours. The paper says "arc"."""

    __slots__ = ("after", "alive", "before", "box", "pairs_forward", "segment")
    before: Edge
    after: Edge

    def __init__(self, segment: Segment) -> None:
        self.segment = segment
        self.box = loose_box(segment)
        self.alive = True
        self.pairs_forward = False  # the convention of rule 4.1

    def turn_at_start(self) -> float:
        """Return the angle in radians by which the boundary turns left into this edge."""
        return turn_between(self.before.segment, self.segment)

    def round_the_loop(self) -> Iterator[Edge]:
        """Yield every edge of this edge's loop once, starting with this one."""
        edge = self
        yield edge
        while (edge := edge.after) is not self:
            yield edge


def link(before: Edge, after: Edge) -> None:
    """Make one edge follow another."""
    before.after, after.before = after, before


def loose_box(segment: Segment) -> Box:
    """Return a quick, slightly large box round a segment, which must turn at most half a turn."""
    start, end, _, curvature, length = segment
    return chord_box(start, end, abs(curvature) * length * length / 8)


class Boundary:
    """Holds every loop of a region as linked edges, while they are being cut.

    A grid of the edges takes the place of the paper's circular ray shooting.
    """

    def __init__(self, region: Region, radius: float) -> None:
        self.radius = radius
        self.has_holes = any(signed_area(loop) < 0 for loop in region)
        self.edges: list[Edge] = []
        self._cells: defaultdict[tuple[int, int], list[Edge]] = defaultdict(list)
        lengths = [segment.length for loop in region for segment in loop]
        # An average edge and any cut arc each cover only a few cells.
        self._cell_size = max(sum(lengths) / len(lengths), radius / 4)
        for loop in region:
            ring = [Edge(piece) for segment in loop for piece in segment.split(math.pi)]
            for index, edge in enumerate(ring):
                link(ring[index - 1], edge)
                self.add(edge)

    def add(self, edge: Edge) -> None:
        """Record a new edge, so that `near` and `loops` find it."""
        self.edges.append(edge)
        segment, cells = edge.segment, self._cells
        if segment.length <= 3 * self._cell_size:
            keys = self._keys(edge.box)
        else:
            count = math.ceil(segment.length / self._cell_size / 2)
            step = segment.length / count
            pieces = (segment.part(i * step, (i + 1) * step) for i in range(count))
            keys = {key for piece in pieces for key in self._keys(loose_box(piece))}
        for key in keys:
            cells[key].append(edge)

    def near(self, box: Box) -> list[Edge]:
        """Return the live edges whose boxes meet a box."""
        left, bottom, right, top = box
        cells = self._cells
        found: dict[Edge, None] = {}  # a set that keeps its order
        huge = (right - left) * (top - bottom) > len(cells) * self._cell_size**2
        for key in list(cells) if huge else self._keys(box):
            cell = cells.get(key)
            if not cell:
                continue
            stale = False
            for edge in cell:
                if not edge.alive:
                    stale = True
                    continue
                x0, y0, x1, y1 = edge.box
                if x0 <= right and x1 >= left and y0 <= top and y1 >= bottom:
                    found[edge] = None
            if stale:
                cells[key] = [edge for edge in cell if edge.alive]
        return list(found)

    def loops(self) -> list[Loop]:
        """Return the loops that the live edges now form."""
        found: list[Loop] = []
        seen: set[Edge] = set()
        for edge in self.edges:
            if edge.alive and edge not in seen:
                ring = list(edge.round_the_loop())
                seen.update(ring)
                found.append(tuple(member.segment for member in ring))
        return found

    def _keys(self, box: Box) -> Iterable[tuple[int, int]]:
        (left, bottom, right, top), cell = box, self._cell_size
        x0, y0 = math.floor(left / cell), math.floor(bottom / cell)
        x1, y1 = math.floor(right / cell), math.floor(top / cell)
        if x0 == x1 and y0 == y1:
            return [(x0, y0)]
        return itertools.product(range(x0, x1 + 1), range(y0, y1 + 1))
