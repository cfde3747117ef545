"""Where the rest of the boundary crosses a cut arc."""

from __future__ import annotations

from dataclasses import dataclass

from cam_round.geometry.fault import GeometryError
from cam_round.geometry.segment import Segment, dot
from cam_round.geometry.tangent_disks import Arm, rising_root
from cam_round.geometry.tolerances import SAME_POINT, SHALLOW_ARRIVAL, UNORDERED
from cam_round.rounding.boundary import Edge


@dataclass(eq=False, slots=True)
class ArcCrossing:
    """Records a place where the boundary passes through the cut arc."""

    along: float  # on the arc
    leaves: bool  # from the arc's disk outward; going along the arc, the region resumes here
    edge: Edge
    at: float  # on the edge
    point: complex


def find_crossings(arc: Segment, edges: list[Edge]) -> list[ArcCrossing]:
    """Return the places where edges cross a cut arc, in order along the arc.

    An edge that only touches the arc's circle counts as outside it.
    """
    if not edges:
        return []
    reach, ends = arc.radius - SAME_POINT, (arc.start, arc.end)
    from_start, from_end = arc.centre, arc.reversed().centre
    crossings = []
    for edge in edges:
        segment = edge.segment
        if segment.start == arc.end and segment.end == arc.start:
            continue  # two circles meet in no third point, however thin the lens between them
        # The edge that leaves the arc's end must find that end exactly on the circle.
        centre = from_end if segment.start == arc.end else from_start
        for at, leaves in _circle_crossings(segment, centre, reach, ends):
            point = segment.point_at(at)
            rough = arc.locate(point)
            if not -SHALLOW_ARRIVAL < rough < arc.length + SHALLOW_ARRIVAL:
                continue
            at = _onto_circle(segment, at, point - centre)
            point = segment.point_at(at)
            along = arc.locate(point)
            is_neighbour = segment.start in ends or segment.end in ends
            if 0 < rough < arc.length or (0 < along < arc.length and not is_neighbour):
                crossings.append(
                    ArcCrossing(min(max(along, 0.0), arc.length), leaves, edge, at, point)
                )
    crossings.sort(key=lambda crossing: crossing.along)
    return crossings


def alternating(
    crossings: list[ArcCrossing], arc: Segment, opens: bool | None, closes: bool | None
) -> list[ArcCrossing]:
    """Return the crossings, corrected so that they leave and enter the arc's disk by turns.

    `opens` and `closes` say whether the arc starts and ends inside the region. They are None at a
    cusp, where that cannot be told.
    """
    crossings = list(crossings)
    while (
        crossings
        and crossings[0].leaves is opens
        and _at_end(crossings[0], arc.start, crossings[1:2])
    ):
        crossings.pop(0)
    while (
        crossings
        and crossings[-1].leaves is not closes
        and closes is not None
        and _at_end(crossings[-1], arc.end, crossings[-2:-1])
    ):
        crossings.pop()
    if not crossings:
        return crossings
    expected = crossings[0].leaves if opens is None else not opens
    for index, crossing in enumerate(crossings):
        if crossing.leaves is not expected:
            rivals = (
                i for i in range(index + 1, len(crossings)) if crossings[i].leaves is expected
            )
            other = next(rivals, None)
            if other is None or crossings[other].along - crossing.along > UNORDERED:
                raise GeometryError("a cut meets boundary that crosses itself", crossing.point)
            crossings[index], crossings[other] = crossings[other], crossing
        expected = not expected
    if closes is not None and crossings[-1].leaves is not closes:
        raise GeometryError("a cut ends outside the region", arc.end)
    return crossings


def _at_end(crossing: ArcCrossing, end: complex, neighbours: list[ArcCrossing]) -> bool:
    """Return whether a crossing is only the boundary reaching an end of the arc."""
    segment = crossing.edge.segment
    if end in (segment.start, segment.end):
        return abs(crossing.point - end) < SHALLOW_ARRIVAL
    paired = any(
        other.leaves != crossing.leaves and abs(other.along - crossing.along) < SAME_POINT
        for other in neighbours
    )
    return abs(crossing.point - end) < UNORDERED and not paired


def _circle_crossings(
    segment: Segment, centre: complex, radius: float, on_circle: tuple[complex, complex]
) -> list[tuple[float, bool]]:
    """Return how far along a segment it crosses a circle, and whether it leaves the disk there.

    The segment's ends decide how many crossings there are, so neighbouring edges always agree.
    """
    offset, length = segment.start - centre, segment.length
    from_start, from_end = abs(offset), abs(segment.end - centre)
    starts_inside = from_start < radius and segment.start not in on_circle
    ends_inside = from_end < radius and segment.end not in on_circle
    if starts_inside == ends_inside and abs(from_start + from_end - 2 * radius) > length:
        return []
    arm, value = Arm.ahead(segment), (from_start - radius) * (from_start + radius) / 2
    out = rising_root(arm, 0.0, value, offset, -1.0)
    back = rising_root(arm, 0.0, -value, -offset, 1.0)
    if starts_inside != ends_inside:
        at = out if starts_inside else back
        if at is None:
            at = 0.0 if abs(from_start - radius) < abs(from_end - radius) else length
        return [(min(max(at, 0.0), length), starts_inside)]
    if out is None or back is None or (out < back) != starts_inside:
        return []
    if not 0 < (out + back) / 2 < length:
        return []
    return [(min(max(out, 0.0), length), True), (min(max(back, 0.0), length), False)]


def _onto_circle(segment: Segment, at: float, from_centre: complex) -> float:
    """Undo the margin by which the circle was shrunk, unless the crossing is very shallow."""
    slope = dot(segment.tangent_at(at), from_centre) / abs(from_centre)
    if abs(slope) < 1e-4:
        return at
    return min(max(at + SAME_POINT / slope, 0.0), segment.length)
