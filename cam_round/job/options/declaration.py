"""How an option is declared. Its flag, config key, check, help and docs follow from that."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple, TypeVar, dataclass_transform, get_args

from cam_round.errors import bad_setting
from cam_round.job.options.kinds import GLOB, PATH, BareFraction, Choice, Kind, Quantity

# Options as they were written, by Option.key. Only reading and merging use this form.
Values = dict[str, Any]
_OFF = ("leave", "none", "off")  # choices that ask for nothing
_Group = TypeVar("_Group")


class Unset:
    """This marks a default, which other options may change. They never change a given value.

    The mark survives copying, pickling and dataclasses.replace.
    """


class UnsetLength(Unset, float):
    """This is a default length."""


class UnsetNumber(Unset, float):
    """This is a default feed, speed or angle."""


class UnsetWord(Unset, str):
    """This is a default choice."""

    __slots__ = ()


def plain(value: Any) -> Any:
    """Return the value without the mark of a default or of a bare fraction."""
    if isinstance(value, Unset | BareFraction):
        return float(value) if isinstance(value, float) else str(value)
    return value


class Option(NamedTuple):
    """This is all that is known of one option."""

    group: str  # its heading in the help
    key: str  # its name in Python
    kind: Kind
    help: str
    default: Any = None
    shown: str = ""  # the default in words, where its value does not say it
    each: str = ""  # for a repeatable option, whose value is a tuple: the name of one item
    short: str = ""
    whole_job: bool = False  # An operation may not set it.

    @property
    def name(self) -> str:
        """Return its key in a config file, and its flag without the dashes."""
        return self.each or self.key.replace("_", "-")

    @property
    def usage(self) -> str:
        """Return its flags and the forms of its value, as the help shows them."""
        flags = f"{self.short}, --{self.name}" if self.short else f"--{self.name}"
        return f"{flags} {'|'.join((*self.kind.choices, self.kind.metavar))}".strip(" |")

    @property
    def default_text(self) -> str:
        """Return its default as the help shows it, or nothing for an option that is simply off."""
        if self.shown or type(plain(self.default)) not in (str, int, float):
            return self.shown
        if isinstance(self.kind, Quantity):
            unit = self.kind.unit if self.default and self.kind.follows_units else ""
            return f"{self.default:g}{unit}"
        return str(self.default)

    def is_on(self, value: Any) -> bool:
        """Return whether a value asks for something.

        One that is on by default may not have been given.
        """
        is_off_by_default = not self.default or self.default in _OFF
        return bool(value) and value != self.default and is_off_by_default

    def parse(self, texts: Sequence[str], label: str) -> Any:
        """Return the value of what was typed, or None for the default.

        A refusal opens with the label.
        """
        if self.kind in (GLOB, PATH):  # "none" could be a name
            texts = [text for text in texts if text]
        else:
            texts = [text for text in texts if text.strip().lower() != "none"]
        try:
            values = tuple(map(self.kind.parse, texts))
        except ValueError as error:
            raise bad_setting(f"{label}: {error}") from None
        return (values if self.each else values[-1]) if values else None

    def check(self, value: Any) -> Any:
        """Return the value in its plain type: float, int or tuple.

        Raises SettingsError if invalid.
        """
        try:
            if value is None and self.default is None:
                return None
            if isinstance(value, Unset) and value == self.default:
                return value
            if not self.each:
                return self.kind.check(value)
            if isinstance(value, str | bytes) or not isinstance(value, Iterable):
                raise ValueError(f"takes a list of values, not {value!r}.")
            items = tuple(map(self.kind.check, value))
            if self.kind == GLOB and not all(isinstance(item, str) and item for item in items):
                raise ValueError(f"takes layer names or patterns, not {items!r}.")
        except ValueError as error:
            raise bad_setting(f"--{self.name} {error}") from None
        return items


def declare(group: str, kind: Kind, help: str, default: Any = None, **more: Any) -> Any:
    """Return a dataclass field that is an option. `more` takes the other fields of Option."""
    return field(
        default=default, metadata={"option": Option(group, "", kind, help, default, **more)}
    )


@dataclass_transform(kw_only_default=True, frozen_default=True)
def option_group(group: type[_Group]) -> type[_Group]:
    """Make a dataclass that only lends its fields to others, and so is quick to import."""
    return dataclass(frozen=True, kw_only=True, init=False, repr=False, eq=False)(group)


def options_of(declaring: type) -> dict[str, Option]:
    """Return the options that a dataclass declares, by key and in its order."""
    options = {}
    for declared in fields(declaring):
        if "option" not in declared.metadata:
            continue
        option = declared.metadata["option"]._replace(key=declared.name)
        if isinstance(option.kind, Choice) and not option.kind.choices:
            option = option._replace(kind=replace(option.kind, choices=_words(declared.type)))
        options[declared.name] = option
    return options


def did_you_mean(typed: str, known: Iterable[str]) -> str:
    """Return a question that offers the closest name, or nothing if none is close."""
    import difflib

    close = difflib.get_close_matches(typed.lower(), list(known), 1)
    return f"Did you mean {close[0]!r}?" if close else ""


def _words(annotation: Any) -> tuple[str, ...]:
    if isinstance(annotation, str):
        return (annotation,)
    return tuple(word for part in get_args(annotation) for word in _words(part))
