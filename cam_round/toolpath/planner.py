"""From operations and their faces to toolpaths, in cutting order."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from cam_round.errors import Notice
from cam_round.geometry.region import Face
from cam_round.job.operations import Milling, Profile, Selection
from cam_round.job.spec import Machine
from cam_round.stock.model import Stock
from cam_round.toolpath.model import Toolpath
from cam_round.toolpath.motion.plan import with_moves
from cam_round.toolpath.operations.milling import plan_milling
from cam_round.toolpath.operations.warnings import nothing_fits
from cam_round.toolpath.tabs.plan import plan_tabs


def plan_passes(
    operations: Sequence[Milling],
    faces: Mapping[Selection, tuple[Face, ...]],
    tolerance: float,
    units: str,
) -> tuple[list[Toolpath], list[Notice]]:
    """The passes of each operation that has any, and the warnings of all.

    Raises CamroundError, with advice in `units`, if nothing at all can be cut.
    """
    planned: dict[Milling | None, Toolpath] = {}
    for each in operations:
        larger = planned.get(each.rest_of)
        planned[each] = plan_milling(each, faces[each.selection], larger, tolerance)
    toolpaths = _without_needless_skins(list(planned.values()))
    if not any(each.sites for each in toolpaths):
        raise nothing_fits(toolpaths[-1], tolerance, units)
    warnings = [warning for each in toolpaths for warning in each.warnings]
    idle = [each.operation for each in toolpaths if not each.sites]
    # A part with no tight corner leaves its last tool idle, and that is no mistake.
    warnings += [_idle(each) for each in idle if not (isinstance(each, Profile) and each.last)]
    return [each for each in toolpaths if each.sites], warnings


def plan_moves(
    toolpaths: Sequence[Toolpath], machine: Machine
) -> tuple[list[Toolpath], list[Notice]]:
    """The toolpaths that have stock to cut, with their moves and tabs, and the warnings."""
    stock, (tabs, warnings) = Stock(), plan_tabs(toolpaths)
    cut = [with_moves(replace(each, tabs=tuple(tabs)), machine, stock) for each in toolpaths]
    warnings += [warning for each in cut for warning in each.warnings]
    return [each for each in cut if each.moves], warnings


def _without_needless_skins(toolpaths: list[Toolpath]) -> list[Toolpath]:
    """Where later tools would cut nothing but the skin left for them, the first goes through."""
    needed = {
        each.operation.chain[0]
        for each in toolpaths
        if each.operation.rest_of and not all(site.top for site in each.sites)
    }
    return [
        replace(each, sites=tuple(replace(s, bottom=None) for s in each.sites if not s.top))
        if each.operation.skin_top is not None and each.operation.chain[0] not in needed
        else each
        for each in toolpaths
    ]


def _idle(operation: Milling) -> Notice:
    radius = operation.tool.radius
    message = f"the tool of radius {radius:g} mm has nothing to cut and is left out."
    return Notice("tool-not-used", message)
