"""The stock for checking: what a program has removed at any moment, without polygons.

The levels of a cut repeat one path, so moves that are the same in plan are stored once, as a
*track*. Each move along a track is a *visit* to it. Questions are asked of many places at once.

A level move removes the whole shape of its tool. Below a pointed tool's shoulder, a sloping move
counts as the one circle of its cone that reaches furthest over the place that is asked about. A
drill's plunge counts only above the shoulder, so the cone under a drilled hole counts as stock for
every tool but an equal point. A V-bit's plunge counts in full.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import shapely

from cam_round.geometry.arrays import Flags, Floats, Indices, Points, along_circle
from cam_round.geometry.distance import Curves
from cam_round.geometry.grid import cell_keys, keys_around
from cam_round.stock.program import Program, group_equal_rows, whole_curves
from cam_round.stock.rims import Rims, Sweeps, angle_in_stock

_FEW_PLACES = 20  # With more tracks than this for each place, only the near ones are indexed.
_PAIRS_AT_ONCE = 40_000  # This keeps the arrays in the processor's cache, and memory bounded.
_FIRST_BATCH = 256
_LONGEST_BOX = 12  # tool radii; a track longer than this and than the mean is indexed in pieces
_BOX_ERROR = 1e-6  # mm by which floating-point error may leave a box too small
_JUST_AHEAD = 0.25  # tool radii
_CIRCLES = 5  # A tool's face is tested on this many circles, where no one track covers it.


class Cuts:
    """Holds the cutting moves of a program, grouped into tracks."""

    def __init__(self, program: Program) -> None:
        self.program, moves = program, np.flatnonzero(program.cutting)
        start, end, _, curvature, length = program.plan.take(moves)
        top, bottom = program.start_z[moves], program.end_z[moves]
        sloping = (top != bottom) & (length > 0)
        place = (start.real, start.imag, end.real, end.imag, curvature)
        flat_radius, radius, tip, _ = program.tool.take(moves)
        slope = (top * sloping, bottom * sloping)
        order, track = group_equal_rows(*place, radius, tip, *slope, radius - flat_radius)

        # These have an entry for each visit, sorted by track and then by time.
        self.visits, self.track = moves[order], track
        low = np.minimum(top, bottom)[order]
        apart = track * (1 - low.min(initial=0))  # This restarts the minimum at each track.
        self.lowest_so_far = np.minimum.accumulate(low - apart) + apart
        self._moments = len(program.rapid) + 1
        self._visit_keys = track * self._moments + self.visits

        # These have an entry for each track.
        heads = np.flatnonzero(np.diff(track, prepend=-1))
        self.first_move, self.sloping = self.visits[heads], sloping[order][heads]
        self.plan, self.tool = (
            program.plan.take(self.first_move),
            program.tool.take(self.first_move),
        )
        self.radius, self.tip = self.tool.radius, self.tool.tip
        self.curves = whole_curves(self.plan)
        self.floor = self.lowest_so_far[np.flatnonzero(np.diff(track, append=-1))]
        self._cuts_with_cone = (self.tip > 0) & ((self.plan.length > 0) | self.tool.carves)

    def tracks_down_to(self, height: float, tip: float = 0.0) -> Indices:
        """Return the tracks that end up cut to a height all along, in the order of cutting.

        A track must reach the height with its tool's shoulder, unless its point is `tip` long.
        """
        first = self.first_move
        high = np.maximum(self.program.start_z[first], self.program.end_z[first])
        floor = np.where(self.sloping, high, self.floor) + np.where(self.tip == tip, 0, self.tip)
        tracks = np.flatnonzero(floor <= height)
        return tracks[np.argsort(first[tracks])]

    def may_reach(self, points: Points, reach: float) -> Flags:
        """Return whether each track may cut within `reach` of any point. No index is built."""
        extent = np.abs(self.curves.tip) + self.radius
        usual = min(2 * float(extent.mean()), float(extent.max()))
        size = usual + max(reach, 0)
        cells = keys_around(cell_keys(points, size))
        near: Flags = np.isin(cell_keys(self.curves.middle, size), cells) | (extent > usual)
        return near

    def near(self, rims: Rims, reach: Floats) -> Iterator[tuple[Indices, Sweeps]]:
        """Yield batches of rims, with what has been swept at each one's height and moment.

        Only sweeps within `reach` of a rim's centre are given. A negative reach asks for those that
        cover a whole disk of that radius round the centre.
        """
        if not len(reach):
            return
        if self._are_few(reach):
            tree, track_of = self._index(np.flatnonzero(self.may_reach(rims.centre, reach.max())))
        else:
            tree, track_of = self._whole_index
        for batch, rim, piece in _boxes_near(tree, rims.centre, np.maximum(reach, 0)):
            yield batch, self._sweeps(rims.take(batch), reach[batch], rim, track_of[piece])

    def passing(
        self, rims: Rims, reach: Floats, places: Points, margin: Floats
    ) -> Iterator[tuple[Indices, Sweeps]]:
        """Yield some of what `near` does: the sweeps whose paths pass by each rim's place.

        A path that comes within `margin` of the place is given, and others may be. These few are
        far quicker to find, and can only show more stock than there is.
        """
        if len(reach):
            tree, track_of = self._path_index
            for batch, rim, piece in _boxes_near(tree, places, margin):
                yield batch, self._sweeps(rims.take(batch), reach[batch], rim, track_of[piece])

    def one_cut_covers(self, disks: Rims) -> Flags:
        """Return whether each whole disk lies inside a single earlier cut, and so is clear."""
        covered = np.zeros(len(disks.centre), bool)
        # A cut can cover a disk only if its path is this near to the disk's centre.
        margin = np.maximum(self.radius.max(initial=0) - disks.radius, 0)
        if self._are_few(margin) or margin.mean() > disks.radius.mean():
            batches = self.near(disks, -disks.radius)
        else:
            batches = self.passing(disks, -disks.radius, disks.centre, margin + _BOX_ERROR)
        for batch, sweeps in batches:
            covered[batch[sweeps.rim]] = True
        return covered

    def angles_over(self, rims: Rims, least: float) -> Iterator[Indices]:
        """Yield the indices of the rims that have more than `least` radians in stock, in batches.

        Most rims that are clear are shown to be so by the few cuts that pass just ahead of them.
        """
        left = np.flatnonzero(~self.one_cut_covers(rims))
        if not self._are_few(rims.radius):
            own, unsure = rims.take(left), np.ones(len(left), bool)
            ahead = own.centre + own.heading * own.radius * _JUST_AHEAD
            for batch, sweeps in self.passing(own, own.radius, ahead, own.radius * _JUST_AHEAD):
                unsure[batch] = angle_in_stock(own.take(batch), sweeps) > least
            left = left[unsure]
        for batch, sweeps in self.near(rims.take(left), rims.radius[left]):
            if (in_stock := angle_in_stock(rims.take(left[batch]), sweeps) > least).any():
                yield left[batch[in_stock]]

    def stands_at(self, points: Points, height: Floats | float) -> Flags:
        """Return whether the finished stock stands above a height at each point."""
        zero, end = np.zeros(len(points)), np.full(len(points), len(self.program.rapid))
        return ~self.one_cut_covers(
            Rims(points, np.ones_like(points), zero, zero + height, end, zero)
        )

    def meets_stock(self, disks: Rims) -> Iterator[Indices]:
        """Yield the indices of the whole disks that have stock in them, in batches.

        A disk with a negative radius is a point, which is clear if a cut comes that near to it.
        """
        unsure = ~self.one_cut_covers(disks)
        if (points := unsure & (disks.radius <= 0)).any():
            yield np.flatnonzero(points)
        left = np.flatnonzero(unsure & ~points)
        for batch, sweeps in self.near(disks.take(left), disks.radius[left]):
            own = disks.take(left[batch])
            met: Flags = np.bincount(sweeps.rim, minlength=len(batch)) == 0
            for circle in range(_CIRCLES):
                radius = own.radius * (1 - circle / (_CIRCLES - 0.8))
                for heading in (own.heading, -own.heading):
                    rims = own._replace(radius=radius, heading=heading)
                    met |= angle_in_stock(rims, sweeps) > 0
            if met.any():
                yield left[batch[met]]

    def _are_few(self, places: Floats) -> bool:
        """Return whether there are too few places to be worth an index of all the tracks."""
        return len(places) * _FEW_PLACES <= len(self.first_move)

    def _sweeps(self, rims: Rims, reach: Floats, rim: Indices, track: Indices) -> Sweeps:
        """Return the sweeps of those pairs of a rim and a track that are in time and in reach."""
        kept = self.first_move[track] < rims.before[rim]
        rim, track = rim[kept], track[kept]
        distance = self.curves.take(track).distance_to(rims.centre[rim])
        kept = distance - self.radius[track] < reach[rim]
        rim, track, distance = rim[kept], track[kept], distance[kept]
        last_visit = np.searchsorted(self._visit_keys, track * self._moments + rims.before[rim]) - 1
        lowest, radius, tip = self.lowest_so_far[last_visit], self.radius[track], self.tip[track]
        # The tool cuts its full radius at the rim once its lowest point is down to this height.
        needed = rims.height[rim] - np.where(tip == rims.tip[rim], 0, tip)
        kept, spots = lowest <= needed, np.full(len(rim), np.nan, complex)
        # Of a slope, the part whose cone is at the rim's height may cover more than the lower part.
        kept &= ~(self.sloping[track] & (tip > 0) & (tip != rims.tip[rim]))
        if len(cones := np.flatnonzero(self._cuts_with_cone[track] & ~kept)):
            tip_z, slopes = lowest[cones], np.flatnonzero(self.sloping[track[cones]])
            own = cones[slopes]
            spots[own], tip_z[slopes] = self._best_places(track[own], rims.take(rim[own]))
            distance[own] = np.abs(spots[own] - rims.centre[rim[own]])
            above_point = rims.height[rim[cones]] - tip_z
            radius[cones] = self.tool.take(track[cones]).radius_at(above_point)
            kept[cones] = (above_point >= 0) & (distance[cones] - radius[cones] < reach[rim[cones]])
        rim, track, radius, needed = rim[kept], track[kept], radius[kept], needed[kept]
        sweeps = Sweeps(rim, self.curves.take(track), radius)
        is_spot = ~np.isnan(spots[kept])
        sweeps.path.middle[is_spot] = spots[kept][is_spot]
        sweeps.path.tip[is_spot] = sweeps.path.curvature[is_spot] = 0
        if not len(ramps := np.flatnonzero(self.sloping[track] & ~is_spot)):
            return sweeps
        low_parts = whole_curves(self.program.below(self.first_move[track[ramps]], needed[ramps]))
        for column, values in zip(sweeps.path, low_parts, strict=True):
            column[ramps] = values
        gap = low_parts.distance_to(rims.centre[rim[ramps]]) - radius[ramps]
        return sweeps.take(np.delete(np.arange(len(rim)), ramps[gap >= reach[rim[ramps]]]))

    def _best_places(self, track: Indices, rims: Rims) -> tuple[Points, Floats]:
        """Return where on each slope a cone reaches furthest over a rim's centre, and its Z."""
        move, tool, plan = self.first_move[track], self.tool.take(track), self.plan.take(track)
        top, gradient = self.program.start_z[move], self.program.end_z[move]
        gradient = (gradient - top) / plan.length
        growth = -gradient * (tool.radius - tool.flat_radius) / tool.tip
        curves, every = self.curves.take(track), np.arange(len(track))
        local = (rims.centre - curves.middle) * curves.heading.conj()
        nearest = plan.length / 2 + along_circle(local, plan.curvature)
        aside = np.abs(rims.centre - plan.points_at(every, nearest))
        along = nearest + aside * growth / np.sqrt(np.maximum(1 - growth**2, 1e-12))
        # The tip must be at or below the rim's height.
        begin, finish = self.program.span_below(move, rims.height - 1e-9)
        along = np.clip(along, begin, finish)
        return plan.points_at(every, along), top + gradient * along

    @cached_property
    def _whole_index(self) -> tuple[shapely.STRtree, Indices]:
        return self._index(np.arange(len(self.first_move)))

    @cached_property
    def _path_index(self) -> tuple[shapely.STRtree, Indices]:
        """Return an index of boxes round the paths of the tools' centres, and each box's track."""
        mean = self.plan.length.sum() / max(len(self.radius), 1)
        pieces, track = Curves.of(self.plan, max(mean, 1e-9))
        return shapely.STRtree(pieces.boxes()), track

    def _index(self, tracks: Indices) -> tuple[shapely.STRtree, Indices]:
        """Return an index of boxes round what some tracks cut, and the track of each box."""
        plan, radius = self.plan.take(tracks), self.radius[tracks]
        mean = plan.length.sum() / max(len(tracks), 1)
        pieces, which = Curves.of(plan, max(_LONGEST_BOX * radius.max(initial=0), mean, 1e-9))
        grown = pieces.bounds() + np.array([[-1], [-1], [1], [1]]) * radius[which]
        return shapely.STRtree(shapely.box(*grown)), tracks[which]


def _boxes_near(
    tree: shapely.STRtree, points: Points, margins: Floats
) -> Iterator[tuple[Indices, Indices, Indices]]:
    """Yield batches of points, with each pair of a point in the batch and a box near to it."""
    done, size = 0, _FIRST_BATCH
    while done < len(points):
        batch = np.arange(done, min(done + size, len(points)))
        at, margin = points[batch], margins[batch]
        boxes = (at.real - margin, at.imag - margin, at.real + margin, at.imag + margin)
        point, box = tree.query(shapely.box(*boxes))
        yield batch, point, box
        done += size
        size = min(size * _PAIRS_AT_ONCE // (len(point) + 1), 2 * size) + 1
