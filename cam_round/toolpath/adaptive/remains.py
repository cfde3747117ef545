"""This module cuts the stock in places that are too narrow for the tool to loop in.

The tool follows a given path there, in shallow layers wherever it would pass the limit.
"""

from __future__ import annotations

import cmath
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from cam_round.geometry.path import Path, path_length
from cam_round.geometry.segment import Segment
from cam_round.toolpath.adaptive.cutter import Cutter
from cam_round.toolpath.adaptive.steering import without_cut
from cam_round.toolpath.adaptive.uncut import Uncut
from cam_round.toolpath.adaptive.walls import short_pieces

_SEGMENT_LENGTH = 0.5  # tool radii
# A segment cuts nothing, keeps the limit, or passes it and so must be cut in shallow layers.
_Load = Literal["air", "bounded", "overloaded"]


class PassPiece(NamedTuple):
    """This part of a path becomes one pass. It starts clear of stock, unless it is closed."""

    path: Path
    shallow: bool
    closed: bool = False


def along_loop(cutter: Cutter, uncut: Uncut, loop: Sequence[Segment]) -> list[PassPiece]:
    """Cut the stock that the tool meets on its way round a loop, and return the passes."""
    segments = _short_segments(cutter, loop)
    in_stock = uncut.within(np.array([segment.start for segment in segments]), cutter.radius)
    if in_stock.all():
        shallow = not _keeps_limit(cutter, uncut, segments)
        for segment in segments:
            uncut.remove([segment])
        return [PassPiece(tuple(loop), shallow, closed=True)]
    clear = [
        (last - first, first, last) for hit, first, last in _runs(in_stock.tolist()) if not hit
    ]
    first = sum(max(clear)[1:]) // 2
    return _follow(cutter, uncut, segments[first:] + segments[:first])


def across(
    cutter: Cutter, uncut: Uncut, stock: BaseGeometry, centre_region: BaseGeometry
) -> list[PassPiece]:
    """Cut a piece of stock in straight lines within a centre region, and return the passes.

    The tool must already have cut all round the piece.
    """
    corners = shapely.get_coordinates(shapely.oriented_envelope(stock)).view(complex).ravel()
    side = max(np.diff(corners).tolist(), key=abs, default=1)
    heading = cmath.rect(1, cmath.phase(side))
    local, radius = corners / heading, cutter.full_radius
    begin, finish = local.real.min() - 1.01 * radius, local.real.max()
    width = min(0.9 * cutter.width, radius)
    pieces = []
    for row in range(1, math.ceil(np.ptp(local.imag) / width + 0.01) + 1):
        y = local.imag.max() + radius - row * width
        ends = np.array([complex(begin, y), complex(finish, y)]) * heading
        line = shapely.linestrings(ends.view(float).reshape(-1, 2))
        for part in shapely.get_parts(shapely.intersection(line, centre_region)):
            if part.length > cutter.error:
                points = shapely.get_coordinates(part).view(complex).ravel().tolist()
                start, *_, end = sorted(points, key=lambda point: (point / heading).real)
                pieces += _follow(
                    cutter, uncut, _short_segments(cutter, [Segment.line(start, end)])
                )
    return pieces


def _keeps_limit(cutter: Cutter, uncut: Uncut, segments: list[Segment]) -> bool:
    """Return whether a loop keeps the limit wherever it starts, as a groove's second wall does."""
    half = len(segments) // 2
    if min(path_length(segments[:half]), path_length(segments[half:])) < 6 * cutter.radius:
        return False
    for first, *rest in (segments, segments[half:] + segments[:half]):
        trial = uncut.copy()
        trial.remove([first])
        if any(_cut(cutter, trial, segment) == "overloaded" for segment in rest):
            return False
    return True


def _short_segments(cutter: Cutter, path: Sequence[Segment]) -> list[Segment]:
    longest = _SEGMENT_LENGTH * cutter.radius
    return [part for whole in path if whole.length for part in short_pieces(whole, longest)]


def _follow(cutter: Cutter, uncut: Uncut, segments: list[Segment]) -> list[PassPiece]:
    """Cut along some segments, and group them into passes by how heavily they load the tool."""
    reach = (1 + _SEGMENT_LENGTH / 2) * cutter.radius
    near = uncut.within(np.array([segment.midpoint for segment in segments]), reach)
    loads = [
        _cut(cutter, uncut, segment) if hit else "air"
        for segment, hit in zip(segments, near, strict=True)
    ]
    # Each layer gets a run-up of a tool radius, through stock that is gone or easy.
    for load, first, last in list(_runs(loads)):
        length = sum(segment.length for segment in segments[first:last])
        while load == "overloaded" and first and length < 1.05 * cutter.full_radius:
            first, length = first - 1, length + segments[first - 1].length
            loads[first] = "overloaded"
    # A short gap is not worth a lift, nor a short easy stretch another set of layers.
    for kind, gaps in (("overloaded", ("air", "bounded")), ("bounded", ("air",))):
        for between, first, last in list(_runs([load in gaps for load in loads])):
            inside = between and first > 0 and last < len(loads)
            if (
                inside
                and sum(segment.length for segment in segments[first:last]) < 2 * cutter.radius
            ):
                loads[first:last] = [kind] * (last - first)  # type: ignore[list-item]
    return [
        PassPiece(tuple(segments[first:last]), load == "overloaded")
        for load, first, last in _runs(loads)
        if load != "air"
    ]


def _runs(values: Sequence[object]) -> Iterator[tuple[object, int, int]]:
    """Yield each run of equal values, with its first index and the index after its last."""
    first = 0
    for value, group in itertools.groupby(values):
        last = first + len(list(group))
        yield value, first, last
        first = last


def _cut(cutter: Cutter, uncut: Uncut, segment: Segment) -> _Load:
    """Take one segment out of the stock, and return how heavily it loads the tool."""
    points = uncut.edge_near(segment.midpoint, segment.length / 2 + cutter.radius) - segment.start
    local = without_cut(points, 0j, cutter.radius) * segment.tangent.conjugate()
    hit, height = cutter.sweep(local, segment.curvature, segment.length)
    if not hit.any() and len(local) == len(points):
        return "air"
    # At the end of the segment, the edge may pass the limit between two of its points.
    rim = cutter.rim_at(cutter.stop_rim_y)
    # In a sharp corner the rim lies along the wall, whose film is not in the model.
    rims = rim, rim * (1 - cutter.under_film / cutter.radius)
    overloaded = any(
        uncut.touches(segment.end + point * segment.end_tangent, 0.0) for point in rims
    )
    uncut.remove([segment])
    return "overloaded" if overloaded or (height[hit] > cutter.stop_rim_y).any() else "bounded"
