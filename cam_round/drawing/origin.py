"""Which point of the drawing becomes X0 Y0."""

from __future__ import annotations

from dataclasses import replace

from cam_round.drawing.chaining import chain_strokes
from cam_round.drawing.document import Document
from cam_round.drawing.ledger import Ledger, Reason, name_layers
from cam_round.drawing.model import DrawingError
from cam_round.drawing.spaces import places_to_look
from cam_round.drawing.strokes import draw_strokes
from cam_round.errors import Notice, place
from cam_round.geometry.loop import Path, path_box
from cam_round.geometry.segment import Box
from cam_round.settings import Settings

_LEFT_OUT = (Reason.NOT_CHOSEN, Reason.SKIPPED)


def origin_of(box: Box, settings: Settings) -> complex:
    """The origin in the drawing's millimetres, given the box round the loops that are cut."""
    if isinstance(settings.origin, tuple):
        return complex(*settings.origin)
    left, bottom, right, top = box
    return {
        "drawing": 0j,
        "lower-left": complex(left, bottom),
        "center": complex(left + right, bottom + top) / 2,
    }[settings.origin]


def origin_notes(
    document: Document, box: Box, scale: float, settings: Settings, ledger: Ledger
) -> tuple[Notice, ...]:
    """A note if the layers that the settings leave out would have moved the origin."""
    layers = {layer for _, layer, reason in ledger.others if reason in _LEFT_OUT}
    if not layers or settings.origin not in ("lower-left", "center"):
        return ()
    origin = origin_of(box, settings)
    try:
        loops = _loops_of_every_layer(document, scale, settings)
    except DrawingError:  # which may be why the layers are left out
        fixed, effect = origin, "which could not be read, it might lie elsewhere"
    else:
        whole = path_box(segment for loop in loops for segment in loop) if loops else box
        lows, highs = map(min, box[:2], whole[:2]), map(max, box[2:], whole[2:])
        left, bottom, right, top = *lows, *highs
        fixed = origin_of((left, bottom, right, top), settings)
        if abs(fixed - origin) <= settings.tolerance:
            return ()
        effect = f"which this run leaves out, it would be {place(fixed)}"
    point = ",".join(f"{round(value, 4) + 0.0:.14g}mm" for value in (fixed.real, fixed.imag))
    message = (
        f"--origin {settings.origin} is {place(origin)} of the drawing. With "
        f"{name_layers(layers)}, {effect}. To line up runs on different layers, give each "
        f"--origin {point}."
    )
    return (Notice("origin-follows-layers", message),)


def _loops_of_every_layer(document: Document, scale: float, settings: Settings) -> list[Path]:
    """The loops are not nested, since those of different layers may well cross."""
    everything = replace(settings, layers=(), skip_layers=())
    for contents, ledger, _ in places_to_look(document, everything):
        entities = list(contents.expanded())
        outlines = [shape.outline_points() for entity in entities for shape in entity.shapes]
        strokes = draw_strokes(entities, outlines, scale, settings.tolerance, ledger)
        if strokes and (loops := chain_strokes(strokes, everything, ledger).loops):
            return [loop.path for loop in loops]
    return []
