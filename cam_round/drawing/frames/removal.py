"""This module leaves a frame out with its title block, or warns that the frame is being cut."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from cam_round.drawing.entity_log import EntityLog, Reason
from cam_round.drawing.frames.evidence import BORDER, Frame
from cam_round.drawing.model import DrawnPath, Features
from cam_round.drawing.proximity import lie_along
from cam_round.drawing.shapes import sides_of
from cam_round.errors import place
from cam_round.geometry.arrays import Flags, Shapes, path_line
from cam_round.geometry.groups import group_labels
from cam_round.geometry.path import path_length
from cam_round.job.by_layer.names import meaning_of
from cam_round.text import size_text

_TOUCHING = 0.05  # mm
_LARGEST_BLOCK = 0.35  # of the frame's area, for a title block's box
_TALLEST_ROW = 20.0  # mm: a title block has a cell no taller, whereas parts seldom abut so thin
_ROW_SHARE = 0.035  # of the height of a page that is drawn to scale


def warn_of_frames(frames: Sequence[Frame], cuts_parts: bool, log: EntityLog) -> None:
    """Warn once if there is evidence against a loop that is being cut."""
    if found := [frame for frame in frames if frame.why]:
        role = "a part, and the loops in it as holes" if cuts_parts else "a pocket"
        log.warn(
            "possible-frame",
            f"{_described(found, log)} may be the sheet or the page: {found[0].why}. It is read "
            f"as {role}. To leave it out, give --frame skip.",
            _corner(found[0]),
        )


def note_kept_outline(found: Sequence[Features], log: EntityLog) -> None:
    """Add a note if --frame skip kept a lone outline, unless its layer is named for cutting."""
    faces = [(face, features.layers) for features in found for face in features.faces]
    if len(faces) == 1 and faces[0][0].islands and not all(map(meaning_of, faces[0][1])):
        log.note(
            "frame-kept",
            "--frame skip left nothing out, since the outermost loop looks like a plate with "
            "holes. If it is the sheet, put it on a layer called DONOTCUT.",
        )


def without_frames(
    paths: Sequence[DrawnPath], frames: Sequence[Frame], log: EntityLog
) -> list[DrawnPath]:
    """Return the paths without the frames, their title blocks and what lies in a page's margins."""
    if not frames:
        return list(paths)
    own = {
        log.layers[source]
        for frame in frames
        if frame.has_own_layer
        for source in frame.loop.sources
    }
    kept = [drawn for drawn in paths if log.layers[drawn.sources[0]] not in own]
    lines = np.array([path_line(drawn.path, _TOUCHING) for drawn in kept], object)
    for frame in frames:
        kept, lines = _without_rim(kept, lines, frame)
        stays = ~(_title_blocks(kept, lines, frame) | _margins(lines, frame, frames))
        kept, lines = [kept[i] for i in np.flatnonzero(stays).tolist()], lines[stays]
    left = {drawn.sources[0] for drawn in kept}
    log.skip({drawn.sources[0] for drawn in paths} - left, Reason.FRAME)
    what, first = _described(frames, log), frames[0]
    if first.why and not first.is_to_cut:
        log.note(
            "frame-skipped",
            f"{what} was left out as the sheet or the page, with any title block: {first.why}.",
            _corner(first),
        )
    else:
        log.warn(
            "possible-frame",
            f"{what} was left out as the sheet, but it could be a plate with windows. If it is, "
            "give --frame keep; if not, put it on a layer called SHEET.",
            _corner(first),
        )
    return kept


def _without_rim(
    paths: list[DrawnPath], lines: Shapes, frame: Frame
) -> tuple[list[DrawnPath], Shapes]:
    """Remove the lines that draw a frame itself.

    A part may have a side on the frame too. So if the lines that span whole sides are enough to
    draw the frame, only they are removed.
    """
    rim = frame.loop.path
    near = np.flatnonzero(shapely.dwithin(path_line(rim, _TOUCHING), lines, _TOUCHING)).tolist()
    pieces = [(index, segment) for index in near for segment in paths[index].path]
    along = lie_along([(segment,) for _, segment in pieces], rim, _TOUCHING)
    on_rim = [piece for piece, is_along in zip(pieces, along, strict=True) if is_along]
    sides = sides_of(frame.box)
    whole = [
        (i, segment)
        for i, segment in on_rim
        if segment.length >= sides[abs(segment.tangent.imag) > 0.5] - _TOUCHING
    ]
    is_enough = path_length(segment for _, segment in whole) >= path_length(rim) - 4 * _TOUCHING
    drawers = {index for index, _ in (whole if is_enough else on_rim)}
    if not is_enough:  # a closed part that touches the rim keeps all its sides
        drawers = {i for i in drawers if not lines[i].is_closed or _spans(lines[i], frame)}
    gone = set(on_rim)
    rest = [
        DrawnPath((segment,), paths[i].sources)
        for i, segment in pieces
        if i in drawers and (i, segment) not in gone
    ]
    others = [index for index in range(len(paths)) if index not in drawers]
    added = [path_line(drawn.path, _TOUCHING) for drawn in rest]
    return [*(paths[i] for i in others), *rest], np.array([*lines[others], *added], object)


