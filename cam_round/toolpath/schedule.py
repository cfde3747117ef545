"""Steps are cut as written, but with outlines last and as few tool changes as that allows."""

from __future__ import annotations

from collections.abc import Sequence

from cam_round.job.operations import Chamfering, Profile, Step


def cutting_order(steps: Sequence[Step]) -> list[Step]:
    """Return the steps in the order in which they are cut.

    Chamfers come last if every part is still held then. Otherwise they come before the outlines,
    so those round parts are grooves in solid stock, of which the outline takes the outer half.
    """
    chamfers: list[Step] = [step for step in steps if isinstance(step, Chamfering)]
    others = [step for step in steps if step not in chamfers]
    profiles = (step.operation for step in steps if isinstance(step.operation, Profile))
    if not chamfers or all(profile.tabs.count or not profile.through for profile in profiles):
        return [*_with_few_changes(others), *chamfers]
    inner = _with_few_changes([step for step in others if not step.operation.cuts_out])
    return [*inner, *chamfers, *_with_few_changes([step for step in others if step not in inner])]


def _with_few_changes(steps: Sequence[Step]) -> list[Step]:
    """Return the steps with the outlines last, and with few tool changes.

    A rest step waits until its tool is next in the spindle, but is cut before the outlines begin.
    There is one exception. If the job has a single outline operation and the rest tool works on it
    too, the step waits for that tool, because the part is still held until then.
    """
    inner = [step for step in steps if not step.operation.cuts_out]
    outlines = [step for step in steps if step.operation.cuts_out]
    one_outline = len({step.operation for step in outlines}) == 1
    later = {step.tool for step in outlines[1:] if one_outline and step.tool != outlines[0].tool}
    order: list[Step] = []
    waiting: list[Step] = []

    def take(step: Step) -> None:
        """Schedule a step, after the waiting steps of its tool and the steps that those follow."""
        for ready in [*(other for other in waiting if other.tool == step.tool), step]:
            due = [
                other
                for other in ready.steps_so_far
                if other in waiting or (other is step and other not in order)
            ]
            order.extend(due)
            waiting[:] = [other for other in waiting if other not in due]

    for group in (inner, outlines):
        for step in group:
            earlier = [other for other in step.steps_so_far[:-1] if other in steps]
            if earlier and earlier[-1].tool != step.tool:
                waiting.append(step)
            else:
                take(step)
        while due := [step for step in waiting if group is outlines or step.tool not in later]:
            take(max(due, key=lambda step: step.tool.radius))
    return order
