"""The kinds of value that options take: how each is typed (3mm, 1/8in, 40%) and what is valid."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, NamedTuple

from cam_round.units import MM_PER_UNIT

ABOVE_ZERO = math.ulp(0)
# Fractions, so that 3/8in and 9.525mm are the same number to the last bit.
_LENGTHS = {unit: Fraction(str(mm)) for unit, mm in MM_PER_UNIT.items()}
_INCH = _LENGTHS["in"]
_LENGTHS.update(dict.fromkeys(("inch", "inches", '"'), _INCH))
_FORM = re.compile(
    r"""(?P<sign>[-+]?)
    (?: (?:(?P<whole>\d{1,9})[ -]+)? (?P<over>\d{1,9}) / (?P<under>0*[1-9]\d{0,8})
      | (?P<decimal>(?:\d{1,30}\.\d{0,30} | \.?\d{1,30}) (?:e[-+]?\d{1,2})?) )
    \s* (?P<unit>.*)""",
    re.VERBOSE | re.ASCII,
)


class BareFraction(float):
    """This marks millimetres that were typed as a fraction with no unit, as inches usually are."""

    typed: str

    @classmethod
    def of(cls, length: float, typed: str) -> BareFraction:
        """Return the length, marked with the text that it came from."""
        marked = cls(length)
        marked.typed = typed
        return marked


def radius_of(diameter: float) -> float:
    """Return half of a diameter, and keep the mark of a bare fraction."""
    if isinstance(diameter, BareFraction):
        return BareFraction.of(diameter / 2, diameter.typed)
    return diameter / 2


class BareNumber(NamedTuple):
    """This is an amount typed without a unit, whose meaning waits for --units."""

    amount: Fraction
    fraction: str = ""  # the text, if it was typed as a fraction

    def in_mm(self, units: str) -> float:
        """Return the amount in millimetres, if it was meant in these units."""
        length = float(self.amount * _LENGTHS[units])
        return BareFraction.of(length, self.fraction) if self.fraction and units == "mm" else length


class Percentage(NamedTuple):
    """This is an amount typed with a percent sign."""

    amount: float

    def of(self, whole: float) -> float:
        """Return this share of a whole."""
        return whole * self.amount / 100


@dataclass(frozen=True)
class Kind:
    """This kind takes any text, and is the base of the other kinds.

    Both methods refuse with a ValueError, whose message reads on from the option's name.
    """

    metavar: str = field(default="", kw_only=True)  # stands for the value in the help
    choices: tuple[str, ...] = field(default=(), kw_only=True)

    def parse(self, text: str) -> Any:
        """Return the value of what was typed in a flag or a config file.

        Its range is not yet checked.
        """
        return text

    def check(self, value: Any) -> Any:
        """Return a valid value in its plain Python type."""
        return value


class Name(Kind):
    """This kind takes the name of a tool or an operation."""

    def check(self, value: Any) -> str:
        """Return the name, which may be any text that is not blank."""
        if not (isinstance(value, str) and value.strip()):
            raise ValueError(f"must be a name, not {value!r}.")
        return value


class Switch(Kind):
    """This kind is either on or off."""

    def check(self, value: Any) -> bool:
        """Return the value, which must be True or False."""
        if not isinstance(value, bool):
            raise ValueError(f"must be true or false, not {value!r}.")
        return value


class Choice(Kind):
    """This kind takes one of some words, typed in any letter case."""

    def parse(self, text: str, other: str = "") -> Any:
        """Return the word as the choices spell it. A refusal also offers `other`."""
        for choice in self.choices:
            if text.strip().lower() == choice.lower():
                return choice
        raise ValueError(f"'{text}' is not one of {', '.join(self.choices)}{other}.")

    def check(self, value: Any, other: str = "") -> Any:
        """Return the word, if it is one of the choices. A refusal also offers `other`."""
        if isinstance(value, str) and self.choices[0].isupper():  # G-code words, such as G54
            value = value.upper()
        if not (isinstance(value, str) and value in self.choices):
            raise ValueError(f"must be one of {', '.join(self.choices)}{other}, not {value!r}.")
        return value


class ChoiceOrPoint(Choice):
    """This kind takes one of some words, or two lengths."""

    def parse(self, text: str, other: str = ", or a point such as 10,20") -> Any:
        """Return a word, or a pair of lengths if there is a comma."""
        if text.count(",") > 1:
            raise ValueError(f"'{text}' is not a point X,Y. Write decimals with a point: 10.5,20.")
        if "," in text:
            return tuple(map(_COORDINATE.parse, text.split(",")))
        return super().parse(text, other)

    def check(self, value: Any, other: str = " or a point (x, y)") -> Any:
        """Return a word, or a pair of floats."""
        if isinstance(value, tuple | list) and len(value) == 2:
            return tuple(map(_COORDINATE.check, value))
        return super().check(value, other)


@dataclass(frozen=True)
class Count(Kind):
    """This kind takes a whole number in a range."""

    metavar: str = field(default="N", kw_only=True)
    least: int = 1
    most: int = 999_999_999

    def parse(self, text: str) -> int:
        """Return the number, which may end in ".0"."""
        if not re.fullmatch(r"[-+]?[0-9]{1,9}(\.0*)?", text.strip()):
            raise ValueError(f"'{text}' is not a whole number.")
        return int(float(text))

    def check(self, value: Any) -> int:
        """Return an int from `least` to `most`."""
        least, most = self.least, self.most
        if isinstance(value, Integral) and value is not True and least <= int(value) <= most:
            return int(value)
        raise ValueError(f"must be a whole number from {least} to {most}, not {value!r}.")


@dataclass(frozen=True)
class Quantity(Kind):
    """This kind takes a finite number in a range, which may be typed with a unit."""

    metavar: str = field()
    expected: str
    units: Mapping[str, Fraction]  # what each that may be typed is worth in `unit`
    unit: str = ""  # with its leading space
    least: float = 0
    most: float = math.inf
    if_zero: str = ""  # advice, where the number must be positive
    if_negative: str = ""

    @property
    def follows_units(self) -> bool:
        """Return whether a bare number is in --units."""
        return "in" in self.units

    def parse(self, text: str) -> float | BareNumber | Percentage:
        """Return a float in `unit`, unless its meaning depends on other options."""
        if form := _FORM.fullmatch(" ".join(text.lower().split())):
            amount, unit = _amount(form), form["unit"]
            if not unit:
                fraction = form[0] if form["over"] else ""
                return BareNumber(amount, fraction) if self.follows_units else float(amount)
            if unit == "%" and "PERCENT" in self.metavar:
                return Percentage(float(amount))
            if unit in self.units:
                return float(amount * self.units[unit])
        hint = " Write decimals with a point, and no commas." if "," in text else ""
        raise ValueError(f"'{text}' is not {self.expected}.{hint}")

    def check(self, value: Any) -> float | Percentage:
        """Return a float from `least` to `most`, or a percentage whose whole is not yet known."""
        if isinstance(value, Percentage) and "PERCENT" in self.metavar:
            if not 0 < value.amount <= 100:
                raise ValueError(f"must be over 0% and at most 100%, not {value.amount:g}%.")
            return value
        if isinstance(value, bool) or not isinstance(value, Real):
            raise ValueError(f"must be a number, not {value!r}.")
        try:
            number = float(value) + 0.0
        except OverflowError:
            number = math.inf
        if not math.isfinite(number):
            raise ValueError(f"must be a finite number, not {number}.")
        given = f"{number:g}{self.unit}"
        if number <= 0 < self.least:
            advice = self.if_negative if number else self.if_zero
            raise ValueError(f"must be greater than 0, not {given}. {advice}".strip())
        if number < self.least:
            raise ValueError(f"must be at least {self.least:g}{self.unit}, not {given}.")
        if number > self.most:
            raise ValueError(f"must be at most {self.most:.10g}{self.unit}, not {given}.")
        return value if isinstance(value, BareFraction) else number

    def within(self, least: float, most: float | None = None) -> Quantity:
        """Return the same kind with another range."""
        return replace(self, least=least, most=most or self.most)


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


GLOB, PATH, SWITCH = Kind(metavar="GLOB"), Kind(metavar="PATH"), Switch()
NAME = Name(metavar="NAME")
# The words come from the field's Literal type, unless the kind has its own.
CHOICE, CHOICE_OR_POINT = Choice(), ChoiceOrPoint(metavar="X,Y")
# A control counts in micrometres. No machine is 100 m long, so more is a typing error.
LENGTH = Quantity("LENGTH", "a length such as 3, 3mm, 0.125in or 1/8in", _LENGTHS, " mm", 1e-3, 1e5)
LENGTH_OR_PERCENT = replace(
    LENGTH.within(ABOVE_ZERO),
    metavar="LENGTH|PERCENT",
    expected="a length or a percentage, such as 2.4, 0.1in or 40%",
)
_COORDINATE = LENGTH.within(-1e9, 1e9)  # as far out as a drawing may lie
FEED = Quantity(
    "FEED",
    "a feed such as 600, 600mm/min or 24in/min",
    _per("", "/min") | {"ipm": _INCH},
    " mm/min",
).within(0.1, 1e6)  # a slower one could print as F0
ACCELERATION = Quantity(
    "ACCEL",
    "an acceleration such as 500, 500mm/s2 or 20in/s2",
    _per("", "/s2", "/s^2", "/s²"),
    " mm/s^2",
).within(1e-3, 1e9)
ANGLE = Quantity("DEGREES", "an angle in degrees, such as 3 or 60", _same("deg", "°"), " degrees")
SPEED = Quantity("RPM", "a spindle speed such as 10000", _same("rpm"), least=1, most=1e6)
AREA_OR_PERCENT = Quantity(
    "AREA|PERCENT",
    "an area in mm2 or a percentage, such as 20 or 2%",
    {**_same("mm2", "mm^2", "mm²"), **dict.fromkeys(("in2", "in^2", "in²"), _INCH**2)},
)
