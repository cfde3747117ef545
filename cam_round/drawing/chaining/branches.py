"""This module decides which lines are outlines, where more than two lines meet."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from cam_round.drawing.chaining.graph import (
    Chain,
    blocks_and_bridges,
    closed_walks,
    ends_by_node,
    faces,
    fans,
    merged,
    simple_loops,
)
from cam_round.drawing.chaining.snap_ends import without_gaps
from cam_round.drawing.entity_log import EntityLog
from cam_round.drawing.model import DrawingError, DrawnPath
from cam_round.errors import place
from cam_round.geometry.path import path_length
from cam_round.geometry.segment import Segment
from cam_round.geometry.tidy import tidy_loop
from cam_round.job.read_options import ReadOptions


@dataclass
class Chained:
    """These are a drawing's lines, sorted into loops, open lines and shared edges."""

    loops: list[DrawnPath] = field(default_factory=list)  # gaps may remain between their segments
    open: list[Chain] = field(default_factory=list)
    shared: list[DrawnPath] = field(default_factory=list)  # drawn once for each of two outlines


def sort_branches(
    chains: list[Chain], found: Chained, options: ReadOptions, log: EntityLog
) -> None:
    """Add chains to `found` as loops, open lines and shared edges. Refuse an outline that forks."""
    waiting = [(chains, False)]  # each with whether it lies within an outline that it ends on
    while waiting:
        group, is_inner = waiting.pop()
        blocks, bridges = blocks_and_bridges(group)
        if is_inner and options.overlaps != "union":
            _refuse_bent(bridges, options.tolerance, log)
        found.open += bridges
        for block in map(merged, blocks):
            if _has_even_nodes(block):
                found.loops += (_as_loop(loop, options) for loop in _touching_loops(block))
            elif single := _outer_chains(block):
                found.shared += (
                    DrawnPath(chain.path, chain.sources) for chain in block if not chain.copies % 2
                )
                waiting.append((single, is_inner))
            elif parts := _split_by_layer(block, log):
                waiting += ((part, False) for part in parts)
            else:
                rim = faces(block)[0]
                found.loops += (_as_loop(loop, options) for loop in simple_loops(block, rim))
                on_rim = {end // 2 for end in rim}
                waiting.append(([chain for i, chain in enumerate(block) if i not in on_rim], True))


def is_straight(chain: Chain, tolerance: float) -> bool:
    """Return whether a chain keeps within the tolerance of its chord."""
    chord = Segment.line(chain.path[0].start, chain.path[-1].end)
    points = (point for segment in chain.path for point in (segment.midpoint, segment.end))
    return all(chord.distance_to(point) <= tolerance for point in points)


def _has_even_nodes(chains: Sequence[Chain]) -> bool:
    """Return whether an even number of ends meet at every node."""
    return all(len(ends) % 2 == 0 for ends in ends_by_node(chains).values())


def _touching_loops(block: Sequence[Chain]) -> Iterator[Chain]:
    """Split a block into loops that touch but never cross, by pairing neighbouring ends."""
    onward = {end: fan[k ^ 1] for fan in fans(block) for k, end in enumerate(fan)}
    for walk in closed_walks(block, onward):
        yield from simple_loops(block, walk)


def _outer_chains(block: Sequence[Chain]) -> list[Chain]:
    """Return the outer chains of a block of outlines that each drew the edges they share.

    Return an empty list for any other block. If most of the rim is drawn twice, the block is more
    likely one outline and an edited copy of it.
    """
    single = [chain for chain in block if chain.copies % 2]
    if not single or not _has_even_nodes(single):
        return []
    rim = (block[end // 2] for end in faces(block)[0])
    return (
        single
        if sum(path_length(chain.path) * (1 if chain.copies % 2 else -1) for chain in rim) > 0
        else []
    )


def _split_by_layer(block: Sequence[Chain], log: EntityLog) -> list[list[Chain]]:
    """Split a block into the chains that close within one layer and the rest, if it can."""
    layers = [{log.layers[source] for source in chain.sources} for chain in block]
    for layer in sorted(set.union(*layers)):
        own = [chain for chain, on in zip(block, layers, strict=True) if on == {layer}]
        cyclic = {id(chain) for part in blocks_and_bridges(own)[0] for chain in part}
        if 0 < len(cyclic) < len(block):
            return [
                [chain for chain in block if (id(chain) in cyclic) == side]
                for side in (True, False)
            ]
    return []


def _refuse_bent(dividers: Sequence[Chain], tolerance: float, log: EntityLog) -> None:
    """Refuse a bent line across an outline, since it may be the true wall.

    A straight line across an outline is taken for a leftover, and stays an open line.
    """
    for chain in dividers:
        if not is_straight(chain, tolerance):
            position = chain.path[0].start
            raise DrawingError(
                "ambiguous-outline",
                f"the outline on {log.layers_of(chain.sources)} forks at {place(position)} and "
                f"joins again at {place(chain.path[-1].end)}, so either branch could be the wall. "
                "Delete one, or give --overlaps union to take the outer one.",
                position,
            )


def _as_loop(loop: Chain, options: ReadOptions) -> DrawnPath:
    """Return a chain as a loop without gaps, rejoining the segments that were split at overlaps."""
    return DrawnPath(
        tidy_loop(without_gaps(loop.path, options.tolerance)) or loop.path, loop.sources
    )
