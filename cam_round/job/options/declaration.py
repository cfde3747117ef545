"""How an option is declared. Its flag, config key, check, help and docs follow from that."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import field, fields, replace
from typing import Any, NamedTuple, get_args

from cam_round.errors import SettingsError, bad_setting
from cam_round.job.options.kinds import GLOB, PATH, Choice, Kind, Quantity

Values = dict[str, Any]  # by Option.key
_OFF = ("leave", "none")  # choices that ask for nothing


class Unset:
    """Marks a default that gives way where other options imply another, as a given value must not.

    The mark survives copying, pickling and dataclasses.replace.
    """


class UnsetLength(Unset, float):
    """A default length."""


class UnsetWord(Unset, str):
    """A default choice."""

    __slots__ = ()


def plain(value: Any) -> Any:
    """The value without the mark of a default."""
    if isinstance(value, Unset):
        return float(value) if isinstance(value, float) else str(value)
    return value


class Need(NamedTuple):
    """What an option depends on. Without it the option would be silently ignored."""

    switches: tuple[str, ...]  # keys of other options; any one of them will do
    wanted: str | None = None  # the switch's value, where being set is not enough
    standing: bool = True  # a config file may hold the option for the jobs that meet this need
    test: Callable[[Mapping[str, Any]], bool] | None = None  # where the above cannot say it
    words: str = ""  # what that test asks for

    def is_met(self, values: Mapping[str, Any]) -> bool:
        """Whether these values, by key, give the option something to do."""
        if self.test:
            return self.test(values)
        found = [values.get(switch) for switch in self.switches]
        return self.wanted in found if self.wanted else any(found)


class Option(NamedTuple):
    """All that is known of one option."""

    group: str  # its heading in the help
    key: str  # its name in Python
    kind: Kind
    help: str
    default: Any = None
    shown: str = ""  # the default in words, where its value does not say it
    each: str = ""  # for a repeatable option, whose value is a tuple: the name of one item
    short: str = ""
    needs: Need | None = None

    @property
    def name(self) -> str:
        """Its key in a config file, and its flag without the dashes."""
        return self.each or self.key.replace("_", "-")

    @property
    def usage(self) -> str:
        """Its flags and the forms of its value, as the help shows them."""
        flags = f"{self.short}, --{self.name}" if self.short else f"--{self.name}"
        return f"{flags} {'|'.join((*self.kind.choices, self.kind.metavar))}".strip(" |")

    @property
    def default_text(self) -> str:
        """Its default as the help shows it; empty for one that is simply off."""
        if self.shown or type(plain(self.default)) not in (str, int, float):
            return self.shown
        if isinstance(self.kind, Quantity):
            unit = self.kind.unit if self.default and self.kind.follows_units else ""
            return f"{self.default:g}{unit}"
        return str(self.default)

    def is_on(self, value: Any) -> bool:
        """Whether a value asks for something. One that is on by default may not have been given."""
        is_off_by_default = not self.default or self.default in _OFF
        return bool(value) and value != self.default and is_off_by_default

    def parse(self, texts: Sequence[str], label: str) -> Any:
        """The value of what was typed, or None for the default. A refusal opens with the label."""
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
        """The value in its plain type: float, int or tuple. Raises SettingsError if invalid."""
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

    def unused(self, need: Need, options: Mapping[str, Option]) -> SettingsError:
        """The refusal for a need that is not met. `options` holds its switches, by key."""
        flags = " or ".join(f"--{options[switch].name}" for switch in need.switches)
        needed = need.words or f"{flags} {need.wanted or ''}".strip()
        return SettingsError("unused-option", f"--{self.name} does nothing without {needed}.")


def declare(group: str, kind: Kind, help: str, default: Any = None, **more: Any) -> Any:
    """A dataclass field that is an option. `more` takes the other fields of Option."""
    return field(
        default=default, metadata={"option": Option(group, "", kind, help, default, **more)}
    )


def options_of(declaring: type) -> dict[str, Option]:
    """The options that a dataclass declares, by key and in its order."""
    options = {}
    for each in (each for each in fields(declaring) if "option" in each.metadata):
        option = each.metadata["option"]._replace(key=each.name)
        if isinstance(option.kind, Choice) and not option.kind.choices:
            option = option._replace(kind=replace(option.kind, choices=_words(each.type)))
        options[each.name] = option
    return options


def did_you_mean(typed: str, known: Iterable[str]) -> str:
    """A question that offers the closest name; empty if none is close."""
    import difflib

    close = difflib.get_close_matches(typed.lower(), list(known), 1)
    return f"Did you mean {close[0]!r}?" if close else ""


def _words(annotation: Any) -> tuple[str, ...]:
    if isinstance(annotation, str):
        return (annotation,)
    return tuple(word for part in get_args(annotation) for word in _words(part))
