"""This module works out the factor for --width, and says how a drawing's size was decided."""

from __future__ import annotations

from dataclasses import replace

from cam_round.drawing.layers import is_remark
from cam_round.drawing.model import DrawingError
from cam_round.drawing.units import Units
from cam_round.errors import Notice
from cam_round.geometry.segment import Box
from cam_round.job.by_layer.names import is_not_to_cut
from cam_round.job.read_options import ReadOptions
from cam_round.readers.layer_paths import candidate_with
from cam_round.readers.source import DrawingSource
from cam_round.text import length_text

_NO_WIDTH = 1e-6  # mm


def with_scale_for_width(source: DrawingSource, options: ReadOptions) -> ReadOptions:
    """Return the options with the scale that gives the drawing the width asked for, if any.

    The width is that of all visible layers but notes, whichever of them a job cuts, so that jobs on
    different layers fit together.
    """
    if not options.width or options.scale:
        return options
    scale = options.width / _drawn_width(source, options)
    if scale > 1:  # Enlarging magnifies the error of fitted curves, so they are measured again.
        scale *= options.width / _drawn_width(source, replace(options, scale=scale))
    return replace(options, scale=scale)


def _drawn_width(source: DrawingSource, options: ReadOptions) -> float:
    raw = candidate_with(source, ("*",)).read(options)
    spans: dict[str, list[float]] = {}
    for layer, paths in raw.paths_by_layer().items():
        spans[layer] = [x for drawn in paths for segment in drawn.path for x in segment.box()[::2]]
    for layer, points in raw.points_by_layer().items():
        if layer not in spans:  # Among curves, points only mark centres or are left over.
            spans[layer] = [point.real for point in points]
    is_left_out = is_not_to_cut if options.font else is_remark
    kept = [layer for layer in spans if not is_left_out(layer)] or list(spans)
    places = [x for layer in kept for x in spans[layer]] or [0.0]
    if (width := max(places) - min(places)) < _NO_WIDTH:
        raise DrawingError(
            "no-width", "--width cannot be met, as nothing with a width is drawn. Give --scale."
        )
    return width


def size_notes(units: Units, box: Box, options: ReadOptions) -> list[Notice]:
    """Return a note on how the size was decided, unless the summary's unit already tells that."""
    sentences = []
    if options.width and options.scale:
        sentences.append(
            f"--width makes all that is drawn {length_text(options.width, options.units)} wide, "
            f"which is {options.scale:.6g} times its size in the file."
        )
        if abs((cut := box[2] - box[0]) - options.width) > 2 * options.tolerance and cut:
            sentences.append(
                f"What this job cuts is {length_text(cut, options.units)} wide; to make that the "
                f"width, give --scale {options.scale * options.width / cut:.6g} instead."
            )
    else:
        if units.explanation:
            sentences.append(f"the size is {units.explanation}.")
        if options.scale:
            sentences.append(f"--scale makes the drawing {options.scale:.6g} times its size.")
    return [Notice("drawing-size", " ".join(sentences))] if sentences else []
