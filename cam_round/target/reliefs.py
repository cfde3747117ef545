"""Dogbones and T-bones: overcuts that take a tight inside corner, so that a square tenon seats."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

import shapely

from cam_round.geometry.distance import Nearby
from cam_round.geometry.path import circle
from cam_round.geometry.region import Face, Region, complement
from cam_round.geometry.tolerances import NEAR_FIT_SHARE
from cam_round.job.operations import MillingStep, Operation
from cam_round.reach.areas import finished_walls
from cam_round.target.corners import TightCorner, tight_corners
from cam_round.target.model import DrilledTarget, Target
from cam_round.target.places import Opening
from cam_round.target.relief_room import Relief, ReliefRoom, clashes

_SQUARE = math.radians(91)  # in a sharper corner, a T-bone would cut into both walls
_THINNEST_WEB = 1.0  # mm that a relief leaves standing, or the tool's radius if that is less
_MOUTH = 4  # tolerances behind a wall, at which there is stock unless the wall is a mouth
OVERLAP = 0.05  # tool radii by which a relief runs along the wall pass


@dataclass(frozen=True, eq=False)
class CornerReliefs:
    """The tight corners of one operation, and the reliefs that they may have."""

    corners: list[TightCorner]
    forms: list[list[Relief]]  # For each corner, with the best first and with no regard to room.
    room: ReliefRoom
    chosen: list[Relief] = field(default_factory=list)  # At most one for each corner, with room.


_KNOWN: WeakKeyDictionary[Target, Mapping[Operation, CornerReliefs]] = WeakKeyDictionary()


def reliefs_of(target: Target) -> Mapping[Operation, CornerReliefs]:
    """Return the reliefs of each operation that asks for them."""
    if target not in _KNOWN:
        found: dict[Operation, CornerReliefs] = {}
        for own in target.milled:
            operation = own.operation
            if operation.relief == "none" or not own.walls:
                continue
            parts = target.places.neighbours_of(operation) if operation.cuts_out else []
            found[operation] = _corner_reliefs(
                operation.steps[-1],
                own.walls,
                target.tolerance,
                complement(tuple(loop for part in parts for loop in part.loops)),
                tuple(_other_walls(target, operation)),
                target.openings.get(operation),
            )
        _choose(list(found.values()))
        _KNOWN[target] = found
    return _KNOWN[target]


def reliefs_alone(step: MillingStep, faces: Sequence[Face], tolerance: float) -> list[Relief]:
    """Return the reliefs that a step would cut if the job had no other operation."""
    if not (walls := finished_walls(faces, step)):
        return []
    found = _corner_reliefs(step, walls, tolerance)
    _choose([found])
    return found.chosen


def approach(corner: TightCorner, step: MillingStep) -> float:
    """Return how near to a relief's start a wall pass comes, if the tool gets to that corner."""
    return step.turn_radius / math.cos(corner.turn / 2) + OVERLAP * step.tool.radius


def _other_walls(target: Target, operation: Operation) -> Iterator[Region]:
    for other in target.milled:
        if other.operation is not operation:
            loops = tuple(loop for face in other.fitted for loop in face.loops)
            yield complement(loops) if other.operation.cuts_out else loops
    for drilled in target.of.values():
        if isinstance(drilled, DrilledTarget):
            yield tuple(circle(hole.centre, hole.diameter / 2) for hole in drilled.holes)


def _corner_reliefs(
    step: MillingStep,
    walls: Region,
    tolerance: float,
    neighbours: Region = (),
    others: Sequence[Region] = (),
    opening: Opening | None = None,
) -> CornerReliefs:
    radius = step.tool.radius
    # The walls of an opening are drawn ones, on which no stock is left.
    standing, least = (opening.walls, step.clearance) if opening else (walls, radius)
    obstacles, least = Nearby(standing), least - NEAR_FIT_SHARE * tolerance
    corners = [
        corner
        for loop in walls
        for corner in tight_corners(
            loop, radius, tolerance, lambda centre: not obstacles.within(centre, least)
        )
    ]
    open_space, behind = None, max(step.wall.leave, 0.0) + _MOUTH * tolerance
    if opening:
        shapely.prepare(opening.space)
        corners = list(_beside_openings(corners, opening, behind))
        open_space = opening.space.buffer(-behind, join_style="mitre")
        shapely.prepare(open_space)
    other_loops = tuple(loop for region in others for loop in region)
    room = ReliefRoom(walls, neighbours, other_loops, open_space, radius, tolerance)
    return CornerReliefs(corners, [_forms(corner, step, tolerance) for corner in corners], room)


