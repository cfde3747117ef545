"""Numbers as machinists type them: 3, 3mm, 0.125in, 1/8in, 1 1/4", 40%."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

# Fractions, so that 3/8in and 9.525mm are the same number to the last bit.
_INCH = Fraction("25.4")
_LENGTHS = {
    "mm": Fraction(1),
    "cm": Fraction(10),
    "m": Fraction(1000),
    **dict.fromkeys(("in", "inch", "inches", '"'), _INCH),
}
_FORM = re.compile(
    r"""(?P<sign>[-+]?)
    (?: (?:(?P<whole>\d{1,9})[ -]+)? (?P<over>\d{1,9}) / (?P<under>0*[1-9]\d{0,8})
      | (?P<decimal>(?:\d{1,30}\.\d{0,30} | \.?\d{1,30}) (?:e[-+]?\d{1,2})?) )
    \s* (?P<unit>.*)""",
    re.VERBOSE | re.ASCII,
)


class Measure(NamedTuple):
    """A bare amount, whose meaning waits for --units."""

    amount: Fraction

    def in_mm(self, units: str) -> float:
        return float(self.amount * _LENGTHS[units])


class Percentage(NamedTuple):
    amount: float

    def of(self, whole: float) -> float:
        return whole * self.amount / 100


@dataclass(frozen=True)
class Quantity:
    """One kind of number: how it may be written, and what each unit is worth."""

    expected: str
    units: Mapping[str, Fraction]
    follows_units: bool = False
    takes_percentage: bool = False

    def __call__(self, text: str) -> float | Measure | Percentage:
        form = _FORM.fullmatch(" ".join(text.lower().split()))
        if form:
            amount, unit = _amount(form), form["unit"]
            if not unit:
                return Measure(amount) if self.follows_units else float(amount)
            if unit == "%" and self.takes_percentage:
                return Percentage(float(amount))
            if unit in self.units:
                return float(amount * self.units[unit])
        hint = " Write decimals with a point, and no commas." if "," in text else ""
        raise ValueError(f"'{text}' is not {self.expected}.{hint}")


def _amount(form: re.Match[str]) -> Fraction:
    if form["decimal"]:
        size = Fraction(form["decimal"])
    else:
        size = int(form["whole"] or 0) + Fraction(int(form["over"]), int(form["under"]))
    return -size if form["sign"] == "-" else size


def _per(*times: str) -> dict[str, Fraction]:
    return {unit + time: size for unit, size in _LENGTHS.items() for time in times}


def _same(*names: str) -> dict[str, Fraction]:
    return dict.fromkeys(names, Fraction(1))


def whole_number(text: str) -> int:
    if not re.fullmatch(r"[-+]?[0-9]{1,9}(\.0*)?", text.strip()):
        raise ValueError(f"'{text}' is not a whole number.")
    return int(float(text))


def point(text: str) -> tuple[float | Measure | Percentage, ...]:
    """Two lengths with a comma between them."""
    halves = text.split(",")
    if len(halves) != 2:
        raise ValueError(f"'{text}' is not a point X,Y. Write decimals with a point: 10.5,20.")
    return tuple(map(LENGTH, halves))


LENGTH = Quantity("a length such as 3, 3mm, 0.125in or 1/8in", _LENGTHS, True)
STEPOVER = Quantity("a length or a percentage, such as 2.4, 0.1in or 40%", _LENGTHS, True, True)
FEED = Quantity(
    "a feed such as 600, 600mm/min or 24in/min", {**_per("", "/min"), "ipm": _INCH}, True
)
ACCELERATION = Quantity(
    "an acceleration such as 500, 500mm/s2 or 20in/s2", _per("", "/s2", "/s^2", "/s²"), True
)
ANGLE = Quantity("an angle in degrees, such as 3 or 60", _same("deg", "°"))
SPEED = Quantity("a spindle speed such as 10000", _same("rpm"))
AREA = Quantity(
    "an area in mm2 or a percentage, such as 20 or 2%",
    {**_same("mm2", "mm^2", "mm²"), **dict.fromkeys(("in2", "in^2", "in²"), _INCH**2)},
    takes_percentage=True,
)
