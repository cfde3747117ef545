"""Warnings about feeds and speeds that need no toolpath. The self-check measures the rest."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from cam_round.errors import Notice
from cam_round.job.cutting.choice import usual_speed
from cam_round.job.cutting.limits import CuttingLimits
from cam_round.job.cutting.machines import MachineLimits
from cam_round.job.cutting.plausible import impossible_chip
from cam_round.job.machines import machine_named
from cam_round.job.operations import Drilling, Operation, Step
from cam_round.job.options.declaration import Unset
from cam_round.job.options.job_options import UNIT_ROUNDING, JobOptions

_TOO_FAST = 2.0  # times the usual surface speed


def cutting_warnings(settings: JobOptions, operations: Sequence[Operation]) -> Iterator[Notice]:
    """Yield the doubts about each step's feeds and speeds."""
    machine = machine_named(settings.machine, settings.machines).limits
    # A job that names neither a material nor a machine may run on any machine.
    is_named = not isinstance(settings.machine, Unset) or settings.machine in settings.machines
    for step in (step for operation in operations for step in operation.steps):
        if limits := step.cutting.limits:
            yield from _surface_speed(step, limits)
        elif not step.tool.pitch:  # A tap shares its pitch among many teeth.
            yield from _impossible_chip(step)
        if limits or is_named:
            yield from _beyond_the_machine(step, machine)


def _feed_of(step: Step) -> tuple[str, float]:
    if isinstance(step, Drilling):
        return "--plunge-feed", step.cutting.plunge_feed
    return "--feed", step.cutting.feed


def _impossible_chip(step: Step) -> Iterator[Notice]:
    (flag, feed), cutting = _feed_of(step), step.cutting
    if chip := impossible_chip(2 * step.tool.radius, cutting.flutes, feed, cutting.rpm):
        yield Notice(
            "impossible-chip",
            f"at {feed:g} mm/min and {cutting.rpm:g} rpm, each flute of {step.tool.label} would "
            f"take a chip of {chip:.2f} mm, which would break it in any material. Check {flag}, "
            "--rpm and --flutes, or give --material and camround chooses the feeds.",
        )


def _surface_speed(step: Step, limits: CuttingLimits) -> Iterator[Notice]:
    material, machine = limits.material, limits.machine
    usual = usual_speed(material, step.tool.kind)
    speed = math.pi * limits.diameter * limits.rpm / 1000
    if not material.family.is_soft and speed > _TOO_FAST * usual:
        remedy = "Lower --rpm."
        if limits.rpm <= machine.min_rpm:
            remedy = f"The machine {machine.name!r} turns no slower, so use a smaller tool."
        yield Notice(
            "over-speed",
            f"at {limits.rpm:g} rpm the edge of {step.tool.label} runs at {speed:.0f} m/min, where "
            f"{usual:.0f} suits it in {material.name!r}, and it may burn out. {remedy}",
        )


def _beyond_the_machine(step: Step, machine: MachineLimits) -> Iterator[Notice]:
    cutting, name = step.cutting, f"the machine {machine.name!r}"
    remedy = "or describe the machine in the config file's machines."
    if not machine.min_rpm <= cutting.rpm <= machine.max_rpm:
        yield Notice(
            "beyond-machine",
            f"{step.tool.label} is to turn at {cutting.rpm:g} rpm, and {name} turns at "
            f"{machine.min_rpm:g} to {machine.max_rpm:g}. Change --rpm, {remedy}",
        )
    # With a material, the self-check measures the feeds in stock.
    flag, feed = ("--link-feed", cutting.link_feed) if cutting.limits else _feed_of(step)
    if feed > max(machine.max_feed, cutting.feed if cutting.limits else 0) * UNIT_ROUNDING:
        yield Notice(
            "beyond-machine",
            f"{step.tool.label} is to feed at {feed:g} mm/min, and {name} reaches "
            f"{machine.max_feed:g}. Lower {flag}, {remedy}",
        )
