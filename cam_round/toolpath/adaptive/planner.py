"""The planner finds the passes that clear one connected centre region under an engagement limit.

A helix opens the widest place. From there each cut follows the edge of the stock at the limit, and
the next starts where an earlier one left a wall. Stock in places too narrow for the tool to loop in
is cut in shallow layers.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.geometry.measured_path import MeasuredPath
from cam_round.geometry.path import Path, circle
from cam_round.geometry.region import Region, as_valid_polygons
from cam_round.geometry.segment import Segment
from cam_round.geometry.tolerances import TOUCHING
from cam_round.toolpath.adaptive.cutter import Cutter
from cam_round.toolpath.adaptive.edge_cut import cut_along_edge
from cam_round.toolpath.adaptive.remains import PassPiece, across, along_loop
from cam_round.toolpath.adaptive.returns import Returns
from cam_round.toolpath.adaptive.uncut import Uncut
from cam_round.toolpath.adaptive.walls import Pose, WallPieces, short_pieces
from cam_round.toolpath.model import Pass, Role

_HELIX = 0.9  # tool radii: a wider one would leave a post in its middle
_BESIDE = 1.2  # tool radii: a cut may start where stock is this near
_START_SPACING = 0.25  # tool radii
_MOST_ROUNDS = 8  # of searching for places that the cuts have passed by


class Planner:
    """A planner clears the stock that a tool can reach from one centre region, climb milling."""

    def __init__(
        self,
        centre_region: Region,
        stock: BaseGeometry,
        cutter: Cutter,
        role: Role,
        report: Callable[[float], None],
    ) -> None:
        self._centre_region, self._cutter, self._role = centre_region, cutter, role
        self._shape = as_valid_polygons(centre_region, cutter.error)
        self._walls, self._uncut = WallPieces(centre_region, cutter), Uncut(stock, cutter, report)
        self._returns = Returns(cutter, self._walls, self._uncut)
        self._cuts = 0
        self._passes: list[Pass] = []
        self._open_pass: list[tuple[Segment, bool]] = []  # True where a segment cuts nothing
        self._end: Pose | None = None
        self._last_cut: list[Pose] = []
        self._visited: list[Pose] = []

    def passes(self, guides: Iterable[Pose] = ()) -> list[Pass]:
        """Return the passes in cutting order.

        `guides` are poses beside the stock that an earlier tool has left, from which cuts may
        start.
        """
        self._visited += self._usable(list(guides))
        self._cut_missed_stock()
        for centre in self._widest_places():
            if self._uncut.touches(centre, self._cutter.radius / 2):
                self._cut_from(self._helix(centre))
        self._cut_missed_stock()
        for loop in self._centre_region:
            self._add(along_loop(self._cutter, self._uncut, loop))
        if len(pieces := self._uncut.pieces()):
            inner = self._shape.buffer(-2 * self._cutter.error)
            for piece in shapely.get_parts(shapely.union_all(pieces)):
                if piece.intersects(inner):
                    self._add(across(self._cutter, self._uncut, piece, inner))
        self._lift()
        return self._passes

    def _widest_places(self) -> Iterator[complex]:
        """Yield the widest place of each part in which the tool can loop, the widest first."""
        cutter = self._cutter
        shape = self._shape.simplify(4 * cutter.error)
        parts = shapely.get_parts(shape.buffer(8 * cutter.error - cutter.turn))
        parts = parts[~shapely.is_empty(parts)]
        spokes = shapely.maximum_inscribed_circle(parts, cutter.radius / 100)
        for spoke in sorted(spokes, key=lambda spoke: -spoke.length):
            yield complex(*spoke.coords[0])

    def _helix(self, centre: complex) -> list[Pose]:
        """Open a hole, and return the pose from which to widen it, if one fits."""
        cutter = self._cutter
        radius = self._walls.clearance(centre, max(_HELIX * cutter.radius, cutter.turn))
        if radius < cutter.turn - TOUCHING / 10:
            return []
        loop = circle(centre, max(radius, cutter.turn))
        self._add([PassPiece(loop, shallow=True, closed=True)])
        for half in loop:
            self._uncut.remove([half])
        start = Pose(loop[0].start, loop[0].tangent)
        if radius > cutter.radius:
            middle = shapely.Point(centre.real, centre.imag)
            post = middle.buffer(1.01 * (radius - cutter.radius) + 2 * cutter.error)
            self._add(across(cutter, self._uncut, post, middle.buffer(radius)))
        else:
            self._end = start
        return [start]

    def _cut_from(self, starts: list[Pose]) -> None:
        """Cut from each start that has stock beside it, and from wherever a cut leaves a wall."""
        cutter, uncut = self._cutter, self._uncut
        while starts:
            start = starts.pop(self._nearest_start(starts))
            if not len(uncut.edge_near(start.point, _BESIDE * cutter.radius)):
                continue
            link = self._end and self._returns.between(self._end, start, self._last_cut)
            lead = self._returns.lead_out(self._end) if self._end and link is None else ()
            if not (cut := cut_along_edge(cutter, self._walls, uncut, start)):
                continue
            self._open_pass += [(segment, True) for segment in link or lead]
            if link is None:
                self._end = None
                self._lift()
            self._open_pass += [
                (arc.segment, index < cut.approach) for index, arc in enumerate(cut.arcs)
            ]
            self._end, self._last_cut = cut.end, [arc.pose for arc in cut.arcs[cut.approach :]]
            self._visited += self._last_cut
            starts += [arc.pose for arc in cut.arcs if arc.leaves_wall]
            self._cuts += 1

    def _nearest_start(self, starts: list[Pose]) -> int:
        """Return the index of the start whose pivot is nearest to the tool's."""
        if not self._end:
            return len(starts) - 1
        turn = self._cutter.turn
        pivot = self._end.pivot(turn)
        return min(range(len(starts)), key=lambda n: abs(starts[n].pivot(turn) - pivot))

    def _cut_missed_stock(self) -> None:
        """Start new cuts wherever a wall or an earlier cut still runs beside stock."""
        for _ in range(_MOST_ROUNDS):
            cuts = self._cuts
            for find_starts in (self._starts_on_walls, self._starts_on_earlier_cuts):
                if self._uncut.area:
                    self._cut_from([pose for pose in find_starts() if self._walls.can_turn(pose)])
            if cuts == self._cuts:
                return

    def _starts_on_walls(self) -> list[Pose]:
        """Return the last clear pose before each place where a wall runs into stock."""
        radius, walls = self._cutter.radius, self._walls
        loops = [list(walls.poses(loop, _START_SPACING * radius / 2)) for loop in walls.loops]
        poses = [pose for loop in loops for pose in loop]
        in_stock = self._uncut.within(np.array([pose.point for pose in poses]), radius)
        stops = np.cumsum([len(loop) for loop in loops])[:-1]
        ahead = np.concatenate([np.roll(flags, -1) for flags in np.split(in_stock, stops)])
        return [poses[index] for index in np.flatnonzero(ahead & ~in_stock).tolist()]

    def _starts_on_earlier_cuts(self) -> list[Pose]:
        radius, poses = self._cutter.radius, self._visited
        rims = np.array([pose.pivot(-radius) for pose in poses], complex)
        beside = np.flatnonzero(self._uncut.within(rims, radius / 50))
        self._visited = [poses[index] for index in beside.tolist()]
        return self._visited

    def _usable(self, poses: list[Pose]) -> list[Pose]:
        """Return the poses at which the tool is in this centre region and clear of stock."""
        points = np.array([pose.point for pose in poses], complex)
        pivots = np.array([pose.pivot(self._cutter.turn) for pose in poses], complex)
        usable = shapely.contains_xy(self._shape, pivots.real, pivots.imag)
        usable &= ~self._uncut.within(points, self._cutter.radius)
        return [poses[index] for index in np.flatnonzero(usable).tolist()]

    def _add(self, pieces: Iterable[PassPiece]) -> None:
        for path, shallow, closed in pieces:
            self._lift()
            path = _joined([(segment, False) for segment in path])[0] if not closed else path
            self._passes.append(
                Pass(
                    path,
                    self._role,
                    closed=False,
                    ramp_loop=path if closed else None,
                    starts_clear=not closed,
                    shallow=shallow,
                )
            )

    def _lift(self) -> None:
        """End the open pass."""
        if self._open_pass:
            if self._end:
                self._open_pass += [
                    (segment, True) for segment in self._returns.lead_out(self._end)
                ]
            path, air = _joined(self._open_pass)
            self._passes.append(Pass(path, self._role, False, starts_clear=True, in_air=air))
        self._open_pass, self._end, self._last_cut = [], None, []


