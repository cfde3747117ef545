"""What becomes of the waste inside a through hole."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Literal

from cam_round.geometry.region import as_valid_polygons
from cam_round.job.operations import Milling, MillingStep
from cam_round.reach.areas import Area
from cam_round.reach.centre_region import reach
from cam_round.toolpath.tabs.candidates import Kerf
from cam_round.toolpath.tabs.deeper_cuts import DeeperCuts
from cam_round.toolpath.tabs.placement import WASTE_TABS, place_tabs

_LARGEST_CLEARED = 16  # square tool diameters: about where clearing takes three times the wall pass
_TOO_SMALL_TO_HANDLE = 225  # mm²: tabs in a window this small are hard to cut off by hand
_LEAST_LAP = 4.5  # times the stretch that rises for a tab, so that two leave most of the wall cut
_SPARE = 1.15  # a slug must be this much wider than the least that a tab holds on to


def slug_treatment(step: MillingStep, area: Area) -> Literal["leave", "tab", "clear"]:
    """Return what becomes of an area's slug. One that is too small for tabs is cleared.

    The answer follows from the drawing and the operation, so it is the same for every step.
    """
    if area.outlines:
        return "leave"
    if step.clears:
        return "clear"
    if not step.through or step.operation.slugs == "leave":
        return "leave"
    radius = step.operation.steps[0].tool.radius
    hole = as_valid_polygons(area.region, radius / 100)
    holds = not hole.buffer(-_SPARE * Kerf(radius, radius).sound_waste).is_empty
    tab = step.operation.tabs.width + 2 * step.operation.tabs.height + 2 * radius
    holds &= hole.length - math.tau * radius > _LEAST_LAP * tab
    small = hole.buffer(-2 * radius).area < max(
        _LARGEST_CLEARED * (2 * radius) ** 2, _TOO_SMALL_TO_HANDLE
    )
    wanted = step.operation.slugs == "tab" or (step.operation.slugs == "auto" and not small)
    if not (holds and wanted):
        return "clear"
    is_roomy = not hole.buffer(-Kerf(radius, radius).sound_waste - tab).is_empty
    return "tab" if is_roomy or _takes_two_tabs(step.operation, area) else "clear"


def _takes_two_tabs(operation: Milling, area: Area) -> bool:
    """Return whether the tabs that keep a slug from swinging can all be placed."""
    first, last = operation.steps[0], operation.steps[-1]
    if not (loops := reach(area.region, last.tool.radius, last.turn_radius).rounded):
        return False
    asked = [replace(operation.tabs, count=WASTE_TABS)] * len(loops)
    kerf, nothing_deeper = Kerf(last.tool.radius, first.tool.radius), DeeperCuts((), 0.0, operation)
    return len(place_tabs(loops, asked, kerf, nothing_deeper)[0]) >= WASTE_TABS
