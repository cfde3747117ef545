"""One part's options: the config file, its tools, its overrides in order, then the flags."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from cam_round.cli.config.options import OPTIONS, RUN_KEYS
from cam_round.cli.config.reading import Config
from cam_round.errors import SettingsError, bad_setting
from cam_round.job.options.by_layer import with_defaults
from cam_round.job.options.checks import unmet_need
from cam_round.job.options.cuts import REST_KEYS, TOOL_KEYS, cuts_of
from cam_round.job.options.declaration import Values
from cam_round.job.options.kinds import Percentage
from cam_round.job.options.tables import OF_A_TOOL, in_mm
from cam_round.job.posts import POSTS
from cam_round.job.resolve import to_job
from cam_round.job.settings import JOB_OPTIONS, Settings
from cam_round.result import FileFormat

_ALTERNATIVES = (TOOL_KEYS, REST_KEYS)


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
    values = _laid_over(layers)
    values = {k: v for k, v in values.items() if v is not None and k not in RUN_KEYS}
    is_listed = values.get("operations") or values.get("by_layer")
    if not is_listed:
        _drop_idle(values, layers)
    if "program_number" not in flags and not POSTS[values.get("post", "generic")].program_numbers:
        values.pop("program_number", None)  # it stands in the file for the posts that write one
    _size_tool(values)
    file_format, strict = values.pop("format", None), values.pop("strict", False)
    max_leftover = values.pop("max_leftover", None)
    if getattr(max_leftover, "amount", max_leftover or 0) < 0:
        raise bad_setting("--max-leftover must not be negative.")
    settings = Settings(**values)
    to_job(settings)  # a limit that cannot be met is wrong usage, not a failed part
    _refuse_overridden(flags, settings)
    given = frozenset([*values, *settings.tools.get(settings.tool or "", ())])
    return PartOptions(settings, given, sources, file_format, strict, max_leftover)


def _laid_over(layers: Sequence[Values]) -> Values:
    """Settings let a tool beat the job's options, so each tool loses what a later layer sets."""
    values: Values = {}
    tools: dict[str, Values] = {}
    for rank, layer in enumerate(layers):
        for keys in _ALTERNATIVES:
            if len(given := [key for key in keys if layer.get(key) is not None]) > 1:
                first, second = (f"--{_name(key)}" for key in given[:2])
                raise bad_setting(f"give {first} or {second}, not both.")
            if any(key in layer for key in keys):
                values.update(dict.fromkeys(keys))
        if layer.get("by_layer") or layer.get("operations"):
            values.update(by_layer=None, operations=None)
        if layer.get("clear") is False:
            if layer.get("adaptive"):
                raise bad_setting("--adaptive is a way to clear, so it contradicts --no-clear.")
            values["adaptive"] = None
        beaten = layer.keys() & OF_A_TOOL if rank else set()
        tools |= layer.get("tools", {})
        tools = {n: {k: v for k, v in t.items() if k not in beaten} for n, t in tools.items()}
        values.update(layer)
    return values | {"tools": tools or None}


def _refuse_overridden(flags: Values, settings: Settings) -> None:
    """A flag that no operation heeds would do nothing."""
    cuts = cuts_of(with_defaults(vars(settings)), JOB_OPTIONS)
    for key, value in flags.items():
        field = "tool_radius" if key == "tool_diameter" else key
        if value is None or not all(field in cut.ignored for cut in cuts):
            continue
        if settings.by_layer:
            if key in ("layers", "depth") or (key == "clear" and value):
                continue
            reason = "with --by-layer and these options. Leave it out."
        elif settings.operations:
            reason = "here: every operation sets its own, or has no use for it. Change them."
        elif key == "tool_number":
            reason = f"with the tool {settings.tool!r}, which has its own number."
        else:
            continue
        flag = f"--{'no-' * (value is False)}{_name(key)}"
        raise SettingsError("unused-option", f"{flag} does nothing {reason}")


def _name(key: str) -> str:
    return next(option.name for option in OPTIONS.values() if option.key == key)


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
        need = unmet_need(option, defaults | values)
        if not need or values.get(name) in (None, False, (), "leave"):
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
    is_one_tool = "tool_radius" in values and "operations" not in values
    if is_one_tool and isinstance(values.get("stepover"), Percentage):
        values["stepover"] = values["stepover"].of(2 * values["tool_radius"])
