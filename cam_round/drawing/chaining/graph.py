"""This module treats chains of segments as a graph with numbered nodes, and walks along them.

Chain i runs from its tail node to its head node. Its end at the tail has the number 2i, and its end
at the head 2i + 1. So `end // 2` is the chain of an end, and `end ^ 1` is the other end of that
chain. A walk is a list of the ends by which it leaves each node.
"""

from __future__ import annotations

import cmath
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from cam_round.drawing.model import DrawnPath
from cam_round.drawing.proximity import weld
from cam_round.geometry.groups import group_labels
from cam_round.geometry.path import Path, reversed_path, signed_area


class Chain(NamedTuple):
    """A chain is a path between two nodes.

    Gaps of up to --gap may remain along it and at its ends.
    """

    path: Path
    tail: int
    head: int
    sources: tuple[int, ...]
    copies: int = 1  # how often it was drawn; of a longer chain, only whether that is even

    def reversed(self) -> Chain:
        """Return the same chain, running from head to tail."""
        return Chain(reversed_path(self.path), self.head, self.tail, self.sources, self.copies)


def edges_of(paths: Sequence[DrawnPath], tolerance: float) -> list[Chain]:
    """Return a chain for each segment, in order. Ends within a tolerance share a node."""
    pieces = [(segment, drawn.sources) for drawn in paths for segment in drawn.path]
    nodes = weld([point for segment, _ in pieces for point in segment[:2]], tolerance)
    return [
        Chain((segment,), tail, head, sources)
        for (segment, sources), tail, head in zip(pieces, nodes[::2], nodes[1::2], strict=True)
        if tail != head or segment.length > 4 * tolerance
    ]


def split_edges(edges: Sequence[Chain], cuts: Mapping[int, list[tuple[float, int]]]) -> list[Chain]:
    """Split chains of one segment into pieces.

    For the index of an edge, `cuts` holds pairs of a distance along it and the node to put there.
    """
    pieces = []
    for index, edge in enumerate(edges):
        if not cuts.get(index):
            pieces.append(edge)
            continue
        segment, begin, tail = edge.path[0], 0.0, edge.tail
        for finish, head in [*sorted(cuts[index]), (segment.length, edge.head)]:
            if head != tail:
                part = segment.part(begin, finish)
                pieces.append(edge._replace(path=(part,), tail=tail, head=head))
                begin, tail = finish, head
    return pieces


def coincident(edges: Iterable[Chain], distance: float) -> list[list[Chain]]:
    """Group the one-segment chains that take the same course between the same nodes, in order."""
    groups: list[list[Chain]] = []
    between: dict[tuple[int, int], list[list[Chain]]] = defaultdict(list)
    for edge in edges:
        rivals = between[min(edge.tail, edge.head), max(edge.tail, edge.head)]
        for group in rivals:
            if abs(group[0].path[0].midpoint - edge.path[0].midpoint) <= distance:
                group.append(edge)
                break
        else:
            rivals.append([edge])
            groups.append(rivals[-1])
    return groups


