"""This module finds stock that a program should have cut and has left standing.

A stretch of path is proved clear when one track of the program covers all of it. The rest is
divided, and only what is then still in doubt is tested against all the tracks near it.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.geometry.arrays import (
    Flags,
    Floats,
    Indices,
    Points,
    SegmentArrays,
    as_shapes,
    expand,
)
from cam_round.geometry.grid import cell_keys
from cam_round.geometry.path import Path
from cam_round.geometry.region import Region, as_valid_polygons
from cam_round.job.tools import Tool
from cam_round.stock.cuts import Cuts
from cam_round.stock.program import evenly_spaced, parts_of, whole_curves
from cam_round.stock.rims import Rims
from cam_round.stock.tab import Tab
from cam_round.verify.moves import failure

_FINEST = 1 / 6  # tool radii: a pass that skips this much leaves a cusp of radius / 288
_BRANCHES = 4
_BATCH = 8000  # segments that lie together, which bounds memory
_FEW_PATHS = 20  # With more tracks than this for each path, only the near ones are indexed.
_BOX = 4  # tool radii across the box of a piece of a track
_TILE = 50  # tool radii
_CHORD_ERROR = 0.03  # tool radii, of chords that only choose which track to try
_SHARES = np.array([0.0, 0.5, 1.0])

Exemption = Callable[[Points, Floats], Flags]  # from the start, middle and end, and the length


class Goal(NamedTuple):
    """A goal names paths and regions where a tool, with its tip at a height, must meet no stock."""

    name: str  # of what is left standing otherwise
    tool: Tool
    height: float
    paths: Sequence[Path]
    floors: Sequence[Region] = ()
    tabs: Sequence[Tab] = ()
    tab_reach: float = 0.0  # from a tab to the tool centre, beyond the flank, where it may rise


def check_goals(cuts: Cuts, goals: Iterable[Goal], slack: float) -> None:
    """Raise CamroundError if stock thicker than `slack` is in the way of any goal."""
    for (tool, height), alike in itertools.groupby(goals, lambda goal: (goal.tool, goal.height)):
        cleared = _Cleared(cuts, tool, height, slack)
        for goal in alike:
            _check_goal(cleared, goal)


def _check_goal(cleared: _Cleared, goal: Goal) -> None:
    cuts, slack = cleared.cuts, cleared.slack
    radius = max(goal.tool.radius - slack, goal.tool.radius / 2)
    tabs = [tab for tab in goal.tabs if tab.top > goal.height]
    by_tab = _beside_tabs(tabs, goal.height, goal.tab_reach + slack)
    paths = cleared.not_run_along(SegmentArrays.of_paths(goal.paths)[0], radius)
    paths = _thinned(paths, cleared.finest)
    lifted = cleared.check(paths, radius, by_tab, goal.name)
    if len(lifted.length):
        above = _Cleared(cuts, goal.tool, max(tab.top for tab in tabs), slack)
        above.check(lifted, radius, _beside_tabs((), 0.0, 0.0), goal.name)
    if loops := tuple(loop for floor in goal.floors for loop in floor):
        floor = as_valid_polygons(loops, goal.tool.radius / 20)
        shapely.prepare(floor)

        def exempt(points: Points, length: Floats) -> Flags:
            # What is within a tool radius of the floor's edge was checked with the walls.
            outside = ~shapely.contains_xy(floor, points[1].real, points[1].imag)
            return np.where(outside & (length < 1.8 * radius), True, by_tab(points, length))

        cleared.check(cleared.edges(floor), -slack, exempt, "a floor")


class _Cleared:
    """This is the area that is cut down to one height when the program ends."""

    def __init__(self, cuts: Cuts, tool: Tool, height: float, slack: float) -> None:
        self.cuts, self.tool, self.height, self.slack = cuts, tool, height + slack, slack
        self.finest = tool.radius * _FINEST
        self.tracks = cuts.tracks_down_to(self.height, tool.tip)
        keys = cell_keys(cuts.curves.middle[self.tracks], self.finest)
        order = np.argsort(keys)
        self._keys, self._by_key = keys[order], self.tracks[order]

    def not_run_along(self, paths: SegmentArrays, radius: float) -> SegmentArrays:
        """Return the segments that no track of the program follows. Most of a wall has one."""
        if not len(self.tracks):
            return paths
        wanted = cell_keys(whole_curves(paths).middle, self.finest)
        track = self._by_key.take(np.searchsorted(self._keys, wanted), mode="clip")
        points = paths.points_at(np.arange(len(track)), _SHARES[:, None] * paths.length)
        gaps = self.cuts.curves.take(track).distance_to(points).max(axis=0, initial=0)
        return paths.take(gaps > self.cuts.radius[track] - radius)

    def edges(self, floor: BaseGeometry) -> SegmentArrays:
        """Return paths just outside both sides of each track by a floor, where its stock shows."""
        plan = self.cuts.plan.take(self.tracks)
        kept = evenly_spaced(plan.length, 2 * self.finest) & (plan.length > 0)
        margin = float(self.cuts.radius.max(initial=0)) + 3 * self.slack
        kept[kept] = shapely.intersects(
            floor, self.cuts.curves.take(self.tracks[kept]).boxes(margin)
        )
        plan = plan.take(np.tile(np.flatnonzero(kept), 2))
        reach = self.cuts.radius[self.tracks[kept]] + 2 * self.slack
        left = np.concatenate([reach, -reach])
        scale = 1 - plan.curvature * left
        sound = scale > 1e-6  # inside a tight turn there is no edge
        start, end = (
            plan.start + 1j * left * plan.tangent,
            plan.end + 1j * left * plan.end_tangents(),
        )
        curvature = plan.curvature / np.where(sound, scale, 1)
        return SegmentArrays(start, end, plan.tangent, curvature, plan.length * scale).take(sound)

    def check(
        self, paths: SegmentArrays, radius: float, is_exempt: Exemption, name: str
    ) -> SegmentArrays:
        """Raise CamroundError if a disk meets stock on the paths, and return the exempt stretches.

        Those stretches are not checked. A negative radius asks only that each point is that near
        to what is clear.
        """
        exempt, doubtful = [paths.take(np.zeros(0, np.intp))], [paths.start[:0]]
        order = np.argsort(cell_keys(paths.start, _TILE * self.tool.radius), kind="stable")
        for first in range(0, len(paths.length), _BATCH):
            batch = paths.take(order[first : first + _BATCH])
            by_tool = self._nearest_finders(batch)
            while count := len(batch.length):
                points = batch.points_at(np.arange(count), _SHARES[:, None] * batch.length)
                free, short = is_exempt(points, batch.length), batch.length <= self.finest
                exempt.append(batch.take(free))
                left = np.flatnonzero(~free)
                for reach, tree, tracks in by_tool:
                    if reach > radius and len(left):
                        nearest = tracks[tree.nearest(as_shapes(points[1, left]))]
                        gaps = self.cuts.curves.take(nearest).distance_to(points[:, left])
                        gap = np.where(short[left], gaps[1], gaps.max(axis=0))
                        left = left[gap > reach - radius]
                doubtful.append(points[1, left[short[left]]])
                batch = _divided(batch.take(left[~short[left]]), self.finest)
        self._refuse_stock(np.concatenate(doubtful), radius, name)
        return SegmentArrays._make(map(np.concatenate, zip(*exempt, strict=True)))

    def _nearest_finders(
        self, paths: SegmentArrays
    ) -> list[tuple[float, shapely.STRtree, Indices]]:
        """Return each tool radius, an index of its chords near the paths, and their tracks."""
        cuts, tracks, found = self.cuts, self.tracks, []
        if len(tracks) > min(_BATCH, _FEW_PATHS * len(paths.length)):
            reach = 2 * self.tool.radius
            points = paths.divided((paths.length // reach).astype(np.intp) + 1)[0]
            tracks = tracks[cuts.may_reach(points, reach)[tracks]]
        for radius in sorted(set(cuts.radius[tracks].tolist()), reverse=True):
            own = tracks[cuts.radius[tracks] == radius]
            plan = cuts.plan.take(own)
            # The boxes of long slanting tracks would all overlap, and index nothing.
            spans = plan.end - plan.start
            counts = np.minimum(np.abs(spans.real), np.abs(spans.imag)) // (_BOX * radius) + 1
            tree, which = split_evenly(plan, counts).chord_tree(radius * _CHORD_ERROR)
            which = expand(counts.astype(np.intp))[0][which]
            found.append((radius, tree, own[which]))
        return found

    def _refuse_stock(self, centres: Points, radius: float, name: str) -> None:
        if not len(centres):
            return
        ones, end = np.ones(len(centres)), np.full(len(centres), len(self.cuts.program.rapid))
        disks = Rims(
            centres,
            ones.astype(complex),
            ones * radius,
            ones * self.height,
            end,
            ones * self.tool.tip,
        )
        for faulty in self.cuts.meets_stock(disks):
            raise failure(f"{name} that is not cut to depth", centres[faulty[0]])


def _thinned(paths: SegmentArrays, finest: float) -> SegmentArrays:
    """Return the paths with only one tiny segment to each `finest` of length, and their first."""
    heads = np.append(True, paths.start[1:] != paths.end[:-1])[: len(paths.length)]
    kept = paths.take(heads | evenly_spaced(paths.length, finest))
    quarters = np.abs(kept.curvature) * kept.length / (math.pi / 2) - 1e-6
    return split_evenly(kept, np.maximum(np.ceil(quarters), 1))


def _divided(paths: SegmentArrays, finest: float) -> SegmentArrays:
    return split_evenly(paths, np.minimum(np.ceil(paths.length / finest), _BRANCHES))


def split_evenly(paths: SegmentArrays, counts: Floats) -> SegmentArrays:
    """Return each segment in its count of equal pieces."""
    which, step = expand(counts.astype(np.intp))
    length = (paths.length / counts)[which]
    return parts_of(paths, which, step * length, (step + 1) * length)


def _beside_tabs(tabs: Sequence[Tab], floor: float, reach: float) -> Exemption:
    """Return a test for the stretches on which the tool may rise for a tab, at 45 degrees."""
    if not tabs:
        return lambda _, length: np.zeros(len(length), bool)
    start, end, width, top = (np.array(column) for column in zip(*tabs, strict=True))
    middle, half, flank = (start + end) / 2, np.abs(end - start) / 2, reach + top - floor
    turn, size = 2 * half / (end - start), np.hypot(half, width / 2) + flank
    x, y = middle.real, middle.imag
    tree = shapely.STRtree(shapely.box(x - size, y - size, x + size, y + size))

    def exempt(points: Points, length: Floats) -> Flags:
        stretch, tab = tree.query(as_shapes(points[1]))
        local = (points[:, stretch] - middle[tab]) * turn[tab]
        along, across = np.abs(local.real) - half[tab], np.abs(local.imag) - width[tab] / 2
        gaps = np.hypot(np.maximum(along, 0), np.maximum(across, 0))
        # A stretch that is mostly beside a tab is let off whole, which saves dividing it.
        near = (gaps[1] < flank[tab]) & (gaps.max(axis=0) < flank[tab] + reach / 2)
        return np.bincount(stretch[near], minlength=len(length)) > 0

    return exempt
