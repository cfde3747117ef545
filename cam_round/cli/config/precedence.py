"""One part's options: the config file, then its overrides in order, then the flags."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from cam_round.cli.config.options import RUN_KEYS
from cam_round.cli.config.reading import Config, in_mm
from cam_round.errors import SettingsError, bad_setting
from cam_round.job.kinds import Percentage
from cam_round.job.options import Values
from cam_round.job.posts import POSTS
from cam_round.job.settings import JOB_OPTIONS, Settings
from cam_round.job.turn_radius import choose_turn_radius
from cam_round.result import FileFormat

_TOOL_SIZES = ("tool_radius", "tool_diameter")


class PartOptions(NamedTuple):
    """The options in force for one part."""

    settings: Settings
    given: frozenset[str]  # the fields of the settings that are not defaults
    sources: tuple[str, ...]  # the config file, and the globs in it that matched
    file_format: FileFormat | None
    strict: bool
    max_leftover: float | Percentage | None


def options_for(part: Path, flags: Values, config: Config | None) -> PartOptions:
    """Merge what applies to a part. Raises SettingsError, naming any config file used."""
    if config is None:
        return _merged([], flags, ())
    globs = config.globs_for(part)
    sources = (str(config.path), *(f'[parts."{glob}"]' for glob in globs))
    try:
        return _merged([config.values, *(config.overrides[g] for g in globs)], flags, sources)
    except SettingsError as error:
        message = f"{error.message} (For {part}, with the options in {', '.join(sources)}.)"
        raise SettingsError(error.code, message) from None


def _merged(sections: Sequence[Values], flags: Values, sources: tuple[str, ...]) -> PartOptions:
    layers = [*sections, _flags_in_mm(sections, flags)]
    values: Values = {}
    for layer in layers:
        if all(layer.get(size) is not None for size in _TOOL_SIZES):
            raise bad_setting("give --tool-radius or --tool-diameter, not both.")
        if any(size in layer for size in _TOOL_SIZES):
            values.update(dict.fromkeys(_TOOL_SIZES))
        values.update(layer)
    values = {k: v for k, v in values.items() if v is not None and k not in RUN_KEYS}
    _drop_idle(values, layers)
    if "program_number" not in flags and not POSTS[values.get("post", "generic")].program_numbers:
        values.pop("program_number", None)  # it stands in the file for the posts that write one
    _size_tool(values)
    file_format, strict = values.pop("format", None), values.pop("strict", False)
    max_leftover = values.pop("max_leftover", None)
    if getattr(max_leftover, "amount", max_leftover or 0) < 0:
        raise bad_setting("--max-leftover must not be negative.")
    settings = Settings(**values)
    choose_turn_radius(settings)  # a limit that cannot be met is wrong usage, not a failed part
    return PartOptions(settings, frozenset(values), sources, file_format, strict, max_leftover)


def _flags_in_mm(sections: Sequence[Values], flags: Values) -> Values:
    """A bare number must not mean millimetres for one part and inches for the next."""
    chosen = [each["units"] or "mm" for each in (*sections, flags) if "units" in each]
    units = chosen[-1] if chosen else "mm"
    overall = (sections[0].get("units") if sections else None) or "mm"
    converted = in_mm(flags, units)
    if "units" not in flags and converted != in_mm(flags, overall):
        raise bad_setting(
            f"this part has units of its own ({units}), so a bare number in a flag is ambiguous. "
            "Write the unit, as in 3mm, or give --units."
        )
    return converted


def _drop_idle(values: Values, layers: Sequence[Values]) -> None:
    """Switching an operation off also switches off what an earlier layer said about it."""
    last_set = {key: rank for rank, layer in enumerate(layers) for key in layer}
    defaults = {key: option.default for key, option in JOB_OPTIONS.items()}
    for name, option in JOB_OPTIONS.items():
        need = option.needs
        if not need or not values.get(name) or need.is_met(defaults | values):
            continue
        is_standing = need.standing and name not in layers[-1]
        is_overruled = any(last_set.get(switch, -1) > last_set[name] for switch in need.switches)
        if not (is_standing or is_overruled):
            raise option.unused(need, JOB_OPTIONS)
        del values[name]


def _size_tool(values: Values) -> None:
    if "tool_diameter" in values:
        diameter = values.pop("tool_diameter")
        if diameter <= 0:
            raise bad_setting(f"--tool-diameter must be greater than 0, not {diameter:g} mm.")
        values["tool_radius"] = diameter / 2
    if "tool_radius" not in values:
        raise bad_setting("the tool's size is missing. Give --tool-radius or --tool-diameter.")
    if isinstance(values.get("stepover"), Percentage):
        values["stepover"] = values["stepover"].of(2 * values["tool_radius"])
