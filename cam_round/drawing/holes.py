"""Points and circles as holes."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from cam_round.drawing.chaining.join import chain_paths
from cam_round.drawing.entity_log import EntityLog, Reason
from cam_round.drawing.limits import FINEST_FEATURE
from cam_round.drawing.model import DrawnPath, Features, Hole
from cam_round.drawing.proximity import weld
from cam_round.geometry.path import Loop, path_box, signed_area
from cam_round.geometry.segment import Segment
from cam_round.job.spec import ReadOptions

_SIDE_SAG = 0.02  # radii: a regular polygon of 16 sides or more stands for its circle


def find_holes(
    paths: Sequence[DrawnPath], points: Mapping[int, complex], options: ReadOptions, log: EntityLog
) -> Features:
    """Each point and circle once, from left to right. Other geometry is counted, never refused.

    Holes with one centre and different diameters, such as a circle and its point, all stay.
    """
    chained = chain_paths(paths, replace(options, overlaps="union"), log)
    found: list[tuple[Hole, Sequence[int]]] = [(Hole(at, 0.0), [n]) for n, at in points.items()]
    others = [chain.sources for chain in chained.open]
    for loop, sources in chained.loops:
        if hole := _as_circle(loop, options.tolerance):
            found.append((hole, sources))
        else:
            others.append(sources)
    log.skip((source for sources in others for source in sources), Reason.NOT_A_HOLE)
    if not found:
        return Features(not_holes=len(others))
    alike = min(options.tolerance, FINEST_FEATURE)
    at_centre: dict[int, list[Hole]] = defaultdict(list)
    for centre, (hole, drawn_by) in zip(
        weld([h.centre for h, _ in found], alike), found, strict=True
    ):
        log.skip(drawn_by, Reason.DUPLICATE)  # unless it is used
        if all(abs(hole.diameter - other.diameter) > 2 * alike for other in at_centre[centre]):
            at_centre[centre].append(hole)
            log.use(drawn_by)
    holes = [hole for group in at_centre.values() for hole in group]
    holes.sort(key=lambda h: (round(h.centre.real, 5), round(h.centre.imag, 5), h.diameter))
    # With the outlines in the box, drilling a plate and cutting it out share their origin.
    drawn = [segment for loop in chained.loops for segment in loop.path]
    box = path_box([*drawn, *(Segment(at, at, 1, 0.0, 0.0) for at in points.values())])
    return Features(holes=tuple(holes), not_holes=len(others), box=box)


def _as_circle(loop: Loop, tolerance: float) -> Hole | None:
    """The circle that the loop's arcs and vertices lie on, if it goes right round."""
    arcs = [segment for segment in loop if segment.curvature]
    points = np.array([s.start for s in loop] + [arc.midpoint for arc in arcs])
    local = points - points[0]
    terms = np.column_stack([2 * local.real, 2 * local.imag, np.ones(len(local))])
    x, y, _ = np.linalg.lstsq(terms, np.abs(local) ** 2, rcond=None)[0]
    centre = complex(points[0]) + complex(x, y)
    radii = np.abs(points - centre)
    radius = float(radii.mean())
    sag = max(radius - abs(segment.midpoint - centre) for segment in loop)
    is_round = np.abs(radii - radius).max() <= tolerance and sag <= _SIDE_SAG * radius
    if not is_round or abs(signed_area(loop)) <= math.pi * radius**2 / 2:
        return None
    # The fit leaves float noise on numbers that were drawn round.
    return Hole(complex(round(centre.real, 9), round(centre.imag, 9)), round(2 * radius, 9))
