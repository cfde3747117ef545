"""What a layer's name says should be cut. A depth that it does not plainly give is not guessed."""

from __future__ import annotations

import re
from typing import Literal, NamedTuple

from cam_round.job.by_layer.numbers import MATERIALS, lengths_by_role

# "outline": round parts. "inside": round holes in them. "cut": either, as the loops nest.
LayerKind = Literal["outline", "inside", "cut", "pocket", "hole", "engrave"]


class LayerMeaning(NamedTuple):
    """This is what a layer's name says, in millimetres.

    It may give neither a depth nor `through`.
    """

    kind: LayerKind
    depth: float | None = None
    through: bool = False  # it names no depth, and goes through whatever the stock is
    diameter: float | None = None  # of holes


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![A-Z])(?:{pattern})(?![A-Z])")


_NEVER = _words(r"NO[ _-]?(?:PRINT|PLOT|CUT)|(?:DO[ _-]?NOT|DON'?T)[ _-]?CUT|IGNORE|DEFPOINTS")
_REMARKS = _words(r"NOTES?|TITLE[ _-]?BLOCK|DIMENSIONS?|ANNOTATIONS?")
_SHEET = re.compile(rf"^0+[ _-]+(?:TEXT|SHEET)(?![A-Z])|^(?:BOARD|SHEET)[ _-].*(?:{MATERIALS})")
_OTHER_FACE = _words(r"BOTTOM|BACK|REVERSE|UNDER(?:SIDE)?|FLIP(?:PED)?")
# Another shape of cutter, or a place where the tool must not go.
_UNSUPPORTED = _words(
    r"CHAMFER|V[ _-]?(?:CARVE|BIT|GROOVE)|COUNTERSINK|CSK|ISLANDS?|KEEP[ _-]?OUT|NO|NOT"
)
_THROUGH = re.compile(r"THRU|THROUGH")
_OUTSIDE = _words(r"(?:CUT)?(?:OUTSI(?:DE?)?|OUTER|OUTLINES?)|EXTERIOR|EXTERNAL|PERIMETER")
_INSIDE = _words(r"(?:CUT)?(?:INSI(?:DE?)?|INNER)|INTERIOR|INTERNAL")
_CUT = _words(r"CUTS?|PROFILES?|CONTOURS?|(?:CUT)?(?:THRU|THROUGH)")
_POCKET = _words(r"POCKETS?|DADOS?|REBATES?|RABBETS?|RECESS|COUNTERBORES?|CBORES?")
_HOLE = _words(r"(?:SCREW)?HOLES?|DRILL(?:S|ING|ED)?")
_ENGRAVE = _words(r"ENGRAV(?:E|ED|ING)|ETCH(?:ING)?|LABELS?|SCORE")
_SLOT = _words(r"SLOTS?|GROOVES?")  # These may go through, so they need a depth in words.
_CUT_WORD = re.compile(
    "|".join(words.pattern for words in (_OUTSIDE, _INSIDE, _CUT, _POCKET, _HOLE, _ENGRAVE))
)
_LEADING_NUMBER = re.compile(r"^\d+[ _.-]+(?=[A-Z])(?!MM|CM|IN(?![A-Z]))")  # as in 1_POCKET
_DXF2GCODE = re.compile(r"^(MILL|DRILL)[:_ ].*?(?<![A-Z])(?:MD|MILLDEPTH)[:_ ]+-?(\d*\.?\d+)")


def is_not_to_cut(name: str) -> bool:
    """Return whether a name plainly marks notes, a title block or the sheet."""
    text = name.strip().upper()
    if _NEVER.search(text):
        return True
    is_worked = any(words.search(text) for words in (_CUT, _POCKET, _HOLE, _ENGRAVE, _OUTSIDE))
    return not is_worked and bool(_REMARKS.search(text) or _SHEET.search(text))


def is_on_other_face(name: str) -> bool:
    """Return whether a name puts its layer on the face of the stock that lies on the bed."""
    return bool(_OTHER_FACE.search(name.upper())) and not is_not_to_cut(name)


def as_if_on_top(name: str) -> str:
    """Return a name without any word that puts it on the other face."""
    return _OTHER_FACE.sub("TOP", name.upper()) if is_on_other_face(name) else name


def meaning_on_its_face(name: str, scale: float = 1.0) -> LayerMeaning | None:
    """Return what a name says is cut once its face of the stock is up, as `meaning_of` does."""
    return meaning_of(as_if_on_top(name), scale)


def names_a_cut(name: str) -> bool:
    """Return whether a name holds a word for a kind of cut, whatever else it says."""
    return bool(_CUT_WORD.search(name.upper()))


def meaning_of(name: str, scale: float = 1.0) -> LayerMeaning | None:
    """Return what a name says, or None if it gives no kind of cut.

    A number without a unit is multiplied by `scale`, the millimetres in one unit of the drawing.
    """
    text = name.strip().upper()
    if is_not_to_cut(name) or is_on_other_face(name) or _UNSUPPORTED.search(text):
        return None
    if found := _DXF2GCODE.match(text):  # which follows the line unless told otherwise
        depth = float(found[2]) * scale or None
        return LayerMeaning("engrave" if found[1] == "MILL" else "hole", depth)
    text = _LEADING_NUMBER.sub("", text)
    kind = _kind(re.sub(r"(?<=\d)MM(?:DEEP)?", " ", text))
    lengths = lengths_by_role(text, scale, _CUT_WORD)
    depths, plain, diameters = lengths["depth"], lengths["plain"], lengths["diameter"]
    if depths and _SLOT.search(text) and not names_a_cut(text):
        kind = "pocket"
    if kind is None:
        return None
    diameter = diameters[0] if len(diameters) == 1 else None
    if _THROUGH.search(text) and not depths:  # any number is then the stock's or a hole's
        return LayerMeaning(kind, None, kind != "engrave", diameter)
    is_blind = kind in ("pocket", "engrave")
    if not (is_blind or plain):  # CUT_MDF_18MM goes as deep as its stock is thick.
        plain = lengths["stock"]
    if not (depths or plain or lengths["unclear"] or lengths["measure"]):
        return LayerMeaning(kind, None, not is_blind, diameter)
    if not depths and (kind != "hole" or diameters):  # HOLE_6MM may be either
        depths = plain + lengths["unclear"] if plain else []
    return LayerMeaning(kind, depths[0] or None if len(depths) == 1 else None, False, diameter)


def is_understood(meaning: LayerMeaning | None) -> bool:
    """Return whether a name gives both a kind of cut and a depth."""
    return bool(meaning and (meaning.depth or meaning.through))


def _kind(text: str) -> LayerKind | None:
    outside, inside = _OUTSIDE.search(text), _INSIDE.search(text)
    if _ENGRAVE.search(text):
        return None if _POCKET.search(text) or _CUT.search(text) else "engrave"
    if _POCKET.search(text):
        return None if outside else "pocket"
    if _HOLE.search(text):
        return None if outside else "inside" if re.search("CUT", text) else "hole"
    if bool(outside) != bool(inside):
        return "outline" if outside else "inside"
    return "cut" if _CUT.search(text) else None
