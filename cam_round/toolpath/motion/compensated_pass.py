"""Cutting a loop under wear compensation, which is switched on and off clear of the wall."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

from cam_round.errors import CamroundError, Notice, place
from cam_round.geometry.path import Path, path_length
from cam_round.geometry.tolerances import ROUND_OFF
from cam_round.job.operations import Finish, MillingStep
from cam_round.toolpath.model import Pass, Role, Toolpath, as_milling
from cam_round.toolpath.motion.builder import MoveBuilder
from cam_round.toolpath.motion.closed_pass import ClosedPass, Levels
from cam_round.toolpath.motion.leads import Leads
from cam_round.toolpath.motion.long_stretches import long_stretches
from cam_round.toolpath.motion.straight_leads import straight_lead_in, straight_lead_out
from cam_round.toolpath.tabs.heights import TabHeights
from cam_round.toolpath.walls.long_moves import MoveLimits, ShortMoveError, with_long_moves

_PRINTING = 0.005  # mm by which a move is longer than the wear, so that it still is when rounded
_PLACES = 48  # round a loop, at which a lead is tried
_SIDE_ENTRIES = 6  # starts that are tried before the tool ramps instead


class _Lead(NamedTuple):
    """A lead is a line and an arc, in the order in which they are cut."""

    at: float  # the distance along the loop at which it meets the wall
    path: Path
    role: Role


class CompensatedPass(ClosedPass):
    """A loop whose laps the control shifts by the tool's wear."""

    def __init__(self, loop: Pass, builder: MoveBuilder, step: MillingStep) -> None:
        self._step, self._wear = step, step.wall.wear
        radii = (step.turn_radius, 2 * self._wear)[:: builder.convex]
        shortest = self._wear + _PRINTING
        self._limits = MoveLimits(shortest, radii[0], radii[1], shortest**2 / step.turn_radius / 5)
        with self._refusing_short_moves():
            path = with_long_moves(loop.path, self._limits, closed=True)
        super().__init__(replace(loop, path=path), builder, shortest + ROUND_OFF)

    def cut(self, layers: Levels, leads: Leads | None, frees: bool) -> None:
        """Cut the loop at every level. `frees` says that the last one goes through the stock."""
        builder, track, floor = self._builder, self.track, layers.levels[-1]
        is_freed = self._sets_free(frees)
        self._springs *= not is_freed
        nearest = sorted(self._starts, key=lambda start: abs(start[1].start - builder.position))
        starts = [distance for distance, _ in nearest]
        if pair := self._side_leads(starts[:_SIDE_ENTRIES] if self._thickness else (), floor):
            self._level_laps(*pair, layers.levels)
            return
        if is_freed and leads:
            starts = [start for start in starts if self._is_held(start, leads)] or starts
        arriving = self._any_lead([*starts, *self._places_after(0.0)], arrives=True)
        if not builder.ramps:
            leaving = self._any_lead(self._places_after(arriving.at), arrives=False)
            self._level_laps(arriving, leaving, layers.levels)
            return
        first = self._arrive(arriving, layers.top)
        at = self._ramp_down(arriving.at, layers, leads if is_freed else None)
        leaving = self._any_lead(self._places_after(track.clean_split(at)), arrives=False)
        if leaving.at > at + ROUND_OFF:
            self._run(at, leaving.at, floor)
        self._leave(leaving, floor, first)

    def _side_leads(self, starts: Sequence[float], floor: float) -> tuple[_Lead, _Lead] | None:
        """Return a way in and a way out through cleared stock, if any start has both."""
        tight = None
        for start in starts:
            stop = start + self._overlap_after(start)
            arriving = self._lead([start], arrives=True, clear_to=floor)
            if arriving and (leaving := self._lead([stop], arrives=False, clear_to=floor)):
                # A lead that turns tightly wraps more of the tool in stock.
                if arriving.role != "tight":
                    return arriving, leaving
                tight = tight or (arriving, leaving)
        return tight

    def _level_laps(self, arriving: _Lead, leaving: _Lead, levels: Sequence[float]) -> None:
        for level in levels:
            first = self._arrive(arriving, level)
            self._lap(arriving.at, level, leaving.at - arriving.at)
            self._leave(leaving, level, first)

    def _arrive(self, lead: _Lead, level: float) -> int:
        """Come to the wall, and return the number of the move that switches compensation on."""
        builder = self._builder
        builder.enter(lead.path[0].start, level, self.role)
        first, builder.role = len(builder.moves), lead.role
        builder.follow(lead.path, level, lead=True)
        builder.role = self.role
        return first

    def _leave(self, lead: _Lead, level: float, first: int) -> None:
        """Leave the wall, and mark all moves from the first to the last but one as compensated."""
        builder = self._builder
        builder.role = lead.role
        builder.follow(lead.path, level, lead=True)
        if any(move.segment.length < self._limits.shortest for move in builder.moves[first:]):
            self._cut_again_in_long_moves(first)
        builder.role = self.role
        lap = builder.moves[first:-1]
        builder.moves[first:-1] = [move._replace(compensated=True) for move in lap]

    def _cut_again_in_long_moves(self, first: int) -> None:
        """Blend away the short pieces that the foot and the top of a tab have cut off segments."""
        builder, tabs = self._builder, self._builder.tabs
        moves = builder.take_back(first)
        builder.tabs = TabHeights((), builder.tool.radius, 0.0)  # The heights are known by now.
        with self._refusing_short_moves():
            stretches = long_stretches(moves, self._limits)
        for stretch, path in stretches:
            builder.role = stretch[0].role
            builder.follow(path, stretch[-1].end_z, lead=stretch[0].kind == "lead")
        builder.tabs = tabs

    @contextmanager
    def _refusing_short_moves(self) -> Iterator[None]:
        try:
            yield
        except ShortMoveError as error:
            raise self._refusal("a move is too short", error.position) from None

    def _places_after(self, start: float) -> list[float]:
        step = self.track.length / _PLACES
        return [start, *(self.track.clean_split(start + step * n) for n in range(1, _PLACES))]

    def _any_lead(self, places: Sequence[float], arrives: bool) -> _Lead:
        """Return the first lead that fits, which takes only a sliver of any stock in its way."""
        if lead := self._lead(places, arrives, clear_to=None):
            return lead
        raise self._refusal("no lead fits", self.track.loop[0].start)

    def _lead(self, places: Sequence[float], arrives: bool, clear_to: float | None) -> _Lead | None:
        """Return the first lead that fits, with its far end in air down to `clear_to` if given."""
        builder, radius, turn = self._builder, self._builder.tool.radius, self._step.turn_radius
        depths = [2 * self._wear]
        if clear_to is not None:
            wide = [depth for depth in (radius / 2, radius / 4) if depth > 2 * self._thickness]
            depths = [*wide, self._thickness + radius / 10, self._thickness]
        smooth = list(dict.fromkeys(max(turn, radius / share) for share in (2, 4, 8)))
        # In a bore that the tool all but fills, the lead turns tightly and slowly.
        choices: list[tuple[Sequence[float], Role]] = [(smooth, self.role)]
        choices.append(((turn / 2, turn / 3), "tight"))
        make = straight_lead_in if arrives else straight_lead_out
        for (radii, role), at in itertools.product(choices, places):
            for depth, arc_radius in itertools.product(depths, radii):
                path = make(self.track.spot(at), builder.convex / arc_radius, depth)
                line, arc = path[:: 1 if arrives else -1] if path else (None, None)
                if not (line and arc) or min(line.length, arc.length) < self._limits.shortest:
                    continue
                gaps = builder.gap_to_walls(line), builder.gap_to_walls(arc) + self._wear
                if min(gaps) < -self._limits.error or builder.tabs.meet(path):
                    continue
                far = line.start if arrives else line.end
                if clear_to is None or builder.is_clear(far, clear_to):
                    return _Lead(at, path, role)
        return None

    def _refusal(self, fault: str, position: complex) -> CamroundError:
        return CamroundError(
            "cannot-compensate",
            f"{self._step.label} cannot be compensated at {place(position)}, where {fault} for a "
            f"wear of {self._wear:g} mm. Leave out --miter, use fewer or taller tabs, or cut this "
            "wall in an operation without --compensation.",
            position,
        )


def uncompensated_warnings(toolpath: Toolpath) -> Iterator[Notice]:
    """Warn of whole walls that a compensated step cuts at their nominal size."""
    step = as_milling(toolpath.step)
    if not (step and step.wall.wear):
        return
    bores = (
        x for x in toolpath.passes if x.role == "tight" and (x.closed or not path_length(x.path))
    )
    for bore in itertools.islice(bores, 1):
        message = (
            f"{step.label} cuts the tight spot at {place(bore.path[0].start)} without "
            "compensation, since it has no room for a lead. Use a smaller tool or --turn-radius."
        )
        yield Notice("wall-not-compensated", message, bore.path[0].start)
    bounded = (site.passes[0] for site in toolpath.sites if site.bounded and site.passes)
    for pass_ in itertools.islice(bounded, int(isinstance(step, Finish))):
        message = (
            f"to keep its limit on engagement, {step.label} cuts the wall near "
            f"{place(pass_.path[0].start)} to its nominal size before the compensated lap. Wear "
            "can then only take more off. Use a smaller --finish, or a higher limit."
        )
        yield Notice("wall-not-compensated", message, pass_.path[0].start)
