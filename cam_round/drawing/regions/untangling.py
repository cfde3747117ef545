"""This module mends, merges, subtracts or refuses loops that cross, so that none are left."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import shapely

from cam_round.drawing.entity_log import EntityLog, Reason
from cam_round.drawing.model import DrawnPath
from cam_round.drawing.regions.containment import Layout, LoopCrossing
from cam_round.drawing.regions.crossings import crossing_refusal, warn_of_doubtful_overlap
from cam_round.drawing.regions.sketch_circles import without_sketch_circles
from cam_round.drawing.regions.subtraction import subtracted
from cam_round.drawing.regions.union import uncurled, united
from cam_round.errors import place
from cam_round.job.read_options import ReadOptions
from cam_round.text import counted

_ROUNDS = 8  # a merged outline can cross a loop that was inside one of its parts
_LARGEST_KINK = 1.0  # mm across
_WIDEST_OVERLAP = 0.05  # mm: edges that cross by no more were meant to be shared
_SHORTEST_SEAM = 3.0  # mm


def untangled(
    loops: Sequence[DrawnPath], options: ReadOptions, log: EntityLog
) -> tuple[Layout, ReadOptions]:
    """Return a layout with no crossings, and options with the tolerance at which that holds."""
    layout = _laid_out(loops, options.tolerance, log)
    if options.overlaps != "union" and _crosses_itself(layout):
        layout = _without_kinks(layout, options.tolerance, log)
    while others := without_sketch_circles(layout, options, log):
        layout = _laid_out(others, options.tolerance, log)
    is_strict = options.overlaps == "error" and options.tolerance < _WIDEST_OVERLAP
    if (
        is_strict
        and layout.crossings
        and all(_is_seam(layout, crossing) for crossing in layout.crossings)
    ):
        lenient = Layout(layout.loops, _WIDEST_OVERLAP)
        if not lenient.crossings:
            _warn_of_overlap(layout, log)
            layout, options = lenient, replace(options, tolerance=_WIDEST_OVERLAP)
    if layout.crossings and options.overlaps != "error":
        warn_of_doubtful_overlap(layout, options, log)
    drawn, layout = layout, _resolved(layout, options.overlaps, options.tolerance)
    if layout.crossings:
        raise crossing_refusal(
            drawn,
            options,
            log,
            lambda mode: not _resolved(drawn, mode, options.tolerance).crossings,
        )
    if layout.curled:
        layout = Layout(uncurled(layout, options.tolerance), options.tolerance)
        refuse_crossings(layout, options, log)
    return layout, options


def refuse_crossings(layout: Layout, options: ReadOptions, log: EntityLog) -> None:
    """Raise DrawingError for crossings that a repair has left, which no option would mend."""
    if layout.crossings:
        raise crossing_refusal(layout, options, log, lambda _: False)


def _laid_out(loops: Sequence[DrawnPath], tolerance: float, log: EntityLog) -> Layout:
    layout = Layout(loops, tolerance)
    log.skip(
        (source for index in layout.duplicates for source in loops[index].sources), Reason.DUPLICATE
    )
    return layout


def _crosses_itself(layout: Layout) -> bool:
    return any(one == other for one, other, _ in layout.crossings)


def _is_seam(layout: Layout, crossing: LoopCrossing) -> bool:
    """Return whether two loops run together for a stretch, rather than graze each other."""
    if crossing.one == crossing.other:
        return False
    one, other = (layout.polygons[index].boundary for index in crossing[:2])
    near = other.intersection(
        shapely.Point(crossing.position.real, crossing.position.imag).buffer(2 * _SHORTEST_SEAM)
    )
    return bool(one.intersection(near.buffer(_WIDEST_OVERLAP)).length >= _SHORTEST_SEAM)


def _resolved(layout: Layout, mode: str, tolerance: float) -> Layout:
    for _ in range(_ROUNDS):
        if layout.crossings and mode == "union":
            layout = Layout(united(layout, tolerance), tolerance)
        elif layout.crossings and mode == "subtract" and not _crosses_itself(layout):
            layout = Layout(subtracted(layout, tolerance), tolerance)
    return layout


def _without_kinks(layout: Layout, tolerance: float, log: EntityLog) -> Layout:
    """Remove small curls, which traced art has where a node's handles point the wrong way."""
    lenient = Layout(layout.loops, tolerance, _LARGEST_KINK)
    if _crosses_itself(lenient):
        return lenient
    one, _, position = layout.crossings[0]
    log.warn(
        "kink-removed",
        f"removed a kink under {_LARGEST_KINK:g} mm across from "
        f"{counted(len(layout.crossings), 'loop')}, as where one on "
        f"{log.layers_of(layout.loops[one].sources)} crosses itself at {place(position)}.",
        position,
    )
    return _laid_out(uncurled(lenient, tolerance), tolerance, log)


def _warn_of_overlap(layout: Layout, log: EntityLog) -> None:
    one, other, position = layout.crossings[0]
    layers = log.layers_of(layout.loops[one].sources + layout.loops[other].sources)
    log.warn(
        "shared-edge",
        f"loops on {layers} overlap by under {_WIDEST_OVERLAP:g} mm at {place(position)}, and were "
        f"read as touching. To accept this, give --tolerance {_WIDEST_OVERLAP:g}mm.",
        position,
    )
