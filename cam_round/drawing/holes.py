"""This module finds the points and circles that can be drilled."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from cam_round.drawing.chaining.join import chain_paths
from cam_round.drawing.entity_log import EntityLog, Reason
from cam_round.drawing.limits import FINEST_FEATURE
from cam_round.drawing.model import DrawnPath, Features, Hole
from cam_round.drawing.proximity import weld
from cam_round.drawing.shapes import as_circle
from cam_round.geometry.path import path_box
from cam_round.geometry.segment import Segment
from cam_round.job.read_options import ReadOptions


def find_holes(
    paths: Sequence[DrawnPath], points: Mapping[int, complex], options: ReadOptions, log: EntityLog
) -> Features:
    """Return each point and circle once, from left to right.

    Other geometry is counted, and never refused. Holes with one centre and different diameters,
    such as a circle and its centre point, are all kept.
    """
    chained = chain_paths(paths, replace(options, overlaps="union"), log)
    found: list[tuple[Hole, Sequence[int]]] = [
        (Hole(at, 0.0), [source]) for source, at in points.items()
    ]
    others = [chain.sources for chain in chained.open]
    for loop, sources in chained.loops:
        if hole := as_circle(loop, options.tolerance):
            found.append((hole, sources))
        else:
            others.append(sources)
    log.skip((source for sources in others for source in sources), Reason.NOT_A_HOLE)
    layers = tuple(log.layers[sources[0]] for sources in others)
    if not found:
        return Features(not_holes=len(others), not_hole_layers=layers)
    copy_distance = min(options.tolerance, FINEST_FEATURE)
    at_centre: dict[int, list[Hole]] = defaultdict(list)
    for centre, (hole, drawn_by) in zip(
        weld([hole.centre for hole, _ in found], copy_distance), found, strict=True
    ):
        log.skip(drawn_by, Reason.DUPLICATE)  # unless it is used
        if all(
            abs(hole.diameter - other.diameter) > 2 * copy_distance for other in at_centre[centre]
        ):
            at_centre[centre].append(hole)
            log.use(drawn_by)
    holes = [hole for group in at_centre.values() for hole in group]
    holes.sort(
        key=lambda hole: (round(hole.centre.real, 5), round(hole.centre.imag, 5), hole.diameter)
    )
    # With the outlines in the box, drilling a plate and cutting it out share their origin.
    drawn = [segment for loop in chained.loops for segment in loop.path]
    box = path_box([*drawn, *(Segment(at, at, 1, 0.0, 0.0) for at in points.values())])
    return Features(holes=tuple(holes), not_holes=len(others), not_hole_layers=layers, box=box)
