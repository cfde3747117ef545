"""The paper's cut rules 1 to 5: which arc C to cut along.

A is the edge before the problem and B the edge after it. Points are measured from the problem,
not from the drawing's origin, so the direction of a tiny cut is as good as that of a large one.
"""

from __future__ import annotations

import cmath
import math
from typing import NamedTuple

from cam_round.geometry.fault import GeometryError
from cam_round.geometry.segment import Segment, advance, angle_between, arc_along
from cam_round.geometry.tangent_disks import Arm, disk_through, last_disk, touching_disk
from cam_round.geometry.tolerances import KINK, SAME_POINT, WORST_MISS
from cam_round.rounding.boundary import Edge

TOUCHING_RULES = ("2.1", "4.2.1", "5.1")  # the others only join two points


class RoundingCut(NamedTuple):
    """Describes a cut arc C, and names the rule that chose it.

    C leaves the edge `first` at the distance `begin` along it, and reaches the edge `last` at the
    distance `finish`.
    """

    rule: str
    first: Edge
    begin: float
    last: Edge
    finish: float
    tangent: complex
    sweep: float
    pairs_forward: bool = False


def cut_tight_arc(edge: Edge, radius: float, rule: str = "1") -> RoundingCut:
    """Rule 1: a convex arc under the radius is cut from end to end."""
    segment = edge.segment
    return RoundingCut(rule, edge, 0.0, edge, segment.length, *arc_along(_chord(segment), radius))


def cut_convex_vertex(after: Edge, radius: float) -> RoundingCut:
    """Rule 2: the convex vertex at the start of an edge is cut off."""
    before = after.before
    a, b = Arm.behind(before.segment), Arm.ahead(after.segment)
    touching = _cut_touching_both("2.1", before, a, after, b, touching_disk(a, b, radius), radius)
    return touching or _cut_at_bisector_end("2.2", before, a, after, b, radius)


def cut_active_arc(edge: Edge, radius: float) -> RoundingCut | None:
    """Return the cut that rules 3 to 5 make at a new cut arc, or None if neither end is convex."""
    at_start, at_end = edge.turn_at_start(), edge.after.turn_at_start()
    if at_start <= KINK and at_end <= KINK:
        return None
    backward = at_start > KINK and _is_cut_arc(edge.before, radius)
    forward = at_end > KINK and _is_cut_arc(edge.after, radius)
    if edge.before is edge.after:  # a lens or crescent inside the arc's own disk
        return _whole_loop(edge)
    if forward and (edge.pairs_forward or not backward):
        return _cut_across_two_cut_arcs(edge, edge.after, radius)
    if backward:
        return _cut_across_two_cut_arcs(edge.before, edge, radius)
    if min(at_start, at_end) < -KINK:
        return _cut_to_concave_vertex(edge, at_start > KINK, radius)
    return (
        _cut_away_neighbour(edge, True, at_start, radius)
        or _cut_away_neighbour(edge, False, at_end, radius)
        or _cut_between_neighbours(edge, at_start, at_end, radius)
    )


def _cut_across_two_cut_arcs(first: Edge, last: Edge, radius: float) -> RoundingCut:
    """Rule 3: two cut arcs that meet in a convex vertex give way to one."""
    chord = _chord(first.segment) + _chord(last.segment)
    return RoundingCut("3", first, 0.0, last, last.segment.length, *arc_along(chord, radius))


def _cut_away_neighbour(edge: Edge, behind: bool, turn: float, radius: float) -> RoundingCut | None:
    """Rule 4.1: a neighbour that limits its bisector with the active arc is removed whole."""
    neighbour = edge.before if behind else edge.after
    if turn <= KINK:  # at a tangent joint, only an arc tighter than the cut arc limits
        if neighbour.segment.curvature <= 1 / radius:
            return None
        return cut_tight_arc(neighbour, radius, "4.1")._replace(pairs_forward=behind)
    first, last = (neighbour, edge) if behind else (edge, neighbour)
    a, b = Arm.behind(first.segment), Arm.ahead(last.segment)
    miss, contact = _bisector_limit(a, b, radius) if behind else _bisector_limit(b, a, radius)
    if miss > _slack(radius):
        return None
    on_a, on_b = (a.length, contact) if behind else (contact, b.length)
    return _cut_joining("4.1", first, a, on_a, last, b, on_b, radius)._replace(pairs_forward=behind)


def _cut_between_neighbours(
    edge: Edge, at_start: float, at_end: float, radius: float
) -> RoundingCut:
    """Rule 4.2: follow the bisector of the active arc's two neighbours."""
    first, last = edge.before, edge.after
    a, b = Arm.behind(first.segment), Arm.ahead(last.segment, _chord(edge.segment))
    contacts = touching_disk(a, b, radius)
    for contact, turn, behind in zip(
        contacts or (), (at_start, at_end), (False, True), strict=False
    ):
        if turn <= KINK and contact < -_slack(radius):  # that tangent joint is slightly concave
            return _cut_to_concave_vertex(edge, behind, radius)
    touching = _cut_touching_both("4.2.1", first, a, last, b, contacts, radius)
    return touching or _cut_at_bisector_end("4.2.2", first, a, last, b, radius)


