"""Performing a cut: remove V, the one piece beyond the cut arc that touches the problem."""

from __future__ import annotations

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable

from cam_round.geometry.fault import GeometryError
from cam_round.geometry.path import signed_area, winding_number
from cam_round.geometry.segment import Box, Segment, angle_between, arc_along
from cam_round.geometry.tolerances import EDGE_STUB, GRAZING, KINK, NO_CHORD, SAME_POINT
from cam_round.rounding.boundary import Boundary, Edge, link, loose_box
from cam_round.rounding.crossings import ArcCrossing, alternating, find_crossings
from cam_round.rounding.rules import TOUCHING_RULES, Cut

Span = tuple[ArcCrossing, ArcCrossing]

# Ends this far apart fix an arc better than the sum of the edges between them, whose errors add up.
_STEADY_CHORD = 0.05


def perform_cut(boundary: Boundary, cut: Cut) -> tuple[list[Edge], list[Edge]]:
    """Change the boundary. Returns the new cut arcs, and the other edges that are new."""
    first, last, radius = cut.first, cut.last, boundary.radius
    start = _end_mark(first, cut.begin, 0.0, True, radius)
    end = _end_mark(last, cut.finish, cut.sweep * radius, False, radius)
    from_vertex, to_vertex = start.at == 0, end.at == last.segment.length
    if from_vertex and to_vertex and last.after is first:
        _remove_loop(boundary, first)
        return [], []
    arc = _arc_of(cut, start, end, radius)
    end.along = arc.length
    chain = [first] if first is last else [first, first.after, last]
    others = [edge for edge in boundary.near(loose_box(arc)) if edge not in chain]
    opens: bool | None = True
    closes: bool | None = True
    if from_vertex:
        opening = angle_between(first.segment.tangent, arc.tangent)
        opens = _clears(first, opening, min(arc.length, first.before.segment.length))
    elif start.at < EDGE_STUB:
        opens = None
    if to_vertex:
        opening = angle_between(arc.end_tangent, last.segment.end_tangent)
        closes = _clears(last.after, opening, min(arc.length, last.after.segment.length))
    elif last.segment.length - end.at < EDGE_STUB:
        closes = None
    marks = alternating(find_crossings(arc, others), arc, opens, closes)
    if marks:
        stretches, pieces = _trace_removed_piece(start, end, marks)
    elif not (opens and closes) and _leaves_no_disk(arc, start, end, chain):
        _remove_loop(boundary, first)
        return [], []
    elif False in (opens, closes):
        raise GeometryError("boundary runs into a cut and never comes out", arc.start)
    else:
        stretches = pieces = [(start, end)]
    arcs, split, removed = _splice(boundary, arc, stretches, pieces)
    for edge in arcs:
        edge.pairs_forward = cut.pairs_forward
    if boundary.has_holes:
        _swallow_holes(boundary, removed + [edge.segment.reversed() for edge in arcs], arcs)
    return arcs, split


def _arc_of(cut: Cut, start: ArcCrossing, end: ArcCrossing, radius: float) -> Segment:
    tangent, sweep, chord = cut.tangent, cut.sweep, end.point - start.point
    if cut.rule not in TOUCHING_RULES and abs(chord) > _STEADY_CHORD:
        tangent, sweep = arc_along(chord, radius)
    elif cut.rule not in TOUCHING_RULES and sweep * radius < NO_CHORD:
        # The arc has no direction of its own, so it takes half of the left turn that it cuts.
        tangent = cut.first.segment.tangent_at(start.at)
        turn = angle_between(tangent, cut.last.segment.tangent_at(end.at))
        tangent *= cmath.rect(1, (turn + math.tau if turn < -math.pi / 2 else turn) / 2)
    return Segment(start.point, end.point, tangent, 1 / radius, sweep * radius)


def _end_mark(edge: Edge, at: float, along: float, leaves: bool, radius: float) -> ArcCrossing:
    """An end of the cut arc, moved to a vertex if it would leave next to nothing of the edge."""
    segment = edge.segment
    stub = at if leaves else segment.length - at
    if stub < SAME_POINT and stub * max(abs(segment.curvature), 1 / radius) < KINK / 10:
        at = 0.0 if leaves else segment.length
    point = segment.end if at == segment.length else segment.point_at(at)
    return ArcCrossing(along, leaves, edge, at, point)


def _clears(vertex_of: Edge, opening: float, size: float) -> bool | None:
    """Whether the corner at the start of an edge is wider than the angle F(C) takes of it.

    None when the two are too alike, at the size of the edges, for directions to tell.
    """
    if opening < -math.pi / 2:
        opening += math.tau
    spare = math.pi - vertex_of.turn_at_start() - opening
    return None if (abs(spare) - GRAZING) * size < 4 * SAME_POINT else spare > 0


def _leaves_no_disk(arc: Segment, start: ArcCrossing, end: ArcCrossing, chain: list[Edge]) -> bool:
    """Whether an outer loop that does not cross the arc lies in F(C), all but a sliver."""
    left, bottom, right, top = _box_round([arc, *(edge.segment for edge in chain)])
    ring = []
    for edge in chain[0].round_the_loop():
        point = edge.segment.start
        if not (left <= point.real <= right and bottom <= point.imag <= top):
            return False
        ring.append(edge.segment)
    first, last = start.edge.segment, end.edge.segment
    between = ring[chain.index(end.edge) + 1 :]
    rest = [arc, last.part(end.at, last.length), *between, first.part(0.0, start.at)]
    is_outer = signed_area(ring) > -SAME_POINT * arc.length
    return is_outer and signed_area(rest) < arc.radius**2  # a disk needs pi times that


