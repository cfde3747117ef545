"""Straight cleanup lines over the stock that no ring can reach within the curvature bound.

The middle of a round pocket whose turn radius exceeds the tool's is such a place. Each line
starts where the tool has already been, so it goes down through air.
"""

from __future__ import annotations

import cmath
import itertools
import math
from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.geometry.arrays import as_xy
from cam_round.geometry.region import as_valid_polygons
from cam_round.geometry.segment import Segment
from cam_round.job.operations import MillingStep
from cam_round.toolpath.clearing.offset_rings import Ring

_WIDEST = 1.8  # tool radii between lines, which leaves them overlapping


def cleanup_lines(
    ring: Ring, step: MillingStep, error: float, emptied: BaseGeometry | None = None
) -> list[Segment]:
    """Return lines over the stock that a ring and its inner rings miss.

    `emptied` holds the tool positions that an earlier tool has made free of stock.
    """
    if not ring.missed:
        return []
    inner = tuple(loop for inner_ring in ring.inner for loop in inner_ring.shape.loops)
    uncut = as_valid_polygons(ring.shape.loops, error).difference(as_valid_polygons(inner, error))
    if emptied is not None:
        uncut = uncut.difference(emptied)
    spacing = min(step.stepover, _WIDEST * step.tool.radius)
    spots = shapely.get_parts(as_valid_polygons(ring.missed, error))
    return [line for spot in spots for line in _across(spot, uncut, spacing, 10 * error)]


def _across(
    spot: BaseGeometry, uncut: BaseGeometry, spacing: float, least: float
) -> Iterator[Segment]:
    """Yield lines along a spot's long side, each from the nearer edge of the uncut band."""
    if spot.is_empty or uncut.is_empty:
        return
    corners = _points(shapely.oriented_envelope(spot))
    direction = cmath.rect(1, cmath.phase(max(np.diff(corners).tolist(), key=abs)))
    level = shapely.transform(spot, lambda xy: as_xy((xy[:, 0] + 1j * xy[:, 1]) / direction))
    left, bottom, right, top = level.bounds
    x0, y0, x1, y1 = uncut.bounds
    far = math.hypot(x1 - x0, y1 - y0)
    count = max(math.ceil((top - bottom) / spacing), 1)
    edges = np.linspace(bottom, top, count + 1).tolist()
    for low, high in itertools.pairwise(edges):
        y = (low + high) / 2
        strip = shapely.get_parts(level.intersection(shapely.box(left, low, right, high)))
        spans = shapely.bounds(strip[~shapely.is_empty(strip)])[:, ::2].tolist()
        line = np.array([complex(left - far, y), complex(right + far, y)]) * direction
        for chord in shapely.get_parts(uncut.intersection(shapely.LineString(as_xy(line)))):
            xs = (_points(chord) / direction).real
            if not len(xs):
                continue
            begin, end = float(xs.min()), float(xs.max())
            met = [(max(a, begin), min(b, end)) for a, b in spans if a <= end and b >= begin]
            if not met:
                continue
            first, last = min(a for a, _ in met), max(b for _, b in met)
            start, stop = (begin, last) if last - begin <= end - first else (end, first)
            if abs(stop - start) > least:
                yield Segment.line(complex(start, y) * direction, complex(stop, y) * direction)


def _points(geometry: BaseGeometry) -> np.ndarray:
    xy = shapely.get_coordinates(geometry)
    return xy[:, 0] + 1j * xy[:, 1]
