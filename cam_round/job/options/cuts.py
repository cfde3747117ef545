"""Each cut that the user asks for, with the options in force for it and for its tools."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from cam_round.errors import SettingsError, bad_setting
from cam_round.job.options.by_layer import possible_operations
from cam_round.job.options.checks import check_cut, unmet_need
from cam_round.job.options.declaration import Option, Unset, Values
from cam_round.job.options.kinds import Percentage
from cam_round.job.options.tables import OF_A_TOOL, operation_label
from cam_round.job.options.toolbox import Toolbox
from cam_round.job.posts import check_post
from cam_round.job.tools import Tool

# Each group says one thing in several ways, so a stronger source replaces all of it.
TOOL_KEYS = ("tool_radius", "tool_diameter", "tool")
REST_KEYS = ("rest_tool_radii", "rest_tool_diameters", "rest_tools")


class MissingToolError(SettingsError, TypeError):
    """Also a TypeError, as for any argument that is left out."""


class RestTool(NamedTuple):
    """A finer tool. Lengths in `base` are for the first tool, and scale with the size."""

    tool: Tool
    base: Values
    own: Values


class Cut(NamedTuple):
    """One of the user's operations, or all of a job that lists none."""

    label: str  # for messages; empty in a job that lists none
    values: Values
    tool: Tool
    rests: tuple[RestTool, ...]
    ignored: frozenset[str]  # the job's options that it overrides or has no use for


def cuts_of(
    job: Values,
    options: Mapping[str, Option],
    by_layer: Sequence[Mapping[str, Any]] | None = None,
) -> list[Cut]:
    """The job's options, then each tool's, then each operation's. Raises SettingsError.

    `by_layer` holds the operations that a drawing's layers call for. Until they are known, one of
    each kind stands in.
    """
    tables: Sequence[Mapping[str, Any]] = job["operations"]
    if job["by_layer"]:
        if tables:
            raise bad_setting("give --by-layer or operations, not both.")
        tables = possible_operations(job) if by_layer is None else by_layer
    toolbox, firsts, cuts = Toolbox(job["tools"]), [], []
    for number, table in enumerate(tables or [{}], 1):
        label = operation_label(number, table) if tables else ""
        if job["by_layer"]:
            label = f"the operation {table['name']!r}" if by_layer else ""
        with blamed_on(label):
            firsts.append((table, *_with_first_tool(job, table, options, toolbox, label)))
    for table, cut, shared in firsts:  # rest tools take the numbers that first tools leave
        with blamed_on(cut.label):
            cut = _without_idle(cut, table if job["operations"] else {}, job, options)
            cuts.append(_with_rest_tools(cut, shared, job["tools"], toolbox))
            tools = [cut.tool, *(rest.tool for rest in cuts[-1].rests)]
            check_cut(cuts[-1].values, tools, needs_depth=bool(tables))
            check_post(job["post"], [x.number for x in tools], job["program_number"], job["units"])
    return cuts


@contextmanager
def blamed_on(label: str) -> Iterator[None]:
    """Refusals of settings open with the label, if there is one."""
    try:
        yield
    except SettingsError as error:
        if not label:
            raise
        raise type(error)(error.code, f"{label}: {error.message}") from None


def _with_first_tool(
    job: Values,
    table: Mapping[str, Any],
    options: Mapping[str, Option],
    toolbox: Toolbox,
    label: str,
) -> tuple[Cut, Values]:
    """The cut, and its values without those that its tool brings."""
    replaced = [key for keys in (TOOL_KEYS, REST_KEYS) if table.keys() & keys for key in keys]
    own = {key: options[key].default for key in (*replaced, *table) if key in options}
    own |= {key: value for key, value in table.items() if value is not None}
    shared = job | own
    name, radius = shared["tool"], shared["tool_radius"]
    if name and radius:
        raise bad_setting("give --tool or the tool's size, not both.")
    if name:
        tool = toolbox.named(name)
        if table.get("tool_number") not in (None, tool.number):
            raise bad_setting(f"{tool.label} has number {tool.number}. Leave out tool-number.")
        values = job | brought_by(job["tools"][name]) | own
    elif radius:
        tool, values = toolbox.sized(radius, shared["tool_number"]), dict(shared)
    else:
        message = "the tool's size is missing. Give --tool-radius or --tool-diameter"
        if job["tools"]:
            message += f", or name a tool with --tool: {', '.join(map(repr, job['tools']))}"
        if label:
            message = "it has no tool. Give it a tool by name, or a tool-diameter"
        raise MissingToolError("bad-setting", f"{message}.")
    for each in (values, shared):
        each.update(tool_radius=tool.radius, tool_number=tool.number)
        size_stepover(each, tool)
    ignored = frozenset(own) | ({"tool_number"} if name else set())
    return Cut(label, values, tool, (), ignored), shared


def _without_idle(
    cut: Cut, table: Mapping[str, Any], job: Values, options: Mapping[str, Option]
) -> Cut:
    """Among several operations, the job's options stand for those that have a use for them."""
    values, idle = dict(cut.values), set()
    if table.get("clear") is False and "adaptive" not in table:
        values["adaptive"] = False
    values["clear"] = values["clear"] or (values["adaptive"] and not job["by_layer"])
    is_alone = not (job["operations"] or job["by_layer"])
    for key, option in options.items():
        if not (need := unmet_need(option, values)):
            continue
        if option.is_on(job[key] if is_alone else table.get(key)):
            raise option.unused(need, options)
        idle.add(key)
        if key != "ramp_angle":  # which is reported as it was given
            values[key] = option.default
    return cut._replace(values=values, ignored=cut.ignored | idle)


def _with_rest_tools(
    cut: Cut, shared: Values, tables: Mapping[str, Mapping[str, Any]], toolbox: Toolbox
) -> Cut:
    values, rests = cut.values, list[RestTool]()
    if sum(bool(values[key]) for key in REST_KEYS) > 1:
        raise bad_setting("give only one of --rest-tool, --rest-tool-diameter and its radius.")
    for name in values["rest_tools"]:
        tool, own = toolbox.named(name), brought_by(tables[name])
        size_stepover(own, tool)
        rests.append(RestTool(tool, values | {key: shared[key] for key in OF_A_TOOL}, own))
    for radius in values["rest_tool_radii"] or [each / 2 for each in values["rest_tool_diameters"]]:
        tool = toolbox.following(radius, rests[-1].tool if rests else cut.tool)
        rests.append(RestTool(tool, values, {}))
    values = values | {"rest_tool_radii": tuple(rest.tool.radius for rest in rests)}
    goes_through = values["cut"] in ("part", "drill") and values["thickness"]
    if goes_through and isinstance(values["depth"], Unset):
        values["depth"] = values["thickness"]
    return cut._replace(values=values, rests=tuple(rests))


def brought_by(tool: Mapping[str, Any]) -> Values:
    """The options that a named tool sets."""
    return {key: tool[key] for key in OF_A_TOOL if tool.get(key) is not None}


def size_stepover(values: Values, tool: Tool) -> None:
    """Turn a percentage in the values into a length for this tool."""
    if isinstance(values.get("stepover"), Percentage):
        values["stepover"] = values["stepover"].of(2 * tool.radius)
