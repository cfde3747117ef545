"""This module finds the faces, lines or holes that each selection of layers holds."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace

from cam_round.drawing.chaining.broken_loops import check_open_chains
from cam_round.drawing.chaining.graph import Chain
from cam_round.drawing.chaining.join import chain_paths
from cam_round.drawing.chaining.snap_ends import clean_loop
from cam_round.drawing.entity_log import EntityLog, Reason, name_layers
from cam_round.drawing.frames.evidence import Frame, find_frames, may_have_frame
from cam_round.drawing.frames.removal import note_kept_outline, warn_of_frames, without_frames
from cam_round.drawing.holes import find_holes
from cam_round.drawing.layers import LayerChoice, RawDrawing, is_remark
from cam_round.drawing.limits import FINEST_FEATURE
from cam_round.drawing.lines import find_lines
from cam_round.drawing.marks import is_drawing_aid, warn_of_marks
from cam_round.drawing.model import DrawingError, DrawnPath, Features, Layer
from cam_round.drawing.regions.build import nest_loops
from cam_round.drawing.regions.inner_parts import doubt_inner_parts
from cam_round.drawing.rough_features import rough_features
from cam_round.drawing.unit_checks import check_units
from cam_round.geometry.path import path_box, path_length
from cam_round.job.by_layer.names import meaning_of
from cam_round.job.operations import Selection
from cam_round.job.read_options import ReadOptions


def find_features(
    raw: RawDrawing, selections: Sequence[Selection], options: ReadOptions
) -> dict[Selection, Features]:
    """Return each selection's features, at the file's own coordinates.

    A selection with nothing to use gets empty features. Loops nest only within their own selection,
    but frames are judged over all selections together. What becomes of each entity goes into the
    log. This raises DrawingError for loops that are broken, cross or are ambiguous.
    """
    log, choice = raw.log, LayerChoice(raw.hidden, selections)
    chosen: dict[Selection, set[str]] = {selection: set() for selection in selections}
    for layer in set(log.layers):
        for selection in choice.takers(layer):
            chosen[selection].add(layer)
    taken = {
        selection: _layers_taken(raw, selection, layers, options)
        for selection, layers in chosen.items()
    }
    engraved = {
        layer for selection in taken if selection.takes == "lines" for layer in taken[selection]
    }
    milled = [layers for selection, layers in taken.items() if selection.takes == "loops"]
    milled = milled or [engraved]

    def frames() -> list[Frame]:
        groups = [loose_loops(_paths_on(raw.paths, layers, log), options, log) for layers in milled]
        return find_frames(groups, options.cuts_parts, log)

    skipped = frames() if options.frame == "skip" else []
    paths = without_frames(raw.paths, skipped, log)
    found: dict[Selection, Features] = {}
    loops: list[list[DrawnPath]] = []
    for selection, layers in taken.items():
        own, used_by_others, log.used = _paths_on(paths, layers, log), log.used, set()
        try:
            if selection.takes == "holes":
                features = find_holes(own, _points_on(raw.points, layers, log), options, log)
            elif selection.takes == "lines":
                dots = _points_on({**raw.points, **raw.specks}, layers, log)
                features = find_lines(own, dots, options, log)
            else:
                features = _faces(own, engraved, options, log, loops.append)
            used = tuple(sorted({log.layers[source] for source in log.used}))
            found[selection] = replace(features, layers=used)
        except DrawingError:
            if raw.units.source != "option":  # Advice on gaps and crossings depends on the units.
                rough = [
                    rough_features(_paths_on(paths, names, log), options, log)
                    for names in taken.values()
                ]
                check_units(raw.units, rough, options, log)
            if options.frame != "skip":  # a title block may be what could not be read
                warn_of_frames(frames(), options.cuts_parts, log)
            raise
        finally:
            log.used |= used_by_others
    if options.frame != "skip" and may_have_frame(list(found.values())):
        warn_of_frames(find_frames(loops, options.cuts_parts, log), options.cuts_parts, log)
    elif options.frame == "skip" and not skipped:
        note_kept_outline(list(found.values()), log)
    _warn_of_undrilled(raw)
    if options.cuts_parts and not any(warning.code == "possible-frame" for warning in log.warnings):
        drawn = [loop for group in loops for loop in group]
        doubt_inner_parts(list(found.values()), drawn, bool(skipped), options, log)
    warn_of_marks(raw, found, options)
    return found


def loose_loops(
    paths: Sequence[DrawnPath], options: ReadOptions, log: EntityLog
) -> list[DrawnPath]:
    """Return the loops that some paths form, even if they cross. Nothing is refused or logged."""
    return chain_paths(paths, replace(options, overlaps="union"), log.scratch()).loops


def _paths_on(
    paths: Sequence[DrawnPath], layers: Collection[str], log: EntityLog
) -> list[DrawnPath]:
    return [drawn for drawn in paths if log.layers[drawn.sources[0]] in layers]


def _points_on(
    points: Mapping[int, complex], layers: Collection[str], log: EntityLog
) -> dict[int, complex]:
    return {source: point for source, point in points.items() if log.layers[source] in layers}


def _layers_taken(
    raw: RawDrawing, selection: Selection, taken: set[str], options: ReadOptions
) -> set[str]:
    """Return the layers that a selection cuts, of those that its patterns take.

    If the user chose no layers, those whose names mark them as not to be cut are left out, provided
    that the other layers have something to cut.
    """
    log = raw.log
    if selection.chosen:
        return taken
    if selection.takes == "lines" or options.font:  # The text is then what is to be cut.
        remarks = {layer for layer in taken if is_remark(re.sub("(?i)text", "", layer))}
    else:
        remarks = set(filter(is_remark, taken))
    if not remarks or remarks == taken:
        return taken
    if selection.takes == "loops":
        if not _has_loops(_paths_on(raw.paths, taken - remarks, log), options, log):
            return taken
        # Their open lines are not cut anyway, and are reported with all others.
        remarks = {
            layer
            for layer in remarks
            if _has_loops(_paths_on(raw.paths, [layer], log), options, log)
        }
    log.skip((source for source, layer in enumerate(log.layers) if layer in remarks), Reason.NAMED)
    if left_out := _paths_on(raw.paths, remarks, log):
        log.warn(
            "layer-not-cut",
            f"left out {name_layers(remarks)}, named as not to be cut. To accept this, use "
            "--skip-layer; to cut such a layer, name it and all others to cut with --layer.",
            left_out[0].path[0].start,
        )
    return taken - remarks


def _warn_of_undrilled(raw: RawDrawing) -> None:
    """Warn of points that seem to be meant as holes, but that no operation drills.

    Points among curves mostly mark centres and corners. Points on a layer of their own are holes.
    """
    undrilled = {layer for _, layer, reason in raw.log.others if reason is Reason.POINT}
    if layers := [
        layer.name for layer in raw.layers if layer.name in undrilled and _is_drilled(layer)
    ]:
        raw.log.warn(
            "layer-not-cut",
            f"the points on {name_layers(layers)} are not cut. To drill them, use --by-layer or "
            "--cut drill; to accept this, use --skip-layer.",
        )


def _is_drilled(layer: Layer) -> bool:
    meaning = meaning_of(layer.name)
    if meaning and meaning.kind == "hole":
        return layer.points > layer.curves
    return (
        not layer.curves
        and layer.points > 1
        and not is_drawing_aid(layer.name)
        and not is_remark(layer.name)
    )


def _has_loops(paths: Sequence[DrawnPath], options: ReadOptions, log: EntityLog) -> bool:
    is_plain = any(drawn.path[0].start == drawn.path[-1].end for drawn in paths)
    return is_plain or bool(loose_loops(paths, options, log))


def _faces(
    paths: Sequence[DrawnPath],
    engraved: Collection[str],
    options: ReadOptions,
    log: EntityLog,
    keep_loops: Callable[[list[DrawnPath]], None],
) -> Features:
    found = chain_paths(paths, options, log)
    loops = []
    for number, (path, sources) in enumerate(found.loops, 1):
        if path_length(path) <= 2 * min(options.tolerance, FINEST_FEATURE):
            log.skip(sources, Reason.ZERO_LENGTH)
        elif loop := clean_loop(path, options.tolerance):
            log.skip(sources, Reason.DUPLICATE)  # unless it is used
            loops.append(DrawnPath(loop, sources))
        else:  # drawn there and back again, so it is a line, with two nodes of its own
            half = path[: (len(path) + 1) // 2]
            found.open.append(Chain(half, -2 * number, 1 - 2 * number, sources))
    log.skip((source for edge in found.shared for source in edge.sources), Reason.SHARED)
    keep_loops(loops)
    try:
        check_open_chains(found.open, loops, options, log, engraved)
        faces = nest_loops(loops, found.shared, options, log) if loops else ()
    except DrawingError:
        log.use(source for loop in loops for source in loop.sources)
        raise
    return Features(
        faces, box=path_box(segment for face in faces for segment in face.wall) if faces else None
    )
