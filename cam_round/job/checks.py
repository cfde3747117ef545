"""The checks that settings pass as they are made. Messages name the command-line options."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Mapping
from dataclasses import fields
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, NamedTuple

from cam_round.errors import SettingsError
from cam_round.job.posts import POSTS, WORK_OFFSETS, check_post

if TYPE_CHECKING:
    from cam_round.job.settings import Settings


class _Range(NamedTuple):
    least: float
    most: float
    unit: str


_LONGEST = 1e5  # mm; no machine is 100 m long, so more is a slip of the keyboard or the units
_LENGTH = _Range(1e-3, _LONGEST, " mm")  # a control counts in micrometres
_LENGTH_OR_ZERO = _Range(0, _LONGEST, " mm")
_ANY_POSITIVE_LENGTH = _Range(math.ulp(0), _LONGEST, " mm")
_COORDINATE = _Range(-1e9, 1e9, " mm")  # as far out as a drawing may lie
_FEED = _Range(0.1, 1e6, " mm/min")  # a slower one could print as F0
_MOST_DEPTH_PASSES = 10_000  # past this, a step-down is a typing error
_LEAST_STEPOVER = 0.001  # of the diameter; a smaller one is a typing error, and slow to plan
_ROUNDING = 1 + 1e-12  # converting units must not turn a tie into an excess

_NUMBERS = {
    "tool_radius": _LENGTH,
    "turn_radius": _LENGTH_OR_ZERO,
    "miter_limit": _LENGTH,
    "leave": _LENGTH_OR_ZERO,
    "tolerance": _Range(1e-5, _LONGEST, " mm"),  # the geometry decides ties at 2e-6
    "radial_depth": _LENGTH,
    "max_engagement": _Range(math.ulp(0), 180, " degrees"),
    "max_accel": _Range(1e-3, 1e9, " mm/s^2"),
    "gap": _LENGTH_OR_ZERO,
    "stepover": _ANY_POSITIVE_LENGTH,
    "tab_width": _LENGTH,
    "tab_height": _LENGTH,
    "depth": _LENGTH,
    "step_down": _LENGTH,
    "feed": _FEED,
    "plunge_feed": _FEED,
    "rpm": _Range(1, 1e6, ""),
    "safe_z": _LENGTH,
    "ramp_angle": _Range(0.01, 89.99, " degrees"),
}
_COUNTS = {"tabs": (0, 1000), "tool_number": (1, 9999), "program_number": (1, 99_999_999)}
_SWITCHES = ("miter", "edge_feed", "clear", "conventional")
CHOICES = {
    "drawing_units": ("mm", "cm", "m", "in"),
    "overlaps": ("error", "union"),
    "origin": ("drawing", "lower-left", "center"),
    "cut": ("pocket", "part"),
    "tight_spots": ("skip", "slow"),
    "entry": ("ramp", "plunge"),
    "coolant": ("off", "flood", "mist"),
    "work_offset": WORK_OFFSETS,
    "post": tuple(POSTS),
    "units": ("mm", "in"),
}
_WHY_POSITIVE = {
    "depth": " It is measured downward from the stock top at Z0, so leave out the minus sign.",
    "safe_z": " It is the height above the stock top at Z0 at which the tool moves at full speed.",
}
_SINGULAR = {"layers": "layer", "skip_layers": "skip_layer", "rest_tool_radii": "rest_tool_radius"}


class Need(NamedTuple):
    """What an option depends on. Without it the option would be silently ignored."""

    switches: tuple[str, ...]  # any one of them will do
    wanted: str | None = None  # the switch's value, where being set is not enough

    def is_met(self, values: Mapping[str, Any]) -> bool:
        found = [values.get(switch) for switch in self.switches]
        return self.wanted in found if self.wanted else any(found)

    def refusal(self, name: str) -> SettingsError:
        needed = f"{' or '.join(map(option_of, self.switches))} {self.wanted or ''}".strip()
        return SettingsError("unused-option", f"{option_of(name)} does nothing without {needed}.")


NEEDS = {
    "miter_limit": Need(("miter",)),
    "max_engagement": Need(("radial_depth",)),
    "stepover": Need(("clear", "rest_tool_radii")),
    "tabs": Need(("cut",), "part"),
    "tab_width": Need(("tabs",)),
    "tab_height": Need(("tabs",)),
}


def validate(settings: Settings) -> dict[str, Any]:
    """Raise SettingsError, or give the fields in their plain types: floats, ints and tuples."""
    optional = {field.name for field in fields(settings) if field.default is None}
    values = {
        name: _checked(name, value)
        for name, value in vars(settings).items()
        if value is not None or name not in optional
    }
    _check_sizes(values)
    _check_needs(values)
    _check_control(values)
    return values


def option_of(name: str) -> str:
    """The command-line option that sets a field."""
    return "--" + _SINGULAR.get(name, name).replace("_", "-")


def _checked(name: str, value: Any) -> Any:
    if name in _NUMBERS:
        return _number(name, value, _NUMBERS[name])
    if name in _COUNTS:
        least, most = _COUNTS[name]
        if isinstance(value, Integral) and value is not True and least <= int(value) <= most:
            return int(value)
        raise _bad(name, f"must be a whole number from {least} to {most}, not {value!r}.")
    if name in _SWITCHES:
        if isinstance(value, bool):
            return value
        raise _bad(name, f"must be true or false, not {value!r}.")
    if name in _SINGULAR:
        return _several(name, value)
    if name == "origin" and not (isinstance(value, str) and value in CHOICES[name]):
        return _point(name, value)
    if name == "work_offset" and isinstance(value, str):
        value = value.upper()
    choices = CHOICES[name]
    if value not in choices:
        raise _bad(name, f"must be one of {', '.join(choices)}, not {value!r}.")
    return value


def _several(name: str, value: Any) -> tuple[Any, ...]:
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        raise _bad(name, f"takes a list of values, not {value!r}.")
    items = tuple(value)
    if name == "rest_tool_radii":
        return tuple(_number(name, item, _LENGTH) for item in items)
    if not all(isinstance(item, str) and item for item in items):
        raise _bad(name, f"takes layer names or patterns, not {items!r}.")
    return items


def _point(name: str, value: Any) -> tuple[float, ...]:
    if isinstance(value, tuple | list) and len(value) == 2:
        return tuple(_number(name, each, _COORDINATE) for each in value)
    raise _bad(name, f"must be one of {', '.join(CHOICES[name])} or a point (x, y), not {value!r}.")


def _number(name: str, value: Any, allowed: _Range) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise _bad(name, f"must be a number, not {value!r}.")
    try:
        number = float(value) + 0.0
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise _bad(name, f"must be a finite number, not {number}.")
    given = f"{number:g}{allowed.unit}"
    if number <= 0 < allowed.least:
        why = "" if name == "depth" and not number else _WHY_POSITIVE.get(name, "")
        raise _bad(name, f"must be greater than 0, not {given}.{why}")
    if number < allowed.least:
        raise _bad(name, f"must be at least {allowed.least:g}{allowed.unit}, not {given}.")
    if number > allowed.most:
        raise _bad(name, f"must be at most {allowed.most:.10g}{allowed.unit}, not {given}.")
    return number


def _check_sizes(values: dict[str, Any]) -> None:
    radius, depth = values["tool_radius"], values["depth"]
    for name in ("stepover", "radial_depth"):
        if values.get(name, 0) > 2 * radius * _ROUNDING:
            problem = f"{values[name]:g} mm is more than the tool's diameter, {2 * radius:g} mm."
            raise _bad(name, problem)
    if values.get("stepover", radius) * _ROUNDING < (least := 2 * radius * _LEAST_STEPOVER):
        problem = f"must be at least {_LEAST_STEPOVER:.1%} of the tool's diameter, {least:g} mm."
        raise _bad("stepover", problem)
    if values.get("miter_limit", radius) * _ROUNDING < radius:
        raise _bad(
            "miter_limit",
            f"is a length from the corner, so it cannot be under the tool radius, {radius:g} mm.",
        )
    for larger, smaller in itertools.pairwise((radius, *values["rest_tool_radii"])):
        if smaller * _ROUNDING >= larger:
            raise _bad(
                "rest_tool_radii",
                f"{smaller:g} mm is not smaller than the radius before it, {larger:g} mm. "
                "Give the tools from large to small.",
            )
    if values.get("tab_height", 0) >= depth:
        raise _bad("tab_height", f"must be less than --depth, {depth:g} mm.")
    finest = min((radius, *values["rest_tool_radii"]))
    if depth > _MOST_DEPTH_PASSES * values.get("step_down", radius) * finest / radius:
        problem = f"would take over {_MOST_DEPTH_PASSES} passes to reach --depth {depth:g} mm."
        raise _bad("step_down", problem)


def _check_needs(values: dict[str, Any]) -> None:
    for name, need in NEEDS.items():
        if values.get(name) and not need.is_met(values):
            raise need.refusal(name)


def _check_control(values: dict[str, Any]) -> None:
    first = values["tool_number"]
    check_post(
        values["post"],
        tool_numbers=range(first, first + len(values["rest_tool_radii"]) + 1),
        program_number=values.get("program_number"),
        work_offset=values["work_offset"],
        units=values["units"],
    )


def _bad(name: str, problem: str) -> SettingsError:
    return SettingsError("bad-setting", f"{option_of(name)} {problem}")
