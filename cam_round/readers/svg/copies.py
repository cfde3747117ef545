"""This module measures a file as if its `use` copies were written out, without making them."""

from __future__ import annotations

import re
from itertools import islice
from typing import NamedTuple
from xml.etree.ElementTree import Element

from cam_round.drawing.model import DrawingError
from cam_round.readers.svg.document import (
    MAX_ELEMENTS,
    MAX_NESTING,
    MAX_SVG_BYTES,
    SvgDocument,
    too_complex,
)
from cam_round.readers.svg.scene import TEXT_TAGS, drawn_children

MAX_COORDINATES = 2_000_000  # in path data and lists of points
_COORDINATE = re.compile(r"\d+\.?\d*|\.\d+|[Zz]")


class _Bulk(NamedTuple):
    """This is how much an element draws, with all that is in it or copied into it."""

    elements: int
    characters: int
    coordinates: int
    depth: int


def check_copies(document: SvgDocument) -> None:
    """Raise DrawingError if the file would pass a limit with its copies, or copies itself."""
    known: dict[Element, _Bulk] = {}
    open_elements: set[Element] = set()

    def bulk_of(element: Element) -> _Bulk:
        if element in open_elements:
            raise DrawingError(
                "damaged-svg", f"{document.name(element)} contains a copy of itself. Unlink it."
            )
        if element not in known:
            open_elements.add(element)
            children = list(drawn_children(document, element))
            bulk = _checked(_own_bulk(element, len(children)), len(open_elements))
            for inner in map(bulk_of, children):
                sums = (own + more for own, more in zip(bulk[:3], inner[:3], strict=True))
                bulk = _Bulk._make((*sums, max(bulk.depth, inner.depth + 1)))
                _checked(bulk, bulk.depth)
            open_elements.remove(element)
            known[element] = bulk
        return known[element]

    bulk_of(document.root)


def _own_bulk(element: Element, drawn_within: int) -> _Bulk:
    parts = list(element.iter()) if element.tag in TEXT_TAGS else [element]
    characters = sum(
        len(text or "") for part in parts for text in (part.text, part.tail, *part.attrib.values())
    )
    found = _COORDINATE.finditer(element.get("d") or element.get("points", ""))
    coordinates = sum(1 for _ in islice(found, MAX_COORDINATES + 1))
    return _Bulk(max(len(parts), 1 + len(element) - drawn_within), characters, coordinates, 1)


def _checked(bulk: _Bulk, depth: int) -> _Bulk:
    for amount, limit, what in (
        (depth, MAX_NESTING, "levels of nesting"),
        (bulk.elements, MAX_ELEMENTS, "elements"),
        (bulk.characters, MAX_SVG_BYTES, "characters"),
        (bulk.coordinates, MAX_COORDINATES, "coordinates"),
    ):
        if amount > limit:
            raise too_complex(f"has more than the limit of {limit:,} {what}, counting its copies")
    return bulk
