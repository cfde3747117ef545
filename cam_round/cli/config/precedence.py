"""One part's options: the config file, its tools, its overrides in order, then the flags."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from cam_round.cli.config.options import OPTIONS, RUN_KEYS, CommandOptions
from cam_round.cli.config.reading import Config
from cam_round.errors import SettingsError, bad_setting
from cam_round.job.machines import DEFAULT_MACHINE, machine_named
from cam_round.job.options.declaration import Values
from cam_round.job.options.job_options import JOB_OPTIONS, JobOptions, Provenance
from cam_round.job.options.kinds import Percentage, radius_of
from cam_round.job.options.merge import REST_KEYS, TOOL_KEYS, merge_cuts
from cam_round.job.options.needs import unmet_need
from cam_round.job.options.nesting_checks import ONLY_FOR_NESTS
from cam_round.job.options.tables import OF_A_TOOL, in_mm
from cam_round.job.posts import POSTS
from cam_round.job.resolve import to_job
from cam_round.job.settings import Settings
from cam_round.result import FileFormat

_ALTERNATIVES = (TOOL_KEYS, REST_KEYS)


class PartOptions(NamedTuple):
    """These are the options in force for one part."""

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
    by_strength = [*sections, _flags_in_mm(sections, flags)]
    values = _overlay(by_strength)
    values = {k: v for k, v in values.items() if v is not None and k not in RUN_KEYS}
    is_listed = values.get("operations") or values.get("by_layer")
    if not is_listed:
        _drop_unused(values, by_strength)
    machine = machine_named(values.get("machine", DEFAULT_MACHINE), values.get("machines", {}))
    if machine.post:
        values.setdefault("post", machine.post)
    if "program_number" not in flags and not POSTS[values.get("post", "generic")].program_numbers:
        values.pop("program_number", None)  # it stands in the file for the posts that write one
    if not values.get("nest"):  # The file may hold these for the runs that make a nest.
        values = {k: v for k, v in values.items() if k not in ONLY_FOR_NESTS or k in flags}
    _size_tool(values)
    command = CommandOptions.pop_from(values)
    limit = command.max_leftover
    if (limit.amount if isinstance(limit, Percentage) else limit or 0) < 0:
        raise bad_setting("--max-leftover must not be negative.")
    settings = Settings(**values, provenance=_provenance(sections, flags))
    to_job(settings)  # a limit that cannot be met is wrong usage, not a failed part
    _refuse_overridden(flags, settings)
    given = frozenset([*values, *settings.tools.get(settings.tool or "", ())])
    return PartOptions(settings, given, sources, command.format, command.strict, limit)


def _provenance(sections: Sequence[Values], flags: Values) -> Provenance:
    # An empty list is not in doubt where it takes back the layers of a weaker source.
    layer_lists = [section["layers"] for section in sections if "layers" in section]
    return Provenance(
        flags=frozenset(key for key, value in flags.items() if value is not None),
        has_empty_layer_list=bool(layer_lists) and not any(layer_lists) and "layers" not in flags,
    )


def _overlay(by_strength: Sequence[Values]) -> Values:
    """Merge the sources of options, of which the last is the strongest.

    In Settings a tool beats the job's options, so each tool here loses what a later source sets.
    """
    values: Values = {}
    tools: dict[str, Values] = {}
    for rank, source in enumerate(by_strength):
        for keys in _ALTERNATIVES:
            if len(given := [key for key in keys if source.get(key) is not None]) > 1:
                first, second = (f"--{_name(key)}" for key in given[:2])
                raise bad_setting(f"give {first} or {second}, not both.")
            if any(key in source for key in keys):
                values.update(dict.fromkeys(keys))
        if source.get("by_layer") or source.get("operations"):
            values.update(by_layer=None, operations=None)
        if source.get("clear") is False:
            if source.get("adaptive"):
                raise bad_setting("--adaptive is a way to clear, so it contradicts --no-clear.")
            values["adaptive"] = None
        beaten = source.keys() & OF_A_TOOL if rank else set()
        tools |= source.get("tools", {})
        tools = {n: {k: v for k, v in t.items() if k not in beaten} for n, t in tools.items()}
        values.update(source)
    return values | {"tools": tools or None}


def _refuse_overridden(flags: Values, settings: Settings) -> None:
    """Refuse a flag that no operation uses, since it would do nothing."""
    cuts = merge_cuts(settings)
    for key, value in flags.items():
        field = "tool_radius" if key == "tool_diameter" else key
        if value is None or not all(field in cut.ignored for cut in cuts):
            continue
        if settings.by_layer:
            if key in ("layers", "depth") or (key == "clear" and value):
                continue  # The drawing decides, and `job/doubts` warns.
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
    """Convert the flags' bare numbers, or refuse them if their unit would differ between parts."""
    chosen = [source["units"] or "mm" for source in (*sections, flags) if "units" in source]
    units = chosen[-1] if chosen else "mm"
    overall = (sections[0].get("units") if sections else None) or "mm"
    converted = in_mm(flags, units)
    if "units" not in flags and converted != in_mm(flags, overall):
        raise bad_setting(
            f"this part has units of its own ({units}), so a bare number in a flag is ambiguous. "
            "Write the unit, as in 3mm, or give --units."
        )
    return converted


def _drop_unused(values: Values, by_strength: Sequence[Values]) -> None:
    """Drop or refuse each option that would do nothing.

    Switching something off also switches off what a weaker source said about it.
    """
    last_set = {key: rank for rank, source in enumerate(by_strength) for key in source}
    options = _unchecked(values)
    for name in JOB_OPTIONS:
        need = unmet_need(name, options)
        if not need or values.get(name) in (None, False, (), "leave"):
            continue
        is_standing = need.standing and name not in by_strength[-1]
        is_overruled = any(last_set.get(switch, -1) > last_set[name] for switch in need.switches)
        if not (is_standing or is_overruled):
            raise need.refusal(name)
        del values[name]
        options = _unchecked(values)


def _unchecked(values: Values) -> JobOptions:
    return JobOptions(**{key: value for key, value in values.items() if key in JOB_OPTIONS})


def _size_tool(values: Values) -> None:
    if "tool_diameter" in values:
        diameter = values.pop("tool_diameter")
        if diameter <= 0:
            raise bad_setting(f"--tool-diameter must be greater than 0, not {diameter:g} mm.")
        values["tool_radius"] = radius_of(diameter)
    is_one_tool = "tool_radius" in values and "operations" not in values
    is_one_tool &= not values.keys() & {"floor_tool", "floor_tool_diameter"}
    if is_one_tool and isinstance(values.get("stepover"), Percentage):
        values["stepover"] = values["stepover"].of(2 * values["tool_radius"])