def _cut_to_concave_vertex(edge: Edge, behind: bool, radius: float) -> RoundingCut:
    """Rule 5: pivot on the concave end to touch the neighbour (5.1) or reach its end (5.2)."""
    chord = _chord(edge.segment)
    arm = Arm.behind(edge.before.segment) if behind else Arm.ahead(edge.after.segment)
    pivot = chord if behind else -chord
    contact = disk_through(arm, pivot, radius)
    if contact is not None and -_slack(radius) <= contact <= arm.length + _slack(radius):
        rule, contact = "5.1", min(max(contact, 0.0), arm.length)
        span = pivot - arm.point_at(contact)
        heading = -1j * arm.normal_at(contact)
        sweep = 2 * abs(angle_between(heading, span if behind else -span))
        tangent = heading if behind else heading * cmath.rect(1, -sweep)
    else:
        rule, contact = "5.2", arm.length
        span = pivot - arm.point_at(contact)
        tangent, sweep = arc_along(span if behind else -span, radius)
    if behind:
        return RoundingCut(
            rule, edge.before, arm.length - contact, edge, edge.segment.length, tangent, sweep
        )
    return RoundingCut(rule, edge, 0.0, edge.after, contact, tangent, sweep)


def _cut_touching_both(
    rule: str,
    first: Edge,
    a: Arm,
    last: Edge,
    b: Arm,
    contacts: tuple[float, float] | None,
    radius: float,
) -> RoundingCut | None:
    """Rules 2.1 and 4.2.1: cut along the first full-sized disk that touches both A and B."""
    if contacts is None:
        return None
    (on_a, on_b), slack = contacts, _slack(radius)
    if not (-slack <= on_a <= a.length + slack and -slack <= on_b <= b.length + slack):
        return None
    leaving, arriving = a.normal_at(on_a), b.normal_at(on_b)
    sweep = angle_between(leaving, arriving)
    sweep = math.pi if sweep < -math.pi / 2 else max(sweep, 0.0)
    begin, finish = min(max(a.length - on_a, 0.0), a.length), min(max(on_b, 0.0), b.length)
    return RoundingCut(rule, first, begin, last, finish, -1j * leaving, sweep)


def _cut_at_bisector_end(
    rule: str, first: Edge, a: Arm, last: Edge, b: Arm, radius: float
) -> RoundingCut:
    """Rules 2.2 and 4.2.2: A or B ends while the disk between them is still too small."""
    if last.after is first and first.turn_at_start() >= -KINK:  # the bisector ends in a point
        return _whole_loop(first)
    (miss_a, on_b), (miss_b, on_a) = _bisector_limit(a, b, radius), _bisector_limit(b, a, radius)
    if min(miss_a, miss_b) > WORST_MISS * radius:
        raise GeometryError(f"cut rule {rule} found no disk", first.segment.end)
    if miss_a <= miss_b:
        return _cut_joining(rule, first, a, a.length, last, b, on_b, radius)
    return _cut_joining(rule, first, a, on_a, last, b, b.length, radius)


def _bisector_limit(one: Arm, other: Arm, radius: float) -> tuple[float, float]:
    """Test whether the bisector of two arms ends at the far end of `one`.

    Return the distance by which that test fails, and where the last disk touches `other`.
    """
    disk = last_disk(one, other)
    if disk is None:
        return math.inf, 0.0
    size, contact = disk
    largest = 1 / max(1 / radius, one.curvature, other.curvature)
    miss = max(-size, size - largest, -contact, contact - other.length)
    return miss, min(max(contact, 0.0), other.length)


def _cut_joining(
    rule: str, first: Edge, a: Arm, on_a: float, last: Edge, b: Arm, on_b: float, radius: float
) -> RoundingCut:
    chord = b.point_at(on_b) - a.point_at(on_a)
    return RoundingCut(rule, first, a.length - on_a, last, on_b, *arc_along(chord, radius))


def _whole_loop(edge: Edge) -> RoundingCut:
    """Return the cut that removes an edge's whole loop, in which no disk of the radius fits."""
    return RoundingCut("no disk", edge, 0.0, edge.before, edge.before.segment.length, 1 + 0j, 0.0)


def _chord(segment: Segment) -> complex:
    return segment.tangent * advance(segment.curvature, segment.length)


def _is_cut_arc(edge: Edge, radius: float) -> bool:
    return edge.segment.curvature == 1 / radius


def _slack(radius: float) -> float:
    """Return how far past the end of an edge a contact still counts as on it."""
    return SAME_POINT / 100 * min(radius, 1.0)
