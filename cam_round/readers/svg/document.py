"""This module parses the XML of an SVG file within limits, and loads nothing from outside it."""

from __future__ import annotations

import codecs
import re
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from cam_round.drawing.model import DrawingError
from cam_round.readers.files import file_bytes, without_wide_characters
from cam_round.readers.own_previews import is_own_preview

MAX_SVG_BYTES = 50_000_000  # also with its entities and its copies written out
MAX_ELEMENTS = 200_000  # also with its copies written out
MAX_NESTING = 100
MAX_ENTITIES = 1_000
INKSCAPE = "{http://www.inkscape.org/namespaces/inkscape}"
_SVG, _XLINK = "http://www.w3.org/2000/svg}", "{http://www.w3.org/1999/xlink}"
_HEAD = 4096  # bytes that tell what a file is
_DECLARED = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_REFERENCE = re.compile(r"&([^\s&;#]+);")
_PREDEFINED = {"amp", "lt", "gt", "quot", "apos"}
_EXPORT_AGAIN = "Export it again as plain SVG."


@dataclass
class SvgDocument:
    """This is a parsed file. SVG's own elements are named without their namespace."""

    root: Element = field(default_factory=lambda: Element("svg"))
    by_id: dict[str, Element] = field(default_factory=dict)
    lines: dict[Element, int] = field(default_factory=dict)
    comments: list[str] = field(default_factory=list)
    has_outside_styles: bool = False

    def name(self, element: Element) -> str:
        """Return the words by which a message tells the user where an element is."""
        identifier = f" {element.get('id', '')[:40]!r}" if element.get("id") else ""
        return f"the <{element.tag}>{identifier} on line {self.lines[element]}"

    def target(self, reference: str) -> Element | None:
        """Return the element that "#id" or "url(#id)" names, or None if the file lacks it."""
        found = re.match(r"""\s*(?:url\(\s*["']?)?#([^"')]+)""", reference)
        return self.by_id.get(found[1].strip()) if found else None


def link_of(element: Element) -> str:
    """Return what an element refers to, in the old spelling or the new."""
    return element.get("href") or element.get(f"{_XLINK}href") or ""


def too_complex(what: str) -> DrawingError:
    """Return the error for a file that passes a limit."""
    return DrawingError("svg-too-complex", f"the file {what}. Export only the outlines to be cut.")


def load_svg(path: Path) -> SvgDocument:
    """Parse a file, or raise DrawingError if it is no SVG drawing or passes a limit."""
    data = file_bytes(path)
    if len(data) > MAX_SVG_BYTES:
        raise DrawingError(
            "file-too-large",
            f"the file is larger than the limit of {MAX_SVG_BYTES // 10**6} MB for SVG. Export "
            "only the outlines to be cut.",
        )
    if data.startswith(b"\x1f\x8b"):
        raise DrawingError("not-svg", f"the file is compressed. {_EXPORT_AGAIN}")
    data = without_wide_characters(data).removeprefix(codecs.BOM_UTF8)
    if not data.strip():
        raise DrawingError("empty-file", "the file is empty. Export the drawing again.")
    if is_own_preview(data[:_HEAD]):
        raise DrawingError(
            "preview-input",
            "this is a preview that camround wrote, not a drawing: it shows toolpaths and is not "
            "to scale. Name the drawing it was made from.",
        )
    if not data.lstrip().startswith(b"<"):
        raise DrawingError("not-svg", "this is not an SVG file. Export it as SVG or DXF.")
    document = _XmlReader(_decoded(data)).read()
    if document.root.tag != "svg":
        raise DrawingError("not-svg", "this is XML or a web page, not SVG. Export it as SVG.")
    return document


def _decoded(data: bytes) -> str:
    """Return the text. An editor may save as UTF-8 and leave the old declaration in place."""
    declared = _DECLARED.match(data.lstrip()[:_HEAD])
    encoding = declared[1].decode() if declared else "utf-8"
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    try:
        return data.decode(encoding)
    except (LookupError, ValueError):
        raise DrawingError(
            "damaged-svg", f"line {line} is not in the encoding {encoding}. Save the file as UTF-8."
        ) from None


class _XmlReader:
    def __init__(self, text: str) -> None:
        self.text = text.lstrip().rstrip("\0\x1a \t\r\n")
        self.lines_skipped = text.count("\n", 0, len(text) - len(text.lstrip()))
        self.document, self.builder = SvgDocument(), TreeBuilder()
        self.depth = 0
        self.entities: dict[str, int] = {}  # the length of each
        self.parser = parser = expat.ParserCreate(namespace_separator="}")
        parser.buffer_text = True
        parser.specified_attributes = True  # Defaults from a DOCTYPE could multiply the size.
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self.builder.data
        parser.CommentHandler = self.document.comments.append
        parser.ProcessingInstructionHandler = self._instruction
        parser.EntityDeclHandler = self._declare
        parser.EndDoctypeDeclHandler = self._check_entities

    def read(self) -> SvgDocument:
        try:
            self.parser.Parse(self.text, True)
        except expat.ExpatError as error:
            raise DrawingError(
                "damaged-svg",
                f"the file's XML is broken or cut short on line {error.lineno + self.lines_skipped}"
                f" ({expat.ErrorString(error.code)}). {_EXPORT_AGAIN}",
            ) from None
        self.document.root = self.builder.close()
        return self.document

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise too_complex(f"nests elements more than the limit of {MAX_NESTING} deep")
        if len(self.document.lines) >= MAX_ELEMENTS:
            raise too_complex(f"has more than the limit of {MAX_ELEMENTS:,} elements")
        named = {_qualified(key): value for key, value in attributes.items()}
        element = self.builder.start(_qualified(tag), named)
        self.document.lines[element] = self.parser.CurrentLineNumber + self.lines_skipped
        if "id" in named:
            self.document.by_id.setdefault(named["id"], element)

    def _end(self, tag: str) -> None:
        self.depth -= 1
        self.builder.end(_qualified(tag))

    def _instruction(self, target: str, _: str) -> None:
        self.document.has_outside_styles |= target == "xml-stylesheet"

    def _declare(self, name: str, is_parameter: bool, value: str | None, *_: str | None) -> None:
        if value is None:
            raise _outside_entity(name)
        if is_parameter or set(_REFERENCE.findall(value)) - _PREDEFINED:
            raise too_complex(f"builds the XML entity {name[:40]!r} from others")
        self.entities.setdefault(name, len(value))
        if len(self.entities) > MAX_ENTITIES:
            raise too_complex(f"declares more than the limit of {MAX_ENTITIES:,} XML entities")

    def _check_entities(self) -> None:
        """Refuse entities that are too large when written out, before any of them is."""
        names = (found[1] for found in _REFERENCE.finditer(self.text))
        if sum(self.entities.get(name, 0) for name in names) > MAX_SVG_BYTES:
            raise too_complex(
                f"has XML entities that pass the limit of {MAX_SVG_BYTES // 10**6} MB"
            )
        self.parser.SkippedEntityHandler = self._skipped

    def _skipped(self, name: str, _: bool) -> None:
        raise _outside_entity(name)


def _outside_entity(name: str) -> DrawingError:
    return DrawingError(
        "outside-reference",
        f"the XML entity {name[:40]!r} is defined outside the file, and nothing is loaded from "
        f"there. {_EXPORT_AGAIN}",
    )


def _qualified(name: str) -> str:
    name = name.removeprefix(_SVG)
    return f"{{{name}" if "}" in name else name
