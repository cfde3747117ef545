"""Named tools and operations as people write them, in a config file or as Python mappings."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from cam_round.errors import SettingsError, bad_setting
from cam_round.job.machines import machine_named
from cam_round.job.materials import material_named
from cam_round.job.options.declaration import Option, Values, did_you_mean
from cam_round.job.options.feed_keys import LIMITS_OF_A_MACHINE, OF_A_MATERIAL
from cam_round.job.options.groups.tables import Table
from cam_round.job.options.hole_tools import check_hole_tool
from cam_round.job.options.job_options import JOB_OPTIONS
from cam_round.job.options.kinds import (
    LENGTH,
    NAME,
    SWITCH,
    BareFraction,
    BareNumber,
    Choice,
    Count,
    Percentage,
    radius_of,
)
from cam_round.job.options.setup_kinds import BOX, TRAVEL, Lengths
from cam_round.job.tools import KIND_NAMES

# The options that a named tool may bring with it.
OF_A_TOOL = (
    *("feed", "plunge_feed", "link_feed", "rpm", "step_down", "stepover", "peck", "coolant"),
    *("entry", "ramp_angle", "turn_radius", "flutes"),
)
_DIAMETER = Option("", "tool_diameter", LENGTH, "")
_KIND = Option("", "kind", Choice(choices=tuple(KIND_NAMES)), "")
_PITCH, _REGISTER = Option("", "pitch", LENGTH, ""), Option("", "wear_register", Count(1, 999), "")
_FLUTES, _NAME = Option("", "flute_length", LENGTH, ""), Option("", "name", NAME, "")
_HOLDER = (Option("", "stick_out", LENGTH, ""), Option("", "holder_diameter", LENGTH, ""))
_OF_A_CLAMP = (Option("", "box", BOX, ""), Option("", "height", LENGTH, ""))
# Apart from `like`, each of these is a field of MachineModel.
_OF_A_MACHINE = (
    Option("", "like", NAME, ""),
    JOB_OPTIONS["post"],
    Option("", "travel", TRAVEL, ""),
)


def read_tools(written: Any, units: str) -> Table:
    """Return each tool's checked values by its name. Bare numbers are in `units`."""
    if not _all_tables(written.values() if isinstance(written, Mapping) else [None]):
        raise bad_setting("write each tool as a table under its name, such as [tools.rough].")
    size = {"number": JOB_OPTIONS["tool_number"], "diameter": _DIAMETER}
    size["radius"] = JOB_OPTIONS["tool_radius"]
    size |= {"angle": JOB_OPTIONS["tool_angle"], "tip-diameter": JOB_OPTIONS["tip_diameter"]}
    keys = size | _by_name([_KIND, _FLUTES, *_HOLDER, *(JOB_OPTIONS[key] for key in OF_A_TOOL)])
    keys |= _by_name([_PITCH, _REGISTER])
    tools = {}
    for name, table in written.items():
        label = f"the tool {name!r}"
        if not isinstance(name, str) or name.strip().lower() in ("", "none"):
            raise bad_setting(f"{label} needs another name, such as 'rough'.")
        tools[name] = _table(table, keys, label, units)
        radius, stepover = tools[name].get("tool_radius"), tools[name].get("stepover")
        if not radius:
            raise bad_setting(f"{label} has no size. Give its diameter.")
        if isinstance(stepover, float) and stepover > 2 * radius:
            raise bad_setting(f"{label}: stepover is more than its diameter, {2 * radius:g} mm.")
        _check_holder(tools[name], label)
        _check_point(tools[name], label)
        check_hole_tool(tools[name], label)
    return Table(tools)


def _check_point(tool: Table, label: str) -> None:
    is_v_bit = tool.get("kind") == "vbit"
    if is_v_bit and not tool.get("tool_angle"):
        raise bad_setting(f"{label} is a V-bit, and has no angle. Give its included angle.")
    if tool.get("kind") == "spot":
        if not tool.get("tool_angle"):
            raise bad_setting(f"{label} is a spot drill, and has no angle. Give that of its point.")
    elif not is_v_bit and any(map(tool.get, ("tool_angle", "tip_diameter"))):
        raise bad_setting(
            f'{label}: only a V-bit or a spot drill has an angle or a tip. Add kind = "vbit".'
        )


def _check_holder(tool: Table, label: str) -> None:
    if (holder := tool.get("holder_diameter")) and not tool.get("stick_out"):
        raise bad_setting(f"{label}: holder-diameter needs stick-out, to know where the holder is.")
    if holder and holder < 2 * tool["tool_radius"]:
        raise bad_setting(f"{label}: holder-diameter is less than the tool's own diameter.")


def read_machines(written: Any, units: str) -> Table:
    """Return each machine's checked values by its name. Bare numbers are in `units`."""
    if not _all_tables(written.values() if isinstance(written, Mapping) else [None]):
        raise bad_setting("write each machine as a table under its name: [machines.router].")
    keys = _by_name([*_OF_A_MACHINE, *LIMITS_OF_A_MACHINE])
    machines = {
        name: _table(table, keys, f"the machine {name!r}", units) for name, table in written.items()
    }
    for name in machines:
        machine_named(name, machines)
    return Table(machines)


def read_materials(written: Any, units: str) -> Table:
    """Return each material's checked values by its name. A bare chip load is in `units`."""
    if not _all_tables(written.values() if isinstance(written, Mapping) else [None]):
        raise bad_setting("write each material as a table under its name: [materials.oak].")
    keys = _by_name(OF_A_MATERIAL)
    materials = {
        str(name): _table(table, keys, f"the material {name!r}", units)
        for name, table in written.items()
    }
    for name in materials:
        material_named(name, materials)
    return Table(materials)


