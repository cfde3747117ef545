"""Performing a cut, which removes the one piece beyond the cut arc that touches the problem.

The problem is a convex vertex or a tight arc. As in the paper, C is the cut arc, F(C) is the area
beyond it, and V is the piece that is removed.
"""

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
from cam_round.rounding.rules import TOUCHING_RULES, RoundingCut

Span = tuple[ArcCrossing, ArcCrossing]

# Ends this far apart fix an arc better than the sum of the edges between them, whose errors add up.
_STEADY_CHORD = 0.05


def perform_cut(boundary: Boundary, cut: RoundingCut) -> tuple[list[Edge], list[Edge]]:
    """Apply a cut to the boundary, and return the new cut arcs and the other new edges."""
    first, last, radius = cut.first, cut.last, boundary.radius
    start = _end_crossing(first, cut.begin, 0.0, True, radius)
    end = _end_crossing(last, cut.finish, cut.sweep * radius, False, radius)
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
        opens = _corner_is_wider(first, opening, min(arc.length, first.before.segment.length))
    elif start.at < EDGE_STUB:
        opens = None
    if to_vertex:
        opening = angle_between(arc.end_tangent, last.segment.end_tangent)
        closes = _corner_is_wider(last.after, opening, min(arc.length, last.after.segment.length))
    elif last.segment.length - end.at < EDGE_STUB:
        closes = None
    crossings = alternating(find_crossings(arc, others), arc, opens, closes)
    if crossings:
        stretches, pieces = _trace_removed_piece(start, end, crossings)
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
        _remove_holes_inside(boundary, removed + [edge.segment.reversed() for edge in arcs], arcs)
    return arcs, split


def _arc_of(cut: RoundingCut, start: ArcCrossing, end: ArcCrossing, radius: float) -> Segment:
    tangent, sweep, chord = cut.tangent, cut.sweep, end.point - start.point
    if cut.rule not in TOUCHING_RULES and abs(chord) > _STEADY_CHORD:
        tangent, sweep = arc_along(chord, radius)
    elif cut.rule not in TOUCHING_RULES and sweep * radius < NO_CHORD:
        # The arc has no direction of its own, so it takes half of the left turn that it cuts.
        tangent = cut.first.segment.tangent_at(start.at)
        turn = angle_between(tangent, cut.last.segment.tangent_at(end.at))
        tangent *= cmath.rect(1, (turn + math.tau if turn < -math.pi / 2 else turn) / 2)
    return Segment(start.point, end.point, tangent, 1 / radius, sweep * radius)


def _end_crossing(edge: Edge, at: float, along: float, leaves: bool, radius: float) -> ArcCrossing:
    """Return an end of the cut arc, moved to a vertex if next to nothing of the edge would stay."""
    segment = edge.segment
    stub = at if leaves else segment.length - at
    if stub < SAME_POINT and stub * max(abs(segment.curvature), 1 / radius) < KINK / 10:
        at = 0.0 if leaves else segment.length
    point = segment.end if at == segment.length else segment.point_at(at)
    return ArcCrossing(along, leaves, edge, at, point)


def _corner_is_wider(vertex_of: Edge, opening: float, size: float) -> bool | None:
    """Return whether the corner at the start of an edge is wider than the angle F(C) takes of it.

    Return None when the two angles are too alike to tell apart on edges of this size.
    """
    if opening < -math.pi / 2:
        opening += math.tau
    spare = math.pi - vertex_of.turn_at_start() - opening
    return None if (abs(spare) - GRAZING) * size < 4 * SAME_POINT else spare > 0


def _leaves_no_disk(arc: Segment, start: ArcCrossing, end: ArcCrossing, chain: list[Edge]) -> bool:
    """Return whether an outer loop that does not cross the arc lies in F(C), all but a sliver."""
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
    start: ArcCrossing, end: ArcCrossing, crossings: list[ArcCrossing]
) -> tuple[list[Span], list[Span]]:
    """Walk round V, as the paper's PerformCut does.

    Return the stretches of old boundary and the pieces of the cut arc that bound V.
    """
    ordered = (
        ([] if crossings[0].leaves else [start])
        + crossings
        + ([end] if crossings[-1].leaves else [])
    )
    piece_start = dict(zip(ordered[1::2], ordered[::2], strict=True))
    on_edge: defaultdict[Edge, list[ArcCrossing]] = defaultdict(list)
    for crossing in sorted(ordered, key=lambda crossing: crossing.at):
        if not crossing.leaves:
            on_edge[crossing.edge].append(crossing)

    def next_entry(edge: Edge, at: float) -> ArcCrossing:
        ahead = [crossing for crossing in on_edge.get(edge, ()) if crossing.at >= at]
        if ahead:
            return ahead[0]
        for later in edge.after.round_the_loop():
            if later in on_edge:
                return on_edge[later][0]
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
    """Replace stretches of the old boundary by pieces of the cut arc.

    Return the new cut arcs, the edges that splitting made, and the segments that were removed.
    """
    following, split = _split_at([crossing for piece in pieces for crossing in piece])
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


def _split_at(crossings: list[ArcCrossing]) -> tuple[dict[ArcCrossing, Edge], list[Edge]]:
    """Split the edges at the crossings. Return the edge that starts at each, and the new edges."""
    following: dict[ArcCrossing, Edge] = {}
    heads: dict[Edge, Edge] = {}  # what is left of an edge's start after the splits so far
    split, at_ends = [], []
    crossings.sort(key=lambda crossing: (-crossing.at, crossing.leaves))
    for crossing in crossings:
        edge = heads.get(crossing.edge, crossing.edge)
        segment = edge.segment
        if crossing.leaves and crossing.at == 0:
            following[crossing] = edge
        elif not crossing.leaves and crossing.at == segment.length and crossing.edge not in heads:
            at_ends.append((crossing, edge.after))
        else:
            start, end, tangent, curvature, length = segment
            head = Segment(start, crossing.point, tangent, curvature, crossing.at)
            tail = Segment(
                crossing.point,
                end,
                segment.tangent_at(crossing.at),
                curvature,
                length - crossing.at,
            )
            # The part that survives keeps the edge's place in the grid.
            edge.segment, new = (head, Edge(tail)) if crossing.leaves else (tail, Edge(head))
            edge.box = loose_box(edge.segment)
            front, back = (edge, new) if crossing.leaves else (new, edge)
            before, after = edge.before, edge.after
            link(before, front)
            link(front, back)
            link(back, after)
            heads[crossing.edge], following[crossing] = front, back
            split.append(new)
    for crossing, after in at_ends:
        following[crossing] = heads.get(after, after)
    return following, split


def _remove_loop(boundary: Boundary, edge: Edge) -> None:
    ring = list(edge.round_the_loop())
    for member in ring:
        member.alive = False
    if boundary.has_holes:
        _remove_holes_inside(boundary, [member.segment for member in ring], [])


def _remove_holes_inside(boundary: Boundary, outline: list[Segment], arcs: list[Edge]) -> None:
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
