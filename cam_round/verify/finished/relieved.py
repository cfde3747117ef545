"""Whether the finished stock has the reliefs that were asked for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from cam_round.errors import Notice, place
from cam_round.geometry.arrays import as_shapes
from cam_round.geometry.distance import Nearby
from cam_round.job.operations import Step
from cam_round.stock.cuts import Cuts
from cam_round.stock.tab import Tab
from cam_round.target.corners import TightCorner
from cam_round.target.model import MilledTarget, Target
from cam_round.target.relief_room import Relief, ReliefRoom, clashes
from cam_round.target.reliefs import approach, reliefs_of
from cam_round.text import counted
from cam_round.verify.moves import failure

_PLAINLY = 0.99  # of the distance within which a wall pass counts as coming to a corner
_NO_ROOM = (
    "a relief there would break through a wall or leave it too thin. Use a smaller tool or "
    "--rest-tool-diameter, or file the corner by hand"
)
_OUT_OF_REACH = (
    "the corner is sharper than 45 degrees, or the tool cannot get to it. Use a smaller tool or "
    "--rest-tool-diameter, draw a relief, or file the corner by hand"
)
_UNDER_A_TAB = (
    "a tab stands too near for the relief to reach its full depth. Lower --tabs, --tab-width or "
    "--tab-height, or file the corner with the tab"
)


def check_webs(cuts: Cuts, steps: Sequence[Step], target: Target, slack: float) -> None:
    """Refuse reliefs of different operations that meet in the wall between them."""
    if len(reliefs := reliefs_of(target)) < 2:
        return
    cut: list[Relief] = []
    rooms: list[ReliefRoom] = []
    for index, step in enumerate(steps):
        if own := reliefs.get(step.operation):
            plan = cuts.program.below(np.flatnonzero(cuts.program.step == index), -slack)
            forms = [form for forms in own.forms for form in forms]
            tips = as_shapes(np.array([form.tip for form in forms], complex))
            reached = shapely.STRtree(tips).query(as_shapes(plan.end), "dwithin", slack)[1]
            cut += [forms[form] for form in np.unique(reached).tolist()]
            rooms += [own.room] * (len(cut) - len(rooms))
    for one, other in clashes(cut, rooms, 0.0):
        if rooms[one] is not rooms[other]:
            raise failure("a relief that breaks through a wall", cut[other].tip)


def relief_warnings(cuts: Cuts, target: Target, tabs: Sequence[Tab], slack: float) -> list[Notice]:
    """Warn of the tight corners in which stock stands, or refuse one that had room for a relief."""
    warnings = []
    for own in target.milled:
        left: dict[str, list[complex]] = {}
        for corner, cause in _unrelieved(cuts, target, own, tabs, slack):
            left.setdefault(cause, []).append(corner.position)
        for cause, (first, *others) in left.items():
            more = f", and in {counted(len(others), 'other corner')}" if others else ""
            more += f" such as {place(others[-1])}" if others else ""
            message = f"stock is left in the corner at {place(first)}{more}: {cause}."
            warnings.append(Notice("relief-not-cut", message, first))
    return warnings


def _unrelieved(
    cuts: Cuts, target: Target, own: MilledTarget, tabs: Sequence[Tab], slack: float
) -> Iterator[tuple[TightCorner, str]]:
    reliefs = reliefs_of(target).get(own.operation)
    if not (reliefs and reliefs.corners):
        return
    step, floor = own.operation.steps[-1], -own.operation.depth
    probes = np.array([_probe(corner, slack) for corner in reliefs.corners])
    standing = np.flatnonzero(cuts.stands_at(probes, floor + slack)).tolist()
    if not standing:
        return
    chosen = {relief.corner: relief for relief in reliefs.chosen}
    tight = [path for reached in own.last_reaches for path in reached.tight]
    passes = Nearby([*own.centre_region(step), *(tight if step.wall.cuts_tight_spots else ())])
    for corner in (reliefs.corners[index] for index in standing):
        if corner.centre is None or not passes.within(
            corner.centre, _PLAINLY * approach(corner, step)
        ):
            yield corner, _OUT_OF_REACH
        elif not (relief := chosen.get(corner)):
            yield corner, _NO_ROOM
        elif tops := [
            tab.top
            for tab in tabs
            if tab.distance_to(relief.tip) < 2 * relief.radius + tab.top - floor
        ]:
            if cuts.stands_at(np.array([_probe(corner, slack)]), max(tops) + slack)[0]:
                raise failure("a corner without its relief", corner.position)
            yield corner, _UNDER_A_TAB
        else:
            raise failure("a corner without its relief", corner.position)


def _probe(corner: TightCorner, slack: float) -> complex:
    """Return a point in the waste, as deep in a corner as a relief must surely reach."""
    if corner.centre is None:
        return corner.position + 2 * slack * corner.inward
    centre = corner.centre
    deepest = max(corner.points, key=lambda point: abs(point - centre))
    return deepest + 2 * slack * (centre - deepest) / abs(centre - deepest)
