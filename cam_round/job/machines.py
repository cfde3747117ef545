"""The classes of machine that are built in, and those that a job describes for itself."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from cam_round.errors import bad_setting
from cam_round.job.options.declaration import did_you_mean

DEFAULT_MACHINE = "hobby-router"


@dataclass(frozen=True, kw_only=True)
class MachineModel:
    """Each field is a key of `[machines.NAME]`. None stands for what is not known."""

    post: str | None = None
    travel: tuple[float, float, float] | None = None  # A class of machine has no one size.


BUILT_IN_MACHINES = {
    "desktop": MachineModel(),
    "hobby-router": MachineModel(),
    "industrial-router": MachineModel(),
    "mill": MachineModel(),
}


def machine_named(
    name: str, tables: Mapping[str, Mapping[str, Any]], heirs: tuple[str, ...] = ()
) -> MachineModel:
    """Return a machine, with all that it takes from the one that it is `like`.

    `heirs` are the machines that are like it. A table may change the built-in class of its name.
    """
    if name in tables and name not in heirs:
        own = {key: value for key, value in tables[name].items() if value is not None}
        like = own.pop("like", name if name in BUILT_IN_MACHINES else DEFAULT_MACHINE)
        return replace(machine_named(like, tables, (*heirs, name)), **own)
    if name in BUILT_IN_MACHINES:
        return BUILT_IN_MACHINES[name]
    if name in heirs:
        raise bad_setting(f"the machine {name!r} is like itself. Make it like a built-in one.")
    known = list(dict.fromkeys([*BUILT_IN_MACHINES, *tables]))
    listed = f"The machines are {', '.join(map(repr, known))}. {did_you_mean(name, known)}"
    raise bad_setting(f"there is no machine {name!r}. {listed}".strip())
