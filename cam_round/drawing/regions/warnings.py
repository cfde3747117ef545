"""This module warns of loops that can be cut, but may not be what was meant."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

from cam_round.drawing.entity_log import EntityLog
from cam_round.drawing.model import DrawnPath
from cam_round.drawing.regions.containment import Layout
from cam_round.errors import place
from cam_round.geometry.path import path_box, path_length
from cam_round.text import counted

_WIDEST_PEN = 0.95  # mm: a ring narrower than this is more likely a pen line than a groove
_SHORTEST_PEN_LINE = 20  # widths: a shorter ring is a small hole with its countersink
_SHORTEST_SHARED = 0.1  # mm: outlines that share less only meet at a roughly drawn corner


def warn_of_merged(shared: Sequence[DrawnPath], layout: Layout, log: EntityLog) -> None:
    """Warn if a shared edge vanished inside a face. An island along a wall needs no warning."""
    inside = layout.is_inside([drawn.path[0].midpoint for drawn in shared])
    lost = list(itertools.compress(shared, inside))
    if sum(path_length(drawn.path) for drawn in lost) > _SHORTEST_SHARED:
        longest = max(lost, key=lambda drawn: path_length(drawn.path))
        position = longest.path[0].midpoint
        log.warn(
            "shared-edge",
            f"outlines on {log.layers_of(longest.sources)} share an edge at {place(position)} "
            "and were read as one. Move them apart to keep a wall between them, or give "
            "--overlaps union to accept this.",
            position,
        )


def warn_of_dashed(loops: Sequence[DrawnPath], log: EntityLog) -> None:
    """Warn once if any loop is drawn in a linetype that marks something other than an edge."""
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


def warn_of_pen_outlines(layout: Layout, log: EntityLog) -> None:
    """Warn once of loops so close inside others that they may be the two sides of a pen line."""
    pairs = [
        (layout.loops[outer], layout.loops[inner], width)
        for inner, outer in layout.parents().items()
        if outer is not None and (width := _pen_width(layout, outer, inner))
        if not log.lettering.issuperset(layout.loops[inner].sources)
    ]
    if pairs:
        outer_loop, _, width = pairs[0]
        position = outer_loop.path[0].start
        layers = log.layers_of(
            source for one, other, _ in pairs for source in one.sources + other.sources
        )
        log.warn(
            "outlined-stroke",
            f"{counted(len(pairs), 'pair')} of loops on {layers} only about {width:.2g} mm apart, "
            f"as at {place(position)}: the export may have outlined the pen stroke. If so, export "
            "the lines themselves, with no width.",
            position,
        )


def _pen_width(layout: Layout, outer: int, inner: int) -> float:
    """Return the distance between two loops that run close together all the way round, or 0."""
    around, within = abs(layout.signed_areas[outer]), abs(layout.signed_areas[inner])
    if within < around / 8:
        return 0.0
    paths = layout.loops[outer].path, layout.loops[inner].path
    length = sum(map(path_length, paths)) / 2
    width = (around - within) / length
    if width > min(_WIDEST_PEN, length / _SHORTEST_PEN_LINE):
        return 0.0
    insets = (abs(outside - inside) for outside, inside in zip(*map(path_box, paths), strict=True))
    return width if max(insets) < 4 * width else 0.0
