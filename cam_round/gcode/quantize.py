"""Moves are rounded to the grid here, leaving no arc that a control could misread."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from cam_round.gcode.grid import WIDEST_ARC, Grid
from cam_round.geometry.arrays import Flags, Floats, Indices, Points, SegmentArrays, expand
from cam_round.geometry.segment import Segment
from cam_round.toolpath.model import Move, Role

_UNNOTICED_TURN = 2e-5  # radians that may vanish with a dropped move: 2 microns over 100 mm


class Blocks(NamedTuple):
    """Each array has one entry for each line of motion. Lengths are whole steps of the grid."""

    code: Indices  # the number of the G word
    end: Points
    z: Floats
    centre: Points  # from the start; 0 for a line
    feed: Floats
    role: list[Role]
    compensated: Flags


def printable_blocks(moves: Sequence[Move], grid: Grid) -> Blocks:
    """Round moves to the grid, within its budget. A move that rounds to nothing is left out."""
    moves = list(_gathered(moves, grid))
    arrays = SegmentArrays.of([move.segment for move in moves])
    which, share, is_arc = _pieces(arrays, grid)
    inner = arrays.points_at(which, arrays.length[which] * share)
    exact = np.where(share == 1, arrays.end[which], inner) / grid.step
    # A vertical move stays exactly where the move before it was rounded to.
    sideways = arrays.length[which] > 0
    end = np.round(exact)[np.maximum.accumulate(np.where(sideways, np.arange(len(which)), 0))]
    top, bottom, feed = np.array([move[2:5] for move in moves])[which].T
    z = printable_heights(bottom + (top - bottom) * (1 - share), grid)

    arcs = np.flatnonzero(is_arc)
    source = which[arcs]
    centres = arrays.start[source] + 1j * arrays.tangent[source] / arrays.curvature[source]
    centre = np.zeros(len(which), complex)
    ends = np.array([arcs - 1, arcs])
    centre[arcs] = _best_centres(centres / grid.step, exact[ends], end[ends]) - end[arcs - 1]
    code = np.where(is_arc, np.where(arrays.curvature[which] > 0, 3, 2), feed > 0)

    kept = np.append(True, (np.diff(end) != 0) | (np.diff(z) != 0))
    roles = [moves[index].role for index in which[kept].tolist()]
    compensated = np.array([move.compensated for move in moves])[which[kept]]
    return Blocks(code[kept], end[kept], z[kept], centre[kept], feed[kept], roles, compensated)


def printable_heights(heights: Floats, grid: Grid) -> Floats:
    """Return heights in whole steps of the grid.

    None is rounded on to the stock top, so a rapid stays above it and a cut stays below.
    """
    steps: Floats = np.sign(heights) * np.maximum(np.round(np.abs(heights / grid.step)), 1)
    return steps


def _gathered(moves: Sequence[Move], grid: Grid) -> Iterator[Move]:
    """Each run of moves too short to print becomes one short line.

    Dropping them would join the long moves on either side at an angle. The short line spreads
    that turn as the dropped arcs did, and borrows the length that it lacks from the next move.
    """
    shortest, short = grid.shortest_line, list[Move]()
    gathered = turn = 0.0
    for move in moves:
        length = move.segment.length
        if not short and (length >= shortest or not length or move.kind == "rapid"):
            yield move
            continue
        if not length or move.kind == "rapid":
            yield from (_line_for(short), move)
        elif gathered + length < shortest:
            short.append(move)
            gathered, turn = gathered + length, turn + abs(move.segment.sweep)
            continue
        elif length >= shortest and gathered < grid.step / 2 and turn < _UNNOTICED_TURN:
            yield move
        elif gathered + length < 2 * shortest:
            yield _line_for([*short, move])
        else:
            borrowed, rest = _split(move, shortest - gathered)
            yield from (_line_for([*short, borrowed]), rest)
        short, gathered, turn = [], 0.0, 0.0


def _line_for(moves: list[Move]) -> Move:
    first, last = moves[0], moves[-1]
    line = Segment.line(first.segment.start, last.segment.end)
    feed = min(move.feed for move in moves)
    return last._replace(segment=line, start_z=first.start_z, feed=feed)


def _split(move: Move, along: float) -> tuple[Move, Move]:
    segment, top, bottom = move[1:4]
    z = top + (bottom - top) * along / segment.length
    return (
        move._replace(segment=segment.part(0, along), end_z=z),
        move._replace(segment=segment.part(along, segment.length), start_z=z),
    )


def _pieces(arrays: SegmentArrays, grid: Grid) -> tuple[Indices, Floats, Flags]:
    """Split the segments into the pieces that are printed.

    For each piece, return its segment, the share of that done at its end, and whether it is an arc.
    """
    bend = np.abs(arrays.curvature)
    # On a coarse grid a half turn would carry the whole error of its centre into the wall.
    widest = math.pi / 2 if grid.step > grid.budget / 3 else math.pi
    arcs = np.maximum(np.ceil(bend * arrays.length / widest - 1e-6), 1).astype(np.intp)
    length = arrays.length / arcs
    is_arc = (bend * length**2 / 8 > grid.flat) & (length >= grid.shortest_arc)
    is_arc &= (bend * grid.least_radius <= 1) & (bend * WIDEST_ARC >= 1)
    counts = np.where(is_arc, arcs, arrays.chord_counts(grid.flat))
    which, done = expand(counts)
    return which, (done + 1) / counts[which], is_arc[which]


def _best_centres(centres: Points, exact_ends: Points, ends: Points) -> Points:
    """Of the four grid points round each centre, return the one that changes the arc least."""
    low = np.floor(centres.real) + 1j * np.floor(centres.imag)
    choices = low + np.array([0, 1, 1j, 1 + 1j])[:, None]
    spokes, wanted = ends - choices[:, None], exact_ends - centres
    errors = np.abs(spokes - wanted).max(axis=1)
    errors += np.abs(np.abs(spokes) - np.abs(wanted)).max(axis=1)
    best: Points = choices[errors.argmin(axis=0), np.arange(len(centres))]
    return best
