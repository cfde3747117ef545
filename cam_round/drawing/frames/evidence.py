"""This module judges which outer rectangles are sheets or page borders, and which are plates."""

from __future__ import annotations

import functools
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from cam_round.drawing.entity_log import EntityLog
from cam_round.drawing.frames.sizes import is_paper, is_sheet
from cam_round.drawing.model import DrawnPath, Features
from cam_round.drawing.shapes import are_concentric, rough_circle, sides_of
from cam_round.geometry.arrays import loop_polygons
from cam_round.geometry.path import path_box, path_length, signed_area
from cam_round.geometry.segment import Box
from cam_round.job.by_layer.names import meaning_of

BORDER = "it runs just inside the edge of the page"
_FRAME_NAME = re.compile(
    r"(?<![a-z])(borders?|frames?|sheets?(?![ _-]?metal)|stock|material|page|paper|format|limits|"
    r"bed|canvas|artboard|work[ _-]?area|margins?|rahmen|blatt|cadre|marco)(?![a-z])",
    re.IGNORECASE,
)
_PART_NAME = re.compile(r"(?<![a-z])parts?(?![a-z])", re.IGNORECASE)
_ERROR = 0.05  # mm, of the polygons that tell nesting
_SQUARE_CORNERS = 1 - 1e-4  # of its box that a rectangle fills
_ROUND_CORNERS = 0.97
_SCREW_HOLE = 13.0  # mm: a plate has such holes, whereas nobody cuts such discs from a sheet
_WIDEST_MARGIN = 26.0  # mm, between the edge of a page and its border
# Shares of a rectangle's area that the loops directly in it take.
_SOME, _MUCH, _MOST = 0.05, 0.25, 0.5


class Frame(NamedTuple):
    """A frame is a rectangle round other loops that may be the sheet or the page."""

    loop: DrawnPath
    box: Box
    why: str  # the evidence, as a message gives it; empty if it could as well be a plate
    is_page: bool
    has_own_layer: bool  # its layer is named for it, and the parts are on others
    is_to_cut: bool  # its layer is named for cutting, so it may be a part with parts in a window


def find_frames(
    groups: Sequence[Sequence[DrawnPath]], cuts_parts: bool, log: EntityLog
) -> list[Frame]:
    """Return the frames, from the outside in. `groups` holds the loops of each selection."""
    loops = [loop for group in groups for loop in group]
    if len(loops) < 2 or not any(map(_has_straight_sides, loops)):
        return []
    group_of = [number for number, group in enumerate(groups) for _ in group]
    nest = _FrameFinder(loops, group_of, cuts_parts, log)
    return list(nest.frames_among(nest.outermost(nest.distinct), None))


def may_have_frame(found: Sequence[Features]) -> bool:
    """Return False for a lone outline with no sign of being a frame, as most drawings are."""
    if len(found) != 1 or len(found[0].faces) != 1 or len(found[0].layers) != 1:
        return True
    face, sides = found[0].faces[0], sides_of(found[0].box or (0, 0, 0, 0))
    second = abs(signed_area(face.islands[1])) if face.islands[1:] else 0.0
    return is_paper(*sides) or is_sheet(*sides) or second >= _SOME * signed_area(face.wall)


def _has_straight_sides(loop: DrawnPath) -> bool:
    """Return whether a loop is mostly level and upright lines. This quickly rules out curves."""
    lines = (
        segment
        for segment in loop.path
        if not segment.curvature and abs(segment.tangent.real * segment.tangent.imag) < 1e-3
    )
    return len(loop.path) > 3 and path_length(lines) > path_length(loop.path) / 2


