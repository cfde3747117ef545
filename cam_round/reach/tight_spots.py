"""Tight spots: places where the tool fits but has no room to turn.

Rounding takes something from every corner, and a corner is no tight spot. A piece counts when
its wall makes the tool turn back, as a hole or a dead-end slot does.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np

from cam_round.geometry.arrays import SegmentArrays, as_shapes
from cam_round.geometry.boolean.winding import wound_region
from cam_round.geometry.path import Loop, Path, is_closed, path_length, signed_area, turn_between
from cam_round.geometry.region import Region, complement, inner_point
from cam_round.geometry.segment import Segment
from cam_round.geometry.tolerances import TIGHT_MARGIN
from cam_round.offset.tiny_offset import tiny_offset

_TURNS_BACK = math.radians(150)
_LONGEST_END = 4  # turn radii: a slot's pointed end that is longer turns back at its very tip
_LEAST_DEPTH = 0.1  # tool radii beyond the wall pass; a shallower dent is not worth a slow pass


def tight_paths(
    allowed: Region, rounded: Region, ease: float, radius: float, turn_radius: float
) -> tuple[Path, ...]:
    """Return a loop round each tight spot, or a centre line or a point where the fit is exact.

    Both regions are still too large by `ease`, so an exact fit has an inside.
    """
    if rounded is allowed:
        points = (loop for loop in allowed if path_length(loop) < 32 * ease)
        return tuple(_path_round(loop, ease) for loop in points)
    kept = {segment.start for loop in rounded for segment in loop}
    span = _LONGEST_END * turn_radius
    outers_before, outers_after = (
        sum(signed_area(loop) > 0 for loop in region) for region in (allowed, rounded)
    )
    if outers_before <= outers_after and not any(
        _may_turn_back(loop, kept, span) for loop in allowed
    ):
        return ()
    grown = tiny_offset(rounded, -TIGHT_MARGIN, radius)
    pieces = wound_region([*allowed, *complement(grown)])
    return tuple(_path_round(piece, ease) for piece in tight_pieces(pieces, grown, radius))


def _may_turn_back(loop: Loop, kept: set[complex], span: float) -> bool:
    """Return quickly whether the loop may turn back where rounding has removed its vertices.

    A segment longer than the span cannot be the end of a slot too narrow to turn in.
    """
    stops = (i for i, segment in enumerate(loop) if segment.start in kept or segment.length > span)
    anchor = next(stops, None)
    if anchor is None:
        return True
    run: list[Segment] = []
    for segment in loop[anchor:] + loop[: anchor + 1]:
        long = segment.length > span
        if run:
            run.append(segment.part(0.0, span) if long and segment.curvature else segment)
            if not long and segment.end not in kept:
                continue
            if left_turn(run) >= _TURNS_BACK:
                return True
        if long and segment.curvature:
            segment = segment.part(segment.length - span, segment.length)
        run = [] if segment.end in kept else [segment]
    return False


def left_turn(path: Sequence[Segment]) -> float:
    """Return the largest angle by which any stretch of a path turns left."""
    most = turned = 0.0
    for index, segment in enumerate(path):
        for turn in (turn_between(path[index - 1], segment) if index else 0.0, segment.sweep):
            turned = max(turned + turn, 0.0)
            most = max(most, turned)
    return most


def tight_pieces(
    pieces: Region, rounded: Region, radius: float, passages: bool = False
) -> Iterator[Loop]:
    """Yield the pieces that are cut off altogether, or that reach deep and turn back.

    With `passages`, also yield the deep ones that lead from the rounded region back into it.
    """
    pieces = tuple(piece for piece in pieces if signed_area(piece) > -1e-9)
    if not rounded or not pieces:
        yield from pieces
        return
    segments = [segment for loop in rounded for segment in loop]
    depth = radius * _LEAST_DEPTH
    tree, which = SegmentArrays.of(segments).chord_tree(depth / 10)
    edges = [segment for piece in pieces for segment in piece]
    middles = [segment.midpoint for segment in edges]
    probes = np.array(middles + [segment.start for segment in edges])
    probe, chord = tree.query(as_shapes(probes), "dwithin", depth)
    deep = (np.bincount(probe, minlength=len(probes)) == 0).reshape(2, -1).any(axis=0)
    pairs = zip(probe.tolist(), which[chord].tolist(), strict=True)
    on_rounded = {
        i
        for i, j in pairs
        if i < len(edges) and segments[j].distance_to(middles[i]) < TIGHT_MARGIN / 100
    }
    first = 0
    for piece in pieces:
        mouths = [i for i in range(len(piece)) if first + i in on_rounded]
        spans = itertools.pairwise([*mouths, *(i + len(piece) for i in mouths[:1])])
        walls = [(piece + piece)[mouth + 1 : stop] for mouth, stop in spans if stop > mouth + 1]
        through = passages and len(walls) > 1
        if not mouths or (
            deep[first : first + len(piece)].any()
            and (through or any(left_turn(wall) >= _TURNS_BACK for wall in walls))
        ):
            yield piece
        first += len(piece)


def _path_round(piece: Loop, ease: float) -> Path:
    loops = tiny_offset((piece,), ease)
    if not loops:
        centre = sum(segment.start for segment in piece) / len(piece)
        return (Segment.line(centre, centre),)
    return _centre_line(loops[0], ease) or loops[0]


def _centre_line(loop: Loop, ease: float) -> Path | None:
    """Return one side of a loop that goes out and comes back the same way, or else None."""
    half = len(loop) // 2
    for tip in range(half if len(loop) % 2 == 0 else 0):
        ring = loop[tip:] + loop[:tip]
        if all(abs(ring[i].midpoint - ring[-1 - i].midpoint) < 8 * ease for i in range(half)):
            return ring[:half]
    return None


def spot_position(path: Path) -> complex:
    """Return a point that stands for a tight pass in messages."""
    return inner_point(path) if is_closed(path) else path[len(path) // 2].midpoint
