"""This module works out the style of each element from its attributes and the style sheets."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import cssselect2
import tinycss2
from tinycss2.color3 import parse_color

from cam_round.readers.svg.document import SvgDocument, link_of, too_complex

MAX_STYLE_BYTES = 2_000_000  # of style sheets, which may hold whole fonts
MAX_SELECTOR_PARTS = 12
MAX_STYLE_TRIALS = 5_000_000  # the elements times the rules that any of them might match
Style = Mapping[str, str]
_PAINTING = "color|fill(-opacity|-rule)?|stroke(-dasharray|-opacity|-width)?|marker.*|visibility"
_SETTING = "direction|dominant-baseline|(letter|word)-spacing|text-(anchor|transform)|writing-mode"
_GEOMETRY = "d|[cr]?[xy]|r|width|height|transform(-box|-origin)?|scale|translate|overflow"
_EFFECTS = "clip-path|display|filter|mask|opacity|stop-color|vector-effect"
_TEXT_ONLY = "alignment-baseline|baseline-shift|font(-size)?|inline-size|text-decoration"
# These match the names of the properties that bear on cutting.
_is_inherited = re.compile(f"{_PAINTING}|{_SETTING}|white-space").fullmatch
_is_known = re.compile(
    f"{_PAINTING}|{_SETTING}|white-space|{_GEOMETRY}|{_EFFECTS}|{_TEXT_ONLY}"
).fullmatch
_BRACKET, _DEEPEST_BRACKETS = re.compile(r"[][(){}]"), 30
_WHITE = 0.96  # Each channel of a colour that passes for white is at least this.
_LONGEST_LINK_CHAIN = 10  # of gradients that take their stops from one another


class Paint(NamedTuple):
    """This is how a fill or a stroke looks."""

    colour: str  # as #rrggbb
    opacity: float = 1.0
    is_plain: bool = True  # It is no gradient or pattern.

    @property
    def is_white(self) -> bool:
        """Return whether it looks like the page."""
        return min(bytes.fromhex(self.colour[1:])) >= _WHITE * 255


class StyleSheet:
    """This knows what each element of a document declares, wherever the declaration stands."""

    def __init__(self, document: SvgDocument) -> None:
        self._document = document
        self.is_incomplete = document.has_outside_styles  # Some rules could not be applied.
        self._from_rules: dict[Element, list[tuple[bool, str, str]]] = {}
        self._declared: dict[Element, Style] = {}
        text = "\n".join("".join(sheet.itertext()) for sheet in document.root.iter("style"))
        if len(text) > MAX_STYLE_BYTES:
            raise too_complex(f"has over the limit of {MAX_STYLE_BYTES // 10**6} MB of styles")
        inline = (value for element in document.root.iter() for _, value in element.items())
        for styles in (text, *inline):
            _check_brackets(styles)
        if text.strip():
            self._match(text)

    def style_of(self, element: Element, parent: Style) -> Style:
        """Return an element's style, given that of the element that it is drawn in."""
        style = {name: value for name, value in parent.items() if _is_inherited(name)}
        for name, value in self._declarations_of(element).items():
            if value.lower() not in ("inherit", "unset", ""):
                style[name] = value
        return style

    def paint(self, style: Style, name: str) -> Paint | None:
        """Return the look of the "fill" or the "stroke", or None if it does not show.

        This raises ValueError for a colour or an opacity that cannot be read.
        """
        value = style.get(name, "black" if name == "fill" else "none")
        opacity = opacity_of(style, f"{name}-opacity")
        if value.lower().startswith("url("):
            paint = self._served_paint(value, style)
        else:
            paint = _plain_paint(value, style)
        if not (paint and opacity * paint.opacity):
            return None
        return paint._replace(opacity=opacity * paint.opacity)

    def _served_paint(self, value: str, style: Style) -> Paint | None:
        server = self._document.target(value)
        if server is None and (fallback := value.partition(")")[2].strip()):
            return _plain_paint(fallback, style)
        for _ in range(_LONGEST_LINK_CHAIN):
            if server is not None and not len(server):
                server = self._document.target(link_of(server))
        stops = [] if server is None else server.findall("stop")
        colours = {self._declarations_of(stop).get("stop-color", "black") for stop in stops}
        if len(colours) == 1:  # Inkscape writes its named colours so.
            return _plain_paint(colours.pop(), style)
        return Paint("#000000", is_plain=False)

    def _declarations_of(self, element: Element) -> Style:
        if element not in self._declared:
            declared = {key: text.strip() for key, text in element.items() if _is_known(key)}
            ranked = [*self._from_rules.get(element, ()), *_declarations(element.get("style", ""))]
            for _, name, value in sorted(ranked, key=lambda declaration: declaration[0]):
                declared[name] = value
            self._declared[element] = declared
        return self._declared[element]

    def _match(self, text: str) -> None:
        matcher, trials = cssselect2.Matcher(), 0
        for rule in tinycss2.parse_stylesheet(text, skip_comments=True, skip_whitespace=True):
            if rule.type != "qualified-rule":
                keyword = getattr(rule, "lower_at_keyword", "")
                self.is_incomplete |= keyword not in ("font-face", "charset", "keyframes")
            elif declarations := list(_declarations(rule.content)):
                for selector in self._selectors(rule.prelude):
                    matcher.add_selector(selector, declarations)
                    trials += not (selector.id or selector.class_name)
        if trials * len(self._document.lines) > MAX_STYLE_TRIALS:
            raise too_complex("has too many style rules for its number of elements")
        for wrapper in cssselect2.ElementWrapper.from_xml_root(self._document.root).iter_subtree():
            self._from_rules[wrapper.etree_element] = [
                declaration
                for _, _, pseudo_element, declarations in matcher.match(wrapper)
                if not pseudo_element
                for declaration in declarations
            ]

    def _selectors(self, tokens: list[Any]) -> list[Any]:
        """Return a rule's selectors. Matching time grows as a power of their length."""
        for selector in tinycss2.serialize(tokens).split(","):
            searches = len(selector.replace("~", " ").replace(">", " > ").split())
            if searches - 2 * selector.count(">") > 4 or searches > MAX_SELECTOR_PARTS:
                self.is_incomplete = True
                return []
        try:
            return list(cssselect2.compile_selector_list(tokens))
        except cssselect2.SelectorError:
            self.is_incomplete = True
            return []


