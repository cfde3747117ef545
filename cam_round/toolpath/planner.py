"""From operations and their faces to toolpaths, in cutting order."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from cam_round.errors import Notice
from cam_round.geometry.region import Face
from cam_round.job.operations import Milling, Profile, Selection
from cam_round.toolpath.model import Toolpath
from cam_round.toolpath.motion.plan import with_moves
from cam_round.toolpath.operations.milling import plan_milling
from cam_round.toolpath.operations.warnings import nothing_fits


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
    toolpaths = list(planned.values())
    if not any(each.sites for each in toolpaths):
        raise nothing_fits(toolpaths[-1], tolerance, units)
    warnings = [warning for each in toolpaths for warning in each.warnings]
    warnings += [_idle(each.operation) for each in toolpaths if not each.sites]
    return [replace(each, warnings=()) for each in toolpaths if each.sites], warnings


def plan_moves(toolpaths: Sequence[Toolpath], safe_z: float, tolerance: float) -> list[Toolpath]:
    """The same toolpaths with their moves."""
    return [with_moves(each, safe_z, _without_leave(each, tolerance)) for each in toolpaths]


def _without_leave(toolpath: Toolpath, tolerance: float) -> Toolpath | None:
    """What would cut the outlines without `leave`, if this run has to share its tabs with that."""
    profile = toolpath.operation
    if not (isinstance(profile, Profile) and profile.tabs and profile.wall.leave):
        return None
    finishing = replace(profile, wall=replace(profile.wall, leave=0.0), clear=False, rest_of=None)
    return plan_milling(finishing, toolpath.faces, None, tolerance)


def _idle(operation: Milling) -> Notice:
    radius = operation.tool.radius
    message = f"the tool of radius {radius:g} mm has nothing to cut and is left out."
    return Notice("tool-not-used", message)
