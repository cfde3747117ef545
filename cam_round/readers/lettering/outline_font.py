"""This module reads glyphs and kerning from a TrueType or OpenType file."""

from __future__ import annotations

import contextlib
import io
import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from fontTools.pens.basePen import decomposeQuadraticSegment
from fontTools.pens.recordingPen import DecomposingRecordingPen
from fontTools.ttLib import TTFont

from cam_round.drawing.model import DrawingError
from cam_round.readers.contours import Affine, Pen, placed_contours
from cam_round.readers.files import file_bytes
from cam_round.readers.lettering.glyphs import Glyph

_PAIR_LOOKUP, _EXTENSION_LOOKUP = 2, 9  # in the GPOS table
_USUAL_CAP_HEIGHT, _USUAL_X_HEIGHT, _USUAL_DESCENT = 0.7, 0.5, 0.2  # for a font with no H, x or p
_REMEDY = "Give --font the path of a .ttf or .otf file, or single-line."

logging.getLogger("fontTools").addHandler(logging.NullHandler())


class OutlineFont:
    """This is the font in a file, or the first font of a collection."""

    is_single_line = False

    def __init__(self, path: str) -> None:
        self.name = repr(Path(path).name)
        self._path = path
        self._glyphs: dict[str, Glyph] = {}
        try:
            data = file_bytes(Path(path))
        except DrawingError as error:
            cause = error.message.partition(". ")[0].rstrip(".")
            raise DrawingError("bad-font", f"--font {path!r}: {cause}. {_REMEDY}") from None
        with self._reading():
            font = TTFont(io.BytesIO(data), fontNumber=0)
            self._names: dict[int, str] = dict(font.getBestCmap())
            self._outlines = font.getGlyphSet()
            self._em = 1 / float(font["head"].unitsPerEm)
            self._pair_lookups = list(_pair_lookups(font))
            old_tables = font["kern"].kernTables if "kern" in font else ()
            self._old_pairs = [getattr(table, "kernTable", {}) for table in old_tables]
        self.cap_height = max(self._heights("H"), default=0) or _USUAL_CAP_HEIGHT
        self.x_height = max(self._heights("x"), default=0) or _USUAL_X_HEIGHT
        self.descent = -min(self._heights("p"), default=-_USUAL_DESCENT)

    def glyph(self, character: str) -> Glyph | None:
        """Return a character's glyph, or None if the font lacks it."""
        name = self._names.get(ord(character))
        if name is None or name == ".notdef":
            return None
        if name not in self._glyphs:
            with self._reading():
                self._glyphs[name] = self._drawn(name)
        glyph = self._glyphs[name]
        return glyph if glyph.contours or character.isspace() else None

    def kerning(self, first: str, second: str) -> float:
        """Return how much further apart two neighbouring characters stand than usual."""
        pair = self._names.get(ord(first), ""), self._names.get(ord(second), "")
        with self._reading():
            if self._pair_lookups:
                units = sum(_pair_advance(tables, *pair) for tables in self._pair_lookups)
            else:
                units = sum(pairs.get(pair, 0) for pairs in self._old_pairs)
        return units * self._em

    @contextlib.contextmanager
    def _reading(self) -> Iterator[None]:
        """Refuse a damaged file, for which fontTools raises errors of every kind."""
        try:
            yield
        except Exception as error:
            message = f"--font {self._path!r} is not a TrueType or OpenType font, or is damaged."
            raise DrawingError("bad-font", f"{message} {_REMEDY}") from error

    def _heights(self, character: str) -> list[float]:
        glyph = self.glyph(character)
        contours = glyph.contours if glyph else ()
        return [span[0].imag for contour in contours for span in contour.spans]

    def _drawn(self, name: str) -> Glyph:
        recording, pen = DecomposingRecordingPen(self._outlines), Pen()
        self._outlines[name].draw(recording)
        for command, points in recording.value:
            if command == "moveTo":
                pen.move_to(complex(*points[0]))
            elif command == "lineTo":
                pen.line_to(complex(*points[0]))
            elif command == "curveTo":
                pen.cubic_to(*(complex(*point) for point in points))
            elif command == "qCurveTo":
                if points[-1] is None:  # The contour has only handles, and starts between two.
                    pen.move_to((complex(*points[0]) + complex(*points[-2])) / 2)
                    points = (*points[:-1], (pen.at.real, pen.at.imag))
                for handle, end in decomposeQuadraticSegment(points):
                    pen.quadratic_to(complex(*handle), complex(*end))
            else:
                pen.close()
        contours = placed_contours(pen.contours(), Affine(self._em, self._em * 1j))
        return Glyph(contours, self._outlines[name].width * self._em)


def _pair_lookups(font: TTFont) -> Iterator[list[Any]]:
    """Yield the subtables of each lookup that kerns pairs of glyphs."""
    table = font["GPOS"].table if "GPOS" in font else None
    records = table.FeatureList.FeatureRecord if table and table.FeatureList else ()
    kerning = [record.Feature for record in records if record.FeatureTag == "kern"]
    for index in sorted({index for feature in kerning for index in feature.LookupListIndex}):
        assert table
        subtables = [
            subtable.ExtSubTable if subtable.LookupType == _EXTENSION_LOOKUP else subtable
            for subtable in table.LookupList.Lookup[index].SubTable
        ]
        yield [subtable for subtable in subtables if subtable.LookupType == _PAIR_LOOKUP]


def _pair_advance(subtables: list[Any], first: str, second: str) -> int:
    """Return the change of advance, in font units, from the first subtable that has the pair."""
    for subtable in subtables:
        if first not in subtable.Coverage.glyphs:
            continue
        if subtable.Format == 1:
            records = subtable.PairSet[subtable.Coverage.glyphs.index(first)].PairValueRecord
            record = next((record for record in records if record.SecondGlyph == second), None)
        else:
            row = subtable.Class1Record[subtable.ClassDef1.classDefs.get(first, 0)]
            record = row.Class2Record[subtable.ClassDef2.classDefs.get(second, 0)]
        if record is not None:
            return int(getattr(getattr(record, "Value1", None), "XAdvance", 0))
    return 0
