"""This module turns the figures on the layers that are cut into paths, as they look."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from cam_round.drawing.chaining.snap_ends import clean_loop
from cam_round.drawing.entity_log import EntityLog, Reason
from cam_round.drawing.layers import LayerChoice
from cam_round.drawing.model import DrawnPath
from cam_round.drawing.regions.painting import Fill, painted
from cam_round.geometry.path import Loop, Path, winding_number
from cam_round.job.read_options import ReadOptions
from cam_round.readers.contours import closed_loop
from cam_round.readers.svg.doubts import ERASING_NOTHING, MERGED, PARTLY_ERASING, Doubts
from cam_round.readers.svg.layering import Figure


class Traced(NamedTuple):
    """This is a shape or a glyph as paths in millimetres. `source` is its number in the log."""

    figure: Figure
    paths: Sequence[Path]
    source: int


def paths_as_painted(
    shapes: Sequence[Traced],
    choice: LayerChoice,
    options: ReadOptions,
    doubts: Doubts,
    log: EntityLog,
) -> list[DrawnPath]:
    """Return the strokes as they are drawn, and the outline of what the fills cover.

    Fills merge among the layers that the same selections take, since each cut sees only its own.
    """

    def group_of(layer: str) -> Hashable:
        return layer if options.layers_apart else tuple(choice.takers(layer))

    groups: dict[Hashable, list[Traced]] = defaultdict(list)
    homes: dict[str, dict[Hashable, None]] = defaultdict(dict)  # the groups on a layer of the file
    guests: set[int] = set()  # the sources of the shapes that no selection takes
    for shape in shapes:
        if choice.takers(shape.figure.layer):
            group = group_of(shape.figure.layer)
            groups[group].append(shape)
            homes[shape.figure.placed.layer][group] = None
        else:  # This is a white shape, which makes holes in a colour that is chosen on its layer.
            guests.add(shape.source)
            for group in homes[shape.figure.placed.layer]:
                groups[group].append(shape)
    return [
        drawn
        for group in groups.values()
        for drawn in _group_paths(group, guests, options, doubts, log)
    ]


def _group_paths(
    shapes: Sequence[Traced], guests: set[int], options: ReadOptions, doubts: Doubts, log: EntityLog
) -> list[DrawnPath]:
    paths: list[DrawnPath] = []
    filled: list[Traced] = []
    fills: list[Fill] = []
    # Where there is nothing but white, it is meant for a dark ground or was chosen by itself.
    is_all_white = all(_is_plain_white(shape.figure) for shape in shapes)
    for shape in shapes:
        figure, fill = shape.figure, shape.figure.fill
        loops: list[Loop] = []
        for path in shape.paths:
            if fill and len(loop := clean_loop(closed_loop(path), options.tolerance)) > 1:
                loops.append(loop)
            elif figure.stroke or not fill:
                paths.append(DrawnPath(path, (shape.source,)))
        log.skip([shape.source], Reason.COVERED)  # unless it is used
        if fill and loops:
            is_glyph = figure.placed.element.tag == "text"  # Fonts have a fill rule of their own.
            is_even_odd = figure.placed.style.get("fill-rule") == "evenodd" and not is_glyph
            is_outlined = bool(figure.stroke and figure.stroke.colour != fill.colour)
            erases = fill.is_white and not is_all_white
            filled.append(shape)
            fills.append(Fill(loops, is_even_odd, erases, fill.colour, is_outlined))
    painting = painted(fills, options.tolerance)
    bounding = {index for loop in painting.loops for index in loop.sources}
    for loop, indices in painting.loops:
        # The first source gives the loop its layer, which must be that of a painted fill.
        order = sorted(indices, key=lambda index: fills[index].erases)
        sources = [filled[index].source for index in order]
        if fills[order[0]].erases:
            sources.insert(0, _source_under(order[0], filled, fills, loop))
        paths.append(DrawnPath(loop, tuple(dict.fromkeys(sources))))
    for index, position in painting.inside_paint.items():
        doubts.add(MERGED, filled[index].figure, position)
    for index, position in painting.outside_paint.items():
        shape = filled[index]
        if index in bounding:
            doubts.add(PARTLY_ERASING, shape.figure, position)
        else:  # It is white on the page, so all that shows of it is its stroke.
            paths += (DrawnPath(path, (shape.source,)) for path in shape.paths)
    erasing = {filled[index].source for index in (*bounding, *painting.outside_paint)}
    for shape, paint in zip(filled, fills, strict=True):
        is_idle = paint.erases and shape.source not in erasing and shape.source not in guests
        if is_idle and shape.figure.may_lie_on_other_layer:
            doubts.add(ERASING_NOTHING, shape.figure, shape.paths[0][0].start)
    return paths


def _source_under(eraser: int, filled: Sequence[Traced], fills: Sequence[Fill], hole: Loop) -> int:
    """Return the source of the last fill that was painted round a hole before it was erased."""
    at = hole[0].start
    painted_before = [index for index in range(eraser - 1, -1, -1) if not fills[index].erases]
    if len({filled[index].figure.layer for index in painted_before}) > 1:
        for index in painted_before:
            if any(winding_number(loop, at) for loop in fills[index].loops):
                return filled[index].source
    return filled[painted_before[0] if painted_before else eraser].source


def _is_plain_white(figure: Figure) -> bool:
    has_dark_edge = figure.stroke and not figure.stroke.is_white
    return bool(figure.fill and figure.fill.is_white and not has_dark_edge)
