"""Merging the operations of several drawings into those of one sheet."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from difflib import SequenceMatcher
from typing import Any

from cam_round.job.operations import Operation, Selection, Step
from cam_round.nesting.links import LINK_FIELDS, links_of, relinked

_NOT_SETTINGS = ("name", "selection", "steps", "operation", *LINK_FIELDS)


@dataclass
class _Merged:
    """These are operations of different drawings that have the same settings."""

    settings: Hashable
    members: dict[Operation, str]  # with the name of each one's drawing

    @property
    def first(self) -> Operation:
        return next(iter(self.members))


def merge_operations(
    drawings: Mapping[str, Sequence[Operation]],
) -> dict[Operation, list[Operation]]:
    """Return a sheet's operations, each with those of the named drawings that it stands for.

    Each drawing's operations keep their order. Two of one drawing never merge, since their
    features may overlap. Every operation gets a selection of its own, as a key to its features.
    """
    merged: list[_Merged] = []
    for source, operations in drawings.items():
        added = [_Merged(_key(own, operations), {own: source}) for own in operations]
        merged = list(_interleaved(merged, added))
    copies = {
        _renamed(group.first, name, number): list(group.members)
        for number, (group, name) in enumerate(zip(merged, _names(merged), strict=True), 1)
    }
    return relinked(copies)


def _key(operation: Operation, others: Sequence[Operation]) -> Hashable:
    """Return what must be equal for a merge, so that no part gains or loses a chamfer by it."""
    served = (other for other in others if operation in links_of(other))
    return tuple(map(_settings_of, (operation, *links_of(operation), *served)))


def _settings_of(operation: Operation) -> Hashable:
    def values(item: Operation | Step) -> tuple[object, ...]:
        names = (field.name for field in fields(item) if field.name not in _NOT_SETTINGS)
        return type(item), *(getattr(item, name) for name in names)

    return values(operation), *map(values, operation.steps)


def _interleaved(known: Sequence[_Merged], added: Sequence[_Merged]) -> Iterator[_Merged]:
    """Yield both lists as one, in which what they have in common stands once."""
    settings = ([group.settings for group in groups] for groups in (known, added))
    matcher = SequenceMatcher(None, next(settings), next(settings), autojunk=False)
    for kind, start, stop, added_start, added_stop in matcher.get_opcodes():
        old, new = list(known[start:stop]), added[added_start:added_stop]
        if kind == "equal":
            for group, same in zip(old, new, strict=True):
                group.members.update(same.members)
        else:
            for group in new:  # Each follows the last that uses its tool, to save a tool change.
                tool = group.first.steps[0].tool
                uses = [n for n, other in enumerate(old, 1) if other.first.steps[0].tool == tool]
                before = max(uses, default=0)
                yield from (*old[:before], group)
                del old[:before]
        yield from old


def _names(merged: Sequence[_Merged]) -> Iterator[str]:
    """Yield each operation's name. Those that would share one also name a drawing."""
    names = [
        " + ".join(dict.fromkeys(member.name for member in group.members if member.name))
        for group in merged
    ]
    if len(merged) > 1:
        names = [
            name or ("Cut out" if group.first.cuts_out else group.first.cut.capitalize())
            for name, group in zip(names, merged, strict=True)
        ]
    uses = Counter(names)
    for name, group in zip(names, merged, strict=True):
        first, *others = group.members.values()
        more = f" and {len(others)} more" if others else ""
        yield f"{name} of {first}{more}" if uses[name] > 1 else name


def _renamed(operation: Operation, name: str, number: int) -> Operation:
    def step_name(step: Step) -> str:
        if name and not operation.name and step is not operation.steps[0]:
            return f"{name}, with T{step.tool.number}"
        return name + step.name.removeprefix(operation.name)

    steps: Any = tuple(replace(step, name=step_name(step)) for step in operation.steps)
    selection = Selection((f"operation {number}",), takes=operation.selection.takes)
    return replace(operation, name=name, selection=selection, steps=steps)
