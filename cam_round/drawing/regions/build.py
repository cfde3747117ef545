"""This module sorts closed loops into faces, each of which is a wall with its islands."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from cam_round.drawing.chaining.snap_ends import plain_path
from cam_round.drawing.entity_log import EntityLog, Reason
from cam_round.drawing.model import DrawnPath
from cam_round.drawing.proximity import find_feet
from cam_round.drawing.regions.containment import Layout, depths
from cam_round.drawing.regions.shared_edges import without_seams
from cam_round.drawing.regions.union import oriented
from cam_round.drawing.regions.untangling import refuse_crossings, untangled
from cam_round.drawing.regions.warnings import warn_of_dashed, warn_of_merged, warn_of_pen_outlines
from cam_round.geometry.path import Loop
from cam_round.geometry.region import Face
from cam_round.geometry.segment import Segment
from cam_round.job.read_options import ReadOptions


def nest_loops(
    loops: Sequence[DrawnPath], shared: Sequence[DrawnPath], options: ReadOptions, log: EntityLog
) -> tuple[Face, ...]:
    """Return the faces that the loops bound, or raise DrawingError if loops are left crossing.

    `shared` holds the stretches that two outlines had in common and that are already removed.
    """
    layout, options = untangled(_distinct(loops, log), options, log)
    depth = depths(layout.parents())
    log.use(source for index in depth for source in layout.loops[index].sources)
    warn_of_dashed([layout.loops[index] for index in depth], log)
    merged = _merged_loops(layout, shared)
    if touching := sorted((layout.touching | merged).intersection(depth)):
        directed = [
            DrawnPath(
                oriented(layout.loops[index].path, layout.signed_areas[index], depth[index]),
                log.one_of_each_layer(layout.loops[index].sources),
            )
            for index in touching
        ]

        def near(one: int, other: int) -> float:
            is_as_drawn = one == other and touching[one] not in merged
            return 0.0 if is_as_drawn else layout.sliver_width(touching[one], touching[other])

        boundary, seams = without_seams(directed, options.tolerance, near, layout.widest_sliver)
        apart = [layout.loops[index] for index in sorted(depth.keys() - touching)]
        layout, shared = Layout(apart + boundary, options.tolerance), [*shared, *seams]
        refuse_crossings(layout, options, log)
    if shared and options.overlaps != "union":
        warn_of_merged(shared, layout, log)
    warn_of_pen_outlines(layout, log)
    return _faces(layout)


def _merged_loops(layout: Layout, shared: Sequence[DrawnPath]) -> set[int]:
    """Return the loops on which a removed stretch ends. Each was made from several outlines."""
    if not shared:
        return set()
    ends = np.array([end for path, _ in shared for end in (path[0].start, path[-1].end)])
    segments = [segment for loop in layout.loops for segment in loop.path]
    owner = np.repeat(np.arange(len(layout.loops)), [len(loop.path) for loop in layout.loops])
    return set(owner[find_feet(ends, segments, layout.widest_sliver).segment].tolist())


def _distinct(loops: Iterable[DrawnPath], log: EntityLog) -> list[DrawnPath]:
    """Drop exact copies at once, since a stack of them would otherwise be compared pair by pair."""
    seen: dict[frozenset[Segment], DrawnPath] = {}
    for loop in loops:
        if seen.setdefault(frozenset(loop.path), loop) is not loop:
            log.skip(loop.sources, Reason.DUPLICATE)
    return list(seen.values())


def _faces(layout: Layout) -> tuple[Face, ...]:
    """Return the faces in an order that does not depend on the order of the entities.

    The largest comes first, and faces of equal area are taken from the lower left.
    """
    parents = layout.parents()
    depth, areas = depths(parents), layout.signed_areas
    loops = {i: plain_path(oriented(layout.loops[i].path, areas[i], depth[i])) for i in parents}
    loops = {index: _from_lower_left(loop) for index, loop in loops.items()}
    order = sorted(loops, key=lambda i: (-round(abs(areas[i]), 4), _corner(loops[i][0].start)))
    islands: dict[int | None, list[Loop]] = {index: [] for index in order if depth[index] % 2 == 0}
    for index in order:
        if depth[index] % 2:
            islands[parents[index]].append(loops[index])
    return tuple(Face(loops[index], tuple(islands[index])) for index in order if index in islands)


def _from_lower_left(loop: Loop) -> Loop:
    """Start a loop at its lowest leftmost vertex, wherever the drawing happened to begin it."""
    least = min(segment.start.real for segment in loop) + 1e-6
    leftmost = (index for index, segment in enumerate(loop) if segment.start.real <= least)
    first = min(leftmost, key=lambda index: loop[index].start.imag)
    return loop[first:] + loop[:first]


def _corner(point: complex) -> tuple[float, float]:
    return round(point.real, 5), round(point.imag, 5)
