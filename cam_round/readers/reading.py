"""From a DXF file to pockets: entities, strokes, loops, nesting."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from cam_round.drawing.chaining.broken_loops import check_open_chains
from cam_round.drawing.chaining.graph import Chain
from cam_round.drawing.chaining.join import chain_strokes
from cam_round.drawing.chaining.snap_ends import clean_loop
from cam_round.drawing.entity_log import EntityLog, Reason
from cam_round.drawing.limits import FINEST_FEATURE
from cam_round.drawing.model import Drawing, DrawingError, Features
from cam_round.drawing.origin import origin_notes, origin_of
from cam_round.drawing.regions.build import nest_loops
from cam_round.geometry.path import moved_path, path_box, path_length
from cam_round.geometry.region import Face
from cam_round.job.operations import Selection
from cam_round.job.spec import ReadOptions
from cam_round.readers.dxf.document import Document, load_document
from cam_round.readers.dxf.projection import Stroke, draw_strokes
from cam_round.readers.dxf.spaces import Attempt, places_to_look, warn_of_bare_hatches
from cam_round.readers.dxf.units import Units, check_size, choose_units

_LEFT_OUT_BY_LAYER = (Reason.OFF, Reason.FROZEN, Reason.NOT_CHOSEN, Reason.SKIPPED)
_ROWS_SHOWN = 5


def read_drawing(path: Path, options: ReadOptions, selections: Sequence[Selection]) -> Drawing:
    """The pockets of a DXF file. Raises DrawingError rather than guess."""
    document = load_document(path)
    (selection,), logs = set(selections), []
    for attempt in places_to_look(document, selection):
        logs.append(attempt.log)
        try:
            if drawing := _read(attempt, document, options, selection):
                return drawing
        except DrawingError as error:
            raise _with_account(error, attempt.log) from None
    raise _with_account(_nothing_closed(logs[0]), logs[0])


def _read(
    attempt: Attempt, document: Document, options: ReadOptions, selection: Selection
) -> Drawing | None:
    entities, log = list(attempt.contents.expanded()), attempt.log
    if not entities:
        return None
    outlines = [shape.outline_points() for entity in entities for shape in entity.shapes]
    units = choose_units(
        document.units_code, options.drawing_units, list(filter(None, outlines)), log
    )
    strokes = draw_strokes(entities, outlines, units.scale, options.tolerance, log)
    del entities, outlines  # a large drawing needs the memory
    pockets = _pockets(strokes, options, log)
    if not pockets:
        return None
    warn_of_bare_hatches(attempt.hatches, units.scale, log)
    return _positioned(selection, pockets, document, units, options, log)


def _pockets(strokes: Sequence[Stroke], options: ReadOptions, log: EntityLog) -> tuple[Face, ...]:
    found = chain_strokes(strokes, options, log)
    loops = []
    for number, (path, sources) in enumerate(found.loops, 1):
        if path_length(path) <= 2 * min(options.tolerance, FINEST_FEATURE):
            log.skip(sources, Reason.ZERO_LENGTH)
        elif loop := clean_loop(path, options.tolerance):
            log.skip(sources, Reason.DUPLICATE)  # unless it is used
            loops.append(Stroke(loop, sources))
        else:  # drawn there and back again, so it is a line, with two nodes of its own
            half = path[: (len(path) + 1) // 2]
            found.open.append(Chain(half, -2 * number, 1 - 2 * number, sources))
    log.skip((source for edge in found.shared for source in edge.sources), Reason.SHARED)
    try:
        check_open_chains(found.open, loops, options, log)
        return nest_loops(loops, found.shared, options, log) if loops else ()
    except DrawingError:
        log.use(source for loop in loops for source in loop.sources)
        raise


def _positioned(
    selection: Selection,
    pockets: tuple[Face, ...],
    document: Document,
    units: Units,
    options: ReadOptions,
    log: EntityLog,
) -> Drawing:
    left, bottom, right, top = drawn = path_box(
        segment for pocket in pockets for segment in pocket.wall
    )
    check_size(units, max(right - left, top - bottom))
    notes = origin_notes(document, drawn, units.scale, options, log)
    by = -origin_of(drawn, options)
    if by:
        moved = ([moved_path(loop, by) for loop in pocket.loops] for pocket in pockets)
        pockets = tuple(Face(wall, tuple(islands)) for wall, *islands in moved)
    box = left + by.real, bottom + by.imag, right + by.real, top + by.imag
    warnings = log.warnings_moved(by)
    return Drawing(
        {selection: Features(pockets)},
        box,
        units.name,
        units.source,
        log.counts(),
        warnings,
        -by,
        notes,
    )


def _nothing_closed(log: EntityLog) -> DrawingError:
    skipped = [row for row in log.counts() if row.skipped_because]
    rows = [
        f"{row.count:,} {row.kind} on layer {row.layer!r} ({row.skipped_because})"
        for row in sorted(skipped, key=lambda row: -row.count)
    ]
    message = "the drawing has no closed loop to cut. "
    if rows:
        more = " and more" if len(rows) > _ROWS_SHOWN else ""
        message += f"Skipped: {', '.join(rows[:_ROWS_SHOWN])}{more}. "
    if any(row.skipped_because in _LEFT_OUT_BY_LAYER for row in skipped):
        message += "Name the layer to cut with --layer."
    else:
        message += "Draw each pocket as a closed outline."
    position = next((w.position for w in log.warnings if w.position is not None), None)
    return DrawingError("no-closed-loop", message, position)


def _with_account(error: DrawingError, log: EntityLog) -> DrawingError:
    error.strokes = tuple(log.strokes)
    error.entities = log.counts()
    error.warnings = tuple(log.warnings)
    return error