class _FrameFinder:
    """This records which loops hold which others, by index, and judges the outer ones.

    The loops may cross. One holds another if it contains the other's box and a point inside it.
    """

    def __init__(
        self, loops: Sequence[DrawnPath], groups: Sequence[int], cuts_parts: bool, log: EntityLog
    ) -> None:
        self.loops, self.groups, self.cuts_parts, self.log = loops, groups, cuts_parts, log
        self.meaning_of = functools.cache(meaning_of)
        polygons = loop_polygons([loop.path for loop in loops], _ERROR)
        self.polygons, self.areas = polygons, shapely.area(polygons)
        self.bounds = bounds = shapely.bounds(polygons)
        width, height = (bounds[:, 2:] - bounds[:, :2]).T
        is_compact = (self.areas > 0.7 * width * height) & (np.abs(width - height) < 0.1 * width)
        self.may_be_screw_hole: list[bool] = (is_compact & (width <= _SCREW_HOLE)).tolist()
        self.tree = shapely.STRtree(polygons)
        outer, inner = self.tree.query(polygons)
        inset = (bounds[inner] - bounds[outer]) * np.array([1, 1, -1, -1])
        fits = (inset.min(axis=1) > -2 * _ERROR) & (inset.max(axis=1) > 2 * _ERROR)
        looks = np.column_stack([bounds, np.sqrt(self.areas)]).round(2)
        self.distinct: list[int] = sorted(np.unique(looks, axis=0, return_index=True)[1].tolist())
        fits &= np.isin(outer, self.distinct) & np.isin(inner, self.distinct)
        outer, inner = outer[fits], inner[fits]
        shapely.prepare(polygons[np.unique(outer)])
        holds = shapely.contains(polygons[outer], shapely.point_on_surface(polygons[inner]))
        self.within: dict[int, list[int]] = defaultdict(list)
        for one, other in zip(outer[holds].tolist(), inner[holds].tolist(), strict=True):
            self.within[one].append(other)

    def outermost(self, among: Sequence[int]) -> list[int]:
        """Return those of some loops that no other of them holds."""
        held = {inner for index in among for inner in self.within.get(index, ())}
        return [index for index in among if index not in held]

    def frames_among(self, peers: list[int], around: Frame | None) -> Iterator[Frame]:
        """Yield the frames among loops that lie side by side, each followed by the frames in it."""
        boxes = [i for i in peers if i in self.within and self._share_of_box(i) >= _ROUND_CORNERS]
        # A panel of a sheet's size that lies among other parts is one of them.
        others = self.areas[np.setdiff1d(peers, boxes)].sum() if boxes else 0.0
        found = {}
        for index in boxes:
            is_alone = others < _MUCH * self.areas[index]
            frame = self._judged(index, around, is_alone)
            if frame and (frame.why or len(peers) == 1):
                found[index] = frame
        sizes = {self._size(index): frame for index, frame in found.items() if frame.why}
        for index in peers if sizes else ():  # sheets of the same layout that show no evidence
            twin = sizes.get(self._size(index))
            if twin and index not in found and self._share_of_box(index) >= _SQUARE_CORNERS:
                found[index] = twin._replace(loop=self.loops[index], box=self._box(index))
        for index, frame in found.items():
            yield frame
            if frame.why:
                yield from self.frames_among(self.outermost(self.within.get(index, [])), frame)

    def _judged(self, index: int, around: Frame | None, is_alone: bool) -> Frame | None:
        """Return a rectangle as a frame, with the evidence for that, or None if it is a part."""
        box, layers = self._box(index), self._layers(index)
        inside = self.outermost(self.within[index])
        larger = [i for i in inside if not self._is_screw_hole(i)]
        parts = [i for i in larger if not self._is_feature(i, layers)]
        if not parts or self._kinds(layers) - {"outline", "cut"}:
            return None
        fill = self.areas[parts].sum() / self.areas[index]
        holed = [i for i in parts if self._has_holes(i, index)]
        all_round = all(rough_circle(self.loops[i].path) for i in parts)
        has_screw_holes = len(larger) < len(inside)
        is_plate = not holed and (
            (all_round and fill < _MUCH) or (has_screw_holes and fill < _MOST)
        )
        is_sharp = self._share_of_box(index) >= _SQUARE_CORNERS
        is_page = is_sharp and is_paper(*sides_of(box))
        on_others = [i for i in parts if layers.isdisjoint(self._layers(i))]
        is_named = any(_FRAME_NAME.search(name) and not meaning_of(name) for name in layers)
        is_to_cut = any(map(meaning_of, layers))
        why = ""
        if is_named and on_others and (not is_plate or any(map(self._is_part, on_others))):
            why = "its layer is named like one"
        elif not is_to_cut and is_sharp and not is_plate and any(map(self._is_part, on_others)):
            why = "the outlines in it are on a layer for parts"
        elif around:
            if is_plate or not is_sharp:
                return None
            if self._is_border(box, around.box) and (around.is_page or (holed and self.cuts_parts)):
                why, is_page = BORDER, True
            elif is_sheet(*sides_of(box)) and holed:
                why = "it has the size of a sheet"
            else:
                return None
        elif self._is_panel(layers, parts, on_others):
            return None
        elif self._holds_parts(index, holed, has_screw_holes) and (is_sharp or not is_to_cut):
            why = "the loops in it have holes of their own"
        elif is_plate or not is_sharp:
            return None
        elif is_alone and (is_page or is_sheet(*sides_of(box))) and not is_to_cut:
            why = f"it has the size of a {'page' if is_page else 'sheet'}"
        elif (
            self.cuts_parts
            and is_alone
            and not is_to_cut
            and self._looks_like_nested_parts(index, parts)
        ):
            why = "large shapes fill most of it"
        elif is_to_cut or fill < _SOME or len(self.within[index]) > 2 * len(parts):
            return None
        has_own_layer = is_named and self.areas[on_others].sum() > self.areas[parts].sum() / 2
        return Frame(self.loops[index], box, why, is_page, has_own_layer, is_to_cut)

    def _is_panel(self, layers: set[str], parts: list[int], on_others: list[int]) -> bool:
        """Return whether a named outline holds one area on another layer, as a sign does."""
        is_outline = bool(self._kinds(layers)) and not any(map(_FRAME_NAME.search, layers))
        return is_outline and len(parts) == 1 and on_others == parts and not self._is_part(parts[0])

    def _holds_parts(self, index: int, holed: list[int], has_screw_holes: bool) -> bool:
        share = self.areas[holed].sum() / self.areas[index]
        if not self.cuts_parts:  # islands with pockets in them are ordinary, as in raised letters
            return len(holed) > 1 and share >= _MOST
        return bool(holed) and (share >= 2 * _SOME or len(holed) > 1 or not has_screw_holes)

    def _looks_like_nested_parts(self, index: int, parts: list[int]) -> bool:
        """Return whether the loops in a rectangle look like parts nested on a sheet.

        Parts are large and often concave, whereas windows are mostly convex and a grille's are
        small.
        """
        hulls = shapely.area(shapely.convex_hull(self.polygons[parts]))
        areas = self.areas[parts] / self.areas[index]
        shaped = (self.areas[parts] < 0.95 * hulls) & (areas >= _SOME)
        return bool(shaped.sum() > 1 and areas.sum() >= _MOST)

    def _has_holes(self, index: int, frame: int) -> bool:
        """Return whether a loop has holes of its own.

        A counterbore, a circle left from the sketch and another operation's pocket do not count.
        """
        if index not in self.within or self.groups[index] != self.groups[frame]:
            return False
        circle = rough_circle(self.loops[index].path)
        rim = self.polygons[index].exterior
        if circle and len(self.tree.query(rim, "crosses")) > 2:
            return False  # a pitch circle
        return any(
            self.groups[inner] == self.groups[index]
            and not rim.dwithin(self.polygons[inner], 2 * _ERROR)
            and not (circle and are_concentric(circle, rough_circle(self.loops[inner].path)))
            for inner in self.within[index]
        )

    def _is_screw_hole(self, index: int) -> bool:
        return self.may_be_screw_hole[index] and bool(rough_circle(self.loops[index].path))

    def _is_feature(self, index: int, frame_layers: set[str]) -> bool:
        """Return whether a loop's layer is named for a feature of a part, such as a pocket."""
        kinds = self._kinds(self._layers(index) - frame_layers)
        return bool(kinds) and kinds.isdisjoint(("outline", "cut"))

    def _is_part(self, index: int) -> bool:
        layers = self._layers(index)
        return bool(self._kinds(layers) & {"outline", "cut"}) or any(map(_PART_NAME.search, layers))

    @staticmethod
    def _is_border(box: Box, page: Box) -> bool:
        widest = max(_WIDEST_MARGIN, _SOME * max(sides_of(page)))  # a page may be drawn to scale
        return max(abs(inner - outer) for inner, outer in zip(box, page, strict=True)) <= widest

    def _kinds(self, layers: set[str]) -> set[str]:
        return {meaning.kind for name in layers if (meaning := self.meaning_of(name))}

    def _layers(self, index: int) -> set[str]:
        return {self.log.layers[source] for source in self.loops[index].sources}

    def _box(self, index: int) -> Box:
        return path_box(self.loops[index].path)

    def _size(self, index: int) -> tuple[float, ...]:
        return tuple(round(side, 1) for side in sides_of(tuple(self.bounds[index])))

    def _share_of_box(self, index: int) -> float:
        """Return the share of its box that a loop fills."""
        width, height = sides_of(tuple(self.bounds[index]))
        return float(self.areas[index] / (width * height)) if width * height else 0.0
