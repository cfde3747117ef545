"""Many polylines on one axis of length, and how far arcs deviate from them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from cam_round.geometry.arrays import Floats, Indices, Points, SegmentArrays, along_circle, expand
from cam_round.geometry.fitting.corners import Run


class Chains:
    """Lays runs end to end on one axis, so that a place on any of them is a single distance.

    Each run is moved to the origin, which keeps the running sums small.
    """

    def __init__(self, runs: Sequence[Run]) -> None:
        sizes = np.array([len(run.points) for run in runs])
        self.last: Indices = np.cumsum(sizes) - 1
        self.first: Indices = self.last - sizes + 1
        points = np.concatenate([run.points for run in runs])
        self.origin: Points = points[self.first]
        self.points: Points = points - np.repeat(self.origin, sizes)
        lengths = np.abs(np.diff(self.points))
        lengths[self.last[:-1]] = 1.0  # keeps the runs apart
        self.along: Floats = np.append(0, np.cumsum(lengths))
        self.begin: Floats = self.along[self.first]
        self.finish: Floats = self.along[self.last]
        self.direction: Points = np.diff(self.points) / np.maximum(lengths, 1e-300)
        trapezoids = (self.points[1:] + self.points[:-1]) / 2 * np.diff(self.along)
        self._integral: Points = np.append(0, np.cumsum(trapezoids))

    def edge_at(self, run: Indices, along: Floats) -> Indices:
        """Return the edge at each place on the axis, or the run's nearest edge if outside it."""
        edge = np.searchsorted(self.along, along, "right") - 1
        return np.minimum(np.maximum(edge, self.first[run]), self.last[run] - 1)

    def point_at(self, run: Indices, along: Floats) -> Points:
        """Return the point at each place on the axis, measured from its run's origin."""
        edge = self.edge_at(run, along)
        return self.points[edge] + self.direction[edge] * (along - self.along[edge])

    def count_at(self, run: Indices, along: Floats) -> Floats:
        """Return how many edges of its run lie before each place, including the fraction."""
        edge = self.edge_at(run, along)
        share = (along - self.along[edge]) / (self.along[edge + 1] - self.along[edge])
        count: Floats = edge - self.first[run] + share
        return count

    def smoothed(self, run: Indices, along: Floats, reach: Floats) -> tuple[Points, Points]:
        """Return a point and a direction at each place, averaged over `reach` to even out noise.

        Two widths of window are combined so that the bend of the curve cancels. Where the bend
        changes, the direction is skewed on purpose by (change of curvature) * reach^2 / 12: arcs
        then weave evenly about the curve, with a third of the error that true tangents give.
        """
        far_back, back, here, ahead, far_ahead = (
            self._integral_to(run, along + step * reach) for step in (-1, -0.5, 0, 0.5, 1)
        )
        point = (8 * (ahead - back) - (far_ahead - far_back)) / (6 * reach)
        near, far = ahead + back - 2 * here, far_ahead + far_back - 2 * here
        heading = np.exp(1j * np.angle(32 * near - 5 * far))
        slide = ((self.point_at(run, along) - point) * np.conj(heading)).real
        return point + slide * heading, heading

    def stretches(self, run: Indices, begin: Floats, finish: Floats) -> tuple[Points, Indices]:
        """Return the points from each `begin` to its `finish`, and the index of each one's stretch.

        Both ends of every stretch are included.
        """
        first = self.edge_at(run, begin)
        counts = np.maximum(self.edge_at(run, finish) - first, 0) + 2
        which, step = expand(counts)
        points, tips = self.points[first[which] + step], np.cumsum(counts) - 1
        points[tips - counts + 1] = self.point_at(run, begin)
        points[tips] = self.point_at(run, finish)
        return points, which

    def deviation(self, run: Indices, begin: Floats, finish: Floats, arcs: SegmentArrays) -> Floats:
        """Return an upper bound on the distance between each arc and its stretch, both ways.

        The stretch starts and ends near the arc's ends, so if it stays near the arc it must also
        pass every point of it. Doubling back counts as deviation, because it may be a very narrow
        feature.
        """
        points, which = self.stretches(run, begin, finish)
        heads = np.searchsorted(which, np.arange(len(run)))
        tips = np.append(heads[1:], len(points)) - 1
        middle = arcs.points_at(np.arange(len(run)), arcs.length / 2)
        back = np.conj(arcs.tangent * np.exp(0.5j * arcs.curvature * arcs.length))
        local, bend = (points - middle[which]) * back[which], arcs.curvature[which]
        x, y = local.real, local.imag
        ahead = along_circle(local, bend)
        beyond = np.maximum(np.abs(ahead) - arcs.length[which] / 2, 0)

        # The circle's equation is a quadratic along each edge, so its extreme is exact.
        level = y - bend * (x * x + y * y) / 2
        rise, bow = np.diff(level, append=0), bend * np.abs(np.diff(local, append=0)) ** 2
        rise[tips] = bow[tips] = 0
        at = (0.5 + np.divide(rise, bow, out=np.zeros_like(bow), where=bow != 0)).clip(0, 1)
        levels = np.stack([level, level + rise * at + bow * at * (1 - at) / 2])
        aside = np.abs(2 * levels / (1 + np.sqrt(np.maximum(1 - 2 * bend * levels, 0))))
        overhang = np.maximum.reduceat(beyond, heads)
        worst = np.hypot(np.maximum.reduceat(aside.max(axis=0), heads), 1.2 * overhang)

        travel = ahead + np.cumsum(2 * np.maximum.reduceat(np.abs(ahead), heads) + 1)[which]
        travel -= np.maximum.reduceat(np.abs(ahead), heads)[which]
        retreat = np.maximum.reduceat(np.maximum.accumulate(travel) - travel, heads)
        ends = np.maximum(np.abs(points[heads] - arcs.start), np.abs(points[tips] - arcs.end))
        bound: Floats = np.max([worst, retreat / 2, ends], axis=0)
        return bound

    def _integral_to(self, run: Indices, along: Floats) -> Points:
        """Return the integral of position up to each place. Beyond an end, the run repeats."""
        laps, rest = np.divmod(along - self.begin[run], (self.finish - self.begin)[run])
        along = self.begin[run] + rest
        edge = self.edge_at(run, along)
        step = along - self.along[edge]
        part = step * (self.points[edge] + self.direction[edge] * step / 2)
        whole = self._integral[self.last[run]] - self._integral[self.first[run]]
        total: Points = self._integral[edge] + part + laps * whole
        return total
