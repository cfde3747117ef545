"""From settings to a job. This is the one place where defaults are filled in."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from inspect import signature
from typing import Any, TypeVar

from cam_round.job.labels import default_name
from cam_round.job.operations import (
    Drill,
    Drilling,
    Engrave,
    Engraving,
    Finish,
    Milling,
    MillingStep,
    Operation,
    Pocket,
    Profile,
    Rest,
    Rough,
    Selection,
    Tabs,
    WallOptions,
)
from cam_round.job.options.by_layer import with_defaults
from cam_round.job.options.checks import ADAPTIVE_STEPOVER, engagement_limit, is_through
from cam_round.job.options.cuts import Cut, RestTool, blamed_on, brought_by, cuts_of, size_stepover
from cam_round.job.options.declaration import Unset, Values, plain
from cam_round.job.settings import JOB_OPTIONS, Settings
from cam_round.job.spec import JobSpec, Machine, ReadOptions
from cam_round.job.tools import CuttingData, Tool
from cam_round.job.turn_radius import TurnRadius, choose_turn_radius

_T = TypeVar("_T")

_MITER_LIMIT = 2.0  # tool radii; a square corner's miter lies 1.41 from it
_PLUNGE_SHARE = 1 / 3  # of the feed, since an end mill cuts poorly at its centre
_STEPOVER_SHARE = 0.4  # of the diameter
_LINK_FACTOR = 3
_FASTEST_LINK = 5000.0  # mm/min
_ACCELERATION = 500.0  # mm/s², a modest router's
_SKIN = 1.0  # mm
_TAB_SHARE = 1 / 3  # of the depth
_TALLEST_DEFAULT_TAB = 2.0  # mm, which a chisel or a file still gets through
_VERBS = {"pocket": "Pocket", "part": "Cut out", "drill": "Drill", "engrave": "Engrave"}
_SCALED = ("step_down", "stepover", "miter_limit", "turn_radius")


def to_job(settings: Settings, by_layer: Sequence[Mapping[str, Any]] | None = None) -> JobSpec:
    """The job that the settings stand for. Raises SettingsError for a limit that cannot be kept.

    `by_layer` holds the operations that the drawing's layers call for. Without it, a job that is
    cut by layer gets one stand-in of each kind.
    """
    values = with_defaults(vars(settings))
    cuts = cuts_of(values, JOB_OPTIONS, by_layer)
    is_listed = bool(settings.operations or settings.by_layer)
    milling_tools = {cut.tool for cut in cuts if cut.values["cut"] != "drill"}
    operations: list[Operation] = []
    for cut, name in zip(cuts, _names(cuts, is_listed), strict=True):
        with blamed_on(cut.label):
            selection = Selection(
                cut.values["layers"], cut.values["skip_layers"], optional=is_listed
            )
            if cut.values["cut"] == "drill":
                only_drills = cut.tool not in milling_tools and not settings.by_layer
                operations.append(_drill(cut, name, selection, only_drills))
            elif cut.values["cut"] == "engrave":
                lines = selection._replace(takes="lines")
                filled = _filled(cut.values)
                engraving = Engraving(**_of_step(filled, cut.tool, name))
                operations.append(Engrave(**_common(filled, name, lines), steps=(engraving,)))
            else:
                operations.append(_milling(cut, name, selection))
    values = {key: plain(value) for key, value in values.items()}
    return JobSpec(
        read=_built(
            ReadOptions,
            values,
            tool_diameter=2 * min(step.tool.radius for x in operations for step in x.steps),
            cuts_parts=any(isinstance(each, Profile) for each in operations),
        ),
        machine=_built(
            Machine,
            values,
            post_name=settings.post,
            acceleration=settings.max_accel or _ACCELERATION,
        ),
        tolerance=settings.tolerance,
        operations=tuple(operations),
        thickness=settings.thickness,
        lists_operations=is_listed,
    )


def values_in_force(settings: Settings) -> Values:
    """Every option, with the defaults that follow from others filled in.

    In a job of several operations these are the job's own values, with its first tool's size.
    """
    job = with_defaults(vars(settings))
    first = cuts_of(job, JOB_OPTIONS)[0]
    values = first.values
    if settings.operations or settings.by_layer:
        tool = first.tool
        values = job | brought_by(settings.tools.get(settings.tool or "", {}))
        values |= {"tool_radius": tool.radius, "tool_number": tool.number}
        size_stepover(values, tool)
        if isinstance(job["depth"], Unset):
            values["depth"] = job["thickness"] or job["depth"]
    values = _filled(values, choose_turn_radius(first.values))
    return {key: plain(values[key]) for key in (*JOB_OPTIONS, "turn_radius_source")}


def _filled(values: Values, turn: TurnRadius | None = None) -> Values:
    radius, feed = values["tool_radius"], values["feed"]
    underside = values["thickness"] or values["depth"]
    limit = engagement_limit(values)
    defaults = {
        "miter_limit": _MITER_LIMIT * radius,
        "stepover": (ADAPTIVE_STEPOVER if values["adaptive"] else _STEPOVER_SHARE) * 2 * radius,
        "tab_width": 2 * radius,
        "tab_height": min(_TAB_SHARE * underside, _TALLEST_DEFAULT_TAB),
        "link_feed": max(min(_LINK_FACTOR * feed, _FASTEST_LINK), feed),
        "step_down": radius,
        "plunge_feed": _PLUNGE_SHARE * feed,
    }
    filled = {k: defaults.get(k) if v is None else plain(v) for k, v in values.items()}
    filled["turn_radius"], filled["turn_radius_source"] = turn or choose_turn_radius(values)
    return filled | {"engagement_limit": limit}


def _names(cuts: Sequence[Cut], is_listed: bool) -> Iterator[str]:
    """No two are the same. A plain job needs none, unless a tool is used twice."""
    seen: Counter[str] = Counter()
    for values in (cut.values for cut in cuts):
        name = values.get("name") or default_name(_VERBS[values["cut"]], values["layers"])
        seen[name := name.strip()] += 1
        name += f" {seen[name]}" if seen[name] > 1 else ""
        yield name if is_listed or values["finish"] else ""


def _common(values: Values, name: str, selection: Selection) -> Values:
    return {
        "name": name,
        "selection": selection,
        "depth": values["depth"],
        "through": is_through(values),
    }


def _of_step(values: Values, tool: Tool, name: str) -> Values:
    ramp = values["ramp_angle"] if values["entry"] == "ramp" else None
    return {"name": name, "tool": tool, "cutting": _built(CuttingData, values, ramp_angle=ramp)}


def _drill(cut: Cut, name: str, selection: Selection, only_drills: bool) -> Drill:
    """A tool that has no name and does no milling may be a drill or an end mill.

    It pecks as an end mill must, and goes through as deep as a drill must.
    """
    values, tool = _filled(cut.values), cut.tool
    common = _common(values, name, selection._replace(takes="holes"))
    if common["through"]:
        tip = (replace(tool, kind="drill") if only_drills and not tool.name else tool).tip
        common["depth"] = max(values["depth"], values["thickness"] + tip)
    peck = values["peck"] or (values["step_down"] if tool.kind == "endmill" else None)
    peck = peck if peck and peck < common["depth"] else None
    return Drill(**common, steps=(Drilling(**_of_step(values, tool, name), peck=peck),))


def _milling(cut: Cut, name: str, selection: Selection) -> Milling:
    """The first tool, its finishing pass, then each finer tool."""
    first, tool = _filled(cut.values), cut.tool
    steps = [(first, tool, name)]
    if first["finish"]:
        rough = first | {"leave": first["leave"] + first["finish"]}
        finish = first | {"finish_step": tool.flute_length or first["depth"]}
        steps = [(rough, tool, f"{name}, rough"), (finish, tool, f"{name}, finish")]
    for rest in cut.rests:
        called = name and f"{name}, rest with {rest.tool.name or f'T{rest.tool.number}'}"
        steps.append((_for_rest_tool(rest, first), rest.tool, called))
    is_part, height = first["cut"] == "part", first["tab_height"]
    underside = first["thickness"] or first["depth"]
    skin = min(_SKIN, _TAB_SHARE * underside, *(values["step_down"] for values, *_ in steps))
    held_by_skin = is_part and is_through(first) and not first["tabs"] and len(steps) > 1
    chain: list[MillingStep] = []
    for values, tool, called in steps:
        wall = _built(
            WallOptions,
            values,
            turn=TurnRadius(values["turn_radius"], values["turn_radius_source"]),
            miter_limit=values["miter_limit"] if values["miter"] else None,
            cuts_tight_spots=values["tight_spots"] == "slow",
        )
        common = _of_step(values, tool, called)
        common.update(wall=wall, stepover=values["stepover"])
        if "finish_step" in values:
            chain.append(Finish(**common, pass_depth=values["finish_step"]))
        else:
            chain.append((Rest if chain else Rough)(**common))
    return (Profile if is_part else Pocket)(
        **_common(first, name, selection),
        steps=tuple(chain),
        tabs=Tabs(first["tabs"], first["tab_width"], height, height - underside),
        engagement_limit=first["engagement_limit"],
        slugs=first["slugs"],
        skin_top=skin - underside if held_by_skin else None,
        relief=first["relief"],
        clear=first["clear"],
    )


def _for_rest_tool(rest: RestTool, first: Values) -> Values:
    """Unless it has its own, it turns, steps down and steps over in proportion to its size."""
    base = rest.base | {"depth": first["depth"]}
    large, scale = _filled(base), rest.tool.radius / first["tool_radius"]
    scaled = {key: large[key] * scale for key in _SCALED}
    values = base | scaled | rest.own | {"tool_radius": rest.tool.radius}
    source = "turn-radius" if "turn_radius" in rest.own else large["turn_radius_source"]
    return _filled(values, TurnRadius(values["turn_radius"], source))


def _built(kind: type[_T], values: Values, **others: Any) -> _T:
    """Each field that is not given takes the value of the option with its name."""
    return kind(
        **{key: values[key] for key in signature(kind).parameters if key in values} | others
    )
