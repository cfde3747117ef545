"""This module walks an SVG document, and lists what it draws in the order of painting."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element

from cam_round.drawing.model import DrawingError
from cam_round.readers.contours import Affine, Contour, placed_contours
from cam_round.readers.svg.document import (
    INKSCAPE,
    SvgDocument,
    link_of,
)
from cam_round.readers.svg.outlines import SHAPE_TAGS, rectangle, shape_contours
from cam_round.readers.svg.styles import Style, StyleSheet, opacity_of
from cam_round.readers.svg.values import Measure, fitted, transform_of, view_box_of

DEFAULT_LAYER = "0"
TEXT_TAGS = ("text", "flowRoot")
PICTURE_TAGS = ("image", "foreignObject")
_SHAPER = "{http://www.shapertools.com/namespaces/shaper}"
_CONTAINERS = ("g", "a", "switch", "svg", "use")
_DRAWN = (*SHAPE_TAGS, *TEXT_TAGS, *PICTURE_TAGS)
_ANIMATIONS = ("animate", "animateTransform", "animateMotion", "set")
_FONT_SIZES = {"x-small": 10, "small": 13, "medium": 16, "large": 18, "x-large": 24, "xx-large": 32}

Clip = tuple[Contour, ...]  # What it lets through; it is empty where that is not worked out.


@dataclass(frozen=True)
class Placement:
    """This is an element with all that it takes from the elements round it."""

    element: Element
    style: Style
    matrix: Affine  # from its coordinates to millimetres
    measure: Measure
    layer: str = DEFAULT_LAYER
    is_hidden: bool = False
    clips: tuple[Clip, ...] = ()
    effects: frozenset[str] = frozenset()  # such as "a mask", which change how it looks
    shaper: tuple[tuple[str, str], ...] = ()  # Shaper's attributes, the innermost last
    fault: DrawingError | None = None  # This matters only if its layer is cut.

    @property
    def is_shown(self) -> bool:
        """Return whether the element is drawn, given that its layer is."""
        visibility = self.style.get("visibility", "visible")
        return not self.is_hidden and visibility not in ("hidden", "collapse")


def damaged(document: SvgDocument, element: Element, error: ValueError) -> DrawingError:
    """Return the refusal for an element with a value that cannot be read."""
    return DrawingError(
        "damaged-svg",
        f"{document.name(element)} cannot be read, because of {error}. Mend it or export the file "
        "again, or leave its layer out with --skip-layer.",
    )


def measure_for(element_style: Style, parent: Measure) -> tuple[Style, Measure]:
    """Move a style's font size into the measure, through which inner elements inherit it."""
    text = element_style.get("font-size", "")
    if not text:
        return element_style, parent
    style = {name: value for name, value in element_style.items() if name != "font-size"}
    try:
        size = _FONT_SIZES.get(text) or parent.length(text, parent.font_size)
    except ValueError:  # It matters only to text. Paper.js gives "none" to every group.
        return style, parent._replace(is_font_size_known=text == "none")
    return style, parent._replace(font_size=size, is_font_size_known=True)