def read_clamps(written: Any, units: str) -> tuple[Table, ...]:
    """Return each clamp's box and height. Bare numbers are in `units`."""
    form = "{ box = [x0, y0, x1, y1], height = 20 }"
    if not isinstance(written, Sequence) or isinstance(written, str) or not _all_tables(written):
        raise bad_setting(f"write the clamps as a list: clamps = [{form}].")
    clamps = []
    for number, table in enumerate(written, 1):
        clamps.append(clamp := _table(table, _by_name(_OF_A_CLAMP), f"clamp {number}", units))
        if not (clamp.get("box") and clamp.get("height")):
            raise bad_setting(f"clamp {number} needs a box and a height: {form}.")
        left, bottom, right, top = clamp["box"]
        if left >= right or bottom >= top:
            corners = "its lower left corner and then its upper right"
            raise bad_setting(f"clamp {number}: box takes {corners}: [x0, y0, x1, y1].")
    return tuple(clamps)


def read_operations(written: Any, units: str) -> tuple[Table, ...]:
    """Return each operation's checked values, by the keys of the options.

    Bare numbers are in `units`.
    """
    if not isinstance(written, Sequence) or isinstance(written, str) or not _all_tables(written):
        raise bad_setting("write each operation as a table in a list: [[operations]].")
    own = (option for option in JOB_OPTIONS.values() if not option.whole_job)
    keys = _by_name([_NAME, _DIAMETER, *own])
    return tuple(
        _table(table, keys, operation_label(number, table), units)
        for number, table in enumerate(written, 1)
    )


# Each reader takes what was written and the units of its bare numbers, and returns a hashable
# value. It must also accept its own result, which dataclasses.replace hands back to it.
TABLE_READERS: dict[str, Callable[[Any, str], Any]] = {
    "tools": read_tools,
    "operations": read_operations,
    "machines": read_machines,
    "materials": read_materials,
    "clamps": read_clamps,
}


def operation_label(number: int, table: Mapping[str, Any]) -> str:
    """Return how a message names an operation: by its place in the list, and its name or layers."""
    layers = table.get("layers") or table.get("layer") or ()
    names = layers if isinstance(layers, list | tuple) else [layers]
    known_as = ", ".join(map(repr, [table["name"]] if table.get("name") else names))
    return f"operation {number} ({known_as})" if known_as else f"operation {number}"


def in_mm(values: Values, units: str) -> Values:
    """Return the values, with bare numbers taken to be in some units."""

    def convert(value: Any) -> Any:
        if isinstance(value, BareNumber):
            return value.in_mm(units)
        return tuple(map(convert, value)) if type(value) is tuple else value

    return {key: convert(value) for key, value in values.items()}


def _all_tables(items: Iterable[Any]) -> bool:
    return all(isinstance(item, Mapping) for item in items)


def _by_name(options: Iterable[Option]) -> dict[str, Option]:
    return {option.name: option for option in options}


def _table(
    written: Mapping[Any, Any],
    keys: Mapping[str, Option],
    label: str,
    units: str,
) -> Table:
    """Return one table's checked values. A key is spelt as in a config file or in Settings."""
    known = {option.key.replace("_", "-"): option for option in keys.values()} | dict(keys)
    values: Values = {}
    for name, value in written.items():
        spelt = str(name).replace("_", "-")
        if (option := known.get(spelt)) is None:
            raise _unknown_key(spelt, keys, label)
        if option.key in values:
            raise bad_setting(f"{label}: {option.name} is given twice.")
        values[option.key] = _value(option, value, f"{label}: {name}", units)
    if "tool_diameter" in values:
        if "tool_radius" in values:
            raise bad_setting(f"{label}: give the tool's radius or its diameter, not both.")
        values["tool_radius"] = (diameter := values.pop("tool_diameter")) and radius_of(diameter)
    return Table(values)


def _value(option: Option, written: Any, label: str, units: str) -> Any:
    if isinstance(option.kind, Lengths) and isinstance(written, list | tuple):
        written = option.kind.separator.join(map(str, written))
    if option.kind != SWITCH and written is not None and not isinstance(written, Percentage):
        items = written if option.each and isinstance(written, list | tuple) else [written]
        if any(isinstance(x, bool | list | tuple | Mapping) or "\0" in str(x) for x in items):
            raise bad_setting(f"{label} takes a number or text in quotes, not {written!r}.")
        if not any(isinstance(item, BareFraction) for item in items):  # It has been read before.
            written = in_mm({"": option.parse([str(item) for item in items], label)}, units)[""]
    try:
        return None if written is None else option.check(written)
    except SettingsError as error:
        raise bad_setting(label + error.message.removeprefix(f"--{option.name}")) from None


def _unknown_key(name: str, keys: Mapping[str, Option], label: str) -> SettingsError:
    option = JOB_OPTIONS.get(name.replace("-", "_"))
    is_operation = "cut" in keys
    if option and option.whole_job:
        return bad_setting(f"{label}: {name} holds for the whole job. Move it to the top.")
    listed = "Its keys are a job's options." if is_operation else f"It takes {', '.join(keys)}."
    return bad_setting(f"{label}: unknown key {name!r}. {did_you_mean(name, keys) or listed}")
