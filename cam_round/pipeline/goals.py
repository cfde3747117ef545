"""What each toolpath promises to remove, in the terms of the self-check."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from cam_round.geometry.path import Path
from cam_round.geometry.tolerances import SAME_CORNER
from cam_round.toolpath.model import SLOW_ROLES, DrillingToolpath, MillingToolpath, Toolpath
from cam_round.verify.completeness import Goal


def goals_of(toolpaths: Sequence[Toolpath]) -> Iterator[Goal]:
    """Walls and floors come from the rounded regions, so a pass that was never planned shows."""
    skin_of = {
        each.step.operation: site.bottom
        for each in toolpaths
        for site in each.sites
        if site.bottom is not None
    }
    for toolpath in toolpaths:
        step, tabs = toolpath.step, toolpath.tabs
        tool, floor = step.tool, -step.depth
        if not isinstance(toolpath, MillingToolpath):
            name = "a hole" if isinstance(toolpath, DrillingToolpath) else "a line"
            yield Goal(name, tool, floor, [x.path for x in toolpath.passes], (), tabs, tool.radius)
            continue
        # Where a larger tool did the work, it rose sooner for a tab.
        reach = 2 * max(each.step.tool.radius for each in toolpaths) - tool.radius
        walls = _walls(toolpath)
        walls += [each.path for each in toolpath.passes if each.role in SLOW_ROLES]
        # A tool that has nothing to cut beside the skin must leave it all the same.
        skin = skin_of.get(step.operation)
        if skin is None or toolpath.step.is_last:
            yield Goal("a wall", tool, floor, walls, toolpath.floors, tabs, reach)
            continue
        # A flank is straight down to the floor, so on a curve it strays from 45 degrees.
        yield Goal("a wall", tool, skin, walls, (), tabs, reach + skin - floor)
        if toolpath.floors:
            yield Goal("a wall", tool, floor, (), toolpath.floors, tabs, reach)


def _walls(toolpath: MillingToolpath) -> list[Path]:
    step = toolpath.step
    if not step.wall.miter_limit:
        return list(toolpath.centre_region)
    # A mitered pass does not roll round a corner.
    return [
        (segment,)
        for loop in toolpath.centre_region
        for segment in loop
        if abs(1 + segment.curvature * step.clearance) > SAME_CORNER
    ]
