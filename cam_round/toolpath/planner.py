"""The planner turns operations and their features into toolpaths, in cutting order."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import assert_never

from cam_round.carving.chamfers import ChamferPath
from cam_round.drawing.model import Features
from cam_round.errors import CamroundError, Notice
from cam_round.job.operations import (
    Carve,
    Carving,
    Chamfer,
    Chamfering,
    Drill,
    Drilling,
    Engrave,
    Engraving,
    FaceTop,
    Facing,
    Finish,
    MillingStep,
    Operation,
    Pocket,
    Profile,
    Rest,
    Rough,
    Step,
)
from cam_round.job.setup import Hollow
from cam_round.job.spec import Machine
from cam_round.stock.model import Stock
from cam_round.target.relief_room import Relief
from cam_round.toolpath.model import MillingToolpath, Toolpath, milled
from cam_round.toolpath.motion.plan import with_moves
from cam_round.toolpath.neighbours import with_neighbours
from cam_round.toolpath.operations.drill import plan_drilling, with_cycles
from cam_round.toolpath.operations.engrave import plan_engraving
from cam_round.toolpath.operations.face import plan_facing, with_facing_moves
from cam_round.toolpath.operations.milling import plan_milling
from cam_round.toolpath.operations.warnings import idle_operations, nothing_fits
from cam_round.toolpath.schedule import cutting_order
from cam_round.toolpath.tabs.plan import plan_tabs


def plan_passes(
    features: Mapping[Operation, Features],
    tolerance: float,
    units: str,
    report: Callable[[float], None] = lambda _: None,
    reliefs: Mapping[Operation, Sequence[Relief]] | None = None,
    edges: Mapping[Chamfer, Sequence[ChamferPath]] | None = None,
) -> tuple[list[Toolpath], list[Notice]]:
    """Return a toolpath without moves for each step that has passes, and all the warnings.

    The toolpaths are in cutting order. If nothing at all can be cut, this raises CamroundError with
    advice in `units`. While floors are cleared under a limit on engagement, `report` is told the
    share of them that is done. `reliefs` are the target's, which keep clear of all operations, and
    so are the `edges` of chamfers.
    """
    planned: dict[Step, Toolpath] = {}
    for operation, found in features.items():
        if isinstance(operation, Carve):  # The V-bit's planner is loaded only by jobs that use it.
            from cam_round.toolpath.operations.carve import plan_carving

            floor = (x for x in milled(planned.values()) if x.step.operation is operation.floor)
            own = [plan_carving(operation.steps[0], found.faces, next(floor, None), tolerance)]
        elif isinstance(operation, Chamfer):
            from cam_round.toolpath.operations.carve import plan_chamfering

            own = [plan_chamfering(operation.steps[0], (edges or {})[operation])]
        else:
            chosen = (reliefs or {}).get(operation)
            own = list(_toolpaths_of(operation, found, tolerance, report, chosen))
        planned.update((toolpath.step, toolpath) for toolpath in own)
    walls = with_neighbours(_without_needless_skins(milled(planned.values())), tolerance)
    planned.update((toolpath.step, toolpath) for toolpath in walls)
    used = [step for step, toolpath in planned.items() if toolpath.sites]
    if not used and (narrow := [x for x in planned.values() if isinstance(x.step, Carving)]):
        for warning in narrow[0].warnings[:1]:
            raise CamroundError("nothing-to-cut", warning.message, warning.position)
    if all(isinstance(step, Facing) for step in used) and len(features) > len(used):
        raise nothing_fits(walls[-1], tolerance, units) if walls else _nothing_to_cut()
    warnings = [warning for toolpath in planned.values() for warning in toolpath.warnings]
    warnings += _idle_tools([toolpath.step for toolpath in walls], used)
    warnings += idle_operations(features, used)
    return [planned[step] for step in cutting_order(used)], warnings


def plan_moves(
    toolpaths: Sequence[Toolpath], machine: Machine, hollows: Sequence[Hollow] = ()
) -> tuple[list[Toolpath], list[Notice]]:
    """Return the toolpaths that have stock to cut, with their moves and tabs, and warnings."""
    stock, (tabs, warnings), cut = Stock(), plan_tabs(toolpaths, hollows), list[Toolpath]()
    for planned in toolpaths:
        toolpath = replace(planned, tabs=tuple(tabs), warnings=())
        match toolpath.step:
            case Drilling():
                cut.append(with_cycles(toolpath, toolpath.step, machine, stock))
            case Facing():
                cut.append(with_facing_moves(toolpath, toolpath.step, machine))
            case Rough() | Finish() | Rest() | Engraving() | Carving() | Chamfering():
                cut.append(with_moves(toolpath, machine, stock))
            case _:
                assert_never(toolpath.step)
        warnings += cut[-1].warnings
    return [toolpath for toolpath in cut if toolpath.moves], warnings


def _toolpaths_of(
    operation: Pocket | Profile | Drill | Engrave | FaceTop,
    found: Features,
    tolerance: float,
    report: Callable[[float], None],
    reliefs: Sequence[Relief] | None,
) -> Iterator[Toolpath]:
    match operation:
        case Drill():
            yield plan_drilling(operation.steps[0], found.holes)
        case FaceTop():
            yield plan_facing(operation.steps[0], found.paths)
        case Engrave():
            yield plan_engraving(operation.steps[0], found.paths)
        case Pocket() | Profile():
            toolpath = None
            for step in operation.steps if found.faces else ():
                toolpath = plan_milling(step, found.faces, toolpath, tolerance, report, reliefs)
                yield toolpath
        case _:
            assert_never(operation)


def _without_needless_skins(toolpaths: list[MillingToolpath]) -> list[MillingToolpath]:
    """Let the first tool go through wherever later tools would cut only the skin left for them."""
    needed = {
        toolpath.step.operation
        for toolpath in toolpaths
        if toolpath.step.previous and not all(site.top for site in toolpath.sites)
    }
    return [
        replace(
            toolpath,
            sites=tuple(replace(site, bottom=None) for site in toolpath.sites if not site.top),
        )
        if toolpath.step.operation.skin_top is not None and toolpath.step.operation not in needed
        else toolpath
        for toolpath in toolpaths
    ]


def _idle_tools(milling: Sequence[MillingStep], used: Sequence[Step]) -> Iterator[Notice]:
    # A part with no tight corner leaves its last tool idle, and that is no mistake.
    expected = (step for step in milling if not (step.operation.cuts_out and step.is_last))
    for tool in dict.fromkeys(step.tool for step in expected):
        if all(step.tool != tool for step in used):
            message = f"{tool.label} has nothing to cut and is left out."
            yield Notice("tool-not-used", message)


def _nothing_to_cut() -> CamroundError:
    return CamroundError(
        "nothing-to-cut",
        "no operation finds anything to cut. Drilling takes points, and circles of the tool's "
        "diameter. See what the drawing's layers hold with --inspect.",
    )
