"""This module serves --overlaps subtract, which cuts loops out of the larger loops they cross."""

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
    """Subtract the smaller of each two crossing loops from the region, with the loops in it.

    The smaller loop therefore notches an outline or widens a hole. The exception is a bar that runs
    right across a hole and crosses nothing else, which is cut out of that hole. No loop may cross
    itself.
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
        directed = [oriented(loops[i].path, layout.signed_areas[i], turns[i]) for i in group]
        around = min(depth[i] for i in group if i not in cutters) % 2
        sources = tuple(source for index in group for source in loops[index].sources)
        result += (
            DrawnPath(path, sources)
            for path in filled_outline(directed, _filled(around), tolerance)
        )
    return result


def splits(layout: Layout, larger: int, smaller: int) -> bool:
    """Return whether the smaller loop runs right across the larger."""
    rest = shapely.get_parts(layout.polygons[larger].difference(layout.polygons[smaller]))
    return int((shapely.area(rest) > 0.01 * layout.polygons[larger].area).sum()) > 1


def _filled(around: int) -> Callable[[int], bool]:
    """Return the test of a winding number.

    `around` is 1 if the loops lie in the region, as holes do.
    """
    return lambda winding: winding + around > 0
