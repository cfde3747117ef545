"""What each number in a layer's name stands for, as the words beside it tell."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Literal, NamedTuple

from cam_round.units import MM_PER_UNIT

# "plain": no word describes it, so it is the depth if it is the only one. "unclear": it may or may
# not be the depth. "measure": another size of the feature. "stock": a material stands before it.
# "aside": it says nothing of the feature, as a count, a version or a tool's size does not.
Role = Literal["depth", "diameter", "plain", "unclear", "measure", "stock", "aside"]

MATERIALS = r"[A-Z]*PLY(?:WOOD)?|OSB|MDF|HDF|BIRCH|ACRYLIC|ALU[A-Z]*|STEEL|NOMINAL|STOCK|THICK"
_LARGEST_BARE_DEPTH = 100  # A larger number with no unit is a year, a part number or a length.
_TOOLS = r"TOOL|BIT|CUTTER|END[ _-]?MILL|EM|FLAT|BALL(?:NOSE)?|(?:UP|DOWN)CUT|COMPRESSION"
_SIZE_NOUNS = (
    r"WIDTH|LENGTH|HEIGHT|RADIUS|RAD|FILLETS?|OFFSET|KERF|CLEARANCE|ALLOWANCE|TOL(?:ERANCE)?|GAP|"
    r"PITCH|SPACING|TABS?|DOGBONES?|STEP(?:[ _-]?(?:DOWN|OVER))?|PASS|PECK|SKIN|LEAVE|SIZE"
)
_SIZE_ADJECTIVES = (
    r"WIDE|LONG|HIGH|TALL|SQUARE|SQ|APART|CENTRES|CENTERS|OVERSIZE|UNDERSIZE|REMAINING|FROM|W|"
    r"DOWELS?|MAGNETS?|BEARINGS?|BOLTS?|SCREWS?|NUTS?|PINS?"
)
_COUNTED = r"X|OFF|PCS?|PIECES?|PLACES|COPIES|TIMES|PASSES|FLUTES?|DEG(?:REES?)?|°|%|RPM"
_COUNTERS = (
    r"REV(?:ISION)?|VER(?:SION)?|ISSUE|QTY|QUANTITY|COUNT|COPY|PART|ITEM|SHEET|LAYER|OP|OPERATION|"
    r"SETUP|JOB|BATCH|NR|NUM(?:BER)?|ID|#|FEED|SPEED|RPM|ANGLE"
)
_CLOSING = r"DEEP|DEPTH|WIDE|LONG|HIGH|TALL"
_DIAMETER = r"DIA(?:M|METER)?|Ø"
_NUMBER = re.compile(
    r"""(?: (?<![A-Z\d.,/]) | (?<=[A-Z]) ) (?P<number> \d+/[1-9]\d* | \d+[.,P]\d+ | \.?\d+ )
    (?![\d/]|[.,]\d) (?: [ _]? (?P<unit>MM|CM|INCH(?:ES)?(?![A-Z])|IN(?![A-Z])|") )?""",
    re.VERBOSE,
)
_GAP = r"[ _=:-]*"
_BOTH_SIDES = rf"DEEP|DEPTH|{_DIAMETER}|{_TOOLS}|{_SIZE_NOUNS}|THICKNESS|{MATERIALS}"
_BEFORE = re.compile(
    rf"(?:(?<![A-Z])|(?=Ø))(Z|{_BOTH_SIDES}|{_COUNTERS}|WIDE|LONG|[RTVWXD]){_GAP}$"
)
_AFTER = re.compile(rf"{_GAP}({_BOTH_SIDES}|{_SIZE_ADJECTIVES}|{_COUNTED})(?![A-Z])")
# Two sizes, as in 20X30 and 20MM_X_30MM. POCKET_6MM_X2 has a depth and a count.
_TIMES = re.compile(r"[X*\u00d7]|[ _-]+(?:[X*\u00d7]|BY)[ _-]+")
_TIMES_BEFORE_A_UNIT = re.compile(r"[ _-]*[X*\u00d7][ _-]*")


class _Number(NamedTuple):
    """This is a number in a name, with the text between it and its neighbours."""

    digits: str
    unit: str
    before: str
    after: str
    is_last: bool

    @property
    def is_whole_and_bare(self) -> bool:
        """Return whether it is written as a count would be."""
        return self.digits.isdigit() and not self.unit

    def length(self, scale: float) -> float:
        """Return it in millimetres. Without a unit, it is multiplied by `scale`."""
        over, _, under = re.sub("[,P]", ".", self.digits).partition("/")
        unit = self.unit.lower()[:2].replace('"', "in")
        return float(over) / float(under or 1) * (MM_PER_UNIT[unit] if unit else scale)


def lengths_by_role(text: str, scale: float, cut_word: re.Pattern[str]) -> dict[Role, list[float]]:
    """Return the numbers of a name in capitals, in millimetres, by what they stand for.

    `cut_word` matches the words that name a kind of cut.
    """
    numbers = _numbers(text)
    found: dict[Role, list[float]] = defaultdict(list)
    is_taken = False  # A word that describes the number before it does not describe the next too.
    for index, number in enumerate(numbers):
        role = None if is_taken else _role_from_before(number)
        is_taken = False
        if _is_a_side(numbers, index) and role not in ("depth", "diameter"):
            role = "measure" if len(numbers) == 2 else "unclear"
        elif role in (None, "stock", "unclear") and (after := _role_from_after(numbers[index:])):
            role, is_taken = after, _word_between(number) is not None
        elif role and (closing := _closing_role(number)):
            role = _settled(role, closing)
        elif index and not number.before:  # CAD programs number a copy so: POCKET_6MM.001.
            role = "aside"
        found[role or _undescribed_role(number, cut_word)].append(number.length(scale))
    return found


def _numbers(text: str) -> list[_Number]:
    matches = list(_NUMBER.finditer(text))
    edges = [0, *(edge for match in matches for edge in match.span()), len(text)]
    between = [text[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True)]
    return [
        _Number(match["number"], match["unit"] or "", before, after, match is matches[-1])
        for match, before, after in zip(matches, between, between[1:], strict=False)
    ]


def _is_a_side(numbers: Sequence[_Number], index: int) -> bool:
    """Return whether a number is one of several that are multiplied, as the sides of a box are."""
    return any(
        (_TIMES_BEFORE_A_UNIT if second.unit else _TIMES).fullmatch(second.before)
        for second in numbers[max(index, 1) : index + 2]
    )


def _role_from_before(number: _Number) -> Role | None:
    is_joined = number.before[-1:].isalpha()
    if not (found := _BEFORE.search(number.before)):
        if is_joined and re.search(r"(?:CUT|HOLES?|DRILL|SIDE)$", number.before) and number.unit:
            return "unclear"  # CUT6MM may name a depth, whereas CUT2 only counts layers.
        return "aside" if is_joined else None
    word = found[1]
    if re.fullmatch(_COUNTERS, word):
        return None if number.unit and not is_joined else "aside"
    if re.fullmatch("[RTVWXD]", word):
        return "aside" if is_joined or (word in "TVX" and not number.unit) else "measure"
    return "stock" if re.fullmatch(f"THICKNESS|{MATERIALS}", word) else _role_of(word)


def _role_from_after(numbers: Sequence[_Number]) -> Role | None:
    """Return what the word after the first number makes it, unless the word is the next one's."""
    number = numbers[0]
    if not (found := _AFTER.match(number.after)):
        return None
    word, is_between = found[1], _word_between(number)
    if re.fullmatch(_COUNTED, word):
        is_a_count = not number.unit and not (word == "X" and is_between)
        return "aside" if is_a_count else None
    if is_between and not _role_from_after(numbers[1:]):
        following = numbers[1]
        may_be_counted = number.unit and following.is_whole_and_bare
        if word == "DEEP" and may_be_counted:
            return "depth"
        if word == "W" or re.fullmatch(f"DEPTH|{_SIZE_NOUNS}", word):
            return "unclear" if may_be_counted and word == "DEPTH" else None
        if re.fullmatch(f"DEEP|{_TOOLS}", word):
            return "unclear"
    return _role_of(word)


def _closing_role(number: _Number) -> Role | None:
    """Return what the word after a number makes it, if that word cannot be the next number's."""
    found = _AFTER.match(number.after)
    if not found or _word_between(number) or not re.fullmatch(_CLOSING, found[1]):
        return None
    return _role_of(found[1])


def _settled(before: Role, after: Role) -> Role:
    """Return the role of a number that has a word on each side, as in LONG_6MM_DEEP."""
    if after == "depth" and before in ("measure", "aside"):
        return "depth"
    return "unclear" if before == "depth" and after == "measure" else before


def _word_between(number: _Number) -> re.Match[str] | None:
    """Return a match if one word is all that parts a number from the next."""
    found = _AFTER.match(number.after)
    return re.fullmatch(_GAP, number.after[found.end() :]) if found and not number.is_last else None


def _role_of(word: str) -> Role:
    if word in ("Z", "DEEP", "DEPTH"):
        return "depth"
    if re.fullmatch(_DIAMETER, word):
        return "diameter"
    return "aside" if re.fullmatch(f"{_TOOLS}|THICKNESS|{MATERIALS}", word) else "measure"


def _undescribed_role(number: _Number, cut_word: re.Pattern[str]) -> Role:
    """Return the role of a number that no word describes.

    A whole number with no unit may count anything, so it must end the name, straight after the cut.
    """
    if number.unit:
        return "plain"
    if number.after[:1].isalpha() or number.length(1.0) > _LARGEST_BARE_DEPTH:
        return "unclear"
    if not number.is_whole_and_bare:
        return "plain"
    last_word = re.split("[ _=:-]+", number.before.rstrip(" _=:-"))[-1]
    is_plain = cut_word.fullmatch(last_word) and number.is_last and not number.after
    return "plain" if is_plain and not number.digits.startswith("0") else "unclear"
