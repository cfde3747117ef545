"""This module merges loops that cross into one outline of exact lines and arcs."""

from __future__ import annotations

from collections import defaultdict

from cam_round.drawing.model import DrawnPath
from cam_round.drawing.regions.containment import Layout, depths
from cam_round.drawing.regions.filling import filled_outline
from cam_round.geometry.groups import group_labels
from cam_round.geometry.path import Loop, reversed_path, signed_area


def united(layout: Layout, tolerance: float) -> list[DrawnPath]:
    """Fill the loops that cross themselves.

    If there are none, merge the loops that cross others.
    """
    loops = layout.loops
    if tangled := {one for one, other, _ in layout.crossings if one == other}:
        result = [loop for index, loop in enumerate(loops) if index not in tangled]
        for path, sources in (loops[index] for index in sorted(tangled)):
            result += (DrawnPath(part, sources) for part in filled_outline([path], bool, tolerance))
        return result
    labels = group_labels(len(loops), (crossing[:2] for crossing in layout.crossings))
    depth = depths(layout.parents(labels))
    groups: dict[int, list[int]] = defaultdict(list)
    for index in depth:
        groups[labels[index]].append(index)
    result = []
    for group in groups.values():
        directed = [oriented(loops[i].path, layout.signed_areas[i], depth[i]) for i in group]
        outline = filled_outline(directed, _is_positive, tolerance) if len(group) > 1 else directed
        sources = tuple(source for index in group for source in loops[index].sources)
        result += (DrawnPath(part, sources) for part in outline)
    return result


def uncurled(layout: Layout, tolerance: float) -> list[DrawnPath]:
    """Return the loops without the small curls in which they cross themselves."""
    curled = set(layout.curled)
    result = [loop for index, loop in enumerate(layout.loops) if index not in curled]
    for index in layout.curled:
        path, sources = layout.loops[index]
        directed = oriented(path, layout.signed_areas[index], 0)
        parts = filled_outline([directed], _is_positive, tolerance)
        result += (
            DrawnPath(part, sources) for part in parts if abs(signed_area(part)) > tolerance**2
        )
    return result


def oriented(loop: Loop, area: float, depth: int) -> Loop:
    """Return a loop counter-clockwise at an even depth of nesting, and clockwise at an odd one."""
    return loop if (area > 0) == (depth % 2 == 0) else reversed_path(loop)


def _is_positive(winding: int) -> bool:
    return winding > 0
