"""This module doubts the parts that lie in the holes of other parts.

Such a part may be the through hole of a counterbore. It may also be a hole of the real part, if
the outermost loop is only the edge of the stock.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from cam_round.drawing.entity_log import EntityLog, name_layers
from cam_round.drawing.model import DrawnPath, Features
from cam_round.drawing.shapes import are_concentric, mean_width, rough_circle
from cam_round.errors import place
from cam_round.geometry.arrays import loop_polygons
from cam_round.geometry.path import Loop, path_box, signed_area
from cam_round.geometry.region import Face
from cam_round.job.by_layer.names import meaning_of
from cam_round.job.read_options import ReadOptions
from cam_round.text import counted, length_text

_ERROR = 0.01  # mm, of the polygons that tell nesting
_SCREW_HOLE = 13.0  # mm: a plate has such holes, whereas nobody nests such discs
_LARGEST_BOLT = 22.0  # mm, the hole for an M20 bolt
_WIDEST_RECESS = 4.0  # diameters of its bolt, for a nut trap or a slot
_COMPANY = 0.25  # of an outline's area, which the parts beside it take in a nest
_STOCK_NAME = re.compile(
    r"(?<![a-z])(off[ _-]?cuts?|remnants?|stock|blank|material|sheet(?![ _-]?metal))(?![a-z])",
    re.IGNORECASE,
)


class _Window(NamedTuple):
    """A window is a hole that has parts directly in it."""

    owner: int  # the index of the face whose hole it is
    loop: Loop
    parts: list[int]


def doubt_inner_parts(
    found: Sequence[Features],
    loops: Sequence[DrawnPath],
    has_sheet: bool,
    options: ReadOptions,
    log: EntityLog,
) -> None:
    """Warn of counterbores, and of an outermost loop that turns holes into parts.

    `loops` are the loops as they were drawn. With `has_sheet`, the stock's edge is gone already.
    """
    for features in _cut_out(found):
        faces = features.faces
        windows = _windows(faces)
        bores = [window for window in windows if _is_counterbore(window, faces)]
        _doubt_counterbores(bores, faces, options.units, log)
        if not has_sheet and (windows or len(features.layers) > 1):
            _doubt_outermost(faces, windows, _LoopLayers(loops, log), log)


def _cut_out(found: Sequence[Features]) -> list[Features]:
    """Return the features that are parts: those named so, or else those with the largest face."""
    milled = [features for features in found if features.faces]
    named = [features for features in milled if _kinds(features.layers) & {"outline", "cut"}]
    return named or sorted(milled, key=lambda features: signed_area(features.faces[0].wall))[-1:]


def _kinds(layers: Sequence[str]) -> set[str]:
    return {meaning.kind for layer in layers if (meaning := meaning_of(layer))}


def _windows(faces: Sequence[Face]) -> list[_Window]:
    holes = [(index, loop) for index, face in enumerate(faces) for loop in face.islands]
    if len(faces) < 2 or not holes:
        return []
    polygons = loop_polygons([loop for _, loop in holes], _ERROR)
    walls = loop_polygons([face.wall for face in faces], _ERROR)
    areas, own_areas = shapely.area(polygons), shapely.area(walls)
    pairs = shapely.STRtree(polygons).query(shapely.point_on_surface(walls), "within").T.tolist()
    pairs.sort(key=lambda pair: -areas[pair[1]])  # The smallest hole round a part comes last.
    hole_of = {part: hole for part, hole in pairs if areas[hole] > own_areas[part]}
    windows: dict[int, _Window] = {}
    for part, hole in sorted(hole_of.items()):
        owner, loop = holes[hole]
        windows.setdefault(hole, _Window(owner, loop, [])).parts.append(part)
    return list(windows.values())


def _is_counterbore(window: _Window, faces: Sequence[Face]) -> bool:
    """Return whether a hole holds one disc, which is concentric with it or small like a bolt."""
    part = faces[window.parts[0]]
    if window.parts[1:] or part.islands or not (disc := rough_circle(part.wall)):
        return False
    return are_concentric(disc, rough_circle(window.loop)) or (
        disc.diameter <= _LARGEST_BOLT and mean_width(window.loop) <= _WIDEST_RECESS * disc.diameter
    )


def _doubt_counterbores(
    bores: Sequence[_Window], faces: Sequence[Face], units: str, log: EntityLog
) -> None:
    """Warn of a disc of a bolt's size. A larger one may well be a part, and gets a note."""
    discs = [(disc, bore) for bore in bores if (disc := rough_circle(faces[bore.parts[0]].wall))]
    if not discs:
        return
    small = [pair for pair in discs if pair[0].diameter <= _LARGEST_BOLT]
    (disc, bore), *others = small or discs
    hole, size = rough_circle(bore.loop), length_text(disc.diameter, units)
    what = f"the {size} circle and the hole round it"
    if hole and are_concentric(hole, disc):
        what = f"the concentric circles of {length_text(hole.diameter, units)} and {size}"
    more = f" (and {len(others)} more)" if others else ""
    (log.warn if small else log.note)(
        "possible-counterbore",
        f"{what} at {place(disc.centre)}{more} may be a counterbore, but are cut as a through hole "
        "with a loose disc in it. For a counterbore, put the larger on a layer such as POCKET_5MM "
        "and the rest on CUT, and give --by-layer and --thickness.",
        disc.centre,
    )


