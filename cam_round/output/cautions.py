"""Warnings about what a planned program would do on the control that it is written for."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from cam_round.errors import Notice
from cam_round.output.gcode import extents
from cam_round.output.posts import POSTS
from cam_round.settings import Settings
from cam_round.toolpath.model import Program


def program_warnings(settings: Settings, programs: Sequence[Program]) -> Iterator[Notice]:
    """Each thing that the control accepts but that may spoil the part or its own programs."""
    post, number = POSTS[settings.post], settings.program_number
    if number is not None and number in post.reserved_numbers:
        yield Notice(
            "reserved-program-number",
            f"program number {number} is among those that machine builders keep for tool change "
            f"and probing macros ({post.reserved_numbers[0]} to {post.reserved_numbers[-1]}). "
            "Choose another --program-number, so that none is overwritten.",
        )
    if post.clips_negative and any(program.moves for program in programs):
        low = extents(programs)[0]
        reach = {"X": -low.real, "Y": -low.imag}
        # Rounded up, so that moving zero by the figure given is enough.
        below = [
            f"{axis}-{math.ceil(far * 1000 - 1e-6) / 1000:.3f}"
            for axis, far in reach.items()
            if far > settings.tolerance
        ]
        if below:
            yield Notice(
                "negative-coordinates",
                f"the tool reaches {' and '.join(below)} mm. Marlin's soft limits stop X and Y "
                "at the machine's zero and let the job go on, which spoils the part. Home, then "
                "set the work zero at least that far from home; or move zero down and to the "
                "left with --origin X,Y.",
            )
