"""This module parses the parts of a DXF file that bear on cutting.

They are its units, layers, blocks and entities.
"""

from __future__ import annotations

import contextlib
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from cam_round.drawing.entity_log import Reason
from cam_round.drawing.limits import check_segment_count
from cam_round.drawing.model import DrawingError
from cam_round.drawing.units import Units
from cam_round.readers.dxf.coordinates import Vec3
from cam_round.readers.dxf.entities import Entity, read_anchor, read_content
from cam_round.readers.dxf.fields import BadEntityError, Fields
from cam_round.readers.dxf.records import Record, RecordStream, truncated
from cam_round.readers.dxf.units import UNITS_BY_CODE

_FROZEN = 1  # LAYER flag
_EXTERNAL = 4  # BLOCK flag
_FIRST_UTF8_VERSION = "AC1021"
_MULTIBYTE = ("cp932", "gbk", "cp949", "cp950")  # their text can pass for UTF-8
_DASHED = re.compile("cent(er|re)|dash|dot|hidden|phantom|divide", re.IGNORECASE)
_FOLLOWERS = ("VERTEX", "SEQEND")  # records that belong to the entity before them
CURVE_KINDS = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE")


@dataclass
class Block:
    """This is a block definition. An external one may have no entities in this file."""

    base: Vec3 = field(default_factory=Vec3)
    entities: list[Entity] = field(default_factory=list)
    is_external: bool = False


@dataclass
class Document:
    """This is a parsed DXF file.

    Blocks and hidden layers are keyed by case-folded name, because DXF names ignore case.
    """

    units: Units | None = None  # as the header states them
    hidden: dict[str, Reason] = field(default_factory=lambda: {"defpoints": Reason.DEFPOINTS})
    blocks: dict[str, Block] = field(default_factory=dict)
    model: list[Entity] = field(default_factory=list)
    sheets: list[list[Entity]] = field(default_factory=lambda: [[]])  # the active layout first
    repairs: set[str] = field(default_factory=set)
    decode: Callable[[str], str] = str  # gives the characters of a text value


def load_document(path: Path) -> Document:
    """Parse a file, or raise DrawingError if it is damaged.

    A damaged entity is only recorded, since it may be on a layer that is not cut.
    """
    source = RecordStream(path)
    return _Loader(source.is_binary, source.repairs).load(source.records())


