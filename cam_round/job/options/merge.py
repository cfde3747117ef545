"""The one place where the options of the job, its tools and its operations are merged.

An operation's options beat its tool's, and those beat the job's. A rest tool's own options beat all
of them. Code outside this file reads the result as typed attributes.
"""

from __future__ import annotations

import weakref
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from cam_round.errors import SettingsError, bad_setting
from cam_round.job.by_layer.operations import possible_operations, with_by_layer_defaults
from cam_round.job.options.checks import check_cut
from cam_round.job.options.declaration import Unset, Values
from cam_round.job.options.defaults import ToolRun, fill_defaults
from cam_round.job.options.hole_tools import for_hole_tool
from cam_round.job.options.job_options import JOB_OPTIONS, JobOptions
from cam_round.job.options.kinds import Percentage
from cam_round.job.options.needs import unmet_need
from cam_round.job.options.pointed import chamfer_tool_of, check_pointed, floor_tool_of
from cam_round.job.options.tables import OF_A_TOOL, operation_label
from cam_round.job.options.toolbox import Toolbox
from cam_round.job.posts import check_abilities, check_post
from cam_round.job.tools import Tool
from cam_round.job.turn_radius import TurnRadius

# Each group says one thing in several ways, so a stronger source replaces all of it.
TOOL_KEYS = ("tool_radius", "tool_diameter", "tool")
REST_KEYS = ("rest_tool_radii", "rest_tool_diameters", "rest_tools")
_WEAR_ALLOWANCE = 0.2  # mm that roughing leaves for a compensated pass

OperationTable = Mapping[str, Any]  # This is an operation as it was written, by Option.key.


class MissingToolError(SettingsError, TypeError):
    """No tool was given. This is also a TypeError, as for any argument that is left out."""


@dataclass(frozen=True)
class RestTool:
    """A rest tool is a finer tool that takes what the tool before it left."""

    tool: Tool
    inherited: JobOptions  # Its lengths are those for the first tool.


@dataclass(frozen=True, kw_only=True)
class MergedCut:
    """A cut is one of the user's operations, or all of a job that lists none."""

    label: str  # Messages open with it. It is empty in a job that lists no operations.
    name: str | None  # The user or --by-layer gave it.
    options: JobOptions
    tool: Tool
    rest_tools: tuple[RestTool, ...] = ()
    floor: MergedCut | None = None  # An end mill clears a carving's floor with these options.
    chamfer: MergedCut | None = None  # A V-bit breaks the cut's edges with these.
    marks_edges: bool = False  # Its lines are not cut, but mark the edges that get a chamfer.
    ignored: frozenset[str]  # The cut overrides these options of the job, or has no use for them.

    def first_run(self) -> ToolRun:
        """Return what is in force for the first tool."""
        return fill_defaults(self.options, self.tool)

    def rest_runs(self) -> Iterator[ToolRun]:
        """Yield what is in force for each rest tool.

        It turns, steps down and steps over in proportion to its size, unless it has its own values.
        """
        for rest in self.rest_tools:
            large = fill_defaults(rest.inherited, self.tool)
            scale = rest.tool.radius / self.tool.radius
            is_chosen = rest.inherited.material and not rest.inherited.step_down
            scaled = replace(
                rest.inherited,
                step_down=None if is_chosen else large.step_down * scale,
                stepover=large.stepover * scale,
                miter_limit=large.miter_limit * scale,
                turn_radius=None,
            )
            options = replace(scaled, **_set_by_tool(scaled, rest.tool.name))
            if options.turn_radius is None:
                turn = TurnRadius(large.turn.value * scale, large.turn.source)
            else:
                turn = TurnRadius(options.turn_radius, "turn-radius")
            yield fill_defaults(_sized_for(options, rest.tool), rest.tool, turn)


# A run asks for its cuts a dozen times. They are kept by the identity of the settings, since equal
# settings can differ in which of their values are marked as defaults.
_MERGED: dict[int, tuple[MergedCut, ...]] = {}


def job_wide_options(settings: JobOptions) -> JobOptions:
    """Return the job's own options, as a value that can be changed without being checked again."""
    return with_by_layer_defaults(JobOptions(**vars(settings)))


def merge_cuts(
    settings: JobOptions, by_layer: Sequence[OperationTable] | None = None
) -> list[MergedCut]:
    """Return each cut with the options in force for it. Raises SettingsError if they do not fit.

    `by_layer` holds the operations that a drawing's layers call for. Until they are known, one of
    each kind stands in.
    """
    if by_layer is not None:
        return _merge(settings, by_layer)
    if (cuts := _MERGED.get(id(settings))) is None:
        cuts = _MERGED[id(settings)] = tuple(_merge(settings, None))
        weakref.finalize(settings, _MERGED.pop, id(settings), None)
    return list(cuts)


