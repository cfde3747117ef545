"""What is said of an operation, or a whole job, that finds nothing to cut."""

from __future__ import annotations

import bisect
from collections.abc import Iterator, Mapping, Sequence

from cam_round.drawing.entity_log import name_layers
from cam_round.drawing.model import Features
from cam_round.errors import CamroundError, Notice, place
from cam_round.geometry.path import signed_area
from cam_round.geometry.region import inner_point
from cam_round.job.operations import (
    Carve,
    Chamfer,
    Drill,
    MillingStep,
    Operation,
    Step,
    is_companion,
)
from cam_round.reach.areas import Area, areas_of
from cam_round.reach.centre_region import reach
from cam_round.reach.near_fits import with_near_fits
from cam_round.toolpath.model import MillingToolpath
from cam_round.units import MM_PER_UNIT


def idle_operations(
    features: Mapping[Operation, Features], used: Sequence[Step]
) -> Iterator[Notice]:
    """Warn of each operation that has something on its layers, and can cut none of it."""
    busy = {step.operation for step in used}
    for operation, found in features.items():
        if operation in busy or not found.layers:
            continue
        if isinstance(operation, Carve | Chamfer) or is_companion(operation):
            continue  # These have warnings of their own, which give the places.
        if isinstance(operation, Drill):
            cause = (
                "no circle has the drill's diameter, and as a spot or pilot drill it would not "
                "stay inside a hole that a later operation makes. Check its tool, depth and order"
            )
        elif found.faces:
            cause = "its tool fits nowhere. Use a smaller tool"
        else:
            cause = "all that it could cut there is drilled. Leave it out, or change its layers"
        message = f"{operation.label} cuts nothing on {name_layers(found.layers)}: {cause}."
        yield Notice("operation-not-cut", message)


def _noun(step: MillingStep) -> str:
    return "hole" if step.operation.cuts_out else "pocket"


def nothing_fits(toolpath: MillingToolpath, tolerance: float, units: str) -> CamroundError:
    """Return the error for a drawing in which no pocket gets a path."""
    step, tool = toolpath.step, toolpath.step.tool
    areas = areas_of(step, toolpath.faces)
    unit, increment = MM_PER_UNIT[units], 1e-4 if units == "in" else 1e-3
    increments = _largest_fit(areas, step, unit * increment)
    at = inner_point(max((area.region[0] for area in areas), key=signed_area))
    tight = any(_nearly_fits(area, step, tolerance) for area in areas)
    remedy = (
        f"Use a diameter of {2 * increments * increment:.7g} {units} or less: the largest "
        f"tool radius that fits is {increments * increment:.6g} {units}"
        if increments
        else "No tool has room for that turn; use a smaller --turn-radius"
    )
    return CamroundError(
        "nothing-to-cut",
        f"no {_noun(step)} has room for a tool of diameter {2 * tool.radius / unit:.6g} "
        f"{units} with a turn radius of {round(step.turn_radius / unit, 4):g} {units}; "
        f"the largest is at {place(at)}. {remedy}."
        + (" This tool fits without turning, so --tight-spots slow would cut it." if tight else ""),
        at,
    )


def _nearly_fits(area: Area, step: MillingStep, tolerance: float) -> bool:
    reached = reach(area.region, step.clearance, step.turn_radius)
    return bool(with_near_fits(area, reached, step.clearance, tolerance).tight)


def _largest_fit(areas: Sequence[Area], step: MillingStep, increment: float) -> int:
    """Return the largest tool radius that fits, as a count of increments.

    A turn radius that was only a default shrinks with the tool.
    """
    scales, tool = step.wall.turn.source == "default", step.tool
    slow = step.wall.cuts_tight_spots  # then a tool needs no room to turn
    best, limit = 0, int(tool.radius / increment) + 1
    for area in sorted(areas, key=lambda area: -signed_area(area.region[0])):

        def too_large(increments: int, area: Area = area) -> bool:
            radius = increments * increment
            turn = step.turn_radius * (radius / tool.radius if scales else 1)
            reached = reach(area.region, radius + step.wall.leave, 0.0 if slow else turn)
            return not (reached.rounded or (slow and reached.tight))

        if not too_large(best + 1):
            best = bisect.bisect_left(range(limit), True, best + 1, key=too_large) - 1
    return best
