"""One cut leaves a wall, follows the stock's edge at the limit, and turns on to a wall again."""

from __future__ import annotations

import cmath
import math
from typing import NamedTuple

import numpy as np

from cam_round.geometry.arrays import Points, along_circle
from cam_round.geometry.segment import Segment, angle_between
from cam_round.geometry.tolerances import BOUNDARY_ALLOWANCE
from cam_round.toolpath.adaptive.cutter import Cutter
from cam_round.toolpath.adaptive.steering import WIDEST_STEP, NearbyStock, marked_cut
from cam_round.toolpath.adaptive.uncut import Uncut
from cam_round.toolpath.adaptive.walls import Pose, WallPieces

# In tool radii.
_LOOK_AHEAD = 0.55, 2.5  # the least and the most that the steering looks ahead
_WALL_STEP = 1.0  # how far the tool looks ahead along a wall
_REFRESH_AFTER = 6.0  # how far the tool goes before it looks at the stock afresh
_APPROACH = 2.5  # how far it goes in search of stock
_IDLE = 0.6  # how far it goes on without any
_LAST_ARC = 0.15  # the shortest arc before the turn on to a wall
_STEADY = 0.03  # of the width of cut: what a longer step may lose
_SHORTEST = 0.25  # loop radii: a shorter arc prints badly
_SLIGHTEST_TURN = 0.15  # radians: a slighter turn on to a wall prints badly
_MOST_IDLE_STEPS = 200
_WIDEST_TURN = 3.3  # radians: after more, the tool might meet the edge that it has itself made


class CutArc(NamedTuple):
    """This is one arc of a cut, with the tool's pose at its start."""

    pose: Pose
    segment: Segment
    leaves_wall: bool


class EdgeCut(NamedTuple):
    """This is a cut that has been taken out of the stock."""

    arcs: list[CutArc]
    approach: int  # this many of its first arcs meet no stock
    end: Pose


def cut_along_edge(cutter: Cutter, walls: WallPieces, uncut: Uncut, start: Pose) -> EdgeCut | None:
    """Cut from a pose for as long as there is stock beside the tool, and return the cut.

    Return None if there is no stock. At the start the tool must be clear of stock, and able to turn
    a whole loop to its left.
    """
    return _Tracer(cutter, walls, uncut, start).run()


