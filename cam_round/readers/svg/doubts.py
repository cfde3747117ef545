"""This module warns of whatever in an SVG file is not cut as it looks, once for each kind."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import shapely

from cam_round.drawing.entity_log import EntityLog, name_layers
from cam_round.errors import place
from cam_round.geometry.arrays import loop_polygons, path_line
from cam_round.geometry.path import Path, path_box
from cam_round.job.read_options import ReadOptions
from cam_round.readers.contours import closed_loop, contour_path
from cam_round.readers.svg import shaper
from cam_round.readers.svg.document import SvgDocument
from cam_round.readers.svg.layering import Figure
from cam_round.readers.svg.scene import Clip

_WIDE_STROKE = 1.5  # mm: a wider stroke is seen as a band, unless the tool is as wide
_OVERHANG = 0.005  # of the page's size: a drawing that is fitted to its page may pass it by this
_CLIP_ERROR = 0.05  # mm
_OPAQUE = 0.9
_MARKERS = ("marker", "marker-start", "marker-mid", "marker-end")


class Doubt(NamedTuple):
    """This is a kind of warning. Its words follow the name of an element."""

    code: str
    words: str


CLIPPED = Doubt(
    "not-as-shown",
    "is clipped, but is cut whole. Apply the clip to the shape with Path > Intersection in "
    "Inkscape or Pathfinder > Crop in Illustrator.",
)
MERGED = Doubt(
    "fills-merged",
    "shows against the fill under it, but merges with that, so its edge there is not cut. To make "
    "a hole, fill it with white; to cut it apart, choose its colour or its layer with --layer.",
)
PARTLY_ERASING = Doubt(
    "not-as-shown",
    "is white, so it takes away the fill under it, and the rest of its outline is not cut. To cut "
    "all of that, give it no fill.",
)
ERASING_NOTHING = Doubt(
    "not-as-shown",
    "is white and lies on no fill that is cut with it, so it is not cut. To cut it, give it a "
    "stroke or another colour.",
)
_OFF_PAGE = Doubt(
    "off-page",
    "reaches beyond the page, where a browser does not show it, and is cut all the same. Check "
    "the size and the preview; delete it, or fit the page to the drawing.",
)
_SHADED = Doubt(
    "not-as-shown",
    "has a gradient, a pattern or a see-through white, and is cut as if that were solid. Give it "
    "a plain fill.",
)
_MARKED = Doubt(
    "not-as-shown", "has markers, such as arrowheads, which are not cut. Convert them to paths."
)
_WIDE = Doubt(
    "not-as-shown",
    "has a stroke that is wider than the tool, and is cut by the middle of that stroke. To cut it "
    "as it looks, convert the stroke to a path; otherwise make the stroke thin.",
)
_ANCHOR = Doubt(
    "anchor-cut",
    "is a red triangle like the anchor of a Shaper design, and is cut with the rest. To leave it "
    "out, give --skip-layer '#ff0000'; to cut it, change its colour.",
)
_OFFSET = Doubt(
    "not-as-shown", "has a cutOffset, which is not applied. Draw it at its size, or use --leave."
)


class Doubts:
    """This gathers the figures that each warning is about."""

    def __init__(self, document: SvgDocument, page: complex | None, options: ReadOptions) -> None:
        self._document, self._page, self._options = document, page, options
        self._found: dict[Doubt, dict[int, tuple[Figure, complex]]] = defaultdict(dict)
        self._clip_areas: dict[int, shapely.Geometry] = {}

    def add(self, doubt: Doubt, figure: Figure, position: complex) -> None:
        """Record a warning about a figure."""
        self._found[doubt].setdefault(id(figure.placed), (figure, position))

    def check(self, figure: Figure, paths: Sequence[Path]) -> None:
        """Record whatever makes a figure look different from its paths."""
        placed, at = figure.placed, paths[0][0].start
        fill, style = figure.fill, placed.style
        for effect in sorted(placed.effects):
            words = f"has {effect}, but is cut as if it had none. Remove it, or trace the result."
            self.add(Doubt("not-as-shown", words), figure, at)
        for doubt, applies in (
            (CLIPPED, not all(self._lets_through(clip, paths) for clip in placed.clips)),
            (_OFF_PAGE, self._is_off_page(paths)),
            (_SHADED, fill and (not fill.is_plain or (fill.is_white and fill.opacity < _OPAQUE))),
            (_MARKED, any(style.get(name, "none") != "none" for name in _MARKERS)),
            (_WIDE, self._has_wide_stroke(figure)),
            (_ANCHOR, figure.layer == placed.layer and shaper.is_anchor(fill, paths)),
            (_OFFSET, shaper.has_offset(dict(placed.shaper))),
        ):
            if applies:
                self.add(doubt, figure, at)

    def warn(self, log: EntityLog) -> None:
        """Add the warnings to a log."""
        for (code, words), found in self._found.items():
            (figure, at), *others = found.values()
            more = f" (and {len(others):,} more)" if others else ""
            layers = name_layers(figure.layer for figure, _ in found.values())
            name = self._document.name(figure.placed.element)
            log.warn(code, f"{name}, at {place(at)}{more} on {layers}, {words}", at)

    def _lets_through(self, clip: Clip, paths: Sequence[Path]) -> bool:
        if len(clip) != 1:
            return False
        if id(clip) not in self._clip_areas:
            edge = contour_path(clip[0], _CLIP_ERROR / 4)
            area = loop_polygons([closed_loop(edge)], _CLIP_ERROR / 4)[0] if edge else None
            is_simple = area is not None and area.is_valid
            self._clip_areas[id(clip)] = (
                shapely.buffer(area, _CLIP_ERROR) if area and is_simple else shapely.Polygon()
            )
        lines = [path_line(path, _CLIP_ERROR / 4) for path in paths]
        return bool(shapely.covers(self._clip_areas[id(clip)], lines).all())

    def _is_off_page(self, paths: Sequence[Path]) -> bool:
        if not self._page:
            return False
        left, bottom, right, top = path_box(segment for path in paths for segment in path)
        overhang = max(-left, -bottom, right - self._page.real, top - self._page.imag)
        return overhang > _OVERHANG * abs(self._page)

    def _has_wide_stroke(self, figure: Figure) -> bool:
        placed = figure.placed
        if not figure.stroke or placed.style.get("vector-effect") == "non-scaling-stroke":
            return False
        try:
            width = placed.measure.length(placed.style.get("stroke-width", "1"))
        except ValueError:  # The line is cut whatever its width is.
            return False
        widest = max(_WIDE_STROKE, self._options.tool_diameter or 0.0)
        return width * placed.matrix.magnification > widest