def _merge(settings: JobOptions, by_layer: Sequence[OperationTable] | None) -> list[MergedCut]:
    job = job_wide_options(settings)
    tables: Sequence[OperationTable] = job.operations
    if job.by_layer:
        if tables:
            raise bad_setting("give --by-layer or operations, not both.")
        tables = possible_operations(job) if by_layer is None else by_layer
    toolbox, begun, cuts = Toolbox(job.tools), [], []
    for number, table in enumerate(tables or [{}], 1):
        label = operation_label(number, table) if tables else ""
        if job.by_layer:
            label = f"the operation {table['name']!r}" if by_layer else ""
        with blamed_on(label):
            begun.append((table, _with_first_tool(job, table, toolbox, label)))
    for table, cut in begun:  # Rest tools take the numbers that all first tools leave free.
        with blamed_on(cut.label):
            cut = _with_rest_tools(_without_unused(cut, table, job), table, job, toolbox)
            tools = [cut.tool, *(rest.tool for rest in cut.rest_tools)]
            check_pointed(cut.options, tools)
            check_cut(cut.options, tools, needs_depth=bool(tables) and cut.options.cut != "vcarve")
            cut = _with_companions(cut, table, job, toolbox)
            tools += [other.tool for other in (cut.floor, cut.chamfer) if other]
            check_post(job.post, [tool.number for tool in tools], job.program_number, job.units)
            check_abilities(
                job.post,
                taps=cut.tool.kind == "tap",
                compensates=cut.options.compensation != "off",
                stops=False,
            )
        cuts.append(cut)
    check_abilities(job.post, taps=False, compensates=False, stops=job.optional_stop)
    if job.top_allowance and all(cut.options.cut != "face" for cut in cuts):
        raise SettingsError(
            "unused-option",
            "--top-allowance says that stock stands above Z0, but nothing faces it off. Use --cut "
            'face, or add an operation with cut = "face".',
        )
    return cuts


def reported_run(settings: JobOptions) -> ToolRun:
    """Return the options that stand for the whole job in its report.

    In a job of several operations these are the job's own values, with its first tool's size.
    """
    first = merge_cuts(settings)[0]
    if not settings.lists_operations:
        return first.first_run()
    job = job_wide_options(settings)
    options = replace(job, **_set_by_tool(job, job.tool))
    if isinstance(job.depth, Unset):
        options = replace(options, depth=job.underside)
    return fill_defaults(_sized_for(options, first.tool), first.tool, first.first_run().turn)


@contextmanager
def blamed_on(label: str) -> Iterator[None]:
    """Open the message of any SettingsError from the block with the label, if there is one."""
    try:
        yield
    except SettingsError as error:
        if not label:
            raise
        raise type(error)(error.code, f"{label}: {error.message}") from None


def _set_by_operation(table: OperationTable) -> Values:
    """Return the options that an operation sets. A value of None brings back the default."""
    replaced = [key for keys in (TOOL_KEYS, REST_KEYS) if table.keys() & keys for key in keys]
    replaced += ["tool_angle", "tip_diameter"] if table.keys() & TOOL_KEYS else []
    return {
        key: JOB_OPTIONS[key].default if table.get(key) is None else table[key]
        for key in (*replaced, *table)
        if key in JOB_OPTIONS
    }


def _set_by_tool(job: JobOptions, name: str | None) -> Values:
    """Return the options that a named tool sets. A tool that has no name sets none."""
    table = job.tools.get(name or "", {})
    return {key: table[key] for key in OF_A_TOOL if table.get(key) is not None}


def _sized_for(options: JobOptions, tool: Tool) -> JobOptions:
    """Return the options with the tool's size and number, and any percentage as a length."""
    given: object = options.stepover
    stepover = given.of(2 * tool.radius) if isinstance(given, Percentage) else options.stepover
    return replace(options, tool_radius=tool.radius, tool_number=tool.number, stepover=stepover)