class _Tracer:
    def __init__(self, cutter: Cutter, walls: WallPieces, uncut: Uncut, start: Pose) -> None:
        self.cutter, self.walls, self.uncut, self.pose = cutter, walls, uncut, start
        self.radius = radius = cutter.radius
        self.arcs: list[CutArc] = []
        # Once the pivot has met its boundary, this is where the turn about it touches the wall.
        self.wall_pose: Pose | None = None
        self.look_ahead, self.curvature = _LOOK_AHEAD[0] * radius, math.inf
        self.least_step = min(radius / 50, (radius + cutter.turn - cutter.pivot_clearance) / 4)
        self.removed = 0  # this many arcs have been taken out of the model
        self.turned = self.least_turned = self.most_turned = 0.0
        self.points, self.refreshed_at = self._edge_points(), start.point

    def run(self) -> EdgeCut | None:
        first = last = -1
        idle, tries, taken = 0.0, 0, self.points[:0]
        while tries < _MOST_IDLE_STEPS and idle < (_IDLE if last >= 0 else _APPROACH) * self.radius:
            count, cut = len(self.arcs), self._step()
            if cut is None:
                break
            tries += 1
            if len(cut):
                first, last, idle, tries, taken = count if first < 0 else first, count, 0.0, 0, cut
                self._refresh_if_stale()
            elif len(self.arcs) > count:
                idle += self.arcs[-1].segment.length
        if last < 0:
            return None
        end = self.arcs[last + 1].pose if last + 1 < len(self.arcs) else self.pose
        del self.arcs[last + 1 :]
        if self.removed <= last:
            end = self._shorten_last(taken) or end
            self._remove()
        return EdgeCut(self.arcs, first, end)

    def _step(self) -> Points | None:
        """Advance by at most one arc. Return the points that it cuts, or None if it is stuck."""
        pose, turn = self.pose, self.cutter.turn
        nearby = NearbyStock(
            self.cutter, self.points, pose, max(self.look_ahead, _WALL_STEP * self.radius)
        )
        if self.wall_pose:
            return self._turn_on_to_wall(nearby, self.wall_pose)
        length = curvature = 0.0
        if on_wall := pose.piece >= 0:
            wall = self.walls.pieces[pose.piece]
            curvature, rest = wall.curvature, wall.length - pose.along
            if curvature * turn > 1 + 1e-5:
                return None
            length = nearby.along_wall(curvature, rest)
            on_wall = length >= min(rest, self.least_step)
        if not on_wall:
            if not (arc := self._steer(nearby)):
                return None
            curvature, length = arc
        segment = Segment.leaving(pose.point, pose.heading, curvature, length)
        if curvature * turn < 1 - 1e-6:
            segment = (
                self._up_to_wall(segment, True)
                if on_wall
                else self._without_tiny_remainder(nearby, segment)
            )
        end = Pose(segment.end, segment.end_tangent)
        if on_wall:
            end = self.walls.pose(pose.piece, pose.along + segment.length)
        elif self.wall_pose and (
            single_arc := self._single_arc_to_wall(nearby, segment, self.wall_pose)
        ):
            (segment, end), self.wall_pose = single_arc, None
            self._steer_afresh()
        return self._take(nearby, segment, end, pose.piece >= 0 and not on_wall)

    def _steer(self, nearby: NearbyStock) -> tuple[float, float] | None:
        """Return the next curvature and length, looking further while the curvature is steady."""
        radius, least = self.radius, _LOOK_AHEAD[0] * self.radius
        while True:
            if not (arc := nearby.steer(self.look_ahead)):
                return None
            loss = abs(arc[0] - self.curvature) * arc[1] * (radius + arc[1]) / 4
            if self.look_ahead <= least or loss < 2 * _STEADY * self.cutter.width:
                break
            self.look_ahead = max(self.look_ahead / 2, least)
        if loss < _STEADY * self.cutter.width:
            self.look_ahead = min(self.look_ahead * 1.4, _LOOK_AHEAD[1] * radius)
        self.curvature = arc[0]
        return arc

    def _without_tiny_remainder(self, nearby: NearbyStock, arc: Segment) -> Segment:
        """Return as much of an arc as leaves no tiny arc between it and a wall.

        A control's rounding would turn a tiny arc by degrees, while the tool is at its limit.
        """
        least = _LAST_ARC * self.radius
        longer = Segment.leaving(arc.start, arc.tangent, arc.curvature, arc.length + least)
        if not (crossing := self.walls.pivot_boundary.crossing(longer.shifted(self.walls.turn))):
            return arc
        to_boundary = crossing.share * longer.length
        if to_boundary > max(arc.length, least):
            return arc.part(0, min(max(to_boundary - least, to_boundary / 2), arc.length))
        arc = self._up_to_wall(arc, False)
        short = self.wall_pose and arc.length < _SHORTEST * self.cutter.turn
        return self._lengthened(nearby, arc) if short else arc

    def _single_arc_to_wall(
        self, nearby: NearbyStock, arc: Segment, wall_pose: Pose
    ) -> tuple[Segment, Pose] | None:
        """Return one arc on to a wall, to replace an arc and a turn too slight to print well."""
        if abs(wall_pose.heading - arc.end_tangent) > _SLIGHTEST_TURN:
            return None
        if not (single_arc := self.walls.tangent_arc(arc, wall_pose.piece)):
            return None
        path = single_arc[0]
        is_safe = arc.curvature <= path.curvature < 1 / self.cutter.turn and abs(path.sweep) < 3
        is_safe = is_safe and nearby.along_wall(path.curvature, path.length) == path.length
        is_safe = is_safe and not self.walls.pivot_boundary.crossing(path.shifted(self.walls.turn))
        return single_arc if is_safe else None

    def _steer_afresh(self) -> None:
        self.look_ahead, self.curvature = _LOOK_AHEAD[0] * self.radius, math.inf

    def _up_to_wall(self, segment: Segment, on_wall: bool) -> Segment:
        """Return an arc up to where the tool must start turning to meet a wall on a tangent."""
        walls = self.walls
        crossing = walls.pivot_boundary.crossing(segment.shifted(walls.turn))
        if not crossing:
            return segment
        wall_pose, part = (
            walls.tangent_pose(crossing),
            segment.part(0, segment.length * crossing.share),
        )
        joint = on_wall and walls.are_neighbours(self.pose.piece, crossing.piece)
        if joint and abs(wall_pose.heading - part.end_tangent) < 1e-3:
            return segment
        self.wall_pose = wall_pose
        return part

    def _lengthened(self, nearby: NearbyStock, short: Segment) -> Segment:
        """Replace an arc that is too short to print well by a tighter and longer one.

        The new arc also brings the pivot to its boundary.
        """
        turn, wall_pose = self.cutter.turn, self.wall_pose
        travel = (1 - short.curvature * turn) * short.length
        if travel < 2 * BOUNDARY_ALLOWANCE:  # the pivot was on its boundary already
            return short.part(0, 0)
        slack = travel / (2 * _SHORTEST * turn)
        if slack < 2e-6:
            return short
        curvature, self.wall_pose = (1 - slack) / turn, None
        length = nearby.along_wall(curvature, 4 * _SHORTEST * turn)
        if length > _SHORTEST * turn:
            return self._up_to_wall(
                Segment.leaving(short.start, short.tangent, curvature, length), False
            )
        self.wall_pose = wall_pose
        return short

    def _turn_on_to_wall(self, nearby: NearbyStock, wall_pose: Pose) -> Points | None:
        pose, turn = self.pose, self.cutter.turn
        sweep = (angle_between(pose.heading, wall_pose.heading) + 1) % math.tau - 1
        self._steer_afresh()
        if sweep > WIDEST_STEP:
            segment = Segment.leaving(pose.point, pose.heading, 1 / turn, turn * WIDEST_STEP * 0.8)
            return self._take(
                nearby, segment, Pose(segment.end, segment.end_tangent), pose.piece >= 0
            )
        self.wall_pose = None
        segment = Segment(pose.point, wall_pose.point, pose.heading, 1 / turn, turn * max(sweep, 0))
        return self._take(nearby, segment, wall_pose, False)

    def _take(
        self, nearby: NearbyStock, segment: Segment, end: Pose, leaves_wall: bool
    ) -> Points | None:
        """Add an arc to the cut. Return the points that it cuts, or None if it is too heavy."""
        if segment.length < 1e-7:
            self.pose = end if end.piece >= 0 else self.pose
            return self.points[:0]
        cut = nearby.cut(segment.curvature, segment.length)
        if cut is not None:
            self.arcs.append(CutArc(self.pose, segment, leaves_wall))
            self.pose, self.turned = end, self.turned + segment.sweep
            self.least_turned = min(self.least_turned, self.turned)
            self.most_turned = max(self.most_turned, self.turned)
        return cut

    def _refresh_if_stale(self) -> None:
        """Bring the points up to date before the tool can meet stock that they do not show."""
        turned = self.most_turned - self.least_turned > _WIDEST_TURN
        if turned or abs(self.pose.point - self.refreshed_at) > _REFRESH_AFTER * self.radius:
            self._remove()
            self.points, self.refreshed_at = self._edge_points(), self.pose.point

    def _remove(self) -> None:
        self.uncut.remove([arc.segment for arc in self.arcs[self.removed :]])
        self.removed = len(self.arcs)
        self.least_turned = self.most_turned = self.turned

    def _edge_points(self) -> Points:
        reach = (
            _REFRESH_AFTER + _APPROACH + _LOOK_AHEAD[1] + 2
        ) * self.radius + 2 * self.cutter.turn
        point = self.pose.point
        return marked_cut(self.uncut.edge_near(point, reach), point, self.radius)

    def _shorten_last(self, taken: Points) -> Pose | None:
        """End the last arc beside the last stock. Return the new end, or None if it stays."""
        pose, segment, leaves_wall = self.arcs[-1]
        length = float(along_circle(taken, np.full(len(taken), segment.curvature)).max())
        if not self.radius / 50 < length < segment.length:
            return None
        self.arcs[-1] = CutArc(pose, part := segment.part(0, length), leaves_wall)
        follows = pose.piece >= 0 and self.walls.pieces[pose.piece].curvature == segment.curvature
        if follows and not leaves_wall:
            return self.walls.pose(pose.piece, pose.along + length)
        return Pose(part.end, cmath.rect(1, cmath.phase(part.end_tangent)))
