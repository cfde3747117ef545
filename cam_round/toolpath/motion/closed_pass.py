"""Cutting a loop to depth without lifting: the entry, a lap at each level, and the way out."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from cam_round.geometry.measured_path import MeasuredPath
from cam_round.geometry.segment import Segment
from cam_round.job.operations import Finish
from cam_round.toolpath.model import SHORTEST_LAP, Pass
from cam_round.toolpath.motion.builder import MoveBuilder
from cam_round.toolpath.motion.leads import Leads, lead_in, lead_out, sweep_to_leave
from cam_round.toolpath.motion.ramps import can_ramp, ramp_on

_OVERLAPS = (0, 1, 2, 4)  # tool radii run on past the last lap, in search of room to lead out
_LIFT_OFF = 0.1  # tool radii that a lead-out may cut into stock that stands at full height
_LEAST_SHARED = 2  # tool radii; over less, the machine would not get up to the link feed
_SHORT = 0.1  # mm before the stock begins again, at which the feed is back to cutting
_PLACES_TRIED = 32
_LAP_OVERLAP = (
    0.5  # tool radii by which a finishing lap runs past its start, so as to leave no mark
)
_MOST_SIDE_ENTRIES = 12  # starts that are tried before the tool ramps instead


class Levels(NamedTuple):
    """The height of the stock at a place, and the levels at which it is cut."""

    top: float  # of the stock there
    levels: Sequence[float]
    spring_pass: bool = False  # Other operations have cut all of it, so one level is enough.


class ClosedPass:
    """A loop to be cut to depth, and the points at which it may be entered."""

    def __init__(self, loop: Pass, builder: MoveBuilder, least_piece: float = 0.0) -> None:
        self.track = track = MeasuredPath(loop.path, least_piece)
        self.role, self._thickness, self._builder = loop.role, loop.stock_beside, builder
        self._finishing = loop.finishing
        step = builder.step
        self._is_finish = isinstance(step, Finish) and self.role != "tight"
        self._springs = step.spring_passes * self._is_finish if isinstance(step, Finish) else 0
        self._in_air: list[tuple[float, float]] = []
        self._tabbed = builder.tabs.meet(loop.path)
        distances = track.start_candidates()
        if self._tabbed:
            gap, floor = track.length / _PLACES_TRIED, -step.depth
            spread = [track.clean_split((n + 0.5) * gap) for n in range(_PLACES_TRIED)]
            free = [at for at in spread if builder.tabs.lowest_at(track.pose(at)[0]) == floor]
            distances = free or distances
        self._starts = [(distance, track.spot(distance)) for distance in distances]
        self.entry_points = [pose.start for _, pose in self._starts]

    def cut(self, layers: Levels, leads: Leads | None, frees: bool) -> None:
        """Cut the loop at every level. `frees` says that the last one goes through the stock."""
        builder, arcs = self._builder, None if self.role == "tight" else leads
        self._springs *= not self._sets_free(frees)
        if self.role == builder.role == "outline" and not self._springs:
            self._in_air = self._shared_stretches(layers.levels[-1])
        starts = sorted(self._starts, key=lambda start: abs(start[1].start - builder.position))
        if arcs and self._from_the_side(starts, layers, arcs):
            return
        # A part without tabs hangs on the last stock before the end of its lap.
        holds = arcs if frees and self.role == "outline" and not self._tabbed else None
        if holds and not builder.ramps:
            starts = [option for option in starts if self._is_held(option[0], holds)] or starts
        fitting = (
            (*start, bend) for start in starts if arcs and (bend := arcs.curvature_at(start[1]))
        )
        start, pose, curvature = next(fitting, (*starts[0], 0.0))
        if self._finishing:  # a lead would take the stock beside the wall at full depth
            curvature = 0.0
        if curvature and layers.top < 0:  # stock may stand beside the loop though none is on it
            sweep = math.pi / 2 if builder.ramps else math.pi
            beside = [lead(pose, curvature, sweep) for lead in (lead_in, lead_out)]
            curvature *= builder.stock.is_clear(beside, builder.tool.radius, layers.top)
        if can_ramp(builder, self.track):
            finish = self._ramp_in(start, pose, curvature, layers, holds)
            if not (arcs and self._lead_out(finish, arcs, layers, frees and not self._tabbed)):
                self._step_off(self.track.spot(finish), leads, layers)
        elif self.track.length < SHORTEST_LAP:
            self._peck(start, pose, leads, layers)
        else:
            self._plunge_in(start, pose, curvature, layers.levels)
            if not curvature:
                self._step_off(pose, leads, layers)

    def _from_the_side(
        self, starts: list[tuple[float, Segment]], layers: Levels, leads: Leads
    ) -> bool:
        """Go down where the stock is gone and meet the wall on an arc, or else return False."""
        builder = self._builder
        for start, pose in starts[:_MOST_SIDE_ENTRIES] if self._thickness else ():
            for curvature, sweep in leads.across(pose, self._thickness):
                arriving, leaving = (
                    lead_in(pose, curvature, sweep),
                    lead_out(pose, curvature, sweep),
                )
                if all(
                    builder.is_clear(at, layers.levels[-1]) for at in (arriving.start, leaving.end)
                ):
                    overlap, leaving = self._overlapped(start, leaving, layers, leads)
                    for level in layers.levels:
                        builder.enter(arriving.start, level, self.role)
                        builder.follow([arriving], level, lead=True)
                        self._lap(start, level, overlap)
                        builder.follow([leaving], level, lead=True)
                    return True
        return False

    def _sets_free(self, frees: bool) -> bool:
        """Return whether the last lap lets a part go, so that no other may follow it."""
        return frees and self.role == "outline" and not self._tabbed

    def _overlap_after(self, end: float) -> float:
        """Return how far a lap that closes at a distance along the loop runs on."""
        wanted = min(_LAP_OVERLAP * self._builder.tool.radius, self.track.length / 4)
        return self.track.clean_split(end + wanted) - end if self._is_finish else 0.0

    def _overlapped(
        self, start: float, leaving: Segment, layers: Levels, leads: Leads
    ) -> tuple[float, Segment]:
        """Return how far a lap runs past its start, and the arc on which it leaves from there."""
        overlap = self._overlap_after(start)
        pose = self.track.spot(start + overlap)
        for curvature, sweep in leads.across(pose, self._thickness) if overlap else ():
            later = lead_out(pose, curvature, sweep)
            if self._builder.is_clear(later.end, layers.levels[-1]):
                return overlap, later
        return 0.0, leaving

    def _peck(self, start: float, pose: Segment, leads: Leads | None, layers: Levels) -> None:
        """Cut a hole that the tool all but fills, coming out after each level to clear chips."""
        for level in layers.levels:
            self._builder.enter(pose.start, level, self.role)
            self._lap(start, level)
            self._step_off(pose, leads, layers)
            self._builder.lift()

    def _plunge_in(
        self, start: float, pose: Segment, curvature: float, levels: Sequence[float]
    ) -> None:
        # Between levels, two half circles bring the tool back to where it plunges.
        builder, sweep = self._builder, math.pi if len(levels) > 1 else math.pi / 2
        arriving = lead_in(pose, curvature, sweep) if curvature else None
        builder.enter((arriving or pose).start, levels[0], self.role)
        for level in levels:
            builder.plunge(level)
            if arriving:
                builder.follow([arriving], level, lead=True)
            self._lap(start, level)
            if arriving:
                builder.follow([lead_out(pose, curvature, sweep)], level, lead=True)

    def _ramp_in(
        self, at: float, pose: Segment, curvature: float, layers: Levels, holds: Leads | None
    ) -> float:
        """Cut every level, and return how far along the last lap ends."""
        builder = self._builder
        arriving = lead_in(pose, curvature, math.pi / 2) if curvature else None
        builder.enter((arriving or pose).start, layers.top, self.role)
        if arriving:
            height = max(layers.top - arriving.length * builder.slope, layers.levels[0])
            builder.follow([arriving], height, lead=True)
        return self._ramp_down(at, layers, holds)

    def _ramp_down(self, at: float, layers: Levels, holds: Leads | None) -> float:
        """Cut every level from a place on the loop, and return how far along the last lap ends."""
        builder, track = self._builder, self.track
        for level in layers.levels:
            foot = at
            if level < builder.level:
                length = ramp_on(track, (builder.level - level) / builder.slope, self.role)
                foot = track.clean_split(at + length)
                if holds and level == layers.levels[-1]:
                    later = (foot + track.length * n / _PLACES_TRIED for n in range(_PLACES_TRIED))
                    foot = next(
                        (x for x in map(track.clean_split, later) if self._is_held(x, holds)), foot
                    )
                self._run(at, foot, level)
            # Each ramp runs over the one before, so only the last needs a lap to level it.
            stop = at + track.length
            if level == layers.levels[-1]:
                stop = foot + track.length * (1 + self._springs)
            if stop > foot:
                self._run(foot, stop, level)
            at = max(stop, foot) % track.length
        return at

    def _lead_out(self, at: float, leads: Leads, layers: Levels, loose: bool) -> bool:
        """Leave the wall on an arc. If none fits, make no move and return False.

        `loose` says that the lap has set a part or a slug free, so the tool must hardly touch it.
        """
        builder, floor = self._builder, layers.levels[-1]
        slug = loose and self.role != "outline"
        for overlap in _OVERLAPS[:1] if loose and not slug else _OVERLAPS:
            stop = self.track.clean_split(at + overlap * builder.tool.radius) if overlap else at
            pose = self.track.spot(stop)
            if curvature := leads.curvature_at(pose):
                if overlap:
                    self._run(at, stop, floor)
                sweep = math.pi / 2
                if slug or len(layers.levels) > 1 or layers.top < 0 or self._finishing:
                    sweep = self._lead_out_sweep(stop, curvature, self._deepest_bite(layers))
                builder.follow([lead_out(pose, curvature, sweep)], floor, lead=True)
                return True
        return False

    def _is_held(self, end: float, leads: Leads) -> bool:
        """Return whether waste still stands beside the stretch of the loop just before `end`."""
        radius = self._builder.tool.radius
        return all(leads.has_waste_beside(self.track.spot(end - n * radius)) for n in range(3))

    def _lead_out_sweep(self, at: float, curvature: float, bite: float) -> float:
        """Return the angle of a lead-out that ends within `bite` of the loop, which may bend."""
        pose, sweep = self.track.spot(at), sweep_to_leave(curvature, bite)
        near = self.track.between(at - bite, at + 2 * sweep / abs(curvature))
        for _ in range(4):
            end = lead_out(pose, curvature, sweep).end
            if min(segment.distance_to(end) for segment in near) <= bite * 1.01:
                break
            sweep *= 0.7
        return sweep

    def _shared_stretches(self, floor: float) -> list[tuple[float, float]]:
        """Return the stretches that the outline of a part one tool width away has already cut."""
        stock, radius, found, at = self._builder.stock, self._builder.tool.radius, [], 0.0
        for segment in self.track.loop:
            if not segment.curvature and segment.length > _LEAST_SHARED * radius:
                found += [
                    (
                        self.track.clean_split(at + begin),
                        self.track.clean_split(at + finish - _SHORT),
                    )
                    for begin, finish in stock.cleared_stretches(segment, radius, floor)
                    if finish - begin > max(_LEAST_SHARED * radius, 4 * _SHORT)
                ]
            at += segment.length
        return found

    def _run(self, begin: float, finish: float, z: float) -> None:
        """Cut from one distance along the loop to another, at the link feed where it is clear."""
        path, in_air, lap = list[Segment](), set[int](), self.track.length
        laps = range(int(begin // lap), int(finish // lap) + 1) if self._in_air else ()
        for first, last in ((n * lap + a, n * lap + b) for n in laps for a, b in self._in_air):
            first, last = max(first, begin), min(last, finish)
            if last - first > _SHORT:
                path += self.track.between(begin, first)
                shared = self.track.between(first, last)
                in_air.update(range(len(path), len(path) + len(shared)))
                path += shared
                begin = last
        self._builder.follow([*path, *self.track.between(begin, finish)], z, in_air=in_air)

    def _lap(self, start: float, level: float, overlap: float = 0.0) -> None:
        self._run(start, start + self.track.length * (1 + self._springs) + overlap, level)

    def _deepest_bite(self, layers: Levels) -> float:
        """Return how far the tool may move sideways into standing stock as it leaves a wall.

        However deep the wall, that takes no more than half the cross-section of one level's cut.
        """
        level_depth = layers.top - layers.levels[0]
        share, step = min(_LIFT_OFF, level_depth / -layers.levels[-1]), self._builder.step
        if limit := step.engagement_limit:
            # The stock is met head on, and sooner where the wall curves away from a wide lead.
            bend = 3.5 + 2 * step.turn_radius / step.tool.radius
            share = min(share, (1 - math.cos(math.radians(limit / 2))) / bend)
        return step.tool.radius * share

    def _step_off(self, pose: Segment, leads: Leads | None, layers: Levels) -> None:
        """Leave the wall where no arc of the turn radius can, as in a small bore or a groove."""
        if leads and (point := leads.point_beside(pose, self._deepest_bite(layers))) is not None:
            self._builder.step_aside(point)
