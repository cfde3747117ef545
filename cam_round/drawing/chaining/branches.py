"""Which lines bound something, where more than two meet."""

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
from cam_round.job.spec import ReadOptions


@dataclass
class Chained:
    """Lines sorted by what they bound."""

    loops: list[DrawnPath] = field(default_factory=list)  # gaps may remain between their segments
    open: list[Chain] = field(default_factory=list)
    shared: list[DrawnPath] = field(default_factory=list)  # drawn once for each of two outlines


def sort_branches(
    chains: list[Chain], found: Chained, options: ReadOptions, log: EntityLog
) -> None:
    """Add chains to `found` as loops, open lines and shared edges. Refuses a forked outline."""
    waiting = [(chains, False)]  # each with whether it lies within an outline that it ends on
    while waiting:
        group, is_inner = waiting.pop()
        blocks, bridges = blocks_and_bridges(group)
        if is_inner and options.overlaps != "union":
            _refuse_bent(bridges, options.tolerance, log)
        found.open += bridges
        for block in map(merged, blocks):
            if _is_even(block):
                found.loops += (_as_loop(loop, options) for loop in _touching_loops(block))
            elif single := _drawn_once(block):
                found.shared += (DrawnPath(c.path, c.sources) for c in block if not c.copies % 2)
                waiting.append((single, is_inner))
            elif parts := _parted_by_layer(block, log):
                waiting += ((part, False) for part in parts)
            else:
                rim = faces(block)[0]
                found.loops += (_as_loop(loop, options) for loop in simple_loops(block, rim))
                on_rim = {end // 2 for end in rim}
                waiting.append(([c for i, c in enumerate(block) if i not in on_rim], True))


def is_straight(chain: Chain, tolerance: float) -> bool:
    """Whether a chain keeps within the tolerance of its chord."""
    chord = Segment.line(chain.path[0].start, chain.path[-1].end)
    points = (point for segment in chain.path for point in (segment.midpoint, segment.end))
    return all(chord.distance_to(point) <= tolerance for point in points)


def _is_even(chains: Sequence[Chain]) -> bool:
    return all(len(ends) % 2 == 0 for ends in ends_by_node(chains).values())


def _touching_loops(block: Sequence[Chain]) -> Iterator[Chain]:
    """Neighbouring ends pair off, so loops touch at a node and never cross there."""
    onward = {end: fan[k ^ 1] for fan in fans(block) for k, end in enumerate(fan)}
    for walk in closed_walks(block, onward):
        yield from simple_loops(block, walk)


def _drawn_once(block: Sequence[Chain]) -> list[Chain]:
    """The outlines, if the block is just outlines that each drew the edges they share.

    When most of the rim is drawn twice, that is rather one outline and an edited copy of it.
    """
    single = [chain for chain in block if chain.copies % 2]
    if not single or not _is_even(single):
        return []
    rim = (block[end // 2] for end in faces(block)[0])
    return single if sum(path_length(c.path) * (1 if c.copies % 2 else -1) for c in rim) > 0 else []


def _parted_by_layer(block: Sequence[Chain], log: EntityLog) -> list[list[Chain]]:
    """The chains that close within one layer, and the others."""
    layers = [{log.layers[source] for source in chain.sources} for chain in block]
    for layer in sorted(set.union(*layers)):
        own = [chain for chain, on in zip(block, layers, strict=True) if on == {layer}]
        cyclic = {id(chain) for part in blocks_and_bridges(own)[0] for chain in part}
        if 0 < len(cyclic) < len(block):
            return [[c for c in block if (id(c) in cyclic) == side] for side in (True, False)]
    return []


def _refuse_bent(dividers: Sequence[Chain], tolerance: float, log: EntityLog) -> None:
    """A straight line across an outline is a stray. Anything else may be the true wall."""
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
    """Tidying joins again the segments that were split at overlaps."""
    return DrawnPath(
        tidy_loop(without_gaps(loop.path, options.tolerance)) or loop.path, loop.sources
    )
