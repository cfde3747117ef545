"""Writes a library's tools as the text of a config file."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from cam_round.errors import CamroundError, Notice
from cam_round.text import printable, trimmed
from cam_round.tool_libraries.files import read_library
from cam_round.tool_libraries.model import LeftOut, LibraryTool, Preset
from cam_round.tool_libraries.presets import preset_for, why_implausible

_HIGHEST_NUMBER = 9999
_MOST_FLUTES = 20
_LENGTHS = (1e-3, 1e5)  # mm, as a config file takes them
_FEEDS = (0.1, 1e6)  # mm/min
_DRILL_POINT = 118.0  # degrees, which camround takes every drill to have
_LONGEST_NAME = 48


class Conversion(NamedTuple):
    """This is a converted library."""

    text: str
    names: tuple[str, ...]  # of its tables
    warnings: tuple[Notice, ...]
    notes: tuple[Notice, ...]


def convert_library(path: Path, material: str | None = None) -> Conversion:
    """Return a library as `tools` tables. Raises CamroundError if it is broken or gives no tool.

    A tool takes the feeds of its preset for the built-in `material`, or else of its only preset.
    Its other presets become comments.
    """
    found = [_checked(entry) for entry in read_library(path)]
    warnings = [
        Notice("tool-left-out", f"the tool {entry.title!r} is left out, because {entry.reason}.")
        for entry in found
        if isinstance(entry, LeftOut)
    ]
    if not (tools := [entry for entry in found if isinstance(entry, LibraryTool)]):
        reasons = "".join(f" {note.message[0].upper()}{note.message[1:]}" for note in warnings[:5])
        raise CamroundError("bad-tool-library", f"{path.name} has no tool to import.{reasons}")
    lines = [
        _comment(f"The tools of {path.name}."),
        "# A tool that has a feed keeps it. Remove its feeds, and --material chooses them.",
        "version = 1",
    ]
    names: dict[str, None] = {}
    numbers: set[int] = set()
    renumbered, without_feeds = [], []
    for tool in tools:
        names[name := _free_name(tool.title, names)] = None
        if tool.number in numbers:
            renumbered.append(name)
            tool = tool._replace(number=None)
        elif tool.number:
            numbers.add(tool.number)
        chosen = preset_for(tool, material)
        lines += ["", _comment(tool.title), f"[tools.{name}]", *_size_lines(tool)]
        lines += _preset_lines(tool, chosen)
        warnings += _doubts(tool)
        without_feeds += [name] * (bool(tool.presets) and chosen is None)
    notes = tuple(_notes(renumbered, without_feeds, material))
    return Conversion("\n".join([*lines, ""]), tuple(names), tuple(warnings), notes)


def _checked(entry: LibraryTool | LeftOut) -> LibraryTool | LeftOut:
    """Return the tool with only values that a config file takes, or why it cannot be used."""
    if isinstance(entry, LeftOut):
        return entry
    if not _within(entry.diameter / 2, _LENGTHS) or not _within(entry.diameter, _LENGTHS):
        return LeftOut(entry.title, f"its diameter is {entry.diameter:g} mm")
    if entry.kind == "vbit" and not 1 <= (entry.angle or 0) <= 179:
        return LeftOut(entry.title, "it has no angle between 1 and 179 degrees")
    if entry.kind == "vbit" and (entry.tip_diameter or 0) >= entry.diameter:
        return LeftOut(entry.title, "its tip is as wide as its diameter")
    if entry.kind == "tap" and not _within(entry.pitch, _LENGTHS):
        return LeftOut(entry.title, "it has no pitch")
    flute_length, stick_out = (_within(x, _LENGTHS) for x in (entry.flute_length, entry.stick_out))
    return entry._replace(
        number=entry.number if (entry.number or 0) <= _HIGHEST_NUMBER else None,
        flutes=entry.flutes if (entry.flutes or 0) <= _MOST_FLUTES else None,
        # Flutes that reach into the holder cannot cut there.
        flute_length=flute_length and min(flute_length, stick_out or flute_length),
        stick_out=stick_out,
        pitch=entry.pitch if entry.kind == "tap" else None,
    )


def _within(value: float | None, bounds: tuple[float, float]) -> float | None:
    return value if value and bounds[0] <= value <= bounds[1] else None


def _free_name(title: str, taken: dict[str, None]) -> str:
    words = re.sub(r"(?<=\d)[.,](?=\d)", "_", title.lower())
    stem = "-".join(re.findall("[a-z0-9_]+", words))[:_LONGEST_NAME].strip("-")
    name = stem = stem if stem not in ("", "none") else "tool"
    count = 1
    while name in taken:
        count += 1
        name = f"{stem}-{count}"
    return name


def _comment(text: str) -> str:
    return f"# {printable(text)}"


def _length(mm: float | None) -> str | None:
    return f'"{trimmed(mm, 5)}mm"' if mm and _within(mm, _LENGTHS) else None


def _feed(rate: float | None) -> str | None:
    return f'"{trimmed(rate, 1)}mm/min"' if rate and _within(rate, _FEEDS) else None


def _size_lines(tool: LibraryTool) -> list[str]:
    is_vbit = tool.kind == "vbit"
    values = {
        "kind": f'"{tool.kind}"',
        "number": tool.number,
        "diameter": _length(tool.diameter),
        "angle": is_vbit and trimmed(tool.angle or 0, 3),
        "tip-diameter": is_vbit and _length(tool.tip_diameter),
        "pitch": _length(tool.pitch),
        "flutes": tool.flutes,
        "flute-length": _length(tool.flute_length),
        "stick-out": _length(tool.stick_out),
    }
    return [f"{key} = {value}" for key, value in values.items() if value]


def _preset_values(tool: LibraryTool, preset: Preset) -> list[str]:
    values = {"rpm": preset.rpm and str(round(preset.rpm))}
    if tool.kind in ("endmill", "vbit"):
        values |= {"feed": _feed(preset.feed), "plunge-feed": _feed(preset.plunge_feed)}
        values["step-down"] = _length(preset.step_down)
    elif tool.kind != "tap":  # A tap's feed follows from its pitch.
        values["plunge-feed" if tool.kind == "drill" else "feed"] = _feed(preset.plunge_feed)
    if tool.kind == "endmill":
        angle = _within(preset.ramp_angle, (0.01, 89.99))
        values |= {"stepover": _length(preset.stepover), "ramp-angle": angle and trimmed(angle, 2)}
    return [f"{key} = {value}" for key, value in values.items() if value]


def _preset_lines(tool: LibraryTool, chosen: Preset | None) -> Iterator[str]:
    for preset in sorted(tool.presets, key=lambda preset: preset is not chosen):
        values, doubt = _preset_values(tool, preset), why_implausible(tool, preset)
        if preset is chosen and not doubt:
            yield from values
        elif values:
            label = f"{preset.name or 'Its preset'}{' (implausible)' * bool(doubt)}"
            yield _comment(f"{label}: {', '.join(values)}")


def _doubts(tool: LibraryTool) -> Iterator[Notice]:
    for preset in tool.presets:
        if doubt := why_implausible(tool, preset):
            named = f"the preset {preset.name!r}" if preset.name else "the preset"
            yield Notice(
                "implausible-preset",
                f"{named} of the tool {tool.title!r} is implausible: {doubt}. It is written only "
                "as a comment.",
            )
    if tool.kind == "drill" and (tool.angle or _DRILL_POINT) < _DRILL_POINT - 1:
        yield Notice(
            "sharp-drill",
            f"the drill {tool.title!r} has a point of {tool.angle:g} degrees, which is longer than "
            f"the {_DRILL_POINT:g} that camround allows for. Give through holes a --breakthrough.",
        )


def _notes(renumbered: list[str], unfed: list[str], material: str | None) -> Iterator[Notice]:
    if renumbered:
        yield Notice(
            "tool-numbers-repeat",
            "the library gives one number to several tools, so it is left out for "
            f"{_listed(renumbered)}. They take the free numbers unless you give them their own.",
        )
    if unfed:
        cause = f"no preset is named for {material}" if material else "there are several presets"
        remedy = "" if material else " Give --material to take those of one material."
        yield Notice(
            "presets-not-used",
            f"{cause} for {_listed(unfed)}, so the presets are written as comments.{remedy}",
        )


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - 3} more" if len(names) > 3 else ""
    return ", ".join(map(repr, names[:3])) + more
