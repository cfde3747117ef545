"""The space that parts may take on a sheet, and the gaps that they keep."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from dataclasses import dataclass

from cam_round.geometry.segment import Box
from cam_round.job.operations import Milling, Operation

SAME_LENGTH = 1e-6  # mm; a part or a gap that is off by less than this is an exact fit
# A tab needs firm waste, which begins 2.5 tool radii and 1 mm from a wall, beyond the cut and the
# tool's leads. A web is firm if there is a further millimetre between two such bands.
_WEB_RADII, _WEB_EXTRA = 5.0, 3.0


@dataclass(frozen=True)
class SheetSpace:
    """Footprints stay in `box`, out of every box of `clamps`, and `spacing` from each other."""

    box: Box  # the sheet less its margin
    spacing: float
    clamps: tuple[Box, ...] = ()  # each with the room that the tool needs round it

    def transposed(self) -> SheetSpace:
        """Return the same space with X and Y swapped."""
        box, *clamps = ((y0, x0, y1, x1) for x0, y0, x1, y1 in (self.box, *self.clamps))
        return SheetSpace(box, self.spacing, tuple(clamps))

    def largest_clear_box(self) -> Box | None:
        """Return the largest box that no clamp enters, or None if clamps cover the sheet."""
        left, bottom, right, top = self.box
        starts = {left, *(clamp[2] for clamp in self.clamps if left < clamp[2] < right)}
        ends = {right, *(clamp[0] for clamp in self.clamps if left < clamp[0] < right)}
        boxes = []
        for start, end in itertools.product(sorted(starts), sorted(ends)):
            spans = sorted((y0, y1) for x0, y0, x1, y1 in self.clamps if x0 < end and x1 > start)
            floor = bottom
            for low, high in (*spans, (top, top)):
                if start < end and floor < min(low, top):
                    boxes.append((start, floor, end, min(low, top)))
                floor = max(floor, high)
        return max(boxes, key=lambda box: (box[2] - box[0]) * (box[3] - box[1]), default=None)


def cut_width(operations: Iterable[Operation]) -> float:
    """Return how far from a part the widest cut round it reaches. No spacing can be less."""
    return max(
        2 * step.tool.radius + max(step.wall.leave, 0.0)
        for operation in operations
        if isinstance(operation, Milling) and operation.cuts_out
        for step in operation.steps
    )


def default_gap(operations: Iterable[Operation]) -> float:
    """Return the spacing and the margin that leave a web which holds tabs."""
    return max(
        _WEB_RADII * step.tool.radius + 2 * max(step.wall.leave, 0.0) + _WEB_EXTRA
        for operation in operations
        if isinstance(operation, Milling) and operation.cuts_out
        for step in operation.steps
    )
