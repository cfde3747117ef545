"""The move builder knows where a tool is during a step, and finds the quickest safe way on."""

from __future__ import annotations

import itertools
import math
from collections.abc import Container, Sequence
from functools import cached_property
from typing import Literal

from cam_round.errors import Notice
from cam_round.geometry.arrays import SegmentArrays
from cam_round.geometry.distance import CurveTree
from cam_round.geometry.region import Region
from cam_round.geometry.segment import Segment
from cam_round.geometry.tolerances import TOUCHING
from cam_round.job.operations import Step, level_count
from cam_round.job.spec import Machine
from cam_round.stock.margins import TOOL_CHANGE_MARGIN, side_room
from cam_round.stock.model import Stock
from cam_round.stock.tab import Tab
from cam_round.toolpath.model import SLOW_ROLES, Cycle, Move, Role
from cam_round.toolpath.tabs.heights import TabHeights

APPROACH = 1.0  # mm above the stock top at which rapids stop, since stock is never quite flat
FLOOR_APPROACH = 0.25  # mm above a floor that the tool has cut since it was loaded
TIGHT_FEED = 0.5  # of the feed, where the tool is buried on both sides and cannot turn
_RISE = 0.1  # mm off the floor, which ends a cut before the tool steps aside
_RETRACT_SECONDS = 0.4  # that stopping and starting add to a retract, beyond what they do to a link


