"""From settings to a job. This is the one place where defaults are filled in."""

from __future__ import annotations

from dataclasses import asdict
from functools import partial
from typing import Any

from cam_round.job.operations import Milling, Pocket, Profile, Selection, Tabs, WallOptions
from cam_round.job.settings import Settings
from cam_round.job.spec import JobSpec, Machine, ReadOptions
from cam_round.job.tools import CuttingData, Tool
from cam_round.job.turn_radius import choose_turn_radius


def to_job(settings: Settings) -> JobSpec:
    """Raises SettingsError for a limit that no turn radius can keep."""
    read = ReadOptions(
        drawing_units=settings.drawing_units,
        gap=settings.gap,
        overlaps=settings.overlaps,
        origin=settings.origin,
        tolerance=settings.tolerance,
        units=settings.units,
    )
    machine = Machine(
        post_name=settings.post,
        units=settings.units,
        safe_z=settings.safe_z,
        work_offset=settings.work_offset,
        program_number=settings.program_number,
    )
    operations: list[Milling] = []
    for radius in (settings.tool_radius, *settings.rest_tool_radii):
        operations.append(_milling(settings, radius, operations))
    return JobSpec(
        read=read, machine=machine, tolerance=settings.tolerance, operations=tuple(operations)
    )


def values_in_force(settings: Settings) -> dict[str, Any]:
    """Every field of the settings, with the defaults that follow from other fields filled in."""
    values = asdict(settings)
    values = {name: getattr(settings, f"{name}_or_default", values[name]) for name in values}
    values["turn_radius"], values["turn_radius_source"] = choose_turn_radius(settings)
    return values


def _milling(settings: Settings, radius: float, larger: list[Milling]) -> Milling:
    """A finer tool turns, steps down and steps over in the same proportion to its size."""
    scale, turn = radius / settings.tool_radius, choose_turn_radius(settings)
    tabs = Tabs(settings.tabs, settings.tab_width_or_default, settings.tab_height_or_default)
    kind = partial(Profile, tabs=tabs if tabs.count else None) if settings.cut == "part" else Pocket
    return kind(
        selection=Selection(settings.layers, settings.skip_layers),
        tool=Tool(number=settings.tool_number + len(larger), radius=radius),
        cutting=CuttingData(
            feed=settings.feed,
            plunge_feed=settings.plunge_feed_or_default,
            rpm=settings.rpm,
            step_down=settings.step_down_or_default * scale,
            coolant=settings.coolant,
            edge_feed=settings.edge_feed,
            ramp_angle=settings.ramp_angle if settings.entry == "ramp" else None,
        ),
        depth=settings.depth,
        wall=WallOptions(
            turn=turn._replace(value=turn.value * scale),
            leave=settings.leave,
            miter_limit=settings.miter_limit_or_default * scale if settings.miter else None,
            conventional=settings.conventional,
            cuts_tight_spots=settings.tight_spots == "slow",
            radial_depth=settings.radial_depth,
            max_engagement=settings.max_engagement,
        ),
        clear=settings.clear,
        stepover=settings.stepover_or_default * scale,
        rest_of=larger[-1] if larger else None,
        last=len(larger) == len(settings.rest_tool_radii),
    )
