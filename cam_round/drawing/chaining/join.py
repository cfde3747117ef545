"""This module chains loose paths end to end."""

from __future__ import annotations

from collections.abc import Sequence

from cam_round.drawing.chaining.branches import Chained, sort_branches
from cam_round.drawing.chaining.graph import (
    Chain,
    coincident,
    edges_of,
    ends_by_node,
    joined,
    leaving,
    runs,
)
from cam_round.drawing.chaining.repair import repaired, split_at_overlaps
from cam_round.drawing.chaining.snap_ends import plain_path, without_gaps
from cam_round.drawing.entity_log import EntityLog, Reason
from cam_round.drawing.limits import COINCIDENT, SEAM
from cam_round.drawing.model import DrawnPath
from cam_round.geometry.path import Path
from cam_round.job.read_options import ReadOptions


def chain_paths(paths: Sequence[DrawnPath], options: ReadOptions, log: EntityLog) -> Chained:
    """Chain paths into loops and open lines.

    Loops that close by themselves are taken first, so that no repair can change them.
    """
    found = Chained()
    loose: list[DrawnPath] = []
    for drawn in paths:
        is_closed = abs(drawn.path[0].start - drawn.path[-1].end) <= COINCIDENT
        (found.loops if is_closed else loose).append(drawn)
    if not loose:
        return found
    log.skip(
        (drawn.sources[0] for drawn in loose), Reason.ZERO_LENGTH
    )  # Later steps overwrite this.
    edges = _without_repeats(edges_of(loose, COINCIDENT), log)
    ends, rest = ends_by_node(edges), []
    for run in runs(edges):
        walk = [leaving(edges, end) for end in run]
        if len(ends[walk[0].tail]) == 2:
            loop = joined(walk)
            found.loops.append(DrawnPath(loop.path, loop.sources))
        else:
            rest += walk
    if rest:
        sort_branches(repaired(rest, options, log), found, options, log)
    return found


def chain_lines(paths: Sequence[DrawnPath], options: ReadOptions, log: EntityLog) -> list[Path]:
    """Return every drawn line once, in gapless paths that end only at loose ends and branches."""
    log.skip(
        (drawn.sources[0] for drawn in paths), Reason.ZERO_LENGTH
    )  # Later steps overwrite this.
    edges = edges_of(paths, COINCIDENT)
    edges = _without_repeats(split_at_overlaps(edges, range(2 * len(edges)), SEAM), log)
    lines = []
    for chain in repaired(edges, options, log) if edges else ():
        if line := without_gaps(chain.path, options.tolerance, chain.tail == chain.head):
            lines.append(plain_path(line))
            log.use(chain.sources)
    return lines


def _without_repeats(edges: list[Chain], log: EntityLog) -> list[Chain]:
    groups = coincident(edges, 2 * COINCIDENT)
    log.skip(
        (source for group in groups for edge in group[1:] for source in edge.sources),
        Reason.DUPLICATE,
    )
    return [group[0]._replace(copies=len(group)) if group[1:] else group[0] for group in groups]
