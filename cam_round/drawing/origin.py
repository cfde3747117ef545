"""Which point of the drawing becomes X0 Y0."""

from __future__ import annotations

from cam_round.drawing.chaining.join import chain_strokes
from cam_round.drawing.entity_log import EntityLog, Reason, name_layers
from cam_round.drawing.model import DrawingError
from cam_round.errors import Notice, place
from cam_round.geometry.path import Path, path_box
from cam_round.geometry.segment import Box
from cam_round.job.operations import Selection
from cam_round.job.spec import ReadOptions
from cam_round.readers.dxf.document import Document
from cam_round.readers.dxf.projection import draw_strokes
from cam_round.readers.dxf.spaces import places_to_look

_LEFT_OUT = (Reason.NOT_CHOSEN, Reason.SKIPPED)


def origin_of(box: Box, options: ReadOptions) -> complex:
    """The origin in the drawing's millimetres, given the box round the loops that are cut."""
    if isinstance(options.origin, tuple):
        return complex(*options.origin)
    left, bottom, right, top = box
    return {
        "drawing": 0j,
        "lower-left": complex(left, bottom),
        "center": complex(left + right, bottom + top) / 2,
    }[options.origin]


def origin_notes(
    document: Document, box: Box, scale: float, options: ReadOptions, log: EntityLog
) -> tuple[Notice, ...]:
    """A note if the layers that the options leave out would have moved the origin."""
    layers = {layer for _, layer, reason in log.others if reason in _LEFT_OUT}
    if not layers or options.origin not in ("lower-left", "center"):
        return ()
    origin = origin_of(box, options)
    try:
        loops = _loops_of_every_layer(document, scale, options)
    except DrawingError:  # which may be why the layers are left out
        fixed, effect = origin, "which could not be read, it might lie elsewhere"
    else:
        whole = path_box(segment for loop in loops for segment in loop) if loops else box
        lows, highs = map(min, box[:2], whole[:2]), map(max, box[2:], whole[2:])
        left, bottom, right, top = *lows, *highs
        fixed = origin_of((left, bottom, right, top), options)
        if abs(fixed - origin) <= options.tolerance:
            return ()
        effect = f"which this run leaves out, it would be {place(fixed)}"
    point = ",".join(f"{round(value, 4) + 0.0:.14g}mm" for value in (fixed.real, fixed.imag))
    message = (
        f"--origin {options.origin} is {place(origin)} of the drawing. With "
        f"{name_layers(layers)}, {effect}. To line up runs on different layers, give each "
        f"--origin {point}."
    )
    return (Notice("origin-follows-layers", message),)


def _loops_of_every_layer(document: Document, scale: float, options: ReadOptions) -> list[Path]:
    """The loops are not nested, since those of different layers may well cross."""
    for contents, log, _ in places_to_look(document, Selection()):
        entities = list(contents.expanded())
        outlines = [shape.outline_points() for entity in entities for shape in entity.shapes]
        strokes = draw_strokes(entities, outlines, scale, options.tolerance, log)
        if strokes and (loops := chain_strokes(strokes, options, log).loops):
            return [loop.path for loop in loops]
    return []
