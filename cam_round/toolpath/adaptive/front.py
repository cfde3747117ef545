"""One cut along the edge of the stock: off a wall, across at the bound, and on to a wall again."""

from __future__ import annotations

import cmath
import math
from typing import NamedTuple

import numpy as np

from cam_round.geometry.arrays import Points, along_circle
from cam_round.geometry.segment import Segment, angle_between
from cam_round.geometry.tolerances import FENCE_GIVE
from cam_round.toolpath.adaptive.cutter import Cutter
from cam_round.toolpath.adaptive.steering import WIDEST_STEP, View, marked_cut
from cam_round.toolpath.adaptive.uncut import Uncut
from cam_round.toolpath.adaptive.walls import Pose, Walls

# In tool radii.
_HORIZONS = 0.55, 2.5  # the least and the most
_WALL_STEP = 1.0
_ROAM = 6.0  # how far the tool goes before it looks at the stock afresh
_APPROACH = 2.5  # how far it goes in search of stock
_IDLE = 0.6  # how far it goes on without any
_LAST_ARC = 0.15  # the least before the turn on to a wall
_STEADY = 0.03  # of the width of cut: what a longer step may lose
_SHORTEST = 0.25  # loop radii in an arc
_SLIGHTEST_TURN = 0.15  # radians, on to a wall
_MOST_IDLE_STEPS = 200
_WIDEST_TURN = 3.3  # radians: after more, the tool might meet the edge that it has itself made


class Step(NamedTuple):
    """One arc of a cut, and the tool at its start."""

    pose: Pose
    segment: Segment
    leaves_wall: bool


class Front(NamedTuple):
    """A cut that has been taken out of the stock."""

    steps: list[Step]
    approach: int  # so many of its first steps meet no stock
    end: Pose


def cut_front(cutter: Cutter, walls: Walls, uncut: Uncut, start: Pose) -> Front | None:
    """Cut from a pose for as long as there is stock beside the tool. None if there is none.

    The tool must be clear of stock there, and able to turn a whole loop to its left.
    """
    return _Tracer(cutter, walls, uncut, start).run()


