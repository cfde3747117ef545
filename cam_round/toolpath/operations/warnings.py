"""Telling the user what gets no path, and what would help."""

from __future__ import annotations

import bisect
from collections.abc import Iterator, Sequence

from cam_round.errors import CamroundError, Notice, place
from cam_round.geometry.path import Path, is_closed, signed_area
from cam_round.geometry.region import inner_point, innermost_around
from cam_round.job.operations import MillingStep
from cam_round.toolpath.areas import Area, areas_of
from cam_round.toolpath.model import MillingToolpath
from cam_round.toolpath.walls.centre_region import Reach, reach
from cam_round.toolpath.walls.narrow_places import narrow_places
from cam_round.toolpath.walls.near_fits import with_near_fits
from cam_round.units import MM_PER_UNIT


def area_warnings(
    area: Area, reached: Reach, step: MillingStep, tolerance: float
) -> Iterator[Notice]:
    """Warn of what the last step leaves uncut in an area, since no later step will cut it."""
    noun, size = _noun(step), f"diameter {2 * step.tool.radius:g} mm"
    skipped = () if step.wall.cuts_tight_spots else reached.tight
    if not reached.rounded and (skipped or not reached.tight):
        at = inner_point(area.region[0])
        why = (
            "the tool fits but has no room to turn. Use --tight-spots slow, a smaller "
            "--turn-radius or a smaller tool"
            if skipped
            else f"a tool of {size} does not fit. Use a smaller tool or --rest-tool-diameter"
        )
        yield Notice("pocket-not-cut", f"the {noun} at {place(at)} gets no path: {why}.", at)
    else:
        for at in map(spot_position, skipped):
            message = (
                f"the tool fits at {place(at)} but has no room to turn, so that place is not cut. "
                "Use --tight-spots slow, a smaller --turn-radius or a smaller tool."
            )
            yield Notice("tight-spot-skipped", message, at)
        for at in narrow_places(area, reached.eased, tolerance):
            message = (
                f"the notch or arm at {place(at)} is too narrow for a tool of {size}, so it is "
                "not cut. Use a smaller tool or --rest-tool-diameter."
            )
            yield Notice("feature-not-cut", message, at)
    yield from _unseparated_parts(area, reached)


def _noun(step: MillingStep) -> str:
    return "hole" if step.operation.cuts_out else "pocket"


def spot_position(path: Path) -> complex:
    """Return a point that stands for a tight pass in messages."""
    return inner_point(path) if is_closed(path) else path[len(path) // 2].midpoint


def _unseparated_parts(area: Area, reached: Reach) -> Iterator[Notice]:
    laps = [loop for loop in reached.rounded if signed_area(loop) < 0] if area.outlines else []
    owners = innermost_around(area.outlines, laps)
    seen: set[int | None] = {None}
    for outline, owner in zip(area.outlines, owners, strict=True):
        if owner in seen:
            at = inner_point(outline)
            message = (
                f"the part at {place(at)} is not cut free: the tool cannot pass between it and "
                "its neighbour. Move them apart or use a smaller tool."
            )
            yield Notice("part-not-separated", message, at)
        seen.add(owner)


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
