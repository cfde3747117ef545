"""Gives planned moves the feed that their load allows, and splits them where it changes."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from cam_round.feeds.allowed import Stretches, allowed_feeds
from cam_round.feeds.steps import feed_steps, on_steps, without_short_bursts
from cam_round.geometry.arrays import Flags, Floats, Indices
from cam_round.job.cutting.choice import round_down
from cam_round.job.cutting.limits import CuttingLimits
from cam_round.stock.bites import BiteGauge
from cam_round.stock.cuts import Cuts
from cam_round.stock.program import Program
from cam_round.stock.repeats import Runs, standing_for
from cam_round.toolpath.model import SLOW_ROLES, Move, Toolpath

_FILM = 0.003  # mm of stock beside the tool that is no load
_SHALLOWEST = 0.01  # mm of stock under the tool that is no load
_SHORTEST_BURST = 0.25  # tool radii; the feed does not rise for a shorter stretch
_SHORTEST_PIECE = 0.5  # mm; a move is not split into less, which would print badly
_STEEP = 0.5  # a slope beyond any ordinary ramp

# The pieces of one move, each as the distance at which it ends and its feed.
_Pieces = list[tuple[float, float]]


def retimed(
    toolpaths: Sequence[Toolpath],
    program: Program,
    limits: Sequence[CuttingLimits | None],
    unit: float = 1.0,
) -> list[Toolpath]:
    """Return the toolpaths with the feeds that each one's limits allow.

    `program` holds their moves, and `unit` is the millimetres in the unit that feeds are written
    in. A toolpath stays as it is if it has no limits, a feed of the user's or a pointed tool.
    """
    paced = [bool(own and own.follows_stock) for own in limits]
    if not any(paced):
        return list(toolpaths)
    kinds = np.array([move.kind for toolpath in toolpaths for move in toolpath.moves])
    is_brief = (kinds == "lead") | (program.start_z - program.end_z > _STEEP * program.plan.length)
    wanted = (kinds != "link") & program.cutting & (program.plan.length > 0)
    stands_for = standing_for(program, wanted & np.array(paced, bool)[program.step])
    repeats = np.bincount(stands_for[stands_for >= 0], minlength=len(wanted))
    gauge = BiteGauge(Cuts(program), _FILM, _SHALLOWEST)
    done, first = [], 0
    for toolpath, own in zip(toolpaths, limits, strict=True):
        last = first + len(toolpath.moves)
        if own and len(measured := first + np.flatnonzero(repeats[first:last])):
            runs = Runs.of(program, measured)
            allowed = allowed_feeds(gauge, runs, own)
            if own.pacing == "constant":
                feed = _constant(allowed, runs, is_brief, toolpath.step.cutting.plunge_feed, unit)
            else:
                feed = _stepped(allowed, runs, repeats, unit)
            shortest = _SHORTEST_BURST * toolpath.step.tool.radius
            stretches = without_short_bursts(allowed._replace(feed=feed), shortest)
            pieces = _pieces_by_move(stretches, runs)
            moves = _paced_moves(toolpath, stands_for[first:last].tolist(), pieces, own, unit)
            toolpath = replace(toolpath, moves=tuple(moves))
        done.append(toolpath)
        first = last
    return done


def _stepped(allowed: Stretches, runs: Runs, repeats: Indices, unit: float) -> Floats:
    """Return the feed of each stretch, rounded down to one of a few steps."""
    move, _ = runs.locate((allowed.begin + allowed.finish) / 2)
    steps = feed_steps(allowed.feed, (allowed.finish - allowed.begin) * repeats[move], unit)
    return on_steps(allowed.feed, steps)


def _constant(
    allowed: Stretches, runs: Runs, is_brief: Flags, plunge_feed: float, unit: float
) -> Floats:
    """Return one feed for all the stretches, which suits the worst cut.

    A lead into a tall wall or a steep descent would hold back a whole operation. Where those need
    less, they take the plunge feed, or what they allow if even that is too much.
    """
    margin = (allowed.finish - allowed.begin) / 100
    ends = (runs.locate(at)[0] for at in (allowed.begin + margin, allowed.finish - margin))
    brief = np.logical_or(*(is_brief[move] for move in ends))
    least = round_down(allowed.feed.min() / unit) * unit
    steady = least if brief.all() else round_down(allowed.feed[~brief].min() / unit) * unit
    return on_steps(allowed.feed, np.unique([least, min(max(plunge_feed, least), steady), steady]))


def _pieces_by_move(stretches: Stretches, runs: Runs) -> dict[int, _Pieces]:
    starts: Floats = np.append(0.0, runs.ends[:-1])
    last_stretch = len(stretches.feed) - 1
    firsts = np.minimum(np.searchsorted(stretches.finish, starts, "right"), last_stretch)
    lasts = np.clip(np.searchsorted(stretches.finish, runs.ends), firsts, last_stretch)
    finish, feed, pieces = stretches.finish.tolist(), stretches.feed.tolist(), {}
    columns = (runs.moves, starts, runs.ends, firsts, lasts)
    for move, start, end, first, last in zip(*(column.tolist() for column in columns), strict=True):
        own = [(min(finish[at], end) - start, feed[at]) for at in range(first, last + 1)]
        pieces[move] = _without_slivers(own) if last > first else own
    return pieces


def _without_slivers(pieces: _Pieces) -> _Pieces:
    """Return the pieces with none too short to print. Every place keeps its feed or a lower one."""
    length, kept, begin = pieces[-1][0], _Pieces(), 0.0
    slowest = math.inf
    for number, (finish, feed) in enumerate(pieces):
        if finish <= begin:
            continue
        slowest = min(slowest, feed)
        if finish - begin < _SHORTEST_PIECE and finish < length:
            if pieces[number + 1][1] < slowest:
                continue  # The slower piece that follows begins early.
            finish = begin + _SHORTEST_PIECE
        if finish > length - _SHORTEST_PIECE:
            rest = min((later for end, later in pieces[number + 1 :]), default=slowest)
            if rest < slowest and length - begin >= 2 * _SHORTEST_PIECE:
                return [*kept, (length - _SHORTEST_PIECE, slowest), (length, rest)]
            return [*kept, (length, min(slowest, rest))]
        covered = (
            pieces[at + 1][1] for at in range(number, len(pieces) - 1) if pieces[at][0] < finish
        )
        kept.append((finish, min([slowest, *covered])))
        begin, slowest = finish, math.inf
    return kept or [(length, min(feed for _, feed in pieces))]


def _paced_moves(
    toolpath: Toolpath,
    stands_for: list[int],
    pieces: dict[int, _Pieces],
    limits: CuttingLimits,
    unit: float,
) -> Iterator[Move]:
    cutting = toolpath.step.cutting
    steady = math.inf
    if limits.pacing == "constant":
        steady = max(feed for own in pieces.values() for _, feed in own)
    for move, measured in zip(toolpath.moves, stands_for, strict=True):
        kind, segment, top, bottom, planned, role, compensated = move
        if measured < 0:
            is_cut = kind in ("cut", "ramp", "lead") and segment.length
            yield move._replace(feed=min(planned, steady)) if is_cut else move
            continue
        # A feed that was planned lower, as in a tight spot or for the edge, stays that low.
        most = planned if planned < cutting.feed or role in SLOW_ROLES else math.inf
        if (drop := top - bottom) > 0:
            most = min(most, cutting.plunge_feed * math.hypot(segment.length, drop) / drop)
        elif -drop > _STEEP * segment.length:  # A climb over a tab is no place to race the Z axis.
            most = min(most, cutting.feed)
        most = round_down(most / unit) * unit if most < limits.top_feed else most
        own, begin, height = pieces[measured], 0.0, top
        for number, (finish, feed) in enumerate(own, 1):
            if number == len(own):
                finish, below = segment.length, bottom
            elif min(feed, most) == min(own[number][1], most):
                continue
            else:
                below = top - drop * finish / segment.length
            part = segment.part(begin, finish)
            yield Move(kind, part, height, below, min(feed, most), role, compensated)
            begin, height = finish, below