def _with_first_tool(
    job: JobOptions, table: OperationTable, toolbox: Toolbox, label: str
) -> MergedCut:
    own = _set_by_operation(table)
    if job.operations:  # The job's side chooses among its operations, and is not handed down.
        own.setdefault("side", "top")
    asked = replace(job, **own)
    if asked.tool and asked.tool_radius:
        raise bad_setting("give --tool or the tool's size, not both.")
    if asked.tool:
        tool = toolbox.named(asked.tool)
        if table.get("tool_number") not in (None, tool.number):
            raise bad_setting(f"{tool.label} has number {tool.number}. Leave out tool-number.")
    elif asked.tool_radius and asked.tool_angle:
        size = asked.tool_radius, asked.tool_number
        tool = toolbox.pointed(*size, asked.tool_angle, asked.tip_diameter / 2)
    elif asked.tool_radius:
        tool = toolbox.sized(asked.tool_radius, asked.tool_number)
    else:
        message = "the tool's size is missing. Give --tool-radius or --tool-diameter"
        if job.tools:
            message += f", or name a tool with --tool: {', '.join(map(repr, job.tools))}"
        if label:
            message = "it has no tool. Give it a tool by name, or a tool-diameter"
        raise MissingToolError("bad-setting", f"{message}.")
    chosen = _set_by_tool(job, tool.name) | own
    return MergedCut(
        label=label,
        name=table.get("name"),
        options=_sized_for(for_hole_tool(replace(job, **chosen), tool, chosen), tool),
        tool=tool,
        marks_edges=bool(table.get("marks_edges")),
        ignored=frozenset(own) - {"side"} | ({"tool_number"} if tool.name else set()),
    )


def _without_unused(cut: MergedCut, table: OperationTable, job: JobOptions) -> MergedCut:
    """Reset each option that this cut has no use for, or refuse it if it was meant for this cut."""
    options, unused = cut.options, set()
    given = table if job.operations else {} if job.by_layer else vars(job)
    if job.operations and table.get("clear") is False and "adaptive" not in table:
        options = replace(options, adaptive=False)
    options = replace(options, clear=options.clear or (options.adaptive and not job.by_layer))
    if options.inlay != "none" and options.cut == "pocket" and not job.by_layer:
        options = replace(options, clear=True)
    if options.compensation != "off" and not options.finish:
        # The control can leave a wall heavy only if no earlier pass has cut it to size.
        options = replace(options, finish=min(_WEAR_ALLOWANCE, cut.tool.radius / 4))
    for key, option in JOB_OPTIONS.items():
        if not (need := unmet_need(key, options)):
            continue
        if option.is_on(given.get(key)):
            raise need.refusal(key)
        unused.add(key)
        # The ramp angle is reported as it was given.
        if key != "ramp_angle" and getattr(options, key) is not option.default:
            options = replace(options, **{key: option.default})
    return replace(cut, options=options, ignored=cut.ignored | unused)


def _with_rest_tools(
    cut: MergedCut, table: OperationTable, job: JobOptions, toolbox: Toolbox
) -> MergedCut:
    options, rests = replace(cut.options, depth=cut.options.depth_in_force), list[RestTool]()
    ways = (options.rest_tool_radii, options.rest_tool_diameters, options.rest_tools)
    if sum(map(bool, ways)) > 1:
        raise bad_setting("give only one of --rest-tool, --rest-tool-diameter and its radius.")
    for name in options.rest_tools:
        # A named tool does not inherit the feeds and speeds that the first tool brought.
        asked = _sized_for(replace(job, **_set_by_operation(table)), cut.tool)
        inherited = replace(options, **{key: getattr(asked, key) for key in OF_A_TOOL})
        rests.append(RestTool(toolbox.named(name), inherited))
    for radius in options.rest_tool_radii or [size / 2 for size in options.rest_tool_diameters]:
        larger = rests[-1].tool if rests else cut.tool
        rests.append(RestTool(toolbox.following(radius, larger), options))
    options = replace(options, rest_tool_radii=tuple(rest.tool.radius for rest in rests))
    return replace(cut, options=options, rest_tools=tuple(rests))


def _with_companions(
    cut: MergedCut, table: OperationTable, job: JobOptions, toolbox: Toolbox
) -> MergedCut:
    """Add the floor tool and the chamfer's V-bit, which take nothing from the first tool."""
    asked = replace(job, **_set_by_operation(table))
    inherited = replace(cut.options, **{key: getattr(asked, key) for key in OF_A_TOOL})

    def run_of(tool: Tool) -> MergedCut:
        options = _sized_for(replace(inherited, **_set_by_tool(job, tool.name)), tool)
        return replace(cut, options=options, tool=tool, rest_tools=())

    floor = None
    if end_mill := floor_tool_of(cut.options, cut.tool, toolbox):
        floor = run_of(end_mill)
        floor = replace(floor, options=replace(floor.options, clear=True))
        check_cut(floor.options, [end_mill], needs_depth=False)
    v_bit = chamfer_tool_of(cut.options, toolbox)
    return replace(cut, floor=floor, chamfer=run_of(v_bit) if v_bit else None)