class MoveBuilder:
    """Collects the moves of one step, from the safe height on, and cuts them in the stock.

    No move goes into a tab. Links keep `clearance` from the `walls`. If no walls are given, the
    tool always retracts.
    """

    def __init__(
        self,
        step: Step,
        machine: Machine,
        stock: Stock,
        tabs: Sequence[Tab] = (),
        walls: Region = (),
        clearance: float = 0.0,
        convex: int = 1,
    ) -> None:
        self.step, self.tool, self.cutting = step, step.tool, step.cutting
        self.machine, self.convex = machine, convex  # the sign of a convex curvature
        self.tabs = TabHeights(tabs, self.tool.radius, -step.depth)
        self.ramps = self.cutting.ramp_angle is not None
        self.slope = math.tan(math.radians(self.cutting.ramp_angle or 0))
        self.position, self.z = 0j, machine.safe_z
        self.level = self.z  # where the tool would be but for a tab
        self.role: Role = "wall"
        self.moves: list[Move] = []
        self.warnings: list[Notice] = []
        self._stock, self._removed = stock, 0
        self._before_tool_change = stock.sources_before_loading(self.tool)
        self._walls, self._clearance = walls, clearance
        self._link_tops: dict[Segment, float] = {}  # stock only gets lower, so these stay safe

    @property
    def stock(self) -> Stock:
        """Return the stock as the moves so far have left it."""
        self.remove_cuts()
        return self._stock

    def remove_cuts(self) -> None:
        """Bring the stock up to date with the moves."""
        if self._removed < len(self.moves):
            self._stock.remove(self.moves[self._removed :], self.tool, self.step)
            self._removed = len(self.moves)

    def is_clear(self, point: complex, z: float) -> bool:
        """Return whether the tool can stand at a point and a height without touching stock."""
        return self.stock.is_clear((Segment.line(point, point),), self.tool.radius, z)

    def enter(self, point: complex, z: float, role: Role) -> None:
        """Go to a point, by a link or a retract, and down to a height."""
        self.role = self.role if self.z < 0 else role
        if not self.moves or (point != self.position and not self._link(point, z)):
            self._cross(point, role)
        self.role = role
        goal = max(z, self.tabs.lowest_at(point))
        if goal < self.z:
            self._descend_through_air(goal)
        self.plunge(z)

    def lowest_rapid(self, point: complex) -> float:
        """Return how low the tool may rapid at a point, which needs room on all sides."""
        return self._above_floor(point, self.tool.radius + side_room(self.tool.radius))

    def drill(self, cycle: Cycle) -> None:
        """Make the moves that a control makes of a drilling cycle."""
        self.role = "drill"
        self._cross(cycle.centre, self.role)
        self._vertical("rapid", cycle.start_z, 0.0)
        peck = cycle.peck or math.inf
        for number in range(1, level_count(cycle.start_z - cycle.end_z, peck)):
            bottom = cycle.start_z - number * peck
            self._vertical("plunge", bottom, self.cutting.plunge_feed)
            self._vertical("rapid", cycle.start_z, 0.0)
            self._vertical("rapid", min(bottom + FLOOR_APPROACH, cycle.start_z), 0.0)
        self._vertical("plunge", cycle.end_z, self.cutting.plunge_feed)
        if self.tool.follows_a_hole:
            self._vertical("plunge", cycle.start_z, self.cutting.plunge_feed)
        self.lift()

    def lift(self) -> None:
        """Retract to the safe height."""
        self._vertical("rapid", self.machine.safe_z, 0.0)

    def clear_chips(self, top: float) -> None:
        """Come straight out of a hole that begins at a height."""
        self._vertical("rapid", max(min(top + APPROACH, self._approach), self.z), 0.0)

    def step_aside(self, point: complex) -> None:
        """Come off the floor and feed straight to a point, so as not to rise along a wall."""
        if self.z < -2 * _RISE and self.tabs.lowest_at(point) <= self.z:
            self._vertical("lead", self.z + _RISE, self.cutting.plunge_feed * self._feed_share)
            self._straight("lead", point, self.cutting.feed * self._feed_share)

    def plunge(self, z: float) -> None:
        """Feed straight down or up to a height, or as near as a tab allows."""
        lowest = self.tabs.lowest_at(self.position) if z < self.tabs.highest else z
        self._vertical("plunge", max(z, lowest), self.cutting.plunge_feed * self._feed_share)
        self.level = z

    def follow(
        self, path: Sequence[Segment], z: float, lead: bool = False, in_air: Container[int] = ()
    ) -> None:
        """Cut along a path, changing height evenly so as to end at z, and rising over tabs.

        The segments whose indices are `in_air` meet no stock, and run at the link feed.
        """
        left = length = sum(segment.length for segment in path)
        if not length:
            self.plunge(z)
            return
        top, role, cutting = self.level, self.role, self.cutting
        feed = cutting.feed * self._feed_share
        edge = self.convex * self.tool.radius * cutting.edge_feed
        plain = z == top >= self.tabs.highest
        for index, segment in enumerate(path):
            # On a convex arc the edge runs on a circle one tool radius wider than the centre's.
            rate = feed / (1 + max(edge * segment.curvature, 0.0)) if edge else feed
            kind: Literal["link", "lead", "cut"] = "lead" if lead else "cut"
            if index in in_air:
                kind, rate = "link", cutting.link_feed
            if plain:
                self.moves.append(Move(kind, segment, z, z, rate, role))
            elif segment.length:
                before, left = z + (top - z) * left / length, max(left - segment.length, 0.0)
                after = z if index == len(path) - 1 else z + (top - z) * left / length
                self._slope(kind, segment, self.tabs.over(segment, before, after), rate)
        self.position, self.level = path[-1].end, z

    def _slope(
        self,
        kind: Literal["link", "lead", "cut"],
        segment: Segment,
        knots: list[tuple[float, float]],
        feed: float,
    ) -> None:
        for (begin, _), (finish, z) in itertools.pairwise(knots):
            if finish <= begin:
                continue
            drop, rate = self.z - z, feed
            if drop > 0:  # the vertical part of the feed never passes the plunge feed
                sinking = self.cutting.plunge_feed * self._feed_share
                rate = min(feed, sinking * math.hypot(finish - begin, drop) / drop)
            part = segment.part(begin, finish)
            self.moves.append(
                Move("ramp" if drop and kind == "cut" else kind, part, self.z, z, rate, self.role)
            )
            self.z = z

    def _descend_through_air(self, goal: float) -> None:
        """Go down towards a height as far as there is air: at a rapid, then at the link feed."""
        air_ends = rapid_ends = self._approach
        if goal < 0:
            air_ends = max(self._above_floor(self.position, self.tool.radius), goal)
        if air_ends < min(self._approach, self.z):
            rapid_ends = max(self.lowest_rapid(self.position), air_ends)
        if rapid_ends < self.z - _RISE / 2:
            self._vertical("rapid", rapid_ends, 0.0)
        if air_ends < self.z - _RISE / 2:
            self._vertical("link", air_ends, self.cutting.link_feed)

    def _above_floor(self, point: complex, radius: float) -> float:
        """Return the height at which to slow down for the stock within a radius of a point."""
        top = self.stock.top_at(point, radius)
        if top >= 0:
            return self._approach
        if not self._before_tool_change:
            return min(top + FLOOR_APPROACH, self._approach)
        own_top = self.stock.top_at(point, radius, self._before_tool_change)
        above_own = own_top + FLOOR_APPROACH if own_top < 0 else math.inf
        return min(top + TOOL_CHANGE_MARGIN, above_own, self._approach)

    def _cross(self, point: complex, role: Role) -> None:
        self.lift()
        start = self.position if self.moves else point  # a program starts over its first cut
        self.moves.append(Move("rapid", Segment.line(start, point), self.z, self.z, 0.0, role))
        self.position = point

    def _link(self, point: complex, z: float) -> bool:
        """Cross cleared stock just above it, if that is safe and quicker than a retract."""
        line, low = Segment.line(self.position, point), max(self.z, z, self.tabs.lowest_at(point))
        retract = (2 * self.machine.safe_z - self.z - low + line.length) / self.machine.rapid_feed
        quicker = 60 * line.length / self.cutting.link_feed < 60 * retract + _RETRACT_SECONDS
        if low + _RISE >= 0 or not quicker or not self._walls:
            return False
        top = self._link_tops.get(line, 0.0)
        if top > low:
            if not top and self._wall_index.gaps(SegmentArrays.of([line]))[0] < self._least_gap:
                return False
            top = self._link_tops[line] = self.stock.top_along((line,), self.tool.radius)
        if max(top, low) + _RISE >= 0:
            return False
        # Rising first ends the cut, so the straight link turns no corner in the stock.
        self._vertical("link", max(top, low) + _RISE, self.cutting.link_feed)
        self._straight("link", point, self.cutting.link_feed)
        return True

    def gap_to_walls(self, segment: Segment) -> float:
        """Return how much further from the walls a segment stays than a link must.

        A large gap may be given as less than it is.
        """
        return float(self._wall_index.gaps(SegmentArrays.of([segment]))[0]) - self._clearance

    def take_back(self, count: int) -> list[Move]:
        """Undo and return all but the first moves. The stock must not have been asked since."""
        assert count >= self._removed, "a cut cannot be put back in the stock"
        undone, self.moves[count:] = self.moves[count:], []
        self.position, self.z = undone[0].segment.start, undone[0].start_z
        self.level = self.z
        return undone

    @cached_property
    def _wall_index(self) -> CurveTree:
        return CurveTree([segment for loop in self._walls for segment in loop], self._clearance)

    @property
    def _least_gap(self) -> float:
        return self._clearance - TOUCHING

    @property
    def _approach(self) -> float:
        return min(APPROACH, self.machine.safe_z)

    @property
    def _feed_share(self) -> float:
        return TIGHT_FEED if self.role in SLOW_ROLES else 1.0

    def _straight(self, kind: Literal["link", "lead"], point: complex, feed: float) -> None:
        line = Segment.line(self.position, point)
        self.moves.append(Move(kind, line, self.z, self.z, feed, self.role))
        self.position = point

    def _vertical(
        self, kind: Literal["rapid", "plunge", "lead", "link"], z: float, feed: float
    ) -> None:
        if z != self.z:
            spot = Segment(self.position, self.position, 1 + 0j, 0.0, 0.0)
            self.moves.append(Move(kind, spot, self.z, z, feed, self.role))
        self.z = self.level = z
