"""The engagement at single places along a program's moves."""

from __future__ import annotations

import numpy as np

from cam_round.geometry.arrays import Floats, Indices, Points, expand
from cam_round.geometry.distance import Curves
from cam_round.stock.cuts import Cuts
from cam_round.stock.program import parts_of, whole_curves
from cam_round.stock.rims import Rims, Sweeps, angle_in_stock

FILM = 0.005  # mm: stock thinner than this is no load

_OWN_RIM = 1e-7  # mm: where the tool stands, it does not cover its own rim
_CORNER = 0.2  # radians
_SEARCH_MARGIN = 0.1  # tool radii round the place where the previous pass is expected
_FIRST_ROUND = 100  # of the highest bounds, that are measured exactly


class EngagementProbe:
    """Measures the engagement at places along moves."""

    def __init__(self, cuts: Cuts) -> None:
        self.cuts, self.program = cuts, cuts.program
        plan = self.program.plan
        self.cutting = self.program.cutting
        self.travel = np.append(0, np.cumsum(plan.length * self.cutting))  # at each move's start
        turn = np.abs(np.angle(plan.tangent * np.roll(plan.end_tangents(), 1).conj()))
        self.corner = (turn > _CORNER) | (np.roll(plan.length, 1) == 0)

    def degrees(
        self,
        move: Indices,
        along: Floats,
        min_depth: Floats | float,
        expected: Floats | None = None,
    ) -> Floats:
        """Return the engagement at each probe, ignoring stock shallower than `min_depth`.

        Given the `expected` degrees, it looks only where the previous pass would then have run.
        That is quicker, and the answer may be too high but never too low. The expected degrees are
        negative if the stock is on the tool's left.
        """
        program, degrees = self.program, np.zeros(len(move))
        top, share = program.start_z[move], along / program.plan.length[move]
        height = top + (program.end_z[move] - top) * share + min_depth
        deep = np.flatnonzero(height < 0)
        move, along, height = move[deep], along[deep], height[deep]
        # A V-bit is measured on the circle of its cone that is `min_depth` above its tip.
        tool, plan = program.tool.take(move), program.plan
        above_tip = np.broadcast_to(min_depth, len(degrees))[deep]
        radius = np.where(tool.carves, tool.radius_at(above_tip), tool.radius)
        tip = np.where(tool.carves, 0.0, tool.tip)
        # The film is allowed for only on older cuts; on the latest it would hide all stock.
        recent = np.searchsorted(self.travel, self.travel[move] + along - radius, "right") - 1
        centre, heading = plan.points_at(move, along), plan.tangents_at(move, along)
        rims = Rims(centre, heading, radius, height, np.maximum(recent, 0), tip)
        if expected is not None:
            places, margin = _previous_pass(rims, expected[deep])
            for batch, old in self.cuts.passing(rims, radius, places, margin):
                sweeps = old._replace(radius=old.radius + FILM)
                degrees[deep[batch]] = np.degrees(angle_in_stock(rims.take(batch), sweeps))
            return degrees
        for batch, old in self.cuts.near(rims, radius):
            own = rims.take(batch)
            new = self._latest(own, move[batch], along[batch])
            sweeps = Sweeps(
                np.append(old.rim, new.rim),
                Curves._make(map(np.append, old.path, new.path)),
                np.append(old.radius + FILM, new.radius - _OWN_RIM),
            )
            degrees[deep[batch]] = np.degrees(angle_in_stock(own, sweeps))
        return degrees

    def _latest(self, rims: Rims, move: Indices, along: Floats) -> Sweeps:
        """Return the sweeps of the moves from each rim's moment up to where the tool now is."""
        program = self.program
        rim, number = expand(move + 1 - rims.before)
        moves = rims.before[rim] + number
        tool = program.tool.take(moves)
        height = rims.height[rim] - np.where(tool.carves, 0.0, tool.tip)
        begin, finish = program.span_below(moves, height)
        finish = np.where(moves == move[rim], np.minimum(finish, along[rim]), finish)
        low = np.minimum(program.start_z[moves], program.end_z[moves]) <= height
        kept = self.cutting[moves] & low & (begin <= finish)
        path = whole_curves(parts_of(program.plan, moves[kept], begin[kept], finish[kept]))
        # The film grows with a cut's age, or a return to a short slot's end looks buried.
        age = np.maximum((self.travel[move] + along)[rim] - self.travel[moves + 1], 0)
        radius = tool.radius
        if tool.carves.any():
            rate = (program.end_z - program.start_z)[moves] / np.maximum(
                program.plan.length[moves], 1e-12
            )
            highest = program.start_z[moves] + np.maximum(rate * begin, rate * finish)
            radius = np.where(tool.carves, tool.radius_at(height - highest), radius)
        return Sweeps(rim[kept], path, (radius + FILM * age / tool.radius)[kept])


