"""This module finds circles that only helped to draw something else, and were left behind."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import shapely

from cam_round.drawing.entity_log import EntityLog, Reason
from cam_round.drawing.model import DrawnPath, Hole
from cam_round.drawing.regions.containment import Layout, depths
from cam_round.drawing.shapes import rough_circle
from cam_round.errors import place
from cam_round.job.read_options import ReadOptions
from cam_round.text import counted, length_text

_ON_CIRCLE = 0.03  # mm
_FEWEST = 3  # holes on a pitch circle, or corners in a circumscribed one
_MUCH_OF_IT = 0.4  # of a circle's area, which an inscribed triangle takes
_SMALL_HOLE = 0.5  # of the pitch circle's diameter


def without_sketch_circles(
    layout: Layout, options: ReadOptions, log: EntityLog
) -> list[DrawnPath] | None:
    """Warn of leftover circles and return the other loops, or return None if there are none."""
    if not layout.touching:
        return None
    parents = layout.parents()
    depth = depths(parents)
    found = dict(_pitch_circles(layout, depth)) if options.overlaps == "error" else {}
    if not layout.crossings:
        found.update(_retraced(layout, parents, depth, options.cuts_parts))
    if not found:
        return None
    index, why = next(iter(found.items()))
    position = layout.loops[index].path[0].start
    sources = [source for circle_index in found for source in layout.loops[circle_index].sources]
    log.skip(sources, Reason.SKETCH)
    size = length_text(_circle(layout, index).diameter, options.units)
    log.warn(
        "sketch-circle",
        f"left out {counted(len(found), 'circle')} on {log.layers_of(sources)}, as left over from "
        f"the sketch: the {size} circle through {place(position)} {why}. Check the preview, and "
        "delete or trim it in the drawing.",
        position,
    )
    gone = found.keys() | layout.duplicates
    return [loop for index, loop in enumerate(layout.loops) if index not in gone]


def _circle(layout: Layout, index: int) -> Hole:
    return rough_circle(layout.loops[index].path) or Hole(0j, 0.0)


def _pitch_circles(layout: Layout, depth: dict[int, int]) -> Iterator[tuple[int, str]]:
    """Yield each circle through the centres of several holes, with the reason in words.

    An outer circle is not yielded, since with holes on it that is more likely a notched disc.
    """
    crossed = defaultdict(list)
    for larger, smaller, _ in layout.crossings:
        crossed[larger].append(smaller)
    for index, others in crossed.items():
        if len(others) < _FEWEST or not depth.get(index, 0) % 2:
            continue
        centre, diameter = _circle(layout, index)
        if all(
            0 < hole.diameter < _SMALL_HOLE * diameter
            and abs(abs(hole.centre - centre) - diameter / 2) <= _ON_CIRCLE
            for hole in (_circle(layout, other) for other in others)
        ):
            yield index, f"runs through the centres of {len(others)} holes"


def _retraced(
    layout: Layout, parents: dict[int, int | None], depth: dict[int, int], cuts_parts: bool
) -> Iterator[tuple[int, str]]:
    """Yield each circle that its inner loops run along, or that passes through their corners."""
    touching = defaultdict(list)
    for index in sorted(layout.touching):
        if (parent := parents.get(index)) in layout.touching:
            touching[parent].append(index)
    for index, inside in touching.items():
        centre, diameter = _circle(layout, index)
        if not diameter:
            continue
        segments = [segment for inner_index in inside for segment in layout.loops[inner_index].path]

        def is_on(point: complex, centre: complex = centre, radius: float = diameter / 2) -> bool:
            return abs(abs(point - centre) - radius) <= _ON_CIRCLE

        shared = sum(
            segment.length
            for segment in segments
            if all(map(is_on, (segment.start, segment.midpoint, segment.end)))
        )
        circle = layout.polygons[index]
        if depth[index] % 2 and shared > circle.length / 2:
            yield index, "is mostly drawn again by the loops in it"
        elif cuts_parts and len(inside) == 1:
            inner = layout.polygons[inside[0]]
            slivers = shapely.get_parts(circle.difference(inner.buffer(_ON_CIRCLE)))
            if len(slivers) >= _FEWEST and inner.area >= _MUCH_OF_IT * circle.area:
                yield index, "runs through the corners of the loop in it"
