"""Which drills go before the holes that are tapped or reamed."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from cam_round.drawing.model import Features, Hole
from cam_round.geometry.grid import cells_around, nearest_cell
from cam_round.job.hole_tools import hole_diameters
from cam_round.job.operations import Drill, Operation, Selection


def share_threaded_holes(
    found: dict[Operation, Features], drawn: Mapping[Selection, Features], tolerance: float
) -> None:
    """Change `found` so that each tapped or reamed hole has the drills that suit it, and no other.

    A circle of a tap's nominal size is that tap's, even if it is another thread's tap-drill size.
    """
    drills = [x for x in found if isinstance(x, Drill) and x.tool.kind != "spot"]
    for tap in (drill for drill in drills if drill.tool.pitch):
        size = 2 * tap.tool.radius
        circles = drawn[tap.selection].holes
        is_its = _among((x for x in circles if abs(x.diameter - size) <= 2 * tolerance), tolerance)
        for other in drills:
            too_wide = 2 * other.tool.radius > hole_diameters(tap.tool)[1]
            is_rival = other.tool.kind != "endmill" and other.tool != tap.tool
            if too_wide and is_rival and other.selection == tap.selection:
                kept = tuple(hole for hole in found[other].holes if not is_its(hole))
                found[other] = replace(found[other], holes=kept)
    for number, drill in enumerate(drills):
        size, is_drawn = 2 * drill.tool.radius, _among(drawn[drill.selection].holes, tolerance)
        for later in drills[number + 1 :] if not drill.tool.follows_a_hole else ():
            least, most = hole_diameters(later.tool)
            if later.tool.follows_a_hole and least <= size <= most:
                is_taken = _among(found[drill].holes, tolerance)
                more = (x for x in found[later].holes if is_drawn(x) and not is_taken(x))
                holes = (*found[drill].holes, *(Hole(hole.centre, size) for hole in more))
                found[drill] = replace(found[drill], holes=holes)


def finished_by(drill: Drill, found: Mapping[Operation, Features], tolerance: float) -> list[Hole]:
    """Return the holes of an operation that need no milling.

    A tap or a reamer that follows no drill leaves its circles to be milled first.
    """
    if not drill.tool.follows_a_hole:
        return list(found[drill].holes)
    makers = (x for x in found if isinstance(x, Drill) and x.tool.kind in ("drill", "endmill"))
    is_drilled = _among((hole for maker in makers for hole in found[maker].holes), tolerance)
    return list(filter(is_drilled, found[drill].holes))


def _among(holes: Iterable[Hole], tolerance: float) -> Callable[[Hole], bool]:
    """Return a test of whether a hole has the centre of any of these."""
    cells = {nearest_cell(hole.centre, tolerance) for hole in holes}
    return lambda hole: not cells.isdisjoint(cells_around(nearest_cell(hole.centre, tolerance)))
