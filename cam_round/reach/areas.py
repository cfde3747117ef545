"""The areas of a drawing in which a tool works: its pockets, or the waste round its parts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from cam_round.geometry.groups import nesting_depth
from cam_round.geometry.path import Loop
from cam_round.geometry.region import Face, Region, complement, innermost_around
from cam_round.job.operations import MillingStep
from cam_round.offset.inward import inward_offset, outward_offset


@dataclass(frozen=True)
class Area:
    """One connected stretch of material that may be cut. Its loops keep it on their left."""

    region: Region
    outlines: tuple[Loop, ...] = ()  # the parts that cutting this area sets free
    nesting: int = 0  # how many holes it lies in, itself included


def areas_of(step: MillingStep, faces: Sequence[Face]) -> list[Area]:
    """Return the waste round and inside the parts of a profile, or else the pockets."""
    is_profile = step.operation.cuts_out
    return waste_areas(faces) if is_profile else [Area(face.loops) for face in faces]


def waste_areas(parts: Sequence[Face]) -> list[Area]:
    """Return each hole without the parts nested in it, and last the waste outside all parts."""
    holes = [hole for part in parts for hole in part.islands]
    part_of = [index for index, part in enumerate(parts) for _ in part.islands]
    hole_round = innermost_around([part.wall for part in parts], holes)
    held: dict[int | None, list[Loop]] = {}
    for part, hole in zip(parts, hole_round, strict=True):
        held.setdefault(hole, []).append(part.wall)
    parents = [hole_round[part] for part in part_of]
    areas = []
    for index, hole_loop in enumerate(holes):
        inside = tuple(held.get(index, ()))
        areas.append(
            Area(complement((hole_loop, *inside)), inside, 1 + nesting_depth(parents, index))
        )
    outermost = tuple(held.get(None, ()))
    return [*areas, Area(complement(outermost), outermost)]


def finished_walls(faces: Sequence[Face], step: MillingStep) -> Region:
    """Return the surface that a step aims at, with the waste on its left."""
    walls, around_parts = (
        tuple(loop for face in faces for loop in face.loops),
        step.operation.cuts_out,
    )
    walls = complement(walls) if around_parts else walls
    if step.wall.leave < 0:
        return outward_offset(walls, -step.wall.leave, around_parts)
    return inward_offset(walls, step.wall.leave, around_parts) if step.wall.leave else walls
