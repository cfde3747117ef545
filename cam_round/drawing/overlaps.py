"""Loops that cross, merged into one outline of exact lines and arcs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from cam_round.drawing.closing import clean_loop
from cam_round.drawing.layout import Layout, depths
from cam_round.drawing.proximity import group_labels
from cam_round.drawing.seams import without_seams
from cam_round.drawing.strokes import Stroke
from cam_round.geometry.fault import faults_moved
from cam_round.geometry.frame import local_origin, moved_region
from cam_round.geometry.loop import Loop, reversed_path, signed_area
from cam_round.geometry.overlay import wound_region
from cam_round.geometry.region import Region
from cam_round.geometry.tidy import tidy_loop


def united(layout: Layout, tolerance: float) -> list[Stroke]:
    """Loops that cross themselves are filled; if there are none, crossing loops are merged."""
    loops = layout.loops
    if tangled := {one for one, other, _ in layout.crossings if one == other}:
        kept = [loop for index, loop in enumerate(loops) if index not in tangled]
        return kept + [
            part for index in sorted(tangled) for part in _filled(loops[index], tolerance)
        ]
    labels = group_labels(len(loops), (crossing[:2] for crossing in layout.crossings))
    groups: dict[int, list[int]] = defaultdict(list)
    for index in layout.parents():
        groups[labels[index]].append(index)
    depth = depths(layout.parents(labels))
    result = []
    for group in groups.values():
        if len(group) == 1:
            result.append(loops[group[0]])
            continue
        curves = [oriented(loops[i].path, layout.signed_areas[i], depth[i]) for i in group]
        sources = tuple(source for index in group for source in loops[index].sources)
        result += _strokes(_wound(curves), sources, tolerance)
    return result


def uncurled(layout: Layout, tolerance: float) -> list[Stroke]:
    """Without the curls, smaller than the tolerance, in which a loop crosses itself."""
    curled = set(layout.curled)
    result = [loop for index, loop in enumerate(layout.loops) if index not in curled]
    for index in layout.curled:
        path, sources = layout.loops[index]
        parts = _strokes(
            _wound([oriented(path, layout.signed_areas[index], 0)]), sources, tolerance
        )
        result += (part for part in parts if abs(signed_area(part.path)) > tolerance**2)
    return result


def oriented(loop: Loop, area: float, depth: int) -> Loop:
    """Counter-clockwise at an even depth of nesting, clockwise at an odd one."""
    return loop if (area > 0) == (depth % 2 == 0) else reversed_path(loop)


def _filled(loop: Stroke, tolerance: float) -> list[Stroke]:
    """Everything that a loop winds round, either way."""
    lobes = [*_wound([loop.path]), *_wound([reversed_path(loop.path)])]
    return _strokes(lobes, loop.sources, tolerance)


def _wound(curves: Sequence[Loop]) -> Region:
    origin = local_origin(tuple(curves))
    with faults_moved(origin):
        return moved_region(wound_region(moved_region(tuple(curves), -origin)), origin)


def _strokes(loops: Sequence[Loop], sources: tuple[int, ...], tolerance: float) -> list[Stroke]:
    cleaned = (tidy_loop(clean_loop(loop, tolerance)) for loop in loops)
    strokes = [Stroke(loop, ()) for loop in cleaned if loop]
    return [Stroke(loop.path, sources) for loop in without_seams(strokes, tolerance)[0]]