def beside_loops(region: Region, outward: float, spacing: float) -> Iterator[Pose]:
    """Yield poses round the loops of a region, moved out of it by the distance `outward`."""
    for loop in region:
        track = MeasuredPath(loop)
        points, headings = track.evenly(math.ceil(track.length / spacing))
        yield from map(Pose, (points - 1j * outward * headings).tolist(), headings.tolist())


def _joined(run: Sequence[tuple[Segment, bool]]) -> tuple[Path, frozenset[int]]:
    """Merge segments that continue one line or arc.

    Return the unbroken path, and the indices of its segments that cut nothing.
    """
    path: list[Segment] = []
    air: list[bool] = []
    for whole, in_air in run:
        for segment in short_pieces(whole, math.inf) if abs(whole.sweep) > 3 else (whole,):
            last = path[-1] if path else None
            if (
                last
                and (last.curvature, air[-1]) == (segment.curvature, in_air)
                and abs(last.sweep + segment.sweep) < 3
                and abs(last.point_at(last.length + segment.length) - segment.end) < 1e-7
            ):
                path[-1] = last._replace(end=segment.end, length=last.length + segment.length)
            else:
                path.append(segment._replace(start=last.end) if last else segment)
                air.append(in_air)
    return tuple(path), frozenset(index for index, in_air in enumerate(air) if in_air)
