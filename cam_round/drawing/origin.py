"""This module decides which point of the drawing becomes X0 Y0."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace

from cam_round.drawing.entity_log import EntityLog, Reason, name_layers
from cam_round.drawing.model import DrawingError, Features, Hole
from cam_round.errors import Notice, place
from cam_round.geometry.path import moved_path
from cam_round.geometry.region import Face
from cam_round.geometry.segment import Box
from cam_round.job.read_options import ReadOptions

_LEFT_OUT = (Reason.NOT_CHOSEN, Reason.SKIPPED)


def origin_of(box: Box, options: ReadOptions) -> complex:
    """Return the origin in the drawing's millimetres, given the box round what is cut."""
    if isinstance(options.origin, tuple):
        return complex(*options.origin)
    left, bottom, right, top = box
    return {
        "drawing": 0j,
        "lower-left": complex(left, bottom),
        "center": complex(left + right, bottom + top) / 2,
    }[options.origin]


def origin_notes(
    box: Box, boxes_of_all: Callable[[], Iterable[Box]], options: ReadOptions, log: EntityLog
) -> tuple[Notice, ...]:
    """Return a note if the layers that the options leave out would have moved the origin.

    `boxes_of_all` reads the loops of every layer, and is called only if some are left out.
    """
    layers = {layer for _, layer, reason in log.others if reason in _LEFT_OUT}
    if not layers or options.origin not in ("lower-left", "center"):
        return ()
    origin = origin_of(box, options)
    try:
        fixed = origin_of(box_round([box, *boxes_of_all()]), options)
    except DrawingError:  # which may be why the layers are left out
        fixed, effect = origin, "which could not be read, it might lie elsewhere"
    else:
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


def box_round(boxes: Iterable[Box]) -> Box:
    """Return the box round some boxes, or a point at X0 Y0 if there are none."""
    left, bottom, right, top = zip(*(list(boxes) or [(0.0,) * 4]), strict=True)
    return min(left), min(bottom), max(right), max(top)


def moved_box(box: Box, by: complex) -> Box:
    """Return the box shifted by a vector."""
    return box[0] + by.real, box[1] + by.imag, box[2] + by.real, box[3] + by.imag


def moved_features(features: Features, by: complex) -> Features:
    """Return the features shifted by a vector."""
    if not by or not features.box:
        return features
    faces = ([moved_path(loop, by) for loop in face.loops] for face in features.faces)
    return replace(
        features,
        faces=tuple(Face(wall, tuple(islands)) for wall, *islands in faces),
        paths=tuple(moved_path(path, by) for path in features.paths),
        holes=tuple(Hole(centre + by, diameter) for centre, diameter in features.holes),
        box=moved_box(features.box, by),
    )
