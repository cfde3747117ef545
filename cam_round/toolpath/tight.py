"""Tight spots: places where the tool fits but has no room to turn.

Rounding takes something from every corner, and a corner is no tight spot. A piece counts when
its wall makes the tool turn back, as a hole or a dead-end slot does.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np
import shapely

from cam_round.geometry.flatten import as_xy, path_points
from cam_round.geometry.loop import Loop, Path, path_length, signed_area, turn_between
from cam_round.geometry.overlay import wound_region
from cam_round.geometry.region import Region
from cam_round.geometry.segment import Segment
from cam_round.offset.inward import complement
from cam_round.offset.settle import settled

_TURNS_BACK = math.radians(150)
_LEAST_DEPTH = 0.1  # tool radii beyond the wall pass; a shallower dent is not worth a slow pass
_MARGIN = 3.7e-5  # the rounded region is grown by this, to part its boundary from the offset's


def tight_paths(allowed: Region, rounded: Region, hair: float, radius: float) -> tuple[Path, ...]:
    """A loop round each spot; a centre line or a point where the fit is exact.

    Both regions are still a hair too large, so an exact fit has an inside.
    """
    if rounded is allowed:
        specks = (loop for loop in allowed if path_length(loop) < 32 * hair)
        return tuple(_path_round(loop, hair) for loop in specks)
    kept = {segment.start for loop in rounded for segment in loop}
    if not any(_may_turn_back(loop, kept) for loop in allowed):
        return ()
    grown = settled(rounded, -_MARGIN, radius)
    pieces = wound_region([*allowed, *complement(grown)])
    return tuple(_path_round(piece, hair) for piece in _tight_pieces(pieces, grown, radius))


def _may_turn_back(loop: Loop, kept: set[complex]) -> bool:
    """A quick test that errs towards yes: do the segments round some lost vertices turn back?"""
    anchor = next((i for i, segment in enumerate(loop) if segment.start in kept), None)
    if anchor is None:
        return True
    run: list[Segment] = []
    for segment in loop[anchor:] + loop[:anchor]:
        run.append(segment)
        if segment.end in kept:
            if len(run) > 1 and _left_turn(run) >= _TURNS_BACK:
                return True
            run = []
    return False


def _left_turn(path: Sequence[Segment]) -> float:
    """The most that any stretch of a path turns left."""
    most = turned = 0.0
    for index, segment in enumerate(path):
        for turn in (turn_between(path[index - 1], segment) if index else 0.0, segment.sweep):
            turned = max(turned + turn, 0.0)
            most = max(most, turned)
    return most


def _tight_pieces(pieces: Region, rounded: Region, radius: float) -> Iterable[Loop]:
    error = radius * _LEAST_DEPTH / 10
    segments = [segment for loop in rounded for segment in loop]
    lines = [shapely.LineString(as_xy(path_points([s], error))) for s in segments]
    tree = shapely.STRtree(lines)
    for piece in pieces:
        if signed_area(piece) < -1e-9:
            continue
        points = np.array([[s.start, s.midpoint] for s in piece]).ravel()
        near = tree.query(
            np.asarray(shapely.points(as_xy(points))), "dwithin", radius * _LEAST_DEPTH
        )
        if len(set(near[0].tolist())) == len(points):
            continue
        mouths = sorted(
            {
                point // 2
                for point, line in near.T.tolist()
                if point % 2 and segments[line].distance_to(points[point]) < _MARGIN / 100
            }
        )
        ends = zip(mouths, [*mouths[1:], *(m + len(piece) for m in mouths[:1])], strict=True)
        walls = [(piece + piece)[mouth + 1 : following] for mouth, following in ends]
        if not mouths or any(_left_turn(wall) >= _TURNS_BACK for wall in walls):
            yield piece


def _path_round(piece: Loop, hair: float) -> Path:
    loops = settled((piece,), hair)
    if not loops:
        centre = sum(segment.start for segment in piece) / len(piece)
        return (Segment.line(centre, centre),)
    return _centre_line(loops[0], hair) or loops[0]


def _centre_line(loop: Loop, hair: float) -> Path | None:
    """One side of a loop that goes out and comes back the same way."""
    half = len(loop) // 2
    for tip in range(half if len(loop) % 2 == 0 else 0):
        ring = loop[tip:] + loop[:tip]
        if all(abs(ring[i].midpoint - ring[-1 - i].midpoint) < 8 * hair for i in range(half)):
            return ring[:half]
    return None
