"""Reading the drawings of a nest, and splitting each into parts with the cuts of both sides."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from cam_round.drawing.model import Drawing, Features
from cam_round.errors import CamroundError, Notice, SettingsError
from cam_round.job.operations import Carve, Operation, Pocket
from cam_round.job.resolve import to_job
from cam_round.job.settings import Settings
from cam_round.job.setup import Side
from cam_round.job.spec import JobSpec
from cam_round.job.tools import Tool
from cam_round.nesting.parts import DrawnPart, split_into_parts
from cam_round.nesting.tool_numbers import renumbered_tools, with_tools
from cam_round.pipeline.layer_notices import with_notices
from cam_round.pipeline.layers import read_source
from cam_round.pipeline.setting_up import NOTHING_THERE
from cam_round.readers.formats import open_source
from cam_round.target.build import build_target

_SIDES: tuple[Side, ...] = ("top", "bottom")


class NestInput(NamedTuple):
    """This is one drawing that is to be nested, with the settings that apply to it."""

    path: Path
    name: str  # No other drawing of the nest has it.
    settings: Settings


@dataclass(frozen=True, eq=False)
class NestDrawing:
    """This is a drawing that has been read. Both of its sides lie as they are drawn."""

    given: NestInput
    sides: Mapping[Side, tuple[JobSpec, Drawing]]  # those that have something to cut
    parts: tuple[DrawnPart, ...] = ()

    @property
    def job(self) -> JobSpec:
        """Return the job of its first side, for what the two sides have in common."""
        return next(iter(self.sides.values()))[0]

    @property
    def operations(self) -> list[Operation]:
        """Return the operations of both sides."""
        return [operation for job, _ in self.sides.values() for operation in job.operations]


def read_sides(given: NestInput) -> NestDrawing:
    """Return a drawing with each side that it has. The two sides share one layout."""
    source = open_source(given.path)
    settings = replace(given.settings, origin="drawing")
    sides: dict[Side, tuple[JobSpec, Drawing]] = {}
    refusals = []
    for side in _SIDES if settings.lists_operations else (settings.side,):
        try:
            own = replace(settings, side=side)
            sides[side] = read_source(source, own, to_job(own))
        except CamroundError as error:
            if error.code not in NOTHING_THERE and not isinstance(error, SettingsError):
                raise
            refusals.append(error)
    if not sides:
        raise refusals[0]
    return NestDrawing(given, sides)


def with_own_tool_numbers(drawings: Sequence[NestDrawing]) -> list[NestDrawing]:
    """Return the drawings with no two different tools under one number, and warnings of that."""
    tools = [step.tool for read in drawings for cut in read.operations for step in cut.steps]
    tables = (table for read in drawings for table in read.given.settings.tools.values())
    changed = renumbered_tools(tools, (table.get("number", 0) for table in tables))
    return [
        replace(read, sides={side: _retooled(*own, changed) for side, own in read.sides.items()})
        for read in drawings
    ]


def _retooled(
    job: JobSpec, drawing: Drawing, changed: Mapping[Tool, Tool]
) -> tuple[JobSpec, Drawing]:
    warnings = [
        Notice(
            "tool-renumbered",
            f"{tool.label} is T{changed[tool].number} in this nest, since another drawing has a "
            f"different tool as T{tool.number}. To choose its number, set tool-number in the "
            "drawing's override.",
        )
        for tool in dict.fromkeys(step.tool for step in job.steps)
        if tool in changed
    ]
    operations = with_tools(job.operations, changed)
    return replace(job, operations=operations), with_notices(drawing, warnings)


def with_parts(read: NestDrawing) -> NestDrawing:
    """Return a drawing with its parts, and with the warnings about what none of them takes."""
    features: dict[Operation, Features] = {}
    sides = {}
    for side, (job, drawing) in read.sides.items():
        target = build_target(job.operations, drawing.features, job.tolerance, job.thickness)
        for operation, found in target.features.items():
            # The sheet's own target derives these outlines, and must not do so a second time.
            features[operation] = (
                drawing.features[operation.selection] if _is_derived(operation) else found
            )
        sides[side] = job, with_notices(drawing, target.warnings)
    parts, warnings, notes = split_into_parts(read.given.name, features)
    return NestDrawing(
        read.given,
        {side: (job, with_notices(own, warnings, notes)) for side, (job, own) in sides.items()},
        tuple(replace(part, rotations=read.given.settings.rotations) for part in parts),
    )


def _is_derived(operation: Operation) -> bool:
    """Return whether an operation cuts outlines that follow from the drawn ones."""
    if isinstance(operation, Pocket):
        return bool(operation.inlay or operation.wall_foot)
    return isinstance(operation, Carve)
