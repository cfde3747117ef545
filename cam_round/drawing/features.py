"""What a selection of layers holds: faces, lines or holes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from cam_round.drawing.chaining.broken_loops import check_open_chains
from cam_round.drawing.chaining.graph import Chain
from cam_round.drawing.chaining.join import chain_lines, chain_paths
from cam_round.drawing.chaining.snap_ends import clean_loop
from cam_round.drawing.entity_log import EntityLog, Reason
from cam_round.drawing.holes import find_holes
from cam_round.drawing.layers import LayerChoice, RawDrawing
from cam_round.drawing.limits import FINEST_FEATURE
from cam_round.drawing.model import DrawingError, DrawnPath, Features
from cam_round.drawing.regions.build import nest_loops
from cam_round.geometry.path import path_box, path_length
from cam_round.job.operations import Selection
from cam_round.job.spec import ReadOptions


def features_of(raw: RawDrawing, selection: Selection, options: ReadOptions) -> Features:
    """One selection's features at the file's own coordinates; empty if it has nothing to use.

    Loops nest within the selection alone. What becomes of each entity goes into the drawing's
    log. Raises DrawingError for loops that are broken, cross or are ambiguous.
    """
    log, choice = raw.log, LayerChoice(raw.hidden, [selection])
    taken = {layer for layer in set(log.layers) if choice.takers(layer)}
    paths = [drawn for drawn in raw.paths if log.layers[drawn.sources[0]] in taken]
    used_by_others, log.used = log.used, set()
    try:
        if selection.takes == "holes":
            points = {n: point for n, point in raw.points.items() if log.layers[n] in taken}
            found = find_holes(paths, points, options, log)
        else:
            found = (_faces if selection.takes == "loops" else _lines)(paths, options, log)
        return replace(found, layers=tuple(sorted({log.layers[source] for source in log.used})))
    finally:
        log.used |= used_by_others


def _lines(paths: Sequence[DrawnPath], options: ReadOptions, log: EntityLog) -> Features:
    lines = tuple(chain_lines(paths, options, log))
    return Features(paths=lines, box=path_box(s for line in lines for s in line) if lines else None)


def _faces(paths: Sequence[DrawnPath], options: ReadOptions, log: EntityLog) -> Features:
    found = chain_paths(paths, options, log)
    loops = []
    for number, (path, sources) in enumerate(found.loops, 1):
        if path_length(path) <= 2 * min(options.tolerance, FINEST_FEATURE):
            log.skip(sources, Reason.ZERO_LENGTH)
        elif loop := clean_loop(path, options.tolerance):
            log.skip(sources, Reason.DUPLICATE)  # unless it is used
            loops.append(DrawnPath(loop, sources))
        else:  # drawn there and back again, so it is a line, with two nodes of its own
            half = path[: (len(path) + 1) // 2]
            found.open.append(Chain(half, -2 * number, 1 - 2 * number, sources))
    log.skip((source for edge in found.shared for source in edge.sources), Reason.SHARED)
    try:
        check_open_chains(found.open, loops, options, log)
        faces = nest_loops(loops, found.shared, options, log) if loops else ()
    except DrawingError:
        log.use(source for loop in loops for source in loop.sources)
        raise
    return Features(faces, box=path_box(s for face in faces for s in face.wall) if faces else None)