class _LoopLayers:
    """This finds the layers of a face's loop, from the drawn loop with the nearest box."""

    def __init__(self, loops: Sequence[DrawnPath], log: EntityLog) -> None:
        self._loops, self._log = loops, log
        self._boxes = np.array([path_box(loop.path) for loop in loops])

    def of(self, loop: Loop) -> list[str]:
        """Return the layers on which a loop was drawn."""
        drawn = self._loops[int(np.abs(self._boxes - path_box(loop)).sum(axis=1).argmin())]
        return sorted({self._log.layers[source] for source in drawn.sources})


def _doubt_outermost(
    faces: Sequence[Face], windows: Sequence[_Window], layers: _LoopLayers, log: EntityLog
) -> None:
    inner = {part for window in windows for part in window.parts}
    held: dict[int, list[_Window]] = {i: [] for i in range(len(faces)) if i not in inner}
    for window in windows:
        if window.owner in held and not _is_counterbore(window, faces):
            held[window.owner].append(window)
    beside = sum(signed_area(faces[index].wall) for index, own in held.items() if not own)
    for index, own in held.items():
        face = faces[index]
        if not face.islands:
            continue
        names = layers.of(face.wall)
        is_stock = all(_STOCK_NAME.search(name) and not meaning_of(name) for name in names)
        if is_stock and layers.of(face.islands[0]) != names:
            why = "its layer is named like it. It is read as a part, and the loops in it as holes"
        elif own and not _is_nest(face, own, faces, beside, layers):
            count = counted(sum(len(window.parts) for window in own), "loop")
            why = (
                f"the loops in it are read as holes, which makes parts of {count} inside them, "
                f"as at {place(faces[own[0].parts[0]].wall[0].start)}"
            )
        else:
            continue
        log.warn(
            "possible-frame",
            f"the outermost loop on {name_layers(names)} through {place(face.wall[0].start)} may "
            f"be the edge of the stock: {why}. If it is, give it a layer of its own and use "
            "--skip-layer; if it is a part, put its windows on a layer called CUT_INSIDE.",
            face.wall[0].start,
        )
        return


def _is_nest(
    face: Face,
    windows: Sequence[_Window],
    faces: Sequence[Face],
    beside: float,
    layers: _LoopLayers,
) -> bool:
    """Return whether anything shows that a face is a part, with other parts nested in its windows.

    `beside` is the area of the outermost parts that hold no others.
    """
    own, of_windows = layers.of(face.wall), [layers.of(window.loop) for window in windows]
    if all(_kinds(names) & {"inside", "hole"} for names in of_windows):
        return True
    if "outline" in _kinds(own) and all(names != own and not _kinds(names) for names in of_windows):
        return True  # The layers say which loop is the outline.
    parts = [faces[index] for window in windows for index in window.parts]
    if any(_is_screw_hole(part.wall) and not part.islands for part in parts):
        return False
    return (
        beside >= _COMPANY * signed_area(face.wall)
        or any(map(_is_screw_hole, face.islands))
        or all(part.islands for part in parts)
    )


def _is_screw_hole(loop: Loop) -> bool:
    circle = rough_circle(loop)
    return bool(circle and circle.diameter <= _SCREW_HOLE)
