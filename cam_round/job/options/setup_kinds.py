"""The kinds of value that describe a setup: sizes, places and the choice of a sheet."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

from cam_round.job.options.kinds import LENGTH, Choice, Count, Kind, Quantity

_UNIT_AT_THE_END = re.compile(r"""[a-z"]*$""")
_COORDINATE = LENGTH.within(-1e9, 1e9)


@dataclass(frozen=True)
class Lengths(Kind):
    """This kind takes a fixed number of lengths, as text or as a list."""

    count: int
    example: str
    each: Quantity = _COORDINATE
    separator: str = ","

    def parse(self, text: str) -> tuple[Any, ...]:
        """Return the lengths. In a size such as 24x12in, the last unit holds for both."""
        texts = [part.strip() for part in text.lower().split(self.separator)]
        if len(texts) != self.count:
            raise ValueError(f"'{text}' is not {self.count} lengths, such as {self.example}.")
        if self.separator == "x" and texts[0][-1:].isdigit():
            texts[0] += _UNIT_AT_THE_END.findall(texts[-1])[0]
        return tuple(map(self.each.parse, texts))

    def check(self, value: Any) -> tuple[Any, ...]:
        """Return a tuple of floats."""
        if not isinstance(value, tuple | list) or len(value) != self.count:
            raise ValueError(f"must be {self.count} lengths, not {value!r}.")
        return tuple(map(self.each.check, value))


class ChoiceOrCount(Choice):
    """This kind takes one of some words, or a whole number from 1."""

    def parse(self, text: str, other: str = ", or a number such as 2") -> Any:
        """Return a number if the text is one, and otherwise a word."""
        return Count().parse(text) if text.strip()[-1:].isdigit() else super().parse(text, other)

    def check(self, value: Any, other: str = " or a number") -> Any:
        """Return a word or an int."""
        return super().check(value, other) if isinstance(value, str) else Count().check(value)


SIZE = Lengths(2, "600x400", LENGTH, "x", metavar="WxH")
POINT = Lengths(2, "10,20", metavar="X,Y")
BOX = Lengths(4, "[0, 0, 30, 50]")
TRAVEL = Lengths(3, "[300, 180, 45]", LENGTH)
