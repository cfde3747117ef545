"""From a DXF file to pockets: entities, strokes, loops, nesting."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from cam_round.drawing.chaining import chain_strokes
from cam_round.drawing.closing import clean_loop
from cam_round.drawing.document import Document, load_document
from cam_round.drawing.graph import Chain
from cam_round.drawing.ledger import Ledger, Reason
from cam_round.drawing.limits import FINEST_FEATURE
from cam_round.drawing.model import Drawing, DrawingError
from cam_round.drawing.nesting import nest_loops
from cam_round.drawing.open_chains import check_open_chains
from cam_round.drawing.origin import origin_notes, origin_of
from cam_round.drawing.spaces import Attempt, places_to_look, warn_of_bare_hatches
from cam_round.drawing.strokes import Stroke, draw_strokes
from cam_round.drawing.units import Units, check_size, choose_units
from cam_round.geometry.loop import moved_path, path_box, path_length
from cam_round.geometry.region import Pocket
from cam_round.settings import Settings

_LEFT_OUT_BY_LAYER = (Reason.OFF, Reason.FROZEN, Reason.NOT_CHOSEN, Reason.SKIPPED)
_ROWS_SHOWN = 5


def read_drawing(path: Path, settings: Settings) -> Drawing:
    """The pockets of a DXF file. Raises DrawingError rather than guess."""
    document = load_document(path)
    ledgers = []
    for attempt in places_to_look(document, settings):
        ledgers.append(attempt.ledger)
        try:
            if drawing := _read(attempt, document, settings):
                return drawing
        except DrawingError as error:
            raise _with_account(error, attempt.ledger) from None
    raise _with_account(_nothing_closed(ledgers[0]), ledgers[0])


def _read(attempt: Attempt, document: Document, settings: Settings) -> Drawing | None:
    entities, ledger = list(attempt.contents.expanded()), attempt.ledger
    if not entities:
        return None
    outlines = [shape.outline_points() for entity in entities for shape in entity.shapes]
    units = choose_units(
        document.units_code, settings.drawing_units, list(filter(None, outlines)), ledger
    )
    strokes = draw_strokes(entities, outlines, units.scale, settings.tolerance, ledger)
    del entities, outlines  # a large drawing needs the memory
    pockets = _pockets(strokes, settings, ledger)
    if not pockets:
        return None
    warn_of_bare_hatches(attempt.hatches, units.scale, ledger)
    return _positioned(pockets, document, units, settings, ledger)


def _pockets(strokes: Sequence[Stroke], settings: Settings, ledger: Ledger) -> tuple[Pocket, ...]:
    found = chain_strokes(strokes, settings, ledger)
    loops = []
    for number, (path, sources) in enumerate(found.loops, 1):
        if path_length(path) <= 2 * min(settings.tolerance, FINEST_FEATURE):
            ledger.skip(sources, Reason.ZERO_LENGTH)
        elif loop := clean_loop(path, settings.tolerance):
            ledger.skip(sources, Reason.DUPLICATE)  # unless it is used
            loops.append(Stroke(loop, sources))
        else:  # drawn there and back again, so it is a line, with two nodes of its own
            half = path[: (len(path) + 1) // 2]
            found.open.append(Chain(half, -2 * number, 1 - 2 * number, sources))
    ledger.skip((source for edge in found.shared for source in edge.sources), Reason.SHARED)
    try:
        check_open_chains(found.open, loops, settings, ledger)
        return nest_loops(loops, found.shared, settings, ledger) if loops else ()
    except DrawingError:
        ledger.use(source for loop in loops for source in loop.sources)
        raise


def _positioned(
    pockets: tuple[Pocket, ...],
    document: Document,
    units: Units,
    settings: Settings,
    ledger: Ledger,
) -> Drawing:
    left, bottom, right, top = drawn = path_box(
        segment for pocket in pockets for segment in pocket.wall
    )
    check_size(units, max(right - left, top - bottom))
    notes = origin_notes(document, drawn, units.scale, settings, ledger)
    by = -origin_of(drawn, settings)
    if by:
        moved = ([moved_path(loop, by) for loop in pocket.loops] for pocket in pockets)
        pockets = tuple(Pocket(wall, tuple(islands)) for wall, *islands in moved)
    box = left + by.real, bottom + by.imag, right + by.real, top + by.imag
    warnings = ledger.warnings_moved(by)
    return Drawing(pockets, box, units.name, units.source, ledger.counts(), warnings, -by, notes)


def _nothing_closed(ledger: Ledger) -> DrawingError:
    skipped = [row for row in ledger.counts() if row.skipped_because]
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
    position = next((w.position for w in ledger.warnings if w.position is not None), None)
    return DrawingError("no-closed-loop", message, position)


def _with_account(error: DrawingError, ledger: Ledger) -> DrawingError:
    error.strokes = tuple(ledger.strokes)
    error.entities = ledger.counts()
    error.warnings = tuple(ledger.warnings)
    return error