class _Loader:
    def __init__(self, is_binary: bool, repairs: set[str]) -> None:
        self.is_binary = is_binary
        self.document = Document(repairs=repairs, decode=self._text)
        self.section: str | None = None
        self.block: Block | None = None
        self.header: dict[str, str] = {}
        self.names: dict[str, str] = {}
        self.spellings: dict[str, str] = {}
        self.linetypes: dict[str, str] = {}
        self.entity_count = 0
        self.insert_layer = "0"  # of the last block reference, which its attributes follow

    def load(self, records: Iterable[Record]) -> Document:
        group: list[Record] = []
        has_entities = False
        for record in records:
            if record.kind in _FOLLOWERS and group:
                group.append(record)
                check_segment_count(len(group))
                continue
            if group:
                self._take(group)
            group = [record]
            has_entities |= self.section == "ENTITIES"
        last = group[0].kind
        if last != "EOF" and not (last == "ENDSEC" and has_entities):
            raise truncated()
        if last != "EOF":
            self.document.repairs.add("no EOF mark")
        elif self.section:
            self.document.repairs.add("a section without its end")
        return self.document

    def _take(self, group: list[Record]) -> None:
        record = group[0]
        fields = Fields(record, self.document.repairs)
        if record.kind in ("SECTION", "ENDSEC", ""):
            self._begin_section(record)
        elif record.kind in ("LAYER", "BLOCK"):
            try:
                self._add_layer(fields) if record.kind == "LAYER" else self._begin_block(fields)
            except BadEntityError as error:
                name = self._name(fields, 2)
                message = f"{record.kind} {name!r} {error.problem}. Export the drawing again."
                raise DrawingError(error.code, message) from error
        elif record.kind == "ENDBLK":
            self.block = None
        elif self.section == "ENTITIES" or self.block:
            self._add_entity(fields, group)
        elif record.kind in (*CURVE_KINDS, "INSERT"):
            self.document.repairs.add("entities outside the ENTITIES section")
            self._add_entity(fields, group)

    def _begin_section(self, record: Record) -> None:
        self.block = self.section = None
        if record.kind == "SECTION":
            name = next((value for code, value in record.tags if code == 2), "")
            self.section = name.strip().upper()
        for (code, name), (_, value) in zip(record.tags, record.tags[1:], strict=False):
            if code == 9:
                self.header[name.strip().upper()] = str(value).strip()
        with contextlib.suppress(ValueError, OverflowError, KeyError):  # the units are unknown
            code = int(float(self.header["$INSUNITS"]))
            self.document.units = Units(*UNITS_BY_CODE[code], "header")

    def _add_layer(self, fields: Fields) -> None:
        self.linetypes[self._layer(fields, 2)] = self._name(fields, 6)
        name = self._layer(fields, 2).casefold()
        if fields.integer(62) < 0:
            self.document.hidden[name] = Reason.OFF
        if fields.integer(70) & _FROZEN:
            self.document.hidden[name] = Reason.FROZEN

    def _begin_block(self, fields: Fields) -> None:
        name = self._name(fields, 2).casefold()
        self.block = Block(fields.vector(10), [], bool(fields.integer(70) & _EXTERNAL))
        if name in ("*model_space", "$model_space"):
            self.block.entities = self.document.model
        elif name.startswith(("*paper_space", "$paper_space")):
            self.document.sheets.append(self.block.entities)
        elif self.document.blocks.setdefault(name, self.block) is not self.block:
            self.document.repairs.add(f"a second block named {name!r}, which was ignored")

    def _add_entity(self, fields: Fields, group: list[Record]) -> None:
        kind = group[0].kind
        self.entity_count += 1
        check_segment_count(self.entity_count)
        if kind == "POINT":  # seldom used, so a stray character in one is no fault of the file
            fields.repairs = set()
        vertices = [
            Fields(vertex, fields.repairs) for vertex in group[1:] if vertex.kind == "VERTEX"
        ]
        block = self._name(fields, 2) if kind == "INSERT" else ""
        content = read_content(kind, fields, vertices, block)
        if vertices and kind != "POLYLINE":
            content = BadEntityError("is followed by vertices that belong to no polyline")
            kind = "VERTEX" if kind == "POINT" else kind  # a point could be skipped unseen
        layer, linetype = self._layer(fields, 8), self._name(fields, 6)
        if kind == "INSERT":
            self.insert_layer = layer
        elif kind == "ATTRIB" and layer == "0":
            layer = self.insert_layer
        if linetype.upper() in ("", "BYLAYER"):
            linetype = self.linetypes.get(layer, "")
        is_dashed = bool(_DASHED.search(linetype))
        name = kind if kind.isprintable() else ascii(kind)
        entity = Entity(name, layer, content, is_dashed, read_anchor(kind, fields, content))
        if self.block:
            self.block.entities.append(entity)
        elif str(fields.last.get(67, "")).strip() == "1":
            self.document.sheets[0].append(entity)
        else:
            self.document.model.append(entity)

    def _layer(self, fields: Fields, code: int) -> str:
        """Return a layer's name as the file first spelt it."""
        name = self._name(fields, code) or "0"
        return self.spellings.setdefault(name.casefold(), name)

    def _name(self, fields: Fields, code: int) -> str:
        raw = fields.last.get(code, "")
        if raw not in self.names:
            self.names[raw] = self._text(raw).strip()
        return self.names[raw]

    def _text(self, raw: str) -> str:
        if raw.isascii() and "\\" not in raw:  # Every code page reads this alike.
            return raw
        from cam_round.readers.dxf.library import decode_dxf_unicode, decode_mif_to_unicode

        text = raw if self.is_binary else self._decoded(raw.encode("latin-1"))
        with contextlib.suppress(ValueError, LookupError):  # a backslash that escapes nothing
            text = decode_mif_to_unicode(decode_dxf_unicode(text))
        return text.encode("utf-8", "replace").decode()

    def _decoded(self, raw: bytes) -> str:
        """Decode a name. Many programs write UTF-8 whatever code page they declare."""
        from cam_round.readers.dxf.library import toencoding

        code_page = toencoding(self.header.get("$DWGCODEPAGE", ""))
        is_old = self.header.get("$ACADVER", "") < _FIRST_UTF8_VERSION
        for encoding in (code_page, "utf-8") if is_old and code_page in _MULTIBYTE else ("utf-8",):
            with contextlib.suppress(UnicodeDecodeError):
                return raw.decode(encoding)
        return raw.decode(code_page, "replace")