class _Tracer:
    def __init__(self, cutter: Cutter, walls: Walls, uncut: Uncut, start: Pose) -> None:
        self.cutter, self.walls, self.uncut, self.pose = cutter, walls, uncut, start
        self.radius = radius = cutter.radius
        self.steps: list[Step] = []
        self.landing: Pose | None = None  # on a wall, where the turn about the pivot ends
        self.horizon, self.curvature = _HORIZONS[0] * radius, math.inf
        self.least_step = min(radius / 50, (radius + cutter.turn - cutter.loop_room) / 4)
        self.removed = 0  # so many steps are out of the model
        self.turned = self.least_turned = self.most_turned = 0.0
        self.points, self.anchor = self._look(), start.point

    def run(self) -> Front | None:
        first = last = -1
        idle, tries, taken = 0.0, 0, self.points[:0]
        while tries < _MOST_IDLE_STEPS and idle < (_IDLE if last >= 0 else _APPROACH) * self.radius:
            count, cut = len(self.steps), self._step()
            if cut is None:
                break
            tries += 1
            if len(cut):
                first, last, idle, tries, taken = count if first < 0 else first, count, 0.0, 0, cut
                self._keep_up()
            elif len(self.steps) > count:
                idle += self.steps[-1].segment.length
        if last < 0:
            return None
        end = self.steps[last + 1].pose if last + 1 < len(self.steps) else self.pose
        del self.steps[last + 1 :]
        if self.removed <= last:
            end = self._shorten_last(taken) or end
            self._remove()
        return Front(self.steps, first, end)

    def _step(self) -> Points | None:
        """Go on by one arc or none. Returns the points that it cuts, or None if it cannot go on."""
        pose, turn = self.pose, self.cutter.turn
        view = View(self.cutter, self.points, pose, max(self.horizon, _WALL_STEP * self.radius))
        if self.landing:
            return self._land(view, self.landing)
        length = curvature = 0.0
        if on_wall := pose.piece >= 0:
            wall = self.walls.pieces[pose.piece]
            curvature, rest = wall.curvature, wall.length - pose.along
            if curvature * turn > 1 + 1e-5:
                return None
            length = view.along_wall(curvature, rest)
            on_wall = length >= min(rest, self.least_step)
        if not on_wall:
            if not (arc := self._steer(view)):
                return None
            curvature, length = arc
        segment = Segment.leaving(pose.point, pose.heading, curvature, length)
        if curvature * turn < 1 - 1e-6:
            segment = self._up_to_wall(segment, True) if on_wall else self._across(view, segment)
        end = Pose(segment.end, segment.end_tangent)
        if on_wall:
            end = self.walls.pose(pose.piece, pose.along + segment.length)
        elif self.landing and (glide := self._glide(view, segment, self.landing)):
            (segment, end), self.landing = glide, None
            self._steer_afresh()
        return self._take(view, segment, end, pose.piece >= 0 and not on_wall)

    def _steer(self, view: View) -> tuple[float, float] | None:
        """Steps grow while the curvature hardly changes."""
        radius, least = self.radius, _HORIZONS[0] * self.radius
        while True:
            if not (arc := view.steer(self.horizon)):
                return None
            loss = abs(arc[0] - self.curvature) * arc[1] * (radius + arc[1]) / 4
            if self.horizon <= least or loss < 2 * _STEADY * self.cutter.width:
                break
            self.horizon = max(self.horizon / 2, least)
        if loss < _STEADY * self.cutter.width:
            self.horizon = min(self.horizon * 1.4, _HORIZONS[1] * radius)
        self.curvature = arc[0]
        return arc

    def _across(self, view: View, arc: Segment) -> Segment:
        """As much of an arc as leaves no tiny one before a wall.

        A control's rounding would turn a tiny arc by degrees, while the tool is at its limit.
        """
        least = _LAST_ARC * self.radius
        longer = Segment.leaving(arc.start, arc.tangent, arc.curvature, arc.length + least)
        if not (crossing := self.walls.pivot_fence.crossing(longer.shifted(self.walls.turn))):
            return arc
        to_fence = crossing.share * longer.length
        if to_fence > max(arc.length, least):
            return arc.part(0, min(max(to_fence - least, to_fence / 2), arc.length))
        arc = self._up_to_wall(arc, False)
        short = self.landing and arc.length < _SHORTEST * self.cutter.turn
        return self._drawn_out(view, arc) if short else arc

    def _glide(self, view: View, arc: Segment, landing: Pose) -> tuple[Segment, Pose] | None:
        """One arc on to a wall, in place of an arc and a turn too slight to print well."""
        if abs(landing.heading - arc.end_tangent) > _SLIGHTEST_TURN:
            return None
        if not (glide := self.walls.glide(arc, landing.piece)):
            return None
        path = glide[0]
        sound = arc.curvature <= path.curvature < 1 / self.cutter.turn and abs(path.sweep) < 3
        sound = sound and view.along_wall(path.curvature, path.length) == path.length
        sound = sound and not self.walls.pivot_fence.crossing(path.shifted(self.walls.turn))
        return glide if sound else None

    def _steer_afresh(self) -> None:
        self.horizon, self.curvature = _HORIZONS[0] * self.radius, math.inf

    def _up_to_wall(self, segment: Segment, on_wall: bool) -> Segment:
        """The part of an arc after which the tool must turn about its pivot to meet a wall."""
        walls = self.walls
        crossing = walls.pivot_fence.crossing(segment.shifted(walls.turn))
        if not crossing:
            return segment
        landing, part = walls.landing(crossing), segment.part(0, segment.length * crossing.share)
        joint = on_wall and walls.are_neighbours(self.pose.piece, crossing.piece)
        if joint and abs(landing.heading - part.end_tangent) < 1e-3:
            return segment
        self.landing = landing
        return part

    def _drawn_out(self, view: View, short: Segment) -> Segment:
        """A tighter arc that brings the pivot to its fence, for one too short to print well."""
        turn, landing = self.cutter.turn, self.landing
        travel = (1 - short.curvature * turn) * short.length
        if travel < 2 * FENCE_GIVE:  # the pivot was on its fence already
            return short.part(0, 0)
        slack = travel / (2 * _SHORTEST * turn)
        if slack < 2e-6:
            return short
        curvature, self.landing = (1 - slack) / turn, None
        length = view.along_wall(curvature, 4 * _SHORTEST * turn)
        if length > _SHORTEST * turn:
            return self._up_to_wall(
                Segment.leaving(short.start, short.tangent, curvature, length), False
            )
        self.landing = landing
        return short

    def _land(self, view: View, landing: Pose) -> Points | None:
        pose, turn = self.pose, self.cutter.turn
        sweep = (angle_between(pose.heading, landing.heading) + 1) % math.tau - 1
        self._steer_afresh()
        if sweep > WIDEST_STEP:
            segment = Segment.leaving(pose.point, pose.heading, 1 / turn, turn * WIDEST_STEP * 0.8)
            return self._take(
                view, segment, Pose(segment.end, segment.end_tangent), pose.piece >= 0
            )
        self.landing = None
        segment = Segment(pose.point, landing.point, pose.heading, 1 / turn, turn * max(sweep, 0))
        return self._take(view, segment, landing, False)

    def _take(self, view: View, segment: Segment, end: Pose, leaves_wall: bool) -> Points | None:
        if segment.length < 1e-7:
            self.pose = end if end.piece >= 0 else self.pose
            return self.points[:0]
        cut = view.cut(segment.curvature, segment.length)
        if cut is not None:
            self.steps.append(Step(self.pose, segment, leaves_wall))
            self.pose, self.turned = end, self.turned + segment.sweep
            self.least_turned = min(self.least_turned, self.turned)
            self.most_turned = max(self.most_turned, self.turned)
        return cut

    def _keep_up(self) -> None:
        """Bring the points up to date before the tool can meet stock that they do not show."""
        turned = self.most_turned - self.least_turned > _WIDEST_TURN
        if turned or abs(self.pose.point - self.anchor) > _ROAM * self.radius:
            self._remove()
            self.points, self.anchor = self._look(), self.pose.point

    def _remove(self) -> None:
        self.uncut.remove([step.segment for step in self.steps[self.removed :]])
        self.removed = len(self.steps)
        self.least_turned = self.most_turned = self.turned

    def _look(self) -> Points:
        reach = (_ROAM + _APPROACH + _HORIZONS[1] + 2) * self.radius + 2 * self.cutter.turn
        point = self.pose.point
        return marked_cut(self.uncut.edge_near(point, reach), point, self.radius)

    def _shorten_last(self, taken: Points) -> Pose | None:
        """Stop abreast of the last stock. None if that is no sooner."""
        pose, segment, leaves_wall = self.steps[-1]
        length = float(along_circle(taken, np.full(len(taken), segment.curvature)).max())
        if not self.radius / 50 < length < segment.length:
            return None
        self.steps[-1] = Step(pose, part := segment.part(0, length), leaves_wall)
        follows = pose.piece >= 0 and self.walls.pieces[pose.piece].curvature == segment.curvature
        if follows and not leaves_wall:
            return self.walls.pose(pose.piece, pose.along + length)
        return Pose(part.end, cmath.rect(1, cmath.phase(part.end_tangent)))
