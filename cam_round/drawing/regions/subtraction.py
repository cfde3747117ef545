"""Loops that cross larger ones, cut out of the region that those bound."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable

import shapely

from cam_round.drawing.model import DrawnPath
from cam_round.drawing.regions.containment import Layout, depths
from cam_round.drawing.regions.filling import filled_outline
from cam_round.drawing.regions.union import oriented
from cam_round.geometry.groups import group_labels


def subtracted(layout: Layout, tolerance: float) -> list[DrawnPath]:
    """The smaller of each two loops that cross takes away from the region, with what it holds.

    So it notches an outline and widens a hole. Only a bar right across a hole, which crosses
    nothing else, is cut out of that hole. No loop may cross itself.
    """
    loops = layout.loops
    cutters = {crossing.other for crossing in layout.crossings}
    depth = depths(layout.parents([index in cutters for index in range(len(loops))]))
    labels = group_labels(len(loops), (crossing[:2] for crossing in layout.crossings))
    crossed = defaultdict(list)
    for larger, smaller, _ in layout.crossings:
        crossed[smaller].append(larger)
    bars = {
        index
        for index, (larger, *others) in crossed.items()
        if not others and larger not in cutters and depth[larger] % 2
        if splits(layout, larger, index)
    }
    groups: dict[int, list[int]] = defaultdict(list)
    for index in depth:
        groups[labels[index]].append(index)
    swallowed = layout.held_by(cutters - bars)
    result = []
    for group in groups.values():
        if len(group) == 1:
            result += [] if group[0] in swallowed else [loops[group[0]]]
            continue
        turns = {i: int(i not in bars) if i in cutters else depth[i] for i in group}
        sided = [oriented(loops[i].path, layout.signed_areas[i], turns[i]) for i in group]
        around = min(depth[i] for i in group if i not in cutters) % 2
        sources = tuple(source for index in group for source in loops[index].sources)
        result += (DrawnPath(p, sources) for p in filled_outline(sided, _filled(around), tolerance))
    return result


def splits(layout: Layout, larger: int, smaller: int) -> bool:
    """Whether the smaller loop runs right across the larger."""
    rest = shapely.get_parts(layout.polygons[larger].difference(layout.polygons[smaller]))
    return int((shapely.area(rest) > 0.01 * layout.polygons[larger].area).sum()) > 1


def _filled(around: int) -> Callable[[int], bool]:
    """`around` is 1 where the loops lie in the region, as holes do."""
    return lambda winding: winding + around > 0
