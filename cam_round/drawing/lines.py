"""This module finds the lines and dots that can be engraved."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from cam_round.drawing.chaining.join import chain_lines
from cam_round.drawing.entity_log import EntityLog, Reason
from cam_round.drawing.model import DrawnPath, Features
from cam_round.drawing.proximity import find_feet, weld
from cam_round.errors import place
from cam_round.geometry.path import Path, path_box, path_length
from cam_round.geometry.segment import Segment
from cam_round.job.read_options import ReadOptions
from cam_round.text import counted


def find_lines(
    paths: Sequence[DrawnPath], points: Mapping[int, complex], options: ReadOptions, log: EntityLog
) -> Features:
    """Return each line once, and then each dot, which is a path of one segment of no length.

    The points are dots, and so are the paths that are too short to chain.
    """
    lines = chain_lines(paths, options, log)
    reach = max(options.gap, options.tolerance)
    short = {
        drawn.sources[0]: drawn.path[0].start
        for drawn in paths
        if drawn.sources[0] not in log.used and path_length(drawn.path) <= 4 * reach
    }
    joined = _near_lines(list(short.values()), lines, reach)  # Closing a gap swallowed these.
    short = {source: at for index, (source, at) in enumerate(short.items()) if index not in joined}
    lines += _dots({**short, **points}, lines, options.tolerance, log)
    box = path_box(segment for line in lines for segment in line) if lines else None
    return Features(paths=tuple(lines), box=box)


def _near_lines(places: Sequence[complex], lines: Sequence[Path], distance: float) -> set[int]:
    """Return the indices of the places that lie within a distance of a line."""
    if not places or not lines:
        return set()
    segments = [segment for line in lines for segment in line]
    return set(find_feet(np.array(places), segments, distance).point.tolist())


def _dots(
    points: Mapping[int, complex], lines: Sequence[Path], tolerance: float, log: EntityLog
) -> list[Path]:
    """Return a dot for each place that no line runs through, from left to right."""
    if not points:
        return []
    log.skip(points, Reason.DUPLICATE)  # unless it is used
    sources = sorted(points, key=lambda source: (points[source].real, points[source].imag))
    places = [points[source] for source in sources]
    on_line = _near_lines(places, lines, tolerance)
    dots: dict[int, int] = {}
    for index, group in enumerate(weld(places, tolerance)):
        if index not in on_line:
            dots.setdefault(group, sources[index])
    log.use(dots.values())
    if dots:
        first = points[next(iter(dots.values()))]
        log.note(
            "dots-engraved",
            f"points and lines of no length on {log.layers_of(dots.values())} are engraved as "
            f"{counted(len(dots), 'dot')}, the first at {place(first)}. Delete any that are stray.",
            first,
        )
    return [(Segment.line(points[source], points[source]),) for source in dots.values()]
