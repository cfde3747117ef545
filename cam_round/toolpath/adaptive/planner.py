"""The passes that clear one connected part of a rounded region under a limit on engagement.

A helix opens the widest place. From there each cut follows the edge of the stock at the bound, and
the next starts where an earlier one left a wall. What no loop can reach goes in shallow layers.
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
from cam_round.toolpath.adaptive.front import cut_front
from cam_round.toolpath.adaptive.remains import Stretch, across, along_loop
from cam_round.toolpath.adaptive.returns import Returns
from cam_round.toolpath.adaptive.uncut import Uncut
from cam_round.toolpath.adaptive.walls import Pose, Walls, short_pieces
from cam_round.toolpath.model import Pass, Role

_HELIX = 0.9  # tool radii: a wider one would leave a post in its middle
_BESIDE = 1.2  # tool radii: a cut may start where stock is this near
_SEED_SPACING = 0.25  # tool radii
_MOST_ROUNDS = 8  # of searching for places that the cuts have passed by


class Planner:
    """Clears the stock that a tool can reach from one room, climb milling."""

    def __init__(
        self,
        room: Region,
        stock: BaseGeometry,
        cutter: Cutter,
        role: Role,
        report: Callable[[float], None],
    ) -> None:
        self._room, self._cutter, self._role = room, cutter, role
        self._shape = as_valid_polygons(room, cutter.error)
        self._walls, self._uncut = Walls(room, cutter), Uncut(stock, cutter, report)
        self._returns = Returns(cutter, self._walls, self._uncut)
        self._cuts = 0
        self._passes: list[Pass] = []
        self._run: list[tuple[Segment, bool]] = []  # the open pass; True where it is in the air
        self._end: Pose | None = None
        self._last_cut: list[Pose] = []
        self._visited: list[Pose] = []

    def passes(self, guides: Iterable[Pose] = ()) -> list[Pass]:
        """In cutting order. `guides` are poses beside the stock that an earlier tool has left."""
        self._visited += self._in_room(list(guides))
        self._mop_up()
        for centre in self._widest_places():
            if self._uncut.touches(centre, self._cutter.radius / 2):
                self._advance(self._helix(centre))
        self._mop_up()
        for loop in self._room:
            self._add(along_loop(self._cutter, self._uncut, loop))
        if len(pieces := self._uncut.pieces()):
            inner = self._shape.buffer(-2 * self._cutter.error)
            for piece in shapely.get_parts(shapely.union_all(pieces)):
                if piece.intersects(inner):
                    self._add(across(self._cutter, self._uncut, piece, inner))
        self._lift()
        return self._passes

    def _widest_places(self) -> Iterator[complex]:
        """One in each part of the room in which the tool can loop, the widest first."""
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
        self._add([Stretch(loop, shallow=True, closed=True)])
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

    def _advance(self, starts: list[Pose]) -> None:
        """Cut from each start that has stock beside it, and from those that the cuts give."""
        cutter, uncut = self._cutter, self._uncut
        while starts:
            start = starts.pop(self._handiest(starts))
            if not len(uncut.edge_near(start.point, _BESIDE * cutter.radius)):
                continue
            way = self._end and self._returns.between(self._end, start, self._last_cut)
            lead = self._returns.lead_out(self._end) if self._end and way is None else ()
            if not (front := cut_front(cutter, self._walls, uncut, start)):
                continue
            self._run += [(each, True) for each in way or lead]
            if way is None:
                self._end = None
                self._lift()
            self._run += [(x.segment, n < front.approach) for n, x in enumerate(front.steps)]
            self._end, self._last_cut = front.end, [x.pose for x in front.steps[front.approach :]]
            self._visited += self._last_cut
            starts += [x.pose for x in front.steps if x.leaves_wall]
            self._cuts += 1

    def _handiest(self, starts: list[Pose]) -> int:
        if not self._end:
            return len(starts) - 1
        turn = self._cutter.turn
        pivot = self._end.pivot(turn)
        return min(range(len(starts)), key=lambda n: abs(starts[n].pivot(turn) - pivot))

    def _mop_up(self) -> None:
        """Cut from walls and from earlier cuts, wherever they run beside stock."""
        for _ in range(_MOST_ROUNDS):
            cuts = self._cuts
            for seeds in (self._wall_seeds, self._earlier_seeds):
                if self._uncut.area:
                    self._advance([each for each in seeds() if self._walls.can_turn(each)])
            if cuts == self._cuts:
                return

    def _wall_seeds(self) -> list[Pose]:
        """The last poses that are clear before a wall runs into stock."""
        radius, walls = self._cutter.radius, self._walls
        loops = [list(walls.poses(loop, _SEED_SPACING * radius / 2)) for loop in walls.loops]
        poses = [pose for loop in loops for pose in loop]
        buried = self._uncut.within(np.array([pose.point for pose in poses]), radius)
        stops = np.cumsum([len(loop) for loop in loops])[:-1]
        ahead = np.concatenate([np.roll(each, -1) for each in np.split(buried, stops)])
        return [poses[index] for index in np.flatnonzero(ahead & ~buried).tolist()]

    def _earlier_seeds(self) -> list[Pose]:
        radius, poses = self._cutter.radius, self._visited
        rims = np.array([pose.pivot(-radius) for pose in poses], complex)
        beside = np.flatnonzero(self._uncut.within(rims, radius / 50))
        self._visited = [poses[index] for index in beside.tolist()]
        return self._visited

    def _in_room(self, poses: list[Pose]) -> list[Pose]:
        """Those at which the tool is in this room and clear of stock."""
        points = np.array([pose.point for pose in poses], complex)
        pivots = np.array([pose.pivot(self._cutter.turn) for pose in poses], complex)
        usable = shapely.contains_xy(self._shape, pivots.real, pivots.imag)
        usable &= ~self._uncut.within(points, self._cutter.radius)
        return [poses[index] for index in np.flatnonzero(usable).tolist()]

    def _add(self, stretches: Iterable[Stretch]) -> None:
        for path, shallow, closed in stretches:
            self._lift()
            path = _joined([(each, False) for each in path])[0] if not closed else path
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
        if self._run:
            if self._end:
                self._run += [(each, True) for each in self._returns.lead_out(self._end)]
            path, air = _joined(self._run)
            self._passes.append(Pass(path, self._role, False, starts_clear=True, in_air=air))
        self._run, self._end, self._last_cut = [], None, []


def beside_loops(region: Region, outward: float, spacing: float) -> Iterator[Pose]:
    """Poses round the loops of a region, moved out of it by a distance."""
    for loop in region:
        track = MeasuredPath(loop)
        points, headings = track.evenly(math.ceil(track.length / spacing))
        yield from map(Pose, (points - 1j * outward * headings).tolist(), headings.tolist())


def _joined(run: Sequence[tuple[Segment, bool]]) -> tuple[Path, frozenset[int]]:
    """An unbroken path, with one segment for each line or arc, and those that are in the air."""
    path: list[Segment] = []
    air: list[bool] = []
    for whole, in_air in run:
        for each in short_pieces(whole, math.inf) if abs(whole.sweep) > 3 else (whole,):
            last = path[-1] if path else None
            if (
                last
                and (last.curvature, air[-1]) == (each.curvature, in_air)
                and abs(last.sweep + each.sweep) < 3
                and abs(last.point_at(last.length + each.length) - each.end) < 1e-7
            ):
                path[-1] = last._replace(end=each.end, length=last.length + each.length)
            else:
                path.append(each._replace(start=last.end) if last else each)
                air.append(in_air)
    return tuple(path), frozenset(index for index, each in enumerate(air) if each)
