"""Warnings about loops that can be cut, but may not be what was meant."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

from cam_round.drawing.entity_log import EntityLog, counted
from cam_round.drawing.regions.containment import Layout
from cam_round.errors import place
from cam_round.geometry.path import path_box, path_length
from cam_round.readers.dxf.projection import Stroke

_WIDEST_STROKE = 0.95  # mm: a ring narrower than this is more likely a pen line than a groove
_STROKE_LENGTH = 20  # widths: a shorter ring is a small hole with its countersink
_SHORTEST_SHARED = 0.1  # mm: outlines that share less only meet at a roughly drawn corner


def warn_of_merged(shared: Sequence[Stroke], layout: Layout, log: EntityLog) -> None:
    """An island along a wall needs no word, but a line that vanishes inside a pocket does."""
    inside = layout.is_inside([stroke.path[0].midpoint for stroke in shared])
    lost = list(itertools.compress(shared, inside))
    if sum(path_length(stroke.path) for stroke in lost) > _SHORTEST_SHARED:
        longest = max(lost, key=lambda stroke: path_length(stroke.path))
        position = longest.path[0].midpoint
        log.warn(
            "shared-edge",
            f"outlines on {log.layers_of(longest.sources)} share an edge at {place(position)} "
            "and were read as one. Move them apart to keep a wall between them, or give "
            "--overlaps union to accept this.",
            position,
        )


def warn_of_dashed(loops: Sequence[Stroke], log: EntityLog) -> None:
    if dashed := [loop for loop in loops if not log.dashed.isdisjoint(loop.sources)]:
        position = dashed[0].path[0].start
        layers = log.layers_of(source for loop in dashed for source in loop.sources)
        log.warn(
            "dashed-outline",
            f"{counted(len(dashed), 'loop')} on {layers} drawn with a centre, hidden or dashed "
            f"line will be cut, as at {place(position)}. To leave such lines out, give them a "
            "layer of their own and use --skip-layer.",
            position,
        )


def warn_of_strokes(layout: Layout, log: EntityLog) -> None:
    pairs = [
        (layout.loops[outer], layout.loops[inner], width)
        for inner, outer in layout.parents().items()
        if outer is not None and (width := _stroke_width(layout, outer, inner))
    ]
    if pairs:
        outer_loop, _, width = pairs[0]
        position = outer_loop.path[0].start
        layers = log.layers_of(s for one, other, _ in pairs for s in one.sources + other.sources)
        log.warn(
            "outlined-stroke",
            f"{counted(len(pairs), 'pair')} of loops on {layers} only about {width:.2g} mm apart, "
            f"as at {place(position)}: the export may have outlined the pen stroke. If so, export "
            "the lines themselves, with no width.",
            position,
        )


def _stroke_width(layout: Layout, outer: int, inner: int) -> float:
    """The distance between two loops that run close together all the way round; else 0."""
    around, within = abs(layout.signed_areas[outer]), abs(layout.signed_areas[inner])
    if within < around / 8:
        return 0.0
    paths = layout.loops[outer].path, layout.loops[inner].path
    length = sum(map(path_length, paths)) / 2
    width = (around - within) / length
    if width > min(_WIDEST_STROKE, length / _STROKE_LENGTH):
        return 0.0
    insets = (abs(a - b) for a, b in zip(*map(path_box, paths), strict=True))
    return width if max(insets) < 4 * width else 0.0