def _spans(line: shapely.LineString, frame: Frame) -> bool:
    return (
        max(abs(own - framed) for own, framed in zip(line.bounds, frame.box, strict=True))
        <= _TOUCHING
    )


def _title_blocks(paths: Sequence[DrawnPath], lines: Shapes, frame: Frame) -> Flags:
    """Flag the paths that form, or lie in, tables of level and upright lines touching the frame."""
    found = np.zeros(len(paths), bool)
    page = shapely.box(*frame.box)
    inside = shapely.covers(page.buffer(_TOUCHING, join_style="mitre"), lines)
    ruled = lines[[i for i in np.flatnonzero(inside).tolist() if _is_level_and_upright(paths[i])]]
    at_rim = np.flatnonzero(shapely.dwithin(page.exterior, ruled, _TOUCHING))
    if not len(at_rim):
        return found
    pairs = shapely.STRtree(ruled).query(ruled, "dwithin", _TOUCHING).T.tolist()
    labels = np.array(group_labels(len(ruled), pairs))
    for label in np.unique(labels[at_rim]):
        table = ruled[labels == label]
        box = shapely.box(*shapely.total_bounds(table))
        if box.area <= _LARGEST_BLOCK * page.area and _is_table(table, box, frame):
            found |= shapely.covers(box.envelope.buffer(_TOUCHING).union(table[0]), lines)
    return found


def _is_table(lines: Shapes, box: shapely.Polygon, frame: Frame) -> bool:
    """Return whether lines form a title block, and not parts laid out to the sheet's edge."""
    noded = shapely.union_all([*lines, shapely.box(*frame.box).exterior], grid_size=_TOUCHING)
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(noded)))
    cells = shapely.bounds(faces[shapely.area(faces) <= box.area + _TOUCHING * box.length])
    if not len(cells):  # a centring mark, or a side of a part with curves
        return frame.is_page and not box.area and _stands_on_frame(lines, frame)
    if len(cells) > 1 and (cells[:, 3] - cells[:, 1]).min() <= max(
        _TALLEST_ROW, _ROW_SHARE * sides_of(frame.box)[1]
    ):
        return True
    _, bottom, right, _ = box.bounds
    in_corner = max(abs(right - frame.box[2]), abs(bottom - frame.box[1])) <= _TOUCHING
    width, height = sides_of(box.bounds)
    return frame.is_page and in_corner and width > 1.5 * height


def _stands_on_frame(lines: Shapes, frame: Frame) -> bool:
    """Return whether the lines stand square on the frame, rather than lie along it."""
    rim = shapely.box(*frame.box).exterior
    return not shapely.dwithin(rim, shapely.centroid(lines), _TOUCHING).any()


def _margins(lines: Shapes, frame: Frame, frames: Sequence[Frame]) -> Flags:
    """Flag the paths between a page's edge and its border, such as zone letters and marks."""
    page = shapely.box(*frame.box).buffer(_TOUCHING)
    for other in frames:
        border = shapely.box(*other.box)
        if other.is_page and other.why == BORDER and other is not frame and page.covers(border):
            margin = page.difference(border.buffer(-_TOUCHING))
            return np.asarray(
                shapely.covers(margin, lines) & ~shapely.intersects(border.exterior, lines)
            )
    return np.zeros(len(lines), bool)


def _is_level_and_upright(drawn: DrawnPath) -> bool:
    return all(
        not segment.curvature and abs(segment.tangent.real * segment.tangent.imag) < 1e-3
        for segment in drawn.path
    )


def _corner(frame: Frame) -> complex:
    return complex(*frame.box[:2])


def _described(frames: Sequence[Frame], log: EntityLog) -> str:
    first = frames[0]
    more = f" (and {len(frames) - 1} more)" if frames[1:] else ""
    return (
        f"the {size_text(*sides_of(first.box))} rectangle on {log.layers_of(first.loop.sources)} "
        f"with a corner at {place(_corner(first))}{more}"
    )
