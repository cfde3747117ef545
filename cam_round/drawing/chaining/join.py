"""Open strokes chained into loops."""

from __future__ import annotations

from collections.abc import Sequence

from cam_round.drawing.chaining.branches import Sorted, sort_branches
from cam_round.drawing.chaining.graph import Chain, edges_of, ends_by_node, joined, leaving, runs
from cam_round.drawing.chaining.repair import mended
from cam_round.drawing.entity_log import EntityLog, Reason
from cam_round.drawing.limits import COINCIDENT
from cam_round.job.spec import ReadOptions
from cam_round.readers.dxf.projection import Stroke


def chain_strokes(strokes: Sequence[Stroke], options: ReadOptions, log: EntityLog) -> Sorted:
    """Loops that close by themselves are taken first, so no repair can touch them."""
    found = Sorted()
    loose: list[Stroke] = []
    for stroke in strokes:
        is_closed = abs(stroke.path[0].start - stroke.path[-1].end) <= COINCIDENT
        (found.loops if is_closed else loose).append(stroke)
    if not loose:
        return found
    log.skip((stroke.sources[0] for stroke in loose), Reason.ZERO_LENGTH)  # until known better
    edges = _without_repeats(edges_of(loose, COINCIDENT), log)
    ends, rest = ends_by_node(edges), []
    for run in runs(edges):
        walk = [leaving(edges, end) for end in run]
        if len(ends[walk[0].tail]) == 2:
            loop = joined(walk)
            found.loops.append(Stroke(loop.path, loop.sources))
        else:
            rest += walk
    if rest:
        branched = sort_branches(mended(rest, options, log), options, log)
        found.loops += branched.loops
        found.open, found.shared = branched.open, branched.shared
    return found


def _without_repeats(edges: list[Chain], log: EntityLog) -> list[Chain]:
    kept: list[Chain] = []
    between: dict[tuple[int, int], list[int]] = {}
    for edge in edges:
        nodes = (edge.tail, edge.head) if edge.tail < edge.head else (edge.head, edge.tail)
        others = between.setdefault(nodes, [])
        for index in others:
            twin = kept[index]
            if abs(twin.path[0].midpoint - edge.path[0].midpoint) <= 2 * COINCIDENT:
                kept[index] = twin._replace(copies=twin.copies + 1)
                log.skip(edge.sources, Reason.DUPLICATE)
                break
        else:
            others.append(len(kept))
            kept.append(edge)
    return kept
