"""The classes of machine that are built in, and those that a job describes for itself."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from cam_round.errors import bad_setting
from cam_round.job.cutting.machines import MACHINE_LIMITS, MachineLimits
from cam_round.job.unknown_names import unknown_name

DEFAULT_MACHINE = "hobby-router"


@dataclass(frozen=True, kw_only=True)
class MachineModel:
    """This holds the keys of `[machines.NAME]`. None stands for what is not known."""

    limits: MachineLimits
    post: str | None = None
    travel: tuple[float, float, float] | None = None  # A class of machine has no one size.


BUILT_IN_MACHINES = {name: MachineModel(limits=limits) for name, limits in MACHINE_LIMITS.items()}


def machine_named(
    name: str, tables: Mapping[str, Mapping[str, Any]], heirs: tuple[str, ...] = ()
) -> MachineModel:
    """Return a machine, with all that it takes from the one that it is `like`.

    `heirs` are the machines that are like it. A table may change the built-in class of its name.
    """
    if name in tables and name not in heirs:
        own = {key: value for key, value in tables[name].items() if value is not None}
        like = own.pop("like", name if name in BUILT_IN_MACHINES else DEFAULT_MACHINE)
        model = machine_named(like, tables, (*heirs, name))
        own = {key: value for key, value in own.items() if key in vars(model)}
        return replace(model, limits=_changed_limits(model.limits, name, tables[name]), **own)
    if name in BUILT_IN_MACHINES:
        return BUILT_IN_MACHINES[name]
    raise unknown_name("machine", name, [*BUILT_IN_MACHINES, *tables], heirs)


def _changed_limits(limits: MachineLimits, name: str, table: Mapping[str, Any]) -> MachineLimits:
    """Return the limits with a table's values. A table that gives speeds has its own spindle."""
    own = {key: value for key, value in table.items() if key in vars(limits) and value is not None}
    if table.keys() & {"min_rpm", "max_rpm", "rpm_steps"}:
        steps = own.setdefault("rpm_steps", ())
        if list(steps) != sorted(set(steps)):
            raise bad_setting(f"the machine {name!r}: rpm-steps must rise from each to the next.")
        if steps:
            own = {"min_rpm": steps[0], "max_rpm": steps[-1]} | own
    limits = replace(limits, name=str(name), **own)
    if limits.min_rpm > limits.max_rpm:
        raise bad_setting(
            f"the machine {name!r}: its min-rpm of {limits.min_rpm:g} is over its max-rpm of "
            f"{limits.max_rpm:g}. Give both."
        )
    return limits
