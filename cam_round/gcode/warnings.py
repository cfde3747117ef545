"""These warnings say what a planned program would do on the control that it is written for."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from cam_round.errors import Notice
from cam_round.gcode.comments import extents
from cam_round.job.posts import post_warnings
from cam_round.job.spec import Machine
from cam_round.toolpath.model import Toolpath


def program_warnings(
    machine: Machine, toolpaths: Sequence[Toolpath], tolerance: float
) -> Iterator[Notice]:
    """Yield a warning for whatever the control accepts but may spoil a part or a stored macro."""
    post, number = machine.post, machine.program_number
    for coolant in dict.fromkeys(toolpath.step.cutting.coolant for toolpath in toolpaths):
        yield from post_warnings(machine.post_name, coolant)
    if number is not None and number in post.reserved_numbers:
        yield Notice(
            "reserved-program-number",
            f"program number {number} is among those that machine builders keep for tool change "
            f"and probing macros ({post.reserved_numbers[0]} to {post.reserved_numbers[-1]}). "
            "Choose another --program-number, so that none is overwritten.",
        )
    if machine.optional_stop and len({toolpath.step.tool for toolpath in toolpaths}) == 1:
        message = "--optional-stop writes no M1, since the job has one tool."
        yield Notice("option-ignored", f"{message} Leave it out.")
    if post.clips_negative:
        low = extents(toolpaths)[0]
        reach = {"X": -low.real, "Y": -low.imag}
        # Rounded up, so that moving zero by the figure given is enough.
        below = [
            f"{axis}-{math.ceil(far * 1000 - 1e-6) / 1000:.3f}"
            for axis, far in reach.items()
            if far > tolerance
        ]
        if below:
            yield Notice(
                "negative-coordinates",
                f"the tool reaches {' and '.join(below)} mm. Marlin's soft limits stop X and Y "
                "at the machine's zero and let the job go on, which spoils the part. Home, then "
                "set the work zero at least that far from home; or move zero down and to the "
                "left with --origin X,Y.",
            )
