"""The tabs of a whole job."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from cam_round.errors import Notice
from cam_round.job.operations import Milling
from cam_round.stock.tab import Tab
from cam_round.toolpath.areas import areas_of
from cam_round.toolpath.model import Toolpath
from cam_round.toolpath.operations.slugs import slug_treatment
from cam_round.toolpath.tabs.candidates import Kerf
from cam_round.toolpath.tabs.placement import WASTE_TABS, place_tabs
from cam_round.toolpath.walls.centre_region import reach


def plan_tabs(toolpaths: Sequence[Toolpath]) -> tuple[list[Tab], list[Notice]]:
    """The tabs that every pass rides over, and the warnings about them.

    They follow from the drawing and the tools, and not from the stock left on the walls, so a
    roughing run and a finishing run keep the same ones.
    """
    tabs: list[Tab] = []
    warnings: list[Notice] = []
    finest: dict[Milling, Toolpath] = {each.operation.chain[0]: each for each in toolpaths}
    for first, toolpath in finest.items():
        last = toolpath.operation
        if not last.tabs.count and last.slugs in ("leave", "clear"):
            continue
        for area, room in zip(areas_of(last, toolpath.faces), toolpath.rounded, strict=True):
            if not (last.tabs.count if area.outlines else slug_treatment(last, area) == "tab"):
                continue
            if last.wall.leave:
                room = reach(area.region, last.tool.radius, last.turn_radius).rounded
            if room:
                kerf = Kerf(last.tool.radius, first.tool.radius)
                asked = last.tabs if area.outlines else replace(last.tabs, count=WASTE_TABS)
                placed, notices = place_tabs(room, [asked] * len(room), kerf)
                tabs += placed
                warnings += notices if area.outlines else []
    return tabs, warnings
