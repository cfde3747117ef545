"""From a DXF file to pockets: entities, strokes, loops, nesting."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from pathlib import Path

from cam_round.drawing.blocks import Contents, Survey
from cam_round.drawing.chaining import chain_strokes
from cam_round.drawing.closing import clean_loop
from cam_round.drawing.document import Document, load_document
from cam_round.drawing.entities import Entity
from cam_round.drawing.graph import Chain
from cam_round.drawing.layers import LayerChoice
from cam_round.drawing.ledger import Ledger, Reason, Tally, name_layers
from cam_round.drawing.model import Drawing, DrawingError
from cam_round.drawing.nesting import nest_loops
from cam_round.drawing.open_chains import check_open_chains
from cam_round.drawing.strokes import Stroke, draw_strokes
from cam_round.drawing.units import Units, check_size, choose_units
from cam_round.geometry.loop import moved_path, path_box, path_length
from cam_round.geometry.region import Pocket
from cam_round.geometry.segment import Box
from cam_round.settings import Settings

_LEFT_OUT_BY_LAYER = (Reason.OFF, Reason.FROZEN, Reason.NOT_CHOSEN, Reason.SKIPPED)


def read_drawing(path: Path, settings: Settings) -> Drawing:
    """The pockets of a DXF file. Raises DrawingError rather than guess."""
    document = load_document(path)
    first_ledger = None
    for contents, ledger in _places_to_look(document, settings):
        first_ledger = first_ledger or ledger
        try:
            if drawing := _read(contents, document.units_code, settings, ledger):
                return drawing
        except DrawingError as error:
            raise _with_account(error, ledger) from None
    assert first_ledger
    raise _with_account(_nothing_closed(first_ledger), first_ledger)


def _read(
    contents: Contents, units_code: int, settings: Settings, ledger: Ledger
) -> Drawing | None:
    entities = list(contents.expanded())
    if not entities:
        return None
    outlines = [shape.outline_points() for entity in entities for shape in entity.shapes]
    units = choose_units(units_code, settings.drawing_units, list(filter(None, outlines)), ledger)
    strokes = draw_strokes(entities, outlines, units.scale, settings.tolerance, ledger)
    del entities, outlines  # a large drawing needs the memory
    pockets = _pockets(strokes, settings, ledger)
    return _positioned(pockets, units, settings, ledger) if pockets else None


def _pockets(strokes: Sequence[Stroke], settings: Settings, ledger: Ledger) -> tuple[Pocket, ...]:
    found = chain_strokes(strokes, settings, ledger)
    loops = []
    for number, (path, sources) in enumerate(found.loops, 1):
        if path_length(path) <= 2 * settings.tolerance:
            ledger.skip(sources, Reason.ZERO_LENGTH)
        elif loop := clean_loop(path, settings.tolerance):
            ledger.skip(sources, Reason.DUPLICATE)  # unless it is used
            loops.append(Stroke(loop, sources))
        else:  # drawn there and back again
            found.open.append(
                Chain(path[: (len(path) + 1) // 2], -2 * number, 1 - 2 * number, sources)
            )
    ledger.skip((source for edge in found.shared for source in edge.sources), Reason.SHARED)
    try:
        check_open_chains(found.open, loops, settings, ledger)
        return nest_loops(loops, found.shared, settings, ledger) if loops else ()
    except DrawingError:
        ledger.use(source for loop in loops for source in loop.sources)
        raise


def _places_to_look(document: Document, settings: Settings) -> Iterator[tuple[Contents, Ledger]]:
    """Model space, then its hatches; then, if it draws nothing at all, each layout likewise."""
    choice = LayerChoice(document, settings)
    spaces = [document.model, *filter(None, document.sheets)]
    for space in spaces:
        has_geometry = False
        for hatches in (False, True):
            contents = Survey(document, choice, hatches).contents(space)
            others = [entity for other in spaces if other is not space for entity in other]
            ledger = _opened_ledger(contents, others, document, choice)
            if hatches:
                message = "the drawing has no other closed outline; its HATCH boundaries were used."
                ledger.warn("hatch-used", message)
            if space is not document.model:
                ledger.warn("paper-space-used", "model space is empty; paper space was used.")
            has_geometry |= bool(contents.size)
            yield contents, ledger
        if has_geometry or _has_layers_left_out(contents.others):
            return


def _has_layers_left_out(tally: Tally) -> bool:
    """Then the drawing is here but hidden, and what paper space has is its frame."""
    return any(reason in (Reason.OFF, Reason.FROZEN, Reason.SKIPPED) for *_, reason in tally)


def _opened_ledger(
    contents: Contents, elsewhere: list[Entity], document: Document, choice: LayerChoice
) -> Ledger:
    ledger = Ledger()
    paper = Survey(document, choice, False, Reason.PAPER).contents(elsewhere)
    ledger.others = contents.others + paper.others
    choice.check_patterns({layer for _, layer, _ in ledger.others} | contents.layers, ledger)
    if document.repairs:
        repairs = "; ".join(sorted(document.repairs))
        ledger.warn("file-mended", f"the file has faults ({repairs}). Check the preview.")
    unsupported = [key for key in ledger.others if key[2] is Reason.UNSUPPORTED]
    if unsupported:
        kinds = ", ".join(sorted({kind for kind, _, _ in unsupported}))
        ledger.warn(
            "unsupported-entity",
            f"skipped {kinds} on {name_layers(layer for _, layer, _ in unsupported)}: meshes, "
            "solids and regions are not read. If these are outlines, explode them into curves.",
        )
    return ledger


def _positioned(
    pockets: tuple[Pocket, ...], units: Units, settings: Settings, ledger: Ledger
) -> Drawing:
    left, bottom, right, top = path_box(itertools.chain(*(pocket.wall for pocket in pockets)))
    check_size(units, max(right - left, top - bottom))
    by = -{
        "drawing": 0j,
        "lower-left": complex(left, bottom),
        "center": complex(left + right, bottom + top) / 2,
    }[settings.origin]
    if by:
        moved = ([moved_path(loop, by) for loop in pocket.loops] for pocket in pockets)
        pockets = tuple(Pocket(wall, tuple(islands)) for wall, *islands in moved)
    box: Box = (left + by.real, bottom + by.imag, right + by.real, top + by.imag)
    warnings = ledger.warnings_moved(by)
    return Drawing(pockets, box, units.name, units.source, ledger.counts(), warnings)


def _nothing_closed(ledger: Ledger) -> DrawingError:
    counts = ledger.counts()
    rows = [
        f"{row.count:,} {row.kind} on layer {row.layer!r} ({row.skipped_because})"
        for row in sorted(counts, key=lambda row: -row.count)
        if row.skipped_because
    ]
    has = (
        f"Skipped: {', '.join(rows[:5])}{' and more' if rows[5:] else ''}"
        if rows
        else "It is empty"
    )
    by_layer = any(row.skipped_because in _LEFT_OUT_BY_LAYER for row in counts)
    remedy = (
        "Name the layer to cut with --layer" if by_layer else "Draw each pocket as a closed outline"
    )
    position = next((w.position for w in ledger.warnings if w.position is not None), None)
    message = f"the drawing has no closed loop to cut. {has}. {remedy}."
    return DrawingError("no-closed-loop", message, position)


def _with_account(error: DrawingError, ledger: Ledger) -> DrawingError:
    error.strokes = tuple(ledger.strokes)
    error.entities = ledger.counts()
    error.warnings = tuple(ledger.warnings)
    return error
