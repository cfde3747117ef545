"""What is read from a library, whichever program wrote it. Lengths are millimetres."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from cam_round.errors import CamroundError


class Preset(NamedTuple):
    """A preset is one set of feeds and speeds. Only its name says what material it is for."""

    name: str
    rpm: float | None = None
    feed: float | None = None
    plunge_feed: float | None = None
    step_down: float | None = None
    stepover: float | None = None
    ramp_angle: float | None = None


class LibraryTool(NamedTuple):
    """This is a tool of a kind that camround can cut with."""

    title: str
    kind: str
    diameter: float
    number: int | None = None
    flutes: int | None = None
    flute_length: float | None = None
    stick_out: float | None = None
    angle: float | None = None  # degrees between the sides of its point
    tip_diameter: float | None = None
    pitch: float | None = None
    presets: tuple[Preset, ...] = ()


class LeftOut(NamedTuple):
    """This is a tool that cannot be converted."""

    title: str
    reason: str  # This completes "... is left out, because".


class UnusableToolError(Exception):
    """One tool cannot be converted, though the others may. Its text is a `LeftOut` reason."""


def broken_library(name: str, cause: str) -> CamroundError:
    """Return the refusal of a whole file. `cause` reads on from the file's name."""
    remedy = "Export it again as a Fusion .tools or .json file, or a FreeCAD .fctl or .fctb file."
    return CamroundError("bad-tool-library", f"{name} {cause}. {remedy}")


def table_in(parent: Mapping[str, Any], key: str) -> Mapping[str, Any]:
    """Return the table under a key, or an empty one if there is none."""
    value = parent.get(key)
    return value if isinstance(value, Mapping) else {}


def positive(value: object, scale: float = 1.0) -> float | None:
    """Return a number times a scale, or None for anything but a positive number."""
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 < value < 1e12:
        return None
    return value * scale


def whole(value: object) -> int | None:
    """Return a positive whole number, or None for anything else."""
    number = positive(value)
    return int(number) if number and number == math.floor(number) else None
