"""From settings to a job. This is the one place where defaults are filled in."""

from __future__ import annotations

from inspect import signature
from typing import Any, TypeVar

from cam_round.job.operations import Milling, Pocket, Profile, Selection, Tabs, WallOptions
from cam_round.job.options import Values
from cam_round.job.settings import Settings
from cam_round.job.spec import JobSpec, Machine, ReadOptions
from cam_round.job.tools import CuttingData, Tool
from cam_round.job.turn_radius import choose_turn_radius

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


def to_job(settings: Settings) -> JobSpec:
    """The job that the settings stand for. Raises SettingsError for a limit that cannot be kept."""
    values = values_in_force(settings)
    read, machine = (
        _built(ReadOptions, values),
        _built(
            Machine,
            values,
            post_name=settings.post,
            acceleration=settings.max_accel or _ACCELERATION,
        ),
    )
    operations: list[Milling] = []
    for radius in (settings.tool_radius, *settings.rest_tool_radii):
        operations.append(_milling(settings, values, radius, operations))
    return JobSpec(
        read=read,
        machine=machine,
        tolerance=settings.tolerance,
        operations=tuple(operations),
        thickness=settings.thickness,
    )


def values_in_force(settings: Settings) -> Values:
    """Every field of the settings, with the defaults that follow from other fields filled in."""
    defaults = {
        "miter_limit": _MITER_LIMIT * settings.tool_radius,
        "stepover": _STEPOVER_SHARE * 2 * settings.tool_radius,
        "tab_width": 2 * settings.tool_radius,
        "tab_height": min(
            _TAB_SHARE * (settings.thickness or settings.depth), _TALLEST_DEFAULT_TAB
        ),
        "link_feed": max(min(_LINK_FACTOR * settings.feed, _FASTEST_LINK), settings.feed),
        "step_down": settings.tool_radius,
        "plunge_feed": _PLUNGE_SHARE * settings.feed,
    }
    values = {k: defaults.get(k) if v is None else v for k, v in vars(settings).items()}
    values["turn_radius"], values["turn_radius_source"] = choose_turn_radius(settings)
    return values


def _milling(settings: Settings, values: Values, radius: float, larger: list[Milling]) -> Milling:
    """A finer tool turns, steps down and steps over in the same proportion to its size."""
    scale, turn = radius / settings.tool_radius, choose_turn_radius(settings)
    height, is_part = values["tab_height"], settings.cut == "part"
    underside = settings.thickness or settings.depth
    through = settings.depth >= underside and (is_part or bool(settings.thickness))
    finest = min((settings.tool_radius, *settings.rest_tool_radii))
    skin = min(_SKIN, _TAB_SHARE * underside, values["step_down"] * finest / settings.tool_radius)
    held_by_skin = through and not settings.tabs and settings.rest_tool_radii
    ramp = settings.ramp_angle if settings.entry == "ramp" else None
    return (Profile if is_part else Pocket)(
        selection=Selection(settings.layers, settings.skip_layers),
        tool=Tool(number=settings.tool_number + len(larger), radius=radius),
        cutting=_built(CuttingData, values, step_down=values["step_down"] * scale, ramp_angle=ramp),
        depth=settings.depth,
        wall=_built(
            WallOptions,
            values,
            turn=turn._replace(value=turn.value * scale),
            miter_limit=values["miter_limit"] * scale if settings.miter else None,
            cuts_tight_spots=settings.tight_spots == "slow",
        ),
        through=through,
        tabs=Tabs(settings.tabs, values["tab_width"], height, height - underside),
        engagement_limit=settings.max_engagement if settings.clear else None,
        slugs=settings.slugs,
        skin_top=skin - underside if held_by_skin else None,
        clear=settings.clear,
        stepover=values["stepover"] * scale,
        rest_of=larger[-1] if larger else None,
        last=len(larger) == len(settings.rest_tool_radii),
    )


def _built(kind: type[_T], values: Values, **others: Any) -> _T:
    """Each field that is not given takes the value of the option with its name."""
    return kind(
        **{key: values[key] for key in signature(kind).parameters if key in values} | others
    )
