"""Telling the user what gets no path, and what would help."""

from __future__ import annotations

import bisect
from collections.abc import Iterator, Sequence

from cam_round.errors import CamroundError, Notice, place
from cam_round.geometry.loop import Path, signed_area
from cam_round.geometry.nesting import inner_point, innermost_around
from cam_round.settings import Settings
from cam_round.toolpath.areas import Area
from cam_round.toolpath.model import Tool
from cam_round.toolpath.narrow import narrow_places
from cam_round.toolpath.near_fit import with_near_fits
from cam_round.toolpath.reach import Reach, reach
from cam_round.toolpath.turn_radius import choose_turn_radius


def area_warnings(area: Area, reached: Reach, tool: Tool, settings: Settings) -> Iterator[Notice]:
    """For the last tool, after which nothing else will cut."""
    noun = "hole" if settings.cut == "part" else "pocket"
    skipped = reached.tight if settings.tight_spots == "skip" else ()
    if not reached.rounded and (skipped or not reached.tight):
        at = inner_point(area.region[0])
        why = (
            "the tool fits but has no room to turn. Use --tight-spots slow, a smaller "
            "--turn-radius or a smaller tool"
            if skipped
            else f"a tool of radius {tool.radius:g} mm does not fit. Use a smaller tool or "
            "--rest-tool-radius"
        )
        yield Notice("pocket-not-cut", f"the {noun} at {place(at)} gets no path: {why}.", at)
    else:
        for at in map(spot_position, skipped):
            message = (
                f"the tool fits at {place(at)} but has no room to turn, so that place is not cut. "
                "Use --tight-spots slow, a smaller --turn-radius or a smaller tool."
            )
            yield Notice("tight-spot-skipped", message, at)
        for at in narrow_places(area, reached.room, settings.tolerance):
            message = (
                f"the notch or arm at {place(at)} is too narrow for a tool of radius "
                f"{tool.radius:g} mm, so it is not cut. Use a smaller tool or --rest-tool-radius."
            )
            yield Notice("feature-not-cut", message, at)
    yield from _unseparated_parts(area, reached)


def spot_position(path: Path) -> complex:
    if len(path) > 1 and path[0].start == path[-1].end:
        return inner_point(path)
    return path[len(path) // 2].midpoint


def _unseparated_parts(area: Area, reached: Reach) -> Iterator[Notice]:
    laps = [loop for loop in reached.rounded if signed_area(loop) < 0] if area.outlines else []
    owners = innermost_around(area.outlines, laps)
    seen: set[int] = set()
    for outline, owner in zip(area.outlines, owners, strict=True):
        if owner is None or owner in seen:
            at = inner_point(outline)
            message = (
                f"the part at {place(at)} is not cut free: the tool cannot pass between it and "
                "its neighbour. Move them apart or use a smaller tool."
            )
            yield Notice("part-not-separated", message, at)
        else:
            seen.add(owner)


def nothing_fits(
    areas: Sequence[Area], tool: Tool, tight: bool, settings: Settings
) -> CamroundError:
    """The refusal of a drawing in which no pocket gets a path."""
    unit, step = (25.4, 1e-4) if settings.units == "in" else (1.0, 1e-3)
    steps = _largest_fit(areas, tool, unit * step, settings)
    at = inner_point(max((area.region[0] for area in areas), key=signed_area))
    tight = tight or any(_nearly_fits(area, tool, settings) for area in areas)
    remedy = (
        f"The largest tool radius that fits is {steps * step:.6g} {settings.units}"
        if steps
        else "No tool has room for that turn; use a smaller --turn-radius"
    )
    return CamroundError(
        "nothing-to-cut",
        f"no pocket has room for a tool of radius {tool.radius / unit:.6g} {settings.units} "
        f"with a turn radius of {round(tool.turn_radius / unit, 4):g} {settings.units}; "
        f"the largest is at {place(at)}. {remedy}."
        + (" This tool fits without turning, so --tight-spots slow would cut it." if tight else ""),
        at,
    )


def _nearly_fits(area: Area, tool: Tool, settings: Settings) -> bool:
    clearance = tool.radius + settings.leave
    reached = reach(area.region, clearance, tool.turn_radius)
    return bool(with_near_fits(area, reached, clearance, settings.tolerance).tight)


def _largest_fit(areas: Sequence[Area], tool: Tool, step: float, settings: Settings) -> int:
    """In steps. A turn radius that was only a default shrinks with the tool."""
    scales = choose_turn_radius(settings).source == "default"
    slow = settings.tight_spots == "slow"  # then a tool needs no room to turn
    best, limit = 0, int(tool.radius / step) + 1
    for area in sorted(areas, key=lambda area: -signed_area(area.region[0])):

        def too_large(steps: int, area: Area = area) -> bool:
            radius = steps * step
            turn = tool.turn_radius * (radius / tool.radius if scales else 1)
            reached = reach(area.region, radius + settings.leave, 0.0 if slow else turn)
            return not (reached.rounded or (slow and reached.tight))

        if not too_large(best + 1):
            best = bisect.bisect_left(range(limit), True, best + 1, key=too_large) - 1
    return best
