"""Giving each tool of a nest a number of its own.

A tool that is given by its size is T1 in every drawing, even where an override changes the size.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from cam_round.errors import CamroundError
from cam_round.job.operations import Operation
from cam_round.job.tools import Tool
from cam_round.nesting.links import relinked


def renumbered_tools(tools: Iterable[Tool], reserved: Iterable[int] = ()) -> dict[Tool, Tool]:
    """Return what takes the place of each tool whose number another tool has.

    Named tools keep their numbers, and then the earliest. New numbers follow the highest that is
    used or `reserved`. Raises CamroundError if two named tools share a number.
    """
    ordered = sorted(dict.fromkeys(tools), key=lambda tool: not tool.name)
    highest = max([*reserved, *(tool.number for tool in ordered)])
    owners: dict[int, Tool] = {}
    displaced = [tool for tool in ordered if owners.setdefault(tool.number, tool) != tool]
    changed = {}
    for tool in displaced:
        if tool.name:
            raise CamroundError(
                "tool-number-shared",
                f"the drawings of this nest have different tools as T{tool.number}: "
                f"{owners[tool.number].label}, and {tool.label} of an override. Give each tool a "
                "name and a number of its own.",
            )
        same = (own for own in owners.values() if replace(tool, number=own.number) == own)
        changed[tool] = next(same, replace(tool, number=max(highest, *owners) + 1))
        owners[changed[tool].number] = changed[tool]
    return changed


def with_tools(
    operations: Iterable[Operation], changed: Mapping[Tool, Tool]
) -> tuple[Operation, ...]:
    """Return a job's operations with some of their tools replaced."""
    copies = {}
    for operation in operations:
        steps: Any = tuple(
            replace(step, tool=changed.get(step.tool, step.tool)) for step in operation.steps
        )
        copies[replace(operation, steps=steps)] = [operation]
    return tuple(relinked(copies))