def node_of(chains: Sequence[Chain], end: int) -> int:
    """Return the node at an end."""
    return chains[end // 2].head if end % 2 else chains[end // 2].tail


def ends_by_node(chains: Sequence[Chain]) -> dict[int, list[int]]:
    """Return the ends that meet at each node."""
    ends: dict[int, list[int]] = defaultdict(list)
    for index, chain in enumerate(chains):
        ends[chain.tail].append(2 * index)
        ends[chain.head].append(2 * index + 1)
    return ends


def leaving(chains: Sequence[Chain], end: int) -> Chain:
    """Return the chain of an end, turned so that it starts there."""
    return chains[end // 2].reversed() if end % 2 else chains[end // 2]


def end_point(chains: Sequence[Chain], end: int) -> complex:
    """Return the position of an end."""
    path = chains[end // 2].path
    return path[-1].end if end % 2 else path[0].start


def joined(walk: Sequence[Chain]) -> Chain:
    """Join chains that follow each other into one."""
    if len(walk) == 1:
        return walk[0]
    path = tuple(segment for chain in walk for segment in chain.path)
    sources = tuple({source: None for chain in walk for source in chain.sources})
    copies = 1 if any(chain.copies % 2 for chain in walk) else 2
    return Chain(path, walk[0].tail, walk[-1].head, sources, copies)


def runs(chains: Sequence[Chain]) -> Iterator[list[int]]:
    """Yield each walk from one branch or loose end to the next, or right round a loop."""
    onward = {}
    starts: list[int] = []
    for ends in ends_by_node(chains).values():
        if len(ends) == 2:
            onward[ends[0] ^ 1], onward[ends[1] ^ 1] = ends[1], ends[0]
        else:
            starts += ends
    walked = [False] * len(chains)
    for end in [*starts, *range(0, 2 * len(chains), 2)]:
        run = []
        while not walked[end // 2]:
            walked[end // 2] = True
            run.append(end)
            end = onward.get(end, end)
        if run:
            yield run


def merged(chains: Sequence[Chain]) -> list[Chain]:
    """Join the chains wherever exactly two of them meet."""
    return [joined([leaving(chains, end) for end in run]) for run in runs(chains)]


def fans(chains: Sequence[Chain]) -> Iterator[list[int]]:
    """Yield the ends at each node in counter-clockwise order. Curvature orders tangent ends."""
    for ends in ends_by_node(chains).values():
        if len(ends) > 2:
            paths = [chains[end // 2].path for end in ends]
            out = [
                path[-1].reversed() if end % 2 else path[0]
                for end, path in zip(ends, paths, strict=True)
            ]
            step = min(segment.length for segment in out) / 2
            angles = [cmath.phase(segment.tangent_at(step / 2)) for segment in out]
            ends = [end for _, end in sorted(zip(angles, ends, strict=True))]
        yield ends


def closed_walks(
    chains: Sequence[Chain], onward: Mapping[int, int], both_ways: bool = False
) -> Iterator[list[int]]:
    """Yield the closed walks that follow `onward`.

    It maps the end by which a walk arrives at a node to the end by which the walk leaves. Each
    chain is walked once, or with `both_ways` once in each direction.
    """
    walked: set[int] = set()
    for end in sorted(onward.values()):
        walk = []
        while end not in walked:
            walked.update((end,) if both_ways else (end, end ^ 1))
            walk.append(end)
            end = onward[end ^ 1]
        if walk:
            yield walk


def faces(chains: Sequence[Chain]) -> list[list[int]]:
    """Return the walk round each face of some connected chains, with the face on its left.

    The face outside them all comes first.
    """
    onward = {end: fan[k - 1] for fan in fans(chains) for k, end in enumerate(fan)}
    walks = closed_walks(chains, onward, both_ways=True)
    return sorted(
        walks, key=lambda walk: signed_area(joined([leaving(chains, end) for end in walk]).path)
    )


def simple_loops(chains: Sequence[Chain], walk: Iterable[int]) -> Iterator[Chain]:
    """Cut a closed walk apart wherever it returns to a node, and yield the loops."""
    trail: list[Chain] = []
    left_at: dict[int, int] = {}
    for end in walk:
        chain = leaving(chains, end)
        left_at[chain.tail] = len(trail)
        trail.append(chain)
        if chain.head in left_at:
            loop = trail[left_at[chain.head] :]
            del trail[-len(loop) :]
            for part in loop:
                del left_at[part.tail]
            yield joined(loop)


def blocks_and_bridges(chains: Sequence[Chain]) -> tuple[list[list[Chain]], list[Chain]]:
    """Return the blocks and the bridges of a graph.

    A block is a connected set of chains that lie on cycles. A bridge is a chain that lies on none.
    """
    bridges = _bridges(chains)
    cyclic = [chain for index, chain in enumerate(chains) if index not in bridges]
    meetings = ((ends[0] // 2, end // 2) for ends in ends_by_node(cyclic).values() for end in ends)
    blocks: dict[int, list[Chain]] = defaultdict(list)
    for chain, label in zip(cyclic, group_labels(len(cyclic), meetings), strict=True):
        blocks[label].append(chain)
    return list(blocks.values()), [chains[index] for index in sorted(bridges)]


def _bridges(chains: Sequence[Chain]) -> set[int]:
    """Find the bridges by Tarjan's search.

    It keeps its own stack, as recursion would go too deep.
    """
    ends, bridges = ends_by_node(chains), set()
    entered: dict[int, int] = {}
    lowest: dict[int, int] = {}
    for root in ends:
        if root in entered:
            continue
        entered[root] = lowest[root] = len(entered)
        stack = [(root, -1, iter(ends[root]))]
        while stack:
            node, came_by, waiting = stack[-1]
            end = next(waiting, None)
            if end is None:
                stack.pop()
                if stack:
                    parent = stack[-1][0]
                    lowest[parent] = min(lowest[parent], lowest[node])
                    if lowest[node] > entered[parent]:
                        bridges.add(came_by)
            elif end // 2 != came_by:
                other = node_of(chains, end ^ 1)
                if other in entered:
                    lowest[node] = min(lowest[node], entered[other])
                else:
                    entered[other] = lowest[other] = len(entered)
                    stack.append((other, end // 2, iter(ends[other])))
    return bridges