def _beside_openings(
    corners: Sequence[TightCorner], opening: Opening, behind: float
) -> Iterator[TightCorner]:
    """Yield the corners that an opening leaves standing."""
    for corner in corners:
        middle = corner.position - behind * corner.inward
        if not _is_open(corner, opening, behind):
            yield corner
        elif corner.fill and not shapely.intersects_xy(opening.space, middle.real, middle.imag):
            # The mouth begins within the fillet. No relief fits, so what stands gets a warning.
            yield corner._replace(centre=None)


def _is_open(corner: TightCorner, opening: Opening, behind: float) -> bool:
    """Return whether either wall of a corner is missing, as it is in waste or at a mouth."""
    ends = (
        corner.before.end - behind * (1 + 1j) * corner.before.end_tangent,
        corner.after.start + behind * (1 - 1j) * corner.after.tangent,
    )
    return any(shapely.intersects_xy(opening.space, end.real, end.imag) for end in ends)


def _forms(corner: TightCorner, step: MillingStep, tolerance: float) -> list[Relief]:
    """Return a T-bone into the longer wall, one into the other, and a dogbone, as they apply."""
    if (centre := corner.centre) is None:
        return []
    radius, apex, before, after = step.tool.radius, corner.apex, corner.before, corner.after
    aims = []
    if step.operation.relief == "tbone" and corner.turn < _SQUARE:
        walls = [
            (before.length + abs(apex - before.end), -before.end_tangent),
            (after.length + abs(apex - after.start), after.tangent),
        ]
        if round(walls[0][0] - walls[1][0], 6) < 0:
            walls.reverse()
        # A T-bone would take the whole of a wall that is shorter than the tool is wide.
        aims = [walls[0][1], *([walls[1][1]] if walls[1][0] > 2 * radius - tolerance else [])]
    aims.append((centre - apex) / abs(centre - apex))
    tips = (_far_enough(corner, centre, apex + radius * aim, radius) for aim in aims)
    return [Relief(corner, centre, tip, radius) for tip in tips if tip != centre]


def _far_enough(corner: TightCorner, centre: complex, aim: complex, radius: float) -> complex:
    """Return the point on the way to `aim` at which the tool has taken a fillet or a bevel."""
    if not corner.fill:
        return aim
    way = (aim - centre) / abs(aim - centre)
    seen = [(point - centre) / way for point in corner.points]
    needed = max(at.real - math.sqrt(max(radius**2 - at.imag**2, 0.0)) for at in seen)
    return centre + way * min(max(needed, 0.0), abs(aim - centre))


def _choose(operations: Sequence[CornerReliefs]) -> None:
    """Give each corner its best relief that has room. Of two that clash, both give way."""
    owners = [own for own in operations for _ in own.forms]
    options = [
        [form for form in forms if own.room.admits(form, min(_THINNEST_WEB, form.radius))]
        for own in operations
        for forms in own.forms
    ]
    while True:
        live = [index for index, forms in enumerate(options) if forms]
        reliefs = [options[index][0] for index in live]
        web = min([_THINNEST_WEB, *(relief.radius for relief in reliefs)])
        yielding: set[int] = set()
        for one, other in clashes(reliefs, [owners[index].room for index in live], web):
            pair = (live[one], live[other])
            # Where neither has another form, one corner can still have its relief.
            yielding.update([index for index in pair if len(options[index]) > 1] or pair[1:])
        if not yielding:
            break
        for index in yielding:
            del options[index][0]
    for index, relief in zip(live, reliefs, strict=True):
        owners[index].chosen.append(relief)