class ProbeReadings:
    """Holds the engagement at many probes, each measured exactly only once its value matters.

    A fine stepover puts thousands of earlier cuts in reach of every probe, but the few of the
    previous pass give an upper bound. That is enough to tell that a probe is not among the highest.
    `expected` has the degrees that `EngagementProbe.degrees` takes, for each move of the program.
    Where it is infinite, probes are measured exactly from the start.
    """

    def __init__(self, probe: EngagementProbe, min_depth: Floats, expected: Floats) -> None:
        self._probe, self._min_depth, self._expected = probe, min_depth, expected
        self.move, self.along = np.zeros(0, np.intp), np.zeros(0)
        self.at_most, self._is_exact = np.zeros(0), np.zeros(0, bool)

    def add(self, move: Indices, along: Floats) -> None:
        """Add a probe at a distance along each of some moves."""
        at_most, has_bound = np.zeros(len(move)), np.isfinite(self._expected[move])
        bounded, first = move[has_bound], len(self.move)
        at_most[has_bound] = self._probe.degrees(
            bounded, along[has_bound], self._min_depth[bounded], self._expected[bounded]
        )
        self.move, self.along = np.append(self.move, move), np.append(self.along, along)
        self.at_most = np.append(self.at_most, at_most)
        self._is_exact = np.append(self._is_exact, has_bound & (at_most == 0))
        self.make_exact(first + np.flatnonzero(~has_bound))

    def make_exact(self, probes: Indices) -> None:
        """Replace the bounds of some probes by their exact values."""
        probes = probes[~self._is_exact[probes]]
        if len(move := self.move[probes]):
            exact = self._probe.degrees(move, self.along[probes], self._min_depth[move])
            self.at_most[probes], self._is_exact[probes] = exact, True

    def highest(self, probes: Indices, count: int, decimals: int) -> Indices:
        """Return the highest few of some probes, made exact. Of equal ones, the first come first.

        Values are equal if they agree to a number of decimals.
        """
        round_size = _FIRST_ROUND
        while True:
            order = probes[np.argsort(-self.at_most[probes].round(decimals), kind="stable")]
            if self._is_exact[order[:count]].all():
                return order[:count]
            self.make_exact(order[~self._is_exact[order]][:round_size])
            round_size *= 2

    def highest_by_move(self, move_count: int) -> Floats:
        """Return the exact value of the highest probe on each move, or 0 if it has none."""
        self.make_exact(np.arange(len(self.move)))
        highest = np.zeros(move_count)
        np.maximum.at(highest, self.move, self.at_most)
        return highest


def _previous_pass(rims: Rims, degrees: Floats) -> tuple[Points, Floats]:
    """Return a place and a margin round it that hold the cut which leaves each rim so engaged."""
    angle = np.radians(degrees)
    width = 1 - np.cos(angle)  # of the cut, in tool radii
    # Along a straight edge, the cut that bounds the stock passes through twice this offset.
    offset = (np.abs(np.sin(angle)) + 1j * np.copysign(width, angle)) / 2
    places = rims.centre + rims.heading * rims.radius * offset
    return places, rims.radius * (_SEARCH_MARGIN + width / 2)
