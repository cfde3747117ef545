"""The order of operations: as written, outlines last, with as few tool changes as that allows."""

from __future__ import annotations

from collections.abc import Sequence

from cam_round.job.operations import Operation, Profile


def cutting_order(operations: Sequence[Operation]) -> list[Operation]:
    """A rest tool's work waits until that tool is next in the spindle, or until the outlines.

    It waits past their first tool only for a tool that works on the one outline too, since the
    part is then still held.
    """
    inner = [each for each in operations if not isinstance(each, Profile)]
    outlines = [each for each in operations if isinstance(each, Profile)]
    one_outline = len({each.chain[0] for each in outlines}) == 1
    later = {each.tool for each in outlines[1:] if one_outline and each.tool != outlines[0].tool}
    order: list[Operation] = []
    waiting: list[Operation] = []

    def take(operation: Operation) -> None:
        """Cut it, after the waiting work of its tool and all that this work follows."""
        for each in [*(x for x in waiting if x.tool == operation.tool), operation]:
            due = [x for x in each.chain if x in waiting or (x is operation and x not in order)]
            order.extend(due)
            waiting[:] = [x for x in waiting if x not in due]

    for group in (inner, outlines):
        for operation in group:
            earlier = [each for each in operation.chain[:-1] if each in operations]
            if earlier and earlier[-1].tool != operation.tool:
                waiting.append(operation)
            else:
                take(operation)
        while due := [x for x in waiting if group is outlines or x.tool not in later]:
            take(max(due, key=lambda each: each.tool.radius))
    return order