def opacity_of(style: Style, name: str) -> float:
    """Return an opacity from 0 to 1, or raise ValueError if it is no number."""
    text = style.get(name, "1")
    try:
        number = float(text[:-1]) / 100 if text.endswith("%") else float(text)
    except ValueError:
        raise ValueError(f"the {name} {text[:30]!r}") from None
    return min(max(number, 0.0), 1.0)


def colour_named(pattern: str) -> str | None:
    """Return the colour that a pattern such as "#F00" gives, as #rrggbb, or None if it is none."""
    colour = parse_color(pattern) if pattern.startswith("#") else None
    return _hex(colour) if colour else None


def _check_brackets(text: str) -> None:
    """Refuse brackets that nest so deeply that reading them would overflow the stack."""
    depth = 0
    for bracket in _BRACKET.finditer(text):
        depth = depth + 1 if bracket[0] in "([{" else max(depth - 1, 0)
        if depth > _DEEPEST_BRACKETS:
            raise too_complex(f"nests brackets more than the limit of {_DEEPEST_BRACKETS} deep")


def _plain_paint(value: str, style: Style) -> Paint | None:
    if value.lower() == "currentcolor":
        value = style.get("color", "black")
    if value.lower() == "none":
        return None
    colour = parse_color(value.partition(" icc-color")[0].partition(" device-")[0])
    if colour is None or isinstance(colour, str):
        raise ValueError(f"the colour {value[:30]!r}")
    return Paint(_hex(colour), colour.alpha)


def _hex(colour: Any) -> str:
    return "#" + bytes(round(255 * min(max(channel, 0), 1)) for channel in colour[:3]).hex()


def _declarations(source: str | list[Any]) -> Iterator[tuple[bool, str, str]]:
    """Yield whether each declaration that bears on cutting is important, its name and its value."""
    for found in tinycss2.parse_blocks_contents(source, skip_comments=True) if source else ():
        if found.type == "declaration" and _is_known(found.lower_name):
            value = tinycss2.serialize(found.value).strip()
            if found.lower_name != "font":
                yield found.important, found.lower_name, value
                continue
            sizes = [token for token in found.value if token.type in ("dimension", "percentage")]
            if sizes:
                yield found.important, "font-size", sizes[0].serialize()