class SvgScene:
    """This holds the drawn elements, and the names of the layers that the file hides."""

    def __init__(
        self, document: SvgDocument, styles: StyleSheet, to_mm: Affine, measure: Measure
    ) -> None:
        self._document, self._styles = document, styles
        self.drawn: list[Placement] = []
        self._hidden: set[str] = set()
        self._shown: set[str] = set()
        self._has_layers = any(map(_is_inkscape_layer, document.root.iter("g")))
        self._clips: dict[tuple[Element, Affine], Clip] = {}
        self._visit(document.root, Placement(document.root, {}, to_mm, measure), 0)

    @property
    def hidden_layers(self) -> set[str]:
        """Return the case-folded names of the layers that are hidden."""
        return {name.casefold() for name in self._hidden}

    def _visit(self, element: Element, parent: Placement, depth: int) -> None:
        placed = replace(parent, element=element)
        placed = self._on_its_layer(placed, self._styles.style_of(element, parent.style), depth)
        try:
            placed = self._placed(placed)
            if element.tag in ("svg", "symbol") and depth:
                placed = self._in_viewport(placed, parent)
            elif element.tag == "use":
                shift = placed.measure.pair(placed.style.get("x", "0"), placed.style.get("y", "0"))
                placed = replace(placed, matrix=placed.matrix.after(Affine(origin=shift)))
        except ValueError as error:
            placed = replace(placed, fault=placed.fault or damaged(self._document, element, error))
        if element.tag in _DRAWN:
            self.drawn.append(placed)
        elif element.tag == "use" and self._document.target(link_of(element)) is None:
            self.drawn.append(replace(placed, fault=self._dangling(element)))
        else:
            for child in drawn_children(self._document, element):
                self._visit(child, placed, depth + 1)

    def _on_its_layer(self, placed: Placement, style: Style, depth: int) -> Placement:
        element, layer = placed.element, placed.layer
        is_hidden = style.get("display") == "none"
        if self._has_layers:
            is_layer = _is_inkscape_layer(element)
        else:
            is_layer = depth == 1 and element.tag == "g" and "id" in element.attrib
        if not is_layer:
            return replace(placed, style=style, is_hidden=placed.is_hidden or is_hidden)
        name = (element.get(f"{INKSCAPE}label") or element.get("id") or layer).strip() or layer
        is_hidden |= layer in self._hidden
        # A hidden layer may share its name with one that shows, and must not be cut with it.
        others = self._shown if is_hidden else self._hidden
        if name.casefold() in map(str.casefold, others):
            if is_hidden:
                name += " (hidden)"
            else:
                self._rename_hidden(name)
        (self._hidden if is_hidden else self._shown).add(name)
        return replace(placed, style=style, layer=name)

    def _rename_hidden(self, name: str) -> None:
        names = {
            old: f"{old} (hidden)" for old in self._hidden if old.casefold() == name.casefold()
        }
        self._hidden = {names.get(old, old) for old in self._hidden}
        self.drawn = [
            replace(placed, layer=names[placed.layer]) if placed.layer in names else placed
            for placed in self.drawn
        ]

    def _placed(self, placed: Placement) -> Placement:
        element = placed.element
        style, measure = measure_for(placed.style, placed.measure)
        matrix = placed.matrix.after(_own_transform(style, measure))
        effects = {f"a {name}" for name in ("mask", "filter") if style.get(name, "none") != "none"}
        if any(child.tag in _ANIMATIONS for child in element):
            effects.add("an animation")
        clips = placed.clips
        if (reference := style.get("clip-path", "none")) != "none":
            clips += (self._clip(reference, matrix, measure),)
        shaper = [
            (key.removeprefix(_SHAPER), text.strip())
            for key, text in element.items()
            if key.startswith(_SHAPER)
        ]
        return replace(
            placed,
            style=style,
            matrix=matrix,
            measure=measure,
            is_hidden=placed.is_hidden or not opacity_of(style, "opacity"),
            clips=clips,
            effects=placed.effects | effects,
            shaper=(*placed.shaper, *shaper),
        )

    def _in_viewport(self, placed: Placement, parent: Placement) -> Placement:
        """Return the placement for the contents of a symbol or of an inner <svg>."""
        element, style, measure = placed.element, placed.style, placed.measure
        sized_by = {**style, **parent.style} if parent.element.tag == "use" else style
        corner = measure.pair(style.get("x", "0"), style.get("y", "0"))
        size = measure.pair(sized_by.get("width", "100%"), sized_by.get("height", "100%"))
        clips, matrix = placed.clips, placed.matrix.after(Affine(origin=corner))
        if style.get("overflow") not in ("visible", "auto"):
            clips += (placed_contours(rectangle(0j, size), matrix),)
        if box := view_box_of(element.get("viewBox")):
            matrix = matrix.after(fitted(box, size, element.get("preserveAspectRatio")))
        measure = measure._replace(viewport=box.size if box else size)
        return replace(placed, matrix=matrix, measure=measure, clips=clips)

    def _clip(self, reference: str, matrix: Affine, measure: Measure) -> Clip:
        """Return the outline of a clip that is one simple shape, as a clip to the page is."""
        clip = self._document.target(reference)
        if clip is None or len(clip) != 1 or clip.get("clipPathUnits") == "objectBoundingBox":
            return ()
        if (clip, matrix) not in self._clips:
            self._clips[clip, matrix] = ()
            chain = [clip, clip[0]]
            if (
                clip[0].tag == "use"
                and (used := self._document.target(link_of(clip[0]))) is not None
            ):
                chain.append(used)
            styles = [self._styles.style_of(element, {}) for element in chain]
            is_shifted = len(chain) > 2 and ("x" in styles[1] or "y" in styles[1])
            is_plain = not is_shifted and not any("clip-path" in style for style in styles)
            with contextlib.suppress(ValueError):  # The clip is then warned of.
                whole = matrix
                for style in styles:
                    whole = whole.after(_own_transform(style, measure))
                if is_plain and chain[-1].tag in SHAPE_TAGS:
                    contours = shape_contours(chain[-1], styles[-1], measure)
                    self._clips[clip, matrix] = placed_contours(contours, whole)
        return self._clips[clip, matrix]

    def _dangling(self, element: Element) -> DrawingError:
        link, name = link_of(element), self._document.name(element)
        is_outside = bool(link) and not link.startswith("#")
        why = (
            "is outside the file, and nothing is loaded from there" if is_outside else "is missing"
        )
        return DrawingError(
            "outside-reference" if is_outside else "damaged-svg",
            f"{name} copies {link[:60]!r}, which {why}. Unlink the copy or delete it, or leave "
            "its layer out with --skip-layer.",
        )


def drawn_children(document: SvgDocument, element: Element) -> Iterator[Element]:
    """Yield the elements that are drawn within one. Definitions, markers and masks are not."""
    drawn = (*_CONTAINERS, *_DRAWN)
    if element.tag == "use":
        target = document.target(link_of(element))
        if target is not None and target.tag in (*drawn, "symbol"):
            yield target
    elif element.tag in (*_CONTAINERS, "symbol"):
        for child in element:
            if child.tag in drawn and not child.get("requiredExtensions"):
                if element.tag == "switch" and not child.get("systemLanguage", "en").startswith(
                    "en"
                ):
                    continue
                yield child
                if element.tag == "switch":
                    return


def _is_inkscape_layer(element: Element) -> bool:
    return element.tag == "g" and element.get(f"{INKSCAPE}groupmode") == "layer"


def _own_transform(style: Style, measure: Measure) -> Affine:
    matrix = transform_of(style.get("transform", ""))
    if any(style.get(name, "none") != "none" for name in ("scale", "translate")):
        raise ValueError("a transformation in a style of its own")
    if matrix == Affine():
        return matrix
    if style.get("transform-box", "view-box") != "view-box":
        raise ValueError("a transform-box")
    words = style.get("transform-origin", "0 0").replace("center", "50%").split()
    origin = measure.pair(*[*words, "50%"][:2])
    return Affine(origin=origin).after(matrix).after(Affine(origin=-origin))
