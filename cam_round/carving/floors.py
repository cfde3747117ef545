"""Clearing with a V-bit the parts of a flat floor that no end mill has reached."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.carving.surface import RIDGE, Cone
from cam_round.geometry.arrays import Points, as_xy
from cam_round.geometry.path import Path
from cam_round.geometry.region import Region, as_valid_polygons
from cam_round.geometry.segment import Segment

_RIDGE_SHARE = 0.92  # The rest allows for the rounding of the program's numbers.
_END_ROOM = (
    0.06  # of the reach. Rows stop short of the walls, so that straight steps can join them.
)
_CHORD_SHARE = 0.02  # of the reach: how fine the polygons are
_LONGEST_STEP = 40  # row spacings, from one row's end to the next one's start


def milled_floor(centres: Region, radius: float, error: float) -> BaseGeometry:
    """Return what an end mill clears when its centre covers a region, or up to `error` less."""
    if not centres:
        return shapely.Polygon()
    chords = math.ceil(math.pi / 2 * math.sqrt(radius / (4 * error)))
    return as_valid_polygons(centres, error / 4).buffer(radius - error / 4, quad_segs=chords)


def floor_rows(floor: Region, cone: Cone, milled: BaseGeometry) -> list[Path]:
    """Return zig-zag paths that leave no ridge as high as RIDGE on a floor.

    The bit's axis may go anywhere in `floor`, and also runs along its loops. `milled` is already
    flat. Every other point is within reach of a loop or of a row.
    """
    if not floor:
        return []
    reach = cone.tip_radius + _RIDGE_SHARE * RIDGE / cone.rise
    allowed = as_valid_polygons(floor, min(_CHORD_SHARE * reach, 1e-3))
    owed = allowed.buffer(-reach, quad_segs=16).difference(milled)
    half_spacing = (1 - _END_ROOM) * reach
    shapely.prepare(allowed)
    paths = []
    for patch in shapely.get_parts(owed.buffer(half_spacing)):
        if not patch.is_empty:
            for points in _zig_zags(_rows(patch, 2 * half_spacing), allowed, 2 * half_spacing):
                paths.append(tuple(map(Segment.line, points, points[1:])))
    return paths


def _rows(patch: shapely.Polygon, spacing: float) -> list[Points]:
    """Return the starts and ends of the pieces of each row. Rows run the long way of the patch."""
    corners = shapely.get_coordinates(shapely.oriented_envelope(patch)) @ np.array([1, 1j])
    side = max(np.diff(corners), key=abs)
    heading = side / abs(side)
    rings = [
        shapely.get_coordinates(ring) @ np.array([1, 1j]) / heading
        for ring in shapely.get_rings(patch)
    ]
    tails = np.concatenate([ring[:-1] for ring in rings])
    heads = np.concatenate([ring[1:] for ring in rings])
    low, high = tails.imag.min(), tails.imag.max()
    count = max(math.ceil((high - low) / spacing), 1)
    rows = []
    for y in (low + high) / 2 + spacing * (np.arange(count) - (count - 1) / 2):
        crosses = (tails.imag <= y) != (heads.imag <= y)
        tail, along = tails[crosses], (heads - tails)[crosses]
        xs = np.sort(tail.real + along.real * (y - tail.imag) / along.imag)
        rows.append(((xs + 1j * y) * heading).reshape(-1, 2))
    return rows


def _zig_zags(rows: list[Points], allowed: BaseGeometry, spacing: float) -> Iterator[list[complex]]:
    """Yield the corners of paths that step from each row to the next for as long as they can."""
    left: list[list[list[complex]]] = [row.tolist() for row in rows]
    for first, row in enumerate(left):
        while row:
            points = row.pop(0)
            for following in left[first + 1 :]:
                ways = [
                    (abs(piece[end] - points[-1]), index, end)
                    for index, piece in enumerate(following)
                    for end in (0, 1)
                ]
                distance, index, end = min(ways, default=(math.inf, 0, 0))
                if distance > _LONGEST_STEP * spacing:
                    break
                step = np.array([points[-1], following[index][end]])
                if not allowed.covers(shapely.linestrings(as_xy(step))):
                    break
                points += following.pop(index)[:: -1 if end else 1]
            yield points
