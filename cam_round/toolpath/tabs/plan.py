"""The tabs of a whole job."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from cam_round.errors import Notice, place
from cam_round.geometry.region import Region
from cam_round.job.operations import Operation, Tabs
from cam_round.job.setup import Hollow
from cam_round.reach.areas import areas_of
from cam_round.reach.centre_region import reach
from cam_round.stock.tab import Tab
from cam_round.toolpath.model import MillingToolpath, Toolpath, milled
from cam_round.toolpath.operations.slugs import slug_treatment
from cam_round.toolpath.tabs.candidates import Kerf
from cam_round.toolpath.tabs.deeper_cuts import DeeperCuts
from cam_round.toolpath.tabs.placement import WASTE_TABS, place_tabs


class _Cutout(NamedTuple):
    """The passes in one area, as they would be with no stock left on the walls."""

    centre_region: Region
    asked: list[Tabs]  # for each loop
    kerf: Kerf
    has_parts: bool
    first: Operation  # of those that cut it


def plan_tabs(
    toolpaths: Sequence[Toolpath], hollows: Sequence[Hollow] = ()
) -> tuple[list[Tab], list[Notice]]:
    """Return the tabs that every pass rides over, and the warnings about them.

    They follow from the drawing and the tools, and not from the stock left on the walls, so a
    roughing run and a finishing run keep the same ones. None stands over one of the `hollows`.
    """
    tabs: list[Tab] = []
    warnings: list[Notice] = []
    deeper_than = cache(partial(DeeperCuts, toolpaths, hollows=hollows))
    for centre_region, asked, kerf, has_parts, first in _cutouts(milled(toolpaths)):
        if any(wanted.count for wanted in asked):
            deeper = deeper_than(max(wanted.top for wanted in asked), first)
            placed, notices = place_tabs(centre_region, asked, kerf, deeper)
            tabs += placed
            warnings += notices if has_parts else _lone_tab_warnings(placed)
    return tabs, warnings


def _lone_tab_warnings(placed: Sequence[Tab]) -> list[Notice]:
    """Warn if deeper cuts have left a slug only one of its tabs."""
    if len(placed) != 1:
        return []
    message = (
        f"the slug at {place(placed[0].end)} has room for only one tab beside the deeper cuts, "
        "and may swing on it. Use --slugs clear, or lower --tab-width or --tab-height."
    )
    return [Notice("tabs-do-not-fit", message, placed[0].start)]


def _cutouts(toolpaths: Sequence[MillingToolpath]) -> Iterator[_Cutout]:
    """Yield each area that may need tabs. Outlines that share a sheet are yielded as one."""
    finest = {toolpath.step.operation: toolpath for toolpath in toolpaths}
    any_tabs = any(toolpath.step.operation.tabs.count for toolpath in toolpaths)
    sheet: list[tuple[MillingToolpath, _Cutout]] = []
    for first, toolpath in finest.items():
        last = toolpath.step
        if not any_tabs and last.operation.slugs in ("leave", "clear"):
            continue
        for area, centre_region in zip(
            areas_of(last, toolpath.faces), toolpath.rounded, strict=True
        ):
            if not (any_tabs if area.outlines else slug_treatment(last, area) == "tab"):
                continue
            if last.wall.leave > 0:
                centre_region = reach(area.region, last.tool.radius, last.turn_radius).rounded
            asked = (
                last.operation.tabs
                if area.outlines
                else replace(last.operation.tabs, count=WASTE_TABS)
            )
            kerf = Kerf(last.tool.radius, first.steps[0].tool.radius)
            cutout = _Cutout(
                centre_region, [asked] * len(centre_region), kerf, bool(area.outlines), first
            )
            beside = all(_are_neighbours(toolpath, other) for other, _ in sheet)
            if area.outlines and not area.nesting and beside:
                sheet.append((toolpath, cutout))
            else:
                yield cutout
    if sheet:
        regions, counts, kerfs, _, firsts = zip(*(cutout for _, cutout in sheet), strict=True)
        kerf = Kerf(min(kerf.finest for kerf in kerfs), max(kerf.widest for kerf in kerfs))
        yield _Cutout(
            sum(regions, ()), [tabs for asked in counts for tabs in asked], kerf, True, firsts[0]
        )


def _are_neighbours(one: MillingToolpath, other: MillingToolpath) -> bool:
    known = set(map(id, one.neighbours))
    return all(id(face.wall) in known for face in other.faces)
