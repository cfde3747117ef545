"""Cutting a loop to depth without lifting: the entry, a lap at each level, and the way out."""

from __future__ import annotations

import math

from cam_round.errors import CamroundError, Notice, place
from cam_round.geometry.measured_path import MeasuredPath
from cam_round.geometry.segment import Segment
from cam_round.job.operations import Profile
from cam_round.toolpath.model import SHORTEST_LAP, Role
from cam_round.toolpath.motion.builder import MoveBuilder
from cam_round.toolpath.motion.leads import Leads, lead_in, lead_out, sweep_to_leave
from cam_round.toolpath.motion.tabs import TabHeights

TIGHT_LAPS = 40  # for each level; a bore that would need more goes down more steeply, and slowly
_MOST_LAPS = 10_000  # for each level; beyond this a value has been mistyped
_OVERLAPS = (0, 1, 2, 4)  # tool radii run on past the last lap, in search of room to lead out
_LIFT_OFF = 0.1  # tool radii that a lead-out may stray into stock that stands at full height


class ClosedPass:
    """A loop to be cut to depth, and the points at which it may be entered."""

    def __init__(self, track: MeasuredPath, role: Role, tabs: TabHeights | None) -> None:
        self.track, self.role, self.tabs = track, role, tabs
        distances = tabs.gaps() if tabs else track.start_candidates()
        self._starts = [(distance, track.spot(distance)) for distance in distances]
        self.entry_points = [pose.start for _, pose in self._starts]

    def cut(self, builder: MoveBuilder, leads: Leads | None, cleared: bool) -> None:
        """`cleared` says that the floor beside the loop is already cut to depth."""
        arcs = None if self.role == "tight" else leads
        start, pose, curvature = self._start(builder.position, arcs)
        if can_ramp(builder, self.track, self.role):
            finish = self._ramp_in(builder, start, pose, curvature)
            if not (arcs and self._lead_out(builder, finish, arcs, cleared)):
                _step_off(builder, self.track.spot(finish), leads)
        elif self.track.length < SHORTEST_LAP:
            self._peck(builder, start, pose, leads)
        else:
            self._plunge_in(builder, start, pose, curvature)
            if not curvature:
                _step_off(builder, pose, leads)

    def _start(self, position: complex, leads: Leads | None) -> tuple[float, Segment, float]:
        """The nearest start that has room for a lead, and the lead's curvature; or the nearest."""
        starts = sorted(self._starts, key=lambda start: abs(start[1].start - position))
        for distance, pose in starts:
            if leads and (curvature := leads.curvature_at(pose)):
                return distance, pose, curvature
        return *starts[0], 0.0

    def _peck(self, builder: MoveBuilder, start: float, pose: Segment, leads: Leads | None) -> None:
        """The tool all but fills the hole, so it comes out after each level to clear the chips."""
        for level in builder.levels:
            builder.enter(pose.start, level, self.role)
            self._run(builder, (start, level), start + self.track.length, level)
            _step_off(builder, pose, leads)
            builder.lift()

    def _plunge_in(
        self, builder: MoveBuilder, start: float, pose: Segment, curvature: float
    ) -> None:
        # Between levels, two half circles bring the tool back to where it plunges.
        sweep = math.pi if len(builder.levels) > 1 else math.pi / 2
        arriving = lead_in(pose, curvature, sweep) if curvature else None
        builder.enter((arriving or pose).start, builder.levels[0], self.role)
        for level in builder.levels:
            builder.plunge(level)
            if arriving:
                builder.follow([arriving], level, lead=True)
            self._run(builder, (start, level), start + self.track.length, level)
            if arriving:
                builder.follow([lead_out(pose, curvature, sweep)], level, lead=True)

    def _ramp_in(self, builder: MoveBuilder, at: float, pose: Segment, curvature: float) -> float:
        """Cut every level, and return how far along the last lap ends."""
        arriving = lead_in(pose, curvature, math.pi / 2) if curvature else None
        builder.enter((arriving or pose).start, 0.0, self.role)
        if arriving:
            height = max(-arriving.length * builder.slope, builder.levels[0])
            builder.follow([arriving], height, lead=True)
        height = builder.z
        for level in builder.levels:
            if level < height:
                length = ramp_on(self.track, (height - level) / builder.slope, self.role)
                foot = self.track.clean_split(at + length)
                self._run(builder, (at, height), foot, level)
                at = foot % self.track.length
            self._run(builder, (at, level), at + self.track.length, level)
            height = level
        return at

    def _lead_out(self, builder: MoveBuilder, at: float, leads: Leads, cleared: bool) -> bool:
        """False, with no move made, where no lead fits."""
        radius, floor = builder.tool.radius, builder.levels[-1]
        # Cut through, a part without tabs and the slug in a hole are loose from here on.
        loose = isinstance(builder.operation, Profile) and not self.tabs and not cleared
        slug = loose and self.role == "wall"
        for overlap in _OVERLAPS[:1] if loose and not slug else _OVERLAPS:
            stop = self.track.clean_split(at + overlap * radius) if overlap else at
            pose = self.track.spot(stop)
            if curvature := leads.curvature_at(pose):
                if overlap:
                    self._run(builder, (at, floor), stop, floor)
                sweep = math.pi / 2
                if slug or (len(builder.levels) > 1 and not cleared):
                    sweep = sweep_to_leave(curvature, _stray(builder))
                builder.follow([lead_out(pose, curvature, sweep)], builder.z, lead=True)
                return True
        return False

    def _run(
        self, builder: MoveBuilder, begin: tuple[float, float], finish: float, z: float
    ) -> None:
        at = begin[0]
        for stop, height in self.tabs.over(begin, (finish, z)) if self.tabs else [(finish, z)]:
            builder.follow(self.track.between(at, stop), height)
            at = stop


def _stray(builder: MoveBuilder) -> float:
    """No more than half the cross-section of one level's cut, however deep."""
    return builder.tool.radius * min(_LIFT_OFF, 1 / len(builder.levels))


def _step_off(builder: MoveBuilder, pose: Segment, leads: Leads | None) -> None:
    """Leave the wall where no arc of the turn radius can, as in a small bore or a groove."""
    if leads and (point := leads.point_beside(pose, _stray(builder))) is not None:
        builder.step_aside(point)


def can_ramp(builder: MoveBuilder, track: MeasuredPath, role: Role) -> bool:
    """Whether to ramp on a loop. It warns of one that is too small for a wanted ramp."""
    if not builder.ramps:
        return False
    if track.length < SHORTEST_LAP:
        warn_of_plunge(builder, track.loop[0].start)
    return track.length >= SHORTEST_LAP


def warn_of_plunge(builder: MoveBuilder, point: complex) -> None:
    """Tell the user that a ramp was wanted and has no room."""
    message = (
        f"the pass at {place(point)} is too small to ramp on, so the tool plunges. "
        "Use a tool that cuts at its centre, or a smaller one."
    )
    builder.warnings.append(Notice("plunged-entry", message, point))


def ramp_on(track: MeasuredPath, length: float, role: Role) -> float:
    """The length of a ramp, held to a sane number of laps."""
    if role == "tight":
        return min(length, TIGHT_LAPS * track.length)
    if length > _MOST_LAPS * track.length:
        point = track.loop[0].start
        raise CamroundError(
            "program-too-long",
            f"the ramp at {place(point)} takes over {_MOST_LAPS} laps. "
            "Raise --ramp-angle or use --entry plunge.",
            point,
        )
    return length
