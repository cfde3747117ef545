"""The refusal of a machine or a material whose name leads to no built-in one."""

from __future__ import annotations

from collections.abc import Container, Iterable

from cam_round.errors import CamroundError, bad_setting
from cam_round.job.options.declaration import did_you_mean


def unknown_name(
    noun: str, name: str, known: Iterable[str], heirs: Container[str]
) -> CamroundError:
    """Return the error for a name. `heirs` are the names that led to it through `like`."""
    if name in heirs:
        return bad_setting(f"the {noun} {name!r} is like itself. Make it like a built-in one.")
    names = list(dict.fromkeys(known))
    listed = f"The {noun}s are {', '.join(map(repr, names))}. {did_you_mean(name, names)}"
    return bad_setting(f"there is no {noun} {name!r}. {listed}".strip())
