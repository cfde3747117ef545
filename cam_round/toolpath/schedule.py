"""The order of operations: as written, outlines last, with as few tool changes as that allows."""

from __future__ import annotations

from collections.abc import Sequence

from cam_round.job.operations import Step


def cutting_order(steps: Sequence[Step]) -> list[Step]:
    """A rest tool's work waits until that tool is next in the spindle, or until the outlines.

    It waits past their first tool only for a tool that works on the one outline too, since the
    part is then still held.
    """
    inner = [each for each in steps if not each.operation.cuts_out]
    outlines = [each for each in steps if each.operation.cuts_out]
    one_outline = len({each.operation for each in outlines}) == 1
    later = {each.tool for each in outlines[1:] if one_outline and each.tool != outlines[0].tool}
    order: list[Step] = []
    waiting: list[Step] = []

    def take(step: Step) -> None:
        """Cut it, after the waiting work of its tool and all that this work follows."""
        for each in [*(x for x in waiting if x.tool == step.tool), step]:
            due = [x for x in each.steps_so_far if x in waiting or (x is step and x not in order)]
            order.extend(due)
            waiting[:] = [x for x in waiting if x not in due]

    for group in (inner, outlines):
        for step in group:
            earlier = [each for each in step.steps_so_far[:-1] if each in steps]
            if earlier and earlier[-1].tool != step.tool:
                waiting.append(step)
            else:
                take(step)
        while due := [x for x in waiting if group is outlines or x.tool not in later]:
            take(max(due, key=lambda each: each.tool.radius))
    return order