def _trace_removed_piece(
    start: ArcCrossing, end: ArcCrossing, marks: list[ArcCrossing]
) -> tuple[list[Span], list[Span]]:
    """Walk round V, as the paper's PerformCut does.

    Returns the stretches of old boundary on it, and the pieces of the cut arc on it.
    """
    ordered = ([] if marks[0].leaves else [start]) + marks + ([end] if marks[-1].leaves else [])
    piece_start = dict(zip(ordered[1::2], ordered[::2], strict=True))
    on_edge: defaultdict[Edge, list[ArcCrossing]] = defaultdict(list)
    for mark in sorted(ordered, key=lambda mark: mark.at):
        if not mark.leaves:
            on_edge[mark.edge].append(mark)

    def next_entry(edge: Edge, at: float) -> ArcCrossing:
        ahead = [mark for mark in on_edge.get(edge, ()) if mark.at >= at]
        if ahead:
            return ahead[0]
        for each in edge.after.round_the_loop():
            if each in on_edge:
                return on_edge[each][0]
        raise GeometryError("boundary runs into a cut and never comes out", edge.segment.start)

    stretches: list[Span] = []
    pieces: list[Span] = []
    entry = first_entry = next_entry(start.edge, start.at)
    while entry in piece_start:
        leaving = piece_start.pop(entry)
        pieces.append((leaving, entry))
        entry = next_entry(leaving.edge, leaving.at)
        stretches.append((leaving, entry))
    if entry is not first_entry:
        raise GeometryError("the piece that a cut removes does not close", entry.point)
    return stretches, pieces


def _splice(
    boundary: Boundary, arc: Segment, stretches: list[Span], pieces: list[Span]
) -> tuple[list[Edge], list[Edge], list[Segment]]:
    """Swap old stretches for pieces of the arc. Returns new arcs, split edges and what went."""
    following, split = _split_at([mark for piece in pieces for mark in piece])
    preceding = {leaving: following[leaving].before for leaving, _ in pieces}
    removed = []
    for leaving, entry in stretches:
        edge, stop = following[leaving], following[entry]
        while edge.alive:
            edge.alive = False
            removed.append(edge.segment)
            edge = edge.after
            if edge is stop:
                break
    arcs = []
    for leaving, entry in pieces:
        before, after = preceding[leaving], following[entry]
        if not (before.alive and after.alive):
            raise GeometryError("a cut ends on boundary that it removes", leaving.point)
        tangent = arc.tangent_at(leaving.along)
        length = max(entry.along - leaving.along, 0.0)
        edge = Edge(
            Segment(before.segment.end, after.segment.start, tangent, arc.curvature, length)
        )
        link(before, edge)
        link(edge, after)
        arcs.append(edge)
    split = [edge for edge in split if edge.alive]
    for edge in arcs + split:
        boundary.add(edge)
    return arcs, split, removed


def _split_at(marks: list[ArcCrossing]) -> tuple[dict[ArcCrossing, Edge], list[Edge]]:
    """Make each mark a vertex. Returns the edge that starts at each, and the new edges."""
    following: dict[ArcCrossing, Edge] = {}
    heads: dict[Edge, Edge] = {}  # what is left of an edge's start after the splits so far
    split, at_ends = [], []
    marks.sort(key=lambda mark: (-mark.at, mark.leaves))
    for mark in marks:
        edge = heads.get(mark.edge, mark.edge)
        segment = edge.segment
        if mark.leaves and mark.at == 0:
            following[mark] = edge
        elif not mark.leaves and mark.at == segment.length and mark.edge not in heads:
            at_ends.append((mark, edge.after))
        else:
            start, end, tangent, curvature, length = segment
            head = Segment(start, mark.point, tangent, curvature, mark.at)
            tail = Segment(
                mark.point, end, segment.tangent_at(mark.at), curvature, length - mark.at
            )
            # The part that survives keeps the edge's place in the grid.
            edge.segment, new = (head, Edge(tail)) if mark.leaves else (tail, Edge(head))
            edge.box = loose_box(edge.segment)
            front, back = (edge, new) if mark.leaves else (new, edge)
            before, after = edge.before, edge.after
            link(before, front)
            link(front, back)
            link(back, after)
            heads[mark.edge], following[mark] = front, back
            split.append(new)
    for mark, after in at_ends:
        following[mark] = heads.get(after, after)
    return following, split


def _remove_loop(boundary: Boundary, edge: Edge) -> None:
    ring = list(edge.round_the_loop())
    for each in ring:
        each.alive = False
    if boundary.has_holes:
        _swallow_holes(boundary, [each.segment for each in ring], [])


def _swallow_holes(boundary: Boundary, outline: list[Segment], arcs: list[Edge]) -> None:
    """Remove the holes that lay wholly inside the removed piece."""
    box = left, bottom, right, top = _box_round(outline)
    seen = set(arcs)
    for candidate in boundary.near(box):
        ring = []
        for edge in candidate.round_the_loop():
            start = edge.segment.start
            if edge in seen or not (left <= start.real <= right and bottom <= start.imag <= top):
                break
            seen.add(edge)
            ring.append(edge.segment)
        else:
            probe = max(ring, key=lambda segment: segment.length).midpoint
            if signed_area(ring) < 0 and winding_number(outline, probe):
                for edge in candidate.round_the_loop():
                    edge.alive = False


def _box_round(segments: Iterable[Segment]) -> Box:
    left, bottom, right, top = zip(*map(loose_box, segments), strict=True)
    pad = 2 * SAME_POINT
    return min(left) - pad, min(bottom) - pad, max(right) + pad, max(top) + pad
